//! What the services ask of each other, inside the process and with no permission check.
//! Android: `LocalServices`.
//!
//! Each service fills its slot as it starts, so the crates need not depend on each other.

mod battery_stats;
mod display;
mod input;
mod notification;
mod power;
mod storage;

pub use crate::am::internal::{ActivityManagerInternal, ActivityObserver};
pub use crate::pm::internal::PackageManagerInternal;
pub use crate::wm::internal::{Alert, AppToken, DisplayInfo, WindowManagerInternal};
pub use battery_stats::BatteryStatsInternal;
pub use display::DisplayManagerInternal;
pub use input::InputManagerInternal;
pub use notification::NotificationManagerInternal;
pub use power::PowerManagerInternal;
pub use storage::DeviceStorageMonitorInternal;

use sys::sync::{Arc, OnceLock};

/// The activity manager, which starts before the services that call it.
pub static ACTIVITY: LocalService<dyn ActivityManagerInternal> = LocalService::new();
/// The keeper of each uid's CPU and wake-lock time.
pub static BATTERY_STATS: LocalService<dyn BatteryStatsInternal> = LocalService::new();
/// The display manager.
pub static DISPLAY: LocalService<dyn DisplayManagerInternal> = LocalService::new();
/// The input manager.
pub static INPUT: LocalService<dyn InputManagerInternal> = LocalService::new();
/// The notification manager.
pub static NOTIFICATION: LocalService<dyn NotificationManagerInternal> = LocalService::new();
/// The package manager.
pub static PACKAGE: LocalService<dyn PackageManagerInternal> = LocalService::new();
/// The power manager.
pub static POWER: LocalService<dyn PowerManagerInternal> = LocalService::new();
/// The storage monitor.
pub static STORAGE: LocalService<dyn DeviceStorageMonitorInternal> = LocalService::new();
/// The window manager.
pub static WINDOW: LocalService<dyn WindowManagerInternal> = LocalService::new();

/// The slot of one service.
pub struct LocalService<S: ?Sized>(OnceLock<Arc<S>>);

impl<S: ?Sized> LocalService<S> {
    /// An empty slot.
    #[allow(clippy::new_without_default)] // Slots are statics.
    pub const fn new() -> Self {
        Self(OnceLock::new())
    }

    /// Fills the slot, unless it is filled.
    pub fn add(&self, service: Arc<S>) {
        let _ = self.0.set(service);
    }

    /// The service.
    ///
    /// # Panics
    /// If it has not started yet.
    #[track_caller]
    pub fn get(&self) -> &S {
        self.try_get().expect("the service starts before its users")
    }

    /// Like [`get`](Self::get), for whoever must own a reference.
    #[track_caller]
    pub fn share(&self) -> Arc<S> {
        let service = self.0.get().expect("the service starts before its users");
        service.clone()
    }

    /// The service, if it has started.
    pub fn try_get(&self) -> Option<&S> {
        self.0.get().map(|service| &**service)
    }
}
