//! Where a started activity goes: the numbered rules of `docs/activities.md`.

use content::{Intent, LaunchMode::*};
use interfaces::i_activity_manager::*;
use system_server::am::model::StartOptions;

use crate::fake::{Device, Packages, SHELL, assert_logged, intent, name};

pub const NEW_TASK: u32 = Intent::FLAG_ACTIVITY_NEW_TASK;
const SINGLE_TOP: u32 = Intent::FLAG_ACTIVITY_SINGLE_TOP;
const CLEAR_TOP: u32 = Intent::FLAG_ACTIVITY_CLEAR_TOP;
pub const CLEAR_TASK: u32 = Intent::FLAG_ACTIVITY_CLEAR_TASK;
const REORDER: u32 = Intent::FLAG_ACTIVITY_REORDER_TO_FRONT;
const MULTIPLE_TASK: u32 = Intent::FLAG_ACTIVITY_MULTIPLE_TASK;

pub fn device(open: &str) -> Device {
    let packages = Packages::with("A B C other/X other/Y")
        .mode("Top", SingleTop)
        .mode("Task", SingleTask)
        .mode("Alone", SingleInstance)
        .mode("other/Far", SingleTask)
        .activity("Free", |info| info.task_affinity = None)
        .activity("Alias", |info| {
            info.target_activity = Some("app.Top".into())
        })
        .activity("Clears", |info| info.clear_task_on_launch = true)
        .activity("Once", |info| info.finish_on_task_launch = true)
        .activity("other/Roams", |info| info.allow_task_reparenting = true)
        .activity("other/Private", |info| info.exported = false)
        .activity("other/Guarded", |info| {
            info.permission = Some("guard".into())
        });
    let mut device = Device::boot(packages);
    device.open(open);
    device
}

/// With these activities open, a start with these flags gives this result, these tasks and this
/// reason in the log.
#[track_caller]
fn check(open: &str, (class, flags): (&str, u32), result: i32, tasks: &str, why: &str) {
    let mut device = device(open);
    assert_eq!(
        (device.start(class, flags), &*device.tasks()),
        (result, tasks)
    );
    assert_logged(why);
}

#[test]
fn rule_1_new_task_cancels_a_result_at_once() {
    let mut device = device("A");
    device.start_for_result("other/X", NEW_TASK);
    assert!(
        device
            .calls()
            .starts_with("A.onPause A.onActivityResult(7,0) A.onResume")
    );
    assert_logged("NEW_TASK cancels the result");
    device.finish(RESULT_OK);
    assert!(!device.calls().contains("onActivityResult"));
}

#[test]
fn rule_2_adds_new_task() {
    check(
        "A",
        ("other/Far", 0),
        0,
        "Far | A | Home",
        "as it is singleTask",
    );
    check(
        "A",
        ("Alone", 0),
        0,
        "Alone | A | Home",
        "as it is singleInstance",
    );
    check(
        "A Alone",
        ("B", 0),
        0,
        "A B | Alone | Home",
        "as the caller is singleInstance",
    );

    let mut device = device("A");
    let x = intent("other/X", 0);
    device
        .run(|manager| manager.start_activity(SHELL, &x, Default::default()))
        .unwrap();
    assert_eq!(device.tasks(), "X | A | Home");
    assert_logged("as no activity is calling");

    let (caller, token) = device.top();
    device
        .input(|manager| manager.finish_activity(caller, &token, (0, None), false))
        .unwrap();
    let source = Some(token);
    let options = StartOptions {
        source,
        ..Default::default()
    };
    device
        .run(|manager| manager.start_activity(caller, &intent("B", 0), options))
        .unwrap();
    assert_eq!(device.tasks(), "A B | Home");
    assert_logged("as the caller is finishing");
}

