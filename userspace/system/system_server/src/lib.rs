//! The process that runs the framework's services. Android: `com.android.server.SystemServer`.
//!
//! Zygote's first child enters [`main`], without exec. It starts the services in Android's three
//! groups, and then tells the activity manager that the system is ready, which starts Home.
//!
//! Differs from Android: the main thread ends up as the watchdog, where Android's runs a looper.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

#[macro_use]
pub mod common;

pub mod alarm;
pub mod am;
mod audio;
mod battery;
pub mod battery_stats;
mod display;
pub mod input;
mod lights;
mod location;
pub mod notification;
pub mod pm;
mod power;
mod sensors;
mod settings;
mod storage;
mod telephony;
pub mod usage_stats;
pub mod user;
pub mod wm;

use crate::alarm::AlarmManagerService;
use crate::am::ActivityManagerService;
use crate::audio::AudioService;
use crate::battery::BatteryService;
use crate::battery_stats::BatteryStatsService;
use crate::common::{BootPhase, SystemService, SystemServiceManager, watchdog};
use crate::display::DisplayManagerService;
use crate::input::InputManagerService;
use crate::lights::LightsService;
use crate::location::LocationManagerService;
use crate::notification::NotificationManagerService;
use crate::pm::{LauncherAppsService, PackageManagerService};
use crate::power::PowerManagerService;
use crate::sensors::SensorService;
use crate::settings::SettingsProvider;
use crate::storage::DeviceStorageMonitorService;
use crate::telephony::TelephonyRegistry;
use crate::usage_stats::UsageStatsService;
use crate::user::UserManagerService;
use crate::wm::WindowManagerService;
use sys::sync::Arc;

const TAG: &str = "SystemServer";

/// Twice an app's, because every app calls in.
const MAX_BINDER_THREADS: u32 = 31;
/// As many as its uid may have open, because it holds one for each window that takes input.
const MAX_FILES: u64 = 4096;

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
        liblog::step!("SystemServer.run");
        log::info!("Entered the Android system server!");
        liblog::event!(boot_progress_system_run, sys::time::uptime_millis());
        let files = sys::process::set_limit(sys::abi::RLIMIT_NOFILE, MAX_FILES, MAX_FILES);
        files.unwrap_or_else(|error| log::warn!("Cannot have {MAX_FILES} descriptors: {error}"));
        binder::set_max_threads(MAX_BINDER_THREADS);
        binder::start_thread_pool();
        let (activity, packages) = self.start_bootstrap_services();
        self.start_core_services();
        self.start_other_services(packages);
        activity.system_ready(|| {
            self.phase(BootPhase::ActivityManagerReady);
            self.phase(BootPhase::ThirdPartyAppsCanStart);
        });
        crate::common::admit_callers();
        watchdog::run()
    }

    /// The services that all the others depend on.
    #[inline(never)]
    fn start_bootstrap_services(
        &self,
    ) -> (Arc<ActivityManagerService>, Arc<PackageManagerService>) {
        let activity = self.start("ActivityManager", || {
            ActivityManagerService::start(&self.manager)
        });
        self.start("SettingsProvider", SettingsProvider::start);
        self.start("PowerManager", PowerManagerService::start);
        self.start("LightsService", LightsService::start);
        self.start("DisplayManager", DisplayManagerService::start);
        self.phase(BootPhase::WaitForDefaultDisplay);
        let packages = self.start("PackageManagerService", PackageManagerService::start);
        self.start("UserManagerService", || {
            UserManagerService::start(&self.manager)
        });
        SystemServiceManager::timed("SetSystemProcess", || activity.set_system_process());
        self.start("SensorService", SensorService::start);
        (activity, packages)
    }

    /// Those that are essential, but not tangled up in the bootstrap.
    #[inline(never)]
    fn start_core_services(&self) {
        self.start("BatteryService", BatteryService::start);
        self.start("BatteryStatsService", BatteryStatsService::start);
        self.start("UsageStatsService", UsageStatsService::start);
    }

    /// The rest.
    #[inline(never)]
    fn start_other_services(&self, packages: Arc<PackageManagerService>) {
        self.start("TelephonyRegistry", TelephonyRegistry::start);
        let input = self.start("InputManagerService", InputManagerService::start);
        self.start("WindowManagerService", || {
            WindowManagerService::start(input)
        });
        self.start("AlarmManagerService", AlarmManagerService::start);
        self.start(
            "NotificationManagerService",
            NotificationManagerService::start,
        );
        self.start("DeviceMonitor", DeviceStorageMonitorService::start);
        self.start("LocationManagerService", LocationManagerService::start);
        self.start("AudioService", AudioService::start);
        self.start("LauncherAppsService", || {
            LauncherAppsService::start(packages)
        });
        self.phase(BootPhase::LockSettingsReady);
        self.phase(BootPhase::SystemServicesReady);
        self.phase(BootPhase::DeviceSpecificServicesReady);
    }

    fn start<S: SystemService + 'static>(
        &self,
        name: &str,
        start: impl FnOnce() -> Arc<S>,
    ) -> Arc<S> {
        self.manager.start_service(name, start)
    }

    fn phase(&self, phase: BootPhase) {
        self.manager.start_boot_phase(phase);
    }
}
