//! The order of callbacks, the time-outs, and what a change of screen or user does.

use content::{ActivityInfo, Intent, LaunchMode};
use interfaces::Configuration;
use liblog::events::tags;
use system_server::am::model::{ActivityManager, LaunchState, Notice};

use crate::fake::{Device, LANDSCAPE, Packages, SHELL, WANTS_LANDSCAPE, assert_logged, intent};

fn device(open: &str) -> Device {
    let turns = ActivityInfo::CONFIG_ORIENTATION | ActivityInfo::CONFIG_SCREEN_SIZE;
    let packages = Packages::with("A B C other/X")
        .mode("Task", LaunchMode::SingleTask)
        .activity("other/Glass", |info| info.translucent = true)
        .activity("Brief", |info| info.no_history = true)
        .activity("Turns", |info| info.config_changes = turns)
        .activity("Wide", |info| info.screen_orientation = WANTS_LANDSCAPE)
        .activity("other/Eager", |info| info.resume_while_pausing = true);
    let mut device = Device::boot(packages);
    device.open(open);
    device
}

#[test]
fn the_boot_starts_home_and_ends_when_it_has_drawn() {
    let mut device = Device::off(Packages::default().home());
    device.input(|manager| manager.system_ready(false));
    assert_logged(
        "START u0 {act=android.intent.action.MAIN cat=[android.intent.category.HOME] \
         flg=0x10000000 cmp=home/.Home} from uid 1000",
    );
    assert!(!device.state().notices.contains(&Notice::FinishBooting));
    device.rest();
    assert_eq!(device.calls(), "Home.onCreate Home.onStart Home.onResume");
    assert!(device.state().notices.contains(&Notice::FinishBooting));
    assert_eq!(device.manager.next_deadline(), None);
}

#[test]
fn with_no_home_the_boot_ends_and_apps_still_start() {
    let mut device = Device::off(Packages::with("A"));
    device.run(|manager| manager.system_ready(false));
    assert_logged("No home screen found");
    assert!(device.state().notices.contains(&Notice::FinishBooting));
    device
        .run(|manager| manager.start_activity(SHELL, &intent("A", 0), Default::default()))
        .unwrap();
    device.finish(0);
    assert!(device.calls().ends_with("A.onPause A.onStop A.onDestroy"));
}

#[test]
fn a_factory_test_takes_the_place_of_home_and_of_persistent_apps() {
    let packages = Packages::default().app("factory", |app| app.system = true);
    let packages = packages.app("bar", |app| app.persistent = true).home();
    let mut device = Device::off(packages.activity("factory/Test", |_| {}));
    device.run(|manager| manager.system_ready(true));
    assert_eq!(
        (&*device.tasks(), device.find_process("bar")),
        ("Test", None)
    );
}

#[test]
fn the_old_activity_pauses_first_and_stops_last() {
    let mut device = device("A");
    device.state().events.clear();
    device.start("other/X", 0);
    let calls = "A.onUserLeaveHint A.onPause X.onCreate X.onStart X.onResume A.onStop";
    assert_eq!(device.calls(), calls);
    let events = [
        tags::am_create_activity,
        tags::am_pause_activity,
        tags::am_proc_start,
        tags::am_uid_running,
        tags::am_uid_active,
        tags::am_proc_bound,
        tags::am_set_resumed_activity,
        tags::am_restart_activity,
        tags::am_activity_launch_time,
        tags::am_stop_activity,
    ];
    assert_eq!(device.state().events, events);
    device.start("B", Intent::FLAG_ACTIVITY_NO_USER_ACTION);
    assert!(device.calls().starts_with("X.onPause B.onCreate"));
}

#[test]
fn back_destroys_an_activity_once_the_one_below_is_idle() {
    let mut device = device("A B");
    device.finish(0);
    let calls = "B.onPause A.onRestart A.onStart A.onResume B.onStop B.onDestroy";
    assert_eq!(device.calls(), calls);
    device.finish(0);
    assert_eq!(device.tasks(), "Home");
}

