//! Tests that go on for as long as they are let. `make test` runs a few rounds of each from a fixed
//! seed, and `make soak` many from the clock's, or from `SEED`.

mod damage;
mod power_cuts;

use std::io::Write;
use std::time::SystemTime;

use dice::Dice;

struct Run {
    seed: u64,
    is_long: bool,
}

impl Run {
    fn new() -> Self {
        let is_long = std::env::var_os("MINUTES").is_some();
        let clock = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs();
        let given = std::env::var("SEED")
            .ok()
            .and_then(|seed| seed.parse().ok());
        let seed = given.unwrap_or(if is_long { clock } else { 1 });
        Self { seed, is_long }
    }

    fn dice(&self) -> Dice {
        Dice(self.seed)
    }

    fn rounds(&self, short: usize, long: usize) -> usize {
        if self.is_long { long } else { short }
    }

    /// Says what a long run has done.
    fn report(&self, done: &str) {
        if self.is_long {
            _ = writeln!(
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
            eprintln!("To repeat it: make soak ONLY={} SEED={}", part(), self.seed);
        }
    }
}
