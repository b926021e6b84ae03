//! Makes allocations fail on purpose, for tests. Linux: `CONFIG_FAIL_PAGE_ALLOC`.
//!
//! Only allocations that may fail anyway are counted.

use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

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

#[inline(always)]
pub(super) fn should_fail() -> bool {
    let interval = interval();
    interval > 0 && ATTEMPTS.fetch_add(1, Relaxed).is_multiple_of(interval)
}
