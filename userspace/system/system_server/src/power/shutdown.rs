//! Warns the apps, and then has init end the machine. Android: `ShutdownThread`.

use crate::am::activity_manager;
use crate::am::internal::for_registered;
use crate::common::checks::short_text;
use crate::common::{scaled_timeout, service_thread};
use alloc::{boxed::Box, format};
use core::{sync::atomic::AtomicBool, sync::atomic::Ordering::Relaxed, time::Duration};
use interfaces::i_power_manager::ACTION_SHUTDOWN;
use parcel::Result;

const TAG: &str = "ShutdownThread";
/// How long all receivers together may take.
const MAX_BROADCAST_TIME: Duration = Duration::from_secs(10);
/// So that the command fits a property's value.
const MAX_REASON: usize = 64;

/// Begins a `shutdown` or a `reboot`, unless one is under way.
pub fn begin(command: &str, reason: &str) -> Result<()> {
    static HAS_BEGUN: AtomicBool = AtomicBool::new(false);
    let request = format!(
        "{command},{}",
        short_text("the reason", reason, MAX_REASON)?
    );
    if HAS_BEGUN.swap(true, Relaxed) {
        return Ok(());
    }
    log::info!(target: TAG, "Sending shutdown broadcast for {request}");
    let finish = move || {
        if let Err(error) = properties::set("sys.powerctl", &request) {
            log::error!(target: TAG, "init refused {request}: {error}");
        }
    };
    let (handler, too_late) = (service_thread::foreground(), finish.clone());
    let timeout = handler.post_delayed(scaled_timeout(MAX_BROADCAST_TIME), move || {
        log::warn!(target: TAG, "Shutdown broadcast timed out");
        too_late();
    });
    let done = Box::new(move || {
        handler.remove(timeout);
        handler.post(finish.clone());
    });
    activity_manager().broadcast_ordered(&for_registered(ACTION_SHUTDOWN), done);
    Ok(())
}
