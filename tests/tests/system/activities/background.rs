//! Foreground services, the limits on the background, isolation, and the commands that show them.

use harness::System;

use super::{LAB, act, lab_apk, open, patient, pid_of};

const SERVICE: &str = "-n org.morula.lab/.Service";

/// A provider with a guarded path, and a receiver of what no modern app usually hears.
const WATCHER: &str = r#"<application>
    <provider android:name=".Notes" android:authorities="notes" android:exported="true">
        <path-permission android:pathPrefix="/secret" android:permission="org.example.KEY" />
    </provider>
    <receiver android:name=".Watch" android:exported="true"><intent-filter>
        <action android:name="android.intent.action.PACKAGE_DATA_CLEARED" />
        <action android:name="android.intent.action.PACKAGE_FULLY_REMOVED" />
        <data android:scheme="package" />
    </intent-filter></receiver></application>"#;

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

#[test]
fn apps_in_the_background_meet_androids_rules() {
    let boot = patient().overlay("tests/fixtures");
    let mut system = boot
        .file("/watcher.apk", lab_apk("p.watcher", WATCHER))
        .start();
    check_foreground_and_idle(&mut system);
    check_isolation_and_memory(&mut system);
    check_content(&mut system);
    check_old_app_and_package_broadcasts(&mut system);
}

fn check_foreground_and_idle(system: &mut System) {
    let refusal = system.fails(&format!("am startservice {SERVICE}"));
    assert_has(&refusal, &["Error: app is in background uid null"]);
    // If the start had to make the process, the app would be let off the limits for a while.
    system.ok("content gettype --uri content://org.morula.lab");
    system.ok(&format!(
        "am start-foreground-service {SERVICE} --ez foreground true"
    ));
    system.wait_for("Service#1: startForeground");
    system.eventually("dumpsys notification", |all| all.contains("flags=0x40"));
    system.eventually("dumpsys activity lru", |all| all.contains("prcp  F/S/FGS "));

    system.ok(&format!("am startservice {SERVICE} --ez foreground false"));
    system.eventually("dumpsys notification", |all| !all.contains(LAB));
    system.eventually("dumpsys activity lru", |all| all.contains("svc   B/ /SVC "));
    system.ok("am make-uid-idle org.morula.lab");
    system.wait_in_order(&["Stopping service due to app idle", "Service#1 onDestroy"]);
}

fn check_isolation_and_memory(system: &mut System) {
    open(system, "org.morula.lab/.Standard");
    act(system, LAB, "bind -n org.morula.lab/.Isolated");
    system.wait_for("Standard#1 onServiceConnected");
    assert_has(
        &system.ok("dumpsys activity service .Isolated"),
        &[
            "SERVICE org.morula.lab/.Isolated",
            "Isolated#1 has uid 99000",
            "Permission denied",
            "No service published for: package",
            "Isolated process not allowed to call registerReceiver",
        ],
    );
    act(system, LAB, "unbind");
    system.wait_for("isolated not needed");

    system.ok("am send-trim-memory org.morula.lab RUNNING_LOW");
    system.wait_in_order(&["Application#1: trim level 10", "Standard#1: trim level 10"]);
    system.ok("am send-trim-memory org.morula.lab:remote COMPLETE");
    system.wait_for("Provider#1: trim level 80");

    let pid = pid_of(system, LAB);
    let report = system.ok("dumpsys meminfo org.morula.lab");
    assert_has(&report, &[&format!("** MEMINFO in pid {pid} [{LAB}] **")]);
    let figure = |text: &str, title: &str| -> u64 {
        let line = text
            .lines()
            .find(|line| line.trim_start().starts_with(title));
        line.unwrap()
            .split_whitespace()
            .nth(1)
            .unwrap()
            .parse()
            .unwrap()
    };
    let resident = figure(&system.ok(&format!("cat /proc/{pid}/smaps_rollup")), "Rss:");
    assert!(
        (1..resident).contains(&figure(&report, "TOTAL ")),
        "{report}"
    );
    assert_has(
        &system.ok("dumpsys meminfo"),
        &["K: system (pid ", "K: Native", " Free RAM: "],
    );
}

fn check_content(system: &mut System) {
    let table = "--uri content://org.morula.lab";
    for row in [
        "name:s:b --bind n:i:2",
        "name:s:a:z --bind n:i:10",
        "name:s:c --bind n:i:1",
    ] {
        assert_eq!(
            system.ok(&format!("content insert {table} --bind {row}")),
            ""
        );
    }
    let query = format!("content query {table} --projection name:n --where 'n>1' --sort 'n DESC'");
    assert_eq!(
        system.ok(&query),
        "Row: 0 name=a:z, n=10\nRow: 1 name=b, n=2\n"
    );
    assert_has(
        &system.fails(&format!("content delete {table} --where n=1")),
        &["--where"],
    );
    system.ok(&format!("content delete {table}"));
    assert_eq!(system.ok(&query), "No result found.\n");

    system.ok("pm install /watcher.apk");
    assert_eq!(
        system.ok("su 2000 content query --uri content://notes/open"),
        "No result found.\n"
    );
    let refusal = system.fails("su 2000 content query --uri content://notes/secret/1");
    assert_has(
        &refusal,
        &["Error while accessing provider:notes", "Permission Denial"],
    );
}

fn check_old_app_and_package_broadcasts(system: &mut System) {
    for version in [1, 2] {
        system.ok(&format!("pm install -r /abi-{version}.apk"));
        system.ok("am start -W -n org.morula.probe/.Main");
        let pid = pid_of(system, "org.morula.probe");
        system.ok("am send-trim-memory org.morula.probe RUNNING_CRITICAL");
        // The dump is answered after the callback, on the same thread.
        assert_has(
            &system.ok("dumpsys activity provider org.morula.probe"),
            &["nothing to dump"],
        );
        assert_eq!(pid_of(system, "org.morula.probe"), pid);
    }
    system.ok("pm clear org.morula.probe");
    system.wait_for("Watch#1 onReceive");
    system.ok("pm uninstall org.morula.probe");
    system.wait_for("Watch#2 onReceive");
}
