//! Reading clocks, sleeping, and alarms.

use alloc::sync::{Arc, Weak};

use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::memory::UserPtr;
use crate::signal::{self, Alarm, SignalInfo};
use crate::task::{self, Process, current};
use crate::time::{self, Clock, Duration, Instant, TICK, Timer, Timespec};

/// `struct timeval`.
#[derive(Clone, Copy, Default, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Timeval {
    seconds: i64,
    microseconds: i64,
}

impl Timeval {
    fn to_duration(self) -> Result<Duration> {
        let (seconds, nanoseconds) = (self.seconds, self.microseconds.saturating_mul(1000));
        Timespec {
            seconds,
            nanoseconds,
        }
        .to_duration()
    }
}

impl From<Duration> for Timeval {
    fn from(duration: Duration) -> Self {
        Self {
            seconds: duration.as_secs() as i64,
            microseconds: duration.subsec_micros().into(),
        }
    }
}

/// `struct rusage`.
#[derive(IntoBytes, Immutable)]
#[repr(C)]
pub struct Usage(Timeval, [u64; 16]);

impl From<task::Usage> for Usage {
    fn from(usage: task::Usage) -> Self {
        // The system time and four sizes come first.
        let mut counts = [0; _];
        counts[6..8].copy_from_slice(&[usage.minor_faults, usage.major_faults]);
        counts[14..].copy_from_slice(&[usage.voluntary_switches, usage.involuntary_switches]);
        Self(usage.cpu_time.into(), counts)
    }
}

pub fn clock_gettime(clock: i32, time: UserPtr<Timespec>) -> Result<()> {
    time.write(&time::read_clock(clock)?.into())
}

pub fn clock_getres(clock: i32, resolution: UserPtr<Timespec>) -> Result<()> {
    time::read_clock(clock)?;
    let step = Clock::from_id(clock).map_or(TICK, |_| Duration::from_nanos(1));
    resolution.write_optional(&step.into())
}

pub fn clock_settime(clock: u32, time: UserPtr<Timespec>) -> Result<()> {
    if clock != CLOCK_REALTIME {
        return Err(Errno::EINVAL);
    }
    let time = time.read()?.to_duration()?;
    current().credentials().require(CAP_SYS_TIME)?;
    time::set_wall_clock(time);
    Ok(())
}

pub fn gettimeofday(time: UserPtr<Timeval>) -> Result<()> {
    time.write_optional(&time::wall_clock().into())
}

pub fn nanosleep(duration: UserPtr<Timespec>, left: UserPtr<Timespec>) -> Result<()> {
    clock_nanosleep(CLOCK_MONOTONIC as i32, 0, duration, left)
}

pub fn clock_nanosleep(
    clock: i32,
    flags: u32,
    time: UserPtr<Timespec>,
    left: UserPtr<Timespec>,
) -> Result<()> {
    let (clock, time) = (Clock::from_id(clock)?, time.read()?.to_duration()?);
    match flags {
        0 => task::with_timeout(time, |deadline| {
            sleep_until(deadline).or_else(|interrupted| {
                let rest = deadline.saturating_duration_since(Instant::now());
                left.write_optional(&rest.into()).and(Err(interrupted))
            })
        }),
        TIMER_ABSTIME => sleep_until(clock.instant_at(time)).map_err(Errno::not_after_handler),
        _ => Err(Errno::EINVAL),
    }
}

fn sleep_until(deadline: Instant) -> Result<()> {
    loop {
        match task::block("nanosleep", Some(deadline)) {
            Err(Errno::ETIMEDOUT) => return Ok(()),
            other => other?,
        }
    }
}

/// `struct itimerval`: the interval, and the time left.
type AlarmSetting = [Timeval; 2];

pub fn getitimer(which: u32, value: UserPtr<AlarmSetting>) -> Result<()> {
    if which != ITIMER_REAL {
        return Err(Errno::EINVAL);
    }
    let describe = |alarm: &Alarm| {
        let left = alarm.due.saturating_duration_since(Instant::now());
        [alarm.interval, left.max(Duration::from_micros(1))].map(Timeval::from)
    };
    let process = &current().process;
    let setting = process.state.lock().signals.alarm.as_ref().map(describe);
    value.write_optional(&setting.unwrap_or_default())
}

pub fn setitimer(
    which: u32,
    value: UserPtr<AlarmSetting>,
    old: UserPtr<AlarmSetting>,
) -> Result<()> {
    let [interval, first] = value.read()?.map(Timeval::to_duration);
    let (interval, first) = (interval?, first?);
    getitimer(which, old)?;
    let process = &current().process;
    process.state.lock().signals.alarm = new_alarm(process, first, interval);
    Ok(())
}

fn new_alarm(process: &Arc<Process>, after: Duration, interval: Duration) -> Option<Alarm> {
    let (due, process) = (Instant::now() + after, Arc::downgrade(process));
    (!after.is_zero()).then(|| Alarm {
        _timer: Timer::at(due, move || ring(&process, due)),
        due,
        interval,
    })
}

fn ring(process: &Weak<Process>, due: Instant) {
    let Some(process) = process.upgrade() else {
        return;
    };
    let mut state = process.state.lock();
    if let Some(Alarm { interval, .. }) = state.signals.alarm.take_if(|alarm| alarm.due == due) {
        // A shorter interval would leave the CPU no time for anything but ringing.
        let again = if interval.is_zero() {
            interval
        } else {
            interval.max(Duration::from_millis(1))
        };
        state.signals.alarm = new_alarm(&process, again, interval);
        drop(state);
        signal::send(&process, SignalInfo::from_kernel(SIGALRM));
    }
}

pub fn times(result: UserPtr<[usize; 4]>) -> Result<usize> {
    let hundredths = |time: Duration| (time.as_millis() / 10) as usize;
    let process = &current().process;
    let children = process.state.lock().children_spent.cpu_time;
    result.write_optional(&[
        hundredths(process.usage().cpu_time),
        0,
        hundredths(children),
        0,
    ])?;
    Ok(hundredths(Instant::now().since_boot()))
}

pub fn getrusage(who: i32, usage: UserPtr<Usage>) -> Result<()> {
    let me = current();
    let used = match who {
        RUSAGE_CHILDREN => me.process.state.lock().children_spent,
        _ if who == RUSAGE_SELF as i32 => me.process.usage(),
        _ if who == RUSAGE_THREAD as i32 => me.usage(),
        _ => return Err(Errno::EINVAL),
    };
    usage.write(&used.into())
}
