//! What RESET_TASK_IF_NEEDED does to a task when a launcher opens it. It changes nothing.
//! Android: `ActivityStack.resetTaskIfNeededLocked`.
//!
//! A root is never touched. An activity that was started for a result shares the fate of the one
//! below it: together they are a *reply chain*.

use alloc::{format, string::String, vec::Vec};
use content::{ActivityInfo, user_handle};

use super::{ActivityId, ActivityRecord, Stack, Task};

#[derive(Debug, Default)]
pub(super) struct Reset {
    pub finish: Vec<ActivityId>,
    /// Chains that leave for a task of their own affinity, at the back.
    pub move_out: Vec<Vec<ActivityId>>,
    /// What comes from other tasks to the top of this one, lowest first.
    pub move_in: Vec<ActivityId>,
}

/// Plans the reset of `task`, or of the new task that `launched` is about to begin.
pub(super) fn plan(stack: &Stack, task: Option<&Task>, launched: &ActivityInfo) -> Reset {
    let affinity = task.map_or(&launched.task_affinity, |task| &task.affinity);
    let mut reset = Reset::default();
    let user_id = user_handle::user_id(launched.application.uid);
    let others: Vec<_> = stack.running_tasks(user_id).collect();
    for other in others.into_iter().rev() {
        let is_target = task.is_some_and(|task| task.id == other.id);
        let running: Vec<_> = other.running().collect();
        let is_reply = |record: &ActivityRecord| {
            record.result_link.is_some() && !(is_target && record.info.finish_on_task_launch)
        };
        // The first chain is the root's.
        for chain in running.chunk_by(|_, next| is_reply(next)).skip(1) {
            let head = &chain[0].info;
            let ids = chain.iter().map(|record| record.id);
            let may_move = head.allow_task_reparenting && head.task_affinity.is_some();
            let belongs = head.task_affinity == *affinity;
            let may_arrive = may_move && belongs;
            if !is_target && !may_arrive {
                // Other tasks lose only activities that may move, and have this task's affinity.
                continue;
            }
            if is_target && may_move && !belongs && !head.finish_on_task_launch {
                // An activity of another affinity leaves for a task of its own.
                reset.move_out.push(ids.collect());
            } else if launched.clear_task_on_launch || head.finish_on_task_launch {
                reset.finish.extend(ids);
            } else if !is_target {
                reset.move_in.extend(ids);
            }
        }
    }
    reset
}

impl Reset {
    /// The running activities of `task` as they will be after the reset, from the root to the top.
    pub fn preview<'a>(&self, stack: &'a Stack, task: &'a Task) -> Vec<&'a ActivityRecord> {
        let mut leaving = self.move_out.concat();
        leaving.extend(&self.finish);
        let staying = task
            .running()
            .filter(|record| !leaving.contains(&record.id));
        let arriving = self.move_in.iter().map(|&id| &stack[id]);
        staying.chain(arriving).collect()
    }

    /// One clause for each thing that it does.
    pub fn describe(&self) -> impl Iterator<Item = String> {
        let counts = [
            (self.finish.len(), "finishes"),
            (self.move_out.concat().len(), "moves out"),
            (self.move_in.len(), "moves in"),
        ];
        let done = counts.into_iter().filter(|(count, _)| *count > 0);
        done.map(|(count, verb)| format!("the reset {verb} {count}"))
    }
}
