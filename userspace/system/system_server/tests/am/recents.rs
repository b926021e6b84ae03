//! Recents, document tasks, and what the removal of a task does.

use content::{ActivityInfo, Intent, LaunchMode::SingleTask};
use interfaces::i_activity_manager::*;
use system_server::am::model::{Caller, limits::MAX_RECENT_TASKS};

use crate::fake::{Device, Packages, SHELL, assert_logged, intent, name};
use crate::placement::NEW_TASK;

const NEW_DOCUMENT: u32 = Intent::FLAG_ACTIVITY_NEW_DOCUMENT;
const MULTIPLE_TASK: u32 = Intent::FLAG_ACTIVITY_MULTIPLE_TASK;
const RETAIN: u32 = Intent::FLAG_ACTIVITY_RETAIN_IN_RECENTS;

fn device(open: &str) -> Device {
    let mode = |mode| move |info: &mut ActivityInfo| info.document_launch_mode = mode;
    let packages = Packages::with("A B other/X")
        .mode("Task", SingleTask)
        .activity("Into", mode(ActivityInfo::DOCUMENT_LAUNCH_INTO_EXISTING))
        .activity("Always", mode(ActivityInfo::DOCUMENT_LAUNCH_ALWAYS))
        .activity("Never", mode(ActivityInfo::DOCUMENT_LAUNCH_NEVER))
        .activity("Two", |info| info.max_recents = Some(2))
        .activity("Leaves", |info| info.auto_remove_from_recents = true)
        .activity("Hidden", |info| info.exclude_from_recents = true)
        .activity("Apart", |info| info.task_affinity = Some("apart".into()));
    let mut device = Device::boot(packages);
    device.open(open);
    device
}

/// The ids of the tasks in Recents.
fn cards(device: &Device) -> Vec<i32> {
    let tasks = device.manager.recent_tasks(SHELL, usize::MAX);
    tasks.iter().map(|task| task.id).collect()
}

fn open_document(device: &mut Device, class: &str, flags: u32, uri: &str) -> i32 {
    device
        .try_start(&intent(class, flags).with_data(uri), None)
        .unwrap()
}

#[test]
fn a_task_stays_in_recents_after_back_and_starts_again_from_its_base_intent() {
    let mut device = device("A");
    device.finish(0);
    assert_eq!((&*device.tasks(), cards(&device)), ("Home", vec![2]));
    let result = device.run(|manager| manager.start_activity_from_recents(SHELL, 2));
    assert_eq!((result, &*device.tasks()), (Ok(START_SUCCESS), "A | Home"));
    assert_logged("flg=0x10300000 cmp=app/.A} from uid 10002\napp/.A in task #2");
    device.home();
    let result = device.run(|manager| manager.start_activity_from_recents(SHELL, 2));
    assert_eq!(result, Ok(START_TASK_TO_FRONT));
}

#[test]
fn recents_has_one_task_for_each_affinity() {
    let mut device = device("A");
    device.start("Apart", NEW_TASK);
    device.start("B", NEW_TASK | MULTIPLE_TASK);
    assert_eq!(
        (&*device.tasks(), cards(&device)),
        ("B | Apart | A | Home", vec![4, 3])
    );
    device.launch("A");
    assert_eq!(cards(&device), [2, 3]);
}

#[test]
fn an_app_sees_only_its_own_recent_tasks() {
    let mut device = device("A");
    device.launch("other/X");
    let seen = device.manager.recent_tasks(device.process("app"), 9);
    assert_eq!(Vec::from_iter(seen.iter().map(|task| task.id)), [2]);
}

#[test]
fn an_ended_task_outlasts_a_force_stop_but_not_the_clearing_of_data() {
    let mut device = device("A");
    device.run(|manager| manager.force_stop_package("app", 0, "test"));
    for (keeps_tasks, left) in [(true, vec![2]), (false, vec![])] {
        device.run(|manager| manager.forget_package("app", 0, keeps_tasks));
        assert_eq!(cards(&device), left);
    }
}

