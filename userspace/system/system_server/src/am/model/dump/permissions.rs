//! `dumpsys activity permissions`. Android: `dumpPermissionsLocked`.

use alloc::{collections::BTreeSet, string::String, vec::Vec};
use core::fmt::{Result, Write};

use super::DumpOptions;
use crate::am::model::ActivityManager;

impl ActivityManager {
    pub(super) fn dump_uri_grants(&self, out: &mut String, options: &DumpOptions) -> Result {
        let mut shown = Vec::from_iter(&self.uri_grants);
        if let Some(package) = options.names.first().or(options.package.as_ref()) {
            shown.retain(|grant| grant.packages.contains(package));
        }
        if !shown.is_empty() {
            writeln!(out, "  Granted Uri Permissions:")?;
        }
        for uid in BTreeSet::from_iter(shown.iter().map(|grant| grant.uid)) {
            writeln!(out, "  * UID {uid} holds:")?;
            for (index, grant) in shown.iter().filter(|it| it.uid == uid).enumerate() {
                writeln!(out, "    UriPermission{{{index:x} {}}}", grant.uri)?;
                if let [target, .., source] = &grant.packages[..] {
                    writeln!(out, "      sourcePkg={source} targetPkg={target}")?;
                }
                writeln!(out, "      mode={:#x} owner={:x?}", grant.mode, grant.owner)?;
            }
        }
        Ok(())
    }
}
