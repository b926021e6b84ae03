//! Launch modes, results and `am start`, with each activity in a process of its own.

use harness::System;

use super::{act, expect, lab_apk, open, patient, pid_of, tasks};

const MODES: &str = r#"<application>
    <activity android:name=".A" android:exported="true" />
    <activity android:name=".B" android:process=":b" />
    <activity android:name=".Top" android:process=":top" android:launchMode="singleTop" />
    <activity android:name=".Task" android:process=":task" android:launchMode="singleTask" />
    <activity android:name=".Alone" android:process=":alone" android:launchMode="singleInstance" />
    <activity android:name=".Glass" android:process=":b"
        android:theme="@android:style/Theme.Translucent" />
</application>"#;

#[test]
fn callbacks_cross_processes_in_androids_order_for_each_launch_mode() {
    let mut system = patient()
        .file("/data/app/p.q.apk", lab_apk("p.q", MODES))
        .start();
    let system = &mut system;
    let opens = |from: &str, to: &str| {
        format!(
            "{from} onUserLeaveHint, {from} onPause, {to} onCreate, \
             {to} onStart, {to} onResume, {from} onStop"
        )
    };
    open(system, "p.q/.A");

    act(system, "p.q", "start-for-result -n p.q/.B");
    expect(system, &opens("A#1", "B#1"));
    act(system, "p.q", "finish 5");
    expect(
        system,
        "B#1 onPause, A#1 onActivityResult, A#1 onRestart, A#1 onStart, A#1 onResume",
    );
    expect(system, "B#1 onStop, B#1 onDestroy");

    act(system, "p.q", "start -n p.q/.Task");
    expect(system, &opens("A#1", "Task#1"));
    act(system, "p.q", "start -n p.q/.Top");
    expect(system, &opens("Task#1", "Top#1"));
    act(system, "p.q", "start -n p.q/.Top");
    system.wait_for("p.q/.Top in task #2: it is on top already, so singleTop gives it onNewIntent");
    expect(system, "Top#1 onPause, Top#1 onNewIntent, Top#1 onResume");
    assert_eq!(tasks(system), "A Task Top | Launcher");

    act(system, "p.q", "start -n p.q/.Task");
    expect(
        system,
        "Top#1 onPause, Task#1 onNewIntent, Task#1 onRestart, Task#1 onStart",
    );
    expect(system, "Task#1 onResume, Top#1 onStop, Top#1 onDestroy");

    act(system, "p.q", "start -n p.q/.Alone");
    expect(system, &opens("Task#1", "Alone#1"));
    act(system, "p.q", "start -n p.q/.B");
    expect(system, &opens("Alone#1", "B#2"));
    assert_eq!(tasks(system), "A Task B | Alone | Launcher");

    act(system, "p.q", "start -n p.q/.Glass");
    expect(
        system,
        "B#2 onUserLeaveHint, B#2 onPause, Glass#1 onCreate, Glass#1 onStart",
    );
    expect(system, "Glass#1 onResume");
    system.ok("input keyevent KEYCODE_BACK");
    expect(
        system,
        "Glass#1 onPause, B#2 onResume, Glass#1 onStop, Glass#1 onDestroy",
    );

    // Task has saved its state, so it outlives its process.
    let pid = pid_of(system, "p.q:task");
    system.ok(&format!("kill -9 {pid}"));
    system.wait_for(&format!("Process p.q:task (pid {pid}) has died"));
    system.ok("input keyevent KEYCODE_BACK");
    expect(
        system,
        "B#2 onPause, Task#1 onCreate, Task#1 onStart, Task#1 onRestoreInstanceState",
    );
    expect(system, "Task#1 onResume, B#2 onStop, B#2 onDestroy");

    system.ok("input keyevent KEYCODE_HOME");
    expect(
        system,
        "Task#1 onUserLeaveHint, Task#1 onPause, Task#1 onStop",
    );
    assert_eq!(tasks(system), "Launcher | A Task | Alone");
}

