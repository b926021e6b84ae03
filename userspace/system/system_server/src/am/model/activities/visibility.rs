//! Starts the activities that show, and stops those that do not.
//! Android: `ensureActivitiesVisibleLocked` and `activityIdleInternalLocked`.
//!
//! Stopping waits until the new activity is idle, so that it has the CPU to itself as it starts.

use crate::wm::internal::AppToken;
use alloc::vec::Vec;
use content::Bundle;
use interfaces::IApplicationThread;
use parcel::{Binder, Result};

use super::{ActivityId, ActivityRecord, State, Task};
use crate::am::model::settings::ALWAYS_FINISH_ACTIVITIES;
use crate::am::model::timeouts::Timeout;
use crate::am::model::{ActivityManager, Caller, Notice};

/// With more than this many waiting to stop, they do not wait for the top to be idle.
const MAX_STOPPING_TO_FORCE: usize = 3;

impl ActivityManager {
    /// Everything down to the first opaque activity is visible, and that one turns the screen.
    fn compute_visibility(&mut self) {
        let mut is_covered = self.supervisor.sleeping;
        for record in self.stack.all_mut() {
            let counts = !record.finishing && record.user_id() == self.users.current;
            record.visible = counts && !is_covered;
            record.drawn &= record.visible;
            is_covered |= counts && !record.info.translucent;
        }
        self.update_orientation();
    }

    /// Starts what shows behind a translucent activity. It stays paused.
    ///
    /// AOSP: `ActivityStack.ensureActivitiesVisibleLocked`.
    #[inline(never)]
    pub(crate) fn ensure_activities_visible(&mut self) {
        self.compute_visibility();
        if self.stack.in_state(State::Pausing).is_some() || !self.is_system_ready() {
            return;
        }
        for id in self.stack.select(|record| record.visible) {
            let is_top = self.top_activity().is_some_and(|top| top.id == id);
            match self.stack.get(id).map(ActivityRecord::state) {
                Some(State::Resumed | State::Paused) => {
                    self.ensure_activity_configuration(id);
                }
                _ if is_top => {}
                Some(State::Initializing | State::Destroyed) => self.start_specific_activity(id),
                Some(State::Stopping | State::Stopped) => self.make_visible(id),
                _ => {}
            }
        }
    }

    fn make_visible(&mut self, id: ActivityId) {
        self.timeouts.cancel(Timeout::Stop(id));
        self.stack[id].set_state(State::Paused);
        self.publish_activities();
        if !self.ensure_activity_configuration(id) {
            self.schedule_for(&self.stack[id], |app, token| {
                app.schedule_window_visibility(token, true)
            });
        }
    }

    /// An app's main thread has run out of work since it resumed this activity.
    ///
    /// Step 39. AOSP: `ActivityManagerService.activityIdle`,
    /// `ActivityStackSupervisor.activityIdleInternalLocked`.
    #[inline(never)]
    pub fn activity_idle(&mut self, caller: Caller, token: &Binder) {
        liblog::step!("ActivityManagerService.activityIdle");
        let id = self.activity_of(caller, token);
        if let Some(id) = id.filter(|&id| self.stack[id].state() == State::Resumed) {
            self.supervisor.home_is_unproven = false;
            // A launch that has led back to another activity will never end with a frame.
            self.supervisor
                .launch
                .take_if(|launch| launch.awaited != id);
            self.mark_idle(id);
        }
    }

    pub(crate) fn mark_idle(&mut self, id: ActivityId) {
        self.timeouts.cancel(Timeout::Idle(id));
        self.stack[id].idle = true;
    }

    /// Stops or destroys the paused activities that are out of sight, if it is time to.
    pub(crate) fn process_stopping_activities(&mut self) {
        let sleeping = self.supervisor.sleeping;
        let is_left = |record: &ActivityRecord| record.is_no_history() && !sleeping;
        let waiting = self.stack.select(|record| match record.state() {
            State::Paused => !record.visible,
            State::Stopped | State::Destroyed => !record.visible && is_left(record),
            _ => false,
        });
        if self.is_switching_activity() && waiting.len() <= MAX_STOPPING_TO_FORCE {
            return;
        }
        for id in waiting {
            if is_left(&self.stack[id]) {
                self.finish(id, "stop-no-history");
            }
            match self.stack.get(id) {
                Some(record) if record.state() != State::Paused => {}
                Some(record) if record.finishing => self.destroy_activity(id, "finish-idle"),
                Some(_) => self.stop_activity(id),
                None => {}
            }
        }
    }

