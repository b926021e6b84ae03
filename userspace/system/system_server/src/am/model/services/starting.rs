//! `startService`, `stopService` and `stopSelf`. Android: `ActiveServices`.

use alloc::{format, vec::Vec};
use content::{ComponentName, Intent, user_handle};
use parcel::{Binder, Error, Result};
use sys::process::Pid;

use super::{ServiceId, ServiceRecord};
use crate::am::model::limits::{self, MAX_WAITING_INTENTS};
use crate::am::model::timeouts::Timeout;
use crate::am::model::uri_grants::Owner;
use crate::am::model::{ActivityManager, Caller, am};

/// An intent is dropped once its process has died this often before onStartCommand returned.
const MAX_DELIVERIES: u32 = 3;

/// One call of onStartCommand that is still to be made, or may have to be made again.
pub(super) struct StartItem {
    id: i32,
    pub intent: Option<Intent>,
    /// The present instance has been sent it.
    sent: bool,
    /// How often it has been sent with no answer.
    unanswered: u32,
    /// The answer was START_REDELIVER_INTENT.
    kept: bool,
}

impl ServiceRecord {
    fn add_start(&mut self, intent: Option<Intent>) {
        self.last_start_id += 1;
        self.starts.push(StartItem {
            id: self.last_start_id,
            intent,
            sent: false,
            unanswered: 0,
            kept: false,
        });
    }

    /// The instance has died: decides whether the next one is started, and with what.
    pub(super) fn requeue_starts(&mut self) {
        let count = self.starts.len();
        self.starts
            .retain(|start| start.unanswered < MAX_DELIVERIES);
        self.starts.iter_mut().for_each(|start| start.sent = false);
        if self.started && count == 0 && self.sticky {
            self.add_start(None);
        }
        self.started &= !self.starts.is_empty();
    }
}

impl ActivityManager {
    /// Starts a service, and names it if there is one.
    pub fn start_service(
        &mut self,
        caller: Caller,
        intent: &Intent,
    ) -> Result<Option<ComponentName>> {
        let Some(id) = self.retrieve_service(caller, intent)? else {
            return Ok(None);
        };
        let name = self.services[&id].info.name.clone();
        let added = self.add_start(caller, id, intent);
        self.update_service(id);
        added?;
        if !self.services.contains_key(&id) {
            let why = format!("Unable to start service {name}: its process cannot be started");
            return Err(Error::IllegalState(why));
        }
        Ok(Some(name))
    }

    fn add_start(&mut self, caller: Caller, id: ServiceId, intent: &Intent) -> Result<()> {
        let ServiceRecord { starts, info, .. } = &self.services[&id];
        limits::check_room("intents for one service", starts.len(), MAX_WAITING_INTENTS)?;
        if let Some(grant) = self.check_intent_grant(caller, intent, info.application.uid)? {
            self.add_grant(grant, Owner::Service(id));
        }
        self.timeouts.cancel(Timeout::RestartService(id));
        let service = self.service_mut(id);
        service.started = true;
        service.add_start(Some(intent.clone()));
        Ok(())
    }

    pub(super) fn send_service_args(&mut self, id: ServiceId) {
        let starts = self.service_mut(id).starts.iter_mut();
        let mut calls = Vec::new();
        for start in starts.filter(|start| !start.sent) {
            let retry = if start.unanswered > 0 {
                am::START_FLAG_RETRY
            } else {
                0
            };
            let again = if start.kept {
                am::START_FLAG_REDELIVERY
            } else {
                0
            };
            calls.push((start.intent.clone(), retry | again, start.id));
            start.sent = true;
            start.unanswered += 1;
        }
        for (intent, flags, start_id) in calls {
            self.execute(id, |app, token| {
                app.schedule_service_args(token, intent.as_ref(), flags, start_id)
            });
        }
    }

    /// A service's callback has returned. For onStartCommand, `start_id` is not 0.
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
        service.sticky = result == am::START_STICKY;
        service.starts.retain_mut(|start| {
            if start.id == start_id {
                start.unanswered = 0;
                start.kept = true;
            }
            start.id != start_id || result == am::START_REDELIVER_INTENT
        });
    }

    /// Undoes every start of a service. False if it was not running.
    pub fn stop_service(&mut self, caller: Caller, intent: &Intent) -> Result<bool> {
        let Some(id) = self.retrieve_service(caller, intent)? else {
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
            service.starts.retain(|start| start.id > done);
            return false;
        }
        self.stop_started_service(id);
        true
    }

    fn stop_started_service(&mut self, id: ServiceId) {
        let service = self.service_mut(id);
        service.started = false;
        service.starts.clear();
        self.update_service(id);
    }

    /// Stops a package's services that have `stopWithTask`.
    pub(crate) fn clean_up_removed_task_services(
        &mut self,
        user_id: i32,
        component: &ComponentName,
        _: &Intent,
    ) {
        let package = component.package.as_str();
        for id in self.select_services(|ServiceRecord { info, .. }| {
            let is_users = user_handle::user_id(info.application.uid) == user_id;
            info.stop_with_task && info.name.package == package && is_users
        }) {
            self.stop_started_service(id);
        }
    }

    pub(crate) fn has_started_service(&self, pid: Pid) -> bool {
        self.services
            .values()
            .any(|service| service.started && service.pid() == Some(pid))
    }
}