#[test]
fn am_start_prints_each_outcome_and_a_refusal_stays_with_its_caller() {
    let twins = ["One", "Two"].map(|name| {
        format!(
            r#"<activity android:name=".{name}"><intent-filter><action android:name="EITHER" />
            <category android:name="android.intent.category.DEFAULT" /></intent-filter></activity>"#
        )
    });
    let twins = format!("<application>{}</application>", twins.concat());
    let mut system = patient()
        .file("/data/app/p.r.apk", lab_apk("p.r", &twins))
        .file("/data/app/p.q.apk", lab_apk("p.q", MODES))
        .start();
    let answer = system.ok("am start -W org.morula.lab/.Standard");
    let keys: Vec<_> = answer
        .lines()
        .filter_map(|line| line.split(':').next())
        .collect();
    assert_eq!(
        keys,
        [
            "Starting",
            "Status",
            "Activity",
            "ThisTime",
            "TotalTime",
            "WaitTime",
            "Complete"
        ]
    );

    let refusal = act(&mut system, super::LAB, "start -n p.q/.B");
    assert!(
        refusal.contains("Permission Denial: starting Intent { cmp=p.q/.B }"),
        "{refusal}"
    );
    assert!(refusal.contains("not exported from uid"), "{refusal}");
    let big = "x=aaaaaaaaaaaaaaaaaaaa; for i in 1 2 3 4 5 6 7 8 9 10 11 12; do x=$x$x; done";
    for (command, text) in [
        (
            "am start -n p.q/.X",
            "Error type 3\nError: Activity class {p.q/p.q.X} does not exist.",
        ),
        (
            "am start -a NOTHING",
            "unable to resolve Intent { act=NOTHING flg=0x10000000 }",
        ),
        ("su 2000 am start -n p.q/.B", "not exported from uid"),
        ("su 10099 am start -n p.q/.A", "Permission Denial"),
        (
            &format!("{big}; am start -n p.q/.A --es x $x"),
            "The intent is too large",
        ),
        ("am start --user 7 -n p.q/.A", "No such user: 7"),
        ("am start --nonsense", "--nonsense"),
        ("am start -D -n p.q/.A", "-D is not supported"),
        ("am force-stop --all p.q", "Unknown option: --all"),
        ("am force-stop no.such", "Unknown package: no.such"),
        ("am kill no.such", "Unknown package: no.such"),
        ("am stack info 5 0", "There is no stack"),
        ("dumpsys activity nonsense", "Bad activity command"),
        (
            "am start -S -a EITHER",
            "Intent matches multiple activities; can't stop",
        ),
        ("am dumpheap p.q", "dumpheap is not supported"),
    ] {
        let output = system.fails(command);
        assert!(output.contains(text), "{output}");
    }
    assert_eq!(tasks(&mut system), "Standard | Launcher");

    let again = "am start -W org.morula.lab/.Standard";
    assert!(
        system
            .ok(again)
            .contains("delivered to currently running top-most instance")
    );
    system.ok("input keyevent KEYCODE_HOME");
    assert!(
        system
            .ok(again)
            .contains("its current task has been brought to the front")
    );

    // Commands that follow each other without a pause all find a resumed activity.
    let lab = r#"am broadcast -a org.morula.lab.DO -p org.morula.lab --es do "start -n $c""#;
    let classes = "SingleTask Standard SingleTask SingleTop";
    system.ok(&format!(
        "for c in {classes}; do c=org.morula.lab/.$c; {lab}; done"
    ));
    assert_eq!(
        tasks(&mut system),
        "Standard SingleTask SingleTop | Launcher"
    );
    let recents = system.ok("dumpsys activity recents");
    assert!(recents.contains("Recent #0: TaskRecord{2 #2 A=org.morula.lab U=0 StackId=2 sz=3}"));

    let events = system.ok("logcat -d -b events");
    for tag in [
        "boot_progress_ams_ready",
        "am_create_task",
        "am_task_to_front",
        "am_proc_bound",
    ] {
        assert!(events.contains(tag), "{tag} in:\n{events}");
    }
    let log = system.ok("logcat -d -s SystemServiceManager");
    let phases = log
        .lines()
        .filter_map(|line| line.split_once("Starting phase "));
    let phases: Vec<_> = phases.map(|(_, number)| number).collect();
    assert_eq!(phases, ["100", "480", "500", "520", "550", "600", "1000"]);
    assert!(
        system
            .ok("dumpsys meminfo")
            .contains("K: org.morula.lab (pid ")
    );
    assert!(system.ok("dumpsys cpuinfo").contains("/system_server: "));
    assert!(
        system
            .ok("dumpsys activity processes")
            .contains(":system/1000 (fixed)")
    );
    check_am_as_scripts_use_it(&mut system);
    check_recents_and_developer_options(&mut system);
}

