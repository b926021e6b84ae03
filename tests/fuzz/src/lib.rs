//! Feeds damaged input to each parser that Morula has of its own. None may panic or overflow.
//!
//! `make test` tries a fixed few thousand inputs on each. `make soak` goes on for `MINUTES` in all,
//! from `SEED`.

#![cfg(test)]

mod java;
mod packages;
mod protocols;
mod texts;

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Instant, SystemTime};

use dice::Dice;

const SHORT_RUN: u64 = 3000;
/// How many tests share the minutes.
const PARSERS: f64 = 17.0;

fn setting<T: std::str::FromStr>(name: &str) -> Option<T> {
    std::env::var(name).ok()?.parse().ok()
}

/// Gives `parse` mutations of `samples`. It returns whether it accepted one, as it must each
/// sample.
fn fuzz(samples: &[impl AsRef<[u8]>], parse: impl Fn(&[u8]) -> bool) {
    assert!(
        samples.iter().all(|sample| parse(sample.as_ref())),
        "a sample is refused"
    );
    let (minutes, start) = (setting::<f64>("MINUTES"), Instant::now());
    let clock = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    let seed = setting("SEED").unwrap_or(minutes.map_or(1, |_| clock.as_secs()));
    let name = std::thread::current().name().unwrap_or_default().to_owned();
    let (mut dice, mut rounds, mut accepted) = (Dice(seed), 0, 0);
    let has_time = |minutes| start.elapsed().as_secs_f64() < minutes * 60.0 / PARSERS;
    while minutes.map_or(rounds < SHORT_RUN, has_time) {
        let sample = dice.pick(samples);
        let input = dice.mutate(sample.as_ref());
        let Ok(is_accepted) = catch_unwind(AssertUnwindSafe(|| parse(&input))) else {
            let shown = input[..input.len().min(2000)].escape_ascii();
            let minutes = 2.0 * minutes.unwrap_or(0.5);
            panic!(
                "on b\"{shown}\"\nTo repeat it: make soak ONLY={name} SEED={seed} MINUTES={minutes}"
            );
        };
        rounds += 1;
        accepted += u64::from(is_accepted);
    }
    assert!(accepted > 0, "no mutation gets past the first checks");
    if minutes.is_some() {
        _ = writeln!(
            std::io::stderr(),
            "\n{name} (seed {seed}): {rounds} inputs, {accepted} accepted"
        );
    }
}

/// [`fuzz`] for a parser that takes text.
fn fuzz_text(samples: &[&str], parse: impl Fn(&str) -> bool) {
    fuzz(samples, |bytes| parse(&String::from_utf8_lossy(bytes)));
}
