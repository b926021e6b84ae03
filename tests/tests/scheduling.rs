//! The kernel's run queue and its load average, with a made-up clock.

extern crate alloc;

#[path = "../../kernel/src/task/load.rs"]
mod load;
#[path = "../../kernel/src/task/run_queue.rs"]
mod run_queue;

use std::time::Duration;

use load::{Load, ONE, PERIOD};
use run_queue::RunQueue;

// Built again in a copy of the checkout: see `.cargo/config.toml`.
const _: Option<&str> = option_env!("MORULA_CHECKOUT");

/// Which of some threads that never sleep has each tick, as `end_turn` decides it.
fn turns(nices: &[i32], ticks: usize) -> Vec<usize> {
    let mut queue = RunQueue::new();
    queue.make_room_for(nices.len());
    (1..nices.len()).for_each(|thread| queue.push_rested(thread));
    let mut running = 0;
    let tick = |_| {
        let ran = running;
        queue.alternate();
        if !queue.runs_again(nices[ran]) {
            let wait = queue.wait_after_turn(nices[ran]);
            running = queue.pop().unwrap();
            queue.push_tired(ran, wait);
        }
        ran
    };
    (0..ticks).map(tick).collect()
}

#[test]
fn equals_take_turns() {
    for nice in [-20, 0, 19] {
        let turns = turns(&[nice; 3], 60);
        for round in turns[9..].windows(3) {
            assert!((0..3).all(|thread| round.contains(&thread)), "{turns:?}");
        }
    }
}

#[test]
fn shares_are_those_of_linuxs_weights() {
    // From `sched_prio_to_weight`, which is rounded to within a few percent of 1.25 to the nice.
    let (nices, weights) = ([-5, 0, 1, 5, 10, 19], [3121, 1024, 820, 335, 110, 15]);
    let ticks = 20 * weights.iter().sum::<usize>();
    let turns = turns(&nices, ticks);
    for (thread, weight) in weights.into_iter().enumerate() {
        let had = turns.iter().filter(|&&turn| turn == thread).count();
        let ratio = had as f64 / (20 * weight) as f64;
        assert!((0.97..1.03).contains(&ratio), "thread {thread}: {ratio}");
    }
}

#[test]
fn a_thread_that_has_slept_waits_for_no_more_than_a_tick() {
    let mut queue = RunQueue::new();
    queue.push_tired("nice spinner", u32::MAX.into());
    queue.push_rested("shell");
    let mut next_tick = || {
        queue.alternate();
        (!queue.runs_again(-20)).then(|| *queue.next().unwrap())
    };
    assert_eq!([next_tick(), next_tick()], [None, Some("shell")]);
}

#[test]
fn an_idle_cpu_takes_only_what_may_run_on_it() {
    let mut queue = RunQueue::new();
    queue.push_rested("pinned");
    queue.push_tired("pinned too", 1);
    queue.push_tired("free", 2);
    let is_free = |thread: &&str| *thread == "free";
    assert_eq!(queue.steal(is_free), Some("free"));
    assert_eq!((queue.steal(is_free), queue.len()), (None, 2));
}

fn averages(load: &Load) -> [u64; 3] {
    load.averages.map(|average| (100 * average + ONE / 2) / ONE)
}

#[test]
fn a_minute_of_one_busy_thread_gives_linuxs_averages() {
    let mut load = Load::new();
    (1..=12).for_each(|sample| load.catch_up(PERIOD * sample, || 1));
    assert_eq!(averages(&load), [63, 18, 6]);
    (13..2000).for_each(|sample| load.catch_up(PERIOD * sample, || 1));
    assert_eq!(averages(&load), [100; 3]);
}

#[test]
fn samples_that_no_tick_took_count_as_idle() {
    let mut load = Load::new();
    (1..2000).for_each(|sample| load.catch_up(PERIOD * sample, || 1));
    let unasked = || panic!("this is no sample's moment");
    load.catch_up(PERIOD * 2011 + Duration::from_secs(1), unasked);
    assert_eq!(averages(&load), [37, 82, 94]);
    load.catch_up(PERIOD * 10_000_000 + Duration::from_secs(1), unasked);
    assert_eq!(averages(&load), [0; 3]);
    load.catch_up(PERIOD * 20_000_000, || 25);
    assert_eq!(averages(&load), [200, 42, 13]);
}

#[test]
fn work_that_begins_a_tick_after_the_sample_is_not_in_it() {
    for (late, expected) in [(3, [63, 18, 6]), (4, [0; 3])] {
        let (mut load, late) = (Load::new(), Duration::from_millis(late));
        (1..=12).for_each(|sample| load.catch_up(PERIOD * sample + late, || 1));
        assert_eq!(averages(&load), expected);
    }
}
