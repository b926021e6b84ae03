//! Broadcasts, and the pending intents that send them.

use content::{Intent, IntentFilter, permission};
use interfaces::i_activity_manager::*;
use parcel::Error;
use system_server::am::model::{BroadcastOptions, Caller, StartOptions};

use crate::fake::{Device, Packages, Receiver, SHELL, assert_logged, intent};

const PING: &str = "ping";

/// `app` is open, and has registered `Mid`.
fn device() -> Device {
    let filter = |priority| IntentFilter::new(PING).with_priority(priority);
    let boot = IntentFilter::new(Intent::ACTION_BOOT_COMPLETED);
    let packages = Packages::with("A")
        .activity("Private", |info| info.exported = false)
        .receiver("low/Low", filter(-1))
        .receiver("high/High", filter(9))
        .receiver("low/Boot", boot.clone())
        .receiver("high/Sneak", boot)
        .grant("low", permission::RECEIVE_BOOT_COMPLETED);
    let mut device = Device::boot(packages);
    device.open("A");
    let (app, receiver) = (device.process("app"), Receiver::of(&device, "app", "Mid"));
    device
        .run(|manager| manager.register_receiver(app, Some(&receiver), &filter(0), None))
        .unwrap();
    device
}

fn ping() -> Intent {
    Intent::new(PING).with_flags(Intent::FLAG_RECEIVER_INCLUDE_BACKGROUND)
}

/// Has Home send it, and returns who got it.
fn send(device: &mut Device, intent: &Intent, ordered: bool) -> String {
    let options = BroadcastOptions {
        ordered,
        result_to: ordered.then(|| Receiver::of(device, "home", "last")),
        ..Default::default()
    };
    let home = device.process("home");
    device
        .run(|manager| manager.broadcast_intent(home, intent, options))
        .unwrap();
    device.calls().replace(".onReceive", "")
}

#[test]
fn an_ordered_broadcast_goes_by_priority_until_it_is_aborted() {
    let mut device = device();
    assert_eq!(
        send(&mut device, &ping(), true),
        "High Mid Low last(HighMidLow)"
    );
    let aborted = ping().with_extra("abort", "Mid");
    assert_eq!(send(&mut device, &aborted, true), "High Mid last(HighMid)");
    let firm = aborted.clone().with_flags(Intent::FLAG_RECEIVER_NO_ABORT);
    assert_eq!(
        send(&mut device, &firm, true),
        "High Mid Low last(HighMidLow)"
    );
    assert_eq!(send(&mut device, &aborted, false), "Mid High Low");
}

#[test]
fn an_implicit_broadcast_starts_no_modern_app() {
    let mut device = device();
    assert_eq!(send(&mut device, &Intent::new(PING), false), "Mid");
    assert_logged("Background execution not allowed: receiving Intent { act=ping } to low/.Low");
    assert_eq!(
        send(&mut device, &Intent::new(PING).with_package("low"), false),
        "Low"
    );
    let registered_only = ping().with_flags(Intent::FLAG_RECEIVER_REGISTERED_ONLY);
    assert_eq!(send(&mut device, &registered_only, false), "Mid");
}

#[test]
fn a_stopped_package_is_passed_by_until_it_runs_again() {
    let mut device = device();
    device.run(|manager| manager.force_stop_package("low", 0, "test"));
    assert_eq!(send(&mut device, &ping(), false), "Mid High");
    let waking = ping().with_flags(Intent::FLAG_INCLUDE_STOPPED_PACKAGES);
    assert_eq!(send(&mut device, &waking, false), "Mid High Low");
    assert_eq!(send(&mut device, &ping(), false), "Mid High Low");
}

#[test]
fn a_hung_or_dead_receiver_loses_its_turn() {
    for (flags, millis) in [(Intent::FLAG_RECEIVER_FOREGROUND, 10_000), (0, 60_000)] {
        let mut device = device();
        device.hang("app");
        assert_eq!(send(&mut device, &ping().with_flags(flags), true), "High");
        device.wait(millis - 1);
        assert_eq!(device.calls(), "");
        device.wait(1);
        assert_logged("ANR in app");
        assert!(device.calls().contains("last(HighLow)"));
    }
    let mut device = device();
    device.state().forks_hang = true;
    send(&mut device, &ping(), true);
    device.wait(20_000);
    assert_eq!(device.calls(), "Mid.onReceive last(Mid).onReceive");
}

