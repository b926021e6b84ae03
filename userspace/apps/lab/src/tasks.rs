//! The commands about activities and tasks, which the screen's buttons use too.

use sdk::interfaces::i_activity_manager::*;
use sdk::prelude::*;

use crate::activity::LabActivity;

type Cx = Context<LabActivity>;

const REQUEST_CODE: i32 = 1;

pub const USAGE: &str = "start|start-for-result|finish-then-start INTENT, finish [RESULT], \
    finish-affinity, finish-and-remove-task, finish-started, recreate, move-to-back";

/// Gives nothing for words that are not its own.
pub fn run(lab: &mut LabActivity, cx: &Cx, words: &[&str]) -> Option<Result<()>> {
    let intent = || Intent::parse_args(&words[1..]).map_err(|why| Error::IllegalArgument(why.0));
    let finish = |result| {
        cx.set_result(result, None);
        cx.finish();
    };
    Some(match *words {
        ["start", ..] => intent().and_then(|intent| start(lab, cx, &intent, false)),
        ["start-for-result", ..] => intent().and_then(|intent| start(lab, cx, &intent, true)),
        ["finish-then-start", ..] => intent().and_then(|intent| {
            cx.finish();
            start(lab, cx, &intent, false)
        }),
        ["finish"] => {
            cx.finish();
            Ok(())
        }
        ["finish", result] => crate::commands::number(result).map(finish),
        ["finish-affinity"] => cx.finish_affinity(),
        ["finish-and-remove-task"] => {
            cx.finish_and_remove_task();
            Ok(())
        }
        ["finish-started"] => cx.finish_sub_activity(REQUEST_CODE),
        ["recreate"] => cx.recreate(),
        ["move-to-back"] => cx.move_task_to_back(true).map(drop),
        _ => return None,
    })
}

/// Starts an activity, and says in the log and on the screen what the activity manager answered.
pub fn start(lab: &LabActivity, cx: &Cx, intent: &Intent, for_result: bool) -> Result<()> {
    let outcome = cx.start_activity_for_code(intent, if for_result { REQUEST_CODE } else { -1 });
    let result = match &outcome {
        Ok(code) | Err(Error::ServiceSpecific(code, _)) => format!("{} ({code})", name_of(*code)),
        Err(Error::Security(_)) => "SecurityException".into(),
        Err(_) => "an error".into(),
    };
    let target = intent
        .component
        .as_ref()
        .map(ComponentName::simple_class_name);
    let text = format!(
        "start of {}: {result}",
        target.unwrap_or("an implicit intent")
    );
    lab.instance.note(&text);
    *LAST_START.lock() = Some(text);
    outcome.map(drop)
}

/// What the last start from this process came to, for whichever activity shows next.
pub static LAST_START: sdk::os::Mutex<Option<String>> = sdk::os::Mutex::new(None);

fn name_of(code: i32) -> &'static str {
    match code {
        START_SUCCESS => "START_SUCCESS",
        START_TASK_TO_FRONT => "START_TASK_TO_FRONT",
        START_DELIVERED_TO_TOP => "START_DELIVERED_TO_TOP",
        START_SWITCHES_CANCELED => "START_SWITCHES_CANCELED",
        START_RETURN_LOCK_TASK_MODE_VIOLATION => "START_RETURN_LOCK_TASK_MODE_VIOLATION",
        START_INTENT_NOT_RESOLVED => "START_INTENT_NOT_RESOLVED",
        START_CLASS_NOT_FOUND => "START_CLASS_NOT_FOUND",
        START_FORWARD_AND_REQUEST_CONFLICT => "START_FORWARD_AND_REQUEST_CONFLICT",
        _ => "another code",
    }
}
