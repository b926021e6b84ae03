//! Decides where a started activity goes, and says why. It changes nothing.
//! Android: `ActivityStarter.startActivityUnchecked`, which decides and acts in one.
//!
//! Two questions are asked in turn. Which task: one that is found for the activity, a new one, or
//! the caller's? And there, is a new instance pushed, or does an old one get the intent?
//!
//! The numbers are those of the rules in `docs/activities.md`.

mod clearing;
mod documents;

use alloc::{format, string::String, vec::Vec};
use content::{ActivityInfo, ComponentName, Intent, LaunchMode, user_handle};

use super::reset::{self, Reset};
use super::{ActivityId, ActivityRecord, Stack, Task, TaskId};

const NEW_TASK: u32 = Intent::FLAG_ACTIVITY_NEW_TASK;
const MULTIPLE_TASK: u32 = Intent::FLAG_ACTIVITY_MULTIPLE_TASK;
const NEW_DOCUMENT: u32 = Intent::FLAG_ACTIVITY_NEW_DOCUMENT;
const CLEAR_TASK: u32 = Intent::FLAG_ACTIVITY_CLEAR_TASK;
const CLEAR_TOP: u32 = Intent::FLAG_ACTIVITY_CLEAR_TOP;
const SINGLE_TOP: u32 = Intent::FLAG_ACTIVITY_SINGLE_TOP;
const REORDER_TO_FRONT: u32 = Intent::FLAG_ACTIVITY_REORDER_TO_FRONT;
const RESET_TASK_IF_NEEDED: u32 = Intent::FLAG_ACTIVITY_RESET_TASK_IF_NEEDED;

/// A start that has been resolved and allowed.
pub(super) struct Request<'a> {
    pub intent: &'a Intent,
    /// The activity that the intent has resolved to.
    pub target: &'a ActivityInfo,
    /// The activity that is calling, if one is.
    pub source: Option<&'a ActivityRecord>,
    pub wants_result: bool,
    pub is_home: bool,
    /// The task that Recents starts again.
    pub in_task: Option<TaskId>,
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

