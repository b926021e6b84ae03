//! The activity manager at work on real processes. Lab's code stands behind every component.

mod background;
mod components;
mod failures;
mod tasks;

use harness::{Boot, System, apps};

const LAB: &str = "org.morula.lab";

/// With time-outs so long that a busy host does not change the order of events.
fn patient() -> Boot {
    Boot::new().append("androidboot.hw_timeout_multiplier=20")
}

fn lab_apk(package: &str, body: &str) -> Vec<u8> {
    apps::behind_lab(apps::manifest(package, "", body))
}

/// Has the resumed activity of `package` act, and returns the broadcast's result.
fn act(system: &mut System, package: &str, words: &str) -> String {
    system.ok(&format!(
        "am broadcast -a org.morula.lab.DO -p {package} --es do '{words}'"
    ))
}

/// Starts an activity, and moves past the line that says that it has drawn.
fn open(system: &mut System, component: &str) {
    let answer = system.ok(&format!("am start -W -n {component}"));
    assert!(
        answer.contains(&format!("Status: ok\nActivity: {component}\n")),
        "{answer}"
    );
    system.wait_for(&format!("Displayed {component}"));
}

/// Fails unless these are the next callbacks in any process, with none in between. Those of
/// `Application`s, and the three that only follow others, are left out.
#[track_caller]
fn expect(system: &mut System, callbacks: &str) {
    for expected in callbacks.split(", ") {
        let is_callback = |line: &str| {
            let noise = [
                "Application#",
                "onPostCreate",
                "onSaveInstanceState",
                "onTrimMemory",
            ];
            line.contains(" Lab     : ") && !noise.iter().any(|word| line.contains(word))
        };
        let line = system.wait_for_line(expected, is_callback);
        assert!(line.ends_with(expected), "{line}, in place of {expected}");
    }
}

/// The tasks, front first, each from its root to its top: `A B | Launcher`.
fn tasks(system: &mut System) -> String {
    let describe = |line: &str| {
        let classes = line
            .split(' ')
            .skip(1)
            .map(|name| name.rsplit('.').next().unwrap());
        classes.collect::<Vec<_>>().join(" ")
    };
    let list = system.ok("am task list");
    list.lines().map(describe).collect::<Vec<_>>().join(" | ")
}

fn pid_of(system: &mut System, process: &str) -> String {
    system.run(&format!("pidof {process}")).stdout.trim().into()
}
