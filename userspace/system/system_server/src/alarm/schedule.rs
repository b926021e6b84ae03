//! The alarms in order of time. All times are uptimes.

use alloc::{format, vec::Vec};
use core::time::Duration;
use interfaces::i_alarm_manager::MAX_ALARMS_PER_UID;
use parcel::{Error, Result};

/// How soon an alarm that was refused is tried again, and how often.
const RETRY_DELAY: Duration = Duration::from_secs(1);
const MAX_REFUSALS: u32 = 600;

#[derive(Clone, Debug)]
pub struct Alarm<O> {
    /// What it sends, which also names it.
    pub operation: O,
    pub uid: u32,
    pub due: Duration,
    /// Zero if it goes off once.
    pub interval: Duration,
    pub wakeup: bool,
    /// How often it has found its app's queue full. If ever, it is a copy that tries again.
    pub refusals: u32,
}

pub struct Schedule<O>(Vec<Alarm<O>>);

impl<O> Default for Schedule<O> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<O: Clone + PartialEq> Schedule<O> {
    pub fn alarms(&self) -> &[Alarm<O>] {
        &self.0
    }

    pub fn next(&self) -> Option<Duration> {
        self.0.first().map(|alarm| alarm.due)
    }

    /// Adds an alarm, in place of the one with the same operation.
    pub fn set(&mut self, alarm: Alarm<O>) -> Result<()> {
        self.remove(&alarm.operation);
        let uid = alarm.uid;
        let counts = |known: &&Alarm<O>| known.uid == uid && known.refusals == 0;
        if self.0.iter().filter(counts).count() >= MAX_ALARMS_PER_UID as usize {
            let why = format!("Maximum limit of {MAX_ALARMS_PER_UID} alarms reached for uid {uid}");
            return Err(Error::IllegalState(why));
        }
        self.insert(alarm);
        Ok(())
    }

    /// Has an alarm go off again soon. An app may have more alarms than intents that wait for it,
    /// so of many that are due together some are refused. False if it has been too often.
    pub fn try_again(&mut self, alarm: &Alarm<O>, now: Duration) -> bool {
        let is_its_copy =
            |known: &Alarm<O>| known.refusals > 0 && known.operation == alarm.operation;
        if alarm.refusals < MAX_REFUSALS && !self.0.iter().any(is_its_copy) {
            self.insert(Alarm {
                due: now + RETRY_DELAY,
                interval: Duration::ZERO,
                wakeup: false,
                refusals: alarm.refusals + 1,
                ..alarm.clone()
            });
        }
        alarm.refusals < MAX_REFUSALS
    }

    pub fn remove(&mut self, operation: &O) {
        self.retain(|alarm| alarm.operation != *operation);
    }

    pub fn retain(&mut self, keep: impl Fn(&Alarm<O>) -> bool) {
        self.0.retain(keep);
    }

    /// The alarms whose time has come, each with how many of its times that covers. A repeating
    /// one keeps its beat, however late it is taken.
    pub fn take_due(&mut self, now: Duration) -> Vec<(Alarm<O>, i32)> {
        let count = self.0.partition_point(|alarm| alarm.due <= now);
        let due: Vec<_> = self.0.drain(..count).collect();
        let repeat = |alarm: Alarm<O>| {
            let (late, interval) = ((now - alarm.due).as_nanos(), alarm.interval.as_nanos());
            let Some(missed) = late.checked_div(interval) else {
                return (alarm, 1);
            };
            let due = now + alarm.interval - Duration::from_nanos((late % interval) as u64);
            self.insert(Alarm {
                due,
                ..alarm.clone()
            });
            (alarm, i32::try_from(missed + 1).unwrap_or(i32::MAX))
        };
        due.into_iter().map(repeat).collect()
    }

    fn insert(&mut self, alarm: Alarm<O>) {
        let index = self.0.partition_point(|known| known.due <= alarm.due);
        self.0.insert(index, alarm);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn alarm(operation: i32, due: u64, interval: u64) -> Alarm<i32> {
        let [due, interval] = [due, interval].map(Duration::from_secs);
        Alarm {
            operation,
            uid: 1,
            due,
            interval,
            wakeup: false,
            refusals: 0,
        }
    }

    fn take(schedule: &mut Schedule<i32>, now: u64) -> Vec<(i32, i32)> {
        let due = schedule.take_due(Duration::from_secs(now));
        due.iter()
            .map(|(alarm, count)| (alarm.operation, *count))
            .collect()
    }

    #[test]
    fn alarms_go_off_in_order_and_setting_one_again_moves_it() {
        let mut schedule = Schedule::default();
        for (operation, due) in [(1, 5), (2, 7), (3, 6), (1, 9)] {
            schedule.set(alarm(operation, due, 0)).unwrap();
        }
        assert_eq!(take(&mut schedule, 5), []);
        assert_eq!(take(&mut schedule, 9), [(3, 1), (2, 1), (1, 1)]);
        assert_eq!(schedule.next(), None);
    }

    #[test]
    fn a_late_repeating_alarm_goes_off_once_and_keeps_its_beat() {
        let mut schedule = Schedule::default();
        schedule.set(alarm(1, 10, 10)).unwrap();
        assert_eq!(take(&mut schedule, 35), [(1, 3)]);
        assert_eq!(schedule.next(), Some(Duration::from_secs(40)));
    }

    #[test]
    fn an_alarm_that_is_always_refused_is_given_up_and_its_repeats_do_not_pile_up() {
        let mut schedule = Schedule::default();
        schedule.set(alarm(1, 0, 0)).unwrap();
        schedule.set(alarm(2, 0, 1)).unwrap();
        let mut tries = 0;
        for now in (0..1000).map(Duration::from_secs) {
            for (refused, _) in schedule.take_due(now) {
                tries += u32::from(refused.operation == 1);
                schedule.try_again(&refused, now);
            }
            assert!(schedule.alarms().len() <= 3);
        }
        assert_eq!(tries, 1 + MAX_REFUSALS);
    }

    #[test]
    fn the_cap_is_for_each_uid_and_spares_a_replacement() {
        let mut schedule = Schedule::default();
        let accepted = (0..600).filter(|&operation| schedule.set(alarm(operation, 1, 0)).is_ok());
        assert_eq!(accepted.count(), 500);
        assert!(schedule.set(alarm(0, 2, 0)).is_ok());
        assert!(
            schedule
                .set(Alarm {
                    uid: 2,
                    ..alarm(700, 1, 0)
                })
                .is_ok()
        );
    }
}
