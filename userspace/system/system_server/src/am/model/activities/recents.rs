//! The tasks that the user can go back to. Android: `RecentTasks`.
//!
//! This is not the list of running tasks. A task stays here after Back has finished its last
//! activity, and a task that runs drops out when another of its affinity comes in.
//!
//! Differs from Android: the list is not saved, so it is empty after a restart.

use alloc::vec::Vec;
use content::{Intent, permission, user_handle::USER_ALL};
use core::time::Duration;
use interfaces::RunningTaskInfo;
use parcel::Result;

use super::{Stack, StartOptions, Task, TaskId};
use crate::am::model::limits::MAX_RECENT_TASKS;
use crate::am::model::{ActivityManager, Caller, Notice, am};

/// This many tasks stay however old they are...
const MIN_VISIBLE_TASKS: usize = 5;
/// ...and the others for this long after their last use.
const SESSION: Duration = Duration::from_secs(6 * 60 * 60);

#[derive(Default)]
pub(super) struct RecentTasks {
    /// Most recently resumed first.
    order: Vec<TaskId>,
    /// Those of them that have no activity left.
    ended: Vec<Task>,
    /// A task has come in since the list was last trimmed.
    has_grown: bool,
}

impl RecentTasks {
    pub fn contains(&self, id: TaskId) -> bool {
        self.order.contains(&id)
    }

    pub fn remove(&mut self, id: TaskId) {
        self.order.retain(|&other| other != id);
        self.take_ended(id);
    }

    pub fn take_ended(&mut self, id: TaskId) -> Option<Task> {
        self.ended.extract_if(.., |task| task.id == id).next()
    }

    /// A task has lost its last activity.
    pub fn on_task_ended(&mut self, mut task: Task) {
        let is_unwanted =
            task.base.auto_remove || task.is_home() || task.is_excluded_from_recents();
        // No app's share of memory answers for its intent any more.
        let is_kept = task.has_been_visible && self.contains(task.id) && task.base.make_small();
        if is_unwanted || !is_kept {
            return self.remove(task.id);
        }
        self.ended.push(task);
    }
}

impl Stack {
    /// A task that runs, or that is only in Recents. Android: `anyTaskForIdLocked`.
    pub fn any_task(&self, id: TaskId) -> Option<&Task> {
        let mut all = self.tasks().chain(&self.recents.ended);
        all.find(|task| task.id == id)
    }

    /// Most recent first.
    pub fn recent_tasks(&self) -> impl Iterator<Item = &Task> {
        self.recents
            .order
            .iter()
            .filter_map(|&id| self.any_task(id))
    }

    /// The task whose place in Recents `new` takes. Android: `findRemoveIndexForAddTask`.
    fn find_replaced(&self, new: &Task) -> Option<TaskId> {
        let allows_twins = new
            .base
            .intent
            .has_flags(Intent::FLAG_ACTIVITY_MULTIPLE_TASK);
        let mut documents = 1;
        let is_replaced = |old: &&Task| {
            if (old.user_id, old.is_home()) != (new.user_id, new.is_home()) {
                return false;
            }
            let same_intent = old.base.intent.filter_equals(&new.base.intent);
            match (old.is_document(), new.is_document()) {
                // An app has one card for each affinity...
                (false, false) => {
                    same_intent
                        || (new.base.affinity.is_some() && old.base.affinity == new.base.affinity)
                }
                // ...and one for each document, up to `maxRecents`.
                (true, true) if old.base.activity == new.base.activity => {
                    documents += 1;
                    documents > new.max_recents || (same_intent && !allows_twins)
                }
                _ => false,
            }
        };
        self.recent_tasks().find(is_replaced).map(|old| old.id)
    }
}

impl ActivityManager {
    /// One of a task's activities has been resumed. Android: `RecentTasks.add`.
    pub(super) fn add_recent_task(&mut self, id: TaskId) {
        self.stack.task_mut(id).last_active = self.system.uptime();
        if !self.stack.recents.contains(id) {
            let task = self.stack.task(id);
            if let Some(old) = task.and_then(|task| self.stack.find_replaced(task)) {
                self.stack.recents.remove(old);
            }
            self.stack.recents.has_grown = true;
        }
        let order = &mut self.stack.recents.order;
        order.retain(|&other| other != id);
        order.insert(0, id);
    }

