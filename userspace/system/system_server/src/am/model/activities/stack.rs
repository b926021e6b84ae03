//! The tasks, from the back to the front. Android: `ActivityDisplay` and its stacks.
//!
//! Invariant: no task is empty. An activity stays in its task while it is finishing, but no longer
//! counts as *running*.
//!
//! Differs from Android: there is no stack around each task, since there is no split screen.

use alloc::{format, string::String, vec::Vec};
use core::ops::{Index, IndexMut};

use super::recents::RecentTasks;
use super::task::Identity;
use super::{ActivityId, ActivityRecord, State, Task, TaskId};

#[derive(Default)]
pub(crate) struct Stack {
    tasks: Vec<Task>,
    last_task_id: TaskId,
    /// It also has the tasks that have lost their last activity.
    pub(super) recents: RecentTasks,
}

impl Stack {
    /// Every task, front first.
    pub fn tasks(&self) -> impl DoubleEndedIterator<Item = &Task> + Clone {
        self.tasks.iter().rev()
    }

    /// A user's tasks that have a running activity, front first.
    pub fn running_tasks(&self, user_id: i32) -> impl Iterator<Item = &Task> {
        self.tasks()
            .filter(move |task| task.user_id == user_id && task.running().next().is_some())
    }

    /// A user's running activities, topmost first.
    pub fn running(&self, user_id: i32) -> impl Iterator<Item = &ActivityRecord> {
        self.running_tasks(user_id)
            .flat_map(|task| task.running().rev())
    }

    /// Every activity, topmost first.
    pub fn all(&self) -> impl Iterator<Item = &ActivityRecord> {
        self.tasks().flat_map(|task| task.activities.iter().rev())
    }

    pub fn all_mut(&mut self) -> impl Iterator<Item = &mut ActivityRecord> {
        self.tasks
            .iter_mut()
            .rev()
            .flat_map(|task| task.activities.iter_mut().rev())
    }

    /// The activities that pass a test, topmost first.
    pub fn select(&self, test: impl Fn(&ActivityRecord) -> bool) -> Vec<ActivityId> {
        let chosen = self.all().filter(|record| test(record));
        chosen.map(|record| record.id).collect()
    }

    pub fn in_state(&self, state: State) -> Option<&ActivityRecord> {
        self.all().find(|record| record.state() == state)
    }

    pub fn get(&self, id: ActivityId) -> Option<&ActivityRecord> {
        self.all().find(|record| record.id == id)
    }

    pub fn task(&self, id: TaskId) -> Option<&Task> {
        self.tasks().find(|task| task.id == id)
    }

    pub fn task_mut(&mut self, id: TaskId) -> &mut Task {
        let task = self.tasks.iter_mut().find(|task| task.id == id);
        task.expect("the task exists")
    }

    pub fn task_of(&self, id: ActivityId) -> &Task {
        let holds = |task: &&Task| task.activities.iter().any(|record| record.id == id);
        self.tasks().find(holds).expect("the activity has a task")
    }

    /// Makes a task in front, with `root` in it.
    pub fn create_task(&mut self, root: ActivityRecord, inherited: Option<Identity>) -> TaskId {
        self.last_task_id += 1;
        self.tasks
            .push(Task::new(self.last_task_id, root, inherited));
        self.last_task_id
    }

    /// Puts an empty task from Recents in front, with `root` in it.
    pub fn restore_task(&mut self, id: TaskId, root: ActivityRecord) {
        let mut task = self.recents.take_ended(id).expect("Recents has the task");
        task.activities.push(root);
        self.tasks.push(task);
    }

    /// Takes an activity out of its task, and the task away if that leaves it empty.
    pub fn remove(&mut self, id: ActivityId) -> ActivityRecord {
        let task = self.task_mut(self.task_of(id).id);
        let index = task.activities.iter().position(|record| record.id == id);
        let record = task.activities.remove(index.expect("it is in its task"));
        for task in self.tasks.extract_if(.., |task| task.activities.is_empty()) {
            self.recents.on_task_ended(task);
        }
        record
    }

    pub fn update_effective_intents(&mut self) {
        self.tasks
            .iter_mut()
            .for_each(Task::update_effective_intent);
    }

    /// Puts an activity on top of a task, which may be its own.
    pub fn move_to_top(&mut self, id: ActivityId, task: TaskId) {
        if self.task_mut(task).activities.last().map(|top| top.id) != Some(id) {
            let record = self.remove(id);
            self.task_mut(task).activities.push(record);
        }
    }

    pub fn move_task_to_front(&mut self, id: TaskId) {
        self.tasks.sort_by_key(|task| task.id == id);
    }

    pub fn move_task_to_back(&mut self, id: TaskId) {
        self.tasks.sort_by_key(|task| task.id != id);
    }

    /// `ActivityRecord{1f u0 org.example/.Main t5}`.
    pub fn describe(&self, id: ActivityId) -> String {
        let (record, task) = (&self[id], self.task_of(id).id);
        let (user, name) = (record.user_id(), &record.info.name);
        let finishing = if record.finishing { " f" } else { "" };
        format!("ActivityRecord{{{id:x} u{user} {name} t{task}{finishing}}}")
    }
}

impl Index<ActivityId> for Stack {
    type Output = ActivityRecord;

    fn index(&self, id: ActivityId) -> &ActivityRecord {
        self.get(id).expect("the activity exists")
    }
}

impl IndexMut<ActivityId> for Stack {
    fn index_mut(&mut self, id: ActivityId) -> &mut ActivityRecord {
        let record = self.all_mut().find(|record| record.id == id);
        record.expect("the activity exists")
    }
}
