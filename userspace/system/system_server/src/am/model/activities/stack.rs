//! The tasks, from the back to the front. Android: `TaskRecord` and `ActivityDisplay`.
//!
//! Invariant: no task is empty. An activity stays in its task while it is finishing, but no longer
//! counts as *running*.
//!
//! Differs from Android: there is no stack around each task, since there is no split screen.

use alloc::{format, string::String, vec, vec::Vec};
use content::{ComponentName, Intent};
use core::ops::{Index, IndexMut};

use super::{ActivityId, ActivityRecord, State};

pub(crate) type TaskId = i32;

pub(crate) struct Task {
    pub id: TaskId,
    pub user_id: i32,
    /// That of its first root, for good.
    pub affinity: Option<String>,
    /// The intent that it stands for, which as a rule started its root.
    pub base_intent: Intent,
    pub base_activity: ComponentName,
    /// The base intent had RESET_TASK_IF_NEEDED, as a launcher's has.
    pub root_was_reset: bool,
    /// From the root to the top.
    pub activities: Vec<ActivityRecord>,
}

impl Task {
    /// Makes the task stand for the intent of `record`.
    pub fn set_base(&mut self, intent: &Intent, activity: &ComponentName) {
        self.base_intent = intent.clone();
        self.base_activity = activity.clone();
        self.root_was_reset |= intent.has_flags(Intent::FLAG_ACTIVITY_RESET_TASK_IF_NEEDED);
    }

    /// Its activities that are not finishing, from the root to the top.
    pub fn running(&self) -> impl DoubleEndedIterator<Item = &ActivityRecord> {
        self.activities.iter().filter(|record| !record.finishing)
    }

    pub fn is_home(&self) -> bool {
        self.base_intent.has_action(Intent::ACTION_MAIN)
            && self.base_intent.has_category(Intent::CATEGORY_HOME)
    }
}

#[derive(Default)]
pub(crate) struct Stack {
    tasks: Vec<Task>,
    last_task_id: TaskId,
}

impl Stack {
    /// Every task, front first.
    pub fn tasks(&self) -> impl DoubleEndedIterator<Item = &Task> {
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
    pub fn create_task(&mut self, root: ActivityRecord) -> TaskId {
        self.last_task_id += 1;
        self.tasks.push(Task {
            id: self.last_task_id,
            user_id: root.user_id(),
            affinity: root.info.task_affinity.clone(),
            base_intent: root.intent.clone(),
            base_activity: root.real_activity.clone(),
            root_was_reset: root
                .intent
                .has_flags(Intent::FLAG_ACTIVITY_RESET_TASK_IF_NEEDED),
            activities: vec![root],
        });
        self.last_task_id
    }

    /// Takes an activity out of its task, and the task away if that leaves it empty.
    pub fn remove(&mut self, id: ActivityId) -> ActivityRecord {
        let task = self.task_mut(self.task_of(id).id);
        let index = task.activities.iter().position(|record| record.id == id);
        let record = task.activities.remove(index.expect("it is in its task"));
        self.tasks.retain(|task| !task.activities.is_empty());
        record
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
