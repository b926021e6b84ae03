//! The package manager: what is installed, and who takes an intent.
//! Android: `com.android.server.pm`.
//!
//! ```text
//! /system/app, /data/app ─── scan ─▶ ┌───────┐ ◀─ local_service ─ the other services
//! pm install ──────────── install ─▶ │ model │ ◀─ api ─────────── apps
//! pm enable, grant ────── changes ─▶ └───────┘ ◀─ launcher_apps ─ launchers
//! ```
//!
//! The [`model`] decides everything and touches nothing. It sits behind one lock, under which no
//! other service or process is ever called.
//!
//! Differs from Android: APKs are not signed. All that came with the system image count as having
//! one signer, and all others as having another, as if they were debug builds.

mod api;
mod availability;
mod changes;
mod dexopt;
mod dump;
mod install;
mod installer;
pub mod internal;
mod launcher_apps;
mod local_service;
pub mod model;
mod scan;
mod sessions;
mod shell_command;

pub(crate) use launcher_apps::LauncherAppsService;

use crate::common::atomic_file::{self, NotSaved};
use crate::common::permission::PermissionChecker;
use crate::common::{Listeners, SystemService, local, stub};
use alloc::string::String;
use interfaces::{IOnAppsChangedListener, IPackageManager};
use model::{Packages, Settings, TAG};
use parcel::{Binder, Interface, Shell};
use state_file::StateFile;
use sys::sync::{Arc, Mutex};
use sys::time::uptime_millis;

static SETTINGS: StateFile = StateFile::new("/data/system/packages.list");

/// The package manager, as the other services call it.
pub(crate) fn package_manager() -> &'static dyn internal::PackageManagerInternal {
    local::get::<PackageManagerService>()
}

/// The service `package`.
pub(crate) struct PackageManagerService {
    packages: Mutex<Packages>,
    /// Held through a whole install, uninstall or clear, and taken before any other lock.
    installing: Mutex<()>,
    /// Taken after `packages`.
    sessions: Mutex<sessions::Sessions>,
    /// Each with its user.
    launchers: Listeners<dyn IOnAppsChangedListener, i32>,
}

impl Interface for PackageManagerService {}

impl SystemService for PackageManagerService {
    const NAME: &str = "package";
    const DUMP_VERB: &str = "dumpsys";

    /// Scans the packages.
    ///
    /// Step 14. AOSP: `PackageManagerService.main`.
    #[inline(never)]
    fn new() -> Self {
        liblog::step!("PackageManagerService.main");
        liblog::event!(boot_progress_pms_start, uptime_millis());
        let (saved, found) = SETTINGS.load(Settings::parse);
        let packages = scan::scan_all(saved, found);
        let _logged = write_settings(&packages.settings);
        Self {
            packages: Mutex::new(packages),
            installing: Mutex::new(()),
            sessions: Mutex::new(Default::default()),
            launchers: Listeners::new(),
        }
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn IPackageManager>(self)
    }

    fn on_start(&'static self) {
        local::add::<dyn PermissionChecker>(self);
        liblog::event!(boot_progress_pms_ready, uptime_millis());
    }

    fn dump(&self, out: &mut String, args: &[String]) -> parcel::Result<()> {
        dump::dump(&self.packages.lock(), &self.sessions.lock(), out, args)
    }

    fn on_shell_command(&self, shell: &mut Shell, args: &[String]) -> parcel::Result<i32> {
        shell_command::run(self, shell, args)
    }
}

impl PermissionChecker for PackageManagerService {
    fn uid_holds(&self, permission: &str, uid: u32) -> bool {
        self.packages.lock().uid_holds(permission, uid)
    }
}

impl PackageManagerService {
    /// Changes the model and saves the settings for the next boot, or does neither.
    fn edit<T>(&self, change: impl FnOnce(&mut Packages) -> T) -> Result<T, NotSaved> {
        let mut packages = self.packages.lock();
        let mut changed = packages.clone();
        let result = change(&mut changed);
        if changed.settings != packages.settings {
            write_settings(&changed.settings)?;
        }
        *packages = changed;
        Ok(result)
    }

    /// Notes what has happened elsewhere and cannot be refused, such as the start of an app. If
    /// the save fails, the next one makes up for it.
    fn note<T>(&self, change: impl FnOnce(&mut Packages) -> T) -> T {
        let mut packages = self.packages.lock();
        let result = change(&mut packages);
        let _logged = write_settings(&packages.settings);
        result
    }
}

fn write_settings(settings: &Settings) -> Result<(), NotSaved> {
    atomic_file::write(&SETTINGS, &settings.to_text())
}
