//! A person at a shell, who pipes into `head`, forgets a pager, and presses Ctrl-C. Nothing but the
//! command may die or hang of that. The guest's `impatient` does it, and sees the services let go.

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
/// Their status is their input's doing, or 2 for any trouble.
const MAY_GIVE_ANY_STATUS: [&str; 3] = ["sh", "grep y", "cmp /dev/zero /dev/zero"];
/// How many commands run between two looks at the system.
const BATCH: usize = 10;

/// The processes that must outlive every command.
const SURVIVORS: &str = "pidof init logd servicemanager surfaceflinger installd lmkd zygote \
    system_server org.morula.systemui org.morula.launcher";
/// What must work while a command is stuck. Between them, these take the main services' locks.
const MEANWHILE: &str = "set -e; exec >/dev/null; am stack list; pm path android; wm size; \
    dumpsys input; dumpsys SurfaceFlinger";
const GO_HOME: &str = "input keyevent WAKEUP; am start -W -c android.intent.category.HOME \
    -a android.intent.action.MAIN && dumpsys >/dev/null";
/// A dump or a command that is still running in a service has a pidfd of its caller.
const CALLERS: &str = "for name in servicemanager installd surfaceflinger system_server; do \
    ls -l /proc/$(pidof $name)/fd; done";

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

/// No service may keep a thread or a descriptor for a caller that has gone.
fn check_for_leaks(system: &mut System) {
    system.eventually(CALLERS, |files| {
        !files.contains("pidfd") && !files.contains("pipe")
    });
    // With no call aside, a process has at most its pool. A first thread that has left it stays.
    for (name, pool) in [
        ("servicemanager", 1),
        ("surfaceflinger", 5),
        ("system_server", 32),
    ] {
        let names = format!("cat /proc/$(pidof {name})/task/*/comm");
        let is_pooled = |thread: &&str| thread.starts_with("Binder:") || name.starts_with(thread);
        system.eventually(&names, |all| {
            all.lines().filter(is_pooled).count() <= pool + 1
        });
    }
}

#[test]
fn a_person_at_a_shell_harms_nothing_but_the_command() {
    let body = r#"<application android:label="App"/>"#;
    let apk = behind_lab(manifest("org.example.app", "", body));
    let boot = Boot::new().screen().with("impatient").file("/app.apk", apk);
    let mut run = Run::new(6);
    let mut system = boot.start();
    let commands = commands(&mut system);
    system.ok(GO_HOME);
    let survivors = system.ok(SURVIVORS);

    let mut statuses = BTreeMap::<String, u64>::new();
    while run.goes_on() {
        for _ in 0..BATCH {
            let command = run.dice.pick(&commands);
            let (user, input) = (*run.dice.pick(&USERS), *run.dice.pick(&INPUTS));
            let output = *run.dice.pick(&OUTPUTS);
            let errors = if run.dice.one_in(2) { output } else { "read" };
            // Most interruptions come early, where a short command can be caught at work.
            let signal = *run.dice.pick(&SIGNALS);
            let latest = *run.dice.pick(&[30, 100, 100, 500]);
            let millis = run.dice.below(latest);
            let how = format!("{user} {input} {output} {errors} {signal} {millis}");
            // `am hang` is there to hold the system up.
            let looks_on = run.dice.one_in(3) && command != "am hang";
            let meanwhile = quote(if looks_on { MEANWHILE } else { "true" });
            let line = format!("MEANWHILE={meanwhile} impatient {how} {}", quote(command));
            let status = system.ok(&line);
            // 2 is for wrong arguments, and 127 for no such command.
            let is_typo =
                matches!(status.trim(), "2" | "127") && !MAY_GIVE_ANY_STATUS.contains(&&**command);
            assert!(!is_typo, "`{line}` gave {status}");
            *statuses.entry(status.trim().into()).or_default() += 1;
        }
        check_console(&mut system, false);
        assert_eq!(system.run(SURVIVORS).stdout, survivors);
        check_for_leaks(&mut system);
    }
    system.ok(GO_HOME);
    let count: u64 = statuses.values().sum();
    run.report(&format!("{count} commands; by exit status: {statuses:?}"));
}
