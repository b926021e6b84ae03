//! Checks a request to start an activity, has it placed, and carries the placement out.
//! Android: `ActivityStarter`.
//!
//! ```text
//! start_activity               may this process start anything, and may it do so now?
//! └ start_activity_as          which activity is meant, and may this uid start it?
//!   ├ placement::place         which task, and which instance?
//!   └ start_activity_unchecked rearranges the tasks
//!     └ resume_top_activity    begins to hand the screen over
//! ```
//!
//! A start changes no task until its last check has passed. It does not wait for the new activity:
//! the caller learns only where that will go.

use alloc::string::ToString;
use content::{ActivityInfo, Intent};
use liblog::events::{Tag, tags};
use parcel::{Binder, Result};

use super::placement::{self, Action, Placement, Request};
use super::record::ResultLink;
use super::reset::Reset;
use super::{ActivityId, ActivityRecord, State, TaskId};
use crate::am::model::limits::{self, MAX_ACTIVITIES, MAX_WAITING_INTENTS};
use crate::am::model::uri_grants::{Owner, UriGrant};
use crate::am::model::{ActivityManager, Caller, TAG, am};

/// What goes with an intent that an activity starts.
#[derive(Clone, Debug, Default)]
pub struct StartOptions {
    /// The token of the calling activity.
    pub source: Option<Binder>,
    /// The caller wants a result under this code.
    pub request_code: Option<i32>,
    /// Start nothing if the caller itself would get the intent.
    pub only_if_needed: bool,
}

/// Who is to get the result of a start.
#[derive(Clone, Copy)]
struct ResultRoute {
    link: Option<ResultLink>,
    /// The caller, if the link is its own, which it hands on with FORWARD_RESULT.
    forwarded_by: Option<ActivityId>,
}

impl ActivityManager {
    /// Starts an activity, and returns a `START_*` code.
    #[inline(never)]
    pub fn start_activity(
        &mut self,
        caller: Caller,
        intent: &Intent,
        options: StartOptions,
    ) -> Result<i32> {
        // The intent will be kept for as long as the activity, so it counts against its sender.
        self.admit(caller.uid, "intent", intent)?;
        // The kernel vouches for the pid. One with no record was not forked by zygote for us:
        // it is an app's own child, or a shell under `su`.
        if caller.is_app() && self.processes.get(caller.pid).is_none() {
            log::warn!(target: TAG, "Unable to find app for pid {} when starting", caller.pid);
            return Ok(am::START_PERMISSION_DENIED);
        }
        if self.must_hold(caller) {
            return self.hold_start(caller, intent, options);
        }
        // What was held was asked for earlier, so it goes below.
        self.start_held_activities();
        self.start_activity_as(caller, intent, options)
    }

    /// For the chooser: starts what the user chose, as whoever started the chooser.
    pub fn start_activity_as_caller(
        &mut self,
        chooser: Caller,
        intent: &Intent,
        token: &Binder,
    ) -> Result<i32> {
        self.admit(chooser.uid, "intent", intent)?;
        // Borrowing another's identity is for the system alone, and only from its own activity.
        let is_system = crate::common::permission::is_system(chooser.uid);
        let Some(id) = self.activity_of(chooser, token).filter(|_| is_system) else {
            return Err(chooser.denial("startActivityAsCaller()", "is only for the chooser"));
        };
        // Else any app could reach a private activity by way of the chooser's rights.
        let caller = Caller {
            uid: self.stack[id].launched_from_uid,
            ..chooser
        };
        let options = StartOptions {
            source: Some(token.clone()),
            ..Default::default()
        };
        self.start_activity_as(caller, intent, options)
    }

