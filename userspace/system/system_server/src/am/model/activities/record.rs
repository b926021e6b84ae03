//! One instance of an activity, which can outlive its process. Android: `ActivityRecord`.

use alloc::{string::String, sync::Arc, vec::Vec};
use content::{ActivityInfo, Bundle, ComponentName, Intent, Rect, user_handle};
use core::time::Duration;
use interfaces::{Configuration, ResultInfo};
use parcel::Binder;
use sys::process::Pid;

use crate::am::model::limits::parcel_size;

/// Stands where Android prints the hash of a record.
pub(crate) type ActivityId = u32;

/// Where an activity is in its life. In an `-ing` state the app's answer is due.
///
/// ```text
///                   ┌─────────────────────┬──────────┬──────────┐
///                   ▼                     │          │          │
/// Initializing ─▶ Resumed ─▶ Pausing ─▶ Paused ⇄ Stopping ─▶ Stopped ─▶ Destroying
///
/// any state ─ the process dies ────────▶ Destroyed, from which it starts as from Initializing
/// Stopped ─── "Don't keep activities" ─▶ Destroyed
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    Initializing,
    Resumed,
    Pausing,
    Paused,
    Stopping,
    Stopped,
    Destroying,
    Destroyed,
}

impl State {
    fn can_become(self, next: Self) -> bool {
        use State::*;
        matches!(
            (self, next),
            (
                Initializing | Destroyed | Paused | Stopping | Stopped,
                Resumed
            ) | (Resumed, Pausing)
                | (
                    Initializing | Destroyed | Pausing | Stopping | Stopped,
                    Paused
                )
                | (Paused, Stopping)
                | (Stopping, Stopped)
                | (Paused | Stopping | Stopped, Destroying)
                | (_, Destroyed)
        )
    }
}

/// Who waits for an activity's result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ResultLink {
    pub to: ActivityId,
    pub request_code: i32,
}

pub(crate) struct ActivityRecord {
    pub id: ActivityId,
    pub token: Binder,
    pub intent: Intent,
    pub info: ActivityInfo,
    /// The name and label in `info`, shared so that listing every activity copies no text.
    pub shared_name: Arc<ComponentName>,
    pub shared_label: Arc<str>,
    /// The class that runs, which for an alias is its target.
    pub real_activity: ComponentName,
    pub launched_from_uid: u32,
    /// It was started as Home, so a task that it begins is Home's.
    pub is_home: bool,
    pub result_link: Option<ResultLink>,
    /// The process in which the instance exists.
    pub pid: Option<Pid>,
    state: State,
    pub finishing: bool,
    /// No opaque activity lies above it.
    pub visible: bool,
    /// Its window has drawn since it became visible.
    pub drawn: bool,
    /// Its main thread has run out of work since it was resumed.
    pub idle: bool,
    /// It can be made anew from `saved_state`, as it can until it first runs.
    pub have_state: bool,
    pub saved_state: Option<Bundle>,
    /// What it gets when it is next resumed.
    pub results: Vec<ResultInfo>,
    pub new_intents: Vec<Intent>,
    /// The screen as the instance knows it.
    pub configuration: Configuration,
    /// How the latest start that brought it up wants its window to appear.
    pub source_bounds: Option<Rect>,
    pub no_animation: bool,
    /// How often it has been launched since it last stopped, and when last.
    pub launch_count: u32,
    pub last_launch: Duration,
}

impl ActivityRecord {
    pub fn new(id: ActivityId, mut intent: Intent, info: ActivityInfo, from_uid: u32) -> Self {
        if info.exclude_from_recents {
            intent.flags |= Intent::FLAG_ACTIVITY_EXCLUDE_FROM_RECENTS;
        }
        Self {
            id,
            token: Binder::token(),
            intent,
            real_activity: info.real_activity(),
            shared_name: info.name.clone().into(),
            shared_label: info.label.as_str().into(),
            info,
            launched_from_uid: from_uid,
            is_home: false,
            result_link: None,
            pid: None,
            state: State::Initializing,
            finishing: false,
            visible: false,
            drawn: false,
            idle: false,
            have_state: true,
            saved_state: None,
            results: Vec::new(),
            new_intents: Vec::new(),
            configuration: Configuration::default(),
            source_bounds: None,
            no_animation: false,
            launch_count: 0,
            last_launch: Duration::ZERO,
        }
    }

    pub fn state(&self) -> State {
        self.state
    }

    pub fn set_state(&mut self, next: State) {
        let state = self.state;
        debug_assert!(state.can_become(next), "{state:?} cannot become {next:?}");
        self.state = next;
    }

    pub fn uid(&self) -> u32 {
        self.info.application.uid
    }

    pub fn user_id(&self) -> i32 {
        user_handle::user_id(self.uid())
    }

    /// `package/.Class`, as the logs have it.
    pub fn short_name(&self) -> String {
        alloc::format!("{}", self.info.name)
    }

    /// The bytes of what apps have given it to keep.
    pub fn size(&self) -> usize {
        let waiting = parcel_size(&self.results) + parcel_size(&self.new_intents);
        parcel_size(&self.intent) + parcel_size(&self.saved_state) + waiting
    }

    pub fn is_no_history(&self) -> bool {
        self.info.no_history || self.intent.has_flags(Intent::FLAG_ACTIVITY_NO_HISTORY)
    }
}
