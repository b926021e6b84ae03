//! What the scheduler keeps for each CPU, which of them are idle, and how busy they have been.
//! Linux: `runqueues`, and `nohz.idle_cpus_mask`.

use alloc::sync::Arc;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicU32, AtomicU64};

use machine::{MAX_CPUS, SpinLock, cpu_count, cpu_id};

use super::Thread;
use super::load::Load;
use super::run_queue::RunQueue;
use crate::time::{Duration, Instant};

pub(super) struct State {
    pub ready: RunQueue<Arc<Thread>>,
    /// `None` until the CPU has started.
    pub idle_thread: Option<Arc<Thread>>,
}

/// Aligned, so that no two CPUs' locks share a cache line.
#[repr(align(64))]
pub(super) struct Cpu {
    pub state: SpinLock<State>,
    /// Nanoseconds, up to the time in the next field, which is 0 while the CPU works.
    pub idled: AtomicU64,
    pub idle_since: AtomicU64,
}

pub(super) static CPUS: [Cpu; MAX_CPUS] = [const {
    Cpu {
        state: SpinLock::new(State {
            ready: RunQueue::new(),
            idle_thread: None,
        }),
        idled: AtomicU64::new(0),
        idle_since: AtomicU64::new(0),
    }
}; _];

/// A bit for each CPU that has nothing to do, and that nobody has given work yet.
pub(super) static IDLE_CPUS: AtomicU32 = AtomicU32::new(0);

/// It comes before the CPUs' locks.
static LOAD: SpinLock<Load> = SpinLock::new(Load::new());

pub(super) fn this_cpu_and_others() -> impl Iterator<Item = usize> {
    (cpu_id()..cpu_count()).chain(0..cpu_id())
}

/// A CPU from the first of these sets that has one which is `allowed`.
#[inline(always)]
pub(super) fn first_of(sets: [u32; 3], allowed: u32) -> Option<usize> {
    let cpus = sets.into_iter().find(|set| set & allowed != 0)?;
    Some((cpus & allowed).trailing_zeros() as usize)
}

/// Claims an idle CPU among those `allowed`: this one if it can, else `preferred`, else any.
#[inline]
pub(super) fn claim_idle_cpu(preferred: usize, allowed: u32) -> Option<usize> {
    // This CPU is idle if it serves an interrupt from its idle loop, and then it needs no kick.
    let choices = [1 << cpu_id(), 1 << preferred, !0];
    first_of(choices, IDLE_CPUS.load(SeqCst) & allowed).filter(|&cpu| claim(cpu))
}

/// Takes a CPU off the idle ones, so that the next waker chooses another. False if it was not idle.
#[inline(always)]
pub(super) fn claim(cpu: usize) -> bool {
    let bit = 1 << cpu;
    IDLE_CPUS.fetch_and(!bit, SeqCst) & bit != 0
}

/// A bit for each CPU that runs threads.
pub fn started_cpus() -> u32 {
    let started = (0..cpu_count()).filter(|&cpu| CPUS[cpu].state.lock().idle_thread.is_some());
    started.map(|cpu| 1 << cpu).sum()
}

/// How long a CPU has had nothing to do.
pub fn idle_time(cpu: usize) -> Duration {
    let so_far = match CPUS[cpu].idle_since.load(Relaxed) {
        0 => 0,
        since => machine::timer::now().saturating_sub(since),
    };
    Duration::from_nanos(CPUS[cpu].idled.load(Relaxed) + so_far)
}

/// How often a CPU has gone from having nothing to do to a thread.
pub fn idle_switches() -> u64 {
    let of = |cpu: &Cpu| Some(cpu.state.lock().idle_thread.as_ref()?.usage().switches());
    CPUS.iter().filter_map(of).sum()
}

/// How many threads run, or wait for a CPU.
pub fn count_runnable() -> usize {
    let on = |cpu: &Cpu| {
        let state = cpu.state.lock();
        let works = state.idle_thread.is_some() && cpu.idle_since.load(Relaxed) == 0;
        state.ready.len() + usize::from(works)
    };
    CPUS[..cpu_count()].iter().map(on).sum()
}

/// Takes any sample of the load that is due.
pub(super) fn sample_load() {
    LOAD.lock()
        .catch_up(Instant::now().since_boot(), count_runnable);
}

/// Over 1, 5 and 15 minutes.
pub fn load_averages() -> [u64; 3] {
    sample_load();
    LOAD.lock().averages
}
