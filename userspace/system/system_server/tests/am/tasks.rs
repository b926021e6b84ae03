//! What a task stands for, the order in which it is cleared, and the ways to finish.

use content::{Intent, LaunchMode::SingleTop};
use interfaces::i_activity_manager::*;
use system_server::am::model::{ActivityManager, StartOptions};

use crate::fake::{Device, Packages, SHELL, assert_logged, intent, name};
use crate::placement::{CLEAR_TASK, NEW_TASK, device};

const CLEAR_TOP: u32 = Intent::FLAG_ACTIVITY_CLEAR_TOP;
const FORWARD_RESULT: u32 = Intent::FLAG_ACTIVITY_FORWARD_RESULT;

/// The resumed activity finishes, and starts another before it has paused.
fn finish_then_start(device: &mut Device, class: &str) {
    let (caller, token) = device.top();
    let finish =
        |manager: &mut ActivityManager| manager.finish_activity(caller, &token, (0, None), false);
    device.input(finish).unwrap();
    let options = StartOptions {
        source: Some(token),
        ..Default::default()
    };
    device
        .run(|manager| manager.start_activity(caller, &intent(class, 0), options))
        .unwrap();
}

#[test]
fn a_start_that_is_refused_cancels_its_result() {
    for class in ["other/Private", "other/Guarded"] {
        let mut device = device("A");
        assert!(device.try_start(&intent(class, 0), Some(7)).is_err());
        assert_eq!(
            device.calls(),
            "A.onPause A.onActivityResult(7,0) A.onResume"
        );
    }
}

#[test]
fn a_result_that_is_forwarded_to_nobody_is_cancelled() {
    let mut device = device("A");
    device.start_for_result("B", 0);
    assert_eq!(
        device.start("Nobody", FORWARD_RESULT),
        START_CLASS_NOT_FOUND
    );
    assert_logged("START u0 {flg=0x2000000 cmp=app/.Nobody}");
    device.finish(5);
    let calls = device.calls();
    assert!(
        calls.contains("(7,0)") && !calls.contains("(7,5)"),
        "{calls}"
    );
}

#[test]
fn the_task_made_for_a_finishing_caller_takes_its_affinity_and_base_intent() {
    let mut device = device("A");
    finish_then_start(&mut device, "other/X");
    let dump = device.dump("activities");
    assert!(
        dump.contains("#3 A=app") && !dump.contains("A=other"),
        "{dump}"
    );
    assert_eq!(device.launch("A"), START_TASK_TO_FRONT);
    assert_eq!(device.tasks(), "X | Home");

    // A launch mode adds NEW_TASK first, and then the task is the target's own.
    let mut device = crate::placement::device("A");
    finish_then_start(&mut device, "other/Far");
    assert!(device.dump("activities").contains("#3 A=other"));
}

#[test]
fn a_task_keeps_its_base_intent_whatever_its_root_becomes() {
    let mut device = device("A B");
    device.start("C", NEW_TASK | CLEAR_TASK);
    assert_eq!(device.start("C", NEW_TASK), START_SUCCESS);
    assert_eq!(device.launch("A"), START_TASK_TO_FRONT);
    assert_eq!(device.tasks(), "C C | Home");
    assert_logged("the intent equals the task's base intent");
}

#[test]
fn a_root_can_relinquish_the_identity_of_its_task() {
    let packages = Packages::with("other/X other/Y");
    let mut device =
        Device::boot(packages.activity("Gives", |info| info.relinquish_task_identity = true));
    device.open("Gives other/X other/Y");
    let dump = device.dump("recents");
    assert!(
        dump.contains("#2 A=other") && dump.contains("realActivity=other/.X"),
        "{dump}"
    );
    device.start("other/Y", NEW_TASK);
    assert_eq!(
        device.tasks(),
        "Y | Gives X Y | Home",
        "it is still found by its first affinity"
    );
}

#[test]
fn an_alias_and_its_target_are_the_same_base_intent() {
    let packages =
        Packages::with("A B").activity("Alias", |info| info.target_activity = Some("app.A".into()));
    let mut device = Device::boot(packages);
    device.open("Alias B");
    assert_eq!(device.launch("A"), START_TASK_TO_FRONT);
}

