//! `make soak`: random use and abuse, for as long as is asked.
//!
//! Without `MINUTES`, as in `make test`, each part does a few rounds with a fixed seed. With it,
//! each part runs for that long, from `SEED` or from the clock, and says how to repeat a failure.
//! A seed fixes what is done, but not how the processes' steps fall between each other.

mod chaos;
mod endurance;
mod impatience;
mod power_cuts;
mod rogue;

use std::io::Write;
use std::time::{Duration, Instant, SystemTime};

use dice::Dice;
use harness::System;

/// Lines that no part may cause.
const DISASTERS: [&str; 4] = [
    ">>> system_server <<<",
    "WATCHDOG",
    "critical process",
    "Kernel panic",
];

/// One part's dice and its budget.
pub struct Run {
    seed: u64,
    /// Every choice of the part comes from these.
    pub dice: Dice,
    minutes: Option<f64>,
    start: Instant,
    short_rounds: u64,
    /// How many rounds have begun.
    pub rounds: u64,
}

fn setting<T: std::str::FromStr>(name: &str) -> Option<T> {
    let text = std::env::var(name).ok().filter(|text| !text.is_empty())?;
    Some(
        text.parse()
            .unwrap_or_else(|_| panic!("{name} is a number, not {text:?}")),
    )
}

impl Run {
    /// `short_rounds` is for a run that has no `MINUTES`.
    pub fn new(short_rounds: u64) -> Self {
        // The time that a build takes is not the part's.
        harness::images();
        let minutes = setting("MINUTES");
        let clock = SystemTime::UNIX_EPOCH
            .elapsed()
            .unwrap_or_default()
            .as_secs();
        let seed = setting("SEED").unwrap_or(minutes.map_or(1, |_| clock));
        Self {
            seed,
            dice: Dice(seed),
            minutes,
            start: Instant::now(),
            short_rounds,
            rounds: 0,
        }
    }

    /// Whether to do another round.
    pub fn goes_on(&mut self) -> bool {
        let goes_on = match self.minutes {
            Some(minutes) => self.start.elapsed() < Duration::from_secs_f64(minutes * 60.0),
            None => self.rounds < self.short_rounds,
        };
        self.rounds += u64::from(goes_on);
        goes_on
    }

    /// Likewise, for a part whose long run is a number of rounds, and not a time.
    pub fn goes_on_for(&mut self, long_rounds: u64) -> bool {
        let goes_on = self.rounds < self.minutes.map_or(self.short_rounds, |_| long_rounds);
        self.rounds += u64::from(goes_on);
        goes_on
    }

    /// Says what a long run has done.
    pub fn report(&self, done: &str) {
        if self.minutes.is_some() {
            let _ = writeln!(
                std::io::stderr(),
                "\n{} (seed {}): {done}",
                part(),
                self.seed
            );
        }
    }
}

fn part() -> String {
    std::thread::current().name().unwrap_or_default().into()
}

impl Drop for Run {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let minutes = (self.start.elapsed().as_secs() / 60 + 1) * 2;
            eprintln!("It failed in round {}. To repeat it:", self.rounds);
            eprintln!(
                "    make soak ONLY={} SEED={} MINUTES={minutes}",
                part(),
                self.seed
            );
        }
    }
}

/// Fails if a line since the last look tells of a disaster, or of a crash unless `apps_may_crash`.
#[track_caller]
pub fn check_console(system: &mut System, apps_may_crash: bool) {
    for line in system.take_lines() {
        let is_crash = line.contains(">>> ") && !(apps_may_crash && line.contains(">>> org."));
        assert!(
            !is_crash && !DISASTERS.iter().any(|disaster| line.contains(disaster)),
            "{line}"
        );
    }
}
