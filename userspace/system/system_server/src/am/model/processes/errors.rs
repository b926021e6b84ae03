//! Crashes, and what the user is told of them. Android: `AppErrors`.
//!
//! Differs from Android: a process that has crashed is killed at once, where Android keeps it until
//! its dialog has gone. And unless `show_first_crash_dialog` is set, a first crash gets a dialog if
//! the app was in sight. Android then shows none.

use alloc::{collections::BTreeMap, format, string::String, vec::Vec};
use content::{ApplicationInfo, Intent, user_handle};
use core::time::Duration;
use sys::process::Pid;

use super::{ProcessKey, ProcessRecord};
use crate::am::model::activities::{ActivityId, ActivityRecord, State, TaskId};
use crate::am::model::settings::*;
use crate::am::model::timeouts::Timeout;
use crate::am::model::users::is_of_user;
use crate::am::model::{ActivityManager, Caller, TAG};
use crate::wm::internal::Alert;

/// A second crash within this time is a repeated one.
const MIN_CRASH_INTERVAL: Duration = Duration::from_secs(60);

/// What the user can say to a dialog.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// "Close app". Leaving a crash's dialog in any other way means the same.
    Close,
    /// "Wait".
    Wait,
    /// "App info".
    AppInfo,
    /// "Open app again".
    Restart,
}

/// Android: `AppErrorDialog` and `AppNotRespondingDialog`.
#[derive(Clone, Debug, PartialEq)]
pub struct ErrorDialog {
    /// The process that it is about.
    pub pid: Pid,
    /// Tells that from another with the same pid.
    pub start_seq: i64,
    /// What `dumpsys window` calls it.
    pub window_title: String,
    /// What it says.
    pub title: String,
    /// Its buttons.
    pub choices: Vec<Choice>,
    /// What Back, or a touch outside it, stands for.
    pub on_cancel: Option<Choice>,
}

/// A crash whose dialog shows.
pub(crate) struct Crash {
    pub pid: Pid,
    start_seq: i64,
    app: ApplicationInfo,
    task: Option<TaskId>,
    /// The activities that have outlived the process, until the user closes the app.
    survivors: Vec<ActivityId>,
    _dialog: Alert,
}

#[derive(Default)]
pub(crate) struct AppErrors {
    /// When each process last crashed. Unlike the time that makes a process bad, this is not
    /// forgotten when the user starts it again. Android: `mProcessCrashTimesPersistent`.
    crash_times: BTreeMap<ProcessKey, Duration>,
    crashes: Vec<Crash>,
    /// What `dumpsys activity lastanr` tells.
    pub last_anr: Option<String>,
}

/// What a failure has led to.
#[derive(Default)]
pub(super) struct Failure {
    /// The process is now bad.
    is_given_up: bool,
    is_repeated: bool,
    /// The frontmost task that has lost an activity.
    task: Option<TaskId>,
}

/// What a dialog calls a process.
pub(super) fn label(process: &ProcessRecord) -> String {
    match &process.apps[..] {
        [app] => app.label.clone(),
        _ => format!("Process {}", process.name),
    }
}

impl ActivityManager {
    /// The calling process has panicked.
    pub fn handle_application_crash(&mut self, caller: Caller, message: &str, at: (&str, i32)) {
        self.crash_application_inner(caller.pid, ("panic", message), at);
    }

    /// Whether the manager has started this process, and so has a use for news of its crash.
    pub fn has_process(&self, pid: Pid) -> bool {
        self.processes.get(pid).is_some()
    }

    /// A process is about to die of a signal. Android: `NativeCrashListener`.
    pub fn handle_native_crash(&mut self, pid: Pid, cause: &str) {
        self.crash_application_inner(pid, ("Native crash", cause), ("unknown", 0));
    }

