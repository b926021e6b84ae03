//! `dumpsys activity providers`.

use alloc::string::String;
use core::fmt::{Result, Write};

use super::DumpOptions;
use crate::am::model::ActivityManager;

impl ActivityManager {
    pub(super) fn dump_providers(&self, out: &mut String, _: &DumpOptions) -> Result {
        for provider in &self.providers {
            let (info, published) = (&provider.info, provider.binder.is_some());
            writeln!(out, "  * ContentProviderRecord{{{}}}", info.name)?;
            writeln!(out, "    authority={}", info.authorities.join(";"))?;
            let process = self.process_name(Some(provider.pid));
            writeln!(out, "    proc={process} published={published}")?;
            for &client in provider.clients.keys() {
                writeln!(out, "      Client {}", self.process_name(Some(client)))?;
            }
        }
        Ok(())
    }
}
