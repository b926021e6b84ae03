//! The lock of all but the disk. Linux: `spinlock_t`, with `CONFIG_DEBUG_SPINLOCK`.
//!
//! The word that locks it also says who holds it: the address of the source location that took it,
//! with the CPU's index in the low bits. So a lock that is stuck can name its holder at no cost.

use core::cell::UnsafeCell;
use core::marker::PhantomData;
use core::ops::{Deref, DerefMut};
use core::panic::Location;
use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use crate::{MAX_CPUS, backtrace, console, cpu_id, timer};

/// How long a wait may take before it is reported. A busy host can stop a CPU for a good while.
const STUCK_AFTER_NANOSECONDS: u64 = 10_000_000_000;

const _: () = assert!(align_of::<Location>() >= MAX_CPUS);

/// A lock that waits by spinning. Nothing may block while it holds one.
#[derive(Default)]
pub struct SpinLock<T> {
    holder: AtomicUsize,
    value: UnsafeCell<T>,
}

// SAFETY: the lock gives the value to one CPU at a time.
unsafe impl<T: Send> Sync for SpinLock<T> {}

/// Access to a locked value.
pub struct SpinGuard<'a, T>(&'a SpinLock<T>, PhantomData<*mut T>);

impl<T> SpinLock<T> {
    /// An unlocked value.
    pub const fn new(value: T) -> Self {
        Self {
            holder: AtomicUsize::new(0),
            value: UnsafeCell::new(value),
        }
    }

    /// Waits for the lock.
    #[inline(always)]
    #[track_caller]
    pub fn lock(&self) -> SpinGuard<'_, T> {
        let me = signature(Location::caller());
        let attempt = self.holder.compare_exchange_weak(0, me, Acquire, Relaxed);
        if attempt.is_err() {
            spin_for_lock(&self.holder, me);
        }
        SpinGuard(self, PhantomData)
    }

    /// Takes the lock if it is free.
    #[inline]
    #[track_caller]
    pub fn try_lock(&self) -> Option<SpinGuard<'_, T>> {
        let me = signature(Location::caller());
        self.holder.compare_exchange(0, me, Acquire, Relaxed).ok()?;
        Some(SpinGuard(self, PhantomData))
    }

    /// The value, for its only owner.
    pub fn get_mut(&mut self) -> &mut T {
        self.value.get_mut()
    }
}

#[inline(always)]
fn signature(location: &'static Location) -> usize {
    location as *const Location as usize | cpu_id()
}

fn describe(signature: usize) -> (usize, &'static Location<'static>) {
    // SAFETY: every word but 0 in a lock comes from `signature`.
    let location = unsafe { &*((signature & !(MAX_CPUS - 1)) as *const Location) };
    (signature % MAX_CPUS, location)
}

/// After its report it goes on waiting, so that gdb can still be attached.
#[cold]
#[inline(never)]
fn spin_for_lock(lock: &AtomicUsize, me: usize) {
    let (mut spins, mut since, mut reported) = (0u32, None, false);
    loop {
        let holder = lock.load(Relaxed);
        if holder == 0 {
            match lock.compare_exchange_weak(0, me, Acquire, Relaxed) {
                Ok(_) => return,
                Err(_) => continue,
            }
        }
        core::hint::spin_loop();
        spins = spins.wrapping_add(1);
        if spins.is_multiple_of(1 << 16) && !reported {
            let now = timer::now();
            reported = now - *since.get_or_insert(now) > STUCK_AFTER_NANOSECONDS;
            if reported {
                let ((cpu, here), (other, there)) = (describe(me), describe(holder));
                console::emergency(format_args!(
                    "spinlock stuck: CPU {cpu} waits at {here}, CPU {other} took it at {there}"
                ));
                backtrace::print();
            }
        }
    }
}

impl<T> SpinGuard<'_, T> {
    /// Lets go of the lock while `work` runs.
    #[inline(always)]
    #[track_caller]
    pub fn unlocked<R>(&mut self, work: impl FnOnce() -> R) -> R {
        // Nothing can use the guard meanwhile, since it is borrowed, and a panic does not unwind.
        self.0.holder.store(0, Release);
        let result = work();
        core::mem::forget(self.0.lock());
        result
    }
}

impl<T> Deref for SpinGuard<'_, T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the guard holds the lock.
        unsafe { &*self.0.value.get() }
    }
}

impl<T> DerefMut for SpinGuard<'_, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: the guard holds the lock, and is borrowed mutably.
        unsafe { &mut *self.0.value.get() }
    }
}

impl<T> Drop for SpinGuard<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.holder.store(0, Release);
    }
}
