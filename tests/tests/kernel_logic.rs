//! The parts of the kernel that are plain code: the tree of areas, and the killer's choice.

extern crate alloc;

#[path = "../../kernel/src/memory/range_tree.rs"]
#[allow(dead_code, reason = "the kernel uses the rest")]
mod range_tree;
#[path = "../../kernel/src/memory/victim.rs"]
mod victim;

use std::cell::Cell;
use std::ops::Range;

use dice::Dice;
use range_tree::{Placed, RangeTree};
use victim::Candidate;

thread_local! {
    /// How often the tree has looked at a value, which stands for its work.
    static LOOKS: Cell<usize> = const { Cell::new(0) };
}

impl Placed for Range<usize> {
    fn place(&self) -> &Range<usize> {
        LOOKS.set(LOOKS.get() + 1);
        self
    }
}

#[test]
fn the_tree_of_areas_agrees_with_a_plain_list() {
    const END: usize = 600;
    let (mut tree, mut list) = (RangeTree::default(), Vec::<Range<usize>>::new());
    let mut dice = Dice(1);
    for _ in 0..10_000 {
        let is_free = |place: &Range<usize>| {
            (list.iter()).all(|other| other.end <= place.start || place.end <= other.start)
        };
        let (at, len) = (dice.below(END), 1 + dice.below(6));
        let bounds = dice.below(END)..dice.below(END);
        let mut starts = (bounds.start..(bounds.end + 1).saturating_sub(len)).rev();
        let gap = starts.find(|&start| is_free(&(start..start + len)));
        assert_eq!(tree.find_gap(len, bounds), gap);

        let index = list.partition_point(|place| place.end <= at);
        let (before, after) = (list[..index].last(), list.get(index));
        assert_eq!(tree.around(at), [before, after]);
        assert_eq!(tree.find(at), after.filter(|place| place.contains(&at)));

        match tree.find(at).cloned() {
            None if is_free(&(at..at + len)) => {
                tree.insert(at..at + len);
                list.insert(index, at..at + len);
            }
            None => {}
            Some(place) if dice.below(2) == 0 => {
                tree.change(place.start, |place| place.start = at);
                list[index].start = at;
            }
            Some(place) => assert_eq!(tree.remove(place.start), list.remove(index)),
        }
    }
    assert!(tree.len() == list.len() && list.len() > 100);
}

#[test]
fn ten_times_the_areas_take_at_most_15_times_the_work() {
    let [few, many] = [400, 4000].map(|count| {
        let (mut tree, before) = (RangeTree::default(), LOOKS.get());
        for _ in 0..count {
            // Each leaves a gap that is too narrow for the next.
            let start = tree.find_gap(2, 0..1 << 30).unwrap();
            tree.insert(start..start + 1);
        }
        LOOKS.get() - before
    });
    assert!(many <= 15 * few, "{few} and {many}");
}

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
