//! An app that takes all it can is the one that pays. docs/limits.md states the limits.

use harness::{Boot, System, built};

const RUNNER: &str = "org.morula.runner";
const BOMB: &str = "f() { f | f & }; f";
const CORE: &str = "pidof system_server org.morula.systemui";

/// A system with an app that runs scripts, and that app's uid.
fn system_with_runner(boot: Boot) -> (System, String) {
    let apk = built("script_runner").entry.data;
    let mut system = boot.file("/runner.apk", apk).start();
    system.ok("pm install /runner.apk");
    let uid = system.ok(&format!("stat -c %u /data/data/{RUNNER}"));
    (system, uid.trim().into())
}

fn have_app_run(system: &mut System, script: &str) {
    system.ok(&format!(
        "am start -W -n {RUNNER}/.Run --es script '{script}'"
    ));
}

#[track_caller]
fn wait_for_processes(system: &mut System, uid: &str, is_right: impl Fn(usize) -> bool) {
    system.eventually("ps -A -o UID", |uids| {
        is_right(uids.lines().filter(|line| line.trim() == uid).count())
    });
}

#[test]
fn what_an_app_forks_ends_with_it() {
    let (mut system, uid) = system_with_runner(Boot::new());
    let core = system.ok(CORE);
    // What someone else runs with its uid is not the app's.
    system.ok(&format!(
        "{{ su {uid} sleep 1000 & wait; }} > /dev/null 2>&1 &"
    ));
    wait_for_processes(&mut system, &uid, |count| count == 1);
    for end in [
        "am force-stop $APP",
        "pm clear $APP",
        "input keyevent HOME; killall -9 $APP",
    ] {
        have_app_run(&mut system, "sleep 1000 & sleep 1000 & wait");
        wait_for_processes(&mut system, &uid, |count| count == 5);
        system.ok(&format!("APP={RUNNER}; {end}"));
        wait_for_processes(&mut system, &uid, |count| count == 1);
    }
    // The next app gets this uid, so now nothing may be left with it.
    system.ok(&format!("pm uninstall {RUNNER}"));
    wait_for_processes(&mut system, &uid, |count| count == 0);
    assert_eq!(system.ok(CORE), core);
}

#[test]
fn a_fork_bomb_leaves_the_console_usable_and_can_be_stopped() {
    let (mut system, uid) = system_with_runner(Boot::new());
    let core = system.ok(CORE);
    let errors = format!("/data/data/{RUNNER}/errors");
    have_app_run(&mut system, &format!("{{ {BOMB}; }} 2>> {errors}"));
    system.eventually(&format!("head -n 1 {errors}"), |line| {
        line.contains("Resource temporarily unavailable")
    });
    system.ok(&format!("am force-stop {RUNNER}"));
    wait_for_processes(&mut system, &uid, |count| count == 0);
    system.ok("ui wait Apps");
    assert_eq!(system.ok(CORE), core);
}

#[test]
fn a_hog_of_many_small_processes_is_killed_before_home() {
    let mut system = Boot::new().memory("64M").start();
    let core = system.ok("pidof system_server org.morula.launcher");
    // Each process takes 256 KiB, less than Home has. With its `sleep` that makes 240, so memory
    // runs out and the uid's 256 threads do not. Round brackets would add a third to each.
    let grow = "x=$x$x; ".repeat(14) + "sleep 1000; :";
    let hog = format!("x=0123456789abcdef; for i in $(seq 120); do {{ {grow}; }} & done; wait");
    system.ok(&format!("su 19000 sh -c '{hog}' > /dev/null 2>&1 &"));
    let mut victims = Vec::new();
    while victims.len() < 10 {
        let line = system.wait_for("Out of memory: Killed process");
        let victim = line.split_once("process ").unwrap().1.split(" held").next();
        let victim = String::from(victim.unwrap());
        assert!(!victims.contains(&victim), "{line}");
        victims.push(victim);
    }
    system.eventually("su 19000 kill -9 -1; ps -A -o UID", |said| {
        !said.contains("19000")
    });
    assert_eq!(system.ok("pidof system_server org.morula.launcher"), core);
}

#[test]
fn the_system_saves_its_state_when_data_is_full() {
    // One uid's quota is a quarter of memory, of which `/data` takes 40%, or a quarter of the disk.
    let in_memory = Boot::new().memory("128M").no_disk();
    for (boot, quotas) in [(in_memory, 1), (Boot::new().disk_size(64), 3)] {
        let mut system = boot.start();
        let fill = |uid| format!("su {uid} cp /dev/zero /data/misc/full/{uid}");
        system.ok("mkdir /data/misc/full; chmod 777 /data/misc/full");
        for uid in 19_001..=19_000 + quotas {
            assert!(system.fails(&fill(uid)).contains("Disk quota exceeded"));
        }
        assert!(system.fails(&fill(19_000)).contains("No space left"));
        system.ok("pm disable org.morula.processes; settings put system screen_brightness 100");
        system.ok("kill $(pidof system_server)");
        system.wait_in_order(&["Exit zygote", "Displayed org.morula.launcher"]);
        assert_eq!(
            system.ok("pm list packages -d; settings get system screen_brightness"),
            "package:org.morula.processes\n100\n"
        );
    }
}

#[test]
fn an_app_that_fills_a_memfd_is_the_only_one_killed() {
    let (mut system, _) = system_with_runner(Boot::new().with("file-probe"));
    let everybody_else = format!("{CORE} org.morula.launcher");
    let before = system.ok(&everybody_else);
    let status = format!("/data/data/{RUNNER}/status");
    have_app_run(
        &mut system,
        &format!("file-probe hog memfd; echo $? >{status}"),
    );
    system.eventually(&format!("cat {status}"), |status| status == "137\n");
    assert_eq!(system.ok("dmesg | grep -c 'Out of memory'"), "1\n");
    assert_eq!(system.ok(&everybody_else), before);
}