fn check_am_as_scripts_use_it(system: &mut System) {
    let top = format!(" pid={}\n", super::pid_of(system, super::LAB));
    for (command, text) in [
        (
            "dumpsys activity top",
            "\n  ACTIVITY org.morula.lab/.SingleTop ",
        ),
        ("dumpsys activity top", &top),
        (
            "am stack list",
            "\n  taskId=2: org.morula.lab/org.morula.lab.Standard bounds=[0,0][",
        ),
        ("am stack info 1 2", "Stack id=0 "),
        ("am get-config", "-port-"),
        (
            "am to-intent-uri -a A --es k v",
            "intent:#Intent;action=A;S.k=v;end\n",
        ),
        ("am wait-for-broadcast-idle", "queues are idle!\n"),
        ("am task lock 2", "Activity manager is in lockTaskMode\n"),
        (
            "am task lock stop",
            "Activity manager is not in lockTaskMode\n",
        ),
        ("am is-user-stopped 0", "false\n"),
        ("echo q | am monitor", "Monitoring activity manager..."),
        ("logcat -d -s Zygote", "Preloaded the fonts and "),
    ] {
        let output = system.ok(command);
        assert!(output.contains(text), "{command}: {output}");
    }
}

fn check_recents_and_developer_options(system: &mut System) {
    system.take_lines();
    for (document, result) in [
        (1, "SUCCESS (0)"),
        (2, "SUCCESS (0)"),
        (1, "TASK_TO_FRONT (2)"),
    ] {
        act(
            system,
            super::LAB,
            &format!("start -n org.morula.lab/.Document -d doc:{document}"),
        );
        system.wait_for(&format!("start of Document: START_{result}"));
    }
    act(system, super::LAB, "finish");
    system.wait_for("Document#1 onDestroy");
    assert_eq!(
        system.ok("dumpsys activity recents | grep -c dat=doc:"),
        "2\n"
    );

    system.ok("am start -W -a android.settings.APPLICATION_DEVELOPMENT_SETTINGS");
    system.ok(r#"ui tap "Don't keep activities""#);
    assert_eq!(
        system.ok("settings get global always_finish_activities"),
        "1\n"
    );
    system.ok("ui tap Recents");
    system.wait_for("Document#2 onDestroy");
    system.ok("ui wait 'Lab document' && ui tap 'Lab document'");
    system.wait_for("Document#3 onResume");
    system.ok("ui tap Recents && ui wait 'Clear all' && ui tap 'Clear all'");
    system.eventually("am task list", |list| list.lines().count() == 1);
    system.eventually("pidof org.morula.lab; true", str::is_empty);
}

#[test]
fn a_factory_test_runs_in_place_of_home() {
    let test = r#"<application><activity android:name=".Test"><intent-filter>
        <action android:name="android.intent.action.FACTORY_TEST" />
        <category android:name="android.intent.category.DEFAULT" />
    </intent-filter></activity></application>"#;
    let rc = "on early-init\n    setprop ro.factorytest 1\n";
    let boot = patient().file("/system/app/f.t.apk", lab_apk("f.t", test));
    let mut system = boot.file("/system/etc/init/factory.rc", rc).start();
    assert_eq!(tasks(&mut system), "Test");
    assert_eq!(pid_of(&mut system, "org.morula.systemui"), "");
}
