//! Services with `android:isolatedProcess`.

use content::{Intent, IntentFilter, ServiceInfo};
use interfaces::i_activity_manager::*;
use parcel::Error;
use system_server::am::model::limits::MAX_ISOLATED_PROCESSES;

use crate::fake::{Connection, Device, Packages, SHELL, assert_logged, intent};

fn device() -> Device {
    let isolate = |info: &mut ServiceInfo| info.isolated_process = true;
    let packages = Packages::default()
        .limited("app")
        .limited("web")
        .activity("A", |_| {})
        .provider("Notes", |_| {})
        .service("Box", isolate)
        .service("Crate", isolate)
        .service("free/Free", isolate)
        .service("web/Web", |info| {
            (info.isolated_process, info.external_service) = (true, true)
        });
    let mut device = Device::boot(packages);
    device.open("A");
    device
}

#[test]
fn each_gets_a_process_and_a_uid_of_its_own_and_none_of_the_apps_providers() {
    let mut device = device();
    device.start_service("Box");
    assert_eq!(
        device.calls(),
        "Box.onCreate Box.onStartCommand(intent,0,1)"
    );
    assert_logged(":app/u0a0i0 for service app/.Box");
    device.start_service("Crate");
    assert_eq!(
        ["Box", "Crate"].map(|class| device.service(class).0.uid),
        [99_000, 99_001]
    );
}

#[test]
fn its_process_ends_with_it_and_a_restart_gets_another_uid() {
    let mut device = device();
    device.start_service("Box");
    let pid = device.service("Box").0.pid;
    device.state().kill(pid);
    device.rest();
    device.wait(1_000);
    assert_eq!(device.service("Box").0.uid, 99_001);
    device
        .run(|manager| manager.stop_service(SHELL, &intent("Box", 0)))
        .unwrap();
    assert!(device.calls().ends_with("Box.onDestroy"));
    assert_logged("isolated not needed");
}

#[test]
fn a_force_stop_reaches_it() {
    let mut device = device();
    device.start_service("Box");
    device.run(|manager| manager.force_stop_package("app", 0, "test"));
    assert_eq!(device.manager.uid_state(99_000), None);
}

#[test]
fn it_can_reach_no_component_not_even_of_its_own_app() {
    let mut device = device();
    device.start_service("Box");
    let (caller, other) = (device.service("Box").0, intent("Crate", 0));
    let (connection, manager) = (Connection::of(&device, caller), &mut device.manager);
    for (method, result) in [
        (
            "startService",
            manager.start_service(caller, &other).map(drop),
        ),
        (
            "stopService",
            manager.stop_service(caller, &other).map(drop),
        ),
        (
            "bindService",
            manager
                .bind_service(caller, None, &other, &connection, 1)
                .map(drop),
        ),
        (
            "broadcastIntent",
            manager.broadcast_intent(caller, &Intent::new("a"), Default::default()),
        ),
        (
            "registerReceiver",
            manager
                .register_receiver(caller, None, &IntentFilter::new("a"), None)
                .map(drop),
        ),
        (
            "getContentProvider",
            manager.get_content_provider(caller, "app").map(drop),
        ),
        (
            "getIntentSender",
            manager
                .get_intent_sender(caller, (1, 0), &other, 0)
                .map(drop),
        ),
    ] {
        let why = format!("Isolated process not allowed to call {method}");
        assert_eq!(result, Err(Error::Security(why)));
    }
    assert!(!manager.check_uri_permission(&"content://app".into(), caller.uid, 1));
}

#[test]
fn an_app_that_has_not_opted_in_keeps_its_own_uid() {
    let mut device = device();
    device.start_service("free/Free");
    assert_eq!(device.service("Free").0.uid, 10_002);
}

#[test]
fn each_client_of_an_external_service_gets_its_own() {
    let mut device = device();
    for client in ["app", "home", "app"] {
        device.bind(client, "web/Web", BIND_AUTO_CREATE | BIND_EXTERNAL_SERVICE);
    }
    assert_eq!(device.calls().matches("Web.onCreate").count(), 2);
    let (app, connection) = (device.process("app"), Connection::of(&device, SHELL));
    for (class, flags) in [("web/Web", 0), ("Box", BIND_EXTERNAL_SERVICE)] {
        let result = device
            .manager
            .bind_service(app, None, &intent(class, 0), &connection, flags);
        assert!(matches!(result, Err(Error::Security(_))));
    }
}

#[test]
fn an_app_has_only_so_many_and_an_external_one_counts_against_its_client() {
    let classes = Vec::from_iter((0..=MAX_ISOLATED_PROCESSES).map(|n| format!("S{n}")));
    let packages = Packages::default().limited("app").limited("web");
    let packages = packages.activity("A", |_| {}).service("web/Web", |info| {
        (info.isolated_process, info.external_service) = (true, true)
    });
    let add = |all: Packages, class: &String| all.service(class, |it| it.isolated_process = true);
    let mut device = Device::boot(classes.iter().fold(packages, add));
    device.open("A");
    for client in ["app", "home"] {
        device.bind(client, "web/Web", BIND_AUTO_CREATE | BIND_EXTERNAL_SERVICE);
    }
    let starts = |class: &&String| device.try_start_service(&intent(class, 0)).is_ok();
    assert_eq!(
        classes.iter().filter(starts).count(),
        MAX_ISOLATED_PROCESSES - 1
    );
    assert_logged("Too many isolated processes: the most is 8");
    device
        .run(|it| it.stop_service(SHELL, &intent("S0", 0)))
        .unwrap();
    device.start_service("S8");
}

#[test]
fn its_crash_is_not_counted_even_when_its_uid_comes_round_again() {
    let mut device = device();
    for _ in 0..=1_000 {
        device.start_service("Box");
        let (caller, _) = device.service("Box");
        device.run(|manager| manager.handle_application_crash(caller, "oops", ("main.rs", 1)));
        let _ = device.run(|manager| manager.stop_service(SHELL, &intent("Box", 0)));
    }
    let log = crate::fake::take_log();
    assert_eq!(log.matches("/u0a0i0 for service").count(), 2);
    assert!(!log.contains("crashed too many times"));
}
