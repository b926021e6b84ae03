//! Whom the kernel's out-of-memory killer chooses, on a machine of 256 MiB.

#[path = "../../kernel/src/memory/victim.rs"]
mod victim;

use victim::Candidate;

// Built again in a copy of the checkout: see `.cargo/config.toml`.
const _: Option<&str> = option_env!("MORULA_CHECKOUT");

/// A name, the KiB that it holds, its `oom_score_adj`, and whether it is protected.
type Process = (&'static str, usize, i32, bool);

const SYSTEM: [Process; 3] = [
    ("console", 300, 0, true),
    ("system_server", 2_000, -900, true),
    ("systemui", 1_200, -800, true),
];
const HOME_IN_FRONT: Process = ("home", 4_000, 0, true);
const CACHED: Process = ("cached", 1_000, 900, false);

fn victim_among(others: &[Process]) -> &'static str {
    let all = SYSTEM.iter().chain(others);
    let all = all.map(|&(name, kb, adjustment, is_protected)| {
        let candidate = Candidate {
            held: kb << 10,
            adjustment,
            is_protected,
        };
        (candidate, name)
    });
    victim::choose(all, 256 << 20).unwrap()
}

#[test]
fn a_hog_goes_before_cached_apps() {
    let hog = ("hog", 200_000, 0, false);
    assert_eq!(victim_among(&[HOME_IN_FRONT, CACHED, hog]), "hog");
}

#[test]
fn a_large_app_in_front_outlives_smaller_greedy_ones() {
    let (front, hog) = (("front", 170_000, 0, true), ("hog", 50_000, 0, false));
    assert_eq!(victim_among(&[front, hog]), "hog");
    let mut crowd = vec![("one of many", 3_000, 0, false); 70];
    crowd.push(HOME_IN_FRONT);
    assert_eq!(victim_among(&crowd), "one of many");
}

#[test]
fn a_hog_that_is_far_smaller_than_the_app_in_front_costs_neither_that_nor_home() {
    let (front, home) = (("front", 200_000, 0, true), ("home", 1_300, 600, false));
    let hog = ("hog", 30_000, 0, false);
    assert_eq!(victim_among(&[front, home, CACHED, hog]), "hog");
    let mut crowd = vec![("one of many", 3_000, 0, false); 10];
    crowd.push(front);
    assert_eq!(victim_among(&crowd), "one of many");
}

#[test]
fn a_hog_in_front_goes_after_cached_apps_and_before_the_consoles_jobs() {
    let (hog, job) = (("hog", 200_000, 0, true), ("job", 5_000, 0, false));
    assert_eq!(victim_among(&[hog, job, CACHED]), "cached");
    assert_eq!(victim_among(&[hog, job]), "hog");
}

#[test]
fn a_bloated_system_process_goes_before_home() {
    let bloated = ("bloated", 200_000, -900, true);
    assert_eq!(victim_among(&[HOME_IN_FRONT, bloated]), "bloated");
}

#[test]
fn the_console_goes_last_when_nobody_holds_the_memory() {
    assert_eq!(victim_among(&[]), "systemui");
}