    fn crash_application_inner(
        &mut self,
        pid: Pid,
        (kind, message): (&str, &str),
        at: (&str, i32),
    ) {
        let process = self.processes.get(pid);
        let Some(process) = process.filter(|process| !process.is_system_server()) else {
            return;
        };
        let (name, app, user_id) = (
            process.name.clone(),
            process.apps[0].clone(),
            process.user_id(),
        );
        let (label, start_seq) = (label(process), process.start_seq);
        event!(
            self, am_crash, pid, user_id, name, 0, kind, message, at.0, at.1
        );
        let is_allowed = self.tell_controller_of_crash(&name, pid, message);
        let was_in_sight = self.has_activity_in_sight(pid);
        let failure = self.handle_app_crash(pid, "force-crash");
        let survivors = self
            .stack
            .select(|record| record.pid == Some(pid) && !record.finishing);
        self.kill_process(pid, "crash");
        if !is_allowed || !self.wants_crash_dialog(&failure, &app, was_in_sight) {
            return;
        }

        log::info!(target: TAG, "Showing crash dialog for package {} u{user_id}", app.package_name);
        let can_restart = failure.task.is_some() && self.is_on(SHOW_RESTART_IN_CRASH_DIALOG);
        let restart = can_restart.then_some(Choice::Restart);
        let verb = if failure.is_repeated {
            "keeps stopping"
        } else {
            "has stopped"
        };
        self.dismiss_crash_dialogs(&|other| other.uid == app.uid);
        let _dialog = self.system.show_error_dialog(ErrorDialog {
            pid,
            start_seq,
            window_title: format!("Application Error: {name}"),
            title: format!("{label} {verb}"),
            choices: restart
                .into_iter()
                .chain([Choice::AppInfo, Choice::Close])
                .collect(),
            on_cancel: Some(Choice::Close),
        });
        let task = failure.task;
        self.errors.crashes.push(Crash {
            pid,
            start_seq,
            app,
            task,
            survivors,
            _dialog,
        });
        self.set_delay(Timeout::CrashDialog(pid), 1);
    }

    /// Counts a crash, and finishes what would lead the user straight back to it.
    /// Android: `AppErrors.handleAppCrashLocked`.
    pub(super) fn handle_app_crash(&mut self, pid: Pid, reason: &str) -> Failure {
        let Some(process) = self.processes.get(pid) else {
            return Failure::default();
        };
        let (name, app, persistent) = (
            process.name.clone(),
            process.apps[0].clone(),
            process.persistent,
        );
        let (key, now) = ((name.clone(), process.uid()), self.system.uptime());
        let is_recent =
            |last: Option<Duration>| last.is_some_and(|last| now - last < MIN_CRASH_INTERVAL);
        // An isolated process has a new uid each time, so there is nothing to count against.
        let counts = !process.is_isolated();
        let is_too_often = counts && is_recent(self.processes.last_crash.insert(key.clone(), now));
        self.errors
            .crash_times
            .retain(|_, last| is_recent(Some(*last)));
        let is_repeated = counts && self.errors.crash_times.insert(key.clone(), now).is_some();
        self.count_service_crash(pid);

        let own = self.stack.select(|record| record.pid == Some(pid));
        // So that a broken Home that the user chose does not keep the working one away.
        if !app.system && own.iter().any(|&id| self.stack.task_of(id).is_home()) {
            let (packages, user_id) = (self.system.packages(), user_handle::user_id(app.uid));
            packages.clear_preferred_activities(&app.package_name, user_id);
        }
        if !is_too_often {
            let task = self.finish_top_crashed_activities(pid, reason);
            return Failure {
                is_given_up: false,
                is_repeated,
                task,
            };
        }
        log::warn!(target: TAG, "Process {name} has crashed too many times: killing!");
        own.into_iter().for_each(|id| self.force_finish(id, reason));
        if !persistent {
            self.processes.last_crash.remove(&key);
            self.processes.bad.insert(key);
        }
        Failure {
            is_given_up: !persistent,
            ..Failure::default()
        }
    }

    /// Finishes the top of each task if that is the process's. The activity below goes too if it
    /// has not stopped yet, as it may be what started the other.
    /// Android: `ActivityStack.finishTopCrashedActivityLocked`.
    fn finish_top_crashed_activities(&mut self, pid: Pid, reason: &str) -> Option<TaskId> {
        let in_use = |record: &&ActivityRecord| {
            matches!(
                record.state(),
                State::Resumed | State::Pausing | State::Paused
            )
        };
        let (mut doomed, mut first) = (Vec::new(), None);
        for task in self.stack.tasks() {
            let mut downwards = task.running().rev();
            if let Some(top) = downwards.next().filter(|top| top.pid == Some(pid)) {
                let below = downwards.next().filter(in_use).filter(|_| !task.is_home());
                doomed.extend([top].into_iter().chain(below).map(|record| record.id));
                first = first.or(Some(task.id));
            }
        }
        doomed
            .into_iter()
            .for_each(|id| self.force_finish(id, reason));
        first
    }

    fn force_finish(&mut self, id: ActivityId, reason: &str) {
        if let Some(record) = self.stack.get(id).filter(|record| !record.finishing) {
            log::warn!(target: TAG, "  Force finishing activity {}", record.info.name);
            self.finish(id, reason);
        }
    }

