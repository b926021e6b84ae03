//! `startService`, `stopService` and `stopSelf`. Android: `ActiveServices`.

use alloc::{format, string::String, vec::Vec};
use content::{ComponentName, Intent, user_handle};
use core::time::Duration;
use parcel::{Binder, Error, Result};

use super::{ServiceId, ServiceRecord};
use crate::am::model::dump::Span;
use crate::am::model::limits::{self, MAX_WAITING_INTENTS};
use crate::am::model::processes::{BACKGROUND_LIMITS_SDK, format_uid, is_held_to};
use crate::am::model::uri_grants::Owner;
use crate::am::model::{ActivityManager, Caller, TAG, am};

/// An intent is dropped once its process has died this often before onStartCommand returned...
const MAX_DELIVERY_COUNT: u32 = 3;
/// ...or this often after it returned START_REDELIVER_INTENT.
const MAX_DONE_EXECUTING_COUNT: u32 = 6;

/// What came of asking for a service to start.
#[derive(Debug, PartialEq)]
pub enum ServiceStart {
    /// It runs, or will.
    Started(ComponentName),
    /// No service takes the intent.
    NotFound,
    /// Its app may not start services now, for this reason.
    InBackground(String),
}

impl ServiceStart {
    /// What an app's call returns or throws.
    pub fn for_app(self, intent: &Intent) -> Result<Option<ComponentName>> {
        match self {
            Self::Started(name) => Ok(Some(name)),
            Self::NotFound => Ok(None),
            Self::InBackground(why) => Err(Error::IllegalState(format!(
                "Not allowed to start service {intent}: {why}"
            ))),
        }
    }
}

/// One call of onStartCommand that is still to be made, or may have to be made again.
#[derive(Default)]
pub(crate) struct StartItem {
    pub id: i32,
    pub intent: Option<Intent>,
    /// It is a call of onTaskRemoved instead.
    task_removed: bool,
    /// When the present instance was sent it.
    pub delivered_at: Option<Duration>,
    /// How often it has been sent with no answer.
    pub delivery_count: u32,
    /// How often the answer was START_REDELIVER_INTENT.
    pub done_executing_count: u32,
}

impl ServiceRecord {
    pub(super) fn add_start(&mut self, intent: Option<Intent>) {
        self.last_start_id = self.last_start_id.checked_add(1).unwrap_or(1);
        self.starts.push(StartItem {
            id: self.last_start_id,
            intent,
            ..Default::default()
        });
    }

    /// The instance has died: decides whether the next one is started, and with what. Returns how
    /// long ago the oldest of the intents that stay was delivered.
    pub(super) fn requeue_starts(&mut self, now: Duration) -> Duration {
        let (mut longest, mut gave_up) = (Duration::ZERO, false);
        self.starts.retain_mut(|start| {
            let Some(delivered_at) = start.delivered_at.take() else {
                return true;
            };
            let is_hopeless = start.delivery_count >= MAX_DELIVERY_COUNT
                || start.done_executing_count >= MAX_DONE_EXECUTING_COUNT;
            if let Some(intent) = start.intent.as_ref().filter(|_| is_hopeless) {
                let name = &self.info.name;
                log::warn!(target: TAG, "Canceling start item {intent} in service {name}");
                gave_up = true;
            }
            let stays = start.intent.is_some() && !is_hopeless;
            if stays {
                longest = longest.max(now - delivered_at);
            }
            stays
        });
        if self.starts.is_empty() && (self.stop_if_killed || gave_up) {
            self.started = false;
        }
        longest
    }
}

impl ActivityManager {
    /// `Context.startService`: starts a service, and names it if there is one.
    pub fn start_service(
        &mut self,
        caller: Caller,
        intent: &Intent,
    ) -> Result<Option<ComponentName>> {
        self.start_service_as(caller, intent, false)?
            .for_app(intent)
    }

