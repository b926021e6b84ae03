//! Threads, and values of which each thread has its own. Android: bionic's pthreads.

use crate::sync::{Arc, Condvar, Mutex};
use crate::time::{Duration, Instant};
use crate::{Result, calls, platform, process::Pid};
use alloc::{boxed::Box, rc::Rc, string::String, vec::Vec};
use core::any::Any;
use core::cell::RefCell;
use core::sync::atomic::AtomicU32;
use linux_raw_sys::prctl::{PR_GET_NAME, PR_SET_NAME};

const STACK_SIZE: usize = 1024 * 1024;

/// Runs `work` in a new thread.
///
/// # Panics
/// If the kernel refuses the thread. [`spawn_named`] returns the error.
pub fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> JoinHandle<T> {
    try_spawn(work).expect("failed to spawn a thread")
}

/// Runs `work` in a new thread, which `ps -T` and crash reports call `name`.
pub fn spawn_named<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<JoinHandle<T>> {
    let name = String::from(name);
    try_spawn(move || {
        set_name(&name);
        work()
    })
}

fn try_spawn<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<JoinHandle<T>> {
    let outcome = Arc::new((Mutex::new(None), Condvar::new()));
    let handle = JoinHandle(outcome.clone());
    let run = move || {
        let value = work();
        *outcome.0.lock() = Some(value);
        outcome.1.notify_one();
    };
    platform::spawn(STACK_SIZE, Box::new(run)).map(|()| handle)
}

/// The way to a thread's result. Dropping it leaves the thread running.
pub struct JoinHandle<T>(Arc<(Mutex<Option<T>>, Condvar)>);

impl<T> JoinHandle<T> {
    /// Waits for the thread's result.
    pub fn join(self) -> T {
        let (value, finished) = &*self.0;
        let value = finished
            .wait_while(value.lock(), |value| value.is_none())
            .take();
        value.expect("the thread has finished")
    }
}

/// The calling thread's id. In a process's first thread, it is the pid.
pub fn id() -> Pid {
    calls::gettid().unwrap_or(0) as Pid
}

/// Names the calling thread. The kernel keeps 15 bytes.
pub fn set_name(name: &str) {
    let mut bytes = [0_u8; 16];
    let length = name.floor_char_boundary(15);
    bytes[..length].copy_from_slice(&name.as_bytes()[..length]);
    // SAFETY: this option reads at most 16 bytes.
    let _ = unsafe { syscall!(__NR_prctl, PR_SET_NAME, &bytes) };
}

/// The calling thread's name.
pub fn name() -> crate::io::StackText<16> {
    let mut bytes = [0_u8; 16];
    // SAFETY: this option writes 16 bytes.
    let _ = unsafe { syscall!(__NR_prctl, PR_GET_NAME, &mut bytes) };
    crate::io::StackText::until_nul(&bytes)
}

/// Does nothing for `duration`, whatever signals arrive.
pub fn sleep(duration: Duration) {
    let start = Instant::now();
    while let Some(left) = duration.checked_sub(start.elapsed()) {
        platform::futex_wait(&AtomicU32::new(0), 0, Some(left));
    }
}

/// Lets another thread have the CPU.
pub fn yield_now() {
    let _ = calls::sched_yield();
}

/// A `static` of which each thread has its own value, made on first use and dropped at its end.
///
/// ```
/// # use {core::cell::Cell, sys::thread::LocalKey};
/// static DEPTH: LocalKey<Cell<u32>> = LocalKey::new(|| Cell::new(0));
///
/// DEPTH.with(|depth| depth.set(1));
/// assert_eq!(sys::thread::spawn(|| DEPTH.with(Cell::get)).join(), 0);
/// assert_eq!(DEPTH.with(Cell::get), 1);
/// ```
pub struct LocalKey<T>(fn() -> T);

impl<T: 'static> LocalKey<T> {
    /// A key whose values come from `make`.
    pub const fn new(make: fn() -> T) -> Self {
        Self(make)
    }

    /// Lends this thread's value to `use_it`.
    pub fn with<R>(&'static self, use_it: impl FnOnce(&T) -> R) -> R {
        let key = core::ptr::from_ref(self).addr();
        let value = platform::with_locals(|locals| {
            locals
                .get(key)
                .unwrap_or_else(|| locals.insert(key, Rc::new(self.0())))
        });
        use_it(value.downcast_ref().expect("a key has one type"))
    }
}

/// One thread's values, by the address of their key. A program has only a handful.
#[derive(Default)]
pub(crate) struct Locals(RefCell<Vec<(usize, Rc<dyn Any>)>>);

impl Locals {
    fn get(&self, key: usize) -> Option<Rc<dyn Any>> {
        let values = self.0.borrow();
        values
            .iter()
            .find(|entry| entry.0 == key)
            .map(|entry| entry.1.clone())
    }

    fn insert(&self, key: usize, value: Rc<dyn Any>) -> Rc<dyn Any> {
        self.0.borrow_mut().push((key, value.clone()));
        value
    }

    /// Drops the values, and those that their destructors bring into being.
    pub(crate) fn clear(&self) {
        while !self.0.take().is_empty() {}
    }
}
