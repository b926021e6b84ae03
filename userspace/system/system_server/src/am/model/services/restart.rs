//! What a death means for services. Android: `killServicesLocked` and
//! `scheduleServiceRestartLocked`.

use alloc::{collections::BTreeMap, format, vec::Vec};
use content::{ApplicationInfo, user_handle};
use core::time::Duration;
use sys::process::Pid;

use super::{ServiceId, ServiceRecord};
use crate::am::model::processes::{ProcessRecord, ProcessState};
use crate::am::model::timeouts::Timeout;
use crate::am::model::{ActivityManager, Caller, TAG};

/// The first restart comes after this long...
const RESTART_DURATION: Duration = Duration::from_secs(1);
/// ...and each later one waits this many times longer...
const RESTART_DURATION_FACTOR: u32 = 4;
/// ...unless the service ran for this long.
const RESET_RUN_DURATION: Duration = Duration::from_secs(60);
/// The waits grow no longer than this. Android lets them grow until they overflow.
const MAX_RESTART_DURATION: Duration = Duration::from_secs(24 * 60 * 60);
/// Restarts are kept apart, so that the memory which a death has freed is not all taken at once.
const MIN_RESTART_TIME_BETWEEN: Duration = Duration::from_secs(10);
/// The wait for each crash in a row after the first.
const CRASH_RESTART_DURATION: Duration = Duration::from_secs(30 * 60);
/// A service that has crashed this often in a row is given up.
const MAX_CRASH_RETRY: u32 = 16;

impl ServiceRecord {
    /// Works out the wait. `longest_start` is how long ago it got the oldest of the intents that it
    /// will get again: work that takes long is not worth starting over soon.
    fn back_off(&mut self, now: Duration, longest_start: Duration) {
        let least = RESTART_DURATION.max(longest_start * 2);
        if self.restart_delay.is_zero() {
            self.restart_count += 1;
            self.restart_delay = least;
        } else if self.crash_count > 1 {
            self.restart_delay = CRASH_RESTART_DURATION * (self.crash_count - 1);
        } else if now > self.restart_time + RESET_RUN_DURATION.max(longest_start * 2) {
            self.restart_count = 1;
            self.restart_delay = least;
        } else {
            let longer = self.restart_delay.saturating_mul(RESTART_DURATION_FACTOR);
            self.restart_delay = least.max(longer.min(MAX_RESTART_DURATION));
        }
    }
}

/// The restarts that are due, as runs with no room for another inside: each one's first and last
/// time. So the many services of one process each find their place in one step.
#[derive(Default)]
struct RestartTimes(BTreeMap<Duration, Duration>);

impl RestartTimes {
    /// The first time from `due` on that is far enough from every other restart.
    fn first_free(&self, due: Duration) -> Duration {
        let run = self.0.range(..=due + MIN_RESTART_TIME_BETWEEN).next_back();
        run.map_or(due, |(_, &last)| due.max(last + MIN_RESTART_TIME_BETWEEN))
    }

    fn add(&mut self, due: Duration) {
        let reach = MIN_RESTART_TIME_BETWEEN * 2;
        let (mut first, mut last) = (due, due);
        while let Some((&start, &end)) = self.0.range(..=due + reach).next_back()
            && end + reach >= due
        {
            self.0.remove(&start);
            (first, last) = (first.min(start), last.max(end));
        }
        self.0.insert(first, last);
    }
}

impl ActivityManager {
    /// Ends a dead process's bindings, and schedules the restart of its services.
    pub(crate) fn clean_up_services(&mut self, process: &ProcessRecord) {
        let was_here = |id, service: &ServiceRecord| match service.pid() {
            Some(pid) => pid == process.pid,
            None => service.belongs_in(process) && service.is_needed() && !self.is_restarting(id),
        };
        let lost = self.services.iter().filter(|(id, it)| was_here(**id, it));
        let lost: Vec<_> = lost.map(|(&id, _)| id).collect();
        // A bad process comes back only for what the user would miss.
        let allow_restart = !self.is_bad(process)
            || process.foreground_services
            || process.state == ProcessState::BoundForegroundService;
        let mut times = RestartTimes::default();
        for &id in self.services.keys() {
            if let Some(due) = self.timeouts.due(Timeout::RestartService(id)) {
                times.add(due);
            }
        }
        for id in lost {
            let service = self.service_mut(id);
            for binding in &mut service.bindings {
                binding.connections.retain(|it| it.pid != process.pid);
            }
            service.disconnect();
            (service.instance, service.isolated_pid) = (None, None);
            // Nobody waits for the next instance, so its callbacks get the longer time-out.
            service.for_foreground = false;
            self.suspend_foreground(id);
            if allow_restart {
                self.schedule_restart(id, process.pid, &mut times)
            } else {
                self.remove_service(id)
            }
        }
        self.remove_connections(|connection| connection.pid == process.pid);
    }

    fn schedule_restart(&mut self, id: ServiceId, dead_pid: Pid, times: &mut RestartTimes) {
        let now = self.system.uptime();
        let service = self.service_mut(id);
        let longest_start = service.requeue_starts(now);
        let (app, crashes) = (&service.info.application, service.crash_count);
        let (user_id, is_persistent) = (user_handle::user_id(app.uid), app.persistent);
        let name = format!("{}", service.info.name);
        if !service.is_needed() {
            return self.bring_down_service(id);
        } else if crashes >= MAX_CRASH_RETRY && !is_persistent {
            let service = self.describe_service(id);
            log::warn!(target: TAG, "Service crashed {crashes} times, stopping: {service}");
            let tag = liblog::events::tags::am_service_crashed_too_much;
            (self.system).event(tag, &[&user_id, &crashes, &name, &dead_pid]);
            return self.remove_service(id);
        }
        let mut due = now;
        if !is_persistent {
            service.back_off(now, longest_start);
            due += service.restart_delay;
            due = times.first_free(due);
        }
        times.add(due);
        self.service_mut(id).restart_delay = due - now;
        self.timeouts.set(Timeout::RestartService(id), due);
        let ms = (due - now).as_millis() as i64;
        log::warn!(target: TAG, "Scheduling restart of crashed service {name} in {ms}ms");
        event!(self, am_schedule_service_restart, user_id, name, ms);
    }

    /// Someone asks for the service anew, so it need not wait, and its back-off starts over.
    pub(super) fn unschedule_service_restart(&mut self, id: ServiceId, caller: Caller) {
        let (was_waiting, now) = (self.is_restarting(id), self.system.uptime());
        self.timeouts.cancel(Timeout::RestartService(id));
        let service = self.service_mut(id);
        service.last_activity = now;
        // A service that starts itself as it comes up must not escape its back-off that way.
        if was_waiting || caller.uid != service.info.application.uid {
            service.restart_count = 0;
            service.restart_delay = Duration::ZERO;
        }
    }

    pub(crate) fn is_restarting(&self, id: ServiceId) -> bool {
        self.timeouts.is_set(Timeout::RestartService(id))
    }

    pub(crate) fn count_service_crash(&mut self, pid: Pid) {
        let now = self.system.uptime();
        let services = self.services.values_mut();
        for service in services.filter(|service| service.pid() == Some(pid)) {
            if now > service.restart_time + RESET_RUN_DURATION {
                service.crash_count = 0;
            }
            service.crash_count += 1;
        }
    }

    /// Forgets the services of apps whose processes are about to be killed.
    pub(crate) fn remove_services(&mut self, test: &dyn Fn(&ApplicationInfo) -> bool) {
        for id in self.select_services(|service| test(&service.info.application)) {
            self.service_mut(id).instance = None;
            self.remove_service(id);
        }
    }
}
