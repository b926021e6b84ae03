//! Keeps the services' rules plain: they take inputs and return effects, so the host can test them.

use std::fs;
use std::path::{Path, PathBuf};

/// Under `src`: the `model` folders, and the files that hold a small service's rules.
const MODELS: [&str; 17] = [
    "am/model",
    "pm/model",
    "wm/model",
    "alarm/schedule",
    "audio/focus",
    "battery_stats/ledger",
    "display/brightness",
    "display/rotation",
    "input/dispatcher",
    "input/keymap",
    "location/geography",
    "notification/list",
    "power/policy",
    "settings/known",
    "settings/store",
    "usage_stats/tally",
    "user/list",
];

/// Through these, code can reach the kernel, another process or a service's shell.
const WAYS_OUT: [&str; 5] = ["binder", "crate", "properties", "sys", "zygote_protocol"];

/// What a model may name of those, besides a model: types, traits and pure functions.
const PLAIN: [&str; 11] = [
    "crate::common::checks",
    "crate::common::permission::is_system",
    "crate::common::process_stats::ProcessStats",
    "crate::common::shared_limits",
    "crate::pm::internal",
    "crate::wm::internal",
    "sys::Errno",
    "sys::Result",
    "sys::process::Pid",
    "sys::sync::Arc",
    "sys::time::Duration",
];

/// The paths in `source` that lead out of the models.
fn ways_out(source: &str) -> Vec<&str> {
    let models = MODELS.map(|model| format!("crate::{}", model.replace('/', "::")));
    let is_plain = |path: &str| {
        let mut allowed = models.iter().map(String::as_str).chain(PLAIN);
        allowed.any(|prefix| path.starts_with(prefix))
    };
    let ends_a_path = |letter: char| !letter.is_alphanumeric() && !"_:".contains(letter);
    source
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .flat_map(|line| line.split(ends_a_path))
        .filter(|path| matches!(path.split_once("::"), Some((root, _)) if WAYS_OUT.contains(&root)))
        .filter(|path| !is_plain(path))
        .collect()
}

fn files_of(module: &Path) -> Vec<PathBuf> {
    match fs::read_dir(module) {
        Ok(folder) => folder
            .flat_map(|entry| files_of(&entry.unwrap().path()))
            .collect(),
        Err(_) => vec![module.with_extension("rs")],
    }
}

#[test]
fn no_model_names_binder_a_file_or_a_services_shell() {
    for file in MODELS
        .iter()
        .flat_map(|model| files_of(&Path::new("src").join(model)))
    {
        let source = fs::read_to_string(&file).unwrap();
        assert_eq!(ways_out(&source), [""; 0], "in {}", file.display());
    }
}

#[test]
fn no_model_reaches_up_into_its_service() {
    for model in MODELS.map(|model| Path::new("src").join(model)) {
        let top = [model.join("mod.rs"), model.with_extension("rs")];
        for file in files_of(&model) {
            // One step up from the top of a model is outside it, and two may be from anywhere.
            let way_up = if top.contains(&file) {
                "super::"
            } else {
                "super::super"
            };
            let source = fs::read_to_string(&file).unwrap();
            let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
            assert!(!code.contains(way_up), "in {}", file.display());
        }
    }
}

#[test]
fn each_kind_of_way_out_is_seen() {
    let source = "use sys::{fs, process::Pid};
        use crate::wm::{internal::Alert, window_manager};
        use crate::am::model::Caller; // binder
        let uid = binder::calling_uid();";
    assert_eq!(
        ways_out(source),
        ["sys::", "crate::wm::", "binder::calling_uid"]
    );
}
