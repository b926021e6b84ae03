//! When changes reach the disk. Linux: the flusher threads, and `kjournald2`.
//!
//! The first change after a commit sets a time, at which a thread of the kernel's own commits
//! again. So with no changes there is no timer, and the disk is left alone.

use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use machine::{PAGE_SIZE, SpinLock};
use spin::Once;

use super::{Locked, mounted};
use crate::errno::Result;
use crate::task::{self, WaitQueue};
use crate::time::{Duration, Instant};

/// It leaves a second for the writing, of the five that are promised.
const DELAY: Duration = Duration::from_secs(4);

static DUE: SpinLock<Option<Instant>> = SpinLock::new(None);
static SCHEDULED: WaitQueue = WaitQueue::new();
/// How many pages waited to be written when the disk was last unlocked.
pub(super) static DIRTY_PAGES: AtomicUsize = AtomicUsize::new(0);

/// A writer that has left so many pages waiting must write them itself. Linux: `dirty_ratio`.
pub(super) fn most_dirty_pages() -> usize {
    static MOST: Once<usize> = Once::new();
    *MOST.call_once(|| (machine::memory_usage().total / 32).min(16 << 20) / PAGE_SIZE)
}

pub fn dirty_bytes() -> usize {
    DIRTY_PAGES.load(Relaxed) * PAGE_SIZE
}

/// Starts the thread, at the first mount.
pub(super) fn start() -> Result<()> {
    static STARTED: Once<()> = Once::new();
    let spawn = || task::spawn_kernel_thread("jbd2/vda-8", |_| commit_when_due());
    STARTED.try_call_once(spawn).copied()
}

/// Sees to it that a commit comes. It may be called under any lock.
pub(super) fn schedule() {
    let mut due = DUE.lock();
    if due.is_none() {
        *due = Some(Instant::now() + DELAY);
        drop(due);
        SCHEDULED.wake_all();
    }
}

fn commit_when_due() -> ! {
    loop {
        if let Ok(due) = SCHEDULED.wait_until("kjournald2", None, || *DUE.lock()) {
            while task::block("kjournald2", Some(due)).is_ok() {}
            *DUE.lock() = None;
            // A failure has its line in the log, and the next `fsync` reports it.
            _ = sync();
        }
    }
}

/// Makes all changes to the disk last, if there is one.
pub fn sync() -> Result<()> {
    mounted().map_or(Ok(()), |volume| Locked::new(&volume)?.commit())
}

impl Locked<'_> {
    pub(super) fn commit(&mut self) -> Result<()> {
        self.collect_mapped_writes()?;
        Ok(self.ext4.commit()?)
    }
}
