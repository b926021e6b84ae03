//! When memory runs out, it is whoever holds it that pays, however it is held.

use harness::{Boot, System};

const BYSTANDERS: &str =
    "pidof system_server org.morula.systemui org.morula.launcher org.morula.clock:widget";
const HOG_WAS_KILLED: i32 = 128 + 9;

/// A small machine, with Home and its widget up.
fn small_system(memory: &str) -> (System, String) {
    with_home_up(Boot::new().memory(memory))
}

fn with_home_up(boot: Boot) -> (System, String) {
    let mut system = boot.screen().with("file-probe").start();
    let bystanders = system.eventually(BYSTANDERS, |pids| pids.split_whitespace().count() == 4);
    (system, bystanders)
}

fn available_kb(system: &mut System) -> usize {
    let line = system.ok("grep MemAvailable /proc/meminfo");
    line.split_whitespace().nth(1).unwrap().parse().unwrap()
}

/// The names of those that the kernel has killed.
fn victims(system: &mut System) -> Vec<String> {
    let log = system.ok("dmesg");
    let kills = log.lines().filter(|line| line.contains("Out of memory"));
    kills
        .map(|line| line.split(['(', ')']).nth(1).unwrap().into())
        .collect()
}

/// A command that leaves a process of this uid and score with so many KiB, and prints its pid.
fn hold(uid: u32, score: i32, kb: usize) -> String {
    format!("su {uid} sh -c 'echo {score} >/proc/self/oom_score_adj; file-probe hold {kb}'")
}

#[test]
fn a_hog_is_the_only_one_killed_whatever_holds_its_memory() {
    let (mut system, bystanders) = small_system("48M");
    let before = available_kb(&mut system);
    for kind in [
        "memfd",
        "allocated_memfd",
        "given_memfd",
        "memfds_in_flight",
        "memfds_only_mapped",
        "shared_memory",
        "page_tables",
        "descriptor_tables",
        "empty_shared_mappings",
        "binder_windows",
        "small_things",
    ] {
        let hog = system.run(&format!("su 10999 file-probe hog {kind} <<END\nEND"));
        assert_eq!(hog.status, HOG_WAS_KILLED, "{kind}: {hog:?}");
        assert_eq!(system.ok(BYSTANDERS), bystanders, "{kind}");
    }
    assert_eq!(system.run("file-probe hog memfd").status, HOG_WAS_KILLED);
    assert_eq!(system.ok(BYSTANDERS), bystanders, "root's own hog");
    let victims = victims(&mut system);
    assert!(
        victims.iter().all(|name| name == "file-probe"),
        "{victims:?}"
    );
    assert!(available_kb(&mut system) + 1024 > before);
}

#[test]
fn nobody_is_killed_for_memory_that_a_daemon_is_about_to_let_go_of() {
    let (mut system, _) = small_system("48M");
    // The outer shell stands for the compositor, which has an app's buffers until it sees it die.
    let hog = "echo 0 >/proc/self/oom_score_adj; exec file-probe hog given_memfd";
    let daemon = format!("echo -1000 >/proc/self/oom_score_adj; su 10999 sh -c \"{hog}\"; exit");
    system.run(&format!("sh -c '{daemon}' <<END\nEND"));
    assert_eq!(victims(&mut system), ["file-probe"]);
}

#[test]
fn a_crowd_of_users_that_are_each_smaller_than_home_goes_before_home() {
    let (mut system, _) = small_system("48M");
    let protected = "pidof system_server org.morula.launcher";
    let before = system.ok(protected);
    system.run("for uid in $(seq 19001 19030); do su $uid file-probe hold 1000; done");
    assert!(victims(&mut system).contains(&"file-probe".into()));
    assert_eq!(system.ok(protected), before);
}

#[test]
fn full_volumes_leave_room_for_home_and_an_app() {
    for memory in ["48M", "64M"] {
        let (mut system, bystanders) = with_home_up(Boot::new().memory(memory).no_disk());
        for file in ["/data/big", "/big", "/dev/big"] {
            let complaint = system.fails(&format!("cat /dev/zero >{file}"));
            assert!(complaint.contains("No space left"), "{complaint}");
        }
        let complaint = system.fails("for name in 1 2 3 4 5; do touch /data/$name; done");
        assert!(complaint.contains("No space left"), "{complaint}");
        let free = system.ok("df /data");
        assert!(free.contains(" 0 100% /data"), "{free}");
        system.ok("ui tap Lab");
        system.wait_for("Displayed org.morula.lab");
        system.ok("input keyevent HOME; ui wait Apps");
        assert_eq!(system.ok(BYSTANDERS), bystanders);
    }
}

#[test]
fn home_waits_for_memory_that_no_kill_can_win_back() {
    let (mut system, _) = small_system("48M");
    let server = system.ok("pidof system_server");
    system.ok("pm disable org.morula.launcher");
    system.eventually("dumpsys SurfaceFlinger", |layers| {
        !layers.contains("launcher")
    });
    // This leaves the kernel the 3 MiB that it wants free, and too little besides for Home.
    let size = available_kb(&mut system) - 4608;
    let holder = system.ok(&hold(0, -1000, size));
    system.type_line("pm enable org.morula.launcher");
    system.wait_for("times in a row: it waits for 8192kB of memory");
    let before = victims(&mut system);
    assert_eq!(system.run("pidof org.morula.launcher").stdout, "");
    system.ok(&format!("kill {}; ui wait Apps", holder.trim()));
    assert_eq!(system.ok("pidof system_server"), server);
    assert_eq!(victims(&mut system), before);
}

#[test]
fn lmkd_takes_the_greedy_one_of_the_apps_that_can_be_spared() {
    let mut system = Boot::new().memory("96M").with("file-probe").start();
    let greedy = system.ok(&hold(19_001, 900, 30_000));
    let modest = system.ok(&hold(19_002, 906, 100));
    // The greedy one's end is enough to bring memory above this limit.
    let limit = available_kb(&mut system) + 10_000;
    system.ok(&format!("setprop sys.lmk.minfree_kb {limit}"));
    system.ok("am start -W -n org.morula.lab/.Standard");
    let line = system.wait_for_anywhere("lowmemorykiller: Killing");
    assert!(line.contains(&format!("({})", greedy.trim())), "{line}");
    system.ok(&format!("kill -0 {modest}"));
}
