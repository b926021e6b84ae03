//! The text of `dumpsys activity`, in Android 9's shape with fewer details.

use alloc::{format, string::String};
use content::LaunchMode;
use core::fmt::{Result, Write};

use crate::am::model::activities::{ActivityRecord, State, Task};
use crate::am::model::broadcasts::Queue;
use crate::am::model::{ActivityManager, am};

/// One part of the dump.
pub struct Section {
    /// What follows `dumpsys activity`.
    pub name: &'static str,
    /// The same, for short.
    pub short_name: &'static str,
    title: &'static str,
    write: fn(&ActivityManager, &mut String) -> Result,
}

impl Section {
    /// All of them, in Android's order.
    #[rustfmt::skip]
    pub const ALL: [Self; 8] = [
        Self::new("intents", "i", "PENDING INTENTS", ActivityManager::dump_pending_intents),
        Self::new("broadcasts", "b", "BROADCAST STATE", ActivityManager::dump_broadcasts),
        Self::new("providers", "prov", "CONTENT PROVIDERS", ActivityManager::dump_providers),
        Self::new("permissions", "perm", "URI PERMISSIONS", ActivityManager::dump_uri_grants),
        Self::new("services", "s", "SERVICES", ActivityManager::dump_services),
        Self::new("recents", "r", "RECENT TASKS", ActivityManager::dump_recents),
        Self::new("activities", "a", "ACTIVITIES", ActivityManager::dump_activities),
        Self::new("processes", "p", "RUNNING PROCESSES", ActivityManager::dump_processes),
    ];

    const fn new(
        name: &'static str,
        short_name: &'static str,
        title: &'static str,
        write: fn(&ActivityManager, &mut String) -> Result,
    ) -> Self {
        Self {
            name,
            short_name,
            title,
            write,
        }
    }

    /// Describes this part of the manager's state.
    pub fn dump(&self, manager: &ActivityManager, out: &mut String) -> Result {
        let Self { name, title, .. } = self;
        writeln!(out, "ACTIVITY MANAGER {title} (dumpsys activity {name})")?;
        let length = out.len();
        (self.write)(manager, out)?;
        if out.len() == length {
            writeln!(out, "  (nothing)")?;
        }
        Ok(())
    }
}

/// On Android 9 each task has a stack of its own, and Home's is number 0.
fn stack_id(task: &Task) -> i32 {
    if task.is_home() { 0 } else { task.id }
}

fn describe(task: &Task) -> String {
    let name = match &task.affinity {
        Some(affinity) => format!("A={affinity}"),
        None => format!("I={}", task.base_activity),
    };
    let (id, user, stack, size) = (task.id, task.user_id, stack_id(task), task.activities.len());
    format!("TaskRecord{{{id:x} #{id} {name} U={user} StackId={stack} sz={size}}}")
}

impl ActivityManager {
    fn dump_activities(&self, out: &mut String) -> Result {
        writeln!(out, "Display #0 (activities from top to bottom):")?;
        for task in self.stack.tasks() {
            self.dump_task(out, task)?;
        }
        if let Some(resumed) = self.stack.in_state(State::Resumed) {
            writeln!(
                out,
                "  ResumedActivity: {}",
                self.stack.describe(resumed.id)
            )?;
        }
        let (sleeping, user) = (self.supervisor.sleeping, self.users.current);
        writeln!(out, "  isSleeping={sleeping} mCurrentUser={user}")?;
        self.locked_task()
            .map_or(Ok(()), |id| writeln!(out, "  mLockTaskModeTask=#{id}"))
    }

    fn dump_recents(&self, out: &mut String) -> Result {
        for (index, task) in self.stack.running_tasks(self.users.current).enumerate() {
            writeln!(out, "  * Recent #{index}: {}", describe(task))?;
        }
        Ok(())
    }

