//! A stopwatch. It keeps times, not a count, so it runs on while the app is stopped or dead.

use sdk::prelude::*;

const MAX_LAPS: usize = 99;

/// Times are milliseconds of uptime.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stopwatch {
    /// What it had counted when it was last paused.
    counted: i64,
    running_since: Option<i64>,
    /// What it showed at the end of each lap.
    pub laps: Vec<i64>,
}

impl Stopwatch {
    pub fn restore(saved: &Bundle) -> Self {
        let lap = |number| saved.get_long(&format!("lap{number}"));
        Self {
            counted: saved.get_long("counted").unwrap_or(0),
            running_since: saved.get_long("runningSince"),
            laps: (0..MAX_LAPS).map_while(lap).collect(),
        }
    }

    pub fn save(&self, state: &mut Bundle) {
        state.put("counted", self.counted);
        if let Some(since) = self.running_since {
            state.put("runningSince", since);
        }
        for (number, &lap) in self.laps.iter().enumerate() {
            state.put(&format!("lap{number}"), lap);
        }
    }

    pub fn is_running(&self) -> bool {
        self.running_since.is_some()
    }

    pub fn elapsed(&self, now: i64) -> i64 {
        self.counted + self.running_since.map_or(0, |since| now - since)
    }

    pub fn start_or_pause(&mut self, now: i64) {
        self.counted = self.elapsed(now);
        self.running_since = (!self.is_running()).then_some(now);
    }

    pub fn lap_or_reset(&mut self, now: i64) {
        if !self.is_running() {
            *self = Self::default();
        } else if self.laps.len() < MAX_LAPS {
            self.laps.push(self.elapsed(now));
        }
    }
}

/// Such as `1:07.3`.
pub fn reading(millis: i64) -> String {
    format!(
        "{}:{:02}.{}",
        millis / 60_000,
        millis / 1000 % 60,
        millis / 100 % 10
    )
}

#[test]
fn it_counts_only_while_running_even_across_a_death() {
    let (mut watch, mut saved) = (Stopwatch::default(), Bundle::new());
    [1000, 3000, 10_000]
        .into_iter()
        .for_each(|now| watch.start_or_pause(now));
    watch.lap_or_reset(10_500);
    watch.save(&mut saved);
    let watch = Stopwatch::restore(&saved);
    assert_eq!(
        (reading(watch.elapsed(75_300)), watch.laps),
        ("1:07.3".into(), vec![2500])
    );
}
