//! Started and bound services. Android: `ActiveServices` and `ServiceRecord`.
//!
//! A service exists for as long as it is started, or bound with BIND_AUTO_CREATE. The calls in
//! [`starting`] and [`binding`] only change the record. [`ActivityManager::update_service`] then
//! sends the app whatever makes the instance agree with it.
//!
//! Differs from Android: there are no foreground services, and no limit on background ones.

mod binding;
mod restart;
mod starting;

use alloc::{format, vec::Vec};
use content::{Intent, ServiceInfo};
use core::time::Duration;
use interfaces::IApplicationThread;
use parcel::{Binder, Error, Result};
use sys::process::Pid;

use crate::am::model::limits::parcel_size;
use crate::am::model::processes::{Hosting, adj};
use crate::am::model::timeouts::Timeout;
use crate::am::model::uri_grants::Owner;
use crate::am::model::{ActivityManager, Caller, TAG};
use binding::Binding;
use starting::StartItem;

pub(crate) type ServiceId = u32;

pub(crate) struct ServiceRecord {
    pub info: ServiceInfo,
    /// The process and token of its instance, while there is one.
    pub instance: Option<(Pid, Binder)>,
    pub started: bool,
    /// It is started again after a death, even with no intent to deliver.
    sticky: bool,
    pub last_start_id: i32,
    starts: Vec<StartItem>,
    pub bindings: Vec<Binding>,
    /// Whoever last asked for it is in the user's sight, so it must answer sooner.
    foreground: bool,
    created_at: Duration,
    /// Its deaths and crashes, since it last ran for a while.
    pub restarts: u32,
    crashes: u32,
}

impl ServiceRecord {
    pub fn pid(&self) -> Option<Pid> {
        self.instance.as_ref().map(|instance| instance.0)
    }

    fn is_needed(&self) -> bool {
        self.started || self.bindings.iter().any(Binding::keeps_service)
    }
}

impl ActivityManager {
    /// Finds the service of an intent and checks that the caller may use it. It has a record from
    /// then on, so [`update_service`](Self::update_service) must follow.
    fn retrieve_service(&mut self, caller: Caller, intent: &Intent) -> Result<Option<ServiceId>> {
        self.admit(caller.uid, "intent", intent)?;
        if caller.is_app() && intent.component.is_none() && intent.package.is_none() {
            let why = format!("Service Intent must be explicit: {intent}");
            return Err(Error::IllegalArgument(why));
        }
        let Some(info) = self
            .system
            .packages()
            .resolve_service(intent, caller.user_id)
        else {
            let user = caller.user_id;
            log::warn!(target: TAG, "Unable to start service {intent} U={user}: not found");
            return Ok(None);
        };
        let action = format_args!("Accessing service {}", info.name);
        self.check_component_permission(caller, &info, action)?;
        let is_it = |known: &ServiceInfo| {
            known.name == info.name && known.application.uid == info.application.uid
        };
        let known = self
            .services
            .iter()
            .find(|(_, service)| is_it(&service.info));
        if known.is_none() {
            let uids = self
                .services
                .values()
                .map(|service| service.info.application.uid);
            let own = uids.filter(|&uid| uid == info.application.uid).count();
            crate::am::model::limits::shared::SERVICES.check(own, self.services.len())?;
        }
        let id = known.map(|(&id, _)| id).unwrap_or_else(|| self.next_id());
        let service = self.services.entry(id).or_insert_with(|| ServiceRecord {
            info,
            instance: None,
            started: false,
            sticky: false,
            last_start_id: 0,
            starts: Vec::new(),
            bindings: Vec::new(),
            foreground: false,
            created_at: Duration::ZERO,
            restarts: 0,
            crashes: 0,
        });
        let process = self.processes.get(caller.pid);
        service.foreground = process.is_none_or(|process| process.adj <= adj::PERCEPTIBLE);
        Ok(Some(id))
    }

    /// Creates, binds, starts, unbinds or destroys the instance, as the record calls for.
    pub(crate) fn update_service(&mut self, id: ServiceId) {
        let Some(service) = self.services.get(&id) else {
            return;
        };
        if !service.is_needed() {
            return self.bring_down_service(id);
        }
        if service.instance.is_none() && !self.timeouts.is_set(Timeout::RestartService(id)) {
            self.bring_up_service(id);
        }
        if self
            .services
            .get(&id)
            .is_some_and(|service| service.instance.is_some())
        {
            self.update_bindings(id);
            self.send_service_args(id);
        }
    }

    fn bring_up_service(&mut self, id: ServiceId) {
        let info = self.services[&id].info.clone();
        match self.process_for(&info, Hosting::Service) {
            Ok(pid) if self.processes.is_attached(pid) => {
                let now = self.system.uptime();
                let service = self.service_mut(id);
                service.instance = Some((pid, Binder::token()));
                service.created_at = now;
                self.execute(id, |app, token| app.schedule_create_service(token, &info));
            }
            Ok(_) => {}
            Err(error) => {
                log::warn!(target: TAG, "Unable to launch service {}: {error}", info.name);
                self.remove_service(id);
            }
        }
    }

