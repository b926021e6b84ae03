//! Clocks. Linux: `kernel/time`.
//!
//! There is one counter, which starts at boot. The wall clock is that plus an offset, which comes
//! from the PL031. The machine never suspends, so the monotonic and boot clocks are the same.

mod timer;

use core::ops::Add;
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};
pub use core::time::Duration;

pub use timer::{TICK, Timer, on_alarm, start_ticking};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::memory::UserPtr;
use crate::task;

/// The wall clock at boot, in nanoseconds since 1970.
static EPOCH: AtomicU64 = AtomicU64::new(0);

pub fn init(rtc: Option<machine::Device>, ticks_when_idle: bool) {
    timer::TICKS_WHEN_IDLE.store(ticks_when_idle, Relaxed);
    // The PL031's first register counts seconds.
    let seconds = rtc.map_or(0, |rtc| rtc.registers.read(0));
    set_wall_clock(Duration::from_secs(seconds.into()));
}

pub fn wall_clock() -> Duration {
    Duration::from_nanos(EPOCH.load(Relaxed).saturating_add(Instant::now().0))
}

pub fn set_wall_clock(time: Duration) {
    EPOCH.store(nanoseconds(time).saturating_sub(Instant::now().0), Relaxed);
}

fn nanoseconds(duration: Duration) -> u64 {
    duration.as_nanos().try_into().unwrap_or(u64::MAX)
}

/// A moment, in nanoseconds since the boot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instant(u64);

impl Instant {
    #[inline]
    pub fn now() -> Self {
        Self(machine::timer::now())
    }

    pub fn from_boot(duration: Duration) -> Self {
        Self(nanoseconds(duration))
    }

    pub fn since_boot(self) -> Duration {
        Duration::from_nanos(self.0)
    }

    pub fn saturating_duration_since(self, earlier: Self) -> Duration {
        Duration::from_nanos(self.0.saturating_sub(earlier.0))
    }
}

impl Add<Duration> for Instant {
    type Output = Self;

    fn add(self, duration: Duration) -> Self {
        Self(self.0.saturating_add(nanoseconds(duration)))
    }
}

/// A clock that time-outs can be set on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clock {
    Wall,
    Monotonic,
}

impl Clock {
    pub fn from_id(id: i32) -> Result<Self> {
        match id as u32 {
            CLOCK_REALTIME | CLOCK_REALTIME_COARSE | CLOCK_REALTIME_ALARM => Ok(Self::Wall),
            CLOCK_MONOTONIC | CLOCK_MONOTONIC_RAW | CLOCK_MONOTONIC_COARSE => Ok(Self::Monotonic),
            CLOCK_BOOTTIME | CLOCK_BOOTTIME_ALARM => Ok(Self::Monotonic),
            _ => Err(Errno::EINVAL),
        }
    }

    pub fn now(self) -> Duration {
        match self {
            Self::Wall => wall_clock(),
            Self::Monotonic => Instant::now().since_boot(),
        }
    }

    /// When this clock will show `time`, if nobody sets it meanwhile.
    pub fn instant_at(self, time: Duration) -> Instant {
        match self {
            Self::Wall => Instant(nanoseconds(time).saturating_sub(EPOCH.load(Relaxed))),
            Self::Monotonic => Instant::from_boot(time),
        }
    }
}

/// Reads any clock, those of CPU time included.
pub fn read_clock(id: i32) -> Result<Duration> {
    match id as u32 {
        CLOCK_PROCESS_CPUTIME_ID => Ok(task::current().process.usage().cpu_time),
        CLOCK_THREAD_CPUTIME_ID => Ok(task::current().usage().cpu_time),
        _ => Ok(Clock::from_id(id)?.now()),
    }
}

/// `struct timespec`.
#[derive(Clone, Copy, Debug, Default, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Timespec {
    pub seconds: i64,
    pub nanoseconds: i64,
}

impl Timespec {
    pub fn to_duration(self) -> Result<Duration> {
        match (self.seconds, self.nanoseconds) {
            (seconds @ 0.., nanos @ 0..1_000_000_000) => {
                Ok(Duration::new(seconds as u64, nanos as u32))
            }
            _ => Err(Errno::EINVAL),
        }
    }
}

impl From<Duration> for Timespec {
    fn from(duration: Duration) -> Self {
        Self {
            seconds: duration.as_secs() as i64,
            nanoseconds: duration.subsec_nanos().into(),
        }
    }
}

impl UserPtr<Timespec> {
    /// A time-out, of which a null pointer gives none.
    #[inline(always)]
    pub fn read_duration(self) -> Result<Option<Duration>> {
        self.read_optional()?.map(Timespec::to_duration).transpose()
    }
}
