//! Makes an allocation fail on purpose, for tests. Linux: `CONFIG_FAULT_INJECTION`'s `fail-nth`.
//!
//! It is for one thread at a time, or for all. Only allocations that may fail anyway are counted.

use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::cpu::Cpu;

static VICTIM: AtomicUsize = AtomicUsize::new(0);
static COUNTDOWN: AtomicUsize = AtomicUsize::new(0);
static INTERVAL: AtomicUsize = AtomicUsize::new(0);

/// Has the running thread's `nth` allocation from now fail. 0 takes that back.
pub fn fail_nth(nth: usize) {
    VICTIM.store(Cpu::this().running_thread(), Relaxed);
    COUNTDOWN.store(nth, Relaxed);
}

/// How many allocations are left until the failure, or 0 once it has happened.
pub fn countdown() -> usize {
    COUNTDOWN.load(Relaxed)
}

/// Has every thread's allocations fail, one in each `interval`. 0 takes that back.
pub fn fail_every(interval: usize) {
    INTERVAL.store(interval, Relaxed);
    COUNTDOWN.store(interval, Relaxed);
}

/// What [`fail_every`] was last given.
pub fn interval() -> usize {
    INTERVAL.load(Relaxed)
}

#[inline(always)]
pub(super) fn should_fail() -> bool {
    countdown() > 0 && count_down()
}

#[cold]
fn count_down() -> bool {
    let next = |left: usize| {
        if left == 1 {
            Some(interval())
        } else {
            left.checked_sub(1)
        }
    };
    let counts = interval() > 0 || VICTIM.load(Relaxed) == Cpu::this().running_thread();
    counts && COUNTDOWN.fetch_update(Relaxed, Relaxed, next) == Ok(1)
}