#[test]
fn what_lies_below_a_translucent_activity_stays_paused() {
    let mut device = device("A");
    device.start("other/Glass", 0);
    assert!(
        device
            .calls()
            .ends_with("A.onPause Glass.onCreate Glass.onStart Glass.onResume")
    );
    assert_eq!(device.adj("app"), 100);
    device.start("B", 0);
    assert!(device.calls().ends_with("B.onResume Glass.onStop A.onStop"));
    device.finish(0);
    assert!(
        device
            .calls()
            .contains("Glass.onResume A.onRestart A.onStart B.onStop")
    );
    device.kill("app");
    assert_eq!(
        device.calls(),
        "A.onCreate(state) A.onStart A.onResume A.onPause"
    );
}

#[test]
fn a_result_comes_before_on_restart() {
    let mut device = device("A");
    device.start_for_result("other/X", 0);
    let (caller, token) = device.top();
    assert_eq!(
        device.manager.calling_package(caller, &token).as_deref(),
        Some("app")
    );
    device.calls();
    device.finish(-1);
    let calls = "X.onPause A.onActivityResult(7,-1) A.onRestart A.onStart A.onResume";
    assert!(device.calls().starts_with(calls));

    device.start_for_result("other/X", 0);
    device.kill("other");
    assert!(
        device.calls().contains("A.onActivityResult(7,0)"),
        "a death cancels it"
    );
}

#[test]
fn a_new_intent_reaches_a_resumed_or_a_stopped_activity() {
    let mut device = device("A Task");
    device.start("Task", 0);
    assert_eq!(
        device.calls(),
        "Task.onPause Task.onNewIntent Task.onResume"
    );
    device.start("B", 0);
    device.start("C", 0);
    device.calls();
    device.start("Task", 0);
    let calls = "B.onDestroy C.onPause Task.onNewIntent Task.onRestart Task.onStart Task.onResume";
    assert_eq!(device.calls(), format!("{calls} C.onStop C.onDestroy"));
}

#[test]
fn an_activity_with_no_history_ends_when_it_is_left() {
    for (class, flags) in [("Brief", 0), ("B", Intent::FLAG_ACTIVITY_NO_HISTORY)] {
        let mut device = device("A");
        device.start(class, flags);
        device.run(|manager| manager.set_sleeping(true));
        device.run(|manager| manager.set_sleeping(false));
        assert_eq!(
            device.tasks(),
            format!("A {class} | Home"),
            "sleep is not leaving"
        );
        device.start("C", 0);
        assert_eq!(device.tasks(), "A C | Home");
        assert!(
            device
                .calls()
                .ends_with(&format!("{class}.onStop {class}.onDestroy"))
        );
    }
}

#[test]
fn a_hung_activity_holds_the_next_up_for_half_a_second() {
    let mut device = device("A");
    device.hang("app");
    device.start("other/X", 0);
    device.wait(499);
    assert_eq!(device.calls(), "");
    device.wait(1);
    assert_eq!(device.calls(), "X.onCreate X.onStart X.onResume");
    assert_logged("Activity pause timeout for ActivityRecord{3 u0 app/.A t2}");
    device.wait(11_000);
    assert_logged("Activity stop timeout");
    let (caller, token) = device.activity("A");
    let finished = device.run(|manager| manager.finish_activity(caller, &token, (0, None), false));
    assert_eq!(finished, Ok(true));
    device.wait(10_000);
    assert_logged("Activity destroy timeout");
    assert!(!device.dump("activities").contains("u0 app/.A"));
}

#[test]
fn an_activity_that_is_never_idle_delays_the_stop_by_ten_seconds() {
    let mut device = device("other/X A");
    device.hang("other");
    device.start("other/X", 0);
    device.wait(9_999);
    assert_eq!(device.calls(), "A.onUserLeaveHint A.onPause");
    device.wait(1);
    assert_eq!(device.calls(), "A.onStop");
}

#[test]
fn resume_while_pausing_does_not_wait() {
    let mut device = device("A");
    device.hang("app");
    device.start("other/Eager", 0);
    assert_eq!(
        device.calls(),
        "Eager.onCreate Eager.onStart Eager.onResume"
    );
}

#[test]
fn after_a_death_only_activities_with_saved_state_come_back() {
    let mut device = device("A B other/X");
    device.kill("app");
    assert_eq!((&*device.tasks(), &*device.calls()), ("A B X | Home", ""));
    device.finish(0);
    assert!(
        device
            .calls()
            .starts_with("X.onPause B.onCreate(state) B.onStart B.onResume")
    );
    device.kill("app");
    assert_logged("Force removing ActivityRecord{5 u0 app/.B t2}: app died, no saved state");
    assert_eq!(device.calls(), "A.onCreate(state) A.onStart A.onResume");
}

