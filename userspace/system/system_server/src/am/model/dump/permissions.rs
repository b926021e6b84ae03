//! `dumpsys activity permissions`.

use alloc::string::String;
use core::fmt::{Result, Write};

use super::DumpOptions;
use crate::am::model::ActivityManager;

impl ActivityManager {
    pub(super) fn dump_uri_grants(&self, out: &mut String, options: &DumpOptions) -> Result {
        let is_wanted = |uid| {
            let packages = || self.system.packages().packages_for_uid(uid);
            (options.package.as_ref()).is_none_or(|package| packages().contains(package))
        };
        for grant in self.uri_grants.iter().filter(|grant| is_wanted(grant.uid)) {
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
