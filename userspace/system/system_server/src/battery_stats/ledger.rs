//! Adds up each uid's times, which outlast its processes. Android: `BatteryStatsImpl`.

use crate::common::process_stats::ProcessStats;
use alloc::{collections::BTreeMap, vec::Vec};
use core::{cmp::Reverse, time::Duration};
use interfaces::UidStats;
use sys::process::Pid;

#[derive(Default)]
pub struct Ledger {
    /// The uptime from which it counts.
    pub since: Duration,
    totals: BTreeMap<u32, UidStats>,
    /// The user and kernel time of each process and uid at the last sample.
    sampled: BTreeMap<(Pid, u32), (Duration, Duration)>,
    /// How many wake locks a uid holds, if any, and since when that has not been counted.
    holding: BTreeMap<u32, (i32, Duration)>,
}

fn millis(from: Duration, to: Duration) -> i64 {
    to.saturating_sub(from).as_millis() as i64
}

impl Ledger {
    fn total(&mut self, uid: u32) -> &mut UidStats {
        let total = self.totals.entry(uid).or_default();
        total.uid = uid as i32;
        total
    }

    /// Charges each process's uid for what it has spent since the last sample.
    pub fn note_cpu(&mut self, processes: &[ProcessStats]) {
        let before = core::mem::take(&mut self.sampled);
        for &ProcessStats {
            pid,
            uid,
            user_time,
            kernel_time,
            ..
        } in processes
        {
            let (user, kernel) = before.get(&(pid, uid)).copied().unwrap_or_default();
            self.total(uid).user_time_millis += millis(user, user_time);
            self.total(uid).system_time_millis += millis(kernel, kernel_time);
            self.sampled.insert((pid, uid), (user_time, kernel_time));
        }
    }

    /// A uid holds `change` more wake locks. Time in which it holds several counts once.
    pub fn note_wake_lock(&mut self, uid: u32, change: i32, now: Duration) {
        let (count, since) = self.holding.remove(&uid).unwrap_or((0, now));
        self.total(uid).wake_lock_millis += millis(since, now);
        if count + change > 0 {
            self.holding.insert(uid, (count + change, now));
        }
    }

    /// The uid with the most CPU time comes first.
    pub fn statistics(&self, now: Duration) -> Vec<UidStats> {
        let mut all: Vec<_> = self.totals.values().cloned().collect();
        for stats in &mut all {
            let since = self.holding.get(&(stats.uid as u32));
            stats.wake_lock_millis += since.map_or(0, |&(_, since)| millis(since, now));
        }
        all.sort_by_key(|stats| Reverse(stats.user_time_millis + stats.system_time_millis));
        all
    }

    pub fn reset(&mut self, now: Duration) {
        self.since = now;
        self.totals.clear();
        self.holding.values_mut().for_each(|held| held.1 = now);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_add_up_across_processes_and_outlast_them() {
        let at = Duration::from_millis;
        let process = |pid, millis| ProcessStats {
            pid,
            uid: 7,
            user_time: at(millis),
            ..Default::default()
        };
        let mut ledger = Ledger::default();
        ledger.note_cpu(&[process(1, 10), process(2, 20)]);
        ledger.note_cpu(&[process(2, 50)]);
        ledger.note_cpu(&[]);
        for (change, time) in [(1, 100), (1, 110), (-1, 120), (-1, 130), (1, 200)] {
            ledger.note_wake_lock(7, change, at(time));
        }
        let stats = &ledger.statistics(at(205))[0];
        assert_eq!((stats.user_time_millis, stats.wake_lock_millis), (60, 35));

        ledger.reset(at(210));
        ledger.note_wake_lock(7, -1, at(212));
        assert_eq!(ledger.statistics(at(300))[0].wake_lock_millis, 2);
    }
}