    /// Starts an activity with the rights of `caller.uid`, which need not be that of `caller.pid`.
    #[inline(never)]
    pub(crate) fn start_activity_as(
        &mut self,
        caller: Caller,
        intent: &Intent,
        options: StartOptions,
    ) -> Result<i32> {
        liblog::step!("ActivityStarter.startActivity");
        // A service, a receiver and the shell have no activity to start from.
        let token = options.source.as_ref();
        let source = token.and_then(|token| self.activity_of(caller, token));
        let Some(route) = self.route_result(source, intent, options.request_code) else {
            return Ok(am::START_FORWARD_AND_REQUEST_CONFLICT);
        };

        // The package manager says which activity is meant. If several match, it is the chooser.
        let Some(info) = self.resolve_activity(caller, intent) else {
            self.abandon_result(route);
            return Ok(match intent.component {
                Some(_) => am::START_CLASS_NOT_FOUND,
                None => am::START_INTENT_NOT_RESOLVED,
            });
        };
        // From here on the intent is explicit, so it means the same if it is ever used again.
        let intent = intent.clone().with_component(info.name.clone());
        let text = intent.to_short_string();
        log::info!(target: TAG, "START u{} {{{text}}} from uid {}", caller.user_id, caller.uid);

        // These two throw a SecurityException in the caller: for an activity that is not its to
        // start, and for a URI that is not its to lend.
        self.check_component_permission(caller, &info, format_args!("starting {intent}"))?;
        let grant = self.check_intent_grant(caller, &intent, info.application.uid)?;
        if !self.controller_allows(&intent, &info) {
            self.abandon_result(route);
            // Android calls this START_ABORTED, and it too tells the caller that all went well.
            return Ok(am::START_SUCCESS);
        }

        let request = Request {
            intent: &intent,
            target: &info,
            source: source.map(|id| &self.stack[id]),
            wants_result: route.link.is_some(),
        };
        let placement = placement::place(&self.stack, &request);

        // The placement is only a plan, so the last three refusals have nothing to undo.
        let returns_to_caller = source.is_some_and(|id| placement.action == Action::NewIntent(id));
        if options.only_if_needed && returns_to_caller {
            return Ok(am::START_RETURN_INTENT_TO_CALLER);
        }
        if let Some(locked) = self.locked_task()
            && placement.task != Some(locked)
        {
            log::warn!(target: TAG, "Attempted Lock Task Mode violation: {}", info.name);
            return Ok(am::START_RETURN_LOCK_TASK_MODE_VIOLATION);
        }
        self.check_room_for(&placement, &info)?;

        // The start will happen. One result is owed, so whoever forwards it stops owing it.
        if let Some(source) = route.forwarded_by {
            self.stack[source].result_link = None;
        }
        let mut record = ActivityRecord::new(self.next_id(), intent, info, caller.uid);
        record.result_link = route.link;
        Ok(self.start_activity_unchecked(record, &placement, grant))
    }

    /// Gives nothing if the caller wants the result itself and also forwards it.
    fn route_result(
        &self,
        source: Option<ActivityId>,
        intent: &Intent,
        request_code: Option<i32>,
    ) -> Option<ResultRoute> {
        let forwarded_by =
            source.filter(|_| intent.has_flags(Intent::FLAG_ACTIVITY_FORWARD_RESULT));
        let link = match (source, request_code) {
            (_, Some(_)) if forwarded_by.is_some() => return None,
            // The new activity answers whoever waits for the caller. The chooser uses this.
            (Some(source), None) if forwarded_by.is_some() => self.stack[source].result_link,
            // This is `startActivityForResult`. A caller that is finishing would never hear.
            (Some(to), Some(request_code)) if !self.stack[to].finishing => {
                Some(ResultLink { to, request_code })
            }
            _ => None,
        };
        Some(ResultRoute { link, forwarded_by })
    }

    /// Nothing will be started, so a caller that waits for a result gets RESULT_CANCELED.
    fn abandon_result(&mut self, route: ResultRoute) {
        // A link that was to be forwarded is still the caller's, which can answer for itself.
        if route.forwarded_by.is_none() {
            self.cancel_result(route.link);
        }
    }

    pub(super) fn resolve_activity(&self, caller: Caller, intent: &Intent) -> Option<ActivityInfo> {
        let packages = self.system.packages();
        let info = packages.resolve_activity(intent, caller.user_id);
        if info.is_none() {
            log::debug!(target: TAG, "No activity for {intent} from uid {}", caller.uid);
        }
        info
    }

