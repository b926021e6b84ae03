//! Starts, stops and reaps the services, as each one's [`Service`] policy says.
//! Android: `service.cpp` and `sigchld_handler.cpp`.
//!
//! Nothing here waits. To stop a service is to send it a signal; the rest happens when the event
//! loop hears of its death, and calls [`Init::reap_children`].
//!
//! A service is named by its index in `Init::services`, which lasts until the next child is reaped.
//!
//! Differs from Android: `init.svc.NAME` says `restarting` before the `onrestart` commands run.

use crate::event_loop::Hold;
use crate::service::{AfterExit, Service, State, Then, spawn};
use crate::shutdown::Shutdown;
use crate::{Init, logger, rc};
use alloc::{format, string::String, string::ToString, vec::Vec};
use sys::process::{self, ExitStatus, Pid};
use sys::signal::Signal;
use sys::time::{self, Instant};

impl Init {
    pub(crate) fn find_service(&self, name: &str) -> Option<usize> {
        let mut services = self.services.iter();
        services.position(|service| service.definition.name == name)
    }

    /// The indexes of the services that are `wanted`.
    pub(crate) fn services_that(&self, wanted: impl Fn(&Service) -> bool) -> Vec<usize> {
        Vec::from_iter((0..self.services.len()).filter(|&index| wanted(&self.services[index])))
    }

    /// Gives a service a process, unless it has one.
    ///
    /// Step 7. AOSP: `Service.Start`, `service_start` (2.3).
    #[inline(never)]
    pub(crate) fn start_service(&mut self, index: usize) {
        // The services are being ended for a shutdown, which would never finish if they came back.
        if self.shutdown.as_ref().is_some_and(Shutdown::is_stopping) {
            return;
        }
        let service = &mut self.services[index];
        if !service.wants_process() {
            return;
        }
        let name = service.definition.name.clone();
        let arguments = match command_line(&service.definition) {
            Ok(arguments) => arguments,
            // Trying every five seconds would not bring the program, so it waits for an order.
            Err(why) => {
                log::warn!("{why}, disabling '{name}'");
                service.state = State::Stopped;
                service.disabled = true;
                return self.publish_state(index);
            }
        };
        logger::step(&format!("Service.Start({name})"));
        log::info!("starting service '{name}'...");
        match spawn::spawn(&service.definition, &arguments, &self.environment) {
            // "Running" means forked. If the child fails to `exec`, that is a death like any other.
            Ok(pid) => service.started(pid, Instant::now()),
            // Memory or processes have run out, which may pass.
            Err(error) => {
                log::error!("Failed to fork for '{name}': {error}");
                spawn::remove_sockets(&service.definition);
                service.try_again_later(Instant::now());
            }
        }
        // An `ro.` property is set only once, so this keeps the time of the first start.
        let nanoseconds = time::uptime().as_nanos().to_string();
        let _ = self.set_property(&format!("ro.boottime.{name}"), &nanoseconds);
        self.publish_state(index);
    }

    /// Ends a service until it is started by name. Android: `Service::Stop`.
    pub(crate) fn stop_service(&mut self, index: usize) {
        self.services[index].disabled = true;
        self.kill_service(index, Then::StayDown, Signal::KILL);
    }

    /// Ends a service until its class is started. Android: `Service::Reset`.
    pub(crate) fn reset_service(&mut self, index: usize) {
        let service = &mut self.services[index];
        // One that its rc file disables was started by name, and its class must not bring it back.
        service.disabled |= service.definition.disabled;
        self.kill_service(index, Then::StayDown, Signal::KILL);
    }

    /// Android: `Service::Restart`.
    pub(crate) fn restart_service(&mut self, index: usize) {
        match self.services[index].state {
            // It comes back by way of its death, so its `onrestart` commands run too.
            State::Running(_) => self.kill_service(index, Then::Restart, Signal::KILL),
            // There is nothing left to kill, so this is a plain start.
            State::Stopped | State::Stopping { .. } => self.start_service(index),
            // It is on its way. Services that restart each other thus come to rest.
            State::Restarting => {}
        }
    }