#[test]
fn rule_3_finds_a_task_by_its_base_or_its_affinity() {
    check(
        "A",
        ("B", NEW_TASK),
        0,
        "A B | Home",
        "task #2 has its affinity app",
    );
    check(
        "A",
        ("Task", 0),
        0,
        "A Task | Home",
        "singleTask finds no instance there",
    );
    check(
        "Alone",
        ("A", 0),
        0,
        "A | Alone | Home",
        "no task that it may join",
    );
    check(
        "A Alone B",
        ("Alone", 0),
        2,
        "Alone | A B | Home",
        "holds its instance",
    );
    check(
        "Free B",
        ("Free", NEW_TASK | CLEAR_TOP),
        0,
        "Free | Home",
        "began with it",
    );

    let mut device = device("A");
    device.start("B", NEW_TASK | MULTIPLE_TASK);
    device.start("A", NEW_TASK | CLEAR_TOP | SINGLE_TOP);
    assert_eq!(
        device.tasks(),
        "A | B | Home",
        "the base beats a nearer affinity"
    );
}

#[test]
fn rule_3_does_not_apply_when_a_result_is_wanted() {
    let mut device = device("A");
    device.start_for_result("other/Far", 0);
    device.start_for_result("Alone", 0);
    assert_eq!(device.tasks(), "A Far Alone | Home");
    assert_logged("but a result is wanted");
}

#[test]
fn rule_4_clears_the_task_that_was_found() {
    check(
        "A B",
        ("C", NEW_TASK | CLEAR_TASK),
        0,
        "C | Home",
        "CLEAR_TASK empties it",
    );
    check(
        "A B",
        ("C", CLEAR_TASK),
        0,
        "A B C | Home",
        "the caller's task",
    );
    check(
        "A Task B C",
        ("Task", 0),
        3,
        "A Task | Home",
        "singleTask clears 2 above",
    );
    check(
        "A B C",
        ("B", NEW_TASK | CLEAR_TOP),
        0,
        "A B | Home",
        "is made anew",
    );
    check(
        "A B",
        ("C", NEW_TASK | CLEAR_TOP),
        0,
        "A B C | Home",
        "finds no instance",
    );
    check(
        "A Task other/Far",
        ("Task", 0),
        2,
        "A Task | Far | Home",
        "clears 0 above",
    );
}

#[test]
fn rule_4_compares_the_intent_with_the_base_intent() {
    let mut device = device("A B");
    assert_eq!(
        (device.launch("A"), &*device.tasks()),
        (START_TASK_TO_FRONT, "A B | Home")
    );
    assert_logged("the intent equals the task's base intent, so nothing is started");
    device.calls();
    let same = Intent::make_main_activity(name("A")).with_flags(NEW_TASK);
    assert_eq!(device.try_start(&same, None), Ok(START_DELIVERED_TO_TOP));
    assert!(!device.calls().contains("onNewIntent"));

    check(
        "A B",
        ("A", NEW_TASK),
        0,
        "A B A | Home",
        "the intent differs",
    );
    check(
        "Top",
        ("Top", NEW_TASK),
        3,
        "Top | Home",
        "singleTop gives it onNewIntent",
    );
}

#[test]
fn rule_4_pushes_another_component_unless_a_launcher_asks() {
    let mut device = device("A");
    assert_eq!(
        (device.launch("B"), &*device.tasks()),
        (START_TASK_TO_FRONT, "A | Home")
    );
    assert_logged("RESET_TASK_IF_NEEDED asks only for the task");
    check(
        "A B C",
        ("B", NEW_TASK | REORDER),
        0,
        "A B C B | Home",
        "pushed on top",
    );
    check(
        "A Top",
        ("Top", NEW_TASK),
        3,
        "A Top | Home",
        "on top already",
    );
}

