//! What can be done to a task as a whole, as Recents does. Android: `ActivityManagerService`.

use alloc::vec::Vec;
use content::{Intent, permission};
use interfaces::RunningTaskInfo;
use parcel::Binder;

use super::{Task, TaskId};
use crate::am::model::{ActivityManager, Caller};

impl ActivityManager {
    /// The caller's user's tasks, front first. Without REAL_GET_TASKS, only its own and Home's.
    pub fn tasks(&self, caller: Caller) -> Vec<RunningTaskInfo> {
        self.front_tasks(caller, usize::MAX)
    }

    /// The first `max_count` of [`tasks`](Self::tasks). Those behind them cost nothing.
    pub fn front_tasks(&self, caller: Caller, max_count: usize) -> Vec<RunningTaskInfo> {
        let sees_all = self.holds(caller.uid, Some(permission::REAL_GET_TASKS));
        let describe = |task: &Task| {
            let root = task.running().next()?;
            let is_own = task.running().any(|record| record.uid() == caller.uid);
            let excluded = task
                .base_intent
                .has_flags(Intent::FLAG_ACTIVITY_EXCLUDE_FROM_RECENTS);
            (sees_all || is_own || task.is_home()).then(|| RunningTaskInfo {
                id: task.id,
                affinity: task.affinity.clone().unwrap_or_default(),
                is_home: task.is_home(),
                exclude_from_recents: excluded || root.info.exclude_from_recents,
                activities: task
                    .running()
                    .map(|record| record.info.name.clone())
                    .collect(),
                label: root.info.label.clone(),
                icon: root.info.icon.clone(),
            })
        };
        let tasks = self.stack.running_tasks(caller.user_id);
        tasks.filter_map(describe).take(max_count).collect()
    }

    /// The id of an activity's task.
    pub fn task_for_activity(&self, caller: Caller, token: &Binder) -> Option<TaskId> {
        Some(self.stack.task_of(self.activity_of(caller, token)?).id)
    }

    fn has_task(&self, caller: Caller, id: TaskId) -> bool {
        self.stack
            .running_tasks(caller.user_id)
            .any(|task| task.id == id)
    }

    /// Brings a task to the front as it is. False if there is none, or another is locked.
    pub fn move_task_to_front(&mut self, caller: Caller, id: TaskId) -> bool {
        if !self.has_task(caller, id) || self.locked_task().is_some_and(|locked| locked != id) {
            return false;
        }
        self.stack.move_task_to_front(id);
        event!(self, am_task_to_front, caller.user_id, id);
        self.supervisor.user_leaving = true;
        self.resume_top_activity();
        true
    }

    /// Sends an activity's task behind all others. Unless `non_root`, only its root may.
    pub fn move_task_to_back(&mut self, caller: Caller, token: &Binder, non_root: bool) -> bool {
        let Some(id) = self.activity_of(caller, token) else {
            return false;
        };
        let task = self.stack.task_of(id);
        let is_root = task.running().next().is_some_and(|root| root.id == id);
        if !(is_root || non_root) || self.locked_task() == Some(task.id) {
            return false;
        }
        self.stack.move_task_to_back(task.id);
        self.resume_top_activity();
        true
    }

    /// Finishes a task's activities, and stops its root's services that ask for that.
    pub fn remove_task(&mut self, caller: Caller, id: TaskId) -> bool {
        let task = self.stack.task(id).filter(|_| self.has_task(caller, id));
        let Some(task) = task.filter(|_| self.locked_task() != Some(id)) else {
            return false;
        };
        let (package, user_id) = (task.base_activity.package.clone(), task.user_id);
        self.finish_task(id, "remove-task");
        self.stop_services_with_task(&package, user_id);
        self.resume_top_activity();
        true
    }

    pub(super) fn finish_task(&mut self, id: TaskId, reason: &str) {
        let records = self.stack.task(id).into_iter().flat_map(Task::running);
        for id in records.map(|record| record.id).collect::<Vec<_>>() {
            self.finish(id, reason);
        }
    }

    /// Locks a task to the screen, or with `None` frees the screen. False if there is no such task.
    pub fn lock_task(&mut self, caller: Caller, id: Option<TaskId>) -> bool {
        let Some(id) = id else {
            self.supervisor.locked_task = None;
            return true;
        };
        let is_in_front = self.move_task_to_front(caller, id);
        if is_in_front {
            self.supervisor.locked_task = Some(id);
        }
        is_in_front
    }

    /// The lock ends with the task's last activity.
    pub(crate) fn locked_task(&self) -> Option<TaskId> {
        let caller = Caller::system(self.users.current);
        self.supervisor
            .locked_task
            .filter(|&id| self.has_task(caller, id))
    }
}
