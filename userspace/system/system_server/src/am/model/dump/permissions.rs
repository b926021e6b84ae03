//! `dumpsys activity permissions`.

use alloc::string::String;
use core::fmt::{Result, Write};

use super::DumpOptions;
use crate::am::model::ActivityManager;

impl ActivityManager {
    pub(super) fn dump_uri_grants(&self, out: &mut String, _: &DumpOptions) -> Result {
        for grant in &self.uri_grants {
            let (uid, from, mode) = (grant.uid, grant.from_uid, grant.mode);
            writeln!(out, "  * UID {uid} holds {}", grant.uri)?;
            writeln!(
                out,
                "    mode={mode:#x} sourceUid={from} owner={:x?}",
                grant.owner
            )?;
        }
        Ok(())
    }
}
