//! Locks over the table's `wait` and `wake`, since a library makes no system calls of its own.

use core::cell::UnsafeCell;
use core::ops::{Deref, DerefMut};
use core::sync::atomic::{AtomicU32, Ordering};
use core::time::Duration;

use crate::table;

const UNLOCKED: u32 = 0;
const LOCKED: u32 = 1;
const CONTENDED: u32 = 2;

/// A value that one thread at a time may use. A panic ends the app, so nothing is poisoned.
#[derive(Default)]
pub struct Mutex<T> {
    word: AtomicU32,
    value: UnsafeCell<T>,
}

// SAFETY: only the one live guard reaches the value.
unsafe impl<T: Send> Sync for Mutex<T> {}

/// Holds a [`Mutex`] until it is dropped.
pub struct MutexGuard<'a, T> {
    word: &'a AtomicU32,
    value: &'a UnsafeCell<T>,
}

impl<T> Mutex<T> {
    /// An unlocked mutex.
    pub const fn new(value: T) -> Self {
        Self {
            word: AtomicU32::new(UNLOCKED),
            value: UnsafeCell::new(value),
        }
    }

    /// Waits for the lock.
    pub fn lock(&self) -> MutexGuard<'_, T> {
        acquire(&self.word);
        let (word, value) = (&self.word, &self.value);
        MutexGuard { word, value }
    }
}

fn acquire(word: &AtomicU32) {
    let taken = word.compare_exchange(UNLOCKED, LOCKED, Ordering::Acquire, Ordering::Relaxed);
    while taken.is_err() && word.swap(CONTENDED, Ordering::Acquire) != UNLOCKED {
        (table().wait)(word, CONTENDED, u64::MAX);
    }
}

fn release(word: &AtomicU32) {
    if word.swap(UNLOCKED, Ordering::Release) == CONTENDED {
        (table().wake)(word, 1);
    }
}

impl<T> Deref for MutexGuard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: the lock is ours.
        unsafe { &*self.value.get() }
    }
}

impl<T> DerefMut for MutexGuard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: the lock is ours.
        unsafe { &mut *self.value.get() }
    }
}

impl<T> Drop for MutexGuard<'_, T> {
    fn drop(&mut self) {
        release(self.word);
    }
}

/// Lets threads wait for a change to what a [`Mutex`] guards.
#[derive(Default)]
pub struct Condvar(AtomicU32);

impl Condvar {
    /// A condition that nobody waits for yet.
    pub const fn new() -> Self {
        Self(AtomicU32::new(0))
    }

    /// Unlocks, sleeps until notified or for `timeout`, and locks again. It may also wake early.
    pub fn wait_timeout<T>(&self, guard: &mut MutexGuard<T>, timeout: Duration) {
        let seen = self.0.load(Ordering::Relaxed);
        let wait = table().wait;
        release(guard.word);
        wait(
            &self.0,
            seen,
            timeout.as_nanos().try_into().unwrap_or(u64::MAX),
        );
        acquire(guard.word);
    }

    /// Waits, unlocked, for as long as `condition` holds.
    pub fn wait_while<T>(&self, guard: &mut MutexGuard<T>, mut condition: impl FnMut(&T) -> bool) {
        while condition(guard) {
            self.wait_timeout(guard, Duration::MAX);
        }
    }

    /// Wakes every thread that waits.
    pub fn notify_all(&self) {
        self.0.fetch_add(1, Ordering::Relaxed);
        (table().wake)(&self.0, i32::MAX);
    }
}
