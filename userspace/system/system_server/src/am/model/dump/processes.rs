//! `dumpsys activity processes`.

use alloc::string::String;
use core::fmt::{Result, Write};

use super::DumpOptions;
use crate::am::model::ActivityManager;

impl ActivityManager {
    pub(super) fn dump_processes(&self, out: &mut String, _: &DumpOptions) -> Result {
        let count = self.processes.iter().count();
        writeln!(
            out,
            "  Process LRU list (most recently used first, {count} total):"
        )?;
        for (process, index) in self.processes.iter().zip((0..count).rev()) {
            let kind = if process.persistent { "PERS" } else { "Proc" };
            let (adj, why) = (process.adj, process.adj_type);
            writeln!(out, "    {kind} #{index:2}: adj={adj:4} {process} ({why})")?;
        }
        Ok(())
    }
}
