//! How activities end: by finishing, or with their process. Android: `ActivityStack`.

use alloc::{string::String, vec::Vec};
use content::{ApplicationInfo, Intent};
use core::time::Duration;
use interfaces::ResultInfo;
use parcel::{Binder, Result};
use sys::process::Pid;

use super::record::ResultLink;
use super::{ActivityId, ActivityRecord, State};
use crate::am::model::timeouts::Timeout;
use crate::am::model::uri_grants::Owner;
use crate::am::model::{ActivityManager, Caller, TAG, am, limits};

/// An activity is given up if its process dies after this many launches in a row...
const MAX_LAUNCHES: u32 = 3;
/// ...and the last was less than this long ago.
const LAUNCH_MEMORY: Duration = Duration::from_secs(60);

impl ActivityManager {
    /// `Activity.finish`, with what it gave to `setResult`. False if it was finishing already.
    /// With `whole_task` it is `finishAndRemoveTask`, which on Android only a root can do.
    ///
    /// AOSP: `ActivityManagerService.finishActivity`, `ActivityStack.requestFinishActivityLocked`.
    #[inline(never)]
    pub fn finish_activity(
        &mut self,
        caller: Caller,
        token: &Binder,
        (result_code, data): (i32, Option<&Intent>),
        whole_task: bool,
    ) -> Result<bool> {
        let Some(id) = self.finishable(caller, token) else {
            return Ok(false);
        };
        let task = self.stack.task_of(id);
        let is_root = task.running().next().is_some_and(|root| root.id == id);
        // Code that has not opted in to Android's rules may end its task from anywhere in it.
        let is_strict = self.stack[id].info.application.follows_target_sdk;
        let removed = (whole_task && (is_root || !is_strict)).then_some(task.id);
        if removed.is_some() && self.locked_task() == removed {
            return Ok(false);
        }
        data.map_or(Ok(()), |data| self.admit(caller.uid, "result", data))?;
        // On Android the removal of a task drops the result.
        let link = self.stack[id].result_link;
        if let Some(link) = link.filter(|_| removed.is_none() || !is_strict) {
            if let Some((data, receiver)) = data.zip(self.stack.get(link.to))
                && let Some(grant) = self.check_intent_grant(caller, data, receiver.uid())?
            {
                self.add_grant(grant, Owner::Activity(link.to));
            }
            self.stack[id].result_link = None;
            self.add_result(link, result_code, data.cloned());
        }
        match removed {
            Some(task) => self.remove_task_by_id(task, false, "finish-activity"),
            None => self.finish(id, "app-request"),
        }
        self.resume_top_activity();
        Ok(true)
    }

    /// The activity of a token, unless it is finishing or is all that a locked task has.
    fn finishable(&self, caller: Caller, token: &Binder) -> Option<ActivityId> {
        let id = self.activity_of(caller, token)?;
        let task = self.stack.task_of(id);
        if task.running().count() == 1 && self.locked_task() == Some(task.id) {
            log::warn!(target: TAG, "Not finishing task in lock task mode");
            return None;
        }
        (!self.stack[id].finishing).then_some(id)
    }

    /// `Activity.finishAffinity`: finishes it, and those right below it that have its affinity.
    /// Android: `ActivityStack.finishActivityAffinityLocked`.
    pub fn finish_activity_affinity(&mut self, caller: Caller, token: &Binder) -> bool {
        let Some(id) = self.finishable(caller, token) else {
            return false;
        };
        let (task, affinity) = (self.stack.task_of(id), &self.stack[id].info.task_affinity);
        let downwards = task
            .activities
            .iter()
            .rev()
            .skip_while(|record| record.id != id);
        let alike = downwards.take_while(|record| record.info.task_affinity == *affinity);
        let mut doomed: Vec<_> = alike.map(|record| record.id).collect();
        if self.locked_task() == Some(task.id) {
            let root = task.running().next().map(|root| root.id);
            doomed.retain(|&id| Some(id) != root);
        }
        for id in doomed {
            self.finish(id, "request-affinity");
        }
        self.resume_top_activity();
        self.stack.get(id).is_none_or(|record| record.finishing)
    }

