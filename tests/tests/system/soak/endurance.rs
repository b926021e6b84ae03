//! Ordinary use, over and over: the monkey, boots, and an app's starts and deaths.

use std::collections::BTreeMap;

use harness::{Boot, System, on_linux};

use super::{Run, check_console};

const CORE: &str = "pidof system_server surfaceflinger zygote servicemanager";

#[test]
fn the_monkey_harms_nothing() {
    const EVENTS: u64 = 300;
    let mut run = Run::new(1);
    let mut system = Boot::new().screen().start();
    let core = system.ok(CORE);
    while run.goes_on() {
        // Lab has a button that crashes it, and one that hangs it.
        let flags = "--ignore-crashes --ignore-timeouts --kill-process-after-error";
        let said = system.ok(&format!(
            "monkey {flags} -s {} {EVENTS}",
            run.dice.below(1 << 40)
        ));
        assert!(
            said.contains(&format!("Events injected: {EVENTS}")),
            "{said}"
        );
        let mut crashes = said.lines().filter(|line| line.starts_with("// CRASH"));
        assert!(
            crashes.all(|line| line.contains("org.morula.lab")),
            "{said}"
        );
        assert_eq!(system.ok(CORE), core);
        check_console(&mut system, true);
    }
    run.report(&format!("{} events", run.rounds * EVENTS));
}

#[test]
fn every_boot_on_four_cpus_reaches_home() {
    let mut run = Run::new(1);
    while run.goes_on() {
        let mut system = Boot::new().screen().cpus(4).start();
        system.wait_for_anywhere("Displayed org.morula.launcher/.Launcher");
        system.type_line("poweroff");
        assert!(system.wait_for_exit().success());
        assert_eq!(
            system
                .lines()
                .iter()
                .filter(|line| line.contains("starting service 'zygote'"))
                .count(),
            1
        );
        check_console(&mut system, false);
    }
    run.report(&format!("{} boots", run.rounds));
}

/// Starts Lab, with a service in its second process, and ends it in one of three ways.
fn start_and_kill(system: &mut System, way: usize) {
    system.ok("am start -W -n org.morula.lab/.Standard
        am broadcast -a org.morula.lab.DO -p org.morula.lab \
        --es do 'bind -n org.morula.lab/.Service'");
    let before = [
        "",
        "kill -9 $(pidof org.morula.lab);",
        "input keyevent BACK;",
    ][way];
    system.ok(&format!(
        "{before} am force-stop org.morula.lab; ui wait Lab"
    ));
    check_console(system, false);
}

/// The descriptors of the lasting processes, and the kernel's binder objects. Task snapshots are
/// counted apart: whether Home has one yet depends on how fast the first starts came.
const OBJECTS: &str = "for it in init logd servicemanager surfaceflinger zygote system_server; do
    echo $it: $(ls -l /proc/$(pidof $it)/fd | grep -v memfd:Screenshot | wc -l)
done
grep -E '^(proc|node|ref|death|transaction|buffer):' /sys/kernel/debug/binder/stats";

fn counts(text: &str) -> BTreeMap<String, u64> {
    let count = |line: &str| {
        Some((
            line.split_once(':')?.0.into(),
            line.rsplit(' ').next()?.parse().ok()?,
        ))
    };
    text.lines().filter_map(count).collect()
}

fn free_kib(system: &mut System) -> i64 {
    let line = system.ok("grep MemFree /proc/meminfo");
    line.split_whitespace()
        .nth(1)
        .and_then(|word| word.parse().ok())
        .expect("a number")
}

#[test]
fn starts_and_kills_leak_nothing() {
    /// In this many rounds the logs fill, Home gets its snapshot and binder's thread pools grow.
    const WARM_UP: u64 = 200;
    /// How many KiB those may take, and how many the caches may differ by from then on.
    const SLACK: [i64; 2] = [1536, 128];
    let mut run = Run::new(3);
    let mut system = Boot::new().screen().start();
    system.ok("logcat -b all -G 64K");
    (0..3).for_each(|way| start_and_kill(&mut system, way));
    let (objects, free) = (counts(&system.run(OBJECTS).stdout), free_kib(&mut system));
    assert_eq!(objects.len(), if on_linux() { 6 } else { 12 });
    let mut free_when_warm = None;
    while run.goes_on() {
        start_and_kill(&mut system, run.dice.below(3));
        if run.rounds == WARM_UP {
            free_when_warm = Some(free_kib(&mut system));
        }
    }
    eprintln!("at the start: {objects:?}");
    system.eventually(OBJECTS, |now| {
        counts(now)
            .iter()
            .all(|(name, count)| *count <= objects[name])
    });
    let snapshots = "ls -l /proc/$(pidof system_server)/fd | grep memfd:Screenshot | wc -l";
    system.eventually(snapshots, |count| ["0", "1"].contains(&count.trim()));
    let now = free_kib(&mut system);
    let mut losses = format!("{} KiB less free", free - now);
    assert!(free - now < SLACK[0], "{losses}");
    if let Some(then) = free_when_warm {
        losses += &format!(", {} of them after round {WARM_UP}", then - now);
        assert!(then - now < SLACK[1], "{losses}");
    }
    run.report(&format!("{} starts and kills; {losses}", run.rounds));
}
