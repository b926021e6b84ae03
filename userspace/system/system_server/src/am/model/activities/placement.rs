//! Decides where a started activity goes, and says why. It changes nothing.
//! Android: `ActivityStarter.startActivityUnchecked`, which decides and acts in one.
//!
//! The numbers are those of the rules in `docs/activities.md`.

use alloc::{format, string::String, vec::Vec};
use content::{ActivityInfo, ComponentName, Intent, LaunchMode, user_handle};

use super::reset::{self, Reset};
use super::{ActivityId, ActivityRecord, Stack, Task, TaskId};

const NEW_TASK: u32 = Intent::FLAG_ACTIVITY_NEW_TASK;
const MULTIPLE_TASK: u32 = Intent::FLAG_ACTIVITY_MULTIPLE_TASK;
const CLEAR_TASK: u32 = Intent::FLAG_ACTIVITY_CLEAR_TASK;
const CLEAR_TOP: u32 = Intent::FLAG_ACTIVITY_CLEAR_TOP;
const SINGLE_TOP: u32 = Intent::FLAG_ACTIVITY_SINGLE_TOP;
const REORDER_TO_FRONT: u32 = Intent::FLAG_ACTIVITY_REORDER_TO_FRONT;
const RESET_TASK_IF_NEEDED: u32 = Intent::FLAG_ACTIVITY_RESET_TASK_IF_NEEDED;

/// A start that has been resolved and allowed.
pub(super) struct Request<'a> {
    pub intent: &'a Intent,
    pub target: &'a ActivityInfo,
    pub source: Option<&'a ActivityRecord>,
    pub wants_result: bool,
}

/// What becomes of the intent.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Action {
    /// A new instance goes on top of the task.
    #[default]
    Push,
    /// This instance goes on top of the task, if it is not there, and gets onNewIntent.
    NewIntent(ActivityId),
    /// The task comes to the front as it is, and the intent is dropped.
    Nothing,
}

#[derive(Debug, Default)]
pub(super) struct Placement {
    /// The intent's flags, with NEW_TASK if a rule added it.
    pub flags: u32,
    /// The result is RESULT_CANCELED, at once.
    pub cancel_result: bool,
    /// The task that comes to the front, or none for a new one.
    pub task: Option<TaskId>,
    pub reset: Reset,
    /// The activities that are finished to make way.
    pub clear: Vec<ActivityId>,
    pub action: Action,
    /// The intent becomes the task's base intent.
    pub rebase: bool,
    /// The rules that applied, in words.
    pub why: Vec<String>,
}

/// Applies the rules.
#[inline(never)]
pub(super) fn place(stack: &Stack, request: &Request) -> Placement {
    let placer = Placer {
        stack,
        request,
        class: request.target.real_activity(),
        mode: request.target.launch_mode,
        placement: Placement {
            flags: request.intent.flags,
            ..Placement::default()
        },
    };
    placer.run()
}

struct Placer<'a> {
    stack: &'a Stack,
    request: &'a Request<'a>,
    class: ComponentName,
    mode: LaunchMode,
    placement: Placement,
}

impl<'a> Placer<'a> {
    fn run(mut self) -> Placement {
        // 1. A result does not cross into a task that the caller asked for.
        if self.request.wants_result && self.has(NEW_TASK) {
            self.placement.cancel_result = true;
            self.because("NEW_TASK cancels the result");
        }
        let linked = self.request.wants_result && !self.placement.cancel_result;
        self.compute_launching_task_flags();
        let source = self.request.source.filter(|source| !source.finishing);

        if let Some(task) = (!linked).then(|| self.find_task()).flatten() {
            self.reuse_task(task);
        } else if let Some(top) = self.single_top_in_front().filter(|_| !linked) {
            self.placement.task = Some(self.stack.task_of(top.id).id);
            self.deliver_to_top(top);
        } else if let Some(source) = source.filter(|_| linked || !self.has(NEW_TASK)) {
            if self.has(NEW_TASK) {
                self.because("but a result is wanted");
            }
            self.join_task(self.stack.task_of(source.id));
        } else {
            self.create_task();
        }
        self.placement
    }