#[test]
fn clear_top_finishes_from_the_bottom_up_and_a_standard_instance_last() {
    let mut device = device("A B C");
    device.start("A", CLEAR_TOP);
    let calls = "B.onDestroy C.onPause A.onDestroy A.onCreate A.onStart A.onResume";
    assert_eq!(device.calls(), format!("{calls} C.onStop C.onDestroy"));
}

#[test]
fn clear_task_finishes_from_the_root_up() {
    let mut device = device("A B C");
    device.start("Top", NEW_TASK | CLEAR_TASK);
    assert!(
        device
            .calls()
            .starts_with("A.onDestroy B.onDestroy C.onPause Top.onCreate")
    );
}

#[test]
fn a_task_that_is_found_is_cleared_twice() {
    for (flags, tasks) in [(0, "A B A B | Home"), (NEW_TASK, "A B | Home")] {
        let mut device = device("A B A B C");
        device.start("B", CLEAR_TOP | flags);
        assert_eq!(device.tasks(), tasks);
    }
}

#[test]
fn single_top_is_delivered_to_top_even_if_its_task_moves_and_needs_a_process() {
    let mut device = Device::boot(Packages::with("A").mode("Top", SingleTop));
    device.open("A Top");
    device.home();
    assert_eq!(device.start("Top", NEW_TASK), START_DELIVERED_TO_TOP);
    device.home();
    device.kill("app");
    assert_eq!(device.start("Top", NEW_TASK), START_SUCCESS);
    assert_eq!(device.tasks(), "A Top Top | Home");
}

#[test]
fn the_top_activity_gets_a_new_intent_while_the_screen_is_off() {
    let mut device = device("A Task");
    device.run(|manager| manager.set_sleeping(true));
    device.calls();
    let start = |manager: &mut ActivityManager| {
        manager.start_activity(SHELL, &intent("Task", 0), Default::default())
    };
    assert_eq!(device.run(start), Ok(START_DELIVERED_TO_TOP));
    assert_eq!(device.calls(), "Task.onNewIntent");
}

#[test]
fn start_if_needed_starts_what_is_not_found() {
    let mut device = device("A B");
    let (caller, token) = device.top();
    for (flags, result) in [
        (NEW_TASK, START_RETURN_INTENT_TO_CALLER),
        (
            Intent::FLAG_ACTIVITY_REORDER_TO_FRONT,
            START_DELIVERED_TO_TOP,
        ),
    ] {
        let options = StartOptions {
            source: Some(token.clone()),
            only_if_needed: true,
            ..Default::default()
        };
        let start = |manager: &mut ActivityManager| {
            manager.start_activity(caller, &intent("B", flags), options)
        };
        assert_eq!(device.run(start), Ok(result));
    }
}

#[test]
fn a_task_on_home_has_home_behind_it_each_time_that_it_comes_to_the_front() {
    let mut device = device("A");
    device.start("other/X", NEW_TASK | Intent::FLAG_ACTIVITY_TASK_ON_HOME);
    device.launch("A");
    device.run(|manager| manager.move_task_to_front(SHELL, 3));
    assert_eq!(device.tasks(), "X | Home | A");
}

#[test]
fn a_reset_finishes_from_the_top_down() {
    let mut device = device("Clears B C");
    device.launch("Clears");
    assert!(device.calls().contains("C.onDestroy B.onDestroy"));
}

#[test]
fn a_reset_clears_from_a_marked_activity_up_even_after_that_has_finished() {
    for has_finished in [false, true] {
        let mut device = device("A B");
        // Only for a result does it stay in the task, since the flag also means NEW_DOCUMENT.
        device.start_for_result("other/X", Intent::FLAG_ACTIVITY_CLEAR_WHEN_TASK_RESET);
        device.start("C", 0);
        device.start("other/Y", 0);
        if has_finished {
            let (caller, token) = device.activity("X");
            device
                .run(|manager| manager.finish_activity(caller, &token, (0, None), false))
                .unwrap();
        }
        device.launch("A");
        assert_eq!(device.tasks(), "A B | Home");
    }
}