/// The plan for one start.
#[derive(Debug, Default)]
pub(super) struct Placement {
    /// The intent's flags, with those that the rules have added.
    pub flags: u32,
    /// The result is RESULT_CANCELED, at once.
    pub cancel_result: bool,
    /// The task that comes to the front, or none for a new one.
    pub task: Option<TaskId>,
    /// That task was looked for and found, as against being the caller's.
    pub is_found: bool,
    /// The activity on top of the task gets the intent by rule 5.
    pub is_single_top: bool,
    /// A caller that is finishing, in whose place the new task is made.
    pub heir_of: Option<ActivityId>,
    pub reset: Reset,
    /// The activities that are finished to make way, in that order, each with the event log's reason.
    pub clear: Vec<(ActivityId, &'static str)>,
    pub action: Action,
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

/// A placement while it is being decided.
struct Placer<'a> {
    stack: &'a Stack,
    request: &'a Request<'a>,
    class: ComponentName,
    mode: LaunchMode,
    placement: Placement,
}

impl<'a> Placer<'a> {
    fn run(mut self) -> Placement {
        if let Some(id) = self.request.in_task {
            // Its last activities may still be on their way out.
            self.placement.task = self.stack.task(id).map(|task| task.id);
            self.because("Recents starts the task again from its base intent");
            return self.placement;
        }
        self.adjust_launch_flags_to_document_mode();
        // 1. A result does not cross into a task that the caller asked for.
        if self.request.wants_result && self.has(NEW_TASK) {
            self.placement.cancel_result = true;
            self.because("NEW_TASK cancels the result");
        }
        // An activity that owes a result has to stay in its caller's task, so that Back leads
        // towards whoever waits. That outranks its launch mode.
        let owes_result = self.request.wants_result && !self.placement.cancel_result;
        self.compute_document_flags(owes_result);
        self.compute_launching_task_flags();
        let source = self.compute_source_stack();

        if !owes_result && let Some(task) = self.find_task() {
            self.reuse_task(task);
        } else if !owes_result && let Some(top) = self.single_top_in_front() {
            self.placement.task = Some(self.stack.task_of(top.id).id);
            self.placement.is_single_top = true;
            self.deliver_to_top(top);
        } else if let Some(source) = source
            && (owes_result || !self.has(NEW_TASK))
        {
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
    ///
    /// AOSP: `ActivityStarter.computeLaunchingTaskFlags`.
    #[inline(never)]
    fn compute_launching_task_flags(&mut self) {
        if self.has(NEW_TASK) {
            return;
        }
        let cause = match self.request.source {
            // In these two, there is no task of the caller's that could be joined.
            None => "no activity is calling",
            Some(source) if source.info.launch_mode == LaunchMode::SingleInstance => {
                "the caller is singleInstance"
            }
            // In these two, the one instance has to be looked for, wherever it is.
            _ if self.mode == LaunchMode::SingleTask => "it is singleTask",
            _ if self.mode == LaunchMode::SingleInstance => "it is singleInstance",
            _ => return,
        };
        self.placement.flags |= NEW_TASK;
        self.because(format!("NEW_TASK is added as {cause}"));
    }

    /// The caller, unless it is finishing: its task may be about to go, so rule 2 keeps out of it.
    ///
    /// AOSP: `ActivityStarter.computeSourceStack`.
    #[inline(never)]
    fn compute_source_stack(&mut self) -> Option<&'a ActivityRecord> {
        let source = self.request.source?;
        if source.finishing && !self.has(NEW_TASK) {
            self.placement.flags |= NEW_TASK;
            self.placement.heir_of = Some(source.id);
            self.because("NEW_TASK is added as the caller is finishing");
        }
        (!source.finishing).then_some(source)
    }

    /// 3. NEW_TASK means "its own task", which may exist.
    ///
    /// AOSP: `ActivityStarter.getReusableIntentActivity`, `ActivityStackSupervisor.findTaskLocked`.
    #[inline(never)]
    fn find_task(&mut self) -> Option<&'a Task> {
        if !self.has(NEW_TASK) || self.wants_another_task() {
            return None;
        }
        let tasks = || self.stack.running_tasks(self.user_id());

        // A singleInstance activity wants a task to itself, so affinity means nothing to it.
        if self.mode == LaunchMode::SingleInstance {
            let task =
                tasks().find(|task| task.running().any(|record| self.is_instance(record)))?;
            self.because(format!("task #{} holds its instance", task.id));
            return Some(task);
        }

        // For the same reason, nobody else may join such a task.
        let open_tasks = || {
            tasks().filter(|task| {
                let top = task.running().next_back();
                top.is_some_and(|top| top.info.launch_mode != LaunchMode::SingleInstance)
                    && (task.is_home() || !self.request.is_home)
            })
        };
        // A task that this very activity began wins over a nearer one of the same affinity.
        let is_its_own =
            |task: &&Task| task.base.activity == self.class && self.is_same_document(task);
        if let Some(task) = open_tasks().find(is_its_own) {
            self.because(format!("task #{} began with it", task.id));
            return Some(task);
        }
        if self.has(NEW_DOCUMENT) {
            return None;
        }
        // The affinity is the package's name unless the manifest says otherwise. So NEW_TASK
        // usually finds the app's own task.
        let affinity = self.request.target.task_affinity.as_ref()?;
        let task = open_tasks()
            .find(|task| !task.is_document() && task.root_affinity.as_ref() == Some(affinity))?;
        self.because(format!("task #{} has its affinity {affinity}", task.id));
        Some(task)
    }

    /// 4. The task that was found comes to the front.
    ///
    /// AOSP: `ActivityStarter.setTaskFromIntentActivity`.
    #[inline(never)]
    fn reuse_task(&mut self, task: &'a Task) {
        self.placement.task = Some(task.id);
        self.placement.is_found = true;
        let has_document =
            self.reuses_document() && task.running().any(|record| self.is_instance(record));
        if !self.has(CLEAR_TASK) && (self.has(CLEAR_TOP) || self.is_unique() || has_document) {
            // The one instance can be shown only by taking away what covers it.
            return self.clear_and_reset(task);
        }
        // The rules below look at the task as a reset will leave it.
        self.reset_if_asked(Some(task));
        let running = self.placement.reset.preview(self.stack, task);
        let top = running.last().copied();
        let single_top = top.filter(|top| self.is_instance(top) && self.is_single_top());
        let began_with_it = task.base.activity == self.class;

        if self.has(CLEAR_TASK) {
            self.finish_all(&running, "clear-task-all");
            self.because("CLEAR_TASK empties it for a new root");
        } else if began_with_it && let Some(top) = single_top {
            self.deliver_to_top(top);
        } else if began_with_it {
            // The same intent again means "take me back to that app", as a second tap on its
            // icon does. Another intent asks for something that the task does not show yet.
            let intent = self
                .request
                .intent
                .clone()
                .with_component(self.class.clone());
            if intent.filter_equals(&task.base.intent) {
                self.leave_as_it_is("the intent equals the task's base intent");
            } else {
                self.because("the intent differs from the task's base intent, so it is pushed");
            }
        } else if self.has(RESET_TASK_IF_NEEDED) {
            // A launcher opens a task that began in another way, as from a notification. The
            // user gets it as it is.
            self.leave_as_it_is("RESET_TASK_IF_NEEDED asks only for the task");
        } else if let Some(top) = single_top.filter(|top| top.pid.is_some()) {
            self.placement.is_single_top = true;
            self.deliver_to_top(top);
        } else {
            self.because("it is pushed on top");
        }
    }

