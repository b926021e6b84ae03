//! Asks apps to give memory back. Android: the end of `updateOomAdjLocked`, and
//! `doLowMemReportIfNeededLocked`.
//!
//! Android 9 does not measure free memory for this. It counts the cached processes: when something
//! else has killed one and few are left, it concludes that memory is short.

use alloc::{format, vec::Vec};
use core::time::Duration;
use interfaces::MemoryState;
use parcel::{Error, Result};
use sys::process::Pid;

use super::oom_adjuster::{TRIM_EMPTY_PROCESSES, has_cached_activity};
use super::{ProcessRecord, ProcessState};
use crate::am::model::limits::MAX_CACHED_PROCESSES;
use crate::am::model::users::is_of_user;
use crate::am::model::{ActivityManager, Caller, am};

/// With more cached processes than this, or more than [`TRIM_EMPTY_PROCESSES`] empty, all is well.
const TRIM_CACHED_PROCESSES: usize = MAX_CACHED_PROCESSES / 3;
/// The least time between two calls of onLowMemory, and before the first.
const LOW_MEMORY_INTERVAL: Duration = Duration::from_secs(60);

/// How short memory is. Android: `ProcessStats.ADJ_MEM_FACTOR_*`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum MemoryLevel {
    #[default]
    Normal,
    Moderate,
    Low,
    Critical,
}

#[derive(Default)]
pub(crate) struct Memory {
    pub level: MemoryLevel,
    /// The last death was not the manager's own doing, so it may tell of a shortage.
    pub may_worsen: bool,
    last_count: usize,
}

impl ActivityManager {
    pub(super) fn update_memory_level(&mut self) {
        let attached = || self.processes.iter().filter(|it| it.thread.is_some());
        let cached = attached()
            .filter(|it| has_cached_activity(it.state))
            .count();
        let empty = attached().filter(|it| it.state == ProcessState::CachedEmpty);
        let empty = empty.count();
        let mut level = match cached + empty {
            _ if cached > TRIM_CACHED_PROCESSES || empty > TRIM_EMPTY_PROCESSES => {
                MemoryLevel::Normal
            }
            0..=3 => MemoryLevel::Critical,
            4..=5 => MemoryLevel::Low,
            _ => MemoryLevel::Moderate,
        };
        // Just after the boot there are few processes too, but only since few have been started.
        let count = self.processes.lru.len();
        let memory = &mut self.processes.memory;
        if !memory.may_worsen || count >= memory.last_count {
            level = level.min(memory.level);
        }
        memory.last_count = count;
        let before = core::mem::replace(&mut memory.level, level);
        if before != level {
            event!(self, am_mem_factor, level as i32, before as i32);
        }
        self.trim_applications(level);
    }

    fn trim_applications(&mut self, memory: MemoryLevel) {
        let running_level = match memory {
            MemoryLevel::Normal => 0,
            MemoryLevel::Moderate => am::TRIM_MEMORY_RUNNING_MODERATE,
            MemoryLevel::Low => am::TRIM_MEMORY_RUNNING_LOW,
            MemoryLevel::Critical => am::TRIM_MEMORY_RUNNING_CRITICAL,
        };
        let is_expendable = |process: &ProcessRecord| process.state >= ProcessState::Home;
        // Those in the background get the three higher levels, a third of them each.
        let expendable = self.processes.iter().filter(|it| is_expendable(it)).count();
        let special = [self.processes.home, self.processes.previous];
        let each = (expendable / 3).max(2 + special.iter().flatten().count());
        let (mut seen, mut calls) = (0, Vec::new());
        let processes = self.processes.lru.iter_mut().rev();
        for process in processes.filter(|process| process.thread.is_some()) {
            let (pid, before) = (process.pid, process.trim_memory_level);
            let mut tell = |level| calls.extend((level > before).then_some((pid, level)));
            let level = if memory != MemoryLevel::Normal && is_expendable(process) {
                seen += 1;
                match (seen - 1) / each {
                    0 => am::TRIM_MEMORY_COMPLETE,
                    1 => am::TRIM_MEMORY_MODERATE,
                    _ => am::TRIM_MEMORY_BACKGROUND,
                }
            } else {
                let is_hidden =
                    process.state.is_background() || process.state == ProcessState::Persistent;
                if is_hidden && core::mem::take(&mut process.pending_ui_clean) {
                    tell(am::TRIM_MEMORY_UI_HIDDEN);
                }
                running_level
            };
            tell(level);
            process.trim_memory_level = level;
        }
        for (pid, level) in calls {
            self.schedule(pid, |app| app.schedule_trim_memory(level));
        }
    }

    /// After a death: if no cached process is left, the next to be killed will be missed.
    pub(super) fn do_low_mem_report_if_needed(&mut self) {
        let is_cached = |process: &ProcessRecord| {
            process.thread.is_some() && process.state >= ProcessState::CachedActivity
        };
        if self.processes.iter().any(is_cached) {
            return;
        }
        event!(self, am_low_memory, self.processes.lru.len() as i32);
        let (now, mut told) = (self.system.uptime(), Vec::<Pid>::new());
        for process in &mut self.processes.lru {
            if process.last_low_memory + LOW_MEMORY_INTERVAL <= now {
                process.last_low_memory = now;
                told.push(process.pid);
            }
        }
        for pid in told {
            self.schedule(pid, |app| app.schedule_low_memory());
        }
    }

    /// Sends onTrimMemory to a process, by its pid or its name, as `am send-trim-memory` does.
    pub fn set_process_memory_trim_level(
        &mut self,
        target: &str,
        user_id: i32,
        level: i32,
    ) -> Result<()> {
        let refuse = |why: &str| Err(Error::IllegalArgument(why.into()));
        let is_it = |process: &&mut ProcessRecord| {
            target.parse() == Ok(process.pid)
                || (process.name == target && is_of_user(process.uid(), user_id))
        };
        let Some(process) = self.processes.lru.iter_mut().find(is_it) else {
            return refuse(&format!("Unknown process: {target}"));
        };
        let is_foreground = process.state <= ProcessState::ImportantForeground;
        if process.thread.is_none() {
            return refuse("Process has no app thread");
        } else if process.trim_memory_level >= level {
            return refuse("Unable to set a higher trim level than current level");
        } else if level >= am::TRIM_MEMORY_UI_HIDDEN && is_foreground {
            return refuse("Unable to set a background trim level on a foreground process");
        }
        process.trim_memory_level = level;
        let pid = process.pid;
        self.schedule(pid, |app| app.schedule_trim_memory(level));
        Ok(())
    }

    /// How the caller's process stands.
    pub fn get_my_memory_state(&self, caller: Caller) -> Result<MemoryState> {
        caller.enforce_not_isolated("getMyMemoryState")?;
        let process = self.calling_process(caller, "getMyMemoryState()")?;
        Ok(MemoryState {
            importance: process.state.importance(),
            last_trim_level: process.trim_memory_level,
        })
    }
}
