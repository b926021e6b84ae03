//! The threads that serve calls. Android: `ProcessState::startThreadPool` and `PoolThread`.
//!
//! A process starts one. Whenever the last idle one takes a call, the driver asks for another.

use alloc::format;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use binder_uapi::{BC_ENTER_LOOPER, BINDER_SET_MAX_THREADS};
use sys::sync::Once;

use crate::{driver::driver, thread_state};

/// Starts the first pool thread, unless that has been done.
pub fn start_thread_pool() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| spawn_pooled_thread(BC_ENTER_LOOPER));
}

/// Serves calls on the calling thread, for good.
pub fn join_thread_pool() -> ! {
    serve_forever(BC_ENTER_LOOPER)
}

/// Sets how many threads the driver may ask for, in place of 15.
pub fn set_max_threads(count: u32) {
    let request = driver().request(BINDER_SET_MAX_THREADS, count);
    request.expect("the driver takes any number");
}

pub fn spawn_pooled_thread(greeting: u32) {
    static COUNT: AtomicU32 = AtomicU32::new(1);
    let name = format!(
        "Binder:{}_{:X}",
        sys::process::id(),
        COUNT.fetch_add(1, Relaxed)
    );
    if let Err(error) = sys::thread::spawn_named::<()>(&name, move || serve_forever(greeting)) {
        log::warn!(target: "Binder", "Cannot start {name}: {error}");
    }
}

fn serve_forever(greeting: u32) -> ! {
    thread_state::with(|thread| thread.queue(greeting, ()));
    loop {
        thread_state::with(|thread| thread.get_and_execute_command());
    }
}
