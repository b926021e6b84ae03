//! Makes allocations fail on purpose, for tests. Linux: `lib/fault-inject.c`.
//!
//! Only allocations that may fail anyway are counted: every so many in the whole system, or one
//! chosen one of a thread.

use core::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use crate::cpu::context::Context;

static INTERVAL: AtomicUsize = AtomicUsize::new(0);
static ATTEMPTS: AtomicUsize = AtomicUsize::new(1);

/// Has one in each `interval` allocations fail. 0 takes that back.
pub fn fail_every(interval: usize) {
    INTERVAL.store(interval, Relaxed);
}

/// What [`fail_every`] was last given.
#[inline(always)]
pub fn interval() -> usize {
    INTERVAL.load(Relaxed)
}

/// Counts a thread's allocations down. The one that takes it to 0 fails.
fn count_down(nth: &AtomicU32) -> bool {
    nth.fetch_update(Relaxed, Relaxed, |nth| nth.checked_sub(1)) == Ok(1)
}

#[inline(always)]
pub(super) fn should_fail() -> bool {
    let interval = interval();
    Context::with_running(|context| count_down(&context.fail_nth)) == Some(true)
        || (interval > 0 && ATTEMPTS.fetch_add(1, Relaxed).is_multiple_of(interval))
}
