//! The whole system: its boot, an app's start, a frame, its memory and its idleness.

use std::time::Instant;

use harness::apps::{behind_lab, manifest};
use harness::{Boot, Disk, System, java, json};

use crate::report::{Report, Samples, Target};
use crate::runs;

const LAB: &str = "org.morula.lab";

/// While the guest works, one of its milliseconds is a million instructions.
fn counting() -> Boot {
    Boot::new().cpus(1).qemu_args(&["-icount", "shift=0"])
}

/// The number that follows the last `label`.
#[track_caller]
fn number_after(text: &str, label: &str) -> f64 {
    let rest = text
        .rsplit_once(label)
        .unwrap_or_else(|| panic!("no {label} in:\n{text}"))
        .1;
    first_number(rest)
}

fn first_number(text: &str) -> f64 {
    let mut words = text.split(|c: char| !c.is_ascii_digit() && c != '.');
    words
        .find(|word| !word.is_empty())
        .unwrap()
        .parse()
        .unwrap()
}

/// Adds this many apps, each with an icon on Home.
fn with_apps(boot: Boot, count: usize) -> Boot {
    with_apps_in("/system/app", boot, count)
}

fn with_apps_in(folder: &str, mut boot: Boot, count: usize) -> Boot {
    for index in 0..count {
        let body = format!(
            r#"<application android:label="App {index}">
            <activity android:name=".Main"><intent-filter>
            <action android:name="android.intent.action.MAIN"/>
            <category android:name="android.intent.category.LAUNCHER"/>
            </intent-filter></activity></application>"#
        );
        let text = manifest(&format!("org.example.app{index}"), "", &body);
        let apk = behind_lab(text);
        boot = boot.file(&format!("{folder}/app{index}.apk"), apk);
    }
    boot
}

pub fn boot(report: &mut Report) {
    let seconds_until = |launch: &dyn Fn() -> System, text| {
        let (mut system, start) = (launch(), Instant::now());
        system.wait_for(text);
        start.elapsed().as_secs_f64()
    };
    let probe = crate::kernel::probe_with("bench");
    let [mut linux, mut ours, mut without_java] = [(); 3].map(|()| Samples::default());
    for _ in 0..runs() {
        let bare = || probe.launch(Boot::new().linux(), &[]);
        linux.0.push(seconds_until(&bare, "init: start"));
        let to_home = |boot: Boot| {
            let launch = || boot.clone().screen().launch();
            seconds_until(&launch, "Displayed org.morula.launcher")
        };
        ours.0.push(to_home(Boot::new()));
        // This is all that `JAVA=0` changes in the image.
        without_java
            .0
            .push(to_home(Boot::new().remove(java::CORE_LIBRARY)));
    }
    report.comparison(
        "seconds from QEMU's start, 2 CPUs",
        ["Linux, to its first process", "Morula, to Home"],
    );
    report.compare("with Java", [&linux, &ours], Target::AtLeast(1.5));
    report.compare("without", [&linux, &without_java], Target::AtLeast(2.0));
}

/// A later boot reads its apps from the disk. In memory every boot is a first one, and its fairest
/// case has the apps in the initrd, where they are used as they lie.
pub fn later_boot(report: &mut Report) {
    const APPS: usize = 50;
    let disk = Disk::blank(512);
    let mut first = with_apps_in("/new", Boot::new().disk(&disk), APPS).start();
    first.ok("for apk in /new/*; do pm install $apk || exit; done");
    first.power_off();

    let until_completed = |boot: Boot, apps: usize| {
        let measure = |_| {
            let mut system = boot.clone().start();
            // The guest's clock also runs while it waits for the disk, so QEMU is asked.
            system.ok("sleep 1");
            let instructions = system.qmp("query-replay", json!({}))["icount"].as_f64();
            let count = system.ok("pm list packages org.example | wc -l");
            assert_eq!(count.trim(), apps.to_string());
            system.power_off();
            instructions.expect("QEMU counts instructions") / 1e6
        };
        (0..runs()).map(measure).collect::<Samples>()
    };
    let (on_disk, in_memory) = (counting().screen(), counting().screen().no_disk());
    report.comparison(
        "million instructions, until a second after the boot",
        ["with a disk", "in memory"],
    );
    let [blank, none] = [&on_disk, &in_memory].map(|boot| until_completed(boot.clone(), 0));
    report.compare("a first boot", [&blank, &none], Target::None);
    let later = [on_disk.disk(&disk), with_apps(in_memory, APPS)];
    let [used, none] = later.map(|boot| until_completed(boot, APPS));
    let target = Target::Under(1.5);
    report.compare("a later boot, with 50 apps", [&used, &none], target);
}

