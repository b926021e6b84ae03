//! `dumpsys activity activities`, `recents`, `starter` and `lastanr`, and single activities.

use alloc::{format, string::String, vec::Vec};
use content::LaunchMode;
use core::fmt::{Result, Write};
use sys::process::Pid;

use super::DumpOptions;
use crate::am::model::ActivityManager;
use crate::am::model::activities::{ActivityRecord, LastStart, State, Task};

/// On Android 9 each task has a stack of its own, and Home's is number 0.
pub(super) fn stack_id(task: &Task) -> i32 {
    if task.is_home() { 0 } else { task.id }
}

fn describe(task: &Task) -> String {
    let name = match &task.base.affinity {
        Some(affinity) => format!("A={affinity}"),
        None => format!("I={}", task.base.activity),
    };
    let (id, user, size) = (task.id, task.user_id, task.activities.len());
    let stack = if size == 0 { -1 } else { stack_id(task) };
    format!("TaskRecord{{{id:x} #{id} {name} U={user} StackId={stack} sz={size}}}")
}

/// Android: `TaskRecord.dump`.
fn dump_identity(out: &mut String, indent: &str, task: &Task) -> Result {
    let base = &task.base;
    writeln!(
        out,
        "{indent}userId={} mCallingUid={}",
        task.user_id, base.calling_uid
    )?;
    if let Some(affinity) = &base.affinity {
        writeln!(out, "{indent}affinity={affinity}")?;
    }
    writeln!(out, "{indent}intent={{{}}}", base.intent.to_short_string())?;
    if base.orig_activity != base.activity {
        writeln!(out, "{indent}origActivity={}", base.orig_activity)?;
    }
    writeln!(out, "{indent}realActivity={}", base.activity)?;
    writeln!(
        out,
        "{indent}autoRemoveRecents={} maxRecents={}",
        base.auto_remove, task.max_recents
    )
}

impl ActivityManager {
    pub(super) fn dump_activities(&self, out: &mut String, options: &DumpOptions) -> Result {
        let is_wanted = |record: &ActivityRecord| options.shows(&record.info.name.package);
        writeln!(out, "Display #0 (activities from top to bottom):")?;
        for task in self.stack.tasks() {
            if task.activities.iter().any(is_wanted) {
                self.dump_task(out, task, &is_wanted)?;
            }
        }
        if let Some(resumed) = self
            .stack
            .in_state(State::Resumed)
            .filter(|record| is_wanted(record))
        {
            writeln!(
                out,
                "  ResumedActivity: {}",
                self.stack.describe(resumed.id)
            )?;
        }
        let (sleeping, user) = (self.supervisor.sleeping, self.users.current);
        writeln!(out, "  isSleeping={sleeping} mCurrentUser={user}")?;
        let Some(id) = self.locked_task() else {
            return writeln!(out, "  mLockTaskModeState=NONE");
        };
        writeln!(out, "  mLockTaskModeState=PINNED mLockTaskModeTask=#{id}")
    }

    pub(super) fn dump_recents(&self, out: &mut String, options: &DumpOptions) -> Result {
        let mut heading = Some("  Recent tasks:\n");
        for (index, task) in self.stack.recent_tasks().enumerate() {
            if options.shows(&task.base.activity.package) {
                out.extend(heading.take());
                writeln!(out, "  * Recent #{index}: {}", describe(task))?;
                dump_identity(out, "    ", task)?;
            }
        }
        Ok(())
    }

    pub(super) fn dump_starter(&self, out: &mut String, options: &DumpOptions) -> Result {
        let is_wanted = |start: &&LastStart| {
            let package = options.package.as_ref();
            package.is_none_or(|package| start.intent.contains(&format!("cmp={package}/")))
        };
        if let Some(start) = self.supervisor.last_start.as_ref().filter(is_wanted) {
            writeln!(out, "  mLastStartActivityResult={}", start.result)?;
            writeln!(out, "  mCallingUid={}", start.calling_uid)?;
            writeln!(out, "  mIntent=Intent {{ {} }}", start.intent)?;
            writeln!(out, "  because: {}", start.why)?;
        }
        Ok(())
    }

    pub(super) fn dump_last_anr(&self, out: &mut String, _: &DumpOptions) -> Result {
        let last = self.errors.last_anr.as_deref();
        out.write_str(last.unwrap_or("  <no ANR has occurred since boot>\n"))
    }

    /// How things stand at an ANR, for `lastanr` to tell later. Android: `saveANRState`.
    pub(crate) fn describe_anr(&self, pid: Pid, reason: &str) -> String {
        let (millis, process) = (
            self.system.uptime().as_millis(),
            self.process_name(Some(pid)),
        );
        let mut text = format!("  ANR time: {millis} ms after the boot\n  Reason: {reason}\n");
        let _ = writeln!(text, "  Process: {process}");
        if let Some(top) = self.top_activity() {
            let _ = writeln!(text, "  Top activity: {}", self.stack.describe(top.id));
        }
        text
    }

