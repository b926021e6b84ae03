//! A person at a shell, who pipes into `head`, forgets a pager, and presses Ctrl-C. Nothing but the
//! command may die or hang of that. The guest's `impatient` does it, and watches the services let go.

use std::collections::BTreeMap;

use harness::apps::{behind_lab, manifest};
use harness::{Boot, System};

use super::{Run, check_console};

const USERS: [&str; 4] = ["root", "root", "shell", "10999"];
const INPUTS: [&str; 5] = ["empty", "silent", "lines", "zeros", "none"];
const OUTPUTS: [&str; 9] = [
    "read", "read", "head", "closed", "unread", "full", "terminal", "nospace", "none",
];
const SIGNALS: [&str; 5] = ["INT", "INT", "TERM", "HUP", "KILL"];
/// How many commands run between two looks at the system.
const BATCH: usize = 10;

/// The processes that must outlive every command.
const SURVIVORS: &str = "pidof init logd servicemanager surfaceflinger installd lmkd zygote \
    system_server org.morula.systemui org.morula.launcher";
/// Every service must still answer, with no thread left behind in a caller's descriptor.
const IS_WELL: &str = "set -e; input keyevent WAKEUP; am start -W -c android.intent.category.HOME \
    -a android.intent.action.MAIN >/dev/null; dumpsys >/dev/null";

fn commands(system: &mut System) -> Vec<String> {
    let listed = include_str!("commands.txt").lines();
    let listed = listed.filter(|line| !line.starts_with('#'));
    let mut commands = Vec::from_iter(listed.map(String::from));
    for name in system.ok("toolbox").lines() {
        let is_tried = |command: &String| command.split(' ').next() == Some(name);
        assert!(commands.iter().any(is_tried), "commands.txt lacks {name}");
    }
    for service in system.ok("dumpsys -l").lines().skip(1).map(str::trim) {
        commands.push(format!("dumpsys {service}"));
        commands.push(format!("cmd {service} help"));
    }
    commands
}

fn quote(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

fn threads_of_services(system: &mut System) -> usize {
    let each = "for name in servicemanager installd surfaceflinger system_server; do \
        ls /proc/$(pidof $name)/task; done";
    system.ok(each).lines().count()
}

#[test]
fn a_person_at_a_shell_harms_nothing_but_the_command() {
    let body = r#"<application android:label="App"/>"#;
    let apk = behind_lab(manifest("org.example.app", "", body));
    let boot = Boot::new().screen().with("impatient").file("/app.apk", apk);
    let mut run = Run::new(6);
    let mut system = boot.start();
    let commands = commands(&mut system);
    system.ok(IS_WELL);
    let survivors = system.ok(SURVIVORS);
    let threads = threads_of_services(&mut system);

    let mut statuses = BTreeMap::<String, u64>::new();
    while run.goes_on() {
        for _ in 0..BATCH {
            let command = &commands[run.below(commands.len() as u64) as usize];
            let (user, input) = (run.pick(&USERS), run.pick(&INPUTS));
            let output = run.pick(&OUTPUTS);
            let errors = if run.below(2) == 0 { output } else { "read" };
            // Most interruptions come early, where a short command can be caught at work.
            let (signal, latest) = (run.pick(&SIGNALS), run.pick(&[30, 100, 100, 500]));
            let millis = run.below(latest);
            let how = format!("{user} {input} {output} {errors} {signal} {millis}");
            let status = system.ok(&format!("impatient {how} {}", quote(command)));
            *statuses.entry(status.trim().into()).or_default() += 1;
        }
        check_console(&mut system, false);
        assert_eq!(system.run(SURVIVORS).stdout, survivors);
    }
    system.ok(IS_WELL);
    // The pools may have grown to their sizes, but a thread for each stuck command would show.
    let pools = 32 + 5;
    assert!(threads_of_services(&mut system) <= threads + pools);
    let count: u64 = statuses.values().sum();
    run.report(&format!("{count} commands; by exit status: {statuses:?}"));
}
