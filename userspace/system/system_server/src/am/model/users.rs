//! Who is in front. Android: `UserController`.
//!
//! A user who is switched away from keeps their tasks and processes, and their activities stop.

use alloc::collections::BTreeSet;
use content::Intent;
use content::user_handle::{self, USER_ALL, USER_SYSTEM};

use crate::am::model::{ActivityManager, Caller, Notice, TAG};

pub(crate) struct Users {
    pub current: i32,
    known: BTreeSet<i32>,
    /// Those who have been in front since the boot, or started in the background.
    pub started: BTreeSet<i32>,
}

impl Default for Users {
    fn default() -> Self {
        Self {
            current: USER_SYSTEM,
            known: [USER_SYSTEM].into(),
            started: [USER_SYSTEM].into(),
        }
    }
}

/// Whether `uid` belongs to `user_id`, which may be USER_ALL.
pub(crate) fn is_of_user(uid: u32, user_id: i32) -> bool {
    user_id == USER_ALL || user_handle::user_id(uid) == user_id
}

impl ActivityManager {
    /// The user in front.
    pub fn current_user(&self) -> i32 {
        self.users.current
    }

    /// Whether there is such a user.
    pub fn has_user(&self, user_id: i32) -> bool {
        self.users.known.contains(&user_id)
    }

    /// Whether they have been started, and not stopped since.
    pub fn is_user_running(&self, user_id: i32) -> bool {
        self.users.started.contains(&user_id)
    }

    /// Lets a user be switched to.
    pub fn add_user(&mut self, user_id: i32) {
        self.users.known.insert(user_id);
    }

    /// A persistent app, such as the status bar, runs once for all users. When it deals with
    /// activities and tasks, it means those of the user in front.
    pub fn on_screen(&self, caller: Caller) -> Caller {
        match self.processes.get(caller.pid) {
            Some(process) if process.persistent => caller.as_user(self.users.current),
            _ => caller,
        }
    }

    /// Brings a user's top activity to the front, or else their Home. False if there is no such
    /// user.
    pub fn switch_user(&mut self, user_id: i32) -> bool {
        if !self.has_user(user_id) || user_id == self.users.current {
            return self.has_user(user_id);
        }
        log::info!(target: TAG, "Switching to user {user_id}");
        self.users.current = user_id;
        self.supervisor.locked_task = None;
        self.system.notify(Notice::TasksChanged);
        let is_first_time = self.users.started.insert(user_id);
        self.system.notify(Notice::UserSwitched(user_id));
        self.retry_home();
        if is_first_time {
            self.boot_completed(user_id);
        }
        let switched = Intent::new(Intent::ACTION_USER_SWITCHED)
            .with_flags(Intent::FLAG_RECEIVER_REGISTERED_ONLY)
            .with_extra(Intent::EXTRA_USER_HANDLE, user_id);
        self.enqueue_broadcast(Caller::system(USER_ALL), &switched, Default::default());
        true
    }

    /// Ends all that a user has running. False for user 0, the user in front and an unknown one.
    pub fn remove_user(&mut self, user_id: i32) -> bool {
        if [USER_SYSTEM, self.users.current].contains(&user_id) || !self.has_user(user_id) {
            return false;
        }
        self.users.known.remove(&user_id);
        self.users.started.remove(&user_id);
        self.remove_components(&|app| is_of_user(app.uid, user_id), "remove user");
        self.remove_ended_tasks(|task| task.user_id == user_id);
        self.pending_intents
            .retain(|record| !is_of_user(record.uid, user_id));
        let sticky = &mut self.broadcasts.sticky;
        sticky.retain(|kept| kept.sender.user_id != user_id);
        self.uri_grants
            .retain(|grant| !is_of_user(grant.uid, user_id));
        true
    }

    /// Lets a user's apps run in the background.
    pub fn start_user(&mut self, user_id: i32) {
        if self.has_user(user_id) && self.users.started.insert(user_id) {
            self.boot_completed(user_id);
        }
    }

    /// Ends all that a user has running. False for user 0 and the user in front.
    pub fn stop_user(&mut self, user_id: i32) -> bool {
        if [USER_SYSTEM, self.users.current].contains(&user_id) {
            return false;
        }
        self.users.started.remove(&user_id);
        self.remove_components(&|app| is_of_user(app.uid, user_id), "finish user");
        self.pending_intents
            .retain(|record| !is_of_user(record.uid, user_id));
        true
    }
}
