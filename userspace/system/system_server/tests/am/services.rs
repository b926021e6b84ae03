//! Started and bound services.

use content::Intent;
use interfaces::IServiceConnection;
use interfaces::i_activity_manager::*;
use parcel::{Error, Strong};

use crate::fake::{Connection, Device, Packages, SHELL, assert_logged, intent};

fn device() -> Device {
    let packages = Packages::with("A B")
        .service("far/S", |_| {})
        .service("far/Private", |info| info.exported = false)
        .service("Tied", |info| info.stop_with_task = true);
    let mut device = Device::boot(packages);
    device.open("A");
    device
}

fn start(device: &mut Device, result: i32) {
    let intent = intent("far/S", 0).with_extra("result", result);
    device
        .run(|manager| manager.start_service(SHELL, &intent))
        .unwrap();
}

fn bind(device: &mut Device, intent: &Intent, flags: i32) -> Strong<dyn IServiceConnection> {
    let (caller, token) = device.top();
    let connection = Connection::of(device, caller);
    let bound = device
        .run(|manager| manager.bind_service(caller, Some(&token), intent, &connection, flags));
    assert_eq!(bound, Ok(true));
    connection
}

fn unbind(device: &mut Device, connection: &Strong<dyn IServiceConnection>) {
    let caller = device.process("app");
    assert!(device.run(|manager| manager.unbind_service(caller, connection)));
}

#[test]
fn a_started_service_runs_until_it_is_stopped() {
    let mut device = device();
    start(&mut device, START_STICKY);
    start(&mut device, START_STICKY);
    let far = device.process("far");
    let token = device.apps[&far.pid]
        .services
        .keys()
        .next()
        .unwrap()
        .clone();
    assert!(
        !device.run(|manager| manager.stop_self(far, &token, Some(1))),
        "a later start has come"
    );
    assert!(device.run(|manager| manager.stop_self(far, &token, Some(2))));
    let starts = "S.onStartCommand(intent,0,1) S.onStartCommand(intent,0,2)";
    assert_eq!(device.calls(), format!("S.onCreate {starts} S.onDestroy"));
    assert_eq!(
        device.run(|manager| manager.stop_service(SHELL, &intent("far/S", 0))),
        Ok(false)
    );
    assert!(device.dump("services").contains("(nothing)"));
}

#[test]
fn what_on_start_command_returned_decides_the_restart() {
    for (result, calls) in [
        (START_STICKY, "S.onCreate S.onStartCommand(null,0,2)"),
        (
            START_REDELIVER_INTENT,
            "S.onCreate S.onStartCommand(intent,1,1)",
        ),
        (START_NOT_STICKY, ""),
    ] {
        let mut device = device();
        start(&mut device, result);
        device.calls();
        device.kill("far");
        device.wait(999);
        assert_eq!(device.calls(), "");
        device.wait(1);
        assert_eq!(device.calls(), calls);
    }
}

#[test]
fn a_hung_service_is_an_anr_and_its_start_is_retried() {
    let mut device = device();
    start(&mut device, START_NOT_STICKY);
    device.hang("far");
    start(&mut device, START_NOT_STICKY);
    device.calls();
    device.wait(20_000);
    assert_logged("Reason: executing service far/.S");
    device.wait(40_000);
    assert_eq!(device.calls(), "S.onCreate S.onStartCommand(intent,2,2)");
}

#[test]
fn clients_share_one_on_bind_and_the_last_one_ends_the_service() {
    let mut device = device();
    let [first, second] =
        [(); 2].map(|()| bind(&mut device, &intent("far/S", 0), BIND_AUTO_CREATE));
    assert_eq!(device.calls(), "S.onCreate S.onBind connected connected");
    assert_eq!(device.adj("far"), 100);
    unbind(&mut device, &first);
    assert_eq!(device.calls(), "");
    unbind(&mut device, &second);
    assert_eq!(
        (&*device.calls(), device.adj("far")),
        ("S.onUnbind S.onDestroy", 900)
    );
}

#[test]
fn a_binding_outlives_the_service_but_not_its_client() {
    let mut device = device();
    device.start("B", 0);
    bind(&mut device, &intent("far/S", 0), BIND_AUTO_CREATE);
    device.calls();
    device.kill("far");
    device.wait(1_000);
    assert_eq!(device.calls(), "disconnected S.onCreate S.onBind connected");
    device.finish(0);
    assert!(
        device
            .calls()
            .ends_with("B.onDestroy S.onUnbind S.onDestroy")
    );
    bind(&mut device, &intent("far/S", 0), BIND_AUTO_CREATE);
    device.kill("app");
    assert!(device.calls().contains("connected S.onUnbind S.onDestroy"));
}

#[test]
fn without_auto_create_a_client_waits_for_a_start() {
    let mut device = device();
    bind(&mut device, &intent("far/S", 0), BIND_WAIVE_PRIORITY);
    assert_eq!(device.calls(), "");
    start(&mut device, START_STICKY);
    assert_eq!(
        device.calls(),
        "S.onCreate S.onBind S.onStartCommand(intent,0,1) connected"
    );
    assert_eq!(device.adj("far"), 500);
    device
        .run(|manager| manager.stop_service(SHELL, &intent("far/S", 0)))
        .unwrap();
    assert_eq!(device.calls(), "S.onUnbind disconnected S.onDestroy");
}

#[test]
fn on_rebind_comes_only_if_on_unbind_asked_for_it() {
    let plain = intent("far/S", 0);
    let again = plain.clone().with_extra("rebind", true);
    for (intent, calls) in [(plain, "connected"), (again, "connected S.onRebind")] {
        let mut device = device();
        start(&mut device, START_STICKY);
        let connection = bind(&mut device, &intent, BIND_AUTO_CREATE);
        unbind(&mut device, &connection);
        assert!(device.calls().ends_with("S.onUnbind"));
        bind(&mut device, &intent, BIND_AUTO_CREATE);
        assert_eq!(device.calls(), calls);
    }
}

#[test]
fn a_private_service_and_an_implicit_intent_are_refused() {
    let mut device = device();
    let app = device.process("app");
    let mut start = |intent| device.run(|manager| manager.start_service(app, &intent));
    assert!(matches!(
        start(intent("far/Private", 0)),
        Err(Error::Security(_))
    ));
    assert!(matches!(
        start(Intent::new("any")),
        Err(Error::IllegalArgument(_))
    ));
    assert_eq!(start(intent("Nobody", 0)), Ok(None));
}

#[test]
fn removing_a_task_stops_the_services_that_ask_for_it() {
    let mut device = device();
    device
        .run(|manager| manager.start_service(SHELL, &intent("Tied", 0)))
        .unwrap();
    device.run(|manager| manager.remove_task(SHELL, 2));
    assert!(device.calls().contains("Tied.onDestroy"));
}

#[test]
fn a_client_hears_that_on_bind_returned_nothing() {
    let mut device = device();
    for _ in 0..2 {
        bind(
            &mut device,
            &intent("far/S", 0).with_extra("null", true),
            BIND_AUTO_CREATE,
        );
    }
    assert_eq!(
        device.calls(),
        "S.onCreate S.onBind nullBinding nullBinding"
    );
}
