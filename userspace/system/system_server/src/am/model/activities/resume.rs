//! Hands the screen from one activity to the next: pause first, then resume.
//! Android: `ActivityStack` and `ActivityStackSupervisor`.
//!
//! Invariant: at most one activity is resumed. Whatever may change the top ends by calling
//! [`ActivityManager::resume_top_activity`], which takes the one step that can be taken now.
//!
//! The manager never waits for an app. So a cold start takes three turns, and each begins with a
//! call from outside:
//!
//! ```text
//! start_activity     ─ resume_top_activity ─ start_pausing           ┄▶ the old one's onPause
//! activity_paused    ─ resume_top_activity ─ start_specific_activity ┄▶ zygote forks
//! attach_application ─ real_start_activity                           ┄▶ the new one's onCreate
//! ```

use alloc::{format, vec::Vec};
use core::mem::take;
use liblog::events::{Tag, tags};
use parcel::Binder;
use sys::process::Pid;

use super::{ActivityId, ActivityRecord, LaunchState, State};
use crate::am::model::processes::Hosting;
use crate::am::model::timeouts::Timeout;
use crate::am::model::{ActivityManager, Caller, TAG};

impl ActivityManager {
    /// Moves towards having the top activity resumed. With no activity, it starts Home.
    ///
    /// Step 19. AOSP: `ActivityStack.resumeTopActivityLocked` (2.3),
    /// `ActivityStackSupervisor.resumeFocusedStackTopActivityLocked`,
    /// `ActivityStack.resumeTopActivityUncheckedLocked`,
    /// `ActivityStack.resumeTopActivityInnerLocked`,
    /// `ActivityStackSupervisor.resumeTopActivitiesLocked` (5),
    /// `TaskFragment.resumeTopActivity` (13).
    #[inline(never)]
    pub(crate) fn resume_top_activity(&mut self) {
        liblog::step!("ActivityStack.resumeTopActivityLocked");
        // The hint belongs to the start that set it, and not to some later pause.
        let user_leaving = take(&mut self.supervisor.user_leaving);
        if !self.is_system_ready() {
            // `system_ready` will start Home, and so come here again.
            return;
        }
        let top = self.top_activity().map(|top| top.id);

        // The old activity pauses first, so that it has saved its data and let go of the camera
        // before the new one looks for either.
        if let Some(resumed) = self.stack.in_state(State::Resumed).map(|record| record.id)
            && (Some(resumed) != top || self.supervisor.sleeping)
        {
            self.start_pausing(resumed, user_leaving);
        }
        if top.is_none() {
            // The screen is never left empty.
            return self.resume_home_activity();
        }
        let Some(next) = self.next_to_resume() else {
            // All is as it should be, or else the end of the pause or of the sleep calls again.
            return;
        };
        // A record has a pid for as long as its instance exists.
        match self.stack[next].pid {
            Some(pid) => self.resume_activity(next, pid),
            None => self.start_specific_activity(next),
        }
    }

    /// The top activity, if it is not resumed and nothing stands in the way of that.
    pub(crate) fn next_to_resume(&self) -> Option<ActivityId> {
        let top = self.top_activity()?;
        if self.supervisor.sleeping || self.stack.in_state(State::Resumed).is_some() {
            return None;
        }
        // It has come back to the top before its own onPause has returned.
        if top.state() == State::Pausing {
            return None;
        }
        // Another's pause is waited for, unless the manifest says that there is no need.
        if self.stack.in_state(State::Pausing).is_some() && !top.info.resume_while_pausing {
            return None;
        }
        Some(top.id)
    }

    /// Whether the top activity has yet to be resumed and become idle.
    pub fn is_switching_activity(&self) -> bool {
        let is_busy = |top: &ActivityRecord| top.state() != State::Resumed || !top.idle;
        !self.supervisor.sleeping && self.top_activity().is_some_and(is_busy)
    }

    /// Asks an app to call onPause. It answers with [`activity_paused`](Self::activity_paused).
    ///
    /// Step 35. AOSP: `ActivityStack.startPausingLocked`,
    /// `ActivityStackSupervisor.pauseBackStacks`.
    #[inline(never)]
    pub(super) fn start_pausing(&mut self, id: ActivityId, user_leaving: bool) {
        liblog::step!("ActivityStack.startPausingLocked");
        self.stack[id].set_state(State::Pausing);
        self.timeouts.cancel(Timeout::Idle(id));
        // An app that never answers must not keep the screen.
        self.set_timeout(Timeout::Pause(id));
        let record = &self.stack[id];
        let name = record.short_name();
        let hint = format!("userLeaving={user_leaving}");
        event!(self, am_pause_activity, record.user_id(), id, name, hint);
        // If this cannot be sent, the process is dead, and its death notice ends the wait.
        self.schedule_for(record, |app, token| {
            app.schedule_pause_activity(token, record.finishing, user_leaving)
        });
    }

    /// An app has returned from onPause.
    ///
    /// Step 36. AOSP: `ActivityManagerService.activityPaused`,
    /// `ActivityStack.activityPausedLocked`.
    #[inline(never)]
    pub fn activity_paused(&mut self, caller: Caller, token: &Binder) {
        liblog::step!("ActivityManagerService.activityPaused");
        // An answer that comes after the time-out finds the activity in a later state.
        if let Some(id) = self.activity_of(caller, token)
            && self.stack[id].state() == State::Pausing
        {
            self.complete_pause(id);
        }
    }

