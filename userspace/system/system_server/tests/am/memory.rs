//! onTrimMemory and onLowMemory.

use interfaces::i_activity_manager::*;

use crate::fake::{Device, Packages};

/// What the fake apps note for onLowMemory.
const LOW_MEMORY: i32 = -1;

/// The first `count` of some apps have been opened in turn.
fn device(count: usize) -> Device {
    let classes = Vec::from_iter((0..count).map(|n| format!("p{n}/A")));
    let mut device = Device::boot(Packages::with(&classes.join(" ")));
    classes.iter().for_each(|class| device.open(class));
    device.state().trims.clear();
    device
}

#[test]
fn an_app_is_told_once_each_time_that_its_ui_is_hidden() {
    let mut device = device(1);
    for _ in 0..2 {
        assert_eq!(device.trims("p0"), []);
        device.home();
        device.run(|_| ());
        assert_eq!(device.trims("p0"), [TRIM_MEMORY_UI_HIDDEN]);
        device.open("p0/A");
    }
}

#[test]
fn the_fewer_cached_processes_a_death_leaves_the_higher_the_level() {
    // Besides the cached ones, there are the top app, the previous one and the one that dies.
    for (cached, levels) in [
        (6, &[][..]),
        (5, &[TRIM_MEMORY_RUNNING_LOW]),
        (3, &[TRIM_MEMORY_RUNNING_CRITICAL]),
    ] {
        let mut device = device(cached + 3);
        device.kill("p0");
        assert_eq!(device.trims(&format!("p{}", cached + 2)), levels);
    }
}

#[test]
fn those_in_the_background_get_the_higher_levels_and_each_level_comes_once() {
    let mut device = device(8);
    device.kill("p0");
    device.run(|_| ());
    assert_eq!(device.trims("p6"), [TRIM_MEMORY_COMPLETE]);
    assert_eq!(device.trims("p1"), [TRIM_MEMORY_MODERATE]);
}

#[test]
fn a_kill_by_the_manager_itself_tells_of_no_shortage() {
    let mut device = device(3);
    device.run(|manager| manager.force_stop_package("p0", 0, "test"));
    assert_eq!(device.trims("p2"), []);
}

#[test]
fn on_low_memory_follows_the_death_of_the_last_cached_process_at_most_once_a_minute() {
    let mut device = device(4);
    device.wait(60_000);
    for (victim, is_told) in [("p0", false), ("p1", true), ("p2", false)] {
        device.kill(victim);
        assert_eq!(
            device.trims("p3").contains(&LOW_MEMORY),
            is_told,
            "{victim}"
        );
    }
}

#[test]
fn the_shell_cannot_send_a_background_level_to_the_foreground() {
    let mut device = device(2);
    let mut send = |process, level| {
        device
            .run(|manager| manager.set_process_memory_trim_level(process, 0, level))
            .is_ok()
    };
    assert!(!send("p1", TRIM_MEMORY_UI_HIDDEN) && !send("absent", TRIM_MEMORY_RUNNING_LOW));
    assert!(send("p1", TRIM_MEMORY_RUNNING_LOW) && send("p0", TRIM_MEMORY_COMPLETE));
    assert_eq!([device.trims("p1"), device.trims("p0")], [[10], [80]]);
    let importance = |name| {
        device
            .manager
            .get_my_memory_state(device.process(name))
            .unwrap()
            .importance
    };
    assert_eq!(["p1", "p0"].map(importance), [100, 400]);
}
