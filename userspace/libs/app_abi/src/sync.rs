//! The `futex` crate's locks over the table, since a library makes no system calls of its own.
//!
//! The SDK exports these types. They are wrappers and no aliases, so that they offer just what is
//! written here, whatever the crates below them gain or lose.

use core::cell::UnsafeCell;
use core::marker::PhantomData;
use core::ops::{Deref, DerefMut};
use core::sync::atomic::AtomicU32;
use core::time::Duration;

use crate::table;

/// Sleeps and wakes by asking the runtime.
#[derive(Default)]
struct Runtime;

impl futex::Futex for Runtime {
    fn wait(word: &AtomicU32, expected: u32, timeout: Option<Duration>) {
        let nanoseconds = timeout.and_then(|time| time.as_nanos().try_into().ok());
        (table().wait)(word, expected, nanoseconds.unwrap_or(u64::MAX));
    }

    fn wake(word: &AtomicU32, count: i32) {
        (table().wake)(word, count);
    }
}

/// A value that one thread at a time may use. A panic ends the app, so nothing is poisoned.
#[derive(Default)]
pub struct Mutex<T>(futex::Mutex<Runtime, T>);

/// Holds a [`Mutex`] until it is dropped. It stays on its thread.
pub struct MutexGuard<'a, T>(
    futex::MutexGuard<'a, Runtime, T>,
    PhantomData<&'a UnsafeCell<T>>,
);

impl<T> Mutex<T> {
    /// An unlocked mutex.
    pub const fn new(value: T) -> Self {
        Self(futex::Mutex::new(value))
    }

    /// Waits for the lock.
    pub fn lock(&self) -> MutexGuard<'_, T> {
        MutexGuard(self.0.lock(), PhantomData)
    }
}

impl<T> Deref for MutexGuard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for MutexGuard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

/// Lets threads wait for a change to what a [`Mutex`] guards.
#[derive(Default)]
pub struct Condvar(futex::Condvar<Runtime>);

impl Condvar {
    /// A condition that nobody waits for yet.
    pub const fn new() -> Self {
        Self(futex::Condvar::new())
    }

    /// Unlocks, sleeps until notified or for `timeout`, and locks again. It may also wake early.
    pub fn wait_timeout<T>(&self, guard: &mut MutexGuard<T>, timeout: Duration) {
        self.0.wait(&mut guard.0, Some(timeout));
    }

    /// Waits, unlocked, for as long as `condition` holds.
    pub fn wait_while<T>(&self, guard: &mut MutexGuard<T>, mut condition: impl FnMut(&T) -> bool) {
        while condition(guard) {
            self.0.wait(&mut guard.0, None);
        }
    }

    /// Wakes every thread that waits.
    pub fn notify_all(&self) {
        self.0.notify(i32::MAX);
    }
}

#[test]
fn a_mutex_makes_what_can_be_sent_shareable() {
    fn is_shareable<T: Send + Sync + Unpin + Default>() {}
    // A `Cell` is not `Sync` itself.
    is_shareable::<(Mutex<core::cell::Cell<u8>>, Condvar)>();

    static COUNT: Mutex<u8> = Mutex::new(1);
    *COUNT.lock() += 1;
    assert_eq!(*COUNT.lock(), 2, "a free lock needs no table");
}