#[test]
fn boot_completed_is_for_those_with_the_permission_and_from_the_system_alone() {
    let mut device = device();
    device.run(|manager| manager.boot_completed(0));
    assert_eq!(device.calls(), "Boot.onReceive");
    let (app, forged) = (
        device.process("app"),
        Intent::new(Intent::ACTION_BOOT_COMPLETED),
    );
    let refusal = device.run(|manager| manager.broadcast_intent(app, &forged, Default::default()));
    assert!(matches!(refusal, Err(Error::Security(_))));
}

#[test]
fn a_sticky_broadcast_reaches_a_receiver_that_registers_later() {
    let mut device = device();
    for level in [1, 2] {
        device
            .run(|manager| manager.broadcast_sticky(&Intent::new("level").with_extra("n", level)));
    }
    let (app, receiver) = (device.process("app"), Receiver::of(&device, "app", "Late"));
    let filter = IntentFilter::new("level");
    let kept = device.run(|manager| manager.register_receiver(app, Some(&receiver), &filter, None));
    assert_eq!(kept.unwrap().unwrap().extras.get_int("n"), Some(2));
    assert_eq!(device.calls(), "Late.onReceive");
    device.run(|manager| manager.unregister_receiver(app, receiver.as_binder()));
    assert_eq!(send(&mut device, &Intent::new("level"), false), "");
}

#[test]
fn a_pending_intent_acts_as_its_creator_even_after_its_death() {
    let mut device = device();
    let (app, private) = (device.process("app"), intent("Private", 0));
    let mut get = |flags| {
        device
            .run(|manager| {
                manager.get_intent_sender(app, (INTENT_SENDER_ACTIVITY, 0), &private, flags)
            })
            .unwrap()
    };
    assert_eq!(get(FLAG_NO_CREATE | FLAG_ONE_SHOT), None);
    let sender = get(FLAG_ONE_SHOT).unwrap();
    assert_eq!(
        get(FLAG_ONE_SHOT | FLAG_UPDATE_CURRENT),
        Some(sender.clone())
    );
    device.kill("app");
    let (id, home) = (device.state().last_sender, device.process("home"));
    assert!(
        device
            .run(|manager| manager.cancel_intent_sender(home, sender.as_binder()))
            .is_err()
    );
    assert_eq!(
        device.run(|manager| manager.send_pending_intent(id, 0, None)),
        Ok(START_SUCCESS)
    );
    assert_eq!(device.tasks(), "Private | Home");
    assert_eq!(
        device.run(|manager| manager.send_pending_intent(id, 0, None)),
        Ok(START_CANCELED)
    );
}

#[test]
fn a_pending_intent_ends_with_a_force_stop_or_its_last_holder() {
    let mut device = device();
    let app = device.process("app");
    let mut get = |code| {
        device.run(|manager| {
            manager.get_intent_sender(app, (INTENT_SENDER_BROADCAST, code), &ping(), 0)
        })
    };
    assert!(
        (0..2_000).all(|code| get(code).is_ok()),
        "none of these is held"
    );
    let held: Vec<_> = (0..).map_while(|code| get(code).ok()?).collect();
    assert_eq!(
        held.len(),
        system_server::am::model::limits::MAX_PENDING_INTENTS
    );
    let start = |device: &mut Device| {
        let sender = held[0].as_binder();
        device.run(|manager| {
            manager.start_activity_intent_sender(app, sender, None, StartOptions::default())
        })
    };
    assert_eq!(start(&mut device), Ok(START_NOT_ACTIVITY));
    device.run(|manager| manager.force_stop_package("app", 0, "test"));
    assert_eq!(start(&mut device), Ok(START_CANCELED));
}

