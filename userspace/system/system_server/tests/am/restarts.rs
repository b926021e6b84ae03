//! When a service or a persistent app comes back after a death.

use content::{Intent, IntentFilter};
use interfaces::i_activity_manager::*;
use std::time::Duration;

use crate::fake::{Device, Packages, SHELL, assert_logged, intent, take_log};

fn device() -> Device {
    let packages = Packages::with("A")
        .app("bar", |app| app.persistent = true)
        .receiver("R", IntentFilter::new("ping"));
    let add = |packages: Packages, class| packages.service(class, |_| {});
    Device::boot(
        ["Own", "far/S", "next/T", "bar/Bar"]
            .into_iter()
            .fold(packages, add),
    )
}

fn start_with(device: &mut Device, result: i32) {
    device
        .try_start_service(&intent("far/S", 0).with_extra("result", result))
        .unwrap();
    device.calls();
}

/// Checks the wait that was announced, and that it is kept.
#[track_caller]
fn assert_back_in(device: &mut Device, millis: u64) {
    assert_logged(&format!(
        "Scheduling restart of crashed service far/.S in {millis}ms"
    ));
    device.wait(millis - 1);
    assert_eq!(device.find_process("far"), None);
    device.wait(1);
    assert!(device.calls().starts_with("S.onCreate"));
}

fn ping(device: &mut Device) -> String {
    let ping = Intent::new("ping").with_package("app");
    device.calls();
    device
        .run(|manager| manager.broadcast_intent(SHELL, &ping, Default::default()))
        .unwrap();
    device.calls()
}

#[test]
fn each_restart_waits_four_times_longer_until_the_service_has_run_for_a_minute() {
    let mut device = device();
    start_with(&mut device, START_STICKY);
    for (ran, delay) in [(0, 1_000), (0, 4_000), (60_000, 16_000), (60_001, 1_000)] {
        device.wait(ran);
        device.kill("far");
        assert_back_in(&mut device, delay);
    }
}

#[test]
fn each_crash_after_the_first_costs_half_an_hour_more_and_the_sixteenth_is_the_last() {
    let mut device = device();
    start_with(&mut device, START_STICKY);
    for crashes in 1..16 {
        device.crash("far");
        assert_back_in(&mut device, ((crashes - 1) * 30 * 60_000).max(1_000));
    }
    device.crash("far");
    assert_logged("Service crashed 16 times, stopping");
    assert_eq!(device.manager.next_deadline(), None);
}

#[test]
fn a_new_start_does_not_wait_for_the_restart() {
    let mut device = device();
    start_with(&mut device, START_STICKY);
    device.kill("far");
    device.start_service("far/S");
    assert_eq!(device.calls(), "S.onCreate S.onStartCommand(intent,0,2)");
    device.kill("far");
    assert_back_in(&mut device, 1_000);
}

#[test]
fn an_intent_to_redeliver_waits_twice_as_long_as_it_had_run() {
    let mut device = device();
    start_with(&mut device, START_REDELIVER_INTENT);
    device.wait(6_000);
    device.kill("far");
    assert_back_in(&mut device, 12_000);
}

#[test]
fn an_intent_is_delivered_six_times_at_most() {
    let mut device = device();
    start_with(&mut device, START_REDELIVER_INTENT);
    for delay in [1_000, 4_000, 16_000, 64_000, 256_000] {
        device.kill("far");
        assert_back_in(&mut device, delay);
    }
    device.kill("far");
    assert_logged("Canceling start item");
    assert!(device.dump("services").contains("(nothing)"));
}

#[test]
fn services_that_die_together_come_back_ten_seconds_apart() {
    let mut device = device();
    ["far/S", "next/T"]
        .iter()
        .for_each(|class| device.start_service(class));
    ["next", "far"].iter().for_each(|name| device.kill(name));
    device.wait(1_000);
    assert!(
        device
            .calls()
            .ends_with("T.onCreate T.onStartCommand(null,0,2)")
    );
    assert_logged("far/.S in 11000ms");
    device.wait(9_999);
    assert_eq!(device.calls(), "");
    device.wait(1);
    assert_eq!(device.calls(), "S.onCreate S.onStartCommand(null,0,2)");
}

#[test]
fn sticky_compatibility_creates_the_service_without_starting_it() {
    let mut device = device();
    start_with(&mut device, START_STICKY_COMPATIBILITY);
    device.kill("far");
    device.wait(1_000);
    assert_eq!(device.calls(), "S.onCreate");
}

#[test]
fn a_persistent_app_and_its_services_come_back_at_once() {
    let mut device = device();
    device.start_service("bar/Bar");
    for start_id in 2..5 {
        device.calls();
        device.kill("bar");
        device.wait(0);
        assert_eq!(
            device.calls(),
            format!("Bar.onCreate Bar.onStartCommand(null,0,{start_id})")
        );
        assert_eq!(device.adj("bar"), -800);
    }
}

#[test]
fn a_service_whose_process_never_attaches_is_given_up() {
    let mut device = device();
    device.state().forks_hang = true;
    device.start_service("far/S");
    device.wait(10_000);
    assert_logged("Forcing bringing down service");
    assert_eq!(device.manager.next_deadline(), None);
}