#[test]
fn a_start_survives_a_death_that_is_not_reported_yet() {
    let mut device = device("other/X A");
    let (pid, (caller, token)) = (device.process("other").pid, device.top());
    device
        .input(|manager| manager.finish_activity(caller, &token, (0, None), false))
        .unwrap();
    device.state().kill(pid);
    device.rest();
    assert!(
        device
            .calls()
            .contains("X.onCreate(state) X.onStart X.onResume")
    );
}

#[test]
fn a_start_is_cold_warm_or_hot() {
    let mut device = device("A");
    let state = |device: &Device| device.manager.last_launch().unwrap().state;
    assert_eq!(state(&device), LaunchState::Cold);
    device.launch("A");
    assert_eq!(state(&device), LaunchState::Hot);
    device.finish(0);
    device.launch("A");
    assert_eq!(state(&device), LaunchState::Warm);
    assert_logged("Displayed app/.A: +0ms");
}

#[test]
fn a_new_screen_recreates_what_does_not_handle_it() {
    let mut device = device("A Turns");
    device.run(|manager| manager.update_configuration(LANDSCAPE));
    assert_eq!(device.calls(), "Turns.onConfigurationChanged");
    device.finish(0);
    assert!(
        device
            .calls()
            .contains("A.onDestroy A.onCreate(state) A.onStart A.onResume")
    );
    device.run(|manager| manager.update_configuration(Configuration::default()));
    let calls = "A.onPause A.onStop A.onDestroy A.onCreate(state) A.onStart A.onResume";
    assert_eq!(device.calls(), calls);
}

#[test]
fn the_screen_turns_before_an_activity_is_created_or_comes_back() {
    let mut device = device("A");
    device.start("Wide", 0);
    assert_eq!(device.manager.configuration(), LANDSCAPE);
    device.finish(0);
    assert_eq!(device.manager.configuration(), Configuration::default());
    let calls = device.calls();
    assert_eq!(calls.matches("Wide.onCreate").count(), 1, "{calls}");
    assert!(calls.contains("A.onRestart") && !calls.contains("A.onDestroy"));
}

#[test]
fn sleep_stops_the_top_activity_and_waking_resumes_it() {
    let mut device = device("A");
    device.run(|manager| manager.set_sleeping(true));
    assert_eq!(device.calls(), "A.onPause A.onStop");
    device.run(|manager| manager.set_sleeping(false));
    assert_eq!(device.calls(), "A.onRestart A.onStart A.onResume");
}

#[test]
fn each_user_has_their_own_tasks_home_and_uids() {
    let mut device = device("A");
    assert!(!device.run(|manager| manager.switch_user(10)));
    device.manager.add_user(10);
    assert!(device.run(|manager| manager.switch_user(10)));
    assert_eq!(
        device.calls(),
        "A.onPause Home.onCreate Home.onStart Home.onResume A.onStop"
    );
    device.open("B");
    assert_eq!(
        (&*device.tasks(), device.top().0.uid),
        ("B | Home", 1_010_000)
    );
    assert!(!device.run(|manager| manager.remove_user(10)));
    device.run(|manager| manager.switch_user(0));
    assert!(device.run(|manager| manager.remove_user(10)));
    assert_eq!(device.tasks(), "A | Home");
    assert!(
        !device.dump("activities").contains("u10") && !device.dump("processes").contains("u10")
    );
}

#[test]
fn tasks_move_to_the_front_and_to_the_back() {
    let mut device = device("A B");
    let (caller, token) = device.top();
    assert!(!device.run(|manager| manager.move_task_to_back(caller, &token, false)));
    assert!(device.run(|manager| manager.move_task_to_back(caller, &token, true)));
    assert_eq!(device.tasks(), "Home | A B");
    assert_eq!(
        device.manager.tasks(device.process("home")).len(),
        1,
        "it sees only its own"
    );
    assert!(device.run(|manager| manager.move_task_to_front(SHELL, 2)));
    device.run(ActivityManager::go_home);
    assert!(
        device
            .calls()
            .contains("B.onPause Home.onNewIntent Home.onRestart")
    );
}
