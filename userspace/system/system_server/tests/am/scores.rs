//! What each process is worth: its score, its state and its place in the order of use.

use content::Intent;
use interfaces::i_activity_manager::*;
use system_server::am::model::ProcessState::*;
use system_server::am::model::limits::{MAX_CACHED_PROCESSES, MAX_EMPTY_PROCESSES};

use crate::fake::{Device, Packages, SHELL, assert_logged, intent};

fn device() -> Device {
    device_with(Packages::default())
}

/// The same, where `a` and `far` have opted in to the limits, but target an API level at which
/// services may run in the background.
fn limited_device() -> Device {
    let limit = |all: Packages, name| all.limited(name).app(name, |it| it.target_sdk_version = 25);
    device_with(["a", "far"].into_iter().fold(Packages::default(), limit))
}

fn device_with(packages: Packages) -> Device {
    let add = |packages: Packages, class| packages.activity(class, |_| {});
    let activities = ["a/A", "a/B", "x/X", "y/Y", "far/F"];
    let packages = (activities.into_iter().fold(packages, add))
        .app("bar", |app| app.persistent = true)
        .activity("glass/Glass", |info| info.translucent = true)
        .provider("notes/Notes", |_| {});
    let add = |packages: Packages, class| packages.service(class, |_| {});
    let services = ["a/Own", "far/S", "next/T", "p/P", "q/Q"];
    Device::boot(services.into_iter().fold(packages, add))
}

/// A device with `count` apps, each of which has an activity and a service.
fn crowded(count: usize) -> Device {
    let add = |all: Packages, n| {
        all.activity(&format!("p{n}/A"), |_| {})
            .service(&format!("p{n}/S"), |_| {})
    };
    Device::boot((0..count).fold(Packages::default(), add))
}

fn leave_empty(device: &mut Device, n: usize) {
    let class = format!("p{n}/S");
    device.start_service(&class);
    device
        .run(|manager| manager.stop_service(SHELL, &intent(&class, 0)))
        .unwrap();
}

#[test]
fn a_started_service_does_not_protect_a_process_that_has_shown_an_activity() {
    let mut device = limited_device();
    device.open("a/A");
    device.start_service("a/Own");
    device.home();
    assert_eq!(device.standing("a"), (700, Service));
    device.open("x/X");
    device.home();
    assert_eq!(device.standing("a"), (900, Service));
    assert!(device.dump("lru").contains("(cch-started-ui-services)"));
}

#[test]
fn a_third_of_the_services_and_one_more_are_of_the_first_class() {
    let mut device = device();
    ["far/S", "next/T", "p/P", "q/Q"]
        .iter()
        .for_each(|class| device.start_service(class));
    assert_eq!(
        ["q", "p", "next", "far"].map(|name| device.adj(name)),
        [500, 500, 800, 800]
    );
}

#[test]
fn a_service_that_is_left_alone_for_half_an_hour_is_cached() {
    let mut device = limited_device();
    device.start_service("far/S");
    device.wait(30 * 60_000);
    device.run(|_| ());
    assert_eq!(device.standing("far"), (900, Service));
    device.start_service("far/S");
    assert_eq!(device.adj("far"), 500);
}

#[test]
fn the_previous_app_stays_so_while_the_user_moves_within_the_next() {
    let mut device = device();
    device.open("x/X");
    device.open("a/A a/B");
    assert_eq!(device.standing("x"), (700, LastActivity));
    device.open("y/Y");
    assert_eq!(
        (device.adj("a"), device.standing("x")),
        (700, (900, CachedActivity))
    );
}

#[test]
fn a_visible_activity_loses_a_point_for_each_task_above_it() {
    for (flags, adj) in [(0, 100), (Intent::FLAG_ACTIVITY_NEW_TASK, 101)] {
        let mut device = device();
        device.open("a/A");
        device.start("glass/Glass", flags);
        assert_eq!(device.standing("a"), (adj, Top));
    }
}

#[test]
fn the_top_app_keeps_its_score_but_not_its_state_while_the_screen_is_off() {
    let mut device = device();
    device.open("a/A");
    device.run(|manager| manager.set_sleeping(true));
    assert_eq!(device.standing("a"), (0, TopSleeping));
}

#[test]
fn the_flags_of_a_binding_say_how_much_passes_to_the_service() {
    for (flags, client, service) in [
        (0, 0, (100, Top)),
        (BIND_IMPORTANT, 0, (0, Top)),
        (BIND_ABOVE_CLIENT, 100, (0, Top)),
        (BIND_NOT_FOREGROUND, 0, (100, TransientBackground)),
        (BIND_WAIVE_PRIORITY, 0, (900, CachedActivityClient)),
        (
            BIND_WAIVE_PRIORITY | BIND_ADJUST_WITH_ACTIVITY,
            0,
            (0, CachedActivityClient),
        ),
    ] {
        let mut device = device();
        device.open("a/A");
        device.bind("a", "far/S", BIND_AUTO_CREATE | flags);
        assert_eq!(
            (device.adj("a"), device.standing("far")),
            (client, service),
            "{flags:#x}"
        );
    }
}

#[test]
fn a_persistent_client_lifts_a_service_to_its_own_class_only_if_it_asks() {
    for (flags, standing) in [
        (0, (100, ImportantForeground)),
        (BIND_IMPORTANT, (-700, Persistent)),
    ] {
        let mut device = device();
        device.bind("bar", "far/S", BIND_AUTO_CREATE | flags);
        assert_eq!(device.standing("far"), standing);
    }
}

