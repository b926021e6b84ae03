//! Clears a task that was found down to the target's instance: once before a reset, and once after.
//! Android: `ActivityStarter.startActivityUnchecked`, and then `setTaskFromIntentActivity`.

use alloc::vec::Vec;

use super::{Action, Placer, RESET_TASK_IF_NEEDED, Task};

impl Placer<'_> {
    pub(super) fn clear_and_reset(&mut self, task: &Task) {
        let left = self.clear_top(&Vec::from_iter(task.running()));
        if left == 0 && self.has(RESET_TASK_IF_NEEDED) {
            (self.placement.task, self.placement.is_found) = (None, false);
            self.because("the reset finds nothing left, so it gets a new task");
            return self.reset_if_asked(None);
        }
        self.reset_if_asked(Some(task));
        let mut running = self.placement.reset.preview(self.stack, task);
        running.retain(|record| self.placement.clear.iter().all(|(id, _)| *id != record.id));

        if let Action::NewIntent(id) = self.placement.action {
            // What the reset has brought in lies above the instance.
            if let Some(index) = running.iter().position(|record| record.id == id) {
                return self.finish_all(&running[index + 1..], "clear-task-stack");
            }
            self.placement.action = Action::Push;
            self.because("but that instance goes in the reset");
        }
        // The first instance has gone, so the next one down goes too.
        if running.iter().any(|record| self.is_instance(record)) {
            self.clear_top(&running);
        }
    }
}
