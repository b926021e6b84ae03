//! Makes an allocation fail on purpose, for tests. Linux: `CONFIG_FAULT_INJECTION`'s `fail-nth`.
//!
//! One thread at a time can ask for this. Only allocations that may fail anyway are counted.

use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::cpu::Cpu;

static VICTIM: AtomicUsize = AtomicUsize::new(0);
static COUNTDOWN: AtomicUsize = AtomicUsize::new(0);

/// Has the running thread's `nth` allocation from now fail. 0 takes that back.
pub fn fail_nth(nth: usize) {
    VICTIM.store(Cpu::this().running_thread(), Relaxed);
    COUNTDOWN.store(nth, Relaxed);
}

/// How many allocations are left until the failure, or 0 once it has happened.
pub fn countdown() -> usize {
    COUNTDOWN.load(Relaxed)
}

#[inline(always)]
pub(super) fn should_fail() -> bool {
    let count_down = || COUNTDOWN.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1));
    countdown() > 0 && VICTIM.load(Relaxed) == Cpu::this().running_thread() && count_down() == Ok(1)
}