    /// `Activity.finishActivity`: finishes what it has started with this request code.
    /// Android: `ActivityStack.finishSubActivityLocked`.
    pub fn finish_sub_activity(&mut self, caller: Caller, token: &Binder, request_code: i32) {
        let Some(to) = self.activity_of(caller, token) else {
            return;
        };
        let link = Some(ResultLink { to, request_code });
        for id in self.stack.select(|record| record.result_link == link) {
            self.finish(id, "request-sub");
        }
        self.resume_top_activity();
    }

    /// Removes the activities of the apps that pass `test`. What lies above one of them in its task
    /// is finished too, unless its process is persistent.
    /// Android: `ActivityStack.finishDisabledPackageActivitiesLocked`.
    pub(crate) fn finish_disabled_package_activities(
        &mut self,
        test: &dyn Fn(&ApplicationInfo) -> bool,
    ) {
        let is_own = |record: &ActivityRecord| test(&record.info.application);
        let is_persistent = |record: &ActivityRecord| {
            let process = record.pid.and_then(|pid| self.processes.get(pid));
            process.is_some_and(|process| process.persistent)
        };
        let mut above = Vec::new();
        for task in self.stack.tasks() {
            let upwards = task.running().skip_while(|record| !is_own(record));
            let others = upwards.filter(|record| !is_own(record) && !is_persistent(record));
            above.extend(others.map(|record| record.id));
        }
        for id in self.stack.select(is_own) {
            self.remove_activity(id);
        }
        for id in above {
            self.finish(id, "force-stop");
        }
    }

    /// Finishes the top activity, without asking it. Android: `ActivityStack.unhandledBackLocked`.
    pub fn unhandled_back(&mut self) {
        if let Some(id) = self.top_activity().map(|top| top.id) {
            self.finish(id, "unhandled-back");
            self.resume_top_activity();
        }
    }

    /// Marks an activity as finishing, and takes the first step towards its end. One that shows is
    /// destroyed only after the next one is idle. The caller then resumes the top.
    pub(crate) fn finish(&mut self, id: ActivityId, reason: &str) {
        let Some(record) = self.stack.get(id).filter(|record| !record.finishing) else {
            return;
        };
        let (user_id, name) = (record.user_id(), record.short_name());
        let task = self.stack.task_of(id).id;
        event!(self, am_finish_activity, user_id, id, task, name, reason);
        self.pass_on_reset_mark(id);
        let record = &mut self.stack[id];
        record.finishing = true;
        let link = record.result_link.take();
        match record.state() {
            State::Resumed => self.start_pausing(id, false),
            State::Pausing | State::Paused | State::Destroying => {}
            State::Stopping | State::Stopped => self.destroy_activity(id, "finish-imm"),
            State::Initializing | State::Destroyed => self.remove_activity(id),
        }
        if let Some(link) = link {
            self.add_result(link, am::RESULT_CANCELED, None);
        }
    }

    /// A reset clears the task from the marked activity up, even once that one has gone.
    fn pass_on_reset_mark(&mut self, id: ActivityId) {
        const MARK: u32 = Intent::FLAG_ACTIVITY_CLEAR_WHEN_TASK_RESET;
        let records = &mut self.stack.task_mut(self.stack.task_of(id).id).activities;
        let mut upwards = records.iter_mut().skip_while(|record| record.id != id);
        if let (Some(record), Some(above)) = (upwards.next(), upwards.next()) {
            above.intent.flags |= record.intent.flags & MARK;
        }
    }

    /// No activity will answer. A receiver that is resumed hears so at once.
    /// Android: `ActivityStack.sendActivityResultLocked`.
    pub(super) fn cancel_result(&mut self, link: Option<ResultLink>) {
        let Some(link) = link else { return };
        self.add_result(link, am::RESULT_CANCELED, None);
        if self
            .stack
            .get(link.to)
            .is_some_and(|to| to.state() == State::Resumed)
        {
            self.send_results(link.to);
        }
    }

