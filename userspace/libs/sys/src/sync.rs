//! Locks that make no system call unless a thread has to wait. Android: bionic's pthreads.
//!
//! Differs from `std`: a panic ends the process, so nothing is poisoned and `lock` cannot fail.

pub use crate::platform::{futex_wait, futex_wake};
use crate::time::{Duration, Instant};
use core::cell::UnsafeCell;
use core::ops::{Deref, DerefMut};
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicU32};

pub use alloc::sync::{Arc, Weak};

const FREE: u32 = 0;
const HELD: u32 = 1;
const HELD_WITH_WAITERS: u32 = 2;

/// A value that one thread at a time may use.
#[derive(Default)]
pub struct Mutex<T: ?Sized> {
    state: AtomicU32,
    value: UnsafeCell<T>,
}

// SAFETY: the value is reached only through a guard, and there is one guard at a time.
unsafe impl<T: ?Sized + Send> Sync for Mutex<T> {}

impl<T> Mutex<T> {
    /// An unlocked mutex.
    pub const fn new(value: T) -> Self {
        Self {
            state: AtomicU32::new(FREE),
            value: UnsafeCell::new(value),
        }
    }

    /// The value, which nobody else can reach any more.
    pub fn into_inner(self) -> T {
        self.value.into_inner()
    }
}

impl<T: ?Sized> Mutex<T> {
    /// Waits for the lock.
    pub fn lock(&self) -> MutexGuard<'_, T> {
        self.try_lock().unwrap_or_else(|| {
            wait_for_lock(&self.state);
            MutexGuard(self)
        })
    }

    /// Takes the lock if it is free.
    pub fn try_lock(&self) -> Option<MutexGuard<'_, T>> {
        let taken = self.state.compare_exchange(FREE, HELD, Acquire, Relaxed);
        taken.ok().map(|_| MutexGuard(self))
    }
}

#[cold]
fn wait_for_lock(state: &AtomicU32) {
    while state.swap(HELD_WITH_WAITERS, Acquire) != FREE {
        futex_wait(state, HELD_WITH_WAITERS, None);
    }
}

/// The use of a [`Mutex`]'s value, until this is dropped.
pub struct MutexGuard<'a, T: ?Sized>(&'a Mutex<T>);

// SAFETY: sharing the guard shares `&T` and no more.
unsafe impl<T: ?Sized + Sync> Sync for MutexGuard<'_, T> {}

impl<T: ?Sized> Deref for MutexGuard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: this guard holds the lock.
        unsafe { &*self.0.value.get() }
    }
}

impl<T: ?Sized> DerefMut for MutexGuard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: this guard holds the lock.
        unsafe { &mut *self.0.value.get() }
    }
}

impl<T: ?Sized> Drop for MutexGuard<'_, T> {
    fn drop(&mut self) {
        if self.0.state.swap(FREE, Release) == HELD_WITH_WAITERS {
            futex_wake(&self.0.state, 1);
        }
    }
}

/// Lets threads wait for a change to what a [`Mutex`] guards.
#[derive(Default)]
pub struct Condvar {
    notifications: AtomicU32,
}

impl Condvar {
    /// A condition that nobody waits for yet.
    pub const fn new() -> Self {
        Self {
            notifications: AtomicU32::new(0),
        }
    }

    /// Unlocks, sleeps until notified, and locks again. It may also wake for no reason.
    pub fn wait<'a, T>(&self, guard: MutexGuard<'a, T>) -> MutexGuard<'a, T> {
        self.sleep(guard, None)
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
        guard: MutexGuard<'a, T>,
        timeout: Duration,
    ) -> (MutexGuard<'a, T>, bool) {
        let start = Instant::now();
        (self.sleep(guard, Some(timeout)), start.elapsed() >= timeout)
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
                Some(left) => guard = self.sleep(guard, Some(left)),
                None => return (guard, true),
            }
        }
        (guard, false)
    }

    /// Wakes one waiting thread.
    pub fn notify_one(&self) {
        self.notifications.fetch_add(1, Relaxed);
        futex_wake(&self.notifications, 1);
    }

    /// Wakes every waiting thread.
    pub fn notify_all(&self) {
        self.notifications.fetch_add(1, Relaxed);
        futex_wake(&self.notifications, i32::MAX);
    }

    fn sleep<'a, T>(&self, guard: MutexGuard<'a, T>, limit: Option<Duration>) -> MutexGuard<'a, T> {
        // Read under the lock, so a notification after the unlock changes it and is not lost.
        let seen = self.notifications.load(Relaxed);
        let mutex = guard.0;
        drop(guard);
        futex_wait(&self.notifications, seen, limit);
        mutex.lock()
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
        // SAFETY: nothing writes the value once `is_set` is true.
        self.is_set
            .load(Acquire)
            .then(|| unsafe { &*self.value.get() })?
            .as_ref()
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

/// Runs something once.
#[derive(Default)]
pub struct Once(OnceLock<()>);

impl Once {
    /// One that has not run yet.
    pub const fn new() -> Self {
        Self(OnceLock::new())
    }

    /// Runs `work` if this is the first call. Other callers wait until it has finished.
    pub fn call_once(&self, work: impl FnOnce()) {
        self.0.get_or_init(work);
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
