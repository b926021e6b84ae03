//! `dumpsys activity broadcasts`.

use alloc::string::String;
use core::fmt::{Result, Write};

use super::DumpOptions;
use crate::am::model::ActivityManager;
use crate::am::model::broadcasts::Queue;

impl ActivityManager {
    pub(super) fn dump_broadcasts(&self, out: &mut String, _: &DumpOptions) -> Result {
        for known in &self.broadcasts.registered {
            let (process, actions) = (self.process_name(Some(known.pid)), &known.filter.actions);
            writeln!(out, "  * Registered by {process}: {}", actions.join(", "))?;
        }
        for queue in Queue::BOTH {
            for record in &self.broadcasts.queues[queue as usize] {
                let now = self.process_name(record.turn.as_ref().map(|turn| turn.pid()));
                writeln!(out, "  * {queue:?} queue: {}", record.intent)?;
                writeln!(
                    out,
                    "    curApp={now} receiversLeft={}",
                    record.receivers.len()
                )?;
            }
        }
        for intent in &self.broadcasts.sticky {
            writeln!(out, "  * Sticky: {intent}\n    {}", intent.extras)?;
        }
        Ok(())
    }
}
