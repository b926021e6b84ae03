//! What can be done to a task as a whole, as Recents does. Android: `ActivityManagerService`.

use alloc::vec::Vec;
use content::{Intent, permission};
use interfaces::RunningTaskInfo;
use parcel::Binder;

use super::{Task, TaskId};
use crate::am::model::processes::ProcessRecord;
use crate::am::model::{ActivityManager, Caller, Notice};

pub(super) fn describe(task: &Task) -> RunningTaskInfo {
    let names = task.running().map(|record| record.info.name.clone());
    // The icon is looked for in the package of the first activity, so it has to be that one's.
    let root = task.running().next().map(|root| &root.info);
    RunningTaskInfo {
        id: task.id,
        affinity: task.base.affinity.clone().unwrap_or_default(),
        is_home: task.is_home(),
        exclude_from_recents: task.is_excluded_from_recents(),
        activities: names.collect(),
        label: task.base.label.clone(),
        icon: root.map_or(&task.base.icon, |root| &root.icon).clone(),
    }
}

impl ActivityManager {
    /// The caller's user's tasks, front first. Without REAL_GET_TASKS, only its own and Home's.
    pub fn tasks(&self, caller: Caller) -> Vec<RunningTaskInfo> {
        self.front_tasks(caller, usize::MAX)
    }

    /// The first `max_count` of [`tasks`](Self::tasks). Those behind them cost nothing.
    pub fn front_tasks(&self, caller: Caller, max_count: usize) -> Vec<RunningTaskInfo> {
        let sees_all = self.holds(caller.uid, Some(permission::REAL_GET_TASKS));
        let is_seen = |task: &&Task| {
            sees_all || task.is_home() || task.running().any(|record| record.uid() == caller.uid)
        };
        let tasks = self.stack.running_tasks(caller.user_id).filter(is_seen);
        tasks.take(max_count).map(describe).collect()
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
        self.move_to_front(id);
        event!(self, am_task_to_front, caller.user_id, id);
        self.supervisor.user_leaving = true;
        self.resume_top_activity();
        true
    }

    /// Android: `ActivityStack.moveToFront`.
    pub(super) fn move_to_front(&mut self, id: TaskId) {
        const ON_HOME: u32 = Intent::FLAG_ACTIVITY_NEW_TASK | Intent::FLAG_ACTIVITY_TASK_ON_HOME;
        let Task { base, user_id, .. } = self.stack.task_mut(id);
        // With Home directly behind the task, Back from its root leads there.
        if base.intent.has_flags(ON_HOME) {
            let user_id = *user_id;
            self.move_home_to_front(user_id);
        }
        self.stack.move_task_to_front(id);
    }

    /// Sends an activity's task behind all others. Unless `non_root`, only its root may.
    pub fn move_task_to_back(&mut self, caller: Caller, token: &Binder, non_root: bool) -> bool {
        let Some(id) = self.activity_of(caller, token) else {
            return false;
        };
        let task = self.stack.task_of(id);
        // One that lies on nothing but activities that relinquish the task counts as a root too.
        let is_root = (task.running())
            .find(|record| record.id == id || !record.info.relinquish_task_identity)
            .is_some_and(|root| root.id == id);
        if !(is_root || non_root) || self.locked_task() == Some(task.id) {
            return false;
        }
        self.stack.move_task_to_back(task.id);
        self.resume_top_activity();
        true
    }

    /// A swipe in Recents. False if there is no such task, or it is locked.
    pub fn remove_task(&mut self, caller: Caller, id: TaskId) -> bool {
        let task = self.stack.any_task(id);
        if task.is_none_or(|task| task.user_id != caller.user_id) || self.locked_task() == Some(id)
        {
            return false;
        }
        self.remove_task_by_id(id, true, "remove-task");
        true
    }

    /// Finishes a task's activities, and takes it out of Recents.
    /// Android: `ActivityStackSupervisor.removeTaskByIdLocked`.
    pub(super) fn remove_task_by_id(&mut self, id: TaskId, kills_process: bool, reason: &str) {
        let Some(task) = self.stack.any_task(id) else {
            return;
        };
        let (user_id, base_intent) = (task.user_id, task.base.intent.clone());
        let component = task.base.activity.clone();
        self.stack.recents.remove(id);
        self.system.notify(Notice::TasksChanged);
        self.finish_task(id, reason);
        self.clean_up_removed_task_services(user_id, &component, &base_intent);
        if kills_process {
            self.clean_up_removed_task(user_id, &component.package);
        }
        self.resume_top_activity();
    }

    /// Dooms a package's processes, unless the user still has a use for one of them.
    /// Android: `ActivityStackSupervisor.cleanUpRemovedTaskLocked`.
    fn clean_up_removed_task(&mut self, user_id: i32, package: &str) {
        let has_activity_in = |process: &ProcessRecord, task: &Task| {
            let mut records = task.activities.iter();
            records.any(|record| record.pid == Some(process.pid))
        };
        let mut doomed = Vec::new();
        for process in self.processes.iter() {
            let mut tasks = self
                .stack
                .tasks()
                .filter(|task| has_activity_in(process, task));
            let is_home = tasks.clone().any(Task::is_home);
            let runs_package = process.apps.iter().any(|app| app.package_name == package);
            if process.user_id() != user_id || !runs_package || is_home || process.persistent {
                continue;
            }
            if process.foreground_services || tasks.any(|task| self.stack.recents.contains(task.id))
            {
                return;
            }
            doomed.push(process.pid);
        }
        for pid in doomed {
            self.kill_when_in_background(pid, "remove task");
        }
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
