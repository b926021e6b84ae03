//! The out-of-memory killer. Linux: `mm/oom_kill.c`.
//!
//! Every system call, page fault and checkpoint begins with [`make_room`]. So memory is won back
//! while there is still a little, and it is the culprit that pays for it, not whoever asks next.
//! The activity manager normally acts long before, and sets each app's `oom_score_adj`.
//!
//! Differs from Linux: but for root's, a process answers for the memory of its whole uid. So an app
//! gains nothing by spreading its memory over many small processes.

use alloc::collections::BTreeMap;
use alloc::sync::Arc;
use core::sync::atomic::Ordering::Relaxed;

use machine::PAGE_SIZE;

use crate::binder;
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
    // Another process may have gone while we chose, and another CPU may have chosen the same.
    if !machine::memory_is_low() {
        return true;
    } else if victim.kill() {
        log::error!(
            "Out of memory: Killed process {} ({}) rss:{}kB oom_score_adj:{}",
            victim.pid,
            victim.name(),
            pages * PAGE_SIZE / 1024,
            victim.oom_score_adj.load(Relaxed),
        );
    }
    let deadline = Instant::now() + Duration::from_secs(1);
    let has_let_go = || victim.is_zombie().then_some(());
    let _ = (victim.changed).wait_unless_killed("oom", Some(deadline), has_let_go);
    true
}

/// The victim, and how many pages it has.
fn choose() -> Option<(Arc<Process>, usize)> {
    let total = (machine::memory_usage().total / PAGE_SIZE) as i64;
    let living = || task::processes().filter(|it| it.pid != 1 && !it.is_zombie());
    let mut per_user = BTreeMap::<u32, usize>::new();
    for process in living() {
        if let uid @ 1.. = process.credentials().uid.real {
            *per_user.entry(uid).or_default() += pages_of(&process);
        }
    }
    let candidates = living().filter_map(|process| {
        let (adjustment, pages) = (process.oom_score_adj.load(Relaxed), pages_of(&process));
        let charged = *per_user
            .get(&process.credentials().uid.real)
            .unwrap_or(&pages);
        let score = match process.is_ending() {
            true => i64::MAX,
            false if adjustment == NEVER => return None,
            false => charged as i64 + i64::from(adjustment) * total / 1000,
        };
        Some((score, pages, process))
    });
    let (_, pages, process) = candidates.max_by_key(|&(score, pages, _)| (score, pages))?;
    Some((process, pages))
}

fn pages_of(process: &Process) -> usize {
    let mapped = process.with_memory(|it| it.table.pages()).unwrap_or(0);
    mapped + binder::pages_held_by(process.pid)
}
