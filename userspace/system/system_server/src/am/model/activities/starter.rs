//! Checks a request to start an activity, has it placed, and has the placement carried out.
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

use alloc::{format, string::String};
use content::{ActivityInfo, Intent};
use parcel::{Binder, Result};

use super::placement::{self, Action, Placement, Request};
use super::record::ResultLink;
use super::{ActivityId, ActivityRecord};
use crate::am::model::limits::{self, MAX_ACTIVITIES, MAX_WAITING_INTENTS};
use crate::am::model::uri_grants::UriGrant;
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
    /// The task of Recents, with no activity left, that the start is to begin again.
    pub in_task: Option<i32>,
}

/// What `dumpsys activity starter` tells.
pub(crate) struct LastStart {
    pub intent: String,
    pub calling_uid: u32,
    pub result: i32,
    /// The rules that applied, or the refusal.
    pub why: String,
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
    ///
    /// Step 18. AOSP: `ActivityStarter.startActivity`, `ActivityStarter.startActivityMayWait`,
    /// `ActivityStarter.execute`, `ActivityStack.startActivityLocked` (2.3). In Android 9
    /// `startActivityLocked` is a later part of the start, which puts the activity into its task.
    #[inline(never)]
    pub(crate) fn start_activity_as(
        &mut self,
        caller: Caller,
        intent: &Intent,
        options: StartOptions,
    ) -> Result<i32> {
        liblog::step!("ActivityStarter.startActivity");
        // The package manager says which activity is meant. If several match, it is the chooser.
        let info = self.resolve_activity(caller, intent);
        // From here on the intent is explicit, so it means the same if it is ever used again.
        let (asked, mut intent) = (intent, intent.clone());
        intent.component = info
            .as_ref()
            .map(|info| info.name.clone())
            .or(intent.component);
        self.log_start(caller, &intent);

        // A service, a receiver and the shell have no activity to start from.
        let token = options.source.as_ref();
        let source = token.and_then(|token| self.activity_of(caller, token));
        let Some(route) = self.route_result(source, &intent, options.request_code) else {
            return self.abandon_start(None, Ok(am::START_FORWARD_AND_REQUEST_CONFLICT));
        };
        // One result is owed, so whoever forwards it stops owing it.
        if let Some(source) = route.forwarded_by {
            self.stack[source].result_link = None;
        }
        let Some(info) = info else {
            let code = match intent.component {
                Some(_) => am::START_CLASS_NOT_FOUND,
                None => am::START_INTENT_NOT_RESOLVED,
            };
            return self.abandon_start(route.link, Ok(code));
        };
        let grant = match self.check_start_any_activity_permission(caller, &intent, &info) {
            Ok(grant) => grant,
            Err(denial) => return self.abandon_start(route.link, Err(denial)),
        };
        if !self.controller_allows(&intent, &info) {
            // Android calls this START_ABORTED, and it too tells the caller that all went well.
            return self.abandon_start(route.link, Ok(am::START_SUCCESS));
        }

        let is_home = self.starts_home(caller.uid, asked, source);
        let request = Request {
            is_home,
            intent: &intent,
            target: &info,
            source: source.map(|id| &self.stack[id]),
            wants_result: route.link.is_some(),
            in_task: options.in_task,
        };
        let placement = placement::place(&self.stack, &request);
        // The placement is only a plan, so the last refusals have nothing to undo.
        if let Some(refusal) = self.refuse_placement(&request, &placement, &options) {
            return self.abandon_start(route.link, refusal);
        }
        let mut record = ActivityRecord::new(self.next_id(), intent, info, caller.uid);
        record.result_link = route.link;
        record.is_home = is_home;
        Ok(self.start_activity_unchecked(record, &placement, grant, options.in_task))
    }

    fn log_start(&mut self, caller: Caller, intent: &Intent) {
        let text = intent.to_short_string();
        log::info!(target: TAG, "START u{} {{{text}}} from uid {}", caller.user_id, caller.uid);
        self.supervisor.last_start = Some(LastStart {
            intent: text,
            calling_uid: caller.uid,
            result: am::START_SUCCESS,
            why: String::new(),
        });
    }

    pub(super) fn note_outcome(&mut self, result: i32, why: String) {
        if let Some(start) = &mut self.supervisor.last_start {
            (start.result, start.why) = (result, why);
        }
    }

    /// Throws a SecurityException in the caller for an activity that is not its to start, and for a
    /// URI that is not its to lend.
    ///
    /// AOSP: `ActivityStackSupervisor.checkStartAnyActivityPermission`.
    #[inline(never)]
    pub(super) fn check_start_any_activity_permission(
        &self,
        caller: Caller,
        intent: &Intent,
        info: &ActivityInfo,
    ) -> Result<Option<UriGrant>> {
        self.check_component_permission(caller, info, format_args!("starting {intent}"))?;
        self.check_intent_grant(caller, intent, info.application.uid)
    }

    /// What the caller is told, if the plan is not to be carried out.
    fn refuse_placement(
        &self,
        request: &Request,
        placement: &Placement,
        options: &StartOptions,
    ) -> Option<Result<i32>> {
        if let Some(locked) = self.locked_task()
            && placement.task != Some(locked)
        {
            log::warn!(target: TAG, "Attempted Lock Task Mode violation: {}", request.target.name);
            return Some(Ok(am::START_RETURN_LOCK_TASK_MODE_VIOLATION));
        }
        let class = request.target.real_activity();
        let starts_itself = request
            .source
            .is_some_and(|source| source.real_activity == class);
        if options.only_if_needed
            && starts_itself
            && (placement.is_found || placement.is_single_top)
        {
            return Some(Ok(am::START_RETURN_INTENT_TO_CALLER));
        }
        self.check_room_for(placement, request.target)
            .err()
            .map(Err)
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

    /// Nothing will be started, so whoever waits for a result gets RESULT_CANCELED.
    fn abandon_start(&mut self, link: Option<ResultLink>, outcome: Result<i32>) -> Result<i32> {
        self.cancel_result(link);
        match &outcome {
            Ok(code) => self.note_outcome(*code, "nothing was started".into()),
            Err(error) => self.note_outcome(am::START_CANCELED, format!("{error}")),
        }
        outcome
    }

    /// AOSP: `ActivityStackSupervisor.resolveActivity`.
    #[inline(never)]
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
}
