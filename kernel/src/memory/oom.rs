//! The out-of-memory killer. Linux: `mm/oom_kill.c`.
//!
//! Every system call, page fault and checkpoint begins with [`make_room`]. So memory is won back
//! while there is still a little, and it is the culprit that pays for it, not whoever asks next.
//! The activity manager normally acts long before, and sets each app's `oom_score_adj`.
//!
//! [`census`](super::census) counts what each holds, and [`victim`] chooses.
//!
//! Differs from Linux: a process answers for the memory of its whole uid, so an app gains nothing
//! by spreading its memory over many small processes. Root's processes, and the system's with a
//! negative `oom_score_adj`, answer only for themselves.

use alloc::collections::{BTreeMap, LinkedList};
use alloc::sync::Arc;
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};

use machine::SpinLock;

use super::Census;
use super::victim::{self, Candidate};
use crate::fs::disk;
use crate::task::{self, Pid, Process};
use crate::time::{Duration, Instant};

/// A process with this `oom_score_adj` is never chosen.
pub const NEVER: i32 = -1000;

/// How long a victim's memory may take to come back. The compositor, for one, still has the buffers
/// of its windows, and must first hear of its death.
const GRACE: Duration = Duration::from_secs(1);
/// Nothing announces that memory has come back, so a thread that waits for it looks this often.
const GLANCE: Duration = Duration::from_millis(10);

/// The last victim's uid, and the end of its grace.
static LAST_KILL: SpinLock<Option<(u32, Instant)>> = SpinLock::new(None);

static KILLS: AtomicU64 = AtomicU64::new(0);

/// How many processes it has killed.
pub fn kills() -> u64 {
    KILLS.load(Relaxed)
}

#[inline(always)]
pub fn make_room() {
    if machine::memory_is_low() {
        win_back();
    }
}

/// The disk's cache is as good as free memory, so nobody is killed while it has some to give.
#[cold]
#[inline(never)]
fn win_back() {
    while !disk::reclaim() && must_wait() && kill_and_wait() {}
}

/// During a grace the system's own processes run on, since it is they who will free the memory.
#[cold]
fn must_wait() -> bool {
    let runs_on = is_system(&task::current().process)
        && uid_in_grace().is_some()
        && !machine::memory_is_critical();
    !runs_on && !task::current().must_exit()
}

fn is_system(process: &Process) -> bool {
    process.oom_score_adj.load(Relaxed) < 0
}

fn uid_in_grace() -> Option<u32> {
    let (uid, end) = (*LAST_KILL.lock())?;
    (Instant::now() < end).then_some(uid)
}

/// Kills a process, unless one is dying already or has only just died. False if there is none.
#[cold]
pub fn kill_and_wait() -> bool {
    let caller = task::current();
    if caller.must_exit() || disk::reclaim() {
        return true;
    }
    let Some(Choice { victim, held }) = choose() else {
        return false;
    };
    let uid = victim.credentials().uid.real;
    let mut patience = Duration::from_secs(1);
    // Another process may have gone while we chose, and another CPU may have chosen the same.
    if !machine::memory_is_low() {
        return true;
    } else if !victim.is_ending() && uid_in_grace().is_some_and(|last| last != uid) {
        // A bystander must not pay for memory that is on its way back.
        patience = GLANCE;
    } else if victim.kill() {
        KILLS.fetch_add(1, Relaxed);
        *LAST_KILL.lock() = Some((uid, Instant::now() + GRACE));
        log::error!(
            "Out of memory: Killed process {} ({}) held:{}kB oom_score_adj:{}",
            victim.pid,
            victim.name(),
            held / 1024,
            victim.oom_score_adj.load(Relaxed),
        );
    }
    let deadline = Instant::now() + patience;
    let has_let_go = || victim.is_zombie().then_some(());
    let _ = victim
        .changed
        .wait_unless_killed("oom", Some(deadline), has_let_go);
    true
}

/// Held during a census.
static COUNTING: SpinLock<()> = SpinLock::new(());

/// Processes that answer for their memory together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Party {
    User(u32),
    Alone(Pid),
}

impl Party {
    fn of(process: &Process) -> Self {
        match process.credentials().uid.real {
            uid @ 1.. if !is_system(process) => Self::User(uid),
            // Its kernel stack stays until its parent asks for it, or dies.
            _ if process.is_zombie() => Self::Alone(process.parent_pid()),
            _ => Self::Alone(process.pid),
        }
    }

    fn new_census(self) -> Census {
        Census::new(match self {
            Self::User(uid) => Some(uid),
            Self::Alone(_) => None,
        })
    }
}

fn may_be_killed(process: &Process) -> bool {
    process.pid != 1 && !process.is_zombie() && process.oom_score_adj.load(Relaxed) != NEVER
}

/// A score of 0 protects only the process that was given it: the app in front by lmkd, or the
/// console by init. What is run from there has merely inherited it.
fn candidate(process: &Process, held: usize) -> Candidate {
    let adjustment = process.oom_score_adj.load(Relaxed);
    Candidate {
        held,
        adjustment,
        is_protected: adjustment < 0 || (adjustment == 0 && process.was_scored.load(Relaxed)),
    }
}

#[derive(Clone)]
struct Choice {
    victim: Arc<Process>,
    /// The bytes that it answers for.
    held: usize,
}

fn choose() -> Option<Choice> {
    let is_dying = |process: &Arc<Process>| process.is_ending() && !process.is_zombie();
    if let Some(victim) = task::processes().find(is_dying) {
        return Some(Choice { victim, held: 0 });
    }
    // Maps and lists, since only small objects can still be had.
    let _counting = COUNTING.lock();
    let mut parties = BTreeMap::<Party, LinkedList<Arc<Process>>>::new();
    for process in task::processes() {
        let members = parties.entry(Party::of(&process)).or_default();
        members.push_back(process);
    }
    let mut candidates = LinkedList::new();
    for (party, members) in parties {
        if !members.iter().any(|member| may_be_killed(member)) {
            continue;
        }
        // A party puts forward one of its unprotected members, and one of its protected ones: of
        // each the least needed, and among equals the largest.
        let (mut census, mut chosen) = (party.new_census(), [None, None]);
        for member in members {
            let own = candidate(&member, census.add_process(&member));
            let rank = (own.adjustment, own.held);
            let place = &mut chosen[usize::from(own.is_protected)];
            if may_be_killed(&member) && place.as_ref().is_none_or(|(best, _)| rank > *best) {
                *place = Some((rank, member));
            }
        }
        for (_, victim) in chosen.into_iter().flatten() {
            let held = census.bytes();
            candidates.push_back((candidate(&victim, held), Choice { victim, held }));
        }
    }
    victim::choose(candidates.iter().cloned(), machine::memory_usage().total)
}

/// `/proc/PID/oom_score`: its score on Linux's scale, from 0 to 2000.
pub fn score_of(process: &Process) -> i64 {
    if !may_be_killed(process) {
        return 0;
    }
    let (_counting, party) = (COUNTING.lock(), Party::of(process));
    let mut census = party.new_census();
    for member in task::processes().filter(|other| Party::of(other) == party) {
        census.add_process(&member);
    }
    let total = machine::memory_usage().total;
    (1000 + candidate(process, census.bytes()).score(total) * 1000 / total as i64) * 2 / 3
}
