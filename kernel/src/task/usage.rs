//! What threads have used: CPU time, page faults and context switches. Linux: `getrusage`'s fields
//! of `task_struct`.
//!
//! Only threads count. The sums for a process and for the machine are made when somebody asks, so a
//! switch or a fault pays for one addition.

use core::iter::Sum;
use core::ops::{Add, AddAssign};
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::time::{Duration, TICK};

/// A number that anybody may read, and that one CPU at a time adds to.
#[derive(Default)]
pub struct Counter(AtomicU64);

impl Counter {
    pub const fn new() -> Self {
        Self(AtomicU64::new(0))
    }

    /// With one writer it needs no atomic addition, which would cost more.
    #[inline(always)]
    pub fn count(&self) {
        self.0.store(self.get() + 1, Relaxed);
    }

    #[inline(always)]
    pub fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }
}

/// A thread's own, each of which means what it does in [`Usage`].
#[derive(Default)]
pub struct Counters {
    /// How many ticks have found it running.
    pub ticks: Counter,
    pub minor_faults: Counter,
    pub major_faults: Counter,
    /// How often it has left a CPU, for any reason.
    pub switches: Counter,
    pub involuntary_switches: Counter,
}

impl Counters {
    pub fn usage(&self) -> Usage {
        // The total is counted first and read last, so it is never the smaller.
        let involuntary_switches = self.involuntary_switches.get();
        Usage {
            cpu_time: TICK * self.ticks.get() as u32,
            minor_faults: self.minor_faults.get(),
            major_faults: self.major_faults.get(),
            voluntary_switches: self.switches.get().saturating_sub(involuntary_switches),
            involuntary_switches,
        }
    }
}

/// What a thread has used, or several together.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub cpu_time: Duration,
    /// Faults that were served from memory.
    pub minor_faults: u64,
    /// Faults that had to wait for the disk.
    pub major_faults: u64,
    /// It left the CPU because it had to wait for something.
    pub voluntary_switches: u64,
    /// It could have run on.
    pub involuntary_switches: u64,
}

impl Usage {
    pub const NONE: Self = Self {
        cpu_time: Duration::ZERO,
        minor_faults: 0,
        major_faults: 0,
        voluntary_switches: 0,
        involuntary_switches: 0,
    };

    pub fn switches(&self) -> u64 {
        self.voluntary_switches + self.involuntary_switches
    }
}

impl Add for Usage {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            cpu_time: self.cpu_time + other.cpu_time,
            minor_faults: self.minor_faults + other.minor_faults,
            major_faults: self.major_faults + other.major_faults,
            voluntary_switches: self.voluntary_switches + other.voluntary_switches,
            involuntary_switches: self.involuntary_switches + other.involuntary_switches,
        }
    }
}

impl AddAssign for Usage {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sum for Usage {
    fn sum<I: Iterator<Item = Self>>(usages: I) -> Self {
        usages.fold(Self::NONE, Add::add)
    }
}
