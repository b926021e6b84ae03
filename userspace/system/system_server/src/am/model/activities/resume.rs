//! Hands the screen from one activity to the next: pause first, then resume.
//! Android: `ActivityStack` and `ActivityStackSupervisor`.
//!
//! Invariant: at most one activity is resumed. Whatever may change the top ends by calling
//! [`ActivityManager::resume_top_activity`], which takes the one step that can be taken now.

use alloc::format;
use core::mem::take;
use parcel::Binder;
use sys::process::Pid;

use super::{ActivityId, ActivityRecord, LaunchState, State};
use crate::am::model::processes::Hosting;
use crate::am::model::timeouts::Timeout;
use crate::am::model::{ActivityManager, Caller, TAG};

impl ActivityManager {
    /// Moves towards having the top activity resumed. With no activity, it starts Home.
    #[inline(never)]
    pub(crate) fn resume_top_activity(&mut self) {
        liblog::step!("ActivityStack.resumeTopActivityLocked");
        let user_leaving = take(&mut self.supervisor.user_leaving);
        if !self.is_system_ready() {
            return;
        }
        let top = self.top_activity().map(|top| top.id);
        let sleeping = self.supervisor.sleeping;
        if let Some(resumed) = self.stack.in_state(State::Resumed).map(|record| record.id)
            && (Some(resumed) != top || sleeping)
        {
            self.start_pausing(resumed, user_leaving);
        }
        if top.is_none() {
            return self.resume_home_activity();
        }
        let Some(next) = self.next_to_resume() else {
            return;
        };
        match self.stack[next].pid {
            Some(pid) => self.resume_activity(next, pid),
            None => self.start_specific_activity(next),
        }
    }

    /// The top activity, if it is not resumed and nothing stands in the way of that.
    pub(crate) fn next_to_resume(&self) -> Option<ActivityId> {
        let top = self.top_activity()?;
        let must_wait = self.supervisor.sleeping
            || self.stack.in_state(State::Resumed).is_some()
            || top.state() == State::Pausing
            || (self.stack.in_state(State::Pausing).is_some() && !top.info.resume_while_pausing);
        (!must_wait).then_some(top.id)
    }

    /// Whether the top activity has yet to be resumed and become idle.
    pub fn is_switching_activity(&self) -> bool {
        let is_busy = |top: &ActivityRecord| top.state() != State::Resumed || !top.idle;
        !self.supervisor.sleeping && self.top_activity().is_some_and(is_busy)
    }

    #[inline(never)]
    pub(super) fn start_pausing(&mut self, id: ActivityId, user_leaving: bool) {
        liblog::step!("ActivityStack.startPausingLocked");
        self.stack[id].set_state(State::Pausing);
        self.timeouts.cancel(Timeout::Idle(id));
        self.set_timeout(Timeout::Pause(id));
        let record = &self.stack[id];
        let (name, hint) = (record.short_name(), format!("userLeaving={user_leaving}"));
        event!(self, am_pause_activity, record.user_id(), id, name, hint);
        self.schedule_for(record, |app, token| {
            app.schedule_pause_activity(token, record.finishing, user_leaving)
        });
    }

    /// An app has returned from onPause.
    #[inline(never)]
    pub fn activity_paused(&mut self, caller: Caller, token: &Binder) {
        liblog::step!("ActivityManagerService.activityPaused");
        let id = self.activity_of(caller, token);
        if let Some(id) = id.filter(|&id| self.stack[id].state() == State::Pausing) {
            self.complete_pause(id);
        }
    }

    /// The pause is over, or has taken too long: the next activity may run.
    #[inline(never)]
    pub(crate) fn complete_pause(&mut self, id: ActivityId) {
        liblog::step!("ActivityStack.completePauseLocked");
        self.timeouts.cancel(Timeout::Pause(id));
        self.stack[id].set_state(State::Paused);
        self.resume_top_activity();
    }

    /// Resumes an instance that exists: a hot start.
    fn resume_activity(&mut self, id: ActivityId, pid: Pid) {
        self.mark_resumed(id, pid, "resumeTopActivity");
        let (record, task) = (&self.stack[id], self.stack.task_of(id).id);
        let (user_id, name) = (record.user_id(), record.short_name());
        event!(self, am_resume_activity, user_id, id, task, name);
        self.send_results(id);
        self.send_new_intents(id);
        let sent = self.ensure_activity_configuration(id)
            || self.schedule_for(&self.stack[id], |app, token| {
                app.schedule_resume_activity(token)
            });
        if sent {
            self.forget_saved_state(id);
        }
    }

