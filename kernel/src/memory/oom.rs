//! The out-of-memory killer. Linux: `mm/oom_kill.c`.
//!
//! Every system call, page fault and checkpoint begins with [`make_room`]. So memory is won back
//! while there is still a little, and it is the culprit that pays for it, not whoever asks next.
//! The activity manager normally acts long before, and sets each app's `oom_score_adj`.

use alloc::sync::Arc;
use core::sync::atomic::Ordering::Relaxed;

use machine::PAGE_SIZE;

use crate::abi::SIGKILL;
use crate::binder;
use crate::signal::{self, SignalInfo};
use crate::task::{self, Process};
use crate::time::{Duration, Instant};

/// A process with this `oom_score_adj` is never chosen.
pub const NEVER: i32 = -1000;

#[inline(always)]
pub fn make_room() {
    while machine::memory_is_low() && !task::current().must_exit() && kill_and_wait() {}
}

/// Kills the process with the highest score, unless one is dying already. False if there is none.
#[cold]
pub fn kill_and_wait() -> bool {
    let caller = task::current();
    if caller.must_exit() || !machine::memory_is_low() {
        return true;
    }
    let Some((victim, pages)) = choose() else {
        return false;
    };
    if !victim.is_ending() {
        // Another process may have gone while we chose.
        if !machine::memory_is_low() {
            return true;
        }
        log::error!(
            "Out of memory: Killed process {} ({}) rss:{}kB oom_score_adj:{}",
            victim.pid,
            victim.name(),
            pages * PAGE_SIZE / 1024,
            victim.oom_score_adj.load(Relaxed),
        );
        signal::send(&victim, SignalInfo::from_kernel(SIGKILL));
    }
    let deadline = Instant::now() + Duration::from_secs(1);
    let has_let_go = || victim.is_zombie().then_some(());
    let _ = (victim.changed).wait_unless_killed("oom", Some(deadline), has_let_go);
    true
}

/// The victim, and how many pages it has.
fn choose() -> Option<(Arc<Process>, usize)> {
    let total = (machine::memory_usage().total / PAGE_SIZE) as i64;
    let living = task::processes().filter(|it| it.pid != 1 && !it.is_zombie());
    let candidates = living.filter_map(|process| {
        let adjustment = process.oom_score_adj.load(Relaxed);
        let pages = process.with_memory(|it| it.table.pages()).unwrap_or(0);
        let pages = pages + binder::pages_held_by(process.pid);
        let score = match process.is_ending() {
            true => i64::MAX,
            false if adjustment == NEVER => return None,
            false => pages as i64 + i64::from(adjustment) * total / 1000,
        };
        Some((score, process, pages))
    });
    let (_, process, pages) = candidates.max_by_key(|candidate| candidate.0)?;
    Some((process, pages))
}