    /// 5. No second instance goes on top of a single-top one, if that has a process.
    fn single_top_in_front(&self) -> Option<&'a ActivityRecord> {
        let top = self.stack.running(self.user_id()).next()?;
        let declines = self.is_single_top() || self.mode == LaunchMode::SingleTask;
        (declines && self.is_instance(top) && top.pid.is_some()).then_some(top)
    }

    /// 6. A new task.
    ///
    /// AOSP: `ActivityStarter.setTaskFromReuseOrCreateNewTask`.
    #[inline(never)]
    fn create_task(&mut self) {
        let cause = match &self.request.target.task_affinity {
            _ if self.mode == LaunchMode::SingleInstance => "it has no instance yet".into(),
            _ if self.wants_another_task() => "MULTIPLE_TASK is set".into(),
            _ if self.has(NEW_DOCUMENT) => "no task has this document".into(),
            Some(affinity) => format!("no task that it may join has its affinity {affinity}"),
            None => String::from("it has no affinity"),
        };
        self.because(format!("{cause}, so it gets a new task"));
        if self.placement.heir_of.is_some() {
            self.because("that takes the caller's affinity and base intent");
        }
        // Even a new task is reset: it may draw its own activities out of other tasks.
        self.reset_if_asked(None);
    }

    /// 7. The caller's task.
    ///
    /// AOSP: `ActivityStarter.setTaskFromSourceRecord`.
    #[inline(never)]
    fn join_task(&mut self, task: &'a Task) {
        self.placement.task = Some(task.id);
        self.because("it goes to the caller's task");
        let running: Vec<_> = task.running().collect();
        let instance = running.iter().rfind(|record| self.is_instance(record));
        if self.has(CLEAR_TOP) {
            self.clear_top(&running);
        } else if self.has(REORDER_TO_FRONT)
            && let Some(instance) = instance
        {
            // Unlike CLEAR_TOP, this finishes nothing. It changes the order that Back follows.
            self.placement.action = Action::NewIntent(instance.id);
            self.because("REORDER_TO_FRONT lifts its instance, which gets onNewIntent");
        }
    }

    /// Finishes all above the topmost instance, and says how many activities are left.
    ///
    /// AOSP: `TaskRecord.performClearTaskLocked`.
    #[inline(never)]
    fn clear_top(&mut self, running: &[&ActivityRecord]) -> usize {
        let rule = match self.mode {
            LaunchMode::SingleTask => "singleTask",
            LaunchMode::SingleInstance => "singleInstance",
            _ if self.has(CLEAR_TOP) => "CLEAR_TOP",
            _ => "NEW_DOCUMENT",
        };
        let Some(index) = running.iter().rposition(|record| self.is_instance(record)) else {
            self.because(format!("{rule} finds no instance there, so one is pushed"));
            return running.len();
        };
        let (instance, above) = (running[index].id, &running[index + 1..]);
        self.finish_all(above, "clear-task-stack");
        // A standard activity was written to get one intent, in onCreate. So it goes too, last of
        // all, and a new instance takes its place.
        let is_kept =
            self.mode != LaunchMode::Standard || self.has(SINGLE_TOP) || self.reuses_document();
        let fate = if is_kept {
            self.placement.action = Action::NewIntent(instance);
            "which gets onNewIntent"
        } else {
            self.placement.clear.push((instance, "clear-task-top"));
            "which is made anew, being standard without SINGLE_TOP"
        };
        self.because(format!(
            "{rule} clears {} above its instance, {fate}",
            above.len()
        ));
        index + usize::from(is_kept)
    }

    fn finish_all(&mut self, records: &[&ActivityRecord], reason: &'static str) {
        let doomed = records.iter().map(|record| (record.id, reason));
        self.placement.clear.extend(doomed);
    }

    /// AOSP: `ActivityStack.resetTaskIfNeededLocked`.
    #[inline(never)]
    fn reset_if_asked(&mut self, task: Option<&Task>) {
        if self.has(RESET_TASK_IF_NEEDED) {
            self.placement.reset = reset::plan(self.stack, task, self.request.target);
            for (id, _) in &self.placement.clear {
                self.placement.reset.leave_out(*id);
            }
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

    /// MULTIPLE_TASK asks for a further task, which an activity with one instance cannot have.
    fn wants_another_task(&self) -> bool {
        self.has(MULTIPLE_TASK) && !self.is_unique()
    }

    /// Whether its launch mode asks for a single instance.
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