    /// Starts a service. One that is `for_foreground` may start from the background, but must then
    /// call startForeground in time.
    #[inline(never)]
    pub fn start_service_as(
        &mut self,
        caller: Caller,
        intent: &Intent,
        for_foreground: bool,
    ) -> Result<ServiceStart> {
        caller.enforce_not_isolated("startService")?;
        let Some(id) = self.retrieve_service(caller, intent, 0)? else {
            return Ok(ServiceStart::NotFound);
        };
        let ServiceRecord { info, started, .. } = &self.services[&id];
        let (name, app) = (info.name.clone(), &info.application);
        // It is the service's app that must be in the foreground, whoever asks.
        if !started && !for_foreground && !self.may_run_in_background(app) {
            let Caller { pid, uid, .. } = caller;
            let start = format_args!("service {intent} to {name} from pid={pid} uid={uid}");
            log::warn!(target: TAG, "Background start not allowed: {start}");
            let why = format!("app is in background uid {}", self.describe_uid(app.uid));
            self.update_service(id);
            return Ok(ServiceStart::InBackground(why));
        }
        let is_required = for_foreground && is_held_to(app, BACKGROUND_LIMITS_SDK);
        let added = self.add_start(caller, id, intent);
        if added.is_ok() {
            // The last start decides, so a plain one lets the service off its promise.
            self.service_mut(id).foreground_required = is_required;
        }
        self.update_service(id);
        added?;
        if !self.services.contains_key(&id) {
            let why = format!("Unable to start service {name}: its process cannot be started");
            return Err(Error::IllegalState(why));
        }
        Ok(ServiceStart::Started(name))
    }

    fn add_start(&mut self, caller: Caller, id: ServiceId, intent: &Intent) -> Result<()> {
        let ServiceRecord { starts, info, .. } = &self.services[&id];
        limits::check_room("intents for one service", starts.len(), MAX_WAITING_INTENTS)?;
        if let Some(grant) = self.check_intent_grant(caller, intent, info.application.uid)? {
            self.add_grant(grant, Owner::Service(id));
        }
        self.unschedule_service_restart(id, caller);
        let service = self.service_mut(id);
        service.started = true;
        service.call_start = false;
        service.intent.flags = intent.flags;
        service.add_start(Some(intent.clone()));
        Ok(())
    }

    pub(super) fn send_service_args(&mut self, id: ServiceId) {
        let now = self.system.uptime();
        let starts = self.service_mut(id).starts.iter_mut();
        let mut calls = Vec::new();
        for start in starts.filter(|start| start.delivered_at.is_none()) {
            start.delivered_at = Some(now);
            start.delivery_count += 1;
            let mut flags = 0;
            if start.delivery_count > 1 {
                flags |= am::START_FLAG_RETRY;
            }
            if start.done_executing_count > 0 {
                flags |= am::START_FLAG_REDELIVERY;
            }
            calls.push((start.intent.clone(), flags, start.id, start.task_removed));
        }
        for (intent, flags, start_id, task_removed) in calls {
            self.schedule_service_foreground_transition_timeout(id);
            self.execute(id, |app, token| match &intent {
                Some(root) if task_removed => app.schedule_task_removed(token, root, start_id),
                intent => app.schedule_service_args(token, intent.as_ref(), flags, start_id),
            });
        }
    }

