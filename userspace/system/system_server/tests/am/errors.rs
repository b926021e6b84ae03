//! Crashes and ANRs: what is finished, and when the user is asked.

use std::sync::Arc;

use content::{Intent, IntentFilter};
use interfaces::IActivityController;
use parcel::{Interface, Result, Strong};
use system_server::am::model::{ActivityManager, BroadcastOptions, Choice, ErrorDialog};

use crate::fake::{Device, Packages, SHELL, assert_logged, intent, plain, take_log};
use crate::placement::NEW_TASK;

fn device(open: &str, settings: &[(&'static str, i32)]) -> Device {
    let packages = Packages::default()
        .app("app", |app| app.label = "App".into())
        .activity("A", plain)
        .activity("B", plain)
        .activity("other/X", plain)
        .activity("Glass", |info| info.translucent = true)
        .activity("Apart", |info| info.task_affinity = None)
        .receiver("Receiver", IntentFilter::new("ping"))
        .service("Service", |_| {});
    let mut device = Device::boot(packages);
    device.state().settings.extend(settings.iter().copied());
    device.open(open);
    device
}

fn dialog(device: &Device) -> Option<ErrorDialog> {
    let state = device.state();
    let mut showing = state.dialogs.iter().filter_map(|dialog| dialog.upgrade());
    let dialog = showing.next();
    assert_eq!(showing.next(), None);
    dialog.as_deref().cloned()
}

fn title(device: &Device) -> String {
    dialog(device).map_or_else(String::new, |dialog| dialog.title)
}

fn answer(device: &mut Device, choice: Choice) {
    let ErrorDialog {
        pid,
        start_seq,
        choices,
        ..
    } = dialog(device).unwrap();
    assert!(choices.contains(&choice));
    device.run(|manager| manager.answer_error_dialog(pid, start_seq, choice));
    assert_eq!(dialog(device), None);
}

/// Has the app's receiver take too long.
fn miss_broadcast(device: &mut Device) {
    device.hang("app");
    let ping = intent("Receiver", Intent::FLAG_RECEIVER_FOREGROUND);
    let send = |manager: &mut ActivityManager| {
        manager.broadcast_intent(SHELL, &ping, BroadcastOptions::default())
    };
    device.run(send).unwrap();
    device.wait(10_000);
}

#[test]
fn a_crash_finishes_the_top_of_each_task_and_a_paused_activity_below_it() {
    let mut device = device("A B", &[]);
    device.start("Apart", NEW_TASK);
    device.start("other/X", 0);
    device.start("Glass", 0);
    device.crash("app");
    assert_eq!(device.tasks(), "Apart | A | Home");
}

#[test]
fn the_settings_say_whether_a_first_crash_gets_a_dialog() {
    const FIRST: &str = "show_first_crash_dialog";
    for (settings, in_front, behind) in [
        (&[][..], true, false),
        (&[(FIRST, 0)], false, false),
        (&[(FIRST, 1)], true, true),
        (
            &[(FIRST, 0), ("show_first_crash_dialog_dev_option", 1)],
            true,
            true,
        ),
        (&[("hide_error_dialogs", 1)], false, false),
    ] {
        for (open, shows) in [("A", in_front), ("A other/X", behind)] {
            let mut device = device(open, settings);
            device.crash("app");
            let expected = if shows { "App has stopped" } else { "" };
            assert_eq!(title(&device), expected, "{settings:?} {open}");
        }
    }
}

#[test]
fn an_app_that_is_opened_again_and_crashes_within_a_minute_keeps_stopping() {
    for (millis, expected) in [(59_000, "App keeps stopping"), (60_000, "")] {
        let mut device = device("A", &[("show_first_crash_dialog", 0)]);
        device.crash("app");
        device.wait(millis);
        device.open("A");
        device.crash("app");
        assert_eq!(title(&device), expected);
    }
}

#[test]
fn a_crash_gets_no_dialog_while_the_screen_is_off_or_for_a_user_behind() {
    let always = [("show_first_crash_dialog", 1)];
    let (mut asleep, mut behind) = (device("A", &always), device("A", &always));
    asleep.run(|manager| manager.set_sleeping(true));
    behind.manager.add_user(10);
    behind.run(|manager| manager.switch_user(10));
    for mut device in [asleep, behind] {
        device.crash("app");
        assert_eq!(dialog(&device), None);
    }
}

#[test]
fn close_app_the_home_key_and_five_minutes_each_finish_what_the_crash_has_left() {
    let ways: [fn(&mut Device); 3] = [
        |device| answer(device, Choice::Close),
        |device| device.run(ActivityManager::go_home),
        |device| device.wait(300_000),
    ];
    for close in ways {
        let mut device = device("A B", &[]);
        device.crash("app");
        assert_eq!(
            dialog(&device).unwrap().window_title,
            "Application Error: app"
        );
        assert_eq!(device.tasks(), "A | Home");
        close(&mut device);
        assert_eq!((dialog(&device), &*device.tasks()), (None, "Home"));
    }
}

#[test]
fn a_crash_dialog_goes_when_its_app_is_started_or_stopped() {
    let mut device = device("A", &[]);
    device.crash("app");
    device.launch("A");
    assert_eq!(dialog(&device), None);
    device.wait(60_000);
    device.crash("app");
    assert!(dialog(&device).is_some());
    device.run(|manager| manager.force_stop_package("app", 0, "test"));
    assert_eq!(dialog(&device), None);
}

#[test]
fn a_crash_dialog_can_open_the_app_again_or_its_page_in_settings() {
    let mut device = device("A", &[("show_restart_in_crash_dialog", 1)]);
    device.crash("app");
    answer(&mut device, Choice::Restart);
    assert_eq!(device.tasks(), "A | Home");
    let pid = device.process("app").pid;
    device.run(|manager| manager.handle_native_crash(pid, "signal 11 (SIGSEGV)"));
    answer(&mut device, Choice::AppInfo);
    assert_logged("act=android.settings.APPLICATION_DETAILS_SETTINGS dat=package:app");
}

#[test]
fn an_anr_over_input_is_logged_once_and_the_user_decides() {
    let mut device = device("A", &[]);
    let pid = device.process("app").pid;
    for (choice, tasks) in [(Choice::Wait, "A | Home"), (Choice::Close, "Home")] {
        device.run(|manager| manager.input_dispatching_timed_out(pid, "a tap"));
        let report =
            format!("ANR in app (app/.A)\nPID: {pid}\nReason: Input dispatching timed out (a tap)");
        assert!(take_log().ends_with(&format!("dumped the threads of {pid}\n{report}\n")));
        device.run(|manager| manager.input_dispatching_timed_out(pid, "another"));
        assert!(take_log().starts_with("Skipping duplicate ANR"));
        assert_eq!(title(&device), "App isn't responding");
        answer(&mut device, choice);
        assert_eq!(device.tasks(), tasks);
    }
    assert_logged("): user request after error");
    assert!(
        device
            .dump("lastanr")
            .contains("Reason: Input dispatching timed out (a tap)")
    );
}

#[test]
fn an_anr_in_a_broadcast_gets_a_dialog_only_if_the_user_would_miss_the_app() {
    for (open, settings, kill) in [
        ("A", &[][..], None),
        ("A other/X", &[], Some("): bg anr")),
        ("A other/X", &[("anr_show_background", 1)], None),
        (
            "A",
            &[("hide_error_dialogs", 1)],
            Some("): user request after error"),
        ),
    ] {
        let mut device = device(open, settings);
        miss_broadcast(&mut device);
        assert_logged(kill.unwrap_or("ANR in app"));
        assert_eq!(dialog(&device).is_some(), kill.is_none());
        assert_eq!(device.find_process("app").is_some(), kill.is_none());
    }
}

#[test]
fn a_service_that_is_waited_for_is_asked_about_again() {
    let mut device = device("A", &[]);
    let app = device.process("app");
    device.hang("app");
    device
        .run(|manager| manager.start_service(app, &intent("Service", 0)))
        .unwrap();
    for choice in [Choice::Wait, Choice::Close] {
        device.wait(20_000);
        assert_logged("Reason: executing service app/.Service");
        answer(&mut device, choice);
    }
    assert_eq!(device.tasks(), "Home");
}

/// Wants no dialog for a crash, and has this answer to an ANR.
struct Controller(i32);

impl Interface for Controller {}

impl IActivityController for Controller {
    fn activity_starting(&self, _: &Intent, _: &str) -> Result<bool> {
        Ok(true)
    }

    fn app_crashed(&self, _: &str, _: i32, _: &str) -> Result<bool> {
        Ok(false)
    }

    fn app_not_responding(&self, _: &str, _: i32, _: &str) -> Result<i32> {
        Ok(self.0)
    }
}

#[test]
fn a_controller_answers_in_place_of_the_user() {
    for (verdict, lives) in [(1, true), (-1, false)] {
        let mut device = device("A", &[]);
        let controller = Strong::<dyn IActivityController>::new(Arc::new(Controller(verdict)));
        device.run(|manager| manager.set_activity_controller(Some(controller)));
        device.crash("app");
        assert_eq!(dialog(&device), None);
        device.open("A");
        miss_broadcast(&mut device);
        assert_eq!(
            (dialog(&device), device.find_process("app").is_some()),
            (None, lives)
        );
    }
}

#[test]
fn nothing_is_decided_while_the_stacks_are_taken_nor_about_a_process_that_has_died_since() {
    let mut device = device("A", &[]);
    let pid = device.process("app").pid;
    for detail in ["a tap", "another"] {
        device.input(|manager| manager.input_dispatching_timed_out(pid, detail));
    }
    assert!(take_log().starts_with("Skipping duplicate ANR"));
    assert_eq!(dialog(&device), None);
    device.run(|manager| manager.force_stop_package("app", 0, "test"));
    assert_logged("has died since its ANR");
    assert_eq!(dialog(&device), None);
}

#[test]
fn a_background_anr_kills_a_persistent_app_unless_it_is_system_ui() {
    for (package, is_asked) in [("bar", false), ("org.morula.systemui", true)] {
        let receiver = format!("{package}/Receiver");
        let packages = Packages::default()
            .app(package, |app| (app.persistent, app.system) = (true, true))
            .receiver(&receiver, IntentFilter::new("ping"));
        let mut device = Device::boot(packages);
        device.hang(package);
        let ping = intent(&receiver, Intent::FLAG_RECEIVER_FOREGROUND);
        let sent = device.run(|manager| manager.broadcast_intent(SHELL, &ping, Default::default()));
        assert!(sent.is_ok() && device.manager.has_queued_broadcasts());
        device.wait(10_000);
        assert!(!device.manager.has_queued_broadcasts());
        assert_eq!(take_log().contains("): bg anr"), !is_asked);
        assert_eq!(dialog(&device).is_some(), is_asked);
    }
}