/// The command that starts an activity in a new task, with no animation.
fn start(component: &str) -> String {
    format!("am start -W -f 0x10010000 -n {component}")
}

/// Runs `command`, and returns the guest's milliseconds from the log's line with `first` to the
/// next first frame.
fn until_displayed(system: &mut System, command: &str, first: &str) -> f64 {
    // The pauses keep earlier work and logcat's own start out of the count.
    let log = system.ok(&format!(
        "logcat -c; sleep 1; {command}; sleep 1; logcat -d -v epoch,usec"
    ));
    let [begun, shown] = [first, "Displayed"].map(|text| {
        let line = log.lines().find(|line| line.contains(text)).expect(&log);
        let seconds = line.split_whitespace().next().unwrap();
        seconds.parse::<f64>().expect(line)
    });
    1000.0 * (shown - begun)
}

/// In KiB, without the buffers of its windows.
fn private_memory(system: &mut System, package: &str) -> f64 {
    let areas = system.ok(&format!("cat /proc/$(pidof {package})/smaps"));
    let (mut total, mut is_shared) = (0.0, false);
    for line in areas.lines() {
        match line.split_whitespace().nth(1) {
            Some(rights) if rights.starts_with(['r', '-']) => {
                is_shared = rights.ends_with('s') && line.contains("memfd")
            }
            _ if line.starts_with("Private_Dirty:") && !is_shared => {
                total += number_after(line, ":")
            }
            _ => {}
        }
    }
    total
}

/// Each start's millions of instructions, and the app's private memory afterwards.
fn cold_starts(boot: Boot) -> (Samples, Samples) {
    let mut system = boot.start();
    let measure = |_| {
        system.ok(&format!("am force-stop {LAB}; ui wait Apps"));
        let command = start(&format!("{LAB}/.Standard"));
        let instructions = until_displayed(&mut system, &command, "START u0");
        (instructions, private_memory(&mut system, LAB))
    };
    let (instructions, memory) = (0..runs()).map(measure).unzip();
    (Samples(instructions), Samples(memory))
}

/// Each start's millions of instructions, from before the `input` command itself has started.
fn cold_starts_by_tap() -> Samples {
    let mut system = counting().screen().start();
    let icon = system.ok("ui wait Lab; ui | grep '\"Lab\"'");
    let corner = icon.split_once('[').expect(&icon).1;
    let [left, top] = [corner, corner.split_once(',').expect(&icon).1].map(first_number);
    let tap = format!("log -t Bench tap; input tap {} {}", left + 20.0, top + 20.0);
    let measure = |_| {
        system.ok(&format!("am force-stop {LAB}; ui wait Lab"));
        until_displayed(&mut system, &tap, "Bench")
    };
    (0..runs()).map(measure).collect()
}

pub fn cold_start(report: &mut Report) {
    let (ours, memory) = cold_starts(counting());
    let (linux, _) = cold_starts(counting().linux());
    let (bare, bare_memory) = cold_starts(counting().append("androidboot.zygote.preload=0"));
    report.list("a cold start of Lab");
    report.figure("million instructions", &ours, Target::Under(9.0));
    report.figure(
        "the same from a tap, with the screen and its animation",
        &cold_starts_by_tap(),
        Target::Under(30.0),
    );
    report.figure(
        "KiB private, besides its surface",
        &memory,
        Target::Under(1024.0),
    );
    report.comparison("the same", ["otherwise", "Morula"]);
    report.compare(
        "million instructions, on Linux",
        [&linux, &ours],
        Target::AtLeast(1.0),
    );
    report.compare(
        "million instructions, with no preload",
        [&bare, &ours],
        Target::None,
    );
    report.compare(
        "KiB private, with no preload",
        [&bare_memory, &memory],
        Target::None,
    );
}

