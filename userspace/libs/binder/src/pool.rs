//! The threads that serve calls. Android: `ProcessState::startThreadPool` and `PoolThread`.
//!
//! A process starts one. Whenever the last idle one takes a call, the driver asks for another.
//!
//! Differs from Android: a thread whose call would hold up others, as `shares` decides, starts a
//! successor and leaves the pool for good. So the pool keeps its size, whatever callers do.

use alloc::{format, string::String};
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use binder_uapi::{BC_ENTER_LOOPER, BINDER_SET_MAX_THREADS};
use parcel::Result;
use sys::Errno;
use sys::signal::{self, Signal};
use sys::sync::{Condvar, Mutex, OnceLock};
use sys::time::Duration;

use crate::driver::{DEFAULT_MAX_THREADS, driver};
use crate::file::status;
use crate::shares::{Call, Place, Server, Shares};
use crate::thread_state;

struct Pool {
    /// How many threads the driver may ask for, beside the first.
    max_threads: u32,
    /// How many wait for a call.
    idle: u32,
    /// Whether a watchdog waits for the next one to become idle.
    is_awaited: bool,
    shares: Shares,
}

static POOL: Mutex<Pool> = Mutex::new(Pool {
    max_threads: DEFAULT_MAX_THREADS,
    idle: 0,
    is_awaited: false,
    shares: Shares::new(),
});
static THREAD_AVAILABLE: Condvar = Condvar::new();

/// Starts the first pool thread, unless that has been done.
///
/// AOSP: `ProcessState.startThreadPool`, `AppRuntime.onZygoteInit`, `ZygoteInit.nativeZygoteInit`,
/// `RuntimeInit.zygoteInitNative` (2.3). Daemons come here too, and not only zygote's children.
#[inline(never)]
pub fn start_thread_pool() {
    static STARTED: OnceLock<()> = OnceLock::new();
    STARTED.get_or_init(|| spawn_pooled_thread(BC_ENTER_LOOPER));
}

/// Gives the calling thread to the pool, for good.
///
/// AOSP: `IPCThreadState.joinThreadPool`.
#[inline(never)]
pub fn join_thread_pool() -> ! {
    serve(BC_ENTER_LOOPER);
    // It has a successor, but a process's first thread has nowhere to return to.
    loop {
        sys::thread::sleep(Duration::from_secs(u32::MAX.into()));
    }
}

/// Sets how many threads the driver may ask for, in place of 15. Even with 0, a dump or a shell
/// command runs beside other calls.
pub fn set_max_threads(count: u32) {
    POOL.lock().max_threads = count;
    let request = driver().request(BINDER_SET_MAX_THREADS, count);
    request.expect("the driver takes any number");
}

/// Returns when a thread of the pool is free, for a watchdog.
/// Android: `Binder.blockUntilThreadAvailable`.
pub fn block_until_thread_available() {
    let mut pool = POOL.lock();
    // Not a wait for `idle`: in a busy pool, a thread takes its next call before we could look.
    pool.is_awaited = pool.idle == 0;
    drop(THREAD_AVAILABLE.wait_while(pool, |pool| pool.is_awaited));
}

pub fn spawn_pooled_thread(greeting: u32) {
    static COUNT: AtomicU32 = AtomicU32::new(1);
    let name = format!(
        "Binder:{}_{:X}",
        sys::process::id(),
        COUNT.fetch_add(1, Relaxed)
    );
    if let Err(error) = sys::thread::spawn_named(&name, move || serve(greeting)) {
        log::warn!(target: "Binder", "Cannot start {name}: {error}");
    }
}

/// Serves calls until this thread has left the pool.
fn serve(greeting: u32) {
    // A caller that closes its pipe must cost us an error, not our life.
    let _ = signal::block(&[Signal::PIPE]);
    thread_state::with(|thread| {
        thread.queue(greeting, ());
        while thread.has_work() {
            thread.get_and_execute_command();
        }
        thread.flush();
    });
}

/// Counts the calling thread as idle while it waits for a call.
pub fn while_idle<T>(wait: impl FnOnce() -> T) -> T {
    let mut pool = POOL.lock();
    pool.idle += 1;
    if core::mem::take(&mut pool.is_awaited) {
        THREAD_AVAILABLE.notify_all();
    }
    drop(pool);
    let work = wait();
    POOL.lock().idle -= 1;
    work
}

/// A call's right to its thread, until this is dropped.
pub struct Seat {
    call: Call,
    pub place: Place,
}

impl Seat {
    /// Finds a place for a call that the calling pool thread has taken. If that is
    /// [`Place::Aside`], the thread has a successor now.
    pub fn take(call: Call) -> Result<Self> {
        let mut pool = POOL.lock();
        let server = Server {
            uid: driver().uid,
            pool_size: pool.max_threads + 1,
        };
        let place = pool.shares.begin(call, server);
        drop(pool);
        let place = place.ok_or(status(Errno::EUSERS))?;
        let seat = Self { call, place };
        if place == Place::Aside {
            let name = String::from(&*sys::thread::name());
            let successor = sys::thread::spawn_named(&name, || serve(BC_ENTER_LOOPER));
            successor.map_err(status)?;
        }
        Ok(seat)
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        POOL.lock().shares.end(self.call, self.place);
    }
}