    /// Destroys the instance. The record stays only for clients that wait without creating it.
    fn bring_down_service(&mut self, id: ServiceId) {
        self.unbind_all(id);
        self.execute(id, |app, token| app.schedule_stop_service(token));
        self.timeouts.cancel(Timeout::RestartService(id));
        self.remove_grants_of(Owner::Service(id));
        let service = self.service_mut(id);
        service.instance = None;
        service.started = false;
        service.last_start_id = 0;
        service.starts.clear();
        if service.bindings.is_empty() {
            self.services.remove(&id);
        }
    }

    /// Ends a service whoever still needs it. Its clients are disconnected for good.
    fn remove_service(&mut self, id: ServiceId) {
        self.bring_down_service(id);
        self.services.remove(&id);
    }

    /// Creates the services that were waiting for this process.
    pub(crate) fn attach_services(&mut self, pid: Pid) {
        let process = self.processes.get(pid);
        let is_here =
            |service: &ServiceRecord| process.is_some_and(|process| process.hosts(&service.info));
        for id in self.select_services(is_here) {
            self.timeouts.cancel(Timeout::RestartService(id));
            self.update_service(id);
        }
    }

    /// Makes a call to the instance, if there is one, which its app must answer in time.
    fn execute(
        &mut self,
        id: ServiceId,
        call: impl FnOnce(&dyn IApplicationThread, &Binder) -> Result<()>,
    ) {
        let service = &self.services[&id];
        let (name, foreground) = (format!("{}", service.info.name), service.foreground);
        let Some((pid, token)) = service.instance.clone() else {
            return;
        };
        let Some(process) = self.processes.get_mut(pid) else {
            return;
        };
        process.executing.push((token.clone(), name));
        let timeout = Timeout::ExecuteService { pid, foreground };
        if !self.timeouts.is_set(timeout) {
            self.set_timeout(timeout);
        }
        self.schedule(pid, |app| call(app, &token));
    }

    /// Notes an answer to [`execute`](Self::execute), and finds its service if that still exists.
    fn done_executing(&mut self, caller: Caller, token: &Binder) -> Option<ServiceId> {
        let pid = caller.pid;
        let executing = &mut self.processes.get_mut(pid)?.executing;
        executing.remove(executing.iter().position(|call| call.0 == *token)?);
        if executing.is_empty() {
            self.cancel_service_timeouts(pid);
        }
        for foreground in [true, false] {
            let timeout = Timeout::ExecuteService { pid, foreground };
            if self.timeouts.is_set(timeout) {
                self.set_timeout(timeout);
            }
        }
        self.service_of(caller, token)
    }

    pub(crate) fn cancel_service_timeouts(&mut self, pid: Pid) {
        for foreground in [true, false] {
            self.timeouts
                .cancel(Timeout::ExecuteService { pid, foreground });
        }
    }

    pub(crate) fn service_timeout(&mut self, pid: Pid) {
        let oldest = self
            .processes
            .get(pid)
            .and_then(|process| process.executing.first());
        if let Some(reason) = oldest.map(|(_, name)| format!("executing service {name}")) {
            self.app_not_responding(pid, &reason);
        }
    }

    /// The bytes of the intents that a uid's services keep, and of those that it is bound with.
    pub(crate) fn service_bytes_of(&self, counts: &dyn Fn(u32) -> bool) -> usize {
        let of_one = |service: &ServiceRecord| {
            let is_own = counts(service.info.application.uid);
            let starts = service
                .starts
                .iter()
                .filter(|_| is_own)
                .flat_map(|start| &start.intent);
            let bindings = service.bindings.iter().filter(|binding| {
                is_own || binding.connections.iter().any(|client| counts(client.uid))
            });
            let intents = starts.chain(bindings.map(|binding| &binding.intent));
            intents.map(parcel_size).sum::<usize>()
        };
        self.services.values().map(of_one).sum()
    }

    fn service_of(&self, caller: Caller, token: &Binder) -> Option<ServiceId> {
        let instance = Some((caller.pid, token.clone()));
        self.select_services(|service| service.instance == instance)
            .pop()
    }

    fn select_services(&self, test: impl Fn(&ServiceRecord) -> bool) -> Vec<ServiceId> {
        let chosen = self.services.iter().filter(|(_, service)| test(service));
        chosen.map(|(&id, _)| id).collect()
    }

    fn service_mut(&mut self, id: ServiceId) -> &mut ServiceRecord {
        self.services.get_mut(&id).expect("the service exists")
    }
}
