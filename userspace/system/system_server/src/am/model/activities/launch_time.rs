//! Times a launch, from the start request to the first frame. Android: `ActivityMetricsLogger`.

use alloc::{format, string::String};
use content::ComponentName;
use core::time::Duration;
use parcel::Binder;

use super::{ActivityId, State};
use crate::am::model::{ActivityManager, TAG};

/// How much had to be made for a launch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LaunchState {
    /// Nothing: the instance existed.
    Hot,
    /// The instance.
    Warm,
    /// The process too.
    Cold,
}

/// A launch that has ended with a frame.
#[derive(Clone, Debug, PartialEq)]
pub struct LaunchTime {
    /// The activity that showed.
    pub activity: ComponentName,
    /// What had to be made.
    pub state: LaunchState,
    /// Since that activity was started.
    pub this_time: Duration,
    /// Since the first start, which is earlier if an activity started another without showing.
    pub total_time: Duration,
}

pub(super) struct Launch {
    /// The activity whose frame ends it.
    pub awaited: ActivityId,
    first_start: Duration,
    last_start: Duration,
    state: LaunchState,
}

impl ActivityManager {
    /// Starts the clock, unless the top activity is on the screen already.
    pub(super) fn begin_launch(&mut self) {
        let now = self.system.uptime();
        let awaited = self
            .top_activity()
            .filter(|top| !top.drawn && !self.supervisor.sleeping);
        let awaited = awaited.map(|top| top.id);
        let earlier = self.supervisor.launch.take();
        self.supervisor.last_launch = None;
        self.supervisor.launch = awaited.map(|awaited| Launch {
            awaited,
            first_start: earlier.as_ref().map_or(now, |launch| launch.first_start),
            last_start: now,
            state: earlier.map_or(LaunchState::Hot, |launch| launch.state),
        });
    }

    pub(super) fn note_launch_state(&mut self, id: ActivityId, state: LaunchState) {
        if self.top_activity().is_none_or(|top| top.id != id) {
            return;
        }
        self.supervisor
            .launch
            .take_if(|launch| launch.awaited != id);
        if self.supervisor.launch.is_none() {
            self.begin_launch();
        }
        if let Some(launch) = &mut self.supervisor.launch {
            launch.state = launch.state.max(state);
        }
    }

    /// An activity's window has drawn.
    ///
    /// AOSP: `ActivityRecord.onWindowsDrawn`, `ActivityRecord.reportLaunchTimeLocked`.
    #[inline(never)]
    pub fn on_windows_drawn(&mut self, token: &Binder) {
        let Some(record) = self.stack.all_mut().find(|record| record.token == *token) else {
            return;
        };
        record.drawn = record.visible;
        let (id, user_id, activity) = (record.id, record.user_id(), record.info.name.clone());
        let task = self.stack.task_of(id).id;
        self.stack.task_mut(task).has_been_visible = true;
        let Some(launch) = self
            .supervisor
            .launch
            .take_if(|launch| launch.awaited == id)
        else {
            return;
        };
        let now = self.system.uptime();
        let (this_time, total_time) = (now - launch.last_start, now - launch.first_start);
        let (this, total) = (this_time.as_millis() as u64, total_time.as_millis() as u64);
        let (name, state) = (format!("{activity}"), launch.state);
        if state != LaunchState::Hot {
            event!(
                self,
                am_activity_launch_time,
                user_id,
                id,
                name,
                this,
                total
            );
            let suffix = (this != total).then(|| format!(" (total {})", span(total)));
            let suffix = suffix.unwrap_or_default();
            log::info!(target: TAG, "Displayed {name}: {}{suffix}", span(this));
        }
        log::debug!(target: TAG, "{state:?} start of {name} took {total} ms");
        self.supervisor.last_launch = Some(LaunchTime {
            activity,
            state,
            this_time,
            total_time,
        });
    }

    /// The activity that the user can see and use, once the last start has come to rest.
    pub fn activity_on_screen(&self) -> Option<ComponentName> {
        let top = self.top_activity()?;
        (top.state() == State::Resumed && top.drawn && top.idle).then(|| top.info.name.clone())
    }

    /// What the last start took, if it led to a new frame.
    pub fn last_launch(&self) -> Option<&LaunchTime> {
        self.supervisor.last_launch.as_ref()
    }
}

/// `+1s18ms`.
fn span(millis: u64) -> String {
    match (millis / 1000, millis % 1000) {
        (0, millis) => format!("+{millis}ms"),
        (seconds, millis) => format!("+{seconds}s{millis}ms"),
    }
}