#[test]
fn a_started_service_that_the_top_app_binds_is_not_top_itself() {
    let mut device = device();
    device.open("a/A");
    device.start_service("far/S");
    device.bind("a", "far/S", 0);
    assert_eq!(device.standing("far"), (100, BoundForegroundService));
}

#[test]
fn a_process_that_has_shown_an_activity_gains_only_from_clients_that_the_user_notices() {
    for (client, flags, adj) in [
        ("a", 0, 100),
        ("a", BIND_ALLOW_OOM_MANAGEMENT, 900),
        ("p", 0, 900),
    ] {
        let mut device = limited_device();
        ["far/F", "x/X", "a/A"]
            .iter()
            .for_each(|class| device.open(class));
        device.start_service("p/P");
        device.bind(client, "far/S", BIND_AUTO_CREATE | flags);
        assert_eq!(device.adj("far"), adj, "{client} {flags:#x}");
    }
}

#[test]
fn importance_passes_along_a_chain_but_a_cycle_does_not_hold_itself_up() {
    let mut device = device();
    device.open("a/A");
    let first = device.bind("a", "far/S", BIND_AUTO_CREATE);
    device.bind("far", "next/T", BIND_AUTO_CREATE);
    device.bind("next", "far/S", BIND_AUTO_CREATE);
    assert_eq!((device.adj("far"), device.adj("next")), (100, 100));
    let client = device.process("a");
    device.run(|manager| manager.unbind_service(client, &first));
    assert!(device.adj("far") >= 900 && device.adj("next") >= 900);
}

#[test]
fn cached_and_empty_processes_take_turns_on_the_way_to_906() {
    let mut device = crowded(9);
    (0..5).for_each(|n| device.open(&format!("p{n}/A")));
    device.home();
    (5..9).for_each(|n| leave_empty(&mut device, n));
    let scores = [3, 2, 1, 0, 8, 7, 6, 5].map(|n| device.adj(&format!("p{n}")));
    assert_eq!(scores, [900, 901, 903, 905, 900, 902, 904, 906]);
}

#[test]
fn sixteen_cached_and_sixteen_empty_processes_are_kept() {
    let (cached, all) = (
        MAX_CACHED_PROCESSES + 2,
        MAX_CACHED_PROCESSES + MAX_EMPTY_PROCESSES + 3,
    );
    let mut device = crowded(all);
    (0..cached).for_each(|n| device.open(&format!("p{n}/A")));
    device.home();
    assert_logged("): cached #17");
    (cached..all).for_each(|n| leave_empty(&mut device, n));
    assert_logged("): empty #17");
    let is_dead = |n: &usize| device.find_process(&format!("p{n}")).is_none();
    assert_eq!(Vec::from_iter((0..all).filter(is_dead)), [0, cached]);
    device.launch("p0/A");
    assert!(device.calls().contains("A.onCreate(state)"));
}

#[test]
fn beyond_nine_an_empty_process_goes_after_half_an_hour() {
    let mut device = crowded(10);
    (0..10).for_each(|n| leave_empty(&mut device, n));
    device.wait(30 * 60_000 + 1_000);
    device.run(|_| ());
    assert_logged("empty for 1801s");
    assert!(device.find_process("p0").is_none() && device.find_process("p1").is_some());
}

#[test]
fn work_in_the_background_does_not_lift_a_process_above_those_with_activities() {
    let mut device = device();
    ["a/A", "x/X"].iter().for_each(|class| device.open(class));
    ["far/S", "next/T", "a/Own"]
        .iter()
        .for_each(|class| device.start_service(class));
    let processes = device.manager.running_app_processes(SHELL);
    let order = Vec::from_iter(processes.iter().map(|process| &*process.process_name));
    assert_eq!(order, ["x", "home", "a", "next", "far", "bar"]);
}

#[test]
fn the_list_of_processes_has_the_lines_that_scripts_read() {
    let mut device = device();
    device.open("a/A");
    device.bind("a", "far/S", BIND_AUTO_CREATE);
    assert_eq!(
        Vec::from_iter(device.dump("lru").lines().skip(1)),
        [
            "  Process LRU list (sorted by oom_adj, 4 total, non-act at 3, non-svc at 3):",
            "    PERS # 3: pers  F/ /PER  trm: 0 101:bar/u0a4 (fixed)",
            "    Proc # 0: fore  T/A/TOP  trm: 0 103:a/u0a0 (top-activity)",
            "    Proc # 1: vis   F/ /TOP  trm: 0 104:far/u0a3 (service)",
            "        far<=Proc{103:a/u0a0}",
            "    Proc # 2: home  B/ /HOME trm: 0 102:home/u0a10 (home)",
        ]
    );
}

#[test]
fn a_process_that_has_not_opted_in_keeps_what_a_start_or_a_client_gives_it() {
    let mut device = device();
    ["far/F", "a/A", "x/X", "y/Y"]
        .iter()
        .for_each(|class| device.open(class));
    device.start_service("a/Own");
    device.bind("a", "far/S", BIND_AUTO_CREATE);
    device.wait(31 * 60_000);
    device.run(|_| ());
    let mut scores = ["a", "far"].map(|name| device.adj(name));
    scores.sort();
    assert_eq!(scores, [500, 800]);
}
