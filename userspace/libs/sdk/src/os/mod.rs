//! The process, its threads, clocks and files. Android: `android.os`.

pub mod fs;
mod handler;

use alloc::{format, string::String};
use app_abi::{Closure, Sink, table};
use core::time::Duration;

pub use app_abi::sync::{Condvar, Mutex, MutexGuard};
pub use handler::{Handler, HandlerThread, Message};

use crate::{Error, Result};

/// The time since boot. Android: `SystemClock.uptimeMillis`.
pub fn uptime() -> Duration {
    Duration::from_nanos((table().uptime)())
}

/// The time since 1970 began. Android: `System.currentTimeMillis`.
pub fn current_time() -> Duration {
    Duration::from_nanos((table().wall_clock)())
}

/// This process's id.
pub fn my_pid() -> i32 {
    (table().my_pid)()
}

/// This app's uid.
pub fn my_uid() -> u32 {
    (table().my_uid)()
}

/// The process whose binder call this thread serves, or else this one.
pub fn calling_pid() -> i32 {
    (table().calling_pid)()
}

/// The uid whose binder call this thread serves, or else this app's.
pub fn calling_uid() -> u32 {
    (table().calling_uid)()
}

/// Runs `work` with this process as the caller. Android: `Binder.clearCallingIdentity`.
pub fn as_self<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let mut result = None;
    (table().as_self)(Closure::new(|| result = Some(work())));
    result.expect("the runtime has run it")
}

/// Whether the caller is the main thread.
pub fn is_main_thread() -> bool {
    (table().is_main_thread)()
}

/// Starts a thread.
pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> Result<()> {
    check((table().spawn)(name.into(), Closure::new(work)), name).map(drop)
}

/// Does nothing for a while. On the main thread, that is how an app stops responding.
pub fn sleep(duration: Duration) {
    let (start, lock) = (uptime(), Mutex::new(()));
    while let Some(left) = duration.checked_sub(uptime() - start) {
        Condvar::new().wait_timeout(&mut lock.lock(), left);
    }
}

/// A system property, unless it is empty. Android: `SystemProperties.get`.
pub fn get_property(name: &str) -> Option<String> {
    let ((), value) = Sink::collect_text(|value| (table().get_property)(name.into(), value));
    (!value.is_empty()).then_some(value)
}

/// Asks init to set a system property, which it does for few uids.
pub fn set_property(name: &str, value: &str) -> Result<()> {
    match Sink::collect_text(|why| (table().set_property)(name.into(), value.into(), why)) {
        (true, _) => Ok(()),
        (false, why) => Err(Error::Security(why)),
    }
}

/// Turns a negated errno into an [`Error::ServiceSpecific`] that names `subject`.
fn check(result: i64, subject: &str) -> Result<i64> {
    if result >= 0 {
        return Ok(result);
    }
    let errno = -result as i32;
    let ((), why) = Sink::collect_text(|why| (table().describe_error)(errno, why));
    Err(Error::ServiceSpecific(errno, format!("{subject}: {why}")))
}
