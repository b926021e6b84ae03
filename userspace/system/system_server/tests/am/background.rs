//! The limits on the background, and the foreground services that are the way around them.

use content::permission::FOREGROUND_SERVICE;
use interfaces::Notification;
use interfaces::i_activity_manager::*;
use parcel::Error;
use std::time::Duration;
use system_server::am::model::{NotificationChange, PendingNotifications, ProcessState};

use crate::fake::{Device, Packages, SHELL, assert_logged, intent};

/// `app` is under the limits, as is `bare`, which lacks the permission. `free` has not opted in,
/// and `old` has but targets API 25.
fn device() -> Device {
    let packages = Packages::default()
        .limited("app")
        .limited("bare")
        .limited("old")
        .app("old", |app| app.target_sdk_version = 25)
        .activity("A", |_| {})
        .grant("app", FOREGROUND_SERVICE);
    let add = |packages: Packages, class| packages.service(class, |_| {});
    Device::boot(
        ["S", "T", "bare/Bare", "free/Free", "old/Old"]
            .into_iter()
            .fold(packages, add),
    )
}

/// `app` has started S, and then Home has been pressed.
fn left_running() -> Device {
    let mut device = device();
    device.open("A");
    device.start_service("S");
    device.home();
    device.calls();
    device
}

fn start_for_foreground(device: &mut Device, class: &str) {
    device
        .run(|manager| manager.start_service_as(SHELL, &intent(class, 0), true))
        .unwrap();
    device.calls();
}

fn stop_foreground(device: &mut Device, flags: i32) {
    let (caller, token) = device.service("S");
    device.run(|manager| manager.stop_foreground(caller, &token, flags));
}

fn stop(device: &mut Device, class: &str) {
    device
        .run(|manager| manager.stop_service(SHELL, &intent(class, 0)))
        .unwrap();
}

#[test]
fn a_minute_after_home_the_services_are_stopped_and_no_more_start() {
    let mut device = left_running();
    device.wait(59_999);
    device.start_service("T");
    device.calls();
    device.wait(1);
    assert_eq!(device.calls(), "S.onDestroy T.onDestroy");
    assert_logged("Stopping service due to app idle: u0a0 -1m0s0ms app/.S");
    let why = "Not allowed to start service Intent { cmp=app/.S }: app is in background uid \
               UidRecord{2710 u0a0 LAST bg:+1m0s0ms idle procs:1}";
    assert_eq!(
        device.try_start_service(&intent("S", 0)),
        Err(Error::IllegalState(why.into()))
    );
    device.open("A");
    device.start_service("S");
}

#[test]
fn coming_back_to_the_app_starts_the_minute_over() {
    let mut device = left_running();
    device.wait(50_000);
    device.open("A");
    device.home();
    device.wait(59_999);
    assert!(!device.calls().contains("onDestroy"));
}

#[test]
fn make_uid_idle_ends_the_minute_but_spares_the_foreground() {
    let mut device = left_running();
    let app = device.fake.packages.apps[0].clone();
    device.open("A");
    device.run(|manager| manager.make_package_idle(&app, 0));
    assert_eq!(device.calls(), "");
    device.home();
    device.run(|manager| manager.make_package_idle(&app, 0));
    assert!(device.calls().ends_with("S.onDestroy"));
}

#[test]
fn the_limits_need_both_the_opt_in_and_a_modern_target() {
    let mut device = device();
    let refusal = device.try_start_service(&intent("S", 0)).unwrap_err();
    assert!(
        refusal
            .to_string()
            .ends_with("app is in background uid null")
    );
    for class in ["free/Free", "old/Old"] {
        device.start_service(class);
        start_for_foreground(&mut device, class);
        device.wait(600_000);
        assert_eq!(
            device.calls(),
            "",
            "it is neither stopped nor held to a promise"
        );
        assert_eq!(
            device.start_foreground(class.split_once('/').unwrap().1, 1),
            Ok(())
        );
    }
}

