//! Apps that crash, hang or take the memory, and a system_server that is stuck.

use harness::System;

use super::{LAB, act, lab_apk, open, patient, pid_of, tasks};

fn set_patience(system: &mut System, factor: f32) {
    system.ok(&format!("setprop debug.hw_timeout_multiplier {factor}"));
}

/// Fails unless the last ANR's trace has Lab's main thread in `function`, and its binder threads too.
fn assert_stuck_in(system: &mut System, function: &str) {
    let trace = system.ok("cat /data/anr/traces.txt");
    let [heading, main, others @ ..] = &Vec::from_iter(trace.split("\n\""))[..] else {
        panic!("no thread in {trace}");
    };
    assert!(heading.contains("Cmd line: org.morula.lab\n"), "{trace}");
    assert!(
        main.contains(function) && main.contains("Looper"),
        "{trace}"
    );
    assert!(
        others.iter().any(|thread| thread.starts_with("Binder:")),
        "{trace}"
    );
    assert!(
        others.iter().all(|thread| thread.contains("  #01 pc ")),
        "{trace}"
    );
}

#[test]
fn an_app_that_crashes_or_hangs_holds_nobody_up_and_the_watchdog_restarts_a_stuck_server() {
    let mut system = patient().start();
    let system = &mut system;
    let server = pid_of(system, "system_server");
    for (callback, title) in [
        ("onCreate", "Lab has stopped"),
        ("onResume", "Lab keeps stopping"),
    ] {
        system.ok(&format!(
            "am start -n org.morula.lab/.Standard --es crash-in {callback}"
        ));
        system.wait_for("Force finishing activity org.morula.lab/.Standard");
        assert_eq!(tasks(system), "Launcher");
        system.ok(&format!("ui wait '{title}'"));
    }
    assert!(
        system
            .ok("dumpsys window")
            .contains("Application Error: org.morula.lab")
    );
    system.ok("input keyevent BACK; ui wait --gone 'Close app'");

    open(system, "org.morula.lab/.Standard");
    system.ok("kill -SEGV $(pidof org.morula.lab); ui wait 'App info' && ui tap 'App info'");
    system.wait_for("Displayed org.morula.settings/.AppInfo");
    assert!(
        system
            .ok("logcat -d -b events -s am_crash")
            .contains("Native crash,signal 11")
    );
    system.ok("am force-stop org.morula.settings");

    system.ok("am start -W -n org.morula.lab/.Standard --es hang-in onPause");
    set_patience(system, 1.0);
    system.ok("input keyevent KEYCODE_HOME");
    system.wait_for("Activity pause timeout for ActivityRecord{");
    system.eventually("dumpsys activity activities", |dump| {
        dump.lines()
            .any(|line| line.starts_with("  ResumedActivity") && line.contains(".Launcher"))
    });

    set_patience(system, 0.1);
    system.ok("am broadcast --receiver-foreground -n org.morula.lab/.Receiver");
    set_patience(system, 20.0);
    system.wait_in_order(&[
        "ANR in org.morula.lab",
        "Reason: Broadcast of Intent {",
        "): bg anr",
    ]);
    assert_stuck_in(system, "Instance::hang");

    open(system, "org.morula.lab/.SingleTop");
    act(system, LAB, "spin");
    set_patience(system, 0.3);
    system.type_line("input tap 100 300");
    system.wait_in_order(&[
        "ANR in org.morula.lab",
        "Reason: Input dispatching timed out",
    ]);
    set_patience(system, 20.0);
    assert!(
        system
            .ok("ui wait 'Close app' && ui")
            .contains("Lab isn't responding")
    );
    system.ok("ui tap 'Close app'");
    system.wait_for("): user request after error");
    assert_stuck_in(system, "Instance::spin");
    assert!(
        system
            .ok("dumpsys activity lastanr")
            .contains("Reason: Input dispatching timed out")
    );

    // A process that has given its stacks goes on as if nothing had happened.
    for (process, frame) in [
        ("system_server", "watchdog::run"),
        ("logd", "logd::"),
        ("init", "init::"),
    ] {
        let stacks = system.ok(&format!("debuggerd -b $(pidof {process})"));
        assert!(
            stacks.contains(frame) && !stacks.contains("no stack"),
            "{stacks}"
        );
    }
    assert!(
        system
            .fails("su shell debuggerd -b 1")
            .contains("not permitted")
    );
    let stopped = "sleep 100 > /dev/null 2>&1 & p=$!; kill -STOP $p; \
        until grep -q ') T ' /proc/$p/stat; do :; done; debuggerd -b $p; s=$?; kill -9 $p; (exit $s)";
    assert!(system.fails(stopped).contains("no thread gave a stack"));
    let squat = system.fails("su 10099 touch /dev/debuggerd/1");
    assert!(squat.contains("Permission denied"), "{squat}");
    assert_eq!(pid_of(system, "system_server"), server);

    set_patience(system, 0.03);
    system.type_line("am hang; setprop debug.hw_timeout_multiplier 20");
    system.wait_for("*** WATCHDOG KILLING SYSTEM PROCESS: Blocked in ");
    system.wait_in_order(&[
        "*** GOODBYE!",
        "Displayed org.morula.launcher",
        "Boot completed in",
    ]);
    assert_ne!(pid_of(system, "system_server"), server);
}

fn score(system: &mut System, process: &str) -> String {
    system
        .ok(&format!("cat /proc/$(pidof {process})/oom_score_adj"))
        .trim()
        .into()
}

fn available_kb(system: &mut System) -> u64 {
    let line = system.ok("grep MemAvailable /proc/meminfo");
    line.split_whitespace().nth(1).unwrap().parse().unwrap()
}

#[test]
fn under_memory_pressure_the_least_recently_used_app_goes_first() {
    let one =
        r#"<application><activity android:name=".Main" android:exported="true" /></application>"#;
    let apps = ["m.a", "m.b", "m.c", "m.d", "m.e"];
    let add =
        |boot: harness::Boot, app| boot.file(&format!("/data/app/{app}.apk"), lab_apk(app, one));
    let mut system = apps.into_iter().fold(patient(), add).start();
    let system = &mut system;
    for app in &apps[..4] {
        open(system, &format!("{app}/.Main"));
        act(system, app, "hold 16");
    }
    system.eventually("cat /proc/$(pidof m.c)/oom_score_adj", |score| {
        score.trim() == "700"
    });
    let scores = ["system_server", "m.d", "org.morula.launcher", "m.b", "m.a"]
        .map(|name| score(system, name));
    assert_eq!(scores, ["-900", "0", "600", "900", "901"]);

    // m.d takes all but 10 MB of the 256, and the limit is an eighth. Two apps make up for that.
    let spare = available_kb(system) / 1024 - 10;
    assert!(act(system, "m.d", &format!("hold {}", 16 + spare)).contains("result=-1"));
    system.ok("am start -W -n m.e/.Main");
    system.wait_in_order(&["Killing 'm.a'", "Killing 'm.b'"]);
    for survivor in ["m.d", "m.e", "org.morula.launcher"] {
        assert_ne!(pid_of(system, survivor), "", "{survivor}");
    }
    assert_eq!(tasks(system), "Main | Main | Main | Main | Main | Launcher");
    system.ok("am force-stop m.d; am start -W -n m.a/.Main");
    system.wait_for("Main#1 onRestoreInstanceState");
}
