//! Starts, stops and reaps the services, as each one's [`Service`] policy says.
//!
//! A service is named by its index in `Init::services`, which lasts until the next child is reaped.

use crate::event_loop::Hold;
use crate::service::{AfterExit, Service, State, spawn};
use crate::{Init, logger, rc};
use alloc::{format, string::String, string::ToString, vec::Vec};
use sys::process::{self, ExitStatus, Pid};
use sys::signal::Signal;
use sys::time::{self, Instant};

impl Init {
    pub(crate) fn find_service(&self, name: &str) -> Option<usize> {
        (self.services.iter()).position(|service| service.definition.name == name)
    }

    /// The indexes of the services that are `wanted`.
    pub(crate) fn services_that(&self, wanted: impl Fn(&Service) -> bool) -> Vec<usize> {
        Vec::from_iter((0..self.services.len()).filter(|&index| wanted(&self.services[index])))
    }

    #[inline(never)]
    pub(crate) fn start_service(&mut self, index: usize) {
        let service = &mut self.services[index];
        let is_too_late = self.shutdown.as_ref().is_some_and(|it| it.is_stopping());
        if is_too_late || !service.wants_process() {
            return;
        }
        let name = service.definition.name.clone();
        let arguments = match command_line(&service.definition) {
            Ok(arguments) => arguments,
            Err(why) => {
                log::warn!("{why}, disabling '{name}'");
                (service.state, service.disabled) = (State::Stopped, true);
                return self.publish_state(index);
            }
        };
        logger::step(&format!("Service.Start({name})"));
        log::info!("starting service '{name}'...");
        match spawn::spawn(&service.definition, &arguments, &self.environment) {
            Ok(pid) => service.started(pid, Instant::now()),
            Err(error) => {
                log::error!("Failed to fork for '{name}': {error}");
                spawn::remove_sockets(&service.definition);
                service.try_again_later(Instant::now());
            }
        }
        // Only the first value sticks.
        let nanoseconds = time::uptime().as_nanos().to_string();
        let _ = self.set_property(&format!("ro.boottime.{name}"), &nanoseconds);
        self.publish_state(index);
    }

    /// Ends a service until it is started by name.
    pub(crate) fn stop_service(&mut self, index: usize) {
        self.services[index].disabled = true;
        self.kill_service(index, false, Signal::KILL);
    }

    /// Ends a service until its class is started.
    pub(crate) fn reset_service(&mut self, index: usize) {
        let service = &mut self.services[index];
        service.disabled |= service.definition.disabled;
        self.kill_service(index, false, Signal::KILL);
    }

    pub(crate) fn restart_service(&mut self, index: usize) {
        match self.services[index].state {
            State::Running(_) => self.kill_service(index, true, Signal::KILL),
            State::Stopped | State::Stopping { .. } => self.start_service(index),
            State::Restarting => {}
        }
    }

    pub(crate) fn kill_service(&mut self, index: usize, again: bool, signal: Signal) {
        let service = &mut self.services[index];
        let was_stopped = service.state == State::Stopped;
        if let Some(pid) = service.stop(again) {
            let name = &service.definition.name;
            log::debug!("Sending {signal} to service '{name}' (pid {pid}) process group...");
            // A new child may not have made its group yet.
            let _ = process::kill(-pid, signal).or_else(|_| process::kill(pid, signal));
        }
        if !was_stopped {
            self.publish_state(index);
        }
    }

    /// Starts the services whose time has come, and returns the next such time.
    pub(crate) fn restart_processes(&mut self) -> Option<Instant> {
        let now = Instant::now();
        for index in self.services_that(|it| it.restart_time().is_some_and(|time| time <= now)) {
            self.start_service(index);
        }
        self.services.iter().filter_map(Service::restart_time).min()
    }

    /// Reaps every child that has ended, be it a service or an orphan.
    pub(crate) fn reap_children(&mut self) {
        while let Ok(Some((pid, status))) = process::try_wait(process::ANY_CHILD) {
            match self.services.iter().position(|it| it.pid() == Some(pid)) {
                Some(index) => self.reap_service(index, pid, status),
                None => log::debug!("Untracked pid {pid} {status}"),
            }
        }
    }

    fn reap_service(&mut self, index: usize, pid: Pid, status: ExitStatus) {
        let service = &mut self.services[index];
        let after = service.exited(Instant::now());
        let definition = service.definition.clone();
        // This is what takes system_server and all apps along with zygote.
        if !definition.oneshot || after == AfterExit::Restart {
            let _ = process::kill(-pid, Signal::KILL);
        }
        spawn::remove_sockets(&definition);
        let name = &definition.name;
        let level = match self.shutdown {
            Some(_) => log::Level::Debug,
            None => log::Level::Info,
        };
        log::log!(level, "Service '{name}' (pid {pid}) {status}");
        self.hold.take_if(|hold| *hold == Hold::Process(pid));
        if service.is_temporary {
            self.services.remove(index);
            return;
        }
        self.publish_state(index);
        match after {
            AfterExit::StayDown => {}
            AfterExit::Restart => definition.onrestart.iter().for_each(|it| self.execute(it)),
            AfterExit::Reboot => {
                log::error!("critical process '{name}' exited 4 times in 4 minutes");
                let _ = self.set_property("sys.powerctl", "reboot,bootloader");
            }
        }
    }

    fn publish_state(&mut self, index: usize) {
        let service = &self.services[index];
        if !service.is_temporary {
            let name = format!("init.svc.{}", service.definition.name);
            let _ = self.set_property(&name, service.state_name());
        }
    }
}

fn command_line(service: &rc::Definition) -> Result<Vec<String>, String> {
    let expand = |argument: &String| rc::expand(argument, properties::get);
    let arguments = Result::<Vec<_>, _>::from_iter(service.arguments.iter().map(expand))?;
    let program = &arguments[0];
    sys::fs::metadata(program).map_err(|error| format!("Cannot find '{program}': {error}"))?;
    Ok(arguments)
}