    /// A service's callback has returned. Only onStartCommand and onTaskRemoved have a `start_id`.
    pub fn service_done_executing(
        &mut self,
        caller: Caller,
        token: &Binder,
        start_id: i32,
        result: i32,
    ) {
        let Some(id) = self.done_executing(caller, token).filter(|_| start_id != 0) else {
            return;
        };
        let service = self.service_mut(id);
        let task_removed = result == am::START_TASK_REMOVED_COMPLETE;
        let is_it = |start: &StartItem| (start.id, start.task_removed) == (start_id, task_removed);
        let index = service.starts.iter().position(is_it);
        service.call_start = result != am::START_STICKY_COMPATIBILITY;
        match (result, index) {
            (am::START_REDELIVER_INTENT, Some(index)) => {
                service.starts[index].delivery_count = 0;
                service.starts[index].done_executing_count += 1;
                service.stop_if_killed = true;
                return;
            }
            (am::START_STICKY | am::START_STICKY_COMPATIBILITY, _) => {
                service.stop_if_killed = false;
            }
            // The answer to an earlier start does not overrule what a later one will say.
            (am::START_NOT_STICKY | am::START_REDELIVER_INTENT, _) => {
                service.stop_if_killed |= start_id == service.last_start_id;
            }
            _ => {}
        }
        if let Some(index) = index {
            service.starts.remove(index);
        }
    }

    /// Undoes every start of a service. False if it was not running.
    pub fn stop_service(&mut self, caller: Caller, intent: &Intent) -> Result<bool> {
        caller.enforce_not_isolated("stopService")?;
        let Some(id) = self.retrieve_service(caller, intent, 0)? else {
            return Ok(false);
        };
        let was_running = self.services[&id].is_needed();
        self.stop_started_service(id);
        Ok(was_running)
    }

    /// `Service.stopSelf`. With a `start_id`, the service stops only if that was the last start.
    pub fn stop_self(&mut self, caller: Caller, token: &Binder, start_id: Option<i32>) -> bool {
        let Some(id) = self.service_of(caller, token) else {
            return false;
        };
        let service = self.service_mut(id);
        if let Some(done) = start_id.filter(|&done| done != service.last_start_id) {
            // It is done with that intent and all before it, if it has been given that one.
            let is_it = |it: &StartItem| it.id == done && !it.task_removed;
            if let Some(index) = service.starts.iter().position(is_it) {
                service.starts.drain(..=index);
            }
            return false;
        }
        self.stop_started_service(id);
        true
    }

    pub(super) fn stop_started_service(&mut self, id: ServiceId) {
        let service = self.service_mut(id);
        service.started = false;
        service.call_start = false;
        service.starts.clear();
        self.update_service(id);
    }

    /// A uid has gone idle, so its started services are stopped as if by stopService.
    #[inline(never)]
    pub(crate) fn stop_in_background(&mut self, uid: u32) {
        let is_doomed = |ServiceRecord { info, started, .. }: &ServiceRecord| {
            *started
                && info.application.uid == uid
                && !self.may_run_in_background(&info.application)
        };
        for id in self.select_services(is_doomed) {
            let service = &self.services[&id];
            let age = Span::between(self.system.uptime(), service.created_at);
            let (app, name) = (format_uid(uid), format!("{}", service.info.name));
            event!(self, am_stop_idle_service, uid, name);
            log::warn!(target: TAG, "Stopping service due to app idle: {app} {age} {name}");
            self.stop_started_service(id);
        }
    }

    /// A task that began with `component` has been removed. Each started service of that package
    /// gets onTaskRemoved, or is stopped if it has `stopWithTask`.
    pub(crate) fn clean_up_removed_task_services(
        &mut self,
        user_id: i32,
        component: &ComponentName,
        base_intent: &Intent,
    ) {
        for id in self.select_services(|ServiceRecord { info, started, .. }| {
            let is_users = user_handle::user_id(info.application.uid) == user_id;
            *started && info.name.package == component.package && is_users
        }) {
            let service = self.service_mut(id);
            if service.info.stop_with_task {
                log::info!(target: TAG, "Stopping service {}: remove task", service.info.name);
                self.stop_started_service(id);
            } else if service.starts.len() < MAX_WAITING_INTENTS {
                // This keeps its process out of the background until the callback has returned.
                service.for_foreground = true;
                service.starts.push(StartItem {
                    id: service.last_start_id,
                    intent: Some(base_intent.clone()),
                    task_removed: true,
                    ..Default::default()
                });
                self.update_service(id);
            }
        }
    }
}