    /// Step 39. AOSP: `ActivityStack.stopActivityLocked`, `ActivityRecord.stopIfPossible` (11).
    #[inline(never)]
    fn stop_activity(&mut self, id: ActivityId) {
        liblog::step!("ActivityStack.stopActivityLocked");
        self.stack[id].set_state(State::Stopping);
        self.set_timeout(Timeout::Stop(id));
        let record = &self.stack[id];
        let (user_id, name) = (record.user_id(), record.short_name());
        event!(self, am_stop_activity, user_id, id, name);
        self.schedule_for(record, |app, token| app.schedule_stop_activity(token));
    }

    /// An app has stopped an activity, which from now on can outlive its process.
    ///
    /// AOSP: `ActivityManagerService.activityStopped`.
    #[inline(never)]
    pub fn activity_stopped(
        &mut self,
        caller: Caller,
        token: &Binder,
        state: Option<&Bundle>,
    ) -> Result<()> {
        let Some(id) = self.activity_of(caller, token) else {
            return Ok(());
        };
        if self.stack[id].state() == State::Stopping {
            self.complete_stop(id);
        }
        // One that has been resumed meanwhile will save again.
        if self.stack[id].state() == State::Stopped {
            state.map_or(Ok(()), |state| self.admit(caller.uid, "saved state", state))?;
            let record = &mut self.stack[id];
            record.saved_state = state.cloned();
            record.have_state = true;
            record.launch_count = 0;
        }
        Ok(())
    }

    pub(crate) fn complete_stop(&mut self, id: ActivityId) {
        self.timeouts.cancel(Timeout::Stop(id));
        self.stack[id].set_state(State::Stopped);
        self.update_previous_process(id);
    }

    /// "Don't keep activities": destroys each instance that has stopped and saved its state. The
    /// record stays, as after a death. Android: `ActivityStack.destroyActivitiesLocked`.
    pub(crate) fn destroy_unkept_activities(&mut self) {
        let is_destroyable = |record: &ActivityRecord| {
            record.state() == State::Stopped && record.have_state && !record.visible
        };
        if self.supervisor.sleeping
            || !self.is_system_ready()
            || !self.is_on(ALWAYS_FINISH_ACTIVITIES)
        {
            return;
        }
        for id in self.stack.select(is_destroyable) {
            self.destroy_activity(id, "always-finish");
        }
    }

    /// Tells the window manager and the other services what has changed.
    pub(crate) fn publish_activities(&mut self) {
        self.compute_visibility();
        let tokens = self.app_tokens();
        if tokens == self.supervisor.published_tokens {
            return;
        }
        self.system.set_app_tokens(&tokens);
        let supervisor = &mut self.supervisor;
        let listed = |token: &AppToken| (token.token.id(), token.task_id, token.visible);
        if !(tokens.iter().map(listed)).eq(supervisor.published_tokens.iter().map(listed)) {
            self.system.notify(Notice::TasksChanged);
        }
        let resumed = self.stack.in_state(State::Resumed);
        let resumed = resumed.map(|record| (record.id, record.info.name.clone()));
        if resumed != supervisor.published_resumed {
            let name = resumed.clone().map(|(_, name)| name);
            self.system
                .notify(Notice::Resumed(name, self.users.current));
            supervisor.published_resumed = resumed;
        }
        supervisor.published_tokens = tokens;
    }

    fn app_tokens(&self) -> Vec<AppToken> {
        let token = |task: &Task, record: &ActivityRecord| AppToken {
            token: record.token.clone(),
            component: record.shared_name.clone(),
            task_id: task.id,
            is_home: task.is_home(),
            label: record.shared_label.clone(),
            source_bounds: record.source_bounds,
            no_animation: record.no_animation,
            uid: record.uid(),
            pid: record.pid,
            visible: record.visible,
            translucent: record.info.translucent,
            resumed: record.state() == State::Resumed,
            screen_orientation: record.info.screen_orientation,
        };
        let mut tokens = Vec::with_capacity(self.supervisor.published_tokens.len() + 1);
        for task in self.stack.tasks().rev() {
            tokens.extend(task.activities.iter().map(|record| token(task, record)));
        }
        tokens
    }

    /// Makes a one-way call about an activity to its process. False if it could not be sent.
    pub(super) fn schedule_for(
        &self,
        record: &ActivityRecord,
        call: impl FnOnce(&dyn IApplicationThread, &Binder) -> Result<()>,
    ) -> bool {
        record
            .pid
            .is_some_and(|pid| self.schedule(pid, |app| call(app, &record.token)))
    }
}
