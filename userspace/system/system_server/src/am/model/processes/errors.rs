//! Crashes, and apps that do not respond. Android: `AppErrors`.
//!
//! Differs from Android: only an ANR over input gets a dialog. A crash gets none.

use alloc::format;
use core::time::Duration;
use sys::process::Pid;

use crate::am::model::activities::{ActivityRecord, State};
use crate::am::model::users::is_of_user;
use crate::am::model::{ActivityManager, Caller, TAG};

/// A second crash within this time marks a process as bad.
const MIN_CRASH_INTERVAL: Duration = Duration::from_secs(60);

impl ActivityManager {
    /// The calling process has panicked.
    pub fn handle_application_crash(&mut self, caller: Caller, message: &str, at: (&str, i32)) {
        let pid = caller.pid;
        let Some(process) = self.processes.get(pid) else {
            return;
        };
        let (name, app) = (process.name.clone(), process.apps[0].clone());
        let (user_id, persistent) = (process.user_id(), process.persistent);
        event!(
            self, am_crash, pid, user_id, name, 0, "panic", message, at.0, at.1
        );

        let (key, now) = ((name.clone(), app.uid), self.system.uptime());
        let last = self.processes.last_crash.insert(key.clone(), now);
        let is_bad = last.is_some_and(|last| now - last < MIN_CRASH_INTERVAL) && !persistent;
        if is_bad {
            log::warn!(target: TAG, "Process {name} has crashed too many times: killing!");
            self.processes.bad.insert(key);
        }
        // So that a broken Home that the user chose does not keep the working one away.
        let mut own = self.stack.all().filter(|record| record.pid == Some(pid));
        if !app.system && own.any(|record| self.stack.task_of(record.id).is_home()) {
            self.system
                .packages()
                .clear_preferred_activities(&app.package_name, user_id);
        }
        drop(own);
        self.count_service_crash(pid);
        self.force_finish(pid, is_bad);
        self.kill_process(pid, "crash");
    }

    /// Removes the activities that a failing process had in use, or else all of them, so that the
    /// user is not led straight back. Android: `finishTopCrashedActivityLocked`.
    fn force_finish(&mut self, pid: Pid, all: bool) {
        let in_use = |state| matches!(state, State::Resumed | State::Pausing | State::Paused);
        let process = self.processes.get(pid);
        let is_doomed = |record: &ActivityRecord| {
            process.is_some_and(|process| process.hosts(&record.info))
                && (all || in_use(record.state()))
        };
        for id in self.stack.select(is_doomed) {
            log::warn!(target: TAG, "  Force finishing activity {}", self.stack[id].info.name);
            self.remove_activity(id);
        }
    }

    /// An ANR that the user is not waiting on, in a broadcast or a service. The process is killed.
    pub(crate) fn app_not_responding(&mut self, pid: Pid, reason: &str) {
        if self.report_anr(pid, reason) {
            self.kill_unresponsive(pid);
        }
    }

    /// An ANR over a touch or a key. The user decides whether to wait.
    pub fn input_dispatching_timed_out(&mut self, pid: Pid, detail: &str) {
        let is_asking = self
            .processes
            .get(pid)
            .is_some_and(|process| process.anr_dialog.is_some());
        if !is_asking
            && self.report_anr(pid, &format!("Input dispatching timed out ({detail})"))
            && let Some(process) = self.processes.get_mut(pid)
        {
            let (label, start_seq) = (&process.apps[0].label, process.start_seq);
            process.anr_dialog = Some(self.system.show_anr_dialog(label, pid, start_seq));
        }
    }

    /// The user has chosen to close the app, or to wait.
    pub fn answer_anr_dialog(&mut self, pid: Pid, start_seq: i64, close: bool) {
        let process = self
            .processes
            .get_mut(pid)
            .filter(|process| process.start_seq == start_seq);
        if process
            .and_then(|process| process.anr_dialog.take())
            .is_some()
            && close
        {
            self.kill_unresponsive(pid);
        }
    }

    /// False if the process is no app's.
    #[inline(never)]
    fn report_anr(&self, pid: Pid, reason: &str) -> bool {
        let process = self.processes.get(pid);
        let Some(process) = process.filter(|process| !process.is_system_server()) else {
            return false;
        };
        let name = &process.name;
        event!(self, am_anr, process.user_id(), pid, name, 0, reason);
        log::error!(target: TAG, "ANR in {name}\nPID: {pid}\nReason: {reason}");
        self.system.dump_threads(pid, name);
        true
    }

    fn kill_unresponsive(&mut self, pid: Pid) {
        self.force_finish(pid, false);
        self.kill_process(pid, "anr");
    }

    /// Has a process panic, by its pid or its package. False if there is none.
    pub fn crash_application(&mut self, target: &str, user_id: i32) -> bool {
        let process = self.processes.iter().find(|process| {
            let has_package = process.apps.iter().any(|app| app.package_name == target);
            format!("{}", process.pid) == target
                || (has_package && is_of_user(process.uid(), user_id))
        });
        process.is_some_and(|process| {
            self.schedule(process.pid, |app| app.schedule_crash("shell-induced crash"))
        })
    }
}