#[test]
fn only_a_start_from_the_background_is_refused_to_a_bad_process() {
    let mut device = device();
    for _ in 0..2 {
        device.open("A");
        device.crash("app");
    }
    device.start_service("Own");
    device
        .run(|manager| manager.stop_service(SHELL, &intent("Own", 0)))
        .unwrap();
    // Each start on purpose forgets the crash before it, so it takes broadcasts to make one bad.
    for _ in 0..2 {
        assert_eq!(ping(&mut device), "R.onReceive");
        device.crash("app");
    }
    assert_logged("Process app has crashed too many times");
    assert_eq!(ping(&mut device), "");
    assert_logged("process is bad");
    assert!(
        device
            .try_start_service(&intent("Own", Intent::FLAG_FROM_BACKGROUND))
            .is_err()
    );
    device.start_service("Own");
    assert_eq!(
        device.calls(),
        "Own.onCreate Own.onStartCommand(intent,0,1)"
    );
    device
        .run(|manager| manager.stop_service(SHELL, &intent("Own", 0)))
        .unwrap();
    device.kill("app");
    assert_eq!(
        ping(&mut device),
        "R.onReceive",
        "that has made it good again"
    );
}

#[test]
fn removing_a_task_tells_the_service_kills_its_process_and_restarts_it() {
    let packages = Packages::default().limited("app").activity("A", |_| {});
    let mut device = Device::boot(packages.service("Own", |_| {}));
    device.open("A");
    device.start_service("Own");
    device.home();
    device.calls();
    take_log();
    device.run(|manager| manager.remove_task(SHELL, 2));
    assert!(device.calls().contains("Own.onTaskRemoved"));
    assert_logged("remove task");
    assert_eq!(device.find_process("app"), None);
    device.wait(1_000);
    assert_eq!(device.calls(), "Own.onCreate Own.onStartCommand(null,0,2)");
}

#[test]
fn removing_a_task_spares_the_started_service_of_an_app_that_has_not_opted_in() {
    for has_service in [true, false] {
        let mut device = device();
        device.open("A");
        if has_service {
            device.start_service("Own");
        }
        device.home();
        let before = device.process("app").pid;
        device.run(|manager| manager.remove_task(SHELL, 2));
        let after = device.find_process("app").map(|it| it.pid);
        assert_eq!(after, has_service.then_some(before));
    }
}

#[test]
fn the_wait_grows_to_a_day_and_no_further() {
    let mut device = device();
    device.start_service("Own");
    for round in 0..40 {
        device.kill("app");
        let seconds = 4_u64.saturating_pow(round).min(24 * 60 * 60);
        assert_logged(&format!("app/.Own in {seconds}000ms"));
        // This brings the process back, and the service with it.
        assert!(ping(&mut device).contains("Own.onCreate"));
    }
}

#[test]
fn the_services_of_one_process_line_up_around_a_restart_that_is_already_due() {
    let classes = ["a/A", "a/B", "a/C", "a/D", "far/S"];
    let add = |packages: Packages, class| packages.service(class, |_| {});
    let mut device = Device::boot(classes.into_iter().fold(Packages::default(), add));
    classes[..4].iter().for_each(|it| device.start_service(it));
    start_with(&mut device, START_REDELIVER_INTENT);
    device.wait(12_000);
    ["far", "a"].iter().for_each(|name| device.kill(name));
    let log = take_log();
    for (class, seconds) in [("S", 24), ("A", 1), ("B", 11), ("C", 34), ("D", 44)] {
        assert!(
            log.contains(&format!(".{class} in {seconds}000ms")),
            "{log}"
        );
    }
}

#[test]
fn stop_self_drops_the_intents_up_to_one_that_was_delivered() {
    for (done, redelivered) in [(1, 1), (9, 2)] {
        let mut device = device();
        (0..2).for_each(|_| start_with(&mut device, START_REDELIVER_INTENT));
        let (caller, token) = device.service("S");
        assert!(!device.run(|manager| manager.stop_self(caller, &token, Some(done))));
        device.kill("far");
        device.wait(1_000);
        assert_eq!(
            device.calls().matches("onStartCommand").count(),
            redelivered
        );
    }
}

#[test]
fn a_restarted_service_and_an_on_unbind_have_the_time_of_the_background() {
    for is_restart in [true, false] {
        let mut device = device();
        device.start_service("far/S");
        if is_restart {
            device.kill("far");
            device.state().now += Duration::from_secs(1);
            device.input(|manager| manager.run_timeouts());
            // The process attaches, and does no more.
            device.step(0);
            device.hang("far");
        } else {
            let connection = device.bind("home", "far/S", BIND_AUTO_CREATE);
            let home = device.process("home");
            device.hang("far");
            device.run(|manager| manager.unbind_service(home, &connection));
        }
        device.wait(199_999);
        assert!(!take_log().contains("executing service"));
        device.wait(1);
        assert_logged("Reason: executing service far/.S");
    }
}