    /// Refuses a start that would make system_server keep too much.
    fn check_room_for(&self, placement: &Placement, info: &ActivityInfo) -> Result<()> {
        match placement.action {
            Action::Push => {
                // What the start clears is not counted, so an app at its limit can still get out.
                let cleared = placement.clear.len();
                let uid = info.application.uid;
                let own = self.stack.select(|record| record.uid() == uid).len();
                let own = own.saturating_sub(cleared);
                limits::check_room("activities of one app", own, MAX_ACTIVITIES)?;
                let all = self.stack.all().count().saturating_sub(cleared);
                limits::shared::ACTIVITIES.check(own, all)
            }
            Action::NewIntent(id) => {
                let count = self.stack[id].new_intents.len();
                limits::check_room("intents for one activity", count, MAX_WAITING_INTENTS)
            }
            Action::Nothing => Ok(()),
        }
    }

    /// Does what `placement` says. `record` is kept only if a new instance is called for.
    #[inline(never)]
    fn start_activity_unchecked(
        &mut self,
        mut record: ActivityRecord,
        placement: &Placement,
        grant: Option<UriGrant>,
    ) -> i32 {
        let user_id = record.user_id();
        let name = record.short_name();
        let front = self.stack.running_tasks(user_id).next().map(|task| task.id);
        let task_moves = placement.task.is_some() && placement.task != front;

        // The app finds in its intent the flags that the system has added.
        record.intent.flags = placement.flags;
        if task_moves {
            record.intent.flags |= Intent::FLAG_ACTIVITY_BROUGHT_TO_FRONT;
        }
        if placement.cancel_result {
            self.cancel_result(record.result_link.take());
        }
        let intent = record.intent.clone();
        let class = record.real_activity.clone();

        // A new instance goes in before anything is cleared, or its task could empty and vanish.
        let receiver = match placement.action {
            Action::Push => Some(record.id),
            Action::NewIntent(id) => Some(id),
            Action::Nothing => None,
        };
        let task = match placement.task {
            Some(task) => self.enter_task(record, task, placement),
            None => self.begin_task(record, &placement.reset),
        };
        log::info!(target: TAG, "{name} in task #{task}: {}", placement.why.join("; "));
        if placement.rebase {
            self.stack.task_mut(task).set_base(&intent, &class);
        }

        // With Home directly behind the task, Back from its root leads there.
        if intent.has_flags(Intent::FLAG_ACTIVITY_NEW_TASK | Intent::FLAG_ACTIVITY_TASK_ON_HOME) {
            self.move_home_to_front(user_id);
        }
        self.stack.move_task_to_front(task);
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

        if placement.action == Action::Push {
            am::START_SUCCESS
        } else if task_moves && intent.has_flags(Intent::FLAG_ACTIVITY_NEW_TASK) {
            am::START_TASK_TO_FRONT
        } else {
            am::START_DELIVERED_TO_TOP
        }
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

    /// Makes a task. What a reset brings in goes above its root.
    fn begin_task(&mut self, root: ActivityRecord, reset: &Reset) -> TaskId {
        let id = root.id;
        let task = self.create_task(root);
        self.log_intent(tags::am_create_activity, id, &self.stack[id].intent);
        self.move_in(reset, task);
        task
    }

    fn create_task(&mut self, root: ActivityRecord) -> TaskId {
        let user_id = root.user_id();
        let task = self.stack.create_task(root);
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
        // Each chain gets a task of its own at the back, where its own app's icon will find it.
        for chain in &placement.reset.move_out {
            let root = self.stack.remove(chain[0]);
            let task = self.create_task(root);
            for &id in &chain[1..] {
                self.stack.move_to_top(id, task);
            }
            self.stack.move_task_to_back(task);
        }
        for &id in &placement.reset.finish {
            self.finish(id, "reset-task");
        }
        for &id in &placement.clear {
            self.finish(id, "clear-task-stack");
        }
    }

    /// Calls onNewIntent now if the activity is in sight, and else when it is next resumed.
    fn deliver_new_intent(&mut self, id: ActivityId, intent: Intent) {
        self.log_intent(tags::am_new_intent, id, &intent);
        let record = &mut self.stack[id];
        record.new_intents.push(intent);
        if matches!(record.state(), State::Resumed | State::Paused) {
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