#[test]
fn some_implicit_broadcasts_do_start_modern_apps() {
    let changed = Intent::ACTION_PACKAGE_CHANGED;
    let packages = Packages::default()
        .receiver("R", IntentFilter::new(PING))
        .receiver("R", IntentFilter::new(changed));
    let grant = |packages: Packages, permission| packages.grant("app", permission);
    let permissions = ["signature", "signature|privileged", "normal"];
    let mut device = Device::boot(permissions.into_iter().fold(packages, grant));
    let excluding = intent("R", Intent::FLAG_RECEIVER_EXCLUDE_BACKGROUND);
    for (intent, permission, arrives) in [
        (Intent::new(changed), None, true),
        (Intent::new(PING), Some("signature"), true),
        (Intent::new(PING), Some("signature|privileged"), false),
        (Intent::new(PING), Some("normal"), false),
        (excluding, None, false),
    ] {
        let options = BroadcastOptions {
            permission: permission.map(String::from),
            ..Default::default()
        };
        device
            .run(|manager| manager.broadcast_intent(SHELL, &intent, options))
            .unwrap();
        assert_eq!(
            !device.calls().is_empty(),
            arrives,
            "{intent} {permission:?}"
        );
    }
}

#[test]
fn a_package_is_not_told_that_its_own_data_was_cleared() {
    let cleared = Intent::ACTION_PACKAGE_DATA_CLEARED;
    let filter = IntentFilter::new(cleared).with_scheme("package");
    let packages = Packages::default().receiver("Own", filter.clone());
    let mut device = Device::boot(packages.receiver("other/Other", filter));
    let intent = Intent::new(cleared).with_flags(Intent::FLAG_RECEIVER_INCLUDE_BACKGROUND);
    assert_eq!(
        send(&mut device, &intent.with_data("package:app"), false),
        "Other"
    );
}

#[test]
fn a_waiting_broadcast_that_is_replaced_is_cancelled() {
    let mut device = device();
    device.hang("app");
    let intent = ping().with_flags(Intent::FLAG_RECEIVER_REPLACE_PENDING);
    let calls = [(); 3].map(|()| send(&mut device, &intent, true));
    assert_eq!(calls, ["High", "", "last()"]);
}

#[test]
fn an_app_with_the_permission_sends_sticky_broadcasts_but_cannot_shadow_the_systems() {
    let mut device = Device::boot(Packages::with("A").grant("app", permission::BROADCAST_STICKY));
    device.open("A");
    device.run(|manager| manager.broadcast_sticky(&Intent::new("level")));
    let (app, home, mine) = (
        device.process("app"),
        device.process("home"),
        Intent::new("mine"),
    );
    let mut send =
        |caller, it: &Intent| device.run(|manager| manager.broadcast_sticky_intent(caller, it));
    assert!(matches!(send(home, &mine), Err(Error::Security(_))));
    assert!(matches!(
        send(app, &Intent::new("level")),
        Err(Error::IllegalArgument(_))
    ));
    assert_eq!(send(app, &mine), Ok(()));
    let kept = |device: &mut Device, caller| {
        device
            .manager
            .register_receiver(caller, None, &IntentFilter::new("mine"), None)
            .unwrap()
    };
    assert_eq!(kept(&mut device, home), Some(mine.clone()));
    assert_eq!(
        kept(&mut device, Caller::new(0, 1_010_000)),
        None,
        "another user's app"
    );
    device
        .run(|manager| manager.unbroadcast_intent(app, &mine))
        .unwrap();
    assert_eq!(kept(&mut device, home), None);
}

#[test]
fn sticky_broadcasts_outlive_an_update_but_not_an_uninstall() {
    let mut device = Device::boot(Packages::with("A").grant("app", permission::BROADCAST_STICKY));
    device.open("A");
    let (app, manager) = (device.process("app"), &mut device.manager);
    manager
        .broadcast_sticky_intent(app, &Intent::new("mine"))
        .unwrap();
    for is_update in [true, false] {
        let news = Intent::new(Intent::ACTION_PACKAGE_REMOVED)
            .with_extra(Intent::EXTRA_UID, app.uid as i32)
            .with_extra(Intent::EXTRA_REPLACING, is_update);
        manager.remove_sticky_of_uninstalled("app", &news);
        let kept = manager.register_receiver(app, None, &IntentFilter::new("mine"), None);
        assert_eq!(kept.unwrap().is_some(), is_update);
    }
}
