//! What RESET_TASK_IF_NEEDED does to a task when a launcher opens it. It changes nothing.
//! Android: `ActivityStack.resetTaskIfNeededLocked`.
//!
//! A root is never touched. An activity that was started for a result shares the fate of the one
//! below it: together they are a *reply chain*.
//!
//! Differs from Android 9 and 10, which look for activities to move in only in the task's own
//! stack, and so as a rule find none. This is as in 8 and 11.

use alloc::{format, string::String, vec::Vec};
use content::{ActivityInfo, Intent, user_handle};

use super::{ActivityId, ActivityRecord, Stack, Task};

#[derive(Debug, Default)]
pub(super) struct Reset {
    pub finish: Vec<ActivityId>,
    /// What leaves for a task of its own affinity, at the back: one list for each, lowest first.
    pub move_out: Vec<Vec<ActivityId>>,
    /// What comes from other tasks to the top of this one, lowest first.
    pub move_in: Vec<ActivityId>,
}

/// Plans the reset of `task`, or of the new task that `launched` is about to begin.
pub(super) fn plan(stack: &Stack, task: Option<&Task>, launched: &ActivityInfo) -> Reset {
    let affinity = task.map_or(&launched.task_affinity, |task| &task.base.affinity);
    let force = launched.clear_task_on_launch;
    let mut reset = Reset::default();
    for other in stack.running_tasks(user_handle::user_id(launched.application.uid)) {
        if task.is_some_and(|task| task.id == other.id) {
            reset.reset_target_task(stack, other, force);
        } else if affinity.is_some() {
            reset.reset_affinity_task(other, affinity, force);
        }
    }
    reset
}

/// The chains above the root's, from the top down. Each begins with its head.
fn reply_chains(task: &Task, is_reply: fn(&ActivityRecord) -> bool) -> Vec<Vec<&ActivityRecord>> {
    let root = task.effective_root().map(|root| root.id);
    let records = task.running().skip_while(|record| Some(record.id) != root);
    let records: Vec<_> = records.collect();
    let chains = records.chunk_by(|_, next| is_reply(next)).skip(1);
    let mut chains: Vec<_> = chains.map(Vec::from).collect();
    chains.reverse();
    chains
}

/// CLEAR_WHEN_TASK_RESET is the older name of NEW_DOCUMENT, and keeps its meaning above a root.
fn clears_upwards(record: &ActivityRecord) -> bool {
    (record.intent).has_flags(Intent::FLAG_ACTIVITY_CLEAR_WHEN_TASK_RESET)
}

fn asks_to_finish(record: &ActivityRecord) -> bool {
    record.info.finish_on_task_launch || clears_upwards(record)
}

impl Reset {
    /// What leaves the task itself. Android: `resetTargetTaskIfNeededLocked`.
    fn reset_target_task(&mut self, stack: &Stack, task: &Task, force: bool) {
        let is_reply =
            |record: &ActivityRecord| record.result_link.is_some() && !asks_to_finish(record);
        let mut staying = Vec::new();
        for chain in reply_chains(task, is_reply) {
            let (head, ids) = (chain[0], chain.iter().map(|record| record.id));
            let affinity = &head.info.task_affinity;
            let is_foreign = affinity.is_some() && *affinity != task.base.affinity;
            if is_foreign && head.info.allow_task_reparenting && !asks_to_finish(head) {
                let mut groups = self.move_out.iter_mut();
                match groups.find(|group| stack[group[0]].info.task_affinity == *affinity) {
                    Some(group) => drop(group.splice(..0, ids)),
                    None => self.move_out.push(ids.collect()),
                }
            } else if force || asks_to_finish(head) {
                self.finish.extend(ids);
                if clears_upwards(head) {
                    self.finish.append(&mut staying);
                }
            } else {
                staying.splice(..0, ids);
            }
        }
    }

    /// What another task gives up to one of `affinity`. Android: `resetAffinityTaskIfNeededLocked`.
    fn reset_affinity_task(&mut self, other: &Task, affinity: &Option<String>, force: bool) {
        for chain in reply_chains(other, |record| record.result_link.is_some()) {
            let (head, ids) = (&chain[0].info, chain.iter().map(|record| record.id));
            if !head.allow_task_reparenting || head.task_affinity != *affinity {
                continue;
            }
            if force || head.finish_on_task_launch {
                self.finish.extend(ids.rev());
            } else {
                self.move_in.splice(..0, ids);
            }
        }
    }

    /// An activity has been cleared before the reset, which so never sees it.
    pub fn leave_out(&mut self, id: ActivityId) {
        let lists = [&mut self.finish, &mut self.move_in];
        for list in lists.into_iter().chain(&mut self.move_out) {
            list.retain(|&other| other != id);
        }
        self.move_out.retain(|group| !group.is_empty());
    }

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
