//! The virtual machine in the guest: zygote's, `dalvikvm`'s and `app_process`'s.

use harness::{Boot, java};

fn with_programs() -> Boot {
    Boot::new().file("/programs.dex", java::dex(&["Asking", "Heir", "Stuck"]))
}

#[track_caller]
fn assert_has(text: &str, piece: &str) {
    assert!(text.contains(piece), "no {piece:?} in:\n{text}");
}

#[test]
fn a_child_of_zygote_runs_java_and_its_collector_leaves_zygotes_pages_shared() {
    if !java::is_in_image() {
        return;
    }
    let rc = "on init\n    export CLASSPATH /programs.dex\n";
    let boot = with_programs().file("/system/etc/init/heir.rc", rc);
    let mut system = boot.with("zygote_client").start();
    assert_eq!(system.ok("logcat -d -s Zygote:W").trim(), "");
    assert_has(
        &system.ok("grep Threads /proc/$(pidof zygote)/status"),
        "\t1\n",
    );

    let request =
        "--runtime-args --setuid=2000 --setgid=2000 org.example.Heir /data/local/tmp/said";
    system.ok(&format!("zygote_client 5 {request}"));
    let said = system.eventually("cat /data/local/tmp/said || true", |said| {
        said.contains(']')
    });
    let (shared, threads) = said.trim().split_once('\n').unwrap();
    let (before, after) = shared.split_once(' ').unwrap();
    assert!(before.parse::<u32>().unwrap() >= 32, "{said}");
    assert_eq!(before, after);
    let daemons = "FinalizerDaemon, ReferenceQueueDaemon, Signal Catcher";
    assert_eq!(threads, format!("[{daemons}, main]"));
}

#[test]
fn a_program_ends_as_on_android_and_says_why() {
    if !java::is_in_image() {
        return;
    }
    let mut system = with_programs().start();
    let run = "dalvikvm -Dwhy=because -cp /programs.dex org.example.Stuck";
    assert_eq!(system.ok(&format!("{run} return")), "after main\nhook\n");
    let exited =
        system.run("CLASSPATH=/programs.dex app_process /system/bin org.example.Stuck exit");
    assert_eq!((exited.status, &*exited.stdout), (7, "hook\n"));
    let thrown = system.fails(&format!("{run} throw"));
    assert_has(
        &thrown,
        "in thread \"main\" java.lang.IllegalStateException: because\n",
    );
    assert_has(&thrown, "\tat org.example.Stuck.main(Stuck.java:18)");

    system.ok("head -c 500 /programs.dex > /data/short.dex");
    for (arguments, error) in [
        ("-cp /programs.dex No", "Unable to locate class 'No'"),
        ("-cp /data/short.dex No", "/data/short.dex: it is cut short"),
        ("-cp /init.rc No", "/init.rc: it is no DEX file"),
        ("-cp /absent.jar No", "/absent.jar: No such file"),
        ("java.lang.String", "Unable to find static main(String[])"),
        ("-Xmx2g No", "is not from 1 MiB to 1 GiB"),
        ("-Xjit No", "Unrecognized option -Xjit"),
    ] {
        assert_has(&system.fails(&format!("dalvikvm {arguments}")), error);
    }

    let pid = system.ok(&format!("{run} > /data/said 2>&1 & echo $!"));
    system.eventually("cat /data/said", |said| said.contains("stuck"));
    let quit = format!("kill -3 {}; cat /data/said", pid.trim());
    let dump = system.eventually(&quit, |said| {
        said.contains("tid=1 Sleeping") && said.contains("- end")
    });
    assert_has(&dump, "at org.example.Stuck.getStuck(Stuck.java:40)");
    assert_has(&dump, "(a java.lang.Object) held by thread 1\n");
    let stacks = system.ok(&format!("debuggerd -b {}", pid.trim()));
    assert_has(&stacks, "(vm::");
    assert_has(&stacks, "at org.example.Stuck.getStuck(Stuck.java:40)");
    assert_has(&system.ok(&format!("ps -T -p {}", pid.trim())), "second");
}

#[test]
fn a_program_reads_a_pipe_to_its_end_or_asks_at_the_terminal() {
    if !java::is_in_image() {
        return;
    }
    let mut system = with_programs().start();
    let run = "dalvikvm -cp /programs.dex org.example.Asking";
    let piped = system.run(&format!("echo hi | {run}"));
    assert_eq!((piped.status, &*piped.stdout), (3, "hi\nsaved\n"));

    system.type_line(run);
    for (question, answer) in [("name? ", "Ada"), ("secret? ", "sesame")] {
        system.wait_for_unfinished(question);
        system.type_line(answer);
    }
    system.wait_for("Ada has 6 letters");
    assert!(!system.lines().iter().any(|line| line.contains("sesame")));
}

#[test]
fn threads_on_four_cpus_lose_nothing_with_a_collection_at_every_allocation() {
    if !java::is_in_image() {
        return;
    }
    let programs = java::dex_of_sources("userspace/java/vm/tests/programs/java");
    let mut system = Boot::new().cpus(4).file("/programs.dex", programs).start();
    assert_has(
        &system.ok("dalvikvm -cp /programs.dex Threads 500"),
        "passed",
    );
    let stressed = "dalvikvm -Xgc:gcstress -cp /programs.dex Threads 5";
    assert_has(&system.ok(stressed), "passed");
}

#[test]
fn the_boot_needs_no_java() {
    if !java::is_in_image() {
        return;
    }
    let mut system = Boot::new().remove(java::CORE_LIBRARY).start();
    system.wait_for_anywhere("this system was built without Java");
    assert_has(&system.fails("dalvikvm Main"), "built without Java");

    let mut system = Boot::new().file(java::CORE_LIBRARY, "damaged").start();
    system
        .wait_for_anywhere("Going on without Java: /system/framework/core.jar: it is no DEX file");
}
