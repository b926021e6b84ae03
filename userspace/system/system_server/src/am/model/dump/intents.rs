//! `dumpsys activity intents`. Android: `dumpPendingIntentsLocked`.

use alloc::string::String;
use core::fmt::{Result, Write};

use super::DumpOptions;
use crate::am::model::{ActivityManager, am};

impl ActivityManager {
    pub(super) fn dump_pending_intents(&self, out: &mut String, options: &DumpOptions) -> Result {
        for record in &self.pending_intents {
            let (id, package, uid) = (record.id, &record.package, record.uid);
            if !options.shows(package) || options.names.first().is_some_and(|it| it != package) {
                continue;
            }
            let kind = match record.kind {
                am::INTENT_SENDER_ACTIVITY => "startActivity",
                am::INTENT_SENDER_SERVICE => "startService",
                am::INTENT_SENDER_FOREGROUND_SERVICE => "startForegroundService",
                _ => "broadcastIntent",
            };
            writeln!(out, "  * PendingIntentRecord{{{id:x} {package} {kind}}}")?;
            let flags = record.flags;
            writeln!(
                out,
                "    uid={uid} packageName={package} type={kind} flags={flags:#x}"
            )?;
            writeln!(out, "    requestCode={}", record.request_code)?;
            writeln!(out, "    requestIntent={}", record.intent.to_short_string())?;
        }
        Ok(())
    }
}