/// Millions of instructions for `count` starts, each in a new task. Four apps share them, because
/// one may have only 200 activities.
fn starts_in_new_tasks(count: usize) -> Samples {
    const APPS: usize = 4;
    let mut system = with_apps(counting().memory("512M"), APPS).start();
    let components = Vec::from_iter((0..APPS).map(|app| format!("org.example.app{app}/.Main")));
    // Their processes are made before the count.
    for component in &components {
        system.ok(&start(component));
    }
    let (components, each) = (components.join(" "), count / APPS);
    let said = system.ok(&format!(
        "sleep 2; cat /proc/uptime; for component in {components}; do for i in $(seq {each}); do \
        am start -W -f 0x18010000 -n $component > /dev/null || exit; done; done; cat /proc/uptime"
    ));
    let (before, after) = said.trim().split_once('\n').expect("two readings");
    Samples(vec![busy_millis(after) - busy_millis(before)])
}

/// The time that the one CPU has worked, from a line of `/proc/uptime`.
pub fn busy_millis(line: &str) -> f64 {
    let (uptime, idle) = line.split_once(' ').expect(line);
    1000.0 * (first_number(uptime) - first_number(idle))
}

pub fn many_activities(report: &mut Report) {
    let [many, few] = [600, 60].map(starts_in_new_tasks);
    report.comparison("million instructions to", ["ten times", "once"]);
    let job = "start 60 activities, each in a new task";
    report.compare(job, [&many, &few], Target::Under(15.0));
}

pub fn frame(report: &mut Report) {
    let mut system = with_apps(counting().screen().memory("512M"), 80).start();
    system.ok("ui tap Apps; ui wait 'App 1'");
    let note = "dumpsys SurfaceFlinger | grep pixels=; cat /proc/uptime";
    let measure = |_| {
        let swipes = "input swipe 240 650 240 250 2000; input swipe 240 250 240 650 2000";
        let said = system.ok(&format!("{note}; {swipes}; {note}"));
        let [before, after] = [0, 2].map(|line| {
            let lines = Vec::from_iter(said.lines().skip(line).take(2));
            (busy_millis(lines[1]), number_after(lines[0], "frames="))
        });
        (after.0 - before.0) / (after.1 - before.1)
    };
    let samples = (0..runs()).map(measure).collect();
    report.list("the app grid scrolls");
    report.figure(
        "million instructions a frame",
        &samples,
        Target::Under(16.0),
    );
}

pub fn memory(report: &mut Report) {
    let mut system = with_apps(Boot::new().screen().memory("64M"), 2).start();
    let apps = [
        "org.morula.lab",
        "org.morula.clock",
        "org.morula.processes",
        "org.example.app0",
        "org.example.app1",
    ];
    for package in apps {
        let icon = "-a android.intent.action.MAIN -c android.intent.category.LAUNCHER";
        let found = system.ok(&format!(
            "cmd package resolve-activity --brief {icon} {package}"
        ));
        system.ok(&start(found.lines().last().unwrap()));
    }
    system.ok("input keyevent HOME; ui wait Apps");
    let running = system.ok("ps -A -o NAME");
    let alive = apps
        .iter()
        .filter(|&app| running.lines().any(|name| name.trim() == *app));
    let free = number_after(&system.ok("cat /proc/meminfo"), "MemFree:") / 1024.0;
    report.list("Home and five apps in 64 MiB");
    report.figure(
        "apps that live",
        &Samples(vec![alive.count() as f64]),
        Target::AtLeast(5.0),
    );
    report.figure("MiB free", &Samples(vec![free]), Target::None);

    let mut system = Boot::new().screen().start();
    let measure = |_| {
        let said = system.ok("sleep 1; grep intr /proc/stat; sleep 20; grep intr /proc/stat");
        let counts = Vec::from_iter(said.lines().map(|line| number_after(line, "intr")));
        (counts[1] - counts[0]) / 20.0
    };
    let samples = (0..runs()).map(measure).collect();
    report.list("idle at Home");
    report.figure(
        "interrupts a second, on 2 CPUs",
        &samples,
        Target::Under(5.0),
    );
}

pub fn packages(report: &mut Report) {
    let [many, few] = [500, 50].map(|count| {
        let boot = with_apps(counting().memory("2G"), count);
        let measure = |_| {
            let line = boot.clone().start().wait_for("PackageManager: Scanned");
            1000.0 * number_after(&line, " in ") / number_after(&line, "Scanned")
        };
        (0..runs()).map(measure).collect::<Samples>()
    });
    report.comparison(
        "thousand instructions for each package",
        ["of 500", "of 50"],
    );
    report.compare("the scan at boot", [&many, &few], Target::Under(1.5));
}
