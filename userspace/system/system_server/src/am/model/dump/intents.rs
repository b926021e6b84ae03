//! `dumpsys activity intents`.

use alloc::string::String;
use core::fmt::{Result, Write};

use super::DumpOptions;
use crate::am::model::{ActivityManager, am};

impl ActivityManager {
    pub(super) fn dump_pending_intents(&self, out: &mut String, options: &DumpOptions) -> Result {
        let records = self.pending_intents.iter();
        for record in records.filter(|record| options.shows(&record.package)) {
            let kind = match record.kind {
                am::INTENT_SENDER_ACTIVITY => "startActivity",
                am::INTENT_SENDER_SERVICE => "startService",
                _ => "broadcastIntent",
            };
            writeln!(out, "  * PendingIntentRecord{{{} {kind}}}", record.package)?;
            let (uid, code) = (record.uid, record.request_code);
            writeln!(out, "    uid={uid} requestCode={code} {}", record.intent)?;
        }
        Ok(())
    }
}
