//! Checks a request to start an activity, has it placed, and carries the placement out.
//! Android: `ActivityStarter`.

use alloc::{format, string::String};
use content::{ActivityInfo, Intent, permission};
use parcel::{Binder, Result};

use super::placement::{self, Action, Placement, Request};
use super::record::ResultLink;
use super::reset::Reset;
use super::{ActivityId, ActivityRecord, State, TaskId};
use crate::am::model::limits::{self, MAX_ACTIVITIES, MAX_WAITING_INTENTS};
use crate::am::model::timeouts::Timeout;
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

/// A start from the background that waits, because the user has just pressed Home.
pub(crate) struct HeldStart {
    pub caller: Caller,
    pub intent: Intent,
    options: StartOptions,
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
        self.admit(caller.uid, "intent", intent)?;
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
        let own = self.activity_of(chooser, token);
        let Some(id) = own.filter(|_| crate::common::permission::is_system(chooser.uid)) else {
            return Err(chooser.denial("startActivityAsCaller()", "is only for the chooser"));
        };
        let caller = Caller {
            uid: self.stack[id].launched_from_uid,
            ..chooser
        };
        let source = Some(token.clone());
        let options = StartOptions {
            source,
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
        let source = (options.source.as_ref()).and_then(|token| self.activity_of(caller, token));
        let forwards = source.filter(|_| intent.has_flags(Intent::FLAG_ACTIVITY_FORWARD_RESULT));
        let link = match (forwards, options.request_code) {
            (Some(_), Some(_)) => return Ok(am::START_FORWARD_AND_REQUEST_CONFLICT),
            (Some(source), None) => self.stack[source].result_link,
            (None, code) => (source
                .filter(|&source| !self.stack[source].finishing)
                .zip(code))
            .map(|(to, request_code)| ResultLink { to, request_code }),
        };
        let Some(info) = self.resolve_activity(caller, intent) else {
            self.cancel_result(link.filter(|_| forwards.is_none()));
            return Ok(match intent.component {
                Some(_) => am::START_CLASS_NOT_FOUND,
                None => am::START_INTENT_NOT_RESOLVED,
            });
        };
        let intent = intent.clone().with_component(info.name.clone());
        let (user, text) = (caller.user_id, intent.to_short_string());
        log::info!(target: TAG, "START u{user} {{{text}}} from uid {}", caller.uid);
        self.check_component_permission(caller, &info, format_args!("starting {intent}"))?;
        let grant = self.check_intent_grant(caller, &intent, info.application.uid)?;
        if !self.controller_allows(&intent, &info) {
            self.cancel_result(link.filter(|_| forwards.is_none()));
            // Android calls this START_ABORTED, and it too tells the caller that all went well.
            return Ok(am::START_SUCCESS);
        }

        let request = Request {
            intent: &intent,
            target: &info,
            source: source.map(|id| &self.stack[id]),
            wants_result: link.is_some(),
        };
        let placement = placement::place(&self.stack, &request);
        if options.only_if_needed && source.map(Action::NewIntent) == Some(placement.action) {
            return Ok(am::START_RETURN_INTENT_TO_CALLER);
        }
        if (self.locked_task()).is_some_and(|locked| placement.task != Some(locked)) {
            log::warn!(target: TAG, "Attempted Lock Task Mode violation: {}", info.name);
            return Ok(am::START_RETURN_LOCK_TASK_MODE_VIOLATION);
        }
        self.check_room_for(&placement, &info)?;

        if let Some(source) = forwards {
            self.stack[source].result_link = None;
        }
        let mut record = ActivityRecord::new(self.next_id(), intent, info, caller.uid);
        record.result_link = link;
        Ok(self.start_activity_unchecked(record, &placement, grant))
    }

    fn resolve_activity(&self, caller: Caller, intent: &Intent) -> Option<ActivityInfo> {
        let packages = self.system.packages();
        let info = packages.resolve_activity(intent, caller.user_id);
        if info.is_none() {
            log::debug!(target: TAG, "No activity for {intent} from uid {}", caller.uid);
        }
        info
    }