#[test]
fn each_document_has_a_task_which_is_cleared_when_it_is_opened_again() {
    for (class, flags) in [("B", NEW_DOCUMENT), ("Into", 0)] {
        let mut device = device("A");
        open_document(&mut device, class, flags, "doc:1");
        device.start("other/X", 0);
        open_document(&mut device, class, flags, "doc:2");
        assert_eq!(device.tasks(), format!("{class} | {class} X | A | Home"));
        assert_eq!(
            open_document(&mut device, class, flags, "doc:1"),
            START_TASK_TO_FRONT
        );
        assert!(device.calls().contains(&format!("{class}.onNewIntent")));
        assert_eq!(device.tasks(), format!("{class} | {class} | A | Home"));
        assert_eq!(cards(&device), [3, 4, 2]);
        device.start("Task", 0);
        assert!(
            device.tasks().starts_with("A Task |"),
            "affinity finds no document"
        );
    }
}

#[test]
fn the_manifest_and_a_wanted_result_overrule_the_flags_for_documents() {
    for (class, flags, tasks) in [
        ("Always", 0, "Always | Always | A | Home"),
        ("B", NEW_DOCUMENT | MULTIPLE_TASK, "B | B | A | Home"),
        ("Never", NEW_DOCUMENT | MULTIPLE_TASK, "Never | A | Home"),
        ("Task", NEW_DOCUMENT | MULTIPLE_TASK, "A Task | Home"),
    ] {
        let mut device = device("A");
        (0..2).for_each(|_| _ = open_document(&mut device, class, flags, "doc:1"));
        assert_eq!(device.tasks(), tasks);
    }
    let mut device = device("A");
    device.start_for_result("Always", 0);
    assert_eq!(device.tasks(), "A Always | Home");
}

#[test]
fn which_tasks_leave_recents_with_their_last_activity() {
    for (class, flags, stays) in [
        ("B", NEW_DOCUMENT, false),
        ("B", NEW_DOCUMENT | RETAIN, true),
        ("Into", 0, true),
        ("Leaves", NEW_DOCUMENT | RETAIN, false),
    ] {
        let mut device = device("A");
        device.start(class, flags);
        device.finish(0);
        assert_eq!(cards(&device).contains(&3), stays, "{class} {flags:x}");
    }
}

#[test]
fn max_recents_bounds_the_documents_of_one_activity() {
    for (class, most) in [("Two", 2), ("B", 8)] {
        let mut device = device("A");
        for number in 0..10 {
            open_document(&mut device, class, NEW_DOCUMENT, &format!("doc:{number}"));
        }
        let expected = (3..=12).rev().take(most).chain([2]);
        assert_eq!(cards(&device), Vec::from_iter(expected));
    }
}

#[test]
fn an_excluded_task_is_finished_once_the_user_has_gone_on_to_another() {
    let mut device = device("Hidden");
    device.home();
    assert_eq!(device.tasks(), "Home | Hidden");
    device.launch("other/X");
    assert_eq!(device.tasks(), "X | Home");
}

#[test]
fn the_oldest_of_too_many_tasks_is_removed_and_so_are_those_of_an_earlier_session() {
    let class = |number| format!("p{number}/A");
    let classes = Vec::from_iter((0..MAX_RECENT_TASKS + 2).map(class));
    let mut device = Device::boot(Packages::with(&classes.join(" ")));
    classes[1..].iter().for_each(|class| device.open(class));
    assert_eq!(
        (cards(&device).len(), cards(&device).last()),
        (MAX_RECENT_TASKS, Some(&3))
    );
    assert!(!device.dump("activities").contains("p1/"));
    device.wait(7 * 3_600_000);
    device.open(&classes[0]);
    assert_eq!(cards(&device).len(), 5);
}

#[test]
fn removing_a_task_kills_its_process_once_that_is_in_the_background() {
    for goes_home in [true, false] {
        let mut device = device("A");
        if goes_home {
            device.home();
        }
        assert!(device.run(|manager| manager.remove_task(SHELL, 2)));
        assert_logged("): remove task");
        assert_eq!((device.find_process("app"), cards(&device)), (None, vec![]));
    }
}

#[test]
fn removing_a_task_spares_a_process_that_has_another_in_recents() {
    let mut device = device("A");
    device.start("Apart", NEW_TASK);
    device.home();
    for (task, lives) in [(2, true), (3, false)] {
        device.run(|manager| manager.remove_task(SHELL, task));
        assert_eq!(device.find_process("app").is_some(), lives);
    }
}

#[test]
fn removing_an_ended_task_kills_its_process_too() {
    let mut device = device("A");
    device.finish(0);
    assert!(device.run(|manager| manager.remove_task(SHELL, 2)));
    assert_eq!(device.find_process("app"), None);
}

