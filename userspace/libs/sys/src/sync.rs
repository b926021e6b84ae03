//! The `futex` crate's locks over the system call, in the shape of `std::sync`.
//! Android: bionic's pthreads.
//!
//! Differs from `std`: a panic ends the process, so nothing is poisoned and `lock` cannot fail.

pub use crate::platform::{futex_wait, futex_wake};
use crate::time::{Duration, Instant};
use core::cell::UnsafeCell;
use core::sync::atomic::Ordering::{Acquire, Release};
use core::sync::atomic::{AtomicBool, AtomicU32};

pub use alloc::sync::{Arc, Weak};

/// Sleeps and wakes by the system call.
#[derive(Default)]
pub struct Kernel;

impl futex::Futex for Kernel {
    fn wait(word: &AtomicU32, expected: u32, timeout: Option<Duration>) {
        futex_wait(word, expected, timeout);
    }

    fn wake(word: &AtomicU32, count: i32) {
        futex_wake(word, count);
    }
}

/// A value that one thread at a time may use.
pub type Mutex<T> = futex::Mutex<Kernel, T>;

/// The use of a [`Mutex`]'s value, until this is dropped.
pub type MutexGuard<'a, T> = futex::MutexGuard<'a, Kernel, T>;

/// Lets threads wait for a change to what a [`Mutex`] guards.
#[derive(Default)]
pub struct Condvar(futex::Condvar<Kernel>);

impl Condvar {
    /// A condition that nobody waits for yet.
    pub const fn new() -> Self {
        Self(futex::Condvar::new())
    }

    /// Unlocks, sleeps until notified, and locks again. It may also wake for no reason.
    pub fn wait<'a, T>(&self, mut guard: MutexGuard<'a, T>) -> MutexGuard<'a, T> {
        self.0.wait(&mut guard, None);
        guard
    }

    /// Waits for as long as `condition` holds.
    pub fn wait_while<'a, T>(
        &self,
        mut guard: MutexGuard<'a, T>,
        mut condition: impl FnMut(&mut T) -> bool,
    ) -> MutexGuard<'a, T> {
        while condition(&mut guard) {
            guard = self.wait(guard);
        }
        guard
    }

    /// Like [`wait`](Self::wait), for at most `timeout`. The flag tells that the time ran out.
    pub fn wait_timeout<'a, T>(
        &self,
        mut guard: MutexGuard<'a, T>,
        timeout: Duration,
    ) -> (MutexGuard<'a, T>, bool) {
        let start = Instant::now();
        self.0.wait(&mut guard, Some(timeout));
        (guard, start.elapsed() >= timeout)
    }

    /// Waits while `condition` holds, for at most `timeout`. The flag tells that it still holds.
    pub fn wait_timeout_while<'a, T>(
        &self,
        mut guard: MutexGuard<'a, T>,
        timeout: Duration,
        mut condition: impl FnMut(&mut T) -> bool,
    ) -> (MutexGuard<'a, T>, bool) {
        let start = Instant::now();
        while condition(&mut guard) {
            match timeout.checked_sub(start.elapsed()) {
                Some(left) => self.0.wait(&mut guard, Some(left)),
                None => return (guard, true),
            }
        }
        (guard, false)
    }

    /// Wakes one waiting thread.
    pub fn notify_one(&self) {
        self.0.notify(1);
    }

    /// Wakes every waiting thread.
    pub fn notify_all(&self) {
        self.0.notify(i32::MAX);
    }
}

/// A value that is set once and then read with no lock.
pub struct OnceLock<T> {
    is_set: AtomicBool,
    setting: Mutex<()>,
    value: UnsafeCell<Option<T>>,
}

// SAFETY: one thread writes the value, under `setting`, and none reads it before `is_set`.
unsafe impl<T: Send + Sync> Sync for OnceLock<T> {}

impl<T> OnceLock<T> {
    /// An empty cell.
    pub const fn new() -> Self {
        Self {
            is_set: AtomicBool::new(false),
            setting: Mutex::new(()),
            value: UnsafeCell::new(None),
        }
    }

    /// The value, if it is set.
    pub fn get(&self) -> Option<&T> {
        if !self.is_set.load(Acquire) {
            return None;
        }
        // SAFETY: nothing writes the value once `is_set` is true.
        unsafe { &*self.value.get() }.as_ref()
    }

    /// The value, which `make` provides if it is not set.
    pub fn get_or_init(&self, make: impl FnOnce() -> T) -> &T {
        if let Some(value) = self.get() {
            return value;
        }
        let _setting = self.setting.lock();
        self.get().unwrap_or_else(|| {
            let value = make();
            // SAFETY: we hold `setting`, and readers stay away until `is_set`.
            let value = unsafe { (*self.value.get()).insert(value) };
            self.is_set.store(true, Release);
            value
        })
    }

    /// Sets the value, or gives it back if there is one already.
    pub fn set(&self, value: T) -> Result<(), T> {
        let mut value = Some(value);
        self.get_or_init(|| value.take().expect("called at most once"));
        value.map_or(Ok(()), Err)
    }
}

impl<T> Default for OnceLock<T> {
    fn default() -> Self {
        Self::new()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::thread;

    #[test]
    fn no_increment_is_lost() {
        static COUNT: Mutex<u32> = Mutex::new(0);
        let add = || (0..10_000).for_each(|_| *COUNT.lock() += 1);
        let threads = [(); 4].map(|()| thread::spawn(add));
        threads.into_iter().for_each(thread::JoinHandle::join);
        assert_eq!(*COUNT.lock(), 40_000);
    }

    #[test]
    fn a_wait_tells_whether_its_time_ran_out() {
        let (mutex, changed) = (Mutex::new(()), Condvar::new());
        let brief = Duration::from_millis(1);
        assert!(changed.wait_timeout_while(mutex.lock(), brief, |()| true).1);
        assert!(
            !changed
                .wait_timeout_while(mutex.lock(), brief, |()| false)
                .1
        );
    }

    #[test]
    fn a_once_lock_keeps_its_first_value() {
        let cell = OnceLock::new();
        assert_eq!((cell.set(1), cell.set(2)), (Ok(()), Err(2)));
        assert_eq!(cell.get_or_init(|| 3), &1);
    }
}
