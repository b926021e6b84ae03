//! The commands that ask for permissions, and what Lab says of the answers.

use sdk::prelude::*;

use crate::activity::LabActivity;

const PLATFORM_PREFIX: &str = "android.permission.";

/// `CAMERA` is short for `android.permission.CAMERA`.
fn full_name(word: &str) -> String {
    let prefix = if word.contains('.') {
        ""
    } else {
        PLATFORM_PREFIX
    };
    format!("{prefix}{word}")
}

pub fn request(cx: &Context<LabActivity>, words: &[&str]) -> Result<()> {
    let names = Vec::from_iter(words.iter().copied().map(full_name));
    cx.request_permissions(&Vec::from_iter(names.iter().map(String::as_str)))
}

pub fn check(lab: &LabActivity, cx: &Context<LabActivity>, word: &str) -> Result<()> {
    let name = full_name(word);
    tell(lab, cx, &name, cx.check_self_permission(&name)?);
    Ok(())
}

pub fn on_result(lab: &mut LabActivity, cx: &Context<LabActivity>, answers: &[(String, bool)]) {
    lab.instance.log("onRequestPermissionsResult");
    if answers.is_empty() {
        lab.instance.note("the request was cancelled");
    }
    for (name, is_granted) in answers {
        tell(lab, cx, name, *is_granted);
    }
}

fn tell(lab: &LabActivity, cx: &Context<LabActivity>, name: &str, is_granted: bool) {
    let state = match cx.should_show_request_permission_rationale(name) {
        _ if is_granted => "granted",
        Ok(true) => "denied; show a rationale",
        _ => "denied",
    };
    let name = name.trim_start_matches(PLATFORM_PREFIX);
    lab.instance.note(format_args!("{name} {state}"));
}