#[test]
fn activities_of_one_affinity_leave_for_one_task() {
    let mut device = device("A other/Roams B other/Roams");
    device.launch("A");
    assert_eq!(device.tasks(), "A B | Home | Roams Roams");
}

#[test]
fn finish_affinity_stops_at_another_affinity() {
    let mut device = device("A other/X B C");
    let (caller, token) = device.top();
    assert!(device.run(|manager| manager.finish_activity_affinity(caller, &token)));
    assert_eq!(device.tasks(), "A X | Home");
    assert!(
        device
            .calls()
            .starts_with("C.onPause B.onDestroy X.onRestart")
    );
}

#[test]
fn an_activity_finishes_what_it_has_started_by_the_request_code() {
    let mut device = device("A");
    device.start_for_result("B", 0);
    let (caller, token) = device.activity("A");
    for (code, tasks) in [(8, "A B | Home"), (7, "A | Home")] {
        device.run(|manager| manager.finish_sub_activity(caller, &token, code));
        assert_eq!(device.tasks(), tasks);
    }
    assert!(device.calls().contains("A.onActivityResult(7,0)"));
}

#[test]
fn the_result_of_a_finish_waits_for_the_next_resume() {
    let mut device = device("A");
    device.start_for_result("B", 0);
    device.start("A", Intent::FLAG_ACTIVITY_REORDER_TO_FRONT);
    device.calls();
    let (caller, token) = device.activity("B");
    device
        .run(|manager| manager.finish_activity(caller, &token, (5, None), false))
        .unwrap();
    assert_eq!(device.calls(), "B.onDestroy");
    device.launch("A");
    assert!(device.calls().contains("A.onActivityResult(7,5)"));
}

#[test]
fn only_a_root_finishes_and_removes_its_task_in_an_app_that_has_opted_in() {
    for (class, opts_in, tasks, cards) in [
        ("C", true, "A B | Home", 1),
        ("A", true, "Home", 0),
        ("C", false, "Home", 0),
    ] {
        let packages = Packages::default().app("app", |app| app.follows_target_sdk = opts_in);
        let add = |packages: Packages, class| packages.activity(class, |_| {});
        let mut device = Device::boot(["A", "B", "C"].into_iter().fold(packages, add));
        device.open("A B C");
        let (caller, token) = device.activity(class);
        device
            .run(|manager| manager.finish_activity(caller, &token, (0, None), true))
            .unwrap();
        assert_eq!(device.tasks(), tasks);
        assert_eq!(device.manager.recent_tasks(SHELL, 9).len(), cards);
        assert!(device.find_process("app").is_some());
    }
}

#[test]
fn dont_keep_activities_destroys_each_that_stops_and_keeps_its_state() {
    let mut device = device("A");
    device
        .state()
        .settings
        .insert("always_finish_activities", 1);
    device.start_for_result("B", 0);
    assert!(device.calls().ends_with("B.onResume A.onStop A.onDestroy"));
    assert_eq!(device.tasks(), "A B | Home");
    device.finish(5);
    let calls = "B.onPause A.onCreate(state) A.onStart A.onActivityResult(7,5) A.onResume";
    assert!(device.calls().starts_with(calls));
    device.run(|manager| manager.set_sleeping(true));
    assert_eq!(device.calls(), "A.onPause A.onStop");
    device.run(|manager| manager.set_sleeping(false));
    device.home();
    assert!(device.calls().ends_with("A.onStop A.onDestroy"));
}

#[test]
fn home_is_not_looked_for_in_an_ordinary_task() {
    let mut device = Device::boot(Packages::default().activity("home/Options", |_| {}));
    device.start(
        "home/Options",
        NEW_TASK | Intent::FLAG_ACTIVITY_MULTIPLE_TASK,
    );
    let (caller, token) = device.activity("Home");
    device
        .run(|manager| manager.finish_activity(caller, &token, (0, None), false))
        .unwrap();
    device.home();
    assert_eq!(device.tasks(), "Home | Options");
    assert_eq!(device.manager.activity_on_screen(), Some(name("home/Home")));
}