    /// Removes the tasks that are too many or too old, and those that Recents no longer shows,
    /// since the user has no way back to them. Android: `trimInactiveRecentTasks`.
    pub(crate) fn trim_inactive_recent_tasks(&mut self) {
        if !core::mem::take(&mut self.stack.recents.has_grown) {
            return;
        }
        let now = self.system.uptime();
        // Back may yet lead to these.
        let above_home = self.stack.tasks().take_while(|task| !task.is_home());
        let above_home: Vec<_> = above_home.map(|task| task.id).collect();
        let is_stale = |&(index, task): &(usize, &Task)| {
            let is_hidden = index > 0 && task.is_excluded_from_recents();
            let is_old = index >= MIN_VISIBLE_TASKS && now - task.last_active > SESSION;
            let is_left = task.user_id == self.users.current && !above_home.contains(&task.id);
            index >= MAX_RECENT_TASKS || (is_left && (is_hidden || is_old))
        };
        let shown = self.stack.recent_tasks();
        let shown = shown.filter(|task| !task.is_home() && !task.is_recents());
        let stale = shown.enumerate().filter(is_stale);
        for id in stale.map(|(_, task)| task.id).collect::<Vec<_>>() {
            self.remove_task_by_id(id, false, "recent-task-trimmed");
        }
    }

    /// Removes the tasks that a package has begun, whatever is in them now. Home's stays, as it
    /// has only just been started again. Android: `removeTasksByPackageName`.
    pub(crate) fn remove_tasks_by_package_name(&mut self, package: &str, user_id: i32) {
        let is_its = |task: &Task| {
            task.base.activity.package == package && [USER_ALL, task.user_id].contains(&user_id)
        };
        let running = self
            .stack
            .tasks()
            .filter(|task| is_its(task) && !task.is_home());
        for id in running.map(|task| task.id).collect::<Vec<_>>() {
            self.remove_task_by_id(id, false, "remove-package-task");
        }
        self.remove_ended_tasks(is_its);
    }

    /// Forgets the empty tasks that pass `test`.
    pub(crate) fn remove_ended_tasks(&mut self, test: impl Fn(&Task) -> bool) {
        let RecentTasks { order, ended, .. } = &mut self.stack.recents;
        for task in ended.extract_if(.., |task| test(task)) {
            order.retain(|&id| id != task.id);
            self.system.notify(Notice::TasksChanged);
        }
    }

    /// What Recents shows the caller. Without REAL_GET_TASKS, only its own.
    pub fn recent_tasks(&self, caller: Caller, max_count: usize) -> Vec<RunningTaskInfo> {
        let sees_all = self.holds(caller.uid, Some(permission::REAL_GET_TASKS));
        let own = self.system.packages().packages_for_uid(caller.uid);
        let is_shown = |task: &&Task| {
            let may_see = sees_all || own.contains(&task.base.activity.package);
            may_see && task.user_id == caller.user_id && !task.is_home()
        };
        let describe = |task: &Task| {
            let mut info = super::tasks::describe(task);
            if info.activities.is_empty() {
                info.activities.push(task.base.orig_activity.clone());
            }
            info
        };
        let shown = self.stack.recent_tasks().filter(is_shown);
        shown.take(max_count).map(describe).collect()
    }

    /// A tap on a task's card. Returns a `START_*` code.
    /// Android: `ActivityStackSupervisor.startActivityFromRecents`.
    pub fn start_activity_from_recents(&mut self, caller: Caller, id: TaskId) -> Result<i32> {
        let task = self.stack.any_task(id);
        let Some(task) = task.filter(|task| task.user_id == caller.user_id) else {
            return Ok(am::START_CANCELED);
        };
        if task.running().next().is_some() {
            return Ok(if self.move_task_to_front(caller, id) {
                am::START_TASK_TO_FRONT
            } else {
                am::START_RETURN_LOCK_TASK_MODE_VIOLATION
            });
        }
        // The task begins again as it first did, with the rights of whoever began it.
        let intent = (task.base.intent.clone())
            .with_component(task.base.orig_activity.clone())
            .with_flags(Intent::FLAG_ACTIVITY_LAUNCHED_FROM_HISTORY);
        let caller = Caller {
            uid: task.base.calling_uid,
            ..caller
        };
        let options = StartOptions {
            in_task: Some(id),
            ..Default::default()
        };
        self.start_activity_as(caller, &intent, options)
    }
}