#[test]
fn rule_4_resets_a_task_that_a_launcher_opens() {
    for (open, after) in [
        ("Clears B C", "Clears"),
        ("A Once B", "A B"),
        ("Once B", "Once B"),
    ] {
        let mut device = device(open);
        device.launch(open.split(' ').next().unwrap());
        assert_eq!(device.tasks(), format!("{after} | Home"));
    }

    let mut device = device("A Once");
    device.start_for_result("B", 0);
    device.launch("A");
    assert_eq!(
        device.tasks(),
        "A | Home",
        "a reply chain goes with its head"
    );
    assert_logged("the reset finishes 2");
}

#[test]
fn rule_4_reparents_an_activity_when_either_task_is_reset() {
    let mut pulled = device("A other/Roams");
    pulled.launch("other/X");
    assert_eq!(pulled.tasks(), "X Roams | Home | A");
    assert_logged("the reset moves in 1");

    let mut pushed = device("A other/Roams B");
    pushed.launch("A");
    assert_eq!(pushed.tasks(), "A B | Home | Roams");
}

#[test]
fn rule_5_puts_no_second_instance_on_a_single_top_one() {
    check(
        "A Top",
        ("Top", 0),
        3,
        "A Top | Home",
        "singleTop gives it onNewIntent",
    );
    check(
        "A B",
        ("B", SINGLE_TOP),
        3,
        "A B | Home",
        "SINGLE_TOP gives it",
    );
    check(
        "A Top B",
        ("Top", 0),
        0,
        "A Top B Top | Home",
        "the caller's task",
    );
    check(
        "A Top",
        ("Top", NEW_TASK | MULTIPLE_TASK),
        3,
        "A Top | Home",
        "on top already",
    );
    check(
        "A Top",
        ("Alias", SINGLE_TOP),
        3,
        "A Top | Home",
        "on top already",
    );

    let mut device = device("A Top");
    device.start_for_result("Top", 0);
    assert_eq!(
        device.tasks(),
        "A Top Top | Home",
        "unless a result is wanted"
    );
}

#[test]
fn rule_6_makes_a_new_task() {
    check(
        "A",
        ("other/X", NEW_TASK),
        0,
        "X | A | Home",
        "its affinity other, so it gets a new",
    );
    check(
        "A",
        ("A", NEW_TASK | MULTIPLE_TASK),
        0,
        "A | A | Home",
        "MULTIPLE_TASK is set",
    );
    check(
        "A",
        ("Free", NEW_TASK),
        0,
        "Free | A | Home",
        "it has no affinity",
    );
    check(
        "A Task",
        ("Task", MULTIPLE_TASK),
        3,
        "A Task | Home",
        "singleTask clears 0",
    );
    let on_home = NEW_TASK | Intent::FLAG_ACTIVITY_TASK_ON_HOME;
    check("A", ("other/X", on_home), 0, "X | Home | A", "new task");
}

#[test]
fn rule_7_uses_the_callers_task() {
    check(
        "A",
        ("other/X", 0),
        0,
        "A X | Home",
        "it goes to the caller's task",
    );
    check(
        "A B C",
        ("B", CLEAR_TOP),
        0,
        "A B | Home",
        "standard without SINGLE_TOP",
    );
    check(
        "A B C",
        ("B", CLEAR_TOP | SINGLE_TOP),
        3,
        "A B | Home",
        "which gets onNewIntent",
    );
    check(
        "A Top C",
        ("Top", CLEAR_TOP),
        3,
        "A Top | Home",
        "which gets onNewIntent",
    );
    check(
        "A B A C",
        ("A", CLEAR_TOP | SINGLE_TOP),
        3,
        "A B A | Home",
        "clears 1 above",
    );
    check(
        "A B C",
        ("B", REORDER),
        3,
        "A C B | Home",
        "REORDER_TO_FRONT lifts",
    );
    check(
        "A B C",
        ("B", REORDER | CLEAR_TOP),
        0,
        "A B | Home",
        "CLEAR_TOP clears",
    );
    check(
        "A B",
        ("C", REORDER),
        0,
        "A B C | Home",
        "the caller's task",
    );
}