    /// Keeps a result for the receiver's next resume. Android: `ActivityRecord.addResultLocked`.
    fn add_result(&mut self, link: ResultLink, result_code: i32, data: Option<Intent>) {
        if self.stack.get(link.to).is_none_or(|to| to.finishing) {
            return;
        }
        let receiver = &mut self.stack[link.to];
        if receiver.results.len() < limits::MAX_WAITING_INTENTS {
            receiver.results.push(ResultInfo {
                request_code: link.request_code,
                result_code,
                data,
            });
        }
    }

    /// The package that will get this activity's result.
    pub fn calling_package(&self, caller: Caller, token: &Binder) -> Option<String> {
        let link = self.stack[self.activity_of(caller, token)?].result_link?;
        Some(self.stack.get(link.to)?.info.name.package.clone())
    }

    /// Has the instance destroyed. The record goes with it only if it is finishing.
    ///
    /// AOSP: `ActivityStack.destroyActivityLocked`.
    #[inline(never)]
    pub(super) fn destroy_activity(&mut self, id: ActivityId, reason: &str) {
        self.timeouts.cancel(Timeout::Stop(id));
        let (record, task) = (&self.stack[id], self.stack.task_of(id).id);
        let (user_id, name, finishing) = (record.user_id(), record.short_name(), record.finishing);
        event!(self, am_destroy_activity, user_id, id, task, name, reason);
        self.schedule_for(record, |app, token| {
            app.schedule_destroy_activity(token, finishing)
        });
        if finishing {
            self.stack[id].set_state(State::Destroying);
            self.set_timeout(Timeout::Destroy(id));
        } else {
            self.forget_instance(id);
            self.remove_connections(|connection| connection.activity == Some(id));
        }
    }

    fn forget_instance(&mut self, id: ActivityId) {
        self.cancel_activity_timeouts(id);
        let record = &mut self.stack[id];
        record.set_state(State::Destroyed);
        record.pid = None;
        record.drawn = false;
        record.idle = false;
    }

    /// An app has returned from onDestroy.
    pub fn activity_destroyed(&mut self, caller: Caller, token: &Binder) {
        let id = self.activity_of(caller, token);
        if let Some(id) = id.filter(|&id| self.stack[id].state() == State::Destroying) {
            self.remove_activity(id);
        }
    }

    /// Forgets an activity, with the bindings and grants that it held.
    pub(crate) fn remove_activity(&mut self, id: ActivityId) {
        self.cancel_activity_timeouts(id);
        let record = self.stack.remove(id);
        if let Some(link) = record.result_link {
            self.add_result(link, am::RESULT_CANCELED, None);
        }
        self.remove_grants_of(Owner::Activity(id));
        self.remove_connections(|connection| connection.activity == Some(id));
    }

    fn cancel_activity_timeouts(&mut self, id: ActivityId) {
        for timeout in [
            Timeout::Pause,
            Timeout::Idle,
            Timeout::Stop,
            Timeout::Destroy,
        ] {
            self.timeouts.cancel(timeout(id));
        }
    }

    /// The instances in a process are gone. The records that can be re-created stay.
    /// Android: `removeHistoryRecordsForAppLocked`.
    pub(crate) fn clean_up_activities(&mut self, pid: Pid) {
        let now = self.system.uptime();
        let lost = self.stack.select(|record| record.pid == Some(pid));
        lost.iter().for_each(|&id| self.forget_instance(id));
        for id in lost {
            let record = &self.stack[id];
            let why = if !record.have_state && !record.info.state_not_needed {
                "no saved state"
            } else if record.launch_count >= MAX_LAUNCHES
                && now - record.last_launch < LAUNCH_MEMORY
            {
                "too many launches"
            } else if record.finishing {
                "finishing"
            } else {
                continue;
            };
            if !record.finishing {
                let name = self.stack.describe(id);
                log::warn!(target: TAG, "Force removing {name}: app died, {why}");
            }
            self.remove_activity(id);
        }
    }
}