    /// Sends `signal` to a service and the rest of its process group.
    pub(crate) fn kill_service(&mut self, index: usize, then: Then, signal: Signal) {
        let service = &mut self.services[index];
        let was_stopped = service.state == State::Stopped;
        if let Some(pid) = service.stop(then) {
            let name = &service.definition.name;
            log::debug!("Sending {signal} to service '{name}' (pid {pid}) process group...");
            // A negative pid names the group. A new child may not have made its group yet.
            let _ = process::kill(-pid, signal).or_else(|_| process::kill(pid, signal));
        }
        // Each set of a property fires its triggers, even with the same value.
        if !was_stopped {
            self.publish_state(index);
        }
    }

    /// Starts the services whose time has come, and returns the next such time.
    ///
    /// AOSP: `init.RestartProcesses`.
    #[inline(never)]
    pub(crate) fn restart_processes(&mut self) -> Option<Instant> {
        let now = Instant::now();
        let is_due = |service: &Service| service.restart_time().is_some_and(|time| time <= now);
        for index in self.services_that(is_due) {
            self.start_service(index);
        }
        self.services.iter().filter_map(Service::restart_time).min()
    }

    /// Reaps every child that has ended.
    ///
    /// AOSP: `ReapAnyOutstandingChildren`.
    #[inline(never)]
    pub(crate) fn reap_children(&mut self) {
        // Signals do not queue, so one SIGCHLD may stand for many deaths.
        while let Ok(Some((pid, status))) = process::try_wait(process::ANY_CHILD) {
            let has_ended = |service: &Service| service.pid() == Some(pid);
            match self.services.iter().position(has_ended) {
                Some(index) => self.reap_service(index, pid, status),
                // An orphan: the kernel gives those to process 1, only so that they are reaped.
                None => log::debug!("Untracked pid {pid} {status}"),
            }
        }
    }

    /// Clears up after a service's process, and acts on its death.
    ///
    /// AOSP: `Service.Reap`, `wait_for_one_process` (2.3).
    #[inline(never)]
    fn reap_service(&mut self, index: usize, pid: Pid, status: ExitStatus) {
        let service = &mut self.services[index];
        let after = service.exited(Instant::now());
        // A copy, since the `onrestart` commands may change the services.
        let definition = service.definition.clone();
        // This is what takes system_server and all apps along with zygote. Only a oneshot that is
        // not coming back may leave processes behind.
        if !definition.oneshot || after == AfterExit::Restart {
            let _ = process::kill(-pid, Signal::KILL);
        }
        // Nobody listens on them, and the next start makes new ones.
        spawn::remove_sockets(&definition);

        // At a shutdown all services die, and that is no news for the console.
        let level = match self.shutdown {
            Some(_) => log::Level::Debug,
            None => log::Level::Info,
        };
        let name = &definition.name;
        log::log!(level, "Service '{name}' (pid {pid}) {status}");

        // If an `exec` was waiting for this process, the next command may run.
        self.hold.take_if(|hold| *hold == Hold::Process(pid));
        if service.is_temporary {
            self.services.remove(index);
            return;
        }
        self.publish_state(index);
        match after {
            AfterExit::StayDown => {}
            // `onrestart` commands run at once, and not through the action queue. So what depended
            // on the old process is killed before the new one starts.
            AfterExit::Restart => {
                for command in &definition.onrestart {
                    self.execute(command);
                }
            }
            // The words are Android's, though there too it is the fifth death that is fatal.
            AfterExit::Reboot => {
                log::error!("critical process '{name}' exited 4 times in 4 minutes");
                let _ = self.set_property("sys.powerctl", "reboot,bootloader");
            }
        }
    }

    /// Sets `init.svc.NAME`, for rc files and programs to watch. Android: `NotifyStateChange`.
    fn publish_state(&mut self, index: usize) {
        let service = &self.services[index];
        // A property can never be removed, so an `exec` gets none.
        if !service.is_temporary {
            let name = format!("init.svc.{}", service.definition.name);
            let _ = self.set_property(&name, service.state_name());
        }
    }
}

/// The program and its arguments, with each `${property}` as it is at this start.
fn command_line(service: &rc::Definition) -> Result<Vec<String>, String> {
    let expand = |argument: &String| rc::expand(argument, properties::get);
    let arguments = Result::<Vec<_>, _>::from_iter(service.arguments.iter().map(expand))?;
    let program = &arguments[0];
    sys::fs::metadata(program).map_err(|error| format!("Cannot find '{program}': {error}"))?;
    Ok(arguments)
}