#[test]
fn a_force_stop_finishes_what_lies_above_the_packages_activities() {
    for (open, left) in [("A other/X", "Home"), ("other/X A other/X", "X | Home")] {
        let mut device = device(open);
        device.run(|manager| manager.force_stop_package("app", 0, "test"));
        assert_eq!(device.tasks(), left);
    }
}

#[test]
fn the_clearing_of_data_removes_a_running_task_that_the_package_began() {
    let mut device = device("A other/X");
    let (caller, root) = device.activity("A");
    let _ = device.run(|manager| manager.finish_activity(caller, &root, (0, None), false));
    device.run(|manager| manager.force_stop_package("app", 0, "test"));
    assert_eq!(device.tasks(), "X | Home");
    device.run(|manager| manager.forget_package("app", 0, false));
    assert_eq!((&*device.tasks(), cards(&device)), ("Home", vec![]));
}

#[test]
fn a_task_that_never_drew_leaves_no_card() {
    let mut device = device("A");
    device.hang("app");
    device.start("Apart", NEW_TASK);
    device.wait(500);
    assert_eq!(cards(&device), [3, 2]);
    device.run(|manager| manager.force_stop_package("app", 0, "test"));
    assert_eq!(cards(&device), [2]);
}

#[test]
fn opening_recents_does_not_finish_the_excluded_task_that_was_in_front() {
    let recents = "org.morula.systemui/RecentsActivity";
    let packages = Packages::default()
        .activity("Hidden", |info| info.exclude_from_recents = true)
        .activity(recents, |info| info.exclude_from_recents = true);
    let mut device = Device::boot(packages);
    device.open("Hidden");
    device.launch(recents);
    assert_eq!(device.tasks(), "RecentsActivity | Home | Hidden");
}

#[test]
fn a_base_intent_counts_against_the_quota_after_its_root_has_gone() {
    let mut device = device("A");
    let mut large = intent("B", NEW_TASK | MULTIPLE_TASK);
    large.extras.put("bytes", vec![0_u8; 100 * 1024]);
    let starts = (0..60).take_while(|_| {
        let is_started = device.try_start(&large, None).is_ok();
        if is_started {
            let (caller, root) = device.top();
            device.start("A", 0);
            let _ = device.run(|manager| manager.finish_activity(caller, &root, (0, None), false));
        }
        is_started
    });
    assert_eq!(starts.count(), 40);
}

#[test]
fn an_ended_task_keeps_no_large_intent() {
    for (length, stays) in [(100, true), (10_000, false)] {
        let mut device = device("A");
        let uri = format!("doc:{}", "x".repeat(length));
        open_document(&mut device, "Into", 0, &uri);
        device.finish(0);
        assert_eq!(cards(&device).contains(&3), stays);
    }
}

#[test]
fn only_the_system_can_name_the_activity_that_is_to_be_home() {
    let home = Intent::home()
        .with_component(name("A"))
        .with_flags(NEW_TASK);
    let with_more = home.clone().with_category(Intent::CATEGORY_LAUNCHER);
    for (caller, intent, is_home) in [
        (SHELL, &home, false),
        (Caller::system(0), &home, true),
        (Caller::system(0), &with_more, false),
    ] {
        let mut device = device("other/X");
        let _ = device.run(|manager| manager.start_activity(caller, intent, Default::default()));
        let front = &device.manager.tasks(SHELL)[0];
        assert_eq!((&front.activities[0], front.is_home), (&name("A"), is_home));
    }
}

#[test]
fn clear_top_with_a_reset_gives_a_standard_root_a_new_task() {
    let mut device = device("A B");
    let flags = NEW_TASK | Intent::FLAG_ACTIVITY_CLEAR_TOP;
    open_document(
        &mut device,
        "A",
        flags | Intent::FLAG_ACTIVITY_RESET_TASK_IF_NEEDED,
        "new:1",
    );
    assert_eq!((&*device.tasks(), cards(&device)), ("A | Home", vec![3]));
    assert!(device.dump("recents").contains("dat=new:1"));
}

#[test]
fn a_single_task_root_clears_what_the_reset_would_have_moved_out() {
    let packages = Packages::default()
        .mode("Task", SingleTask)
        .activity("other/Guest", |info| info.allow_task_reparenting = true);
    let mut device = Device::boot(packages);
    device.open("Task other/Guest");
    device.launch("Task");
    assert_eq!(device.tasks(), "Task | Home");
}