#[test]
fn binding_is_always_allowed_and_a_client_in_front_keeps_the_uid_active() {
    let mut device = device();
    device.bind("home", "S", BIND_AUTO_CREATE);
    device.wait(600_000);
    device.start_service("T");
}

#[test]
fn an_allowance_lets_an_idle_app_start_a_service_which_then_has_its_minute() {
    let mut device = device();
    device.run(|manager| manager.temp_whitelist_uid(10_000, Duration::from_secs(30)));
    device.start_service("S");
    device.calls();
    device.wait(89_999);
    assert_eq!(device.calls(), "");
    device.wait(1);
    assert_eq!(device.calls(), "S.onDestroy");
}

#[test]
fn a_sticky_service_that_comes_back_in_the_background_is_stopped_again() {
    let mut device = left_running();
    device.kill("app");
    device.wait(61_000);
    assert_eq!(
        device.calls(),
        "S.onCreate S.onStartCommand(null,0,2) S.onDestroy"
    );
}

#[test]
fn a_pending_intent_is_under_the_limits_too_but_its_sender_gets_no_error() {
    for (kind, starts) in [
        (INTENT_SENDER_SERVICE, false),
        (INTENT_SENDER_FOREGROUND_SERVICE, true),
    ] {
        let mut device = left_running();
        let app = device.process("app");
        let _held =
            device.run(|manager| manager.get_intent_sender(app, (kind, 0), &intent("T", 0), 0));
        device.wait(60_000);
        let id = device.state().last_sender;
        assert_eq!(
            device.run(|manager| manager.send_pending_intent(id, 0, None)),
            Ok(0)
        );
        assert_eq!(device.calls().contains("T.onCreate"), starts);
    }
}

#[test]
fn a_foreground_service_is_perceptible_and_runs_on_until_it_leaves_the_foreground() {
    let mut device = device();
    start_for_foreground(&mut device, "S");
    device.start_foreground("S", 7).unwrap();
    device.wait(3_600_000);
    assert_eq!(
        device.standing("app"),
        (200, ProcessState::ForegroundService)
    );
    assert!(
        device
            .dump("services")
            .contains("isForeground=true foregroundId=7")
    );
    stop_foreground(&mut device, STOP_FOREGROUND_REMOVE);
    device.wait(59_999);
    assert_eq!(device.calls(), "");
    device.wait(1);
    assert_eq!(device.calls(), "S.onDestroy");
}

#[test]
fn the_flags_of_stop_foreground_decide_how_long_the_notification_stays() {
    for (flags, after_leaving, after_stopping) in [
        (0, Some(false), None),
        (STOP_FOREGROUND_REMOVE, None, None),
        (STOP_FOREGROUND_DETACH, Some(false), Some(false)),
    ] {
        let mut device = left_running();
        let shown = |device: &Device| device.state().notifications.get(&7).copied();
        device.start_foreground("S", 7).unwrap();
        assert_eq!(shown(&device), Some(true));
        stop_foreground(&mut device, flags);
        assert_eq!(shown(&device), after_leaving);
        stop(&mut device, "S");
        assert_eq!(shown(&device), after_stopping);
    }
}

#[test]
fn a_notification_goes_with_a_new_id_with_the_last_service_that_has_it_or_with_the_process() {
    let mut device = left_running();
    device.start_service("T");
    for (class, id) in [("S", 1), ("S", 2), ("T", 2)] {
        device.start_foreground(class, id).unwrap();
    }
    stop(&mut device, "T");
    assert_eq!(device.state().notifications, [(2, true)].into());
    device.kill("app");
    assert_eq!(device.state().notifications, [].into());
}

#[test]
fn start_foreground_needs_its_permission() {
    let mut device = device();
    start_for_foreground(&mut device, "bare/Bare");
    let refusal = device.start_foreground("Bare", 1);
    assert!(matches!(refusal, Err(Error::Security(why)) if why.ends_with(FOREGROUND_SERVICE)));
}

#[test]
fn a_service_that_does_not_call_start_foreground_in_ten_seconds_ends_its_app() {
    let mut device = device();
    start_for_foreground(&mut device, "S");
    device.wait(9_999);
    assert!(device.find_process("app").is_some());
    device.wait(1);
    assert_logged("Reason: Context.startForegroundService() did not then call Service.startFore");
    assert_eq!(device.find_process("app"), None);
}

