//! Broadcasts, and the pending intents that send them.

use content::{Intent, IntentFilter, permission};
use interfaces::i_activity_manager::*;
use parcel::Error;
use system_server::am::model::{BroadcastOptions, StartOptions};

use crate::fake::{Device, Packages, Receiver, assert_logged, intent};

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