    fn dump_task(&self, out: &mut String, task: &Task) -> Result {
        let Task { id, activities, .. } = task;
        let kind = if task.is_home() { "home" } else { "standard" };
        writeln!(
            out,
            "  Stack #{}: type={kind} mode=fullscreen",
            stack_id(task)
        )?;
        writeln!(out, "    Task id #{id}\n    * {}", describe(task))?;
        writeln!(
            out,
            "      intent={{{}}}",
            task.base_intent.to_short_string()
        )?;
        for (index, record) in activities.iter().enumerate().rev() {
            writeln!(
                out,
                "      * Hist #{index}: {}",
                self.stack.describe(record.id)
            )?;
            self.dump_activity(out, record)?;
        }
        let running = || activities.iter().filter(|record| record.pid.is_some());
        if running().next().is_some() {
            writeln!(out, "    Running activities (most recent first):")?;
        }
        for (record, index) in running().rev().zip((0..running().count()).rev()) {
            writeln!(
                out,
                "        Run #{index}: {}",
                self.stack.describe(record.id)
            )?;
        }
        if let Some(resumed) = running().find(|record| record.state() == State::Resumed) {
            writeln!(
                out,
                "    mResumedActivity: {}",
                self.stack.describe(resumed.id)
            )?;
        }
        writeln!(out)
    }

    fn dump_activity(&self, out: &mut String, record: &ActivityRecord) -> Result {
        let ActivityRecord {
            intent,
            visible,
            have_state,
            ..
        } = record;
        let state = format!("{:?}", record.state()).to_uppercase();
        let mode = match record.info.launch_mode {
            LaunchMode::Standard => "standard",
            LaunchMode::SingleTop => "singleTop",
            LaunchMode::SingleTask => "singleTask",
            LaunchMode::SingleInstance => "singleInstance",
        };
        writeln!(out, "          {intent}")?;
        writeln!(
            out,
            "          app={} launchMode={mode}",
            self.process_name(record.pid)
        )?;
        writeln!(
            out,
            "          state={state} visible={visible} haveState={have_state}"
        )?;
        match record
            .result_link
            .filter(|link| self.stack.get(link.to).is_some())
        {
            Some(link) => {
                let (to, code) = (self.stack.describe(link.to), link.request_code);
                writeln!(out, "          resultTo={to} requestCode={code}")
            }
            None => Ok(()),
        }
    }

    fn process_name(&self, pid: Option<i32>) -> String {
        match pid.and_then(|pid| self.processes.get(pid)) {
            Some(process) => format!("ProcessRecord{{{process}}}"),
            None => "null".into(),
        }
    }

    fn dump_processes(&self, out: &mut String) -> Result {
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

    fn dump_services(&self, out: &mut String) -> Result {
        for (&id, service) in &self.services {
            let user = content::user_handle::user_id(service.info.application.uid);
            writeln!(
                out,
                "  * ServiceRecord{{{id:x} u{user} {}}}",
                service.info.name
            )?;
            writeln!(out, "    app={}", self.process_name(service.pid()))?;
            let (started, last) = (service.started, service.last_start_id);
            write!(out, "    startRequested={started} lastStartId={last}")?;
            let (restarts, waiting) = (service.restarts, self.is_restarting(id));
            writeln!(out, " restartCount={restarts} restarting={waiting}")?;
            for binding in &service.bindings {
                writeln!(out, "    * Binding {}: {:?}", binding.intent, binding.stage)?;
                for connection in &binding.connections {
                    writeln!(
                        out,
                        "      Client {}",
                        self.process_name(Some(connection.pid))
                    )?;
                }
            }
        }
        Ok(())
    }

    fn dump_broadcasts(&self, out: &mut String) -> Result {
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

    fn dump_providers(&self, out: &mut String) -> Result {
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

    fn dump_uri_grants(&self, out: &mut String) -> Result {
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

    fn dump_pending_intents(&self, out: &mut String) -> Result {
        for record in &self.pending_intents {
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
