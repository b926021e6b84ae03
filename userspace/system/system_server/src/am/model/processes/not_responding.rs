//! Apps that do not respond. Android: `AppErrors.appNotResponding`.
//!
//! An ANR has two halves, and between them the stacks are taken with no lock held: a stuck app may
//! be slow to give them.
//!
//! Differs from Android: only the stuck process's stacks are taken.

use alloc::{format, string::String, vec::Vec};
use sys::process::Pid;

use super::errors::{Choice, ErrorDialog, label};
use crate::am::model::settings::ANR_SHOW_BACKGROUND;
use crate::am::model::timeouts::Timeout;
use crate::am::model::{ActivityManager, Notice, TAG};
use crate::wm::internal::SYSTEM_UI;

/// An ANR whose stacks are being taken.
#[derive(Clone, Debug, PartialEq)]
pub struct Anr {
    /// The stuck process.
    pub pid: Pid,
    start_seq: i64,
    name: String,
    reason: String,
    /// What follows the process's name in the log.
    activity: String,
    /// The user would miss the app.
    is_interesting: bool,
}

impl ActivityManager {
    /// An ANR in a broadcast or a service. The user is asked only about an app that they would miss.
    /// Android: `AppErrors.appNotResponding`.
    pub(crate) fn app_not_responding(&mut self, pid: Pid, reason: &str) {
        let is_interesting = self.has_activity_in_sight(pid)
            || (self.processes.get(pid))
                .is_some_and(|it| it.foreground_services || it.has_package(SYSTEM_UI));
        self.report_anr(pid, reason, is_interesting, "");
    }

    /// An ANR over a touch or a key, which the user is waiting on.
    pub fn input_dispatching_timed_out(&mut self, pid: Pid, detail: &str) {
        let activity = self
            .stack
            .all()
            .find(|record| record.pid == Some(pid) && record.visible);
        let activity =
            activity.map_or_else(String::new, |record| format!(" ({})", record.info.name));
        let reason = format!("Input dispatching timed out ({detail})");
        self.report_anr(pid, &reason, true, &activity);
    }

    /// Marks the process and asks for its stacks, unless it is no app's or is marked already.
    #[inline(never)]
    fn report_anr(&mut self, pid: Pid, reason: &str, is_interesting: bool, activity: &str) {
        let process = self.processes.get_mut(pid);
        let Some(process) = process.filter(|process| !process.is_system_server()) else {
            return;
        };
        if process.awaits_stacks || process.anr_dialog.is_some() {
            log::info!(target: TAG, "Skipping duplicate ANR: {process} {reason}");
            return;
        }
        process.awaits_stacks = true;
        let user_id = process.user_id();
        let anr = Anr {
            pid,
            start_seq: process.start_seq,
            name: process.name.clone(),
            reason: reason.into(),
            activity: activity.into(),
            is_interesting,
        };
        event!(self, am_anr, user_id, pid, anr.name, 0, reason);
        self.errors.last_anr = Some(self.describe_anr(pid, reason));
        self.system.notify(Notice::NotResponding(anr));
    }

    /// Whether the process of an ANR lives, and its pid has not gone to another.
    pub fn is_still_running(&self, anr: &Anr) -> bool {
        (self.processes.get(anr.pid)).is_some_and(|process| process.start_seq == anr.start_seq)
    }

    /// The stacks have been taken. The process is killed, or the user is asked.
    #[inline(never)]
    pub fn finish_anr(&mut self, anr: &Anr) {
        let (pid, name, reason) = (anr.pid, &anr.name, &anr.reason);
        // This line tells a script that the stacks are there to be read.
        log::error!(target: TAG, "ANR in {name}{}\nPID: {pid}\nReason: {reason}", anr.activity);
        let process = self.processes.get_mut(pid);
        let Some(process) = process.filter(|process| process.start_seq == anr.start_seq) else {
            log::info!(target: TAG, "Process {name} (pid {pid}) has died since its ANR");
            return;
        };
        process.awaits_stacks = false;
        let shows_all = self.is_on(ANR_SHOW_BACKGROUND);
        match self.tell_controller_of_anr(name, pid, reason) {
            ..0 => self.kill_process(pid, "anr"),
            1.. => self.keep_waiting(pid),
            0 if !anr.is_interesting && !shows_all => self.kill_process(pid, "bg anr"),
            0 if !self.can_show_error_dialogs() && !shows_all => self.kill_unresponsive(pid),
            0 => self.show_anr_dialog(pid),
        }
    }

    fn show_anr_dialog(&mut self, pid: Pid) {
        if let Some(process) = self.processes.get_mut(pid) {
            process.anr_dialog = Some(self.system.show_error_dialog(ErrorDialog {
                pid,
                start_seq: process.start_seq,
                window_title: format!("Application Not Responding: {}", process.name),
                title: format!("{} isn't responding", label(process)),
                choices: Vec::from([Choice::Wait, Choice::Close]),
                on_cancel: None,
            }));
        }
    }

    /// The user has chosen to close the app, or to wait.
    pub fn answer_anr_dialog(&mut self, pid: Pid, start_seq: i64, close: bool) {
        let process = self.processes.get_mut(pid);
        let process = process.filter(|process| process.start_seq == start_seq);
        match process.and_then(|process| process.anr_dialog.take()) {
            Some(_) if close => self.kill_unresponsive(pid),
            Some(_) => self.keep_waiting(pid),
            None => {}
        }
    }

    /// A service that is still stuck is asked about again.
    fn keep_waiting(&mut self, pid: Pid) {
        if (self.processes.get(pid)).is_some_and(|process| !process.executing.is_empty()) {
            let foreground = true;
            self.set_timeout(Timeout::ExecuteService { pid, foreground });
        }
    }

    /// It counts as a crash. Android: `AppErrors.killAppAtUserRequestLocked`.
    fn kill_unresponsive(&mut self, pid: Pid) {
        self.handle_app_crash(pid, "user-terminated");
        self.kill_process(pid, "user request after error");
    }
}
