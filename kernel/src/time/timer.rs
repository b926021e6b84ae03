//! Things to do later. Linux: `hrtimer`, and the tick of `CONFIG_NO_HZ_IDLE`.
//!
//! Each CPU keeps the timers that were set on it, and sets its alarm for the first. While it has
//! work, it also ticks, so that threads take turns. An idle CPU does not, and a thread switch never
//! touches the alarm. With `nohz=off` on the command line, an idle CPU ticks too.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use machine::{MAX_CPUS, SpinLock, cpu_id};

use super::{Duration, Instant, nanoseconds};
use crate::task;

/// How long a turn is. Linux's usual 250 Hz.
pub const TICK: Duration = Duration::from_millis(4);

pub(super) static TICKS_WHEN_IDLE: AtomicBool = AtomicBool::new(false);

type Action = Box<dyn FnOnce() + Send>;
/// The deadline, and a serial number that tells equal ones apart.
type Key = (Instant, u64);

struct Timers {
    pending: BTreeMap<Key, Action>,
    serial: u64,
    next_tick: Option<Instant>,
    /// What the hardware is set to.
    alarm: Option<Instant>,
}

static TIMERS: [SpinLock<Timers>; MAX_CPUS] = [const {
    SpinLock::new(Timers {
        pending: BTreeMap::new(),
        serial: 0,
        next_tick: None,
        alarm: None,
    })
}; _];

impl Timers {
    fn set_alarm(&mut self) {
        let first = self.pending.first_key_value().map(|(key, _)| key.0);
        self.alarm = first.into_iter().chain(self.next_tick).min();
        machine::timer::set_alarm(self.alarm.map(|alarm| alarm.0));
    }

    fn wake_by(&mut self, deadline: Instant) {
        if self.alarm.is_none_or(|alarm| deadline < alarm) {
            self.set_alarm();
        }
    }

    fn take_due(&mut self, now: Instant) -> Option<Action> {
        let first = self.pending.first_entry()?;
        (first.key().0 <= now).then(|| first.remove())
    }
}

/// A timer that has been set. Dropping it cancels it.
pub struct Timer {
    cpu: usize,
    key: Key,
}

impl Timer {
    /// Runs `action` at the deadline, in an interrupt and with no lock held.
    pub fn at(deadline: Instant, action: impl FnOnce() + Send + 'static) -> Self {
        let cpu = cpu_id();
        let mut timers = TIMERS[cpu].lock();
        timers.serial += 1;
        let key = (deadline, timers.serial);
        timers.pending.insert(key, Box::new(action));
        timers.wake_by(deadline);
        Self { cpu, key }
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        let _dropped_after_the_lock = TIMERS[self.cpu].lock().pending.remove(&self.key);
    }
}

/// Ticks fall on a fixed grid, so that short bursts of work are charged their fair share.
fn tick_after(now: Instant) -> Instant {
    Instant((now.0 + 1).next_multiple_of(nanoseconds(TICK)))
}

/// This CPU has work again.
pub fn start_ticking(now: Instant) {
    let mut timers = TIMERS[cpu_id()].lock();
    if timers.next_tick.is_none() {
        timers.next_tick = Some(tick_after(now));
        timers.wake_by(tick_after(now));
    }
}

/// Runs what is due, and says whether the running thread's turn is over.
pub fn on_alarm() -> bool {
    let (own, now) = (&TIMERS[cpu_id()], Instant::now());
    let take_due = || own.lock().take_due(now);
    while let Some(action) = take_due() {
        action();
    }
    let mut timers = own.lock();
    let is_busy = !task::current().is_idle();
    let is_tick = is_busy && timers.next_tick.is_some_and(|tick| tick <= now);
    timers.next_tick = (is_busy || TICKS_WHEN_IDLE.load(Relaxed)).then(|| tick_after(now));
    timers.set_alarm();
    is_tick
}