    /// Android: `AppErrors.handleShowAppErrorUi`.
    fn wants_crash_dialog(
        &self,
        failure: &Failure,
        app: &ApplicationInfo,
        was_in_sight: bool,
    ) -> bool {
        let is_app = user_handle::app_id(app.uid) >= user_handle::FIRST_APPLICATION_UID;
        let is_elsewhere = is_app && !is_of_user(app.uid, self.users.current);
        let is_unseen = failure.is_given_up || is_elsewhere || !self.can_show_error_dialogs();
        let shows_first = match self.system.setting(SHOW_FIRST_CRASH_DIALOG) {
            Some(value) => value != 0,
            None => was_in_sight,
        };
        (!is_unseen || self.is_on(ANR_SHOW_BACKGROUND))
            && (failure.is_repeated || shows_first || self.is_on(ALWAYS_SHOW_CRASH_DIALOG))
    }

    pub(super) fn can_show_error_dialogs(&self) -> bool {
        !self.supervisor.sleeping && !self.is_on(HIDE_ERROR_DIALOGS)
    }

    pub(super) fn has_activity_in_sight(&self, pid: Pid) -> bool {
        let mut own = self.stack.all().filter(|record| record.pid == Some(pid));
        own.any(|record| record.visible || record.state() == State::Pausing)
    }

    fn take_crashes(&mut self, test: impl Fn(&Crash) -> bool) -> Vec<Crash> {
        let crashes = self.errors.crashes.extract_if(.., |crash| test(crash));
        let crashes: Vec<_> = crashes.collect();
        for crash in &crashes {
            self.timeouts.cancel(Timeout::CrashDialog(crash.pid));
        }
        crashes
    }

    /// Takes away the dialogs of apps that have been started again or stopped.
    pub(crate) fn dismiss_crash_dialogs(&mut self, test: &dyn Fn(&ApplicationInfo) -> bool) {
        self.take_crashes(|crash| test(&crash.app));
    }

    /// The Home key, or five minutes with no answer, stands for "Close app".
    pub(crate) fn cancel_crash_dialogs(&mut self, test: impl Fn(&Crash) -> bool) {
        for crash in self.take_crashes(test) {
            self.answer_crash_dialog(crash, Choice::Close);
        }
    }

    /// The user has answered the dialog about a process.
    pub fn answer_error_dialog(&mut self, pid: Pid, start_seq: i64, choice: Choice) {
        let is_it = |crash: &Crash| (crash.pid, crash.start_seq) == (pid, start_seq);
        match self.take_crashes(is_it).pop() {
            Some(crash) => self.answer_crash_dialog(crash, choice),
            None => self.answer_anr_dialog(pid, start_seq, choice == Choice::Close),
        }
    }

    fn answer_crash_dialog(&mut self, crash: Crash, choice: Choice) {
        let system = Caller::system(self.users.current);
        let started = match (choice, crash.task) {
            (Choice::Restart, Some(task)) => self.start_activity_from_recents(system, task),
            (Choice::AppInfo, _) => {
                let details = Intent::new("android.settings.APPLICATION_DETAILS_SETTINGS")
                    .with_data(format!("package:{}", crash.app.package_name))
                    .with_flags(Intent::FLAG_ACTIVITY_NEW_TASK);
                self.start_activity_as(system, &details, Default::default())
            }
            _ => {
                for id in crash.survivors {
                    self.force_finish(id, "force-crash");
                }
                return self.resume_top_activity();
            }
        };
        if let Err(error) = started {
            log::warn!(target: TAG, "Cannot act on {choice:?}: {error}");
        }
    }

    /// A package has been replaced, cleared or removed, so its past says nothing of it any more.
    pub fn forget_package(&mut self, package: &str, user_id: i32, keeps_tasks: bool) {
        self.errors.crash_times.retain(|(name, uid), _| {
            name.split(':').next() != Some(package) || !is_of_user(*uid, user_id)
        });
        if !keeps_tasks {
            self.remove_tasks_by_package_name(package, user_id);
        }
        let system = self.system.clone();
        self.remove_ended_tasks(|task| {
            let is_gone = || {
                let intent = Intent::for_component(task.base.orig_activity.clone());
                system
                    .packages()
                    .resolve_activity(&intent, task.user_id)
                    .is_none()
            };
            let is_users = [user_handle::USER_ALL, task.user_id].contains(&user_id);
            task.base.activity.package == package && is_users && is_gone()
        });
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