    /// Has an instance made: at once if its process runs (a warm start), and else once a new
    /// process has attached (a cold start).
    #[inline(never)]
    pub(super) fn start_specific_activity(&mut self, id: ActivityId) {
        liblog::step!("ActivityStackSupervisor.startSpecificActivityLocked");
        let component = self.stack[id].info.component.clone();
        match self.process_for(&component, Hosting::Activity) {
            Ok(pid) if self.processes.is_attached(pid) => {
                self.note_launch_state(id, LaunchState::Warm);
                self.real_start_activity(id, pid);
            }
            Ok(_) => self.note_launch_state(id, LaunchState::Cold),
            Err(error) => {
                log::error!(target: TAG, "Cannot start {}: {error}", component.name);
                self.finish(id, "no-process");
                self.resume_top_activity();
            }
        }
    }

    /// Tells an attached process to create the activity.
    #[inline(never)]
    pub(crate) fn real_start_activity(&mut self, id: ActivityId, pid: Pid) {
        liblog::step!("ActivityStackSupervisor.realStartActivityLocked");
        let and_resume = self.next_to_resume() == Some(id);
        let record = &mut self.stack[id];
        record.pid = Some(pid);
        record.launch_count += 1;
        record.last_launch = self.system.uptime();
        if and_resume {
            self.mark_resumed(id, pid, "realStartActivity");
        } else {
            record.set_state(State::Paused);
            self.publish_activities();
        }
        self.stack[id].configuration = self.configuration;
        let (record, task) = (&self.stack[id], self.stack.task_of(id).id);
        let (user_id, name) = (record.user_id(), record.short_name());
        event!(self, am_restart_activity, user_id, id, task, name);
        // Results and intents wait for the activity to be resumed.
        let (results, intents) = match and_resume {
            true => (&record.results[..], &record.new_intents[..]),
            false => (&[][..], &[][..]),
        };
        let (intent, info, state) = (&record.intent, &record.info, record.saved_state.as_ref());
        let sent = self.schedule_for(record, |app, token| {
            app.schedule_launch_activity(token, intent, info, state, results, intents, !and_resume)
        });
        // If the process is dead already, the record keeps all it needs for the next one.
        if sent && and_resume {
            self.stack[id].results.clear();
            self.stack[id].new_intents.clear();
            self.forget_saved_state(id);
        }
    }

    fn mark_resumed(&mut self, id: ActivityId, pid: Pid, reason: &str) {
        let record = &mut self.stack[id];
        record.set_state(State::Resumed);
        record.idle = false;
        let (user_id, name) = (record.user_id(), record.short_name());
        event!(self, am_set_resumed_activity, user_id, name, reason);
        self.timeouts.cancel(Timeout::Stop(id));
        self.set_timeout(Timeout::Idle(id));
        self.processes.touch(pid);
        self.publish_activities();
    }

    /// What was saved is out of date as soon as the user can act again.
    fn forget_saved_state(&mut self, id: ActivityId) {
        self.stack[id].have_state = false;
        self.stack[id].saved_state = None;
    }

    pub(super) fn send_results(&mut self, id: ActivityId) {
        let results = take(&mut self.stack[id].results);
        if !results.is_empty()
            && !self.schedule_for(&self.stack[id], |app, token| {
                app.schedule_send_result(token, &results)
            })
        {
            self.stack[id].results = results;
        }
    }

    pub(super) fn send_new_intents(&mut self, id: ActivityId) {
        let intents = take(&mut self.stack[id].new_intents);
        if !intents.is_empty()
            && !self.schedule_for(&self.stack[id], |app, token| {
                app.schedule_new_intent(token, &intents)
            })
        {
            self.stack[id].new_intents = intents;
        }
    }

    /// While the device sleeps, no activity is resumed or visible.
    pub fn set_sleeping(&mut self, sleeping: bool) {
        self.supervisor.sleeping = sleeping;
        self.resume_top_activity();
    }
}
