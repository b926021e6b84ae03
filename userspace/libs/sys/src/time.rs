//! Clocks. Android: `SystemClock`.

use crate::platform;
use core::fmt;
use core::ops::{Add, AddAssign, Sub};
use zerocopy::{FromBytes, Immutable};

pub use core::time::Duration;

#[derive(Clone, Copy)]
pub(crate) enum Clock {
    Realtime = crate::abi::CLOCK_REALTIME as isize,
    Monotonic = crate::abi::CLOCK_MONOTONIC as isize,
}

/// The time since boot.
pub fn uptime() -> Duration {
    platform::now(Clock::Monotonic)
}

/// The time since boot, in the unit of Android's `SystemClock.uptimeMillis`.
pub fn uptime_millis() -> u64 {
    uptime().as_millis() as u64
}

/// The time since 1970 began, in UTC.
pub fn since_epoch() -> Duration {
    platform::now(Clock::Realtime)
}

/// A moment on the clock that never goes back. It holds the time since boot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Instant(pub Duration);

impl Instant {
    /// The present.
    pub fn now() -> Self {
        Self(uptime())
    }

    /// How long ago this was.
    pub fn elapsed(self) -> Duration {
        Self::now() - self
    }
}

impl Add<Duration> for Instant {
    type Output = Self;

    fn add(self, duration: Duration) -> Self {
        Self(self.0.saturating_add(duration))
    }
}

impl AddAssign<Duration> for Instant {
    fn add_assign(&mut self, duration: Duration) {
        *self = *self + duration;
    }
}

impl Sub for Instant {
    type Output = Duration;

    /// Zero if `earlier` is in fact later.
    fn sub(self, earlier: Self) -> Duration {
        self.0.saturating_sub(earlier.0)
    }
}

/// A date and a time of day, in UTC. It displays as `2024-02-29 13:05:09`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct DateTime {
    pub year: u64,
    /// From 1.
    pub month: u64,
    /// From 1.
    pub day: u64,
    /// Sunday is 0.
    pub weekday: u64,
    pub hour: u64,
    pub minute: u64,
    pub second: u64,
}

impl DateTime {
    /// The moment `seconds` after 1970 began.
    pub fn from_epoch(seconds: u64) -> Self {
        const DAYS_IN_400_YEARS: u64 = 146_097;
        const THURSDAY: u64 = 4;
        let days = seconds / 86_400;
        let mut year = 1970 + days / DAYS_IN_400_YEARS * 400;
        let (mut month, mut day) = (1, days % DAYS_IN_400_YEARS);
        while day >= days_in_month(year, month) {
            day -= days_in_month(year, month);
            (year, month) = (year + month / 12, month % 12 + 1);
        }
        Self {
            year,
            month,
            day: day + 1,
            weekday: (days + THURSDAY) % 7,
            hour: seconds / 3600 % 24,
            minute: seconds / 60 % 60,
            second: seconds % 60,
        }
    }

    /// The seconds since 1970 began, if there is such a date. The weekday is not looked at.
    pub fn to_epoch(self) -> Option<u64> {
        let is_real = (1970..=9999).contains(&self.year)
            && (1..=12).contains(&self.month)
            && (1..=days_in_month(self.year, self.month)).contains(&self.day)
            && (self.hour < 24 && self.minute < 60 && self.second <= 60);
        is_real.then(|| {
            let days_before = |year, month| (1..month).map(move |month| days_in_month(year, month));
            let years = (1970..self.year).flat_map(|year| days_before(year, 13));
            let days = years.chain(days_before(self.year, self.month)).sum::<u64>() + self.day - 1;
            ((days * 24 + self.hour) * 60 + self.minute) * 60 + self.second
        })
    }
}

fn days_in_month(year: u64, month: u64) -> u64 {
    match month {
        2 if year.is_multiple_of(4) && !year.is_multiple_of(100) => 29,
        2 if year.is_multiple_of(400) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{:02}-{:02} ", self.year, self.month, self.day)?;
        write!(f, "{:02}:{:02}:{:02}", self.hour, self.minute, self.second)
    }
}

/// `struct timespec`.
#[derive(Clone, Copy, Debug, Default, FromBytes, Immutable)]
#[repr(C)]
pub(crate) struct Timespec {
    seconds: i64,
    nanoseconds: i64,
}

impl From<Duration> for Timespec {
    fn from(time: Duration) -> Self {
        let seconds = time.as_secs().try_into().unwrap_or(i64::MAX);
        Self {
            seconds,
            nanoseconds: time.subsec_nanos().into(),
        }
    }
}

impl From<Timespec> for Duration {
    fn from(time: Timespec) -> Self {
        Self::new(time.seconds as u64, time.nanoseconds as u32)
    }
}

#[test]
fn dates_follow_the_leap_year_rules() {
    let date = |seconds| DateTime::from_epoch(seconds).to_string();
    assert_eq!(date(0), "1970-01-01 00:00:00");
    assert_eq!(date(951_868_799), "2000-02-29 23:59:59");
    assert_eq!(date(4_107_542_400), "2100-03-01 00:00:00");
    assert_eq!(date(253_402_300_799), "9999-12-31 23:59:59");
    for seconds in [0, 951_868_799, 4_107_542_400] {
        assert_eq!(DateTime::from_epoch(seconds).to_epoch(), Some(seconds));
    }
}