    fn dump_task(
        &self,
        out: &mut String,
        task: &Task,
        is_wanted: &dyn Fn(&ActivityRecord) -> bool,
    ) -> Result {
        let kind = if task.is_home() { "home" } else { "standard" };
        writeln!(
            out,
            "  Stack #{}: type={kind} mode=fullscreen",
            stack_id(task)
        )?;
        writeln!(out, "    Task id #{}\n    * {}", task.id, describe(task))?;
        dump_identity(out, "      ", task)?;
        let records = task.activities.iter().enumerate().rev();
        let records: Vec<_> = records.filter(|(_, record)| is_wanted(record)).collect();
        for (index, record) in &records {
            writeln!(
                out,
                "      * Hist #{index}: {}",
                self.stack.describe(record.id)
            )?;
            self.dump_activity(out, "          ", record)?;
        }
        let running = records.iter().map(|(_, record)| *record);
        let running: Vec<_> = running.filter(|record| record.pid.is_some()).collect();
        if !running.is_empty() {
            writeln!(out, "    Running activities (most recent first):")?;
        }
        for (record, index) in running.iter().zip((0..running.len()).rev()) {
            writeln!(
                out,
                "        Run #{index}: {}",
                self.stack.describe(record.id)
            )?;
        }
        for record in running {
            let name = match record.state() {
                State::Resumed => "mResumedActivity",
                State::Pausing => "mPausingActivity",
                _ => continue,
            };
            writeln!(out, "    {name}: {}", self.stack.describe(record.id))?;
        }
        writeln!(out)
    }

    /// Android: `ActivityRecord.dump`.
    fn dump_activity(&self, out: &mut String, indent: &str, record: &ActivityRecord) -> Result {
        let ActivityRecord {
            info,
            finishing,
            visible,
            have_state,
            ..
        } = record;
        let state = format!("{:?}", record.state()).to_uppercase();
        let mode = match info.launch_mode {
            LaunchMode::Standard => "standard",
            LaunchMode::SingleTop => "singleTop",
            LaunchMode::SingleTask => "singleTask",
            LaunchMode::SingleInstance => "singleInstance",
        };
        let affinity = info.task_affinity.as_deref().unwrap_or("null");
        let link = record
            .result_link
            .filter(|link| self.stack.get(link.to).is_some());
        let lines = [
            format!(
                "packageName={} processName={}",
                info.name.package, info.process_name
            ),
            format!(
                "launchedFromUid={} userId={}",
                record.launched_from_uid,
                record.user_id()
            ),
            format!("app={}", self.process_name(record.pid)),
            format!("{}", record.intent),
            format!("taskAffinity={affinity} launchMode={mode}"),
            format!("realActivity={}", record.real_activity),
            format!("state={state} finishing={finishing} visible={visible} haveState={have_state}"),
        ];
        let link = link.map(|link| {
            format!(
                "resultTo={} requestCode={}",
                self.stack.describe(link.to),
                link.request_code
            )
        });
        let mut lines = lines.into_iter().chain(link);
        lines.try_for_each(|line| writeln!(out, "{indent}{line}"))
    }

    /// The activities that `name` means, the topmost last. False if there is none.
    /// Android: `ActivityManagerService.dumpActivity`.
    pub(super) fn dump_named_activities(
        &self,
        out: &mut String,
        name: &str,
        options: &DumpOptions,
    ) -> core::result::Result<bool, core::fmt::Error> {
        let top = self.top_activity().map(|top| top.id);
        let is_meant = |record: &&ActivityRecord| {
            let component = &record.info.name;
            options.shows(&component.package)
                && match name {
                    "all" => true,
                    "top" => Some(record.id) == top,
                    _ => super::matches(name, component, record.id),
                }
        };
        let mut has_found = false;
        for task in self.stack.tasks().rev() {
            for (index, record) in task.activities.iter().filter(is_meant).enumerate() {
                if core::mem::replace(&mut has_found, true) {
                    writeln!(out)?;
                }
                if index == 0 {
                    let affinity = task.base.affinity.as_deref().unwrap_or("null");
                    writeln!(
                        out,
                        "TASK {affinity} id={} userId={}",
                        task.id, task.user_id
                    )?;
                    if options.all {
                        dump_identity(out, "  ", task)?;
                    }
                }
                let pid = record
                    .pid
                    .map_or("(not running)".into(), |pid| format!("{pid}"));
                writeln!(
                    out,
                    "  ACTIVITY {} {:x} pid={pid}",
                    record.info.name, record.id
                )?;
                self.dump_activity(out, "    ", record)?;
            }
        }
        Ok(has_found)
    }
}
