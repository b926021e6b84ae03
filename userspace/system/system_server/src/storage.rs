//! The service `devicestoragemonitor`: acts when `/data` runs low. Android:
//! `DeviceStorageMonitorService`.
//!
//! Nothing tells it of a write. As on Android it looks once a minute, and before each install.

use crate::am::activity_manager;
use crate::am::internal::for_any_app;
use crate::common::unknown_command;
use crate::common::{BootPhase, SystemService, local, permission, service_thread, stub};
use crate::notification::NotificationManagerService;
use alloc::{format, string::String};
use content::{Intent, permission::CLEAR_APP_CACHE};
use core::{fmt::Write, time::Duration};
use interfaces::i_activity_manager::{FLAG_UPDATE_CURRENT, INTENT_SENDER_ACTIVITY};
use interfaces::i_device_storage_monitor::*;
use interfaces::notification::FLAG_ONGOING_EVENT;
use interfaces::{IActivityManager, IDeviceStorageMonitor, IInstalld, Notification, StorageState};
use parcel::{Binder, Error, Interface, Result};
use sys::sync::{Arc, Mutex};

const TAG: &str = "DeviceStorageMonitorService";
const CHECK_INTERVAL: Duration = Duration::from_secs(60);
/// Android: `SystemMessage.NOTE_LOW_STORAGE`.
const NOTIFICATION_ID: i32 = 23;
const NOTIFICATION_ICON: &str = "M4 5h16v5h-16zM4 14h16v5h-16zM7.5 7.5h.1M7.5 16.5h.1";

/// The service `devicestoragemonitor`.
#[derive(Default)]
pub struct DeviceStorageMonitorService(Mutex<State>);

#[derive(Default)]
struct State {
    is_low: bool,
    /// The answer that the shell has asked for, in place of the true one.
    forced: Option<bool>,
}

fn measure(is_low: bool) -> Result<StorageState> {
    let space = sys::fs::space("/data");
    let space = space.map_err(|error| Error::IllegalState(format!("/data: {error}")))?;
    Ok(StorageState {
        total_bytes: space.total as i64,
        free_bytes: space.available as i64,
        // Android: `StorageManager.getStorageLowBytes`.
        low_bytes: (space.total as i64 / 20).min(500 << 20),
        is_low,
    })
}

fn free_cache(target_bytes: i64) -> Result<()> {
    let installd = binder::services::check("installer").ok_or(Error::DeadObject)?;
    installd
        .into_interface::<dyn IInstalld>()
        .free_cache(target_bytes)
}

fn check_periodically() {
    local::get::<DeviceStorageMonitorService>().check_low();
    service_thread::foreground().post_delayed(CHECK_INTERVAL, check_periodically);
}

impl DeviceStorageMonitorService {
    /// Looks at `/data`, clears caches if that is called for, and says whether room is low. This
    /// calls the activity manager, so hold neither its lock nor the package manager's.
    pub fn check_low(&self) -> bool {
        let checked = self.check();
        checked
            .inspect_err(|error| log::error!(target: TAG, "{error}"))
            .unwrap_or(false)
    }

    fn check(&self) -> Result<bool> {
        let mut state = self.0.lock();
        let mut room = measure(state.is_low)?;
        // Caches go first, so that the user hears only of what they alone can cure.
        if room.free_bytes < room.low_bytes * 3 / 2 {
            if let Err(error) = free_cache(2 * room.low_bytes) {
                log::warn!(target: TAG, "Cannot clear the caches: {error}");
            }
            room = measure(state.is_low)?;
        }
        let is_low = state.forced.unwrap_or(room.free_bytes <= room.low_bytes);
        match (core::mem::replace(&mut state.is_low, is_low), is_low) {
            (false, true) => announce_low(room),
            (true, false) => announce_ok(room),
            _ => {}
        }
        Ok(is_low)
    }

    fn force(&self, forced: Option<bool>) -> Result<()> {
        self.0.lock().forced = forced;
        self.check().map(drop)
    }
}

fn announce_low(room: StorageState) {
    log::warn!(target: TAG, "Storage is low: {} KiB are free", room.free_bytes >> 10);
    let _as_system = binder::clear_calling_identity();
    let settings = Intent::new("android.settings.INTERNAL_STORAGE_SETTINGS");
    let sender = binder::services::wait_for::<dyn IActivityManager>("activity").get_intent_sender(
        INTENT_SENDER_ACTIVITY,
        0,
        &settings,
        FLAG_UPDATE_CURRENT,
    );
    let notification = Notification {
        icon: NOTIFICATION_ICON.into(),
        title: "Storage space running out".into(),
        text: "Apps cannot be installed".into(),
        content_intent: sender.ok().flatten(),
        flags: FLAG_ONGOING_EVENT,
    };
    local::get::<NotificationManagerService>().post(NOTIFICATION_ID, notification);
    activity_manager().broadcast_sticky(&for_any_app(ACTION_DEVICE_STORAGE_LOW));
}

fn announce_ok(room: StorageState) {
    log::info!(target: TAG, "Storage is no longer low: {} KiB are free", room.free_bytes >> 10);
    local::get::<NotificationManagerService>().cancel(NOTIFICATION_ID);
    activity_manager().remove_sticky(ACTION_DEVICE_STORAGE_LOW);
    activity_manager().broadcast_to_all(&for_any_app(ACTION_DEVICE_STORAGE_OK));
}

impl IDeviceStorageMonitor for DeviceStorageMonitorService {
    fn get_state(&self) -> Result<StorageState> {
        measure(self.0.lock().is_low)
    }

    fn clear_caches(&self) -> Result<()> {
        permission::enforce_calling(CLEAR_APP_CACHE, "clearCaches()")?;
        free_cache(i64::MAX)?;
        self.check().map(drop)
    }
}

impl Interface for DeviceStorageMonitorService {}

impl SystemService for DeviceStorageMonitorService {
    const NAME: &str = "devicestoragemonitor";
    const USAGE: &str = "\
Device storage monitor (devicestoragemonitor) commands:
  check                       look at /data now
  force-low | force-not-low   pretend, whatever room there is
  reset                       stop pretending";

    fn new() -> Self {
        Self::default()
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn IDeviceStorageMonitor>(self)
    }

    fn on_boot_phase(&'static self, phase: BootPhase) {
        if phase != BootPhase::ActivityManagerReady {
            return;
        }

        service_thread::foreground().post(check_periodically);
    }

    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        let room = self.get_state()?;
        writeln!(out, "Known volumes:\n  /data:")?;
        writeln!(
            out,
            "    level={}",
            if room.is_low { "LOW" } else { "NORMAL" }
        )?;
        writeln!(
            out,
            "    totalBytes={} usableBytes={}",
            room.total_bytes, room.free_bytes
        )?;
        writeln!(out, "    lowBytes={}", room.low_bytes)?;
        if let Some(low) = self.0.lock().forced {
            writeln!(out, "Forced: low={low}")?;
        }
        Ok(())
    }

    fn run_command(&self, words: &[&str], _: &mut String) -> Result<()> {
        match words {
            ["check"] => self.check().map(drop),
            ["force-low"] => self.force(Some(true)),
            ["force-not-low"] => self.force(Some(false)),
            ["reset"] => self.force(None),
            _ => unknown_command::<Self>(words),
        }
    }
}
