//! Starts services and takes them through the boot. Android: `SystemService` and
//! `SystemServiceManager`.

use alloc::vec::Vec;
use sys::sync::{Arc, Mutex};
use sys::time::Instant;

const TAG: &str = "SystemServiceManager";

/// How far the boot has come. Each service hears of each phase after its own start, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BootPhase {
    /// The display is known, which the package manager waits for.
    WaitForDefaultDisplay = 100,
    /// On Android, the lock screen's settings can be read.
    LockSettingsReady = 480,
    /// All services have started, and may call each other.
    SystemServicesReady = 500,
    /// On Android, the services that a device's maker added have started.
    DeviceSpecificServicesReady = 520,
    /// Broadcasts may be sent.
    ActivityManagerReady = 550,
    /// Apps may be started, and may call in.
    ThirdPartyAppsCanStart = 600,
    /// Home is on the screen.
    BootCompleted = 1000,
}

/// What a service hears from system_server. No lock is held during these calls.
pub trait SystemService: Send + Sync {
    /// The boot has reached `phase`.
    fn on_boot_phase(&self, _phase: BootPhase) {}

    /// A user is about to run for the first time since the boot.
    fn on_start_user(&self, _user_id: i32) {}

    /// A user has come to the front.
    fn on_switch_user(&self, _user_id: i32) {}

    /// A user has been removed, and none of their processes is left.
    fn on_remove_user(&self, _user_id: i32) {}
}

/// The services that have been started, in that order.
#[derive(Default)]
pub struct SystemServiceManager {
    services: Mutex<Vec<Arc<dyn SystemService>>>,
}

impl SystemServiceManager {
    /// Runs `start`, logs what it took, and keeps the service for the phases to come.
    #[inline(never)]
    pub fn start_service<S: SystemService + 'static>(
        &self,
        name: &str,
        start: impl FnOnce() -> Arc<S>,
    ) -> Arc<S> {
        let service = Self::timed(format_args!("Start{name}"), start);
        self.services.lock().push(service.clone());
        service
    }

    /// Tells each service that the boot has reached `phase`.
    #[inline(never)]
    pub fn start_boot_phase(&self, phase: BootPhase) {
        log::debug!(target: TAG, "Starting phase {}", phase as i32);
        Self::timed(format_args!("StartBootPhase{phase:?}"), || {
            self.for_each(|service| service.on_boot_phase(phase));
        });
    }

    /// Calls each service, in the order started.
    pub fn for_each(&self, call: impl Fn(&dyn SystemService)) {
        let services = self.services.lock().clone();
        services.iter().for_each(|service| call(&**service));
    }

    /// Runs one step of the boot, and logs what it took. Android: `TimingsTraceLog`.
    pub fn timed<T>(step: impl core::fmt::Display, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        let millis = start.elapsed().as_millis();
        log::debug!(target: "SystemServerTiming", "{step} took to complete: {millis}ms");
        result
    }
}
