//! `dumpsys activity broadcasts`. Android: `dumpBroadcastsLocked` and `BroadcastQueue.dumpLocked`.

use alloc::{format, string::String};
use content::user_handle::user_id;
use core::fmt::{Result, Write};

use super::{DumpOptions, Span};
use crate::am::model::ActivityManager;
use crate::am::model::broadcasts::Queue;

/// Writes a heading before the first of the entries under it, so that none stands alone.
fn head(out: &mut String, heading: &mut Option<String>) -> Result {
    heading.take().map_or(Ok(()), |it| writeln!(out, "{it}"))
}

impl ActivityManager {
    pub(super) fn dump_broadcasts(&self, out: &mut String, options: &DumpOptions) -> Result {
        let package = options.names.first().or(options.package.as_ref());
        let shows = |uid| {
            let packages = || self.system.packages().packages_for_uid(uid);
            package.is_none_or(|package| packages().contains(package))
        };
        self.dump_registered_receivers(out, &shows)?;
        for queue in Queue::BOTH {
            self.dump_queue(out, queue, &shows)?;
        }
        let mut user = None;
        for kept in self
            .broadcasts
            .sticky
            .iter()
            .filter(|it| shows(it.sender.uid))
        {
            if user.replace(kept.sender.user_id) != Some(kept.sender.user_id) {
                writeln!(out, "  Sticky broadcasts for user {}:", kept.sender.user_id)?;
            }
            let (intent, action) = (&kept.intent, kept.intent.action.as_deref());
            writeln!(out, "  * Sticky action {}:", action.unwrap_or("null"))?;
            writeln!(
                out,
                "    Intent: {}\n      {}",
                intent.to_short_string(),
                intent.extras
            )?;
        }
        Ok(())
    }

    fn dump_registered_receivers(&self, out: &mut String, shows: &dyn Fn(u32) -> bool) -> Result {
        let mut heading = Some("  Registered Receivers:".into());
        for (index, known) in self.broadcasts.registered.iter().enumerate() {
            let Some(process) = self.processes.get(known.pid).filter(|_| shows(known.uid)) else {
                continue;
            };
            head(out, &mut heading)?;
            let (pid, name, uid, user) = (known.pid, &process.name, known.uid, user_id(known.uid));
            writeln!(
                out,
                "  * ReceiverList{{{index:x} {pid} {name}/{uid}/u{user}}}"
            )?;
            writeln!(out, "    app={process} pid={pid} uid={uid} user={user}")?;
            let filter = &known.filter;
            for (title, values) in [
                ("Action", &filter.actions),
                ("Category", &filter.categories),
                ("Scheme", &filter.schemes),
                ("Type", &filter.types),
            ] {
                for value in values {
                    writeln!(out, "      {title}: \"{value}\"")?;
                }
            }
            if filter.priority != 0 {
                writeln!(out, "      mPriority={}", filter.priority)?;
            }
            if let Some(permission) = &known.permission {
                writeln!(out, "      requiredPermission={permission}")?;
            }
        }
        Ok(())
    }

    fn dump_queue(&self, out: &mut String, queue: Queue, shows: &dyn Fn(u32) -> bool) -> Result {
        let name = format!("{queue:?}").to_lowercase();
        let mut heading = Some(format!("  Active ordered broadcasts [{name}]:"));
        let records = self.broadcasts.queues[queue as usize].iter().enumerate();
        for (index, record) in records.filter(|(_, record)| shows(record.sender.uid)) {
            head(out, &mut heading)?;
            let (sender, turn) = (record.sender, record.turn.as_ref());
            writeln!(out, "  Active Ordered Broadcast {name} #{index}:")?;
            writeln!(out, "    {}", record.intent)?;
            writeln!(out, "    caller pid={} uid={}", sender.pid, sender.uid)?;
            let app = self.process_name(turn.map(|turn| turn.pid()));
            writeln!(
                out,
                "    curApp={app} receiversLeft={}",
                record.receivers.len()
            )?;
        }
        let mut heading = Some(format!("  Historical broadcasts summary [{name}]:"));
        let history = self.broadcasts.history[queue as usize].iter().enumerate();
        for (index, summary) in history.filter(|(_, summary)| shows(summary.sender_uid)) {
            head(out, &mut heading)?;
            let when = Span::between(self.system.uptime(), summary.finished_at);
            writeln!(out, "  #{index}: {}\n    fin={when}", summary.intent)?;
        }
        Ok(())
    }
}
