//! Keeps `docs/tour.md` true: its functions, its log lines, their order, and its experiments.

use harness::{Boot, System, root};

fn tour() -> String {
    std::fs::read_to_string(root().join("docs/tour.md")).unwrap()
}

/// The first text in backquotes on the line that starts so.
fn quoted<'a>(text: &'a str, start: &str) -> Option<&'a str> {
    text.lines()
        .find(|line| line.starts_with(start))?
        .split('`')
        .nth(1)
}

/// Whether the line has the pattern, in which `…` stands for anything.
fn matches(line: &str, pattern: &str) -> bool {
    let rest = |line: &'_ str, piece| line.find(piece).map(|at| at + str::len(piece));
    pattern
        .split('…')
        .try_fold(line, |line, piece| Some(&line[rest(line, piece)?..]))
        .is_some()
}

#[test]
fn its_functions_exist_and_are_never_inlined() {
    let tour = tour();
    let steps = Vec::from_iter(
        tour.lines()
            .filter_map(|line| line.strip_prefix("- Ours: [`")),
    );
    assert_eq!(steps.len(), tour.matches("\n### ").count());
    for step in steps {
        let (name, file) = step.trim_end_matches(')').split_once("`](../").unwrap();
        let source = std::fs::read_to_string(root().join(file)).unwrap();
        let Some((before, _)) = source.split_once(&format!("fn {name}(")) else {
            assert!(
                source.contains(&format!("\n{name}:")),
                "no {name} in {file}"
            );
            continue;
        };
        let attributes = before.rsplit("\n\n").next().unwrap();
        let is_entry = attributes.contains("extern \"C\"");
        assert!(
            is_entry || attributes.contains("#[inline(never)]"),
            "{name} in {file}"
        );
    }
}

#[test]
fn its_steps_and_its_experiments_print_what_it_says() {
    if !harness::java::is_in_image() {
        return;
    }
    let tour = tour();
    let (steps, experiments) = tour.split_once("## Five experiments").unwrap();
    let mut system = Boot::new().append("steps").start();
    system.wait_for_anywhere("Launcher.bindAllApplications");
    system.ok("ui tap Lab");
    system.wait_for("ActivityStack.stopActivityLocked");
    check_steps(steps, system.lines());
    check_the_order_of_a_tap(system.lines());
    check_experiments(experiments, &mut system);
}

/// What the tour says in passing: the fork follows the pause, an app's binder threads have no work
/// before `main`, and the activity is made before `onCreate` is called.
fn check_the_order_of_a_tap(log: &[String]) {
    let mut lines = log.iter();
    for pattern in [
        "Launcher.startActivitySafely",
        "ActivityManagerService.activityPaused",
        "ZygoteConnection.processOneCommand",
        "ActivityThread.main",
        "org.morula.lab/Binder:…ApplicationThread.bindApplication",
        "org.morula.lab/main: ActivityThread.performLaunchActivity",
        "Instrumentation.callActivityOnCreate",
        "Standard#1 onCreate",
    ] {
        assert!(
            lines.any(|line| matches(line, pattern)),
            "no `{pattern}` in its place"
        );
    }
}

fn check_steps(steps: &str, log: &[String]) {
    // Where the log is once each step has printed its line.
    let mut reached = vec![0];
    for step in steps.split("\n### ").skip(1) {
        let (heading, number) = (step.lines().next().unwrap(), reached.len());
        assert!(heading.starts_with(&format!("{number}. ")), "{heading}");
        let follows = heading
            .split_once("(after ")
            .map(|(_, after)| after.trim_end_matches(')'));
        let from = reached[follows.map_or(number - 1, |step| step.parse().unwrap())];
        let found = quoted(step, "- Log:").map(|pattern| {
            let found = log[from..].iter().position(|line| matches(line, pattern));
            from + 1 + found.unwrap_or_else(|| panic!("no `{pattern}` in its place, for {heading}"))
        });
        reached.push(found.unwrap_or(from));

        // The stub cannot print steps.
        if number > 2 {
            let pattern = format!(
                "step…: {number:2} …: {}",
                quoted(step, "- Android:").unwrap()
            );
            assert!(
                log.iter().any(|line| matches(line, &pattern)),
                "no `{pattern}`"
            );
        }
    }
    let unnumbered = log.iter().find(|line| matches(line, "step…: -- "));
    assert_eq!(unnumbered, None);
}

fn check_experiments(experiments: &str, system: &mut System) {
    let experiments = Vec::from_iter(experiments.split("\n**").skip(1));
    assert_eq!(experiments.len(), 5);
    for experiment in experiments {
        let command = experiment
            .lines()
            .find_map(|line| line.strip_prefix("    "));
        let expected = quoted(experiment, "It prints").unwrap();
        system.take_lines();
        let output = system.run(command.unwrap());
        if !(output.stdout + &output.stderr).contains(expected) {
            system.wait_for(expected);
        }
        if experiment.contains("as there would be of `.Standard`") {
            system.ok(&command.unwrap().replace("SingleTop", "Standard"));
            let pushed = "/.SingleTop org.morula.lab/.Standard org.morula.lab/.Standard\n";
            system.eventually("am task list", |tasks| tasks.contains(pushed));
        }
        // A reader takes a moment here, in which Lab is stopped.
        if experiment.contains("HOME") {
            system.wait_for("Standard#1 onSaveInstanceState");
            system.eventually("dumpsys activity activities", |dump| {
                !dump.contains("STOPPING")
            });
        }
    }
}