    /// 2. Some starts get NEW_TASK without asking.
    fn compute_launching_task_flags(&mut self) {
        let cause = match self.request.source {
            _ if self.has(NEW_TASK) => return,
            None => "no activity is calling",
            Some(source) if source.finishing => "the caller is finishing",
            Some(source) if source.info.launch_mode == LaunchMode::SingleInstance => {
                "the caller is singleInstance"
            }
            _ if self.mode == LaunchMode::SingleTask => "it is singleTask",
            _ if self.mode == LaunchMode::SingleInstance => "it is singleInstance",
            _ => return,
        };
        self.placement.flags |= NEW_TASK;
        self.because(format!("NEW_TASK is added as {cause}"));
    }

    /// 3. NEW_TASK means "its own task", which may exist. Android: `getReusableIntentActivity`.
    fn find_task(&mut self) -> Option<&'a Task> {
        if !self.has(NEW_TASK) || (self.has(MULTIPLE_TASK) && !self.is_unique()) {
            return None;
        }
        let tasks = || self.stack.running_tasks(self.user_id());
        let is_shared = |task: &&Task| {
            let top = task.running().next_back();
            top.is_some_and(|top| top.info.launch_mode != LaunchMode::SingleInstance)
        };
        let affinity = self.request.target.task_affinity.as_ref();
        let (task, cause) = if self.mode == LaunchMode::SingleInstance {
            let holds_it = |task: &&Task| task.running().any(|record| self.is_instance(record));
            (tasks().find(holds_it)?, "holds its instance".into())
        } else if let Some(task) =
            (tasks().filter(is_shared)).find(|task| task.base_activity == self.class)
        {
            (task, "began with it".into())
        } else {
            let task = (tasks().filter(is_shared)).find(|task| task.affinity.as_ref() == affinity);
            (task?, format!("has its affinity {}", affinity?))
        };
        self.because(format!("task #{} {cause}", task.id));
        Some(task)
    }

    /// 4. The task that was found comes to the front. Android: `setTaskFromIntentActivity`.
    fn reuse_task(&mut self, task: &'a Task) {
        self.placement.task = Some(task.id);
        self.reset_if_asked(Some(task));
        let running = self.placement.reset.preview(self.stack, task);
        let top = running.last().copied();
        let single_top = top.filter(|top| self.is_instance(top) && self.is_single_top());

        if self.has(CLEAR_TASK) {
            self.placement.clear = running.iter().map(|record| record.id).collect();
            self.placement.rebase = true;
            self.because("CLEAR_TASK empties it for a new root");
        } else if self.has(CLEAR_TOP) || self.is_unique() {
            self.clear_top(&running);
        } else if let Some(top) = single_top.filter(|_| task.base_activity == self.class) {
            self.placement.rebase = running.len() == 1;
            self.deliver_to_top(top);
        } else if task.base_activity == self.class {
            if self.request.intent.filter_equals(&task.base_intent) {
                self.leave_as_it_is("the intent equals the task's base intent");
            } else {
                self.because("the intent differs from the task's base intent, so it is pushed");
            }
        } else if self.has(RESET_TASK_IF_NEEDED) {
            self.placement.rebase = !task.root_was_reset;
            self.leave_as_it_is("RESET_TASK_IF_NEEDED asks only for the task");
        } else if let Some(top) = single_top {
            self.deliver_to_top(top);
        } else {
            self.because("it is pushed on top");
        }
    }

    /// 5. No second instance goes on top of a single-top one.
    fn single_top_in_front(&self) -> Option<&'a ActivityRecord> {
        let top = self.stack.running(self.user_id()).next()?;
        let declines = self.is_single_top() || self.mode == LaunchMode::SingleTask;
        (declines && self.is_instance(top)).then_some(top)
    }

    /// 6. A new task.
    fn create_task(&mut self) {
        let cause = match &self.request.target.task_affinity {
            _ if self.mode == LaunchMode::SingleInstance => "it has no instance yet".into(),
            _ if self.has(MULTIPLE_TASK) && !self.is_unique() => "MULTIPLE_TASK is set".into(),
            Some(affinity) => format!("no task that it may join has its affinity {affinity}"),
            None => String::from("it has no affinity"),
        };
        self.because(format!("{cause}, so it gets a new task"));
        self.reset_if_asked(None);
    }

    /// 7. The caller's task. Android: `setTaskFromSourceRecord`.
    fn join_task(&mut self, task: &'a Task) {
        self.placement.task = Some(task.id);
        self.because("it goes to the caller's task");
        let running: Vec<_> = task.running().collect();
        let instance = running.iter().rfind(|record| self.is_instance(record));
        if self.has(CLEAR_TOP) {
            self.clear_top(&running);
        } else if let Some(instance) = instance.filter(|_| self.has(REORDER_TO_FRONT)) {
            self.placement.action = Action::NewIntent(instance.id);
            self.because("REORDER_TO_FRONT lifts its instance, which gets onNewIntent");
        }
    }

    /// Finishes all above the topmost instance. Android: `performClearTaskLocked`.
    fn clear_top(&mut self, running: &[&ActivityRecord]) {
        let rule = match self.mode {
            LaunchMode::SingleTask => "singleTask",
            LaunchMode::SingleInstance => "singleInstance",
            _ => "CLEAR_TOP",
        };
        let Some(index) = running.iter().rposition(|record| self.is_instance(record)) else {
            return self.because(format!("{rule} finds no instance there, so one is pushed"));
        };
        let is_kept = self.mode != LaunchMode::Standard || self.has(SINGLE_TOP);
        let doomed = &running[index + usize::from(is_kept)..];
        self.placement.clear = doomed.iter().map(|record| record.id).collect();
        self.placement.rebase = index == 0;
        let fate = if is_kept {
            self.placement.action = Action::NewIntent(running[index].id);
            "which gets onNewIntent"
        } else {
            "which is made anew, being standard without SINGLE_TOP"
        };
        let above = running.len() - index - 1;
        self.because(format!("{rule} clears {above} above its instance, {fate}"));
    }

    fn reset_if_asked(&mut self, task: Option<&Task>) {
        if self.has(RESET_TASK_IF_NEEDED) {
            self.placement.reset = reset::plan(self.stack, task, self.request.target);
            self.placement.why.extend(self.placement.reset.describe());
        }
    }

    fn deliver_to_top(&mut self, top: &ActivityRecord) {
        self.placement.action = Action::NewIntent(top.id);
        let rule = match self.mode {
            LaunchMode::SingleTop => "singleTop",
            LaunchMode::SingleTask => "singleTask",
            _ => "SINGLE_TOP",
        };
        self.because(format!(
            "it is on top already, so {rule} gives it onNewIntent"
        ));
    }

    fn leave_as_it_is(&mut self, cause: &str) {
        self.placement.action = Action::Nothing;
        self.because(format!("{cause}, so nothing is started"));
    }

    fn because(&mut self, reason: impl Into<String>) {
        self.placement.why.push(reason.into());
    }

    fn has(&self, flag: u32) -> bool {
        self.placement.flags & flag != 0
    }

    fn is_instance(&self, record: &ActivityRecord) -> bool {
        record.real_activity == self.class
    }

    fn is_single_top(&self) -> bool {
        self.mode == LaunchMode::SingleTop || self.has(SINGLE_TOP)
    }

    fn is_unique(&self) -> bool {
        matches!(
            self.mode,
            LaunchMode::SingleTask | LaunchMode::SingleInstance
        )
    }

    fn user_id(&self) -> i32 {
        user_handle::user_id(self.request.target.application.uid)
    }
}
