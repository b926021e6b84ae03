//! The threads on which services do what must wait, or must not happen under a lock.
//! Android: `ServiceThread`.

use super::watchdog;
use sys::looper::{self, Handler};
use sys::sync::OnceLock;

/// Starts a looper on a thread called `name`, and has the watchdog look after it.
///
/// # Panics
/// If the kernel refuses the thread.
pub fn spawn(name: &'static str) -> Handler {
    let handler = looper::spawn(name).expect("a service needs its thread");
    watchdog::add_thread(name, &handler);
    handler
}

/// The thread that services share for short jobs. Android: `FgThread`.
pub fn foreground() -> &'static Handler {
    static SHARED: OnceLock<Handler> = OnceLock::new();
    SHARED.get_or_init(|| spawn("android.fg"))
}
