//! Seeded random starts, finishes and deaths, with the apps answering in random order.
//!
//! Illegal transitions panic in the model and in the fake apps. The rest is checked here.
//! `SEEDS=N` tries more.

use content::{Intent, IntentFilter, LaunchMode::*};
use dice::Dice;
use interfaces::Configuration;
use system_server::am::model::{ActivityManager, BroadcastOptions, StartOptions};

use crate::fake::{Connection, Device, Packages, SHELL, Stage, intent, take_log};

const CLASSES: [&str; 12] = [
    "a/A", "a/B", "b/C", "a/Top", "a/Task", "b/Alone", "b/Glass", "c/Brief", "c/Roams", "c/Clears",
    "c/Eager", "a/Once",
];

const FLAGS: [u32; 14] = [
    Intent::FLAG_ACTIVITY_NEW_TASK,
    Intent::FLAG_ACTIVITY_NEW_TASK,
    Intent::FLAG_ACTIVITY_SINGLE_TOP,
    Intent::FLAG_ACTIVITY_CLEAR_TOP,
    Intent::FLAG_ACTIVITY_CLEAR_TASK,
    Intent::FLAG_ACTIVITY_REORDER_TO_FRONT,
    Intent::FLAG_ACTIVITY_MULTIPLE_TASK,
    Intent::FLAG_ACTIVITY_RESET_TASK_IF_NEEDED,
    Intent::FLAG_ACTIVITY_NO_HISTORY,
    Intent::FLAG_ACTIVITY_FORWARD_RESULT,
    Intent::FLAG_ACTIVITY_TASK_ON_HOME,
    Intent::FLAG_ACTIVITY_NEW_DOCUMENT,
    Intent::FLAG_ACTIVITY_RETAIN_IN_RECENTS,
    Intent::FLAG_ACTIVITY_EXCLUDE_FROM_RECENTS,
];

fn packages() -> Packages {
    Packages::with("a/A a/B b/C")
        .limited("c")
        .service("c/Box", |info| info.isolated_process = true)
        .mode("a/Top", SingleTop)
        .mode("a/Task", SingleTask)
        .mode("b/Alone", SingleInstance)
        .activity("b/Glass", |info| info.translucent = true)
        .activity("c/Brief", |info| info.no_history = true)
        .activity("c/Roams", |info| info.allow_task_reparenting = true)
        .activity("c/Clears", |info| {
            info.clear_task_on_launch = true;
            info.relinquish_task_identity = true;
        })
        .activity("c/Eager", |info| info.resume_while_pausing = true)
        .activity("a/Once", |info| info.finish_on_task_launch = true)
        .service("a/S", |_| {})
        .service("b/S", |_| {})
        .service("c/S", |_| {})
        .receiver("b/R", IntentFilter::new("ping"))
        .receiver("c/R", IntentFilter::new("ping"))
        .provider("c/P", |_| {})
}

/// Something that the user, the kernel or another service does.
fn disturb(device: &mut Device, dice: &mut Dice) {
    let package = *dice.pick(&["a", "b", "c", "home"]);
    let pid = device
        .find_process(package)
        .map_or(0, |process| process.pid);
    let (heads, user, task) = (
        dice.one_in(3),
        *dice.pick(&[0, 0, 10]),
        dice.below(12) as i32,
    );
    let config = Configuration {
        density_dpi: dice.below(2) as i32,
        ..Default::default()
    };
    match dice.below(17) {
        0 | 1 => device.state().kill(pid),
        2 => {
            device.state().hung = heads
                .then_some(pid)
                .into_iter()
                .filter(|&pid| pid > 0)
                .collect()
        }
        3 => device.input(ActivityManager::go_home),
        4 => device.input(|manager| manager.set_sleeping(heads)),
        5 => device.input(|manager| manager.update_configuration(config)),
        6 => device.input(|manager| manager.force_stop_package(package, user, "test")),
        7 => {
            let start_seq = device.state().alive.get(&pid).copied().unwrap_or(0);
            device.input(|manager| manager.input_dispatching_timed_out(pid, "test"));
            device.input(|manager| manager.answer_anr_dialog(pid, start_seq, heads));
        }
        8 => _ = device.input(|manager| manager.switch_user(user)),
        9 => _ = device.input(|manager| manager.remove_task(SHELL, task)),
        10 => _ = device.input(|manager| manager.crash_application(package, user)),
        11 => device.state().forks_fail = heads,
        12 => _ = device.input(|manager| manager.start_activity_from_recents(SHELL, task)),
        13 => _ = (device.state().settings).insert("always_finish_activities", heads.into()),
        14 => device.input(|manager| manager.handle_native_crash(pid, "test")),
        _ => {
            device.state().now += std::time::Duration::from_millis(*dice.pick(&[600, 12_000]));
            device.input(ActivityManager::run_timeouts);
        }
    }
}

