//! Carries a placement out. Android: the half of `ActivityStarter.startActivityUnchecked` that acts.

use alloc::string::ToString;
use content::{Intent, user_handle::SYSTEM_UID};
use liblog::events::{Tag, tags};

use super::placement::{Action, Placement};
use super::reset::Reset;
use super::task::Identity;
use super::{ActivityId, ActivityRecord, State, TaskId};
use crate::am::model::uri_grants::{Owner, UriGrant};
use crate::am::model::{ActivityManager, TAG, am};

impl ActivityManager {
    /// Does what `placement` says. `record` is kept only if a new instance is called for.
    ///
    /// AOSP: `ActivityStarter.startActivityUnchecked`,
    /// `ActivityStack.startActivityUncheckedLocked` (2.3),
    /// `ActivityStarter.startActivityInner` (11).
    #[inline(never)]
    pub(super) fn start_activity_unchecked(
        &mut self,
        mut record: ActivityRecord,
        placement: &Placement,
        grant: Option<UriGrant>,
        in_task: Option<TaskId>,
    ) -> i32 {
        let user_id = record.user_id();
        let name = record.short_name();
        let front = self.stack.running_tasks(user_id).next().map(|task| task.id);
        let task_moves = placement.task.is_some() && placement.task != front;

        // The app finds in its intent the flags that the system has added.
        let excluded = record.intent.flags & Intent::FLAG_ACTIVITY_EXCLUDE_FROM_RECENTS;
        record.intent.flags = placement.flags | excluded;
        if task_moves && placement.is_found {
            record.intent.flags |= Intent::FLAG_ACTIVITY_BROUGHT_TO_FRONT;
        }
        if placement.cancel_result {
            self.cancel_result(record.result_link.take());
        }
        let intent = record.intent.clone();
        // The system starts Home again after a crash, which is no sign that the user has moved on.
        if record.launched_from_uid != SYSTEM_UID {
            self.dismiss_crash_dialogs(&|app| app.uid == record.uid());
        }

        // A new instance goes in before anything is cleared, or its task could empty and vanish.
        let receiver = match placement.action {
            Action::Push => Some(record.id),
            Action::NewIntent(id) => Some(id),
            Action::Nothing => None,
        };
        let task = match placement.task {
            Some(task) => self.enter_task(record, task, placement),
            None => self.begin_task(record, placement, in_task),
        };
        let why = placement.why.join("; ");
        log::info!(target: TAG, "{name} in task #{task}: {why}");
        let result = if placement.action == Action::Push {
            am::START_SUCCESS
        } else if task_moves && placement.is_found && !placement.is_single_top {
            am::START_TASK_TO_FRONT
        } else {
            am::START_DELIVERED_TO_TOP
        };
        self.note_outcome(result, why);

        self.move_to_front(task);
        if task_moves {
            event!(self, am_task_to_front, user_id, task);
        }

        // A URI is lent to the activity that gets the intent, for as long as that one lasts.
        if let Some(grant) = grant
            && let Some(receiver) = receiver
        {
            self.add_grant(grant, Owner::Activity(receiver));
        }
        self.make_way(placement);
        if let Action::NewIntent(id) = placement.action {
            self.stack.move_to_top(id, task);
            self.deliver_new_intent(id, intent.clone());
        }

        // The tasks are as they should be. What is left is to make the screen follow.
        if let Some(top) = self.top_activity().map(|top| top.id) {
            self.stack[top].source_bounds = intent.source_bounds;
            self.stack[top].no_animation = intent.has_flags(Intent::FLAG_ACTIVITY_NO_ANIMATION);
        }
        self.begin_launch();
        self.supervisor.user_leaving = !intent.has_flags(Intent::FLAG_ACTIVITY_NO_USER_ACTION);
        self.resume_top_activity();
        result
    }

    /// Uses a task that exists. What a reset brings in goes below a new instance.
    fn enter_task(
        &mut self,
        record: ActivityRecord,
        task: TaskId,
        placement: &Placement,
    ) -> TaskId {
        self.move_in(&placement.reset, task);
        if placement.action == Action::Push {
            let id = record.id;
            self.stack.task_mut(task).activities.push(record);
            self.log_intent(tags::am_create_activity, id, &self.stack[id].intent);
        }
        task
    }

    /// Makes a task, or takes `in_task` back from Recents. What a reset brings in goes above the root.
    fn begin_task(
        &mut self,
        root: ActivityRecord,
        placement: &Placement,
        in_task: Option<TaskId>,
    ) -> TaskId {
        let id = root.id;
        // So the icon of an app whose first activity only starts another still finds the task.
        let mut inherited = placement.heir_of.map(|source| Identity {
            affinity: self.stack[source].info.task_affinity.clone(),
            ..self.stack.task_of(source).base.clone()
        });
        inherited.take_if(|base| !base.make_small());
        let task = match in_task {
            Some(task) => {
                self.stack.restore_task(task, root);
                task
            }
            None => self.create_task(root, inherited),
        };
        self.log_intent(tags::am_create_activity, id, &self.stack[id].intent);
        self.move_in(&placement.reset, task);
        task
    }

    fn create_task(&mut self, root: ActivityRecord, inherited: Option<Identity>) -> TaskId {
        let user_id = root.user_id();
        let task = self.stack.create_task(root, inherited);
        event!(self, am_create_task, user_id, task);
        task
    }

    fn move_in(&mut self, reset: &Reset, task: TaskId) {
        for &id in &reset.move_in {
            self.stack.move_to_top(id, task);
        }
    }

    /// Sends away and finishes what the reset and the flags name.
    fn make_way(&mut self, placement: &Placement) {
        // Each affinity gets a task of its own at the back, where its own app's icon will find it.
        for chain in &placement.reset.move_out {
            let root = self.stack.remove(chain[0]);
            let task = self.create_task(root, None);
            for &id in &chain[1..] {
                self.stack.move_to_top(id, task);
            }
            self.stack.move_task_to_back(task);
        }
        for &(id, reason) in &placement.clear {
            self.finish(id, reason);
        }
        for &id in &placement.reset.finish {
            self.finish(id, "reset-task");
        }
    }

    /// Calls onNewIntent now if the activity is in sight, or would be with the screen on. Any other
    /// gets it when it is next resumed.
    ///
    /// AOSP: `ActivityRecord.deliverNewIntentLocked`.
    #[inline(never)]
    fn deliver_new_intent(&mut self, id: ActivityId, intent: Intent) {
        self.log_intent(tags::am_new_intent, id, &intent);
        let is_top = self.top_activity().is_some_and(|top| top.id == id);
        let record = &mut self.stack[id];
        record.new_intents.push(intent);
        if matches!(record.state(), State::Resumed | State::Paused)
            || (is_top && self.supervisor.sleeping)
        {
            self.send_new_intents(id);
        }
    }

    /// Writes an event with Android's fields for an intent.
    fn log_intent(&self, tag: Tag, id: ActivityId, intent: &Intent) {
        let record = &self.stack[id];
        let data = intent.data.as_ref().map(ToString::to_string);
        self.system.event(
            tag,
            &[
                &record.user_id(),
                &id,
                &self.stack.task_of(id).id,
                &record.short_name(),
                &intent.action.as_deref().unwrap_or("NULL"),
                &intent.mime_type.as_deref().unwrap_or("NULL"),
                &data.as_deref().unwrap_or("NULL"),
                &intent.flags,
            ],
        );
    }
}
