//! The process that runs the framework's services. Android: `com.android.server.SystemServer`.
//!
//! Zygote's first child enters [`main`], without exec. It starts the services in Android's three
//! groups, and then tells the activity manager that the system is ready, which starts Home.
//!
//! Differs from Android: the main thread ends up as the watchdog, where Android's runs a looper.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

use server_base::{BootPhase, SystemServiceManager, watchdog};
use server_input::InputManagerService;
use server_package::{LauncherAppsService, PackageManagerService};
use server_window::WindowManagerService;
use sys::sync::Arc;

const TAG: &str = "SystemServer";

/// The entry point, for a process that zygote has made uid 1000.
#[inline(never)]
pub fn main() -> ! {
    liblog::init_system(TAG);
    SystemServer::default().run()
}

#[derive(Default)]
struct SystemServer {
    manager: Arc<SystemServiceManager>,
}

impl SystemServer {
    #[inline(never)]
    fn run(&self) -> ! {
        log::info!("Entered the Android system server!");
        liblog::event!(boot_progress_system_run, sys::time::uptime_millis());
        binder::start_thread_pool();
        self.start_bootstrap_services();
        self.start_other_services();
        watchdog::run()
    }

    /// The services that all the others depend on.
    #[inline(never)]
    fn start_bootstrap_services(&self) {
        self.manager
            .start_boot_phase(BootPhase::WaitForDefaultDisplay);
        let packages =
            (self.manager).start_service("PackageManagerService", PackageManagerService::start);
        (self.manager).start_service("LauncherAppsService", || {
            LauncherAppsService::start(packages)
        });
    }

    /// The rest.
    #[inline(never)]
    fn start_other_services(&self) {
        let input = self
            .manager
            .start_service("InputManagerService", InputManagerService::start);
        self.manager.start_service("WindowManagerService", || {
            WindowManagerService::start(input)
        });
        self.manager.start_boot_phase(BootPhase::LockSettingsReady);
        self.manager
            .start_boot_phase(BootPhase::SystemServicesReady);
    }
}
