//! Runs Java on the machine, on the host. The programs in `java/` check themselves.

mod core_natives;
mod damage;
mod machine;

use machine::Machine;
use std::sync::mpsc;
use std::time::Duration;
use vm::Options;

/// Far longer than any of them takes, the build of the core library included.
const PATIENCE: Duration = Duration::from_secs(180);

fn run(options: Options, class: &'static str, arguments: &'static [&str]) {
    let (report, reported) = mpsc::channel();
    let run = move || Machine::start(options).map(|mut machine| machine.run(class, arguments));
    std::thread::spawn(move || report.send(run()));
    if let Some(outcome) = reported.recv_timeout(PATIENCE).unwrap() {
        assert_eq!(outcome, Ok(()));
    }
}

fn stressed() -> Options {
    Options {
        stress_collector: true,
        ..Options::default()
    }
}

#[test]
fn instructions_do_what_java_says() {
    run(Options::default(), "Instructions", &[]);
}

#[test]
fn classes_initialise_dispatch_and_reflect() {
    run(Options::default(), "Classes", &[]);
}

#[test]
fn the_corners_of_reflection_and_of_the_sweep_hold() {
    run(Options::default(), "Corners", &[]);
}

#[test]
fn a_changed_library_fails_at_the_instruction() {
    run(Options::default(), "Linking", &[]);
}

#[test]
fn references_and_finalizers_come_in_order_and_a_full_heap_recovers() {
    let heap_limit = 8 << 20;
    let options = Options {
        heap_limit,
        ..Options::default()
    };
    run(options, "Collector", &[]);
}

#[test]
fn threads_lose_nothing() {
    run(Options::default(), "Threads", &["2000"]);
}

#[test]
fn threads_lose_nothing_with_a_collection_at_every_allocation() {
    run(stressed(), "Threads", &["20"]);
}

#[test]
fn errors_are_made_safely_with_a_collection_at_every_allocation() {
    run(stressed(), "Linking", &[]);
    run(stressed(), "Instructions", &[]);
}

#[test]
fn a_thread_of_rusts_can_attach_and_shows_in_a_dump() {
    let Some(mut machine) = Machine::start(Options::default()) else {
        return;
    };
    let vm = machine.thread.vm();
    let other = std::thread::spawn(|| vm.attach("Binder:1_1", |thread| thread.dump_threads()));
    let dump = machine.thread.blocking(|| other.join()).unwrap().unwrap();
    assert!(dump.contains("\"main\" prio=5 tid=1 Native\n"), "{dump}");
    assert!(dump.contains("\"Binder:1_1\" daemon prio=5"), "{dump}");
    assert!(dump.contains("\"FinalizerDaemon\" daemon"), "{dump}");
    assert!(!machine.thread.dump_threads().contains("Binder"));
}