    fn check_room_for(&self, placement: &Placement, info: &ActivityInfo) -> Result<()> {
        match placement.action {
            Action::Push => {
                let uid = info.application.uid;
                let count = self.stack.select(|record| record.uid() == uid).len();
                let count = count.saturating_sub(placement.clear.len());
                limits::check_room("activities of one app", count, MAX_ACTIVITIES)?;
                let all = self.stack.all().count();
                limits::shared::ACTIVITIES.check(count, all.saturating_sub(placement.clear.len()))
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
        let (user_id, name) = (record.user_id(), record.short_name());
        let front = (self.stack.running_tasks(user_id).next()).map(|task| task.id);
        let moved = placement.task.is_some() && placement.task != front;
        record.intent.flags = placement.flags;
        if moved {
            record.intent.flags |= Intent::FLAG_ACTIVITY_BROUGHT_TO_FRONT;
        }
        if placement.cancel_result {
            self.cancel_result(record.result_link.take());
        }
        let (intent, class) = (record.intent.clone(), record.real_activity.clone());

        let (task, receiver) = match (placement.task, placement.action) {
            (Some(task), Action::Nothing) => (task, None),
            (Some(task), Action::NewIntent(id)) => (task, Some(id)),
            (task, _) => {
                let id = record.id;
                (self.push_activity(record, task, &placement.reset), Some(id))
            }
        };
        log::info!(target: TAG, "{name} in task #{task}: {}", placement.why.join("; "));
        if placement.action != Action::Push || placement.task.is_none() {
            self.move_in(&placement.reset, task);
        }
        if placement.rebase {
            self.stack.task_mut(task).set_base(&intent, &class);
        }
        if intent.has_flags(Intent::FLAG_ACTIVITY_NEW_TASK | Intent::FLAG_ACTIVITY_TASK_ON_HOME) {
            self.move_home_to_front(user_id);
        }
        self.stack.move_task_to_front(task);
        if moved {
            event!(self, am_task_to_front, user_id, task);
        }
        if let Some((grant, id)) = grant.zip(receiver) {
            self.add_grant(grant, Owner::Activity(id));
        }
        self.make_way(placement);
        if let Action::NewIntent(id) = placement.action {
            self.stack.move_to_top(id, task);
            self.deliver_new_intent(id, intent.clone());
        }

        if let Some(top) = self.top_activity().map(|top| top.id) {
            self.stack[top].source_bounds = intent.source_bounds;
            self.stack[top].no_animation = intent.has_flags(Intent::FLAG_ACTIVITY_NO_ANIMATION);
        }
        self.begin_launch();
        self.supervisor.user_leaving = !intent.has_flags(Intent::FLAG_ACTIVITY_NO_USER_ACTION);
        self.resume_top_activity();
        match placement.action {
            Action::Push => am::START_SUCCESS,
            _ if moved && intent.has_flags(Intent::FLAG_ACTIVITY_NEW_TASK) => {
                am::START_TASK_TO_FRONT
            }
            _ => am::START_DELIVERED_TO_TOP,
        }
    }

    /// Puts a new record on top of `task`, or else at the root of a new task.
    fn push_activity(
        &mut self,
        record: ActivityRecord,
        task: Option<TaskId>,
        reset: &Reset,
    ) -> TaskId {
        let (id, user_id, intent) = (record.id, record.user_id(), record.intent.clone());
        let task = match task {
            Some(task) => {
                self.move_in(reset, task);
                self.stack.task_mut(task).activities.push(record);
                task
            }
            None => {
                let task = self.stack.create_task(record);
                event!(self, am_create_task, user_id, task);
                task
            }
        };
        self.log_intent(liblog::events::tags::am_create_activity, id, &intent);
        task
    }

    fn move_in(&mut self, reset: &Reset, task: TaskId) {
        for &id in &reset.move_in {
            self.stack.move_to_top(id, task);
        }
    }

    /// Sends away and finishes what the reset and the flags name.
    fn make_way(&mut self, placement: &Placement) {
        for chain in &placement.reset.move_out {
            let root = self.stack.remove(chain[0]);
            let user_id = root.user_id();
            let task = self.stack.create_task(root);
            event!(self, am_create_task, user_id, task);
            (chain[1..].iter()).for_each(|&id| self.stack.move_to_top(id, task));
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
        self.log_intent(liblog::events::tags::am_new_intent, id, &intent);
        let record = &mut self.stack[id];
        record.new_intents.push(intent);
        if matches!(record.state(), State::Resumed | State::Paused) {
            self.send_new_intents(id);
        }
    }

    fn log_intent(&self, tag: liblog::events::Tag, id: ActivityId, intent: &Intent) {
        let (record, task) = (&self.stack[id], self.stack.task_of(id).id);
        let data = intent.data.as_ref().map(|uri| format!("{uri}"));
        let [action, mime_type, data] = [intent.action.clone(), intent.mime_type.clone(), data]
            .map(|text| text.unwrap_or_else(|| String::from("NULL")));
        let (user_id, name, flags) = (record.user_id(), record.short_name(), intent.flags);
        (self.system).event(
            tag,
            &[
                &user_id, &id, &task, &name, &action, &mime_type, &data, &flags,
            ],
        );
    }

    /// For a while after the Home key, only the app in front may start activities.
    /// Android: `checkAppSwitchAllowedLocked`.
    fn must_hold(&self, caller: Caller) -> bool {
        self.timeouts.is_set(Timeout::AllowAppSwitches)
            && caller.is_app()
            && (self.top_activity()).is_none_or(|top| top.uid() != caller.uid)
            && !self.holds(caller.uid, Some(permission::STOP_APP_SWITCHES))
    }

    fn hold_start(
        &mut self,
        caller: Caller,
        intent: &Intent,
        options: StartOptions,
    ) -> Result<i32> {
        let Some(info) = self.resolve_activity(caller, intent) else {
            return self.start_activity_as(caller, intent, options);
        };
        self.check_component_permission(caller, &info, format_args!("starting {intent}"))?;
        let held = &mut self.supervisor.held_starts;
        let count = (held.iter().filter(|start| start.caller.uid == caller.uid)).count();
        limits::check_room("starts from the background", count, MAX_ACTIVITIES)?;
        log::warn!(target: TAG, "Activity start request from {} stopped", caller.uid);
        held.push(HeldStart {
            caller,
            intent: intent.clone(),
            options,
        });
        Ok(am::START_SWITCHES_CANCELED)
    }

    pub(crate) fn start_held_activities(&mut self) {
        self.timeouts.cancel(Timeout::AllowAppSwitches);
        for start in core::mem::take(&mut self.supervisor.held_starts) {
            // Its caller has had an answer already, and a refusal is in the log.
            let _ = self.start_activity_as(start.caller, &start.intent, start.options);
        }
    }
}
