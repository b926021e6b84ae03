//! Activities and their tasks. Android: `ActivityStarter`, `ActivityStack` and
//! `ActivityStackSupervisor`.
//!
//! A start is checked in [`starter`], decided in [`placement`] and carried out in [`rearrange`].
//! [`resume`] then hands the screen over, [`visibility`] stops what is covered, and [`finish`] takes
//! activities away. [`recents`] lists the tasks for the user, and [`tasks`] acts on a whole one.

mod app_switches;
mod configuration;
mod controller;
mod finish;
mod home;
mod launch_time;
mod placement;
mod rearrange;
mod recents;
mod record;
mod reset;
mod resume;
mod stack;
mod starter;
mod task;
mod tasks;
mod visibility;

pub use launch_time::{LaunchState, LaunchTime};
pub(crate) use record::{ActivityId, ActivityRecord, State};
pub(crate) use stack::Stack;
pub(crate) use starter::LastStart;
pub use starter::StartOptions;
pub(crate) use task::{Task, TaskId};

use crate::wm::internal::AppToken;
use alloc::vec::Vec;
use content::ComponentName;
use interfaces::IActivityController;
use parcel::{Binder, Strong};

use crate::am::model::{ActivityManager, Caller};

/// What concerns all activities at once.
#[derive(Default)]
pub(crate) struct Supervisor {
    pub sleeping: bool,
    /// The next pause is the user's choice, so onUserLeaveHint precedes it.
    user_leaving: bool,
    /// The only task that may be in front.
    pub locked_task: Option<TaskId>,
    /// Starts from the background that wait, because the user has just pressed Home.
    pub held_starts: Vec<app_switches::HeldStart>,
    controller: Option<Strong<dyn IActivityController>>,
    /// Home has been started, and no activity has been idle since.
    home_is_unproven: bool,
    pub home_is_missing: bool,
    home_kills: home::HomeKills,
    pub last_start: Option<LastStart>,
    launch: Option<launch_time::Launch>,
    last_launch: Option<LaunchTime>,
    /// What the rest of system_server was last told.
    published_tokens: Vec<AppToken>,
    published_resumed: Option<(ActivityId, ComponentName)>,
    published_orientation: Option<i32>,
}

impl ActivityManager {
    /// The activity that should be resumed. Android: `topRunningActivityLocked`.
    pub(crate) fn top_activity(&self) -> Option<&ActivityRecord> {
        self.stack.running(self.users.current).next()
    }

    /// The activity of a token, which counts only in the process that it was sent to.
    pub(crate) fn activity_of(&self, caller: Caller, token: &Binder) -> Option<ActivityId> {
        let mut records = self.stack.all();
        let record = records.find(|record| record.token == *token)?;
        (record.pid == Some(caller.pid)).then_some(record.id)
    }
}
