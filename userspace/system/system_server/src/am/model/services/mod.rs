//! Started and bound services. Android: `ActiveServices` and `ServiceRecord`.
//!
//! A service exists for as long as it is started, or bound with BIND_AUTO_CREATE. The calls in
//! [`starting`] and [`binding`] only change the record. [`ActivityManager::update_service`] then
//! sends the app whatever makes the instance agree with it.

mod binding;
mod executing;
mod foreground;
mod pending_notifications;
mod restart;
mod starting;

use alloc::{format, string::String, vec::Vec};
use content::{Intent, ServiceInfo};
use core::time::Duration;
use interfaces::Notification;
use parcel::{Binder, Error, Result};
use sys::process::Pid;

use crate::am::model::limits::parcel_size;
use crate::am::model::processes::{Hosting, ProcessRecord, SchedGroup};
use crate::am::model::timeouts::Timeout;
use crate::am::model::uri_grants::Owner;
use crate::am::model::{ActivityManager, Caller, TAG, am};
use binding::Binding;
pub(crate) use binding::{Connection, Stage};
pub use pending_notifications::PendingNotifications;
pub use starting::ServiceStart;
use starting::StartItem;

pub(crate) type ServiceId = u32;

#[derive(Default)]
pub(crate) struct ServiceRecord {
    pub info: ServiceInfo,
    /// What it was first asked for with, less the extras.
    pub intent: Intent,
    /// The app whose own instance of an `externalService` this is.
    external_for: Option<u32>,
    /// The process and token of its instance, while there is one.
    pub instance: Option<(Pid, Binder)>,
    /// The isolated process that was started for it.
    pub isolated_pid: Option<Pid>,
    /// A process has been sought for it, so its end is news to its clients.
    was_brought_up: bool,
    pub created_at: Duration,
    /// When it was last started, bound or created.
    pub last_activity: Duration,
    /// Whoever last asked for it is in the user's sight, so it must answer sooner.
    pub for_foreground: bool,

    pub started: bool,
    /// After a death it stays stopped, unless there is an intent to deliver.
    pub stop_if_killed: bool,
    /// After a death it gets onStartCommand, even with no intent to deliver.
    pub call_start: bool,
    pub last_start_id: i32,
    pub starts: Vec<StartItem>,
    pub bindings: Vec<Binding>,

    pub is_foreground: bool,
    /// The id of its notification, or 0.
    pub foreground_id: i32,
    /// What it shows while it is in the foreground, and shows again after a restart.
    notification: Option<Notification>,
    /// It was started with startForegroundService, and has yet to call startForeground.
    foreground_required: bool,

    /// When it was last brought up.
    pub restart_time: Duration,
    /// How long it last had to wait for that. Zero if it has not had to.
    pub restart_delay: Duration,
    pub restart_count: u32,
    /// Its crashes, since it last ran for a minute.
    pub crash_count: u32,
}

impl ServiceRecord {
    pub fn pid(&self) -> Option<Pid> {
        self.instance.as_ref().map(|instance| instance.0)
    }

    /// Whether it makes its process perceptible. The promise to call startForeground is enough.
    pub fn counts_as_foreground(&self) -> bool {
        self.is_foreground || self.foreground_required
    }

    fn is_needed(&self) -> bool {
        self.started || self.bindings.iter().any(Binding::keeps_service)
    }

    /// An app that has not opted in to the limits runs all its services under its own uid.
    fn is_isolated(&self) -> bool {
        self.info.isolated_process && self.info.application.follows_target_sdk
    }

    /// Whether this is the process that it runs in, or would.
    fn belongs_in(&self, process: &ProcessRecord) -> bool {
        if self.is_isolated() {
            self.isolated_pid == Some(process.pid)
        } else {
            process.hosts(&self.info)
        }
    }
}

/// Fails unless BIND_EXTERNAL_SERVICE and the manifest agree.
fn check_external(info: &ServiceInfo, is_asked_for: bool) -> Result<()> {
    let name = &info.name;
    let is_external = info.external_service && info.application.follows_target_sdk;
    let lack = match (is_asked_for, is_external) {
        (false, true) => {
            let why = format!("BIND_EXTERNAL_SERVICE required for {name}");
            return Err(Error::Security(why));
        }
        (true, false) => "an externalService",
        (true, true) if !info.exported => "exported",
        (true, true) if !info.isolated_process => "an isolatedProcess",
        _ => return Ok(()),
    };
    let why = format!("BIND_EXTERNAL_SERVICE failed, {name} is not {lack}");
    Err(Error::Security(why))
}

impl ActivityManager {
    /// Finds the service of an intent and checks that the caller may use it. It has a record from
    /// then on, so [`update_service`](Self::update_service) must follow.
    fn retrieve_service(
        &mut self,
        caller: Caller,
        intent: &Intent,
        bind_flags: i32,
    ) -> Result<Option<ServiceId>> {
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
        let is_external = bind_flags & am::BIND_EXTERNAL_SERVICE != 0;
        check_external(&info, is_external)?;
        let external_for = is_external.then_some(caller.uid);
        let is_it = |known: &ServiceRecord| {
            (&known.info.name, known.info.application.uid) == (&info.name, info.application.uid)
                && known.external_for == external_for
        };
        let known = self.services.iter().find(|(_, service)| is_it(service));
        if known.is_none() {
            let uids = self
                .services
                .values()
                .map(|service| service.info.application.uid);
            let own = uids.filter(|&uid| uid == info.application.uid).count();
            crate::am::model::limits::shared::SERVICES.check(own, self.services.len())?;
        }
        let id = known.map(|(&id, _)| id).unwrap_or_else(|| self.next_id());
        let now = self.system.uptime();
        let service = self.services.entry(id).or_insert_with(|| {
            let mut intent = intent.clone();
            intent.extras = Default::default();
            ServiceRecord {
                info,
                intent,
                external_for,
                created_at: now,
                last_activity: now,
                ..Default::default()
            }
        });
        let process = self.processes.get(caller.pid);
        service.for_foreground = process.is_none_or(|it| it.sched_group != SchedGroup::Background);
        Ok(Some(id))
    }

