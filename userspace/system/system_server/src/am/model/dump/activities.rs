//! `dumpsys activity activities` and `recents`.

use alloc::{format, string::String};
use content::LaunchMode;
use core::fmt::{Result, Write};

use super::DumpOptions;
use crate::am::model::ActivityManager;
use crate::am::model::activities::{ActivityRecord, State, Task};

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
    pub(super) fn dump_activities(&self, out: &mut String, _: &DumpOptions) -> Result {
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

    pub(super) fn dump_recents(&self, out: &mut String, _: &DumpOptions) -> Result {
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
}
