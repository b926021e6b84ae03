//! Locks that leave the kernel alone unless a thread has to wait.
//! Android: bionic's `pthread_mutex_t` and `pthread_cond_t`.
//!
//! Each is one word of memory. The kernel adds only a way to sleep on a word and to wake those who
//! do: a [`Futex`]. A system program gets that by a system call (`sys::sync`), and an app's library
//! from the runtime's table (`app_abi::sync`). This crate is what the two share.
//!
//! Differs from bionic: no recursion, and no priority inheritance.

#![no_std]

use core::marker::PhantomData;
use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::time::Duration;

/// How a thread sleeps, and how it is woken. Linux: `futex(2)`.
pub trait Futex {
    /// Sleeps if `word` still holds `expected`: no wake can fall between that look and the sleep.
    /// It may also return for no reason.
    fn wait(word: &AtomicU32, expected: u32, timeout: Option<Duration>);

    /// Wakes up to `count` threads that sleep on `word`.
    fn wake(word: &AtomicU32, count: i32);
}

/// A value that one thread at a time may use.
pub type Mutex<F, T> = lock_api::Mutex<RawMutex<F>, T>;

/// The use of a [`Mutex`]'s value, until this is dropped.
pub type MutexGuard<'a, F, T> = lock_api::MutexGuard<'a, RawMutex<F>, T>;

const FREE: u32 = 0;
const HELD: u32 = 1;
const HELD_WITH_WAITERS: u32 = 2;

/// The word of a [`Mutex`].
pub struct RawMutex<F>(AtomicU32, PhantomData<F>);

// SAFETY: a thread gets the lock only by the atomic step that takes the word from `FREE`, and only
// `unlock` puts `FREE` back. `F` decides no more than how soon a waiter looks again.
unsafe impl<F: Futex> lock_api::RawMutex for RawMutex<F> {
    const INIT: Self = Self(AtomicU32::new(FREE), PhantomData);

    /// The lock does not know its holder.
    type Guard = ();

    #[inline]
    fn lock(&self) {
        if self.try_lock().is_none() {
            self.wait_for_lock();
        }
    }

    #[inline]
    fn try_lock(&self) -> Option<()> {
        let taken = self.0.compare_exchange(FREE, HELD, Acquire, Relaxed);
        taken.ok().map(drop)
    }

    #[inline]
    unsafe fn unlock(&self, (): ()) {
        if self.0.swap(FREE, Release) == HELD_WITH_WAITERS {
            F::wake(&self.0, 1);
        }
    }

    fn is_locked(&self) -> bool {
        self.0.load(Relaxed) != FREE
    }
}

impl<F: Futex> RawMutex<F> {
    #[cold]
    fn wait_for_lock(&self) {
        // Whoever gets the lock here cannot know if others still sleep, so it assumes that they do.
        // At worst, its `unlock` wakes nobody.
        while self.0.swap(HELD_WITH_WAITERS, Acquire) != FREE {
            F::wait(&self.0, HELD_WITH_WAITERS, None);
        }
    }
}

/// Lets threads wait for a change to what a [`Mutex`] guards. Its word counts the notifications.
#[derive(Default)]
pub struct Condvar<F>(AtomicU32, PhantomData<F>);

impl<F: Futex> Condvar<F> {
    /// A condition that nobody waits for yet.
    pub const fn new() -> Self {
        Self(AtomicU32::new(0), PhantomData)
    }

    /// Unlocks, sleeps until notified or for `timeout`, and locks again. It may also wake early.
    pub fn wait<T>(&self, guard: &mut MutexGuard<F, T>, timeout: Option<Duration>) {
        // Read under the lock, so a notification after the unlock changes it and is not lost.
        let seen = self.0.load(Relaxed);
        MutexGuard::unlocked(guard, || F::wait(&self.0, seen, timeout));
    }

    /// Wakes up to `count` waiting threads.
    pub fn notify(&self, count: i32) {
        self.0.fetch_add(1, Relaxed);
        F::wake(&self.0, count);
    }
}