#[test]
fn stopping_such_a_service_before_it_has_called_start_foreground_is_a_crash() {
    let mut device = device();
    start_for_foreground(&mut device, "S");
    stop(&mut device, "S");
    assert_logged("Bringing down service while still waiting for start foreground");
    assert_eq!(device.find_process("app"), None);
}

#[test]
fn a_binding_of_an_app_under_the_limits_ends_with_the_service() {
    let mut device = device();
    device.open("A");
    device.start_service("free/Free");
    device.bind("app", "free/Free", 0);
    stop(&mut device, "free/Free");
    assert!(
        device
            .calls()
            .ends_with("disconnected bindingDied Free.onDestroy")
    );
    device.start_service("free/Free");
    assert!(!device.calls().contains("onBind"));
}

#[test]
fn such_a_binding_also_ends_when_a_death_ends_the_service() {
    for (result, ends) in [(START_NOT_STICKY, true), (START_STICKY, false)] {
        let mut device = device();
        device.open("A");
        let start = intent("free/Free", 0).with_extra("result", result);
        device.try_start_service(&start).unwrap();
        device.bind("app", "free/Free", 0);
        device.kill("free");
        assert_eq!(device.calls().ends_with("disconnected bindingDied"), ends);
        stop(&mut device, "free/Free");
        assert_eq!(device.calls(), if ends { "" } else { "bindingDied" });
    }
}

#[test]
fn a_foreground_service_comes_back_as_one_with_its_notification() {
    let mut device = left_running();
    device.start_service("T");
    for class in ["S", "T"] {
        device.start_foreground(class, 7).unwrap();
    }
    device.kill("app");
    assert_eq!(device.state().notifications, [].into());
    device.wait(600_000);
    assert_eq!(device.state().notifications, [(7, true)].into());
    assert_eq!(
        device.standing("app"),
        (200, ProcessState::ForegroundService)
    );
}

#[test]
fn the_promise_counts_as_the_foreground_until_a_plain_start_ends_it() {
    let mut device = device();
    start_for_foreground(&mut device, "S");
    assert_eq!(
        device.standing("app"),
        (200, ProcessState::ForegroundService)
    );
    device.start_service("S");
    device.wait(20_000);
    assert_eq!(device.standing("app"), (500, ProcessState::Service));
}

#[test]
fn a_process_with_a_foreground_service_has_200_even_in_a_callback() {
    let mut device = left_running();
    device.start_foreground("S", 7).unwrap();
    device.hang("app");
    device.start_service("T");
    assert_eq!(
        device.standing("app"),
        (200, ProcessState::ForegroundService)
    );
}

#[test]
fn start_foreground_refuses_a_long_text_at_once() {
    let mut device = left_running();
    let (caller, token) = device.service("S");
    let notification = Notification {
        text: "x".repeat(513),
        ..Default::default()
    };
    let result = device.run(|it| it.start_foreground(caller, &token, 7, &notification));
    assert!(matches!(result, Err(Error::IllegalArgument(why)) if why.ends_with("512 bytes")));
    assert_eq!(device.state().notifications, [].into());
}

#[test]
fn only_the_last_change_to_a_notification_waits() {
    use NotificationChange::{Cancel, Post, Release};
    let (mut pending, app) = (PendingNotifications::default(), Default::default());
    let post = || Post(Notification::default());
    let firsts = (0..1000).filter(|_| pending.add(1, &app, 1, post()));
    assert_eq!(firsts.count(), 1);
    for (id, change) in [(1, Release), (1, Release), (2, post()), (2, Cancel)] {
        pending.add(1, &app, id, change);
    }
    assert!(matches!(
        pending.take()[..],
        [
            ((_, _, 2), _, Cancel),
            ((_, _, 1), _, Post(_)),
            ((_, _, 1), _, Release)
        ]
    ));
    assert!(pending.add(1, &app, 1, post()));
}
