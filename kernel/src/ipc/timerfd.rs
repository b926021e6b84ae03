//! A timer that can be waited for. Linux: `fs/timerfd.c`. Android's alarms are these.
//!
//! Expirations are worked out from the clock when read, so a fast timer that nobody reads costs one
//! interrupt.

use alloc::sync::Arc;

use machine::SpinLock;

use crate::errno::{Errno, Result};
use crate::fs::{Events, File, Io, Readiness, UserBuffer};
use crate::time::{Clock, Duration, Instant, Timer};

/// A time this far off never comes, and sums of such times do not overflow.
const NEVER: Duration = Duration::from_secs(1 << 32);

pub struct TimerFd {
    clock: Clock,
    state: SpinLock<State>,
    readiness: Arc<Readiness>,
}

#[derive(Default)]
struct State {
    /// The first expiration that has not been read.
    next: Option<Instant>,
    interval: Duration,
    _timer: Option<Timer>,
}

/// `struct itimerspec`. A zero `value` means disarmed, and a zero `interval` once only.
#[derive(Clone, Copy)]
pub struct Setting {
    pub interval: Duration,
    pub value: Duration,
}

impl State {
    /// How many expirations there have been by `now`, and when the one after them is.
    fn expirations(&self, now: Instant) -> (u64, Option<Instant>) {
        match self.next {
            Some(next) if next <= now && self.interval.is_zero() => (1, None),
            Some(next) if next <= now => {
                let late = now.saturating_duration_since(next).as_nanos() as u64;
                let interval = self.interval.as_nanos() as u64;
                (
                    1 + late / interval,
                    Some(now + Duration::from_nanos(interval - late % interval)),
                )
            }
            next => (0, next),
        }
    }

    fn setting(&self) -> Setting {
        let now = Instant::now();
        let (_, next) = self.expirations(now);
        let left = next.map(|next| next.saturating_duration_since(now));
        Setting {
            interval: self.interval,
            value: left.unwrap_or_default(),
        }
    }
}

impl TimerFd {
    pub fn new(clock: Clock) -> Self {
        Self {
            clock,
            state: SpinLock::default(),
            readiness: Arc::default(),
        }
    }

    pub fn get(&self) -> Setting {
        self.state.lock().setting()
    }

    /// Arms or disarms it, and returns the setting before.
    pub fn set(&self, Setting { interval, value }: Setting, is_absolute: bool) -> Setting {
        let next = (!value.is_zero()).then(|| {
            if is_absolute {
                self.clock.instant_at(value.min(NEVER))
            } else {
                Instant::now() + value.min(NEVER)
            }
        });
        let mut state = self.state.lock();
        let old = state.setting();
        *state = self.armed(next, interval.min(NEVER));
        old
    }

    fn armed(&self, next: Option<Instant>, interval: Duration) -> State {
        let readiness = self.readiness.clone();
        let _timer = next.map(|next| Timer::at(next, move || readiness.notify(Events::IN)));
        State {
            next,
            interval,
            _timer,
        }
    }
}

impl File for TimerFd {
    fn read(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        if buffer.len() < size_of::<u64>() {
            return Err(Errno::EINVAL);
        }
        self.readiness.retry("timerfd_read", Events::IN, io, || {
            let mut state = self.state.lock();
            let (count @ 1.., next) = state.expirations(Instant::now()) else {
                return Err(Errno::EAGAIN);
            };
            let len = buffer.put(&count.to_ne_bytes())?;
            *state = self.armed(next, state.interval);
            Ok(len)
        })
    }

    fn poll(&self) -> Events {
        Events::IN.when(
            self.state
                .lock()
                .next
                .is_some_and(|next| next <= Instant::now()),
        )
    }

    fn readiness(&self) -> Option<&Readiness> {
        Some(&self.readiness)
    }
}
