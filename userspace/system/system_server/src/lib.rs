//! The process that runs the framework's services. Android: `com.android.server.SystemServer`.
//!
//! Zygote's first child enters [`main`], without exec. It starts the services in Android's three
//! groups, and then tells the activity manager that the system is ready, which starts Home.
//!
//! Differs from Android: the main thread ends up as the watchdog, where Android's runs a looper.
//!
//! # Services
//!
//! | module | in `service list` | looks after |
//! | --- | --- | --- |
//! | [`am`] | `activity`, `meminfo`, `cpuinfo`, `permission` | processes and their components |
//! | [`pm`] | `package`, `launcherapps` | what is installed, and who takes an intent |
//! | [`wm`] | `window` | where each window is, and which has the focus |
//! | `input` | `input` | touches and keys, from the devices to the windows |
//! | `user`, `settings` | the same | the users, and their names and values |
//! | `alarm`, `notification` | the same | what apps leave with the system |
//! | `usage_stats`, `battery_stats` | `usagestats`, `batterystats` | what apps have used |
//! | `power`, `display`, `lights` | the same | the screen's sleep, rotation and brightness |
//! | `audio` | `audio` | volumes and the audio focus |
//! | `storage` | `devicestoragemonitor` | the room on `/data` |
//! | `battery`, `location` | the same | virtual devices, as in Android's emulator |
//! | `sensors`, `telephony` | `sensorservice`, `telephony.registry` | two more of them |
//!
//! Each is a `SystemService`, which [`common`] has with all else that they share. The rules of a
//! large one are in its `model` folder, and those of a small one in a file beside it. Those do no
//! I/O, so they are tested on the host.
//!
//! # Lock order
//!
//! A service may hold its lock while it calls one to its right. It calls one to its left only with
//! no lock held, if need be from a thread of its own.
//!
//! ```text
//! telephony ─▶ audio ─┬─▶ power ─┬─▶ activity ─┬─▶ display ─▶ lights ─▶ window ─▶ input
//!            battery ─┘    user ─┤             └─▶ package
//!                       storage ─┘
//! ```
//!
//! The locks of the others come last, but for that of `location`, which comes before those of
//! `package` and `settings`. An install has one more, which it takes before any other.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

// What is `pub` is so for the models' tests.
mod alarm;
pub mod am;
mod audio;
mod battery;
mod battery_stats;
pub mod common;
mod display;
mod input;
mod lights;
mod location;
mod notification;
pub mod pm;
mod power;
mod sensors;
mod settings;
mod storage;
mod telephony;
mod usage_stats;
mod user;
pub mod wm;

use am::ActivityManagerService;
use common::service_manager::{self, start_boot_phase, timed};
use common::{BootPhase, SystemService, local, publishing, watchdog};

const TAG: &str = "SystemServer";

/// Twice an app's, because every app calls in.
const MAX_BINDER_THREADS: u32 = 31;
/// As many as its uid may have open, because it holds one for each window that takes input.
const MAX_FILES: u64 = 4096;

/// The entry point, for a process that zygote has made uid 1000.
///
/// AOSP: `SystemServer.main`.
///
/// Only in AOSP: `SystemServer.init1` (2.3), `SystemServer.init2` (2.3), `system_init` (2.3). They
/// went into native code and back, to start SurfaceFlinger on the way. That has long been a daemon
/// of its own, as it is here.
#[inline(never)]
pub fn main() -> ! {
    liblog::init_system(TAG);
    SystemServer.run()
}

struct SystemServer;

impl SystemServer {
    /// Step 13. AOSP: `SystemServer.run`, `ServerThread.run` (2.3).
    ///
    /// Only in AOSP: `SystemServer.createSystemContext`, `ActivityThread.systemMain`,
    /// `ActivityThread.getSystemContext`. They give system_server an `ActivityThread`, so that its
    /// services have a `Context` and it can host components. Ours call each other directly, and the
    /// package `android` has its components in another process.
    #[inline(never)]
    fn run(&self) -> ! {
        liblog::step!("SystemServer.run");
        log::info!("Entered the Android system server!");
        liblog::event!(boot_progress_system_run, sys::time::uptime_millis());
        let files = sys::process::set_limit(sys::abi::RLIMIT_NOFILE, MAX_FILES, MAX_FILES);
        files.unwrap_or_else(|error| log::warn!("Cannot have {MAX_FILES} descriptors: {error}"));
        binder::set_max_threads(MAX_BINDER_THREADS);
        binder::start_thread_pool();
        self.start_bootstrap_services();
        self.start_core_services();
        self.start_other_services();
        start_boot_phase(BootPhase::LockSettingsReady);
        start_boot_phase(BootPhase::SystemServicesReady);
        start_boot_phase(BootPhase::DeviceSpecificServicesReady);
        local::get::<ActivityManagerService>().system_ready(|| {
            start_boot_phase(BootPhase::ActivityManagerReady);
            start_boot_phase(BootPhase::ThirdPartyAppsCanStart);
        });
        publishing::admit_callers();
        watchdog::run()
    }

    /// The services that all the others depend on.
    ///
    /// AOSP: `SystemServer.startBootstrapServices`.
    #[inline(never)]
    fn start_bootstrap_services(&self) {
        self.start::<ActivityManagerService>("ActivityManager");
        self.start::<settings::SettingsProvider>("SettingsProvider");
        self.start::<power::PowerManagerService>("PowerManager");
        self.start::<lights::LightsService>("LightsService");
        self.start::<display::DisplayManagerService>("DisplayManager");
        start_boot_phase(BootPhase::WaitForDefaultDisplay);
        self.start::<pm::PackageManagerService>("PackageManagerService");
        self.start::<user::UserManagerService>("UserManagerService");
        let activity = local::get::<ActivityManagerService>();
        timed("SetSystemProcess", || activity.set_system_process());
        self.start::<sensors::SensorService>("SensorService");
    }

    /// Those that are essential, but not tangled up in the bootstrap.
    ///
    /// AOSP: `SystemServer.startCoreServices`.
    #[inline(never)]
    fn start_core_services(&self) {
        self.start::<battery::BatteryService>("BatteryService");
        self.start::<battery_stats::BatteryStatsService>("BatteryStatsService");
        self.start::<usage_stats::UsageStatsService>("UsageStatsService");
    }

    /// The rest.
    ///
    /// AOSP: `SystemServer.startOtherServices`.
    #[inline(never)]
    fn start_other_services(&self) {
        self.start::<telephony::TelephonyRegistry>("TelephonyRegistry");
        self.start::<input::InputManagerService>("InputManagerService");
        self.start::<wm::WindowManagerService>("WindowManagerService");
        self.start::<alarm::AlarmManagerService>("AlarmManagerService");
        self.start::<notification::NotificationManagerService>("NotificationManagerService");
        self.start::<storage::DeviceStorageMonitorService>("DeviceMonitor");
        self.start::<location::LocationManagerService>("LocationManagerService");
        self.start::<audio::AudioService>("AudioService");
        self.start::<pm::LauncherAppsService>("LauncherAppsService");
    }

    /// Starts the service `S`. The log says what `Start{step}` took.
    fn start<S: SystemService>(&self, step: &str) {
        let start = service_manager::start_service::<S>;
        timed(format_args!("Start{step}"), start);
    }
}
