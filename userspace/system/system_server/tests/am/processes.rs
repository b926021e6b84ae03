//! Scores, kills, crashes and ANRs.

use content::Intent;

use crate::fake::{Device, Packages, SHELL, assert_logged, intent, take_log};

fn device() -> Device {
    let packages = Packages::default().app("bar", |app| app.persistent = true);
    let add = |packages: Packages, class| packages.activity(class, |_| {});
    let packages = ["a/A", "a/A2", "b/B", "c/C", "d/D"]
        .into_iter()
        .fold(packages, add);
    Device::boot(packages.service("a/Service", |_| {}))
}

#[test]
fn scores_follow_what_the_user_did_last() {
    let mut device = device();
    ["a/A", "b/B", "c/C", "d/D"]
        .iter()
        .for_each(|class| device.open(class));
    let scores = ["bar", "d", "home", "c", "b", "a"].map(|name| device.adj(name));
    assert_eq!(scores, [-800, 0, 600, 700, 900, 901]);
}

#[test]
fn kill_spares_the_foreground_and_keeps_the_task() {
    let mut device = device();
    device.open("a/A");
    device.run(|manager| manager.kill_background_processes("a", 0));
    assert!(device.find_process("a").is_some());
    device.home();
    device.run(|manager| manager.kill_background_processes("a", 0));
    assert_eq!(
        (device.find_process("a"), &*device.tasks()),
        (None, "Home | A")
    );
}

#[test]
fn force_stop_leaves_nothing() {
    let mut device = device();
    device.open("b/B a/A");
    device
        .run(|manager| manager.start_service(SHELL, &intent("a/Service", 0)))
        .unwrap();
    device.calls();
    device.run(|manager| manager.force_stop_package("a", 0, "test"));
    device.wait(100_000);
    assert_eq!(device.calls(), "B.onRestart B.onStart B.onResume");
    assert_eq!(
        (device.find_process("a"), &*device.tasks()),
        (None, "B | Home")
    );
}

#[test]
fn a_launch_that_crashes_is_not_reported_as_displayed() {
    let mut device = device();
    device.state().forks_hang = true;
    device.launch("a/A");
    take_log();
    device.wait(10_000);
    assert!(!take_log().contains("Displayed"));
}

#[test]
fn large_intents_count_against_one_budget() {
    let mut device = device();
    device.open("a/A");
    let large = intent("a/A", 0).with_extra("bytes", vec![0_u8; 100_000]);
    let started = (0..100).filter(|_| device.try_start(&large, None).is_ok());
    assert_eq!(started.count(), 41);
    let app = device.process("a");
    assert!(
        device
            .run(|manager| manager.get_intent_sender(app, (1, 0), &large, 0))
            .is_err()
    );
    assert_eq!(device.start("a/A2", 0), 0);
}

#[test]
fn a_process_that_does_not_attach_is_given_up_after_ten_seconds() {
    let mut device = device();
    device.state().forks_hang = true;
    device.launch("a/A");
    device.wait(9_999);
    assert_eq!(device.tasks(), "A | Home");
    device.wait(1);
    assert_logged("start timeout");
    assert!(device.calls().ends_with("Home.onPause Home.onResume"));
}

#[test]
fn only_the_process_that_was_asked_for_can_attach() {
    let mut device = device();
    let nobody = parcel::Binder::token().into_interface();
    for caller in [SHELL, device.process("home")] {
        assert!(
            device
                .run(|manager| manager.attach_application(caller, &nobody, 3))
                .is_err()
        );
    }
}

#[test]
fn a_failing_zygote_costs_the_start_and_is_not_asked_in_a_loop() {
    let mut device = device();
    device.state().forks_fail = true;
    device.launch("a/A");
    assert_eq!(device.tasks(), "Home");
    device.state().forks = 10;
    device.kill("home");
    device.wait(3_000);
    assert_eq!(
        device.state().forks,
        15,
        "twice at once, and then once a second"
    );
    device.state().forks_fail = false;
    device.wait(1_000);
    assert_eq!(device.tasks(), "Home");
}

#[test]
fn home_and_persistent_apps_always_come_back() {
    let mut device = device();
    for _ in 0..5 {
        device.crash("home");
        device.kill("home");
        device.crash("bar");
        device.wait(1_000);
        assert_eq!((device.adj("home"), device.adj("bar")), (0, -800));
    }
    assert!(take_log().contains("cleared the preferred activities of home"));
    device.run(|manager| manager.force_stop_package("home", 0, "test"));
    let home = Intent::home().with_flags(Intent::FLAG_ACTIVITY_NEW_TASK);
    assert_eq!(device.try_start(&home, None), Ok(3));
}

#[test]
fn a_home_that_is_killed_for_memory_waits_until_there_is_some() {
    let mut device = device();
    device.state().available_memory_kb = Some(6_000);
    device.kill("home");
    assert_eq!(device.tasks(), "Home", "one kill may be chance");
    device.kill("home");
    assert_logged("Home was killed 2 times in a row: it waits for 8192kB of memory");
    device.wait(600_000);
    assert_eq!(device.find_process("home"), None);
    device.state().available_memory_kb = Some(9_000);
    device.wait(1_000);
    assert_eq!(device.adj("home"), 0);
}

#[test]
fn a_home_that_is_killed_again_and_again_waits_longer_each_time() {
    let mut device = device();
    for seconds in [0, 0, 0, 0, 0, 2, 4, 8, 16, 32, 64, 64] {
        device.kill("home");
        if seconds > 0 {
            device.wait(seconds * 1_000 - 1);
            assert_eq!(device.find_process("home"), None);
            device.wait(1);
        }
        assert_eq!(device.adj("home"), 0);
    }
    device.kill("home");
    device.home();
    assert_eq!(device.adj("home"), 0, "the Home key does not wait");
    device.wait(10_000);
    device.kill("home");
    assert_eq!(device.adj("home"), 0, "a long life is the end of the loop");
}
