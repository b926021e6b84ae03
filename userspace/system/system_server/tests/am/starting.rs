//! The results of a start, and the starts that are refused or held.

use std::sync::Arc;

use content::Intent;
use interfaces::{IActivityController, i_activity_manager::*};
use parcel::{Error, Interface, Strong};
use system_server::am::model::StartOptions;

use crate::fake::{SHELL, assert_logged, intent, name};
use crate::placement::{CLEAR_TASK, NEW_TASK, device};

const FORWARD_RESULT: u32 = Intent::FLAG_ACTIVITY_FORWARD_RESULT;

#[test]
fn a_forwarded_result_goes_to_the_first_caller() {
    let mut device = device("A");
    device.start_for_result("B", 0);
    assert_eq!(
        device.start_for_result("C", FORWARD_RESULT),
        START_FORWARD_AND_REQUEST_CONFLICT
    );
    device.start("C", FORWARD_RESULT);
    device.finish(5);
    device.finish(6);
    let calls = device.calls();
    assert!(
        calls.contains("A.onActivityResult(7,5) A.onRestart"),
        "{calls}"
    );
    assert_eq!(calls.matches("onActivityResult").count(), 1);
}

/// Allows only the package `app`, and dies at the sight of `C`.
struct Controller;

impl Interface for Controller {}

impl IActivityController for Controller {
    fn activity_starting(&self, intent: &Intent, package: &str) -> parcel::Result<bool> {
        if intent.component == Some(name("C")) {
            Err(Error::DeadObject)
        } else {
            Ok(package == "app")
        }
    }
}

#[test]
fn a_start_that_the_controller_aborts_seems_to_succeed() {
    let mut device = device("A");
    let controller = Strong::<dyn IActivityController>::new(Arc::new(Controller));
    device.run(|manager| manager.set_activity_controller(Some(controller)));
    assert_eq!(device.start_for_result("other/X", 0), START_SUCCESS);
    assert_logged("other/.X is ABORTED");
    assert!(device.calls().contains("A.onActivityResult(7,0)"));
    for class in ["B", "C", "other/X"] {
        device.start(class, 0);
    }
    assert_eq!(device.tasks(), "A B C X | Home");
}

#[test]
fn a_start_that_cannot_be_made_changes_nothing() {
    let mut device = device("A");
    assert_eq!(device.start("Nobody", 0), START_CLASS_NOT_FOUND);
    assert_eq!(
        device.try_start(&Intent::new("nothing"), None),
        Ok(START_INTENT_NOT_RESOLVED)
    );
    for (class, why) in [
        ("other/Private", "not exported from uid 10001"),
        ("other/Guarded", "requires guard"),
    ] {
        let refusal = device.try_start(&intent(class, 0), None);
        assert!(
            matches!(&refusal, Err(Error::Security(text)) if text.ends_with(why)),
            "{refusal:?}"
        );
    }
    let huge = intent("B", 0).with_extra("bytes", vec![0_u8; 200_000]);
    assert!(matches!(
        device.try_start(&huge, None),
        Err(Error::IllegalArgument(_))
    ));
    let stranger = system_server::am::model::Caller::new(5, 10_000);
    let start =
        device.run(|manager| manager.start_activity(stranger, &intent("B", 0), Default::default()));
    assert_eq!(start, Ok(START_PERMISSION_DENIED));
    assert_eq!((&*device.tasks(), &*device.calls()), ("A | Home", ""));
}

#[test]
fn an_app_cannot_pile_up_activities_without_end() {
    let mut device = device("A");
    let started = (1..).take_while(|_| device.try_start(&intent("B", 0), None).is_ok());
    assert_eq!(
        started.last(),
        Some(system_server::am::model::limits::MAX_ACTIVITIES - 1)
    );
    assert_eq!(device.start("C", NEW_TASK | CLEAR_TASK), START_SUCCESS);
}

#[test]
fn start_if_needed_returns_the_intent_to_its_caller() {
    let mut device = device("A Top");
    let (caller, token) = device.top();
    let options = StartOptions {
        source: Some(token),
        only_if_needed: true,
        ..Default::default()
    };
    let result = device.run(|manager| manager.start_activity(caller, &intent("Top", 0), options));
    assert_eq!(
        (result, &*device.calls()),
        (Ok(START_RETURN_INTENT_TO_CALLER), "")
    );
}

#[test]
fn after_the_home_key_a_start_from_the_background_waits_five_seconds() {
    let mut device = device("A");
    device.home();
    let app = device.process("app");
    let result =
        device.run(|manager| manager.start_activity(app, &intent("B", 0), Default::default()));
    assert_eq!(result, Ok(START_SWITCHES_CANCELED));
    device.wait(4_999);
    assert_eq!(device.tasks(), "Home | A");
    device.wait(1);
    assert_eq!(device.tasks(), "A B | Home");
}

#[test]
fn a_locked_task_keeps_the_screen() {
    let mut device = device("A");
    assert!(device.run(|manager| manager.lock_task(SHELL, Some(2))));
    assert_eq!(
        device.start("other/X", NEW_TASK),
        START_RETURN_LOCK_TASK_MODE_VIOLATION
    );
    device.start("B", 0);
    device.home();
    assert_eq!(device.tasks(), "A B | Home");
    device.run(|manager| manager.lock_task(SHELL, None));
    device.home();
    assert_eq!(device.tasks(), "Home | A B");
}

#[test]
fn a_token_counts_only_in_its_own_process() {
    let mut device = device("A other/X");
    let (thief, (_, token)) = (device.process("other"), device.activity("A"));
    assert_eq!(
        device.run(|manager| manager.finish_activity(thief, &token, (0, None), true)),
        Ok(false)
    );
    assert_eq!(device.tasks(), "A X | Home");
}