    /// Creates, binds, starts, unbinds or destroys the instance, as the record calls for.
    pub(crate) fn update_service(&mut self, id: ServiceId) {
        let pid_in = |manager: &Self| manager.services.get(&id).and_then(ServiceRecord::pid);
        let had_instance = pid_in(self).is_some();
        self.update_instance(id);
        if let Some(pid) = pid_in(self).filter(|_| !had_instance) {
            self.update_lru_process(pid, false, None);
        }
    }

    /// The same, but a new instance does not count as a use of its process.
    fn update_instance(&mut self, id: ServiceId) {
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
        let now = self.system.uptime();
        let service = self.service_mut(id);
        service.restart_time = now;
        service.was_brought_up = true;
        let owner = service.external_for.unwrap_or(service.info.application.uid);
        let (info, is_isolated) = (service.info.clone(), service.is_isolated());
        let from_background = service.intent.has_flags(Intent::FLAG_FROM_BACKGROUND);
        let process = match service.isolated_pid {
            Some(pid) => Ok(pid),
            None if is_isolated => self.process_for(&info, Hosting::IsolatedService { owner }),
            None => self.process_for(&info, Hosting::Service { from_background }),
        };
        let pid = match process {
            Ok(pid) => pid,
            Err(error) => {
                log::warn!(target: TAG, "Unable to launch service {}: {error}", info.name);
                return self.remove_service(id);
            }
        };
        self.service_mut(id).isolated_pid = is_isolated.then_some(pid);
        if self.processes.is_attached(pid) {
            self.real_start_service(id, pid);
        } else if self.services[&id].foreground_required {
            let duration = Timeout::StartForeground(id).duration();
            self.temp_whitelist_uid(info.application.uid, duration);
        }
    }

    /// Tells an attached process to create the service.
    #[inline(never)]
    fn real_start_service(&mut self, id: ServiceId, pid: Pid) {
        let now = self.system.uptime();
        let service = self.service_mut(id);
        service.instance = Some((pid, Binder::token()));
        service.last_activity = now;
        if service.started && service.call_start && service.starts.is_empty() {
            service.add_start(None);
        }
        let info = service.info.clone();
        self.resume_foreground(id);
        self.execute(id, |app, token| app.schedule_create_service(token, &info));
    }

    /// Destroys the instance. The record stays only for clients that wait without creating it.
    fn bring_down_service(&mut self, id: ServiceId) {
        self.service_mut(id).for_foreground = false;
        self.unbind_all(id);
        self.end_foreground(id);
        self.execute(id, |app, token| app.schedule_stop_service(token));
        self.timeouts.cancel(Timeout::RestartService(id));
        self.remove_grants_of(Owner::Service(id));
        let old = self.services.remove(&id).expect("the service exists");
        if !old.bindings.is_empty() {
            let waiting = ServiceRecord {
                info: old.info,
                intent: old.intent,
                external_for: old.external_for,
                bindings: old.bindings,
                created_at: old.created_at,
                ..Default::default()
            };
            self.services.insert(id, waiting);
        }
    }

    /// Ends a service whoever still needs it. Its clients are disconnected for good.
    fn remove_service(&mut self, id: ServiceId) {
        self.bring_down_service(id);
        if let Some(service) = self.services.remove(&id) {
            for connection in service.connections() {
                connection.report_death(&service.info.name);
            }
        }
    }

    /// Creates the services that were waiting for this process.
    pub(crate) fn attach_services(&mut self, pid: Pid) {
        let waiting = self.services_belonging_in(pid);
        for &id in &waiting {
            self.timeouts.cancel(Timeout::RestartService(id));
            self.update_instance(id);
        }
        // Once for all of them, since it looks at every connection.
        if !waiting.is_empty() {
            self.update_lru_process(pid, false, None);
        }
    }

    /// Ends the services that were waiting for a process which has not attached in time.
    pub(crate) fn give_up_services_waiting_for(&mut self, pid: Pid) {
        for id in self.services_belonging_in(pid) {
            if self.services[&id].is_needed() && !self.is_restarting(id) {
                let service = self.describe_service(id);
                log::warn!(target: TAG, "Forcing bringing down service: {service}");
                self.remove_service(id);
            }
        }
    }

    fn services_belonging_in(&self, pid: Pid) -> Vec<ServiceId> {
        let process = self.processes.get(pid);
        self.select_services(|service| process.is_some_and(|it| service.belongs_in(it)))
    }

    /// Whether a service has this isolated process as its own.
    pub(crate) fn isolates(&self, pid: Pid) -> bool {
        self.services
            .values()
            .any(|it| it.isolated_pid == Some(pid))
    }

    /// `ServiceRecord{1f u0 org.example/.Player}`.
    pub(crate) fn describe_service(&self, id: ServiceId) -> String {
        let info = &self.services[&id].info;
        let user = content::user_handle::user_id(info.application.uid);
        format!("ServiceRecord{{{id:x} u{user} {}}}", info.name)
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
            let first = Some(&service.intent).filter(|_| is_own);
            intents.chain(first).map(parcel_size).sum::<usize>()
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
