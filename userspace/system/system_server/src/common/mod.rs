//! What the services of system_server share. Android: `com.android.server` and `android.os`.
//!
//! A service publishes a binder with [`publish`], follows the boot as a [`SystemService`], checks
//! its callers with [`permission`], and does on a [`Handler`] what must not happen under a lock.
//!
//! Services reach each other through [`local`].
//!
//! Lock order: activity, then window or package. A lower service calls a higher one only with no
//! lock held.

pub mod atomic_file;
#[macro_use]
pub(crate) mod device_service;
mod handler;
mod listeners;
pub mod local;
pub mod permission;
pub mod process_stats;
mod publishing;
pub mod shared_limits;
mod system_service;
pub mod watchdog;

pub use handler::{Handler, MessageId};
pub use listeners::{Listeners, MAX_LISTENERS_PER_UID};
pub use publishing::{admit_callers, publish};
pub use system_service::{BootPhase, SystemService, SystemServiceManager};

use sys::time::Duration;

/// A time-out, stretched for a slow machine. Android: `Build.HW_TIMEOUT_MULTIPLIER`.
///
/// `androidboot.hw_timeout_multiplier=N` on the kernel's command line sets the factor, and the
/// property `debug.hw_timeout_multiplier` replaces it while the system runs.
pub fn scaled_timeout(timeout: Duration) -> Duration {
    let names = [
        "debug.hw_timeout_multiplier",
        "ro.boot.hw_timeout_multiplier",
    ];
    let factor = (names.iter())
        .filter_map(|name| properties::get(name)?.parse().ok())
        .find(|factor| (0.001..=1000.0).contains(factor));
    factor.map_or(timeout, |factor| timeout.mul_f64(factor))
}
