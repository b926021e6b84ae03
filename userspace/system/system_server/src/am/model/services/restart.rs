//! What a death means for services. Android: `killServicesLocked` and
//! `scheduleServiceRestartLocked`.

use alloc::vec::Vec;
use content::ApplicationInfo;
use core::time::Duration;
use sys::process::Pid;

use super::{ServiceId, ServiceRecord};
use crate::am::model::processes::ProcessRecord;
use crate::am::model::timeouts::Timeout;
use crate::am::model::{ActivityManager, TAG};

/// Each restart waits this many times longer than the one before...
const BACK_OFF: u32 = 4;
/// ...up to this power of it, which is 17 minutes...
const MAX_BACK_OFF: u32 = 5;
/// ...unless the service ran for this long.
const RESET_RUN_DURATION: Duration = Duration::from_secs(60);
/// A service that has crashed this often is not restarted.
const MAX_CRASHES: u32 = 2;

impl ActivityManager {
    /// Ends a dead process's bindings, and schedules the restart of its services.
    pub(crate) fn clean_up_services(&mut self, process: &ProcessRecord) {
        let was_here = |id, service: &ServiceRecord| match service.pid() {
            Some(pid) => pid == process.pid,
            None => process.hosts(&service.info) && !self.is_restarting(id),
        };
        let lost = self
            .services
            .iter()
            .filter(|(id, service)| was_here(**id, service));
        let lost: Vec<_> = lost.map(|(&id, _)| id).collect();
        for &id in &lost {
            let service = self.service_mut(id);
            service.disconnect();
            service.requeue_starts();
            // Until it is known whether it is needed, nothing may bring it up.
            self.set_delay(Timeout::RestartService(id), 1);
            self.note_death(id);
        }
        self.remove_connections(|connection| connection.pid == process.pid);
        for id in lost {
            self.schedule_restart(id);
        }
    }

    fn note_death(&mut self, id: ServiceId) {
        let now = self.system.uptime();
        let service = self.service_mut(id);
        if service.instance.take().is_some() && now - service.created_at >= RESET_RUN_DURATION {
            service.restarts = 0;
            service.crashes = service.crashes.min(1);
        }
    }

    fn schedule_restart(&mut self, id: ServiceId) {
        let Some(service) = self.services.get_mut(&id) else {
            return;
        };
        let name = &service.info.name;
        if !service.is_needed() {
            self.bring_down_service(id);
        } else if service.crashes >= MAX_CRASHES {
            log::warn!(target: TAG, "Service crashed {MAX_CRASHES} times, stopping: {name}");
            self.remove_service(id);
        } else {
            let seconds = BACK_OFF.pow(service.restarts.min(MAX_BACK_OFF));
            let ms = seconds * 1000;
            log::warn!(target: TAG, "Scheduling restart of crashed service {name} in {ms}ms");
            service.restarts += 1;
            self.set_delay(Timeout::RestartService(id), seconds);
        }
    }

    pub(crate) fn is_restarting(&self, id: ServiceId) -> bool {
        self.timeouts.is_set(Timeout::RestartService(id))
    }

    pub(crate) fn count_service_crash(&mut self, pid: Pid) {
        let services = self.services.values_mut();
        services
            .filter(|service| service.pid() == Some(pid))
            .for_each(|service| service.crashes += 1);
    }

    /// Forgets the services of apps whose processes are about to be killed.
    pub(crate) fn remove_services(&mut self, test: &dyn Fn(&ApplicationInfo) -> bool) {
        for id in self.select_services(|service| test(&service.info.application)) {
            let service = self.service_mut(id);
            service.instance = None;
            self.remove_service(id);
        }
    }
}
