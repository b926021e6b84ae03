//! What the services share. Android: the loose classes of `com.android.server`.
//!
//! | to | a service uses |
//! | --- | --- |
//! | be one | the trait `SystemService`, which `service_manager` and `publishing` drive |
//! | call another | `local` |
//! | judge a call | `permission`, `checks` and [`shared_limits`] |
//! | call apps back | `Listeners` |
//! | work later | a `service_thread`, which the `watchdog` looks after |
//! | keep a file | `atomic_file` |
//!
//! Nothing here names a service.

pub(crate) mod atomic_file;
pub(crate) mod checks;
mod listeners;
pub(crate) mod local;
pub(crate) mod permission;
pub(crate) mod process_stats;
pub(crate) mod publishing;
pub(crate) mod service_manager;
pub(crate) mod service_thread;
pub mod shared_limits;
mod system_service;
pub(crate) mod watchdog;

pub(crate) use listeners::Listeners;
pub(crate) use system_service::{BootPhase, SystemService, stub, unknown_command};

use sys::time::Duration;

/// A time-out, stretched for a slow machine. Android: `Build.HW_TIMEOUT_MULTIPLIER`.
///
/// `androidboot.hw_timeout_multiplier=N` on the kernel's command line sets the factor, and the
/// property `debug.hw_timeout_multiplier` replaces it while the system runs.
pub(crate) fn scaled_timeout(timeout: Duration) -> Duration {
    let names = [
        "debug.hw_timeout_multiplier",
        "ro.boot.hw_timeout_multiplier",
    ];
    let factor = names
        .iter()
        .filter_map(|name| properties::get(name)?.parse().ok())
        .find(|factor| (0.001..=1000.0).contains(factor));
    factor.map_or(timeout, |factor| timeout.mul_f64(factor))
}
