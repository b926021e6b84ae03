//! The kernel's counters, and `nice`, `renice` and `taskset`. They share a boot.

use harness::{Boot, System};

const SPIN: &str = "sh -c 'while :; do :; done' > /dev/null";

fn numbers(text: &str) -> Vec<u64> {
    text.split_whitespace().flat_map(str::parse).collect()
}

/// The number after `name`, at the start of a line of a file.
fn named(system: &mut System, file: &str, name: &str) -> u64 {
    numbers(&system.ok(&format!("grep '^{name}' {file}")))[0]
}

/// Some fields of a `stat`, by their numbers in proc(5).
fn stat(system: &mut System, pid: u64, fields: &str) -> Vec<u64> {
    numbers(&system.ok(&format!("cut -d' ' -f{fields} /proc/{pid}/task/{pid}/stat")))
}

#[test]
fn they_count_what_happens_and_the_scheduler_obeys() {
    let mut system = Boot::new().cpus(2).start();
    an_idle_system_takes_no_ticks(&mut system);
    faults_and_switches_are_counted(&mut system);
    spinners_share_their_cpu_by_weight(&mut system);
    only_root_may_take_more(&mut system);
}

fn an_idle_system_takes_no_ticks(system: &mut System) {
    let read = "grep arch_timer /proc/interrupts";
    system.eventually(&format!("{read}; sleep 0.2; {read}"), |said| {
        // Each line has a count for each CPU, and the GIC's number. 100 ticks would have fitted.
        let counts = numbers(said);
        counts[3] + counts[4] - counts[0] - counts[1] < 20
    });
    let typed = "grep uart-pl011 /proc/interrupts";
    let [before, after] = [(); 2].map(|()| numbers(&system.ok(typed))[0]);
    assert!(after > before);
}

fn faults_and_switches_are_counted(system: &mut System) {
    let files = "cp /system/bin/toolbox /data/local/tmp/true; sync";
    system.ok(&format!("{files}; echo 3 > /proc/sys/vm/drop_caches"));
    let names = ["pgfault", "pgmajfault", "pgpgin"];
    let before = names.map(|name| named(system, "/proc/vmstat", name));
    // The shell's children's faults, minor and major, before and after one comes from the disk.
    let own = "cut -d' ' -f11,13 /proc/$$/stat";
    let faults = numbers(&system.ok(&format!("{own}; /data/local/tmp/true; {own}; :")));
    assert!(
        faults[2] > faults[0] && faults[1] == 0 && faults[3] > 0,
        "{faults:?}"
    );
    let after = names.map(|name| named(system, "/proc/vmstat", name));
    assert!(after[0] > before[0] + faults[2] && after[1] >= before[1] + faults[3]);
    assert!(after[2] >= before[2] + 4 * faults[3]);

    // Unless the next is there already, servicemanager sleeps once for each call.
    let status = format!("/proc/{}/status", system.ok("pidof servicemanager").trim());
    let counts = |system: &mut System| {
        let own = named(system, &status, "voluntary_ctxt_switches");
        [own, named(system, "/proc/stat", "ctxt")]
    };
    let before = counts(system);
    system.ok("for i in $(seq 10); do service check activity; done");
    let after = counts(system);
    assert!(after[0] >= before[0] + 10 && after[1] >= before[1] + 20);
}

fn spinners_share_their_cpu_by_weight(system: &mut System) {
    let start = format!("taskset 2 {SPIN} & echo $!; taskset 2 nice -n 2 {SPIN} & echo $!");
    let [plain, nice] = numbers(&system.ok(&start))[..] else {
        panic!("two have started");
    };
    let in_place = format!("cut -d' ' -f2,19,39 /proc/{plain}/stat /proc/{nice}/stat");
    system.eventually(&in_place, |said| said == "(sh) 0 1\n(sh) 2 1\n");
    system.ok(&format!("renice -n 3 {nice}"));
    assert_eq!(stat(system, nice, "19"), [5]);

    // Both times are read at once. They count ticks, so the host's speed does not matter.
    let read = format!("cut -d' ' -f14 /proc/{plain}/stat /proc/{nice}/stat");
    let before = numbers(&system.ok(&format!("taskset 1 {read}")));
    let enough = |said: &str| numbers(said)[1] >= before[1] + 20;
    let after = numbers(&system.eventually(&format!("taskset 1 {read}"), enough));
    let ratio = (after[0] - before[0]) as f64 / (after[1] - before[1]) as f64;
    assert!((2.3..4.0).contains(&ratio), "{ratio}, for 1.25 to the 5th");
    let status = format!("/proc/{nice}/status");
    assert!(named(system, &status, "nonvoluntary_ctxt_switches") >= 20);
    assert_eq!(stat(system, plain, "39"), [1], "though CPU 0 is idle");
    // The reader is the third. A spinner may be between its CPU and the queue just then.
    system.eventually("cut -d' ' -f4 /proc/loadavg | cut -d/ -f1", |said| {
        numbers(said)[0] >= 3
    });
    assert!(system.ok("uptime").contains("load average: "));
    assert!(system.ok("su 12345 uptime").ends_with(" s\n"));

    let moved = system.ok(&format!("taskset -p 1 {nice}"));
    let said = |which, mask| format!("pid {nice}'s {which} affinity mask: {mask}\n");
    assert_eq!(moved, said("current", 2) + &said("new", 1));
    system.eventually(&in_place, |said| said == "(sh) 0 1\n(sh) 5 0\n");
    system.ok(&format!("kill {plain} {nice}"));
}

fn only_root_may_take_more(system: &mut System) {
    let own = "cut -d' ' -f19 /proc/self/stat";
    assert_eq!(system.ok(&format!("nice -n -30 {own}")), "-20\n");
    let of_user = format!("su 12345 sh -c \"renice -n 4 -u 0; renice -n 4 -g 1; {own}\"");
    assert_eq!(system.run(&of_user).stdout, "4\n");
    for (command, complaint) in [
        ("su shell nice -n -1 true", "Permission denied"),
        ("su shell renice -n 1 1", "1: Operation not permitted"),
        ("su shell taskset -p 1 1", "1: Operation not permitted"),
        ("renice -n 1 -g 30000", "30000: No such process"),
        ("taskset 4 true", "the mask 4 has no CPU of this machine"),
        ("taskset x true", "bad mask 'x'"),
    ] {
        let output = system.run(command);
        assert!(
            output.status != 0 && output.stderr.contains(complaint),
            "{output:?}"
        );
    }
}
