//! Counts launches and time in front. Android: `UsageStats.update`.
//!
//! ```text
//! used  USER  PACKAGE  LAUNCHES  MILLISECONDS_IN_FRONT  LAST_TIME
//! ```

use alloc::{collections::BTreeMap, string::String, vec::Vec};
use core::{cmp::Reverse, time::Duration};
use interfaces::UsageStats;
use state_file::records::{self, Writer};

const VERSION: u32 = 1;

/// A user and a package.
pub type Key = (i32, String);

#[derive(Clone, Copy)]
pub struct Now {
    pub uptime: Duration,
    pub wall: Duration,
}

#[derive(Default)]
pub struct Tally {
    stats: BTreeMap<Key, UsageStats>,
    /// The package that was last in front...
    last: Option<Key>,
    /// ...and, if it still is, up to when its time has been counted.
    counted_until: Option<Duration>,
}

impl Tally {
    /// An activity of this package is resumed, or none is. Going from one of its activities to
    /// another is no launch.
    pub fn set_foreground(&mut self, key: Option<Key>, now: Now) {
        self.count_time(now);
        self.counted_until = key.is_some().then_some(now.uptime);
        if let Some(key) = key.filter(|key| self.last.as_ref() != Some(key)) {
            let stats = self.stats.entry(key.clone()).or_default();
            stats.package_name.clone_from(&key.1);
            stats.launch_count = stats.launch_count.saturating_add(1);
            self.last = Some(key);
        }
    }

    fn count_time(&mut self, now: Now) {
        let stats = self.last.as_ref().and_then(|key| self.stats.get_mut(key));
        if let Some((stats, until)) = stats.zip(self.counted_until.as_mut()) {
            let time = (now.uptime.as_millis() - until.as_millis()) as i64;
            stats.total_time_in_foreground = stats.total_time_in_foreground.saturating_add(time);
            stats.last_time_used = now.wall.as_millis() as i64;
            *until = now.uptime;
        }
    }

    /// By launches, and then by time. Each comes with its user.
    pub fn most_used_first(&mut self, now: Now) -> Vec<(i32, UsageStats)> {
        self.count_time(now);
        let row = |(&(user_id, _), stats): (&Key, &UsageStats)| (user_id, stats.clone());
        let mut all: Vec<_> = self.stats.iter().map(row).collect();
        all.sort_by_key(|(_, stats)| Reverse((stats.launch_count, stats.total_time_in_foreground)));
        all
    }

    pub fn forget(&mut self, test: impl Fn(&Key) -> bool) {
        self.stats.retain(|key, _| !test(key));
        self.last.take_if(|key| test(key));
    }

    /// Reads what it can of a [text](Self::text_at), and says what is wrong with the rest.
    pub fn parse(text: &str) -> (Self, Vec<String>) {
        let mut tally = Self::default();
        let problems = records::read(text, VERSION, |fields| {
            let ["used", user_id, package, launches, in_front, last_time] = *fields else {
                return None;
            };
            let key = (user_id.parse().ok()?, package.into());
            let stats = UsageStats {
                package_name: package.into(),
                launch_count: launches.parse().ok()?,
                total_time_in_foreground: in_front.parse().ok()?,
                last_time_used: last_time.parse().ok()?,
            };
            tally.stats.insert(key, stats);
            Some(())
        });
        (tally, problems)
    }

    /// The file, with the time in front counted up to `now`.
    pub fn text_at(&mut self, now: Now) -> String {
        self.count_time(now);
        let mut text = Writer::new(VERSION);
        for ((user_id, package), stats) in &self.stats {
            let (launches, in_front) = (&stats.launch_count, &stats.total_time_in_foreground);
            let last_time = &stats.last_time_used;
            text.record(&[&"used", user_id, package, launches, in_front, last_time]);
        }
        text.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_change_of_package_is_a_launch_and_only_time_in_front_counts() {
        let at = |seconds| Now {
            uptime: Duration::from_secs(seconds),
            wall: Duration::ZERO,
        };
        let mut tally = Tally::default();
        let story = [(0, "b"), (1, "a"), (3, ""), (9, "a"), (10, "b"), (11, "c")];
        for (time, package) in story {
            tally.set_foreground((!package.is_empty()).then(|| (0, package.into())), at(time));
        }
        let row = |(_, stats): (_, UsageStats)| {
            format!(
                "{} {} {}",
                stats.package_name, stats.launch_count, stats.total_time_in_foreground
            )
        };
        let (mut tally, problems) = Tally::parse(&tally.text_at(at(15)));
        assert!(problems.is_empty());
        let rows = tally.most_used_first(at(15)).into_iter().map(row);
        assert!(rows.eq(["b 2 2000", "c 1 4000", "a 1 3000"]));
    }
}