    /// The pause is over, or has taken too long: the next activity may run.
    ///
    /// Step 37. AOSP: `ActivityStack.completePauseLocked`, `TaskFragment.completePause` (13).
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
        self.log_activity(tags::am_resume_activity, id);
        // One-way calls arrive in order, so onActivityResult and onNewIntent precede onResume.
        self.send_results(id);
        self.send_new_intents(id);
        // If the screen has turned since it last showed, it is made anew, which resumes it too.
        let is_relaunched = self.ensure_activity_configuration(id);
        let sent = is_relaunched
            || self.schedule_for(&self.stack[id], |app, token| {
                app.schedule_resume_activity(token)
            });
        if sent {
            self.forget_saved_state(id);
        }
    }

    /// Has an instance made: at once if its process runs (a warm start), and else once a new
    /// process has attached (a cold start).
    ///
    /// Step 20. AOSP: `ActivityStackSupervisor.startSpecificActivityLocked`,
    /// `ActivityTaskSupervisor.startSpecificActivity` (12).
    #[inline(never)]
    pub(super) fn start_specific_activity(&mut self, id: ActivityId) {
        liblog::step!("ActivityStackSupervisor.startSpecificActivityLocked");
        let component = self.stack[id].info.component.clone();
        // This asks zygote for a process, unless one of that name runs or is on its way.
        match self.process_for(&component, Hosting::Activity) {
            Ok(pid) if self.processes.is_attached(pid) => {
                self.note_launch_state(id, LaunchState::Warm);
                self.real_start_activity(id, pid);
            }
            // It has no binder to call yet. When it attaches, it is given the top activity.
            Ok(_) => self.note_launch_state(id, LaunchState::Cold),
            // The activity can never show, so the one below it gets the screen back.
            Err(error) => {
                log::error!(target: TAG, "Cannot start {}: {error}", component.name);
                self.finish(id, "no-process");
                self.resume_top_activity();
            }
        }
    }

    /// Tells an attached process to create the activity.
    ///
    /// Step 26. AOSP: `ActivityStackSupervisor.realStartActivityLocked`.
    #[inline(never)]
    pub(crate) fn real_start_activity(&mut self, id: ActivityId, pid: Pid) {
        liblog::step!("ActivityStackSupervisor.realStartActivityLocked");
        // This is false for one that only shows behind a translucent activity.
        let and_resume = self.next_to_resume() == Some(id);
        let record = &mut self.stack[id];
        record.pid = Some(pid);
        // If its process keeps dying as it starts, these two tell when to give up.
        record.launch_count += 1;
        record.last_launch = self.system.uptime();
        // Either way the window manager learns of the pid before the app asks it for a window.
        if and_resume {
            self.mark_resumed(id, pid, "realStartActivity");
        } else {
            record.set_state(State::Paused);
            self.publish_activities();
        }
        self.stack[id].configuration = self.configuration;
        self.log_activity(tags::am_restart_activity, id);

        let record = &self.stack[id];
        let sent = self.schedule_for(record, |app, token| {
            app.schedule_launch_activity(
                token,
                &record.intent,
                &record.info,
                record.saved_state.as_ref(),
                // Results and intents wait for the activity to be resumed.
                if and_resume { &record.results } else { &[] },
                if and_resume { &record.new_intents } else { &[] },
                !and_resume,
            )
        });
        // If the process is dead already, the record keeps all it needs for the next one.
        if sent && and_resume {
            self.stack[id].results.clear();
            self.stack[id].new_intents.clear();
            self.forget_saved_state(id);
        }
    }

    /// An activity counts as resumed from when it is told to, and not from when it has done so.
    ///
    /// AOSP: `ActivityStack.minimalResumeActivityLocked`, `ActivityRecord.completeResumeLocked`.
    #[inline(never)]
    fn mark_resumed(&mut self, id: ActivityId, pid: Pid, reason: &str) {
        let record = &mut self.stack[id];
        record.set_state(State::Resumed);
        record.idle = false;
        let name = record.short_name();
        event!(
            self,
            am_set_resumed_activity,
            record.user_id(),
            name,
            reason
        );
        // The user may have come back to it before its onStop was over.
        self.timeouts.cancel(Timeout::Stop(id));
        // What it covers is stopped once it is idle, or once this runs out.
        self.set_timeout(Timeout::Idle(id));
        // As the most recently used, its process is the last of the cached ones to be killed.
        self.note_resumed_in(pid);
        self.add_recent_task(self.stack.task_of(id).id);
        self.publish_activities();
    }

    /// Writes an event with Android's fields for an activity.
    fn log_activity(&self, tag: Tag, id: ActivityId) {
        let record = &self.stack[id];
        let task = self.stack.task_of(id).id;
        let name = record.short_name();
        self.system
            .event(tag, &[&record.user_id(), &id, &task, &name]);
    }

    /// What was saved is out of date as soon as the user can act again.
    fn forget_saved_state(&mut self, id: ActivityId) {
        self.stack[id].have_state = false;
        self.stack[id].saved_state = None;
    }

    /// Sends the results that wait. They are kept for the next process if this one is dead.
    pub(super) fn send_results(&mut self, id: ActivityId) {
        let record = &self.stack[id];
        if record.results.is_empty() {
            return;
        }
        let sent = self.schedule_for(record, |app, token| {
            app.schedule_send_result(token, &record.results)
        });
        if sent {
            self.stack[id].results = Vec::new();
        }
    }

    /// The same, for intents.
    pub(super) fn send_new_intents(&mut self, id: ActivityId) {
        let record = &self.stack[id];
        if record.new_intents.is_empty() {
            return;
        }
        let sent = self.schedule_for(record, |app, token| {
            app.schedule_new_intent(token, &record.new_intents)
        });
        if sent {
            self.stack[id].new_intents = Vec::new();
        }
    }

    /// While the device sleeps, no activity is resumed or visible.
    pub fn set_sleeping(&mut self, sleeping: bool) {
        self.supervisor.sleeping = sleeping;
        self.resume_top_activity();
    }
}
