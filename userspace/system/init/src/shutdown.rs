//! `sys.powerctl`: ends the services in order, unmounts the disks, and ends the machine.
//! Android: `reboot.cpp`.
//!
//! Differs from Android: there is no boot loader to pass a reason to, and no recovery system. So it
//! is init that wipes `/data` for a factory reset.

use crate::service::{Service, Then};
use crate::{Init, fs_mgr};
use alloc::string::String;
use properties::Error;
use sys::process;
use sys::signal::Signal;
use sys::time::{Duration, Instant};

/// How long each stage may take.
const PATIENCE: Duration = Duration::from_secs(3);
/// The reason for a reboot that erases `/data`.
const FACTORY_RESET: &str = "factory_reset";
/// To `kill`, all processes but init. To `wait`, any child.
const EVERYONE: process::Pid = -1;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// The `on shutdown` actions run.
    Actions,
    /// The services have been told to end.
    Services,
    /// So have those with `shutdown critical`, such as logd, which has shown all lines by its end.
    CriticalServices,
    /// Whatever is left has been killed, so that it holds no file open.
    Others,
}

pub struct Shutdown {
    /// `shutdown` or `reboot`, perhaps with a comma and a reason.
    command: String,
    stage: Stage,
    deadline: Instant,
}

impl Shutdown {
    /// Whether it is too late to start a service.
    pub fn is_stopping(&self) -> bool {
        self.stage != Stage::Actions
    }
}

impl Init {
    pub(crate) fn handle_powerctl_message(&mut self, command: &str) -> Result<(), Error> {
        if !matches!(command.split(',').next(), Some("shutdown" | "reboot")) {
            return Err(Error::InvalidRequest);
        }
        if self.shutdown.is_none() {
            log::info!("Received sys.powerctl='{command}'");
            self.hold = None;
            self.actions.clear();
            self.actions.trigger("shutdown");
            self.shutdown = Some(Shutdown {
                command: command.into(),
                stage: Stage::Actions,
                deadline: Instant::now() + PATIENCE,
            });
        }
        Ok(())
    }

    /// Moves on if a stage is over, and returns when to be called again.
    pub(crate) fn continue_shutdown(&mut self) -> Option<Instant> {
        let shutdown = self.shutdown.as_mut()?;
        let is_ending = |service: &Service| {
            service.pid().is_some()
                && (shutdown.stage == Stage::CriticalServices
                    || !service.definition.shutdown_critical)
        };
        let is_busy = match shutdown.stage {
            Stage::Actions => self.hold.is_some() || !self.actions.is_empty(),
            Stage::Others => has_children(),
            _ => self.services.iter().any(is_ending),
        };
        if is_busy && Instant::now() < shutdown.deadline {
            return Some(shutdown.deadline);
        }
        shutdown.deadline = Instant::now() + PATIENCE;
        shutdown.stage = match shutdown.stage {
            Stage::Actions => Stage::Services,
            Stage::Services => Stage::CriticalServices,
            Stage::CriticalServices => Stage::Others,
            Stage::Others => end_machine(&shutdown.command, &self.disks),
        };
        if shutdown.stage == Stage::Others {
            let _ = process::kill(EVERYONE, Signal::KILL);
            return Some(Instant::now());
        }
        let is_last = shutdown.stage == Stage::CriticalServices;
        for index in self.services_that(|service| service.definition.shutdown_critical == is_last) {
            // An interactive shell ignores SIGTERM.
            let signal = match self.services[index].definition.console {
                Some(_) => Signal::HUP,
                None => Signal::TERM,
            };
            self.kill_service(index, Then::StayDown, signal);
        }
        Some(Instant::now())
    }
}

/// Reaps those that have ended, and says whether any are left.
fn has_children() -> bool {
    loop {
        match process::try_wait(EVERYONE) {
            Ok(Some(_)) => {}
            waited => return waited.is_ok(),
        }
    }
}

fn end_machine(command: &str, disks: &[fs_mgr::Entry]) -> ! {
    let is_reset = command.split(',').nth(1) == Some(FACTORY_RESET);
    for disk in disks.iter().rev() {
        disk.shut_down(is_reset && disk.target == "/data");
    }
    // For what someone has mounted by hand.
    let _ = sys::fs::sync();
    let error = if command.starts_with("reboot") {
        log::info!("Reboot ending, jumping to kernel");
        sys::system::reboot()
    } else {
        log::info!("Powering off");
        sys::system::power_off()
    };
    panic!("the kernel refused to {command}: {error}")
}