/// Something that any activity does, whatever state it is in.
fn act(device: &mut Device, dice: &mut Dice) {
    let instances = device.apps.values().flat_map(|app| {
        app.activities
            .keys()
            .map(|token| (app.caller, token.clone()))
    });
    let instances: Vec<_> = instances.collect();
    if instances.is_empty() {
        return;
    }
    let (caller, token) = dice.pick(&instances).clone();
    let service = intent(dice.pick::<&str>(&["a/S", "b/S", "c/S", "c/Box"]), 0);
    let (connection, heads) = (Connection::of(device, caller), dice.one_in(4));
    let flags = (0..dice.below(4)).fold(0, |flags, _| flags | *dice.pick(&FLAGS));
    let (target, choice) = (intent(dice.pick::<&str>(&CLASSES), flags), dice.below(20));
    let ping = Intent::new("ping").with_flags(Intent::FLAG_RECEIVER_INCLUDE_BACKGROUND);
    let ordered = BroadcastOptions {
        ordered: heads,
        ..Default::default()
    };
    let (source, request_code) = (Some(token.clone()), heads.then_some(1));
    let options = StartOptions {
        source,
        request_code,
        ..Default::default()
    };
    // Any of these may be refused, for its caller may have been killed a moment ago.
    device.input(|manager| match choice {
        0..4 => _ = manager.finish_activity(caller, &token, (1, None), heads),
        4 => _ = manager.move_task_to_back(caller, &token, true),
        5 => manager.request_relaunch(caller, &token),
        6 => _ = manager.start_service_as(caller, &service, heads),
        7 => _ = manager.stop_service(caller, &service),
        8 => _ = manager.bind_service(caller, Some(&token), &service, &connection, (!heads).into()),
        9 => _ = manager.broadcast_intent(caller, &ping, ordered),
        10 => _ = manager.get_content_provider(caller, "c"),
        11 if heads => manager.finish_sub_activity(caller, &token, 1),
        12 if heads => _ = manager.finish_activity_affinity(caller, &token),
        _ => _ = manager.start_activity(caller, &target, options),
    });
}

fn check_always(device: &Device) {
    let dump = device.dump("activities");
    assert!(dump.matches("state=RESUMED").count() <= 1, "{dump}");
    assert!(!dump.contains("sz=0"), "{dump}");
}

/// Once all is quiet, the apps agree with the manager and the top activity is resumed.
fn check_at_rest(device: &mut Device) {
    device.state().hung.clear();
    device.state().forks_fail = false;
    device.run(|manager| manager.set_sleeping(false));
    // Long enough for the restart of a service that has crashed many times.
    device.wait(100_000_000);
    let dump = device.dump("activities");
    assert_eq!(device.manager.next_deadline(), None, "{dump}");
    assert!(device.manager.activity_on_screen().is_some(), "{dump}");
    assert!(!dump.contains(" f}"), "{dump}");
    assert!(!device.dump("broadcasts").contains("Active ordered"));
    let instances: usize = device.apps.values().map(|app| app.activities.len()).sum();
    let state = device.state();
    assert_eq!(
        instances,
        state.tokens.iter().filter_map(|token| token.pid).count(),
        "{dump}"
    );
    for token in &state.tokens {
        let stage = token
            .pid
            .map(|pid| device.apps[&pid].activities[&token.token].1);
        let expected = match (token.resumed, token.visible) {
            (true, _) => Some(Stage::Resumed),
            (false, true) => Some(Stage::Paused),
            (false, false) => stage.and(Some(Stage::Stopped)),
        };
        assert_eq!(stage, expected, "{}\n{dump}", token.component);
    }
    drop(state);
    let services: usize = device.apps.values().map(|app| app.services.len()).sum();
    assert_eq!(
        services,
        device.dump("services").matches("app=ProcessRecord").count()
    );
}

#[test]
fn random_sequences_keep_the_invariants() {
    let seeds = std::env::var("SEEDS").map_or(40, |count| count.parse().unwrap());
    for seed in 0..seeds {
        let run = || {
            let (mut device, mut dice) = (Device::boot(packages()), Dice(seed));
            device.manager.add_user(10);
            for step in 1..=600 {
                match dice.below(16) {
                    0 => disturb(&mut device, &mut dice),
                    1..5 => act(&mut device, &mut dice),
                    _ => _ = device.step(dice.below(8)),
                }
                check_always(&device);
                if step % 200 == 0 {
                    check_at_rest(&mut device);
                }
            }
        };
        let outcome = std::panic::catch_unwind(run);
        let log = take_log();
        let end = &log[log.floor_char_boundary(log.len().saturating_sub(2_000))..];
        assert!(
            outcome.is_ok(),
            "seed {seed} fails, and its log ends:\n{end}"
        );
    }
}
