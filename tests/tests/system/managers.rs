//! The services `alarm`, `notification`, `usagestats`, `batterystats` and `user`: for each, what an
//! app can have it do, what it refuses, and what is left when the app is gone.

use harness::{Boot, System, apps};

/// A system app with all the permissions.
const APP: &str = "org.morula.managers";
/// The same code, with none.
const PLAIN: &str = "org.morula.plain";

fn boot() -> System {
    let receivers = r#"<application android:label="Plain">
        <receiver android:name=".Do" android:exported="true" /><receiver android:name=".Ring" />
    </application>"#;
    let plain = apps::behind_guest("managers_probe", apps::manifest(PLAIN, "", receivers));
    let boot = Boot::new()
        .screen()
        .append("androidboot.hw_timeout_multiplier=20");
    boot.with("managers_probe")
        .file("/data/app/plain.apk", plain)
        .start()
}

fn ask(system: &mut System, package: &str, words: &str) -> String {
    let output = system.ok(&format!("am broadcast -n {package}/.Do --es do '{words}'"));
    let (_, data) = output
        .split_once("data=\"")
        .unwrap_or_else(|| panic!("{output}"));
    data.trim_end().strip_suffix('"').unwrap().into()
}

#[track_caller]
fn tell(system: &mut System, words: &str) {
    assert_eq!(ask(system, APP, words), "done");
}

#[track_caller]
fn assert_refused(system: &mut System, words: &str, kind: &str, cause: &str) {
    let answer = ask(system, PLAIN, words);
    assert!(
        answer.starts_with(kind) && answer.contains(cause),
        "{answer}"
    );
}

fn kill(system: &mut System) {
    system.ok(&format!("kill -9 $(pidof {APP})"));
    system.wait_for(&format!("Process {APP} (pid "));
}

#[test]
fn an_alarm_starts_a_dead_app_and_a_notification_acts_as_its_creator() {
    let mut system = boot();
    let system = &mut system;
    tell(system, "repeat tick 1000");
    system.wait_for("Rang tick");
    kill(system);
    system.wait_in_order(&["for broadcast org.morula.managers/.Ring", "Rang tick"]);
    tell(system, "cancel-alarm tick");
    system.ok("input keyevent KEYCODE_POWER");
    system.eventually("dumpsys activity activities", |said| {
        said.contains("isSleeping=true")
    });
    tell(system, "wakeup morning 200");
    system.wait_for("Rang morning");
    system.eventually("dumpsys activity activities", |said| {
        said.contains("isSleeping=false")
    });
    tell(system, "alarm later 3600000");
    assert!(
        system
            .ok("dumpsys alarm")
            .contains("Pending alarms: 1\n    Alarm{org.morula.managers ")
    );
    assert_refused(
        system,
        "wakeup x 1",
        "Security",
        "android.permission.WAKE_LOCK",
    );
    assert_refused(system, "repeat x 5", "IllegalArgument", "at least 1000 ms");

    tell(system, "notify 1 Coffee");
    tell(system, "notify 1 Tea");
    tell(system, "notify 2 Milk");
    tell(system, "ongoing 3 Download");
    tell(system, "notify 4 Sugar");
    tell(system, "cancel 4");
    kill(system);
    system.ok("ui wait 'Managers notification' && input swipe 100 10 100 300 && ui wait Tea");
    let shade = system.ok("ui");
    assert!(
        !shade.contains("Coffee") && !shade.contains("Sugar"),
        "{shade}"
    );
    system.ok("ui tap Tea");
    let uid = system.ok(&format!("pm list packages -U {APP}"));
    system.wait_for(&format!(
        "Rang Tea as uid {}",
        uid.trim().rsplit(':').next().unwrap()
    ));
    assert_eq!(ask(system, APP, "active"), "[3, 2]");
    system.ok("ui tap Notifications && ui tap 'Clear all' && ui wait --gone Download");
    assert_eq!(ask(system, APP, "active"), "[3]");
    system.ok("ui tap Notifications && ui wait Download");
    system.ok("input keyevent KEYCODE_HOME && ui wait --gone Download");
    assert_refused(
        system,
        "spy",
        "Security",
        "android.permission.STATUS_BAR_SERVICE",
    );
    assert_refused(
        system,
        &format!("cancel-for {APP}"),
        "Security",
        "not its own",
    );
    assert_refused(system, "flood", "IllegalState", "50 notifications");

    system.ok(&format!(
        "am force-stop {APP} && ui wait --gone 'Managers notification'"
    ));
    system.eventually("dumpsys alarm", |dump| dump.contains("Pending alarms: 0"));
    system.ok(&format!("pm uninstall {PLAIN}"));
    system.eventually("dumpsys notification", |dump| !dump.contains("org.morula."));
}

#[test]
fn use_and_cost_are_counted_and_each_user_has_their_own() {
    let mut system = boot();
    let system = &mut system;
    for _ in 0..2 {
        system.ok("am start -W org.morula.lab/.Standard && input keyevent KEYCODE_HOME");
    }
    let counts = "package=org.morula.launcher appLaunchCount=3";
    system.eventually("dumpsys usagestats", |dump| dump.contains(counts));
    assert_eq!(
        ask(system, APP, "usage"),
        "org.morula.launcher=3 org.morula.lab=2"
    );
    let grid = system.ok("ui tap Apps && ui");
    let grid = grid.split_once("Search apps").unwrap().1;
    assert!(
        grid.find("Lab").unwrap() < grid.find("Clock").unwrap(),
        "{grid}"
    );
    assert_refused(
        system,
        "usage",
        "Security",
        "android.permission.PACKAGE_USAGE_STATS",
    );

    tell(system, "spend");
    kill(system);
    system.eventually("dumpsys power", |dump| dump.contains("Locks: size=0"));
    let spent = |system: &mut System| -> [u64; 2] {
        let answer = ask(system, APP, "spent");
        let (cpu, awake) = answer.trim_matches(['(', ')']).split_once(", ").unwrap();
        [cpu, awake].map(|time| time.parse().unwrap())
    };
    let ([cpu, awake], [_, later]) = (spent(system), spent(system));
    assert!(
        cpu > 0 && awake > 0 && later == awake,
        "{cpu} {awake} {later}"
    );
    assert!(
        system
            .ok("dumpsys batterystats")
            .contains(&format!("{APP}: cpu u="))
    );
    assert_refused(
        system,
        "spent",
        "Security",
        "android.permission.BATTERY_STATS",
    );

    assert_refused(
        system,
        "create-user Eve",
        "Security",
        "android.permission.MANAGE_USERS",
    );
    assert_eq!(ask(system, APP, "create-user Ada"), "10");
    system.ok("am switch-user 10");
    system.wait_in_order(&["org.morula.launcher/u10a", "Displayed org.morula.launcher"]);
    assert_eq!(
        ask(system, APP, "whoami"),
        format!("Ada /data/user/10/{APP}")
    );
    assert_eq!(system.ok("am task list").lines().count(), 1);
    system.ok("ui tap Lab");
    system.wait_in_order(&["START u10 {", "org.morula.lab/u10a", "Standard#1 onResume"]);
    tell(system, "alarm theirs 3600000");
    tell(system, "notify 1 Theirs");
    system.fails("pm remove-user 10");

    system.ok("am switch-user 0 && ui wait --gone 'Managers notification'");
    system.ok("pm remove-user 10");
    system.eventually("ps -A", |table| !table.contains("u10_"));
    system.fails("ls /data/user/10");
    system.fails("am switch-user 10");
    let left = system.ok("dumpsys alarm; dumpsys notification; dumpsys usagestats; dumpsys user");
    assert!(
        !["uid=101", "user=10", "Ada"]
            .iter()
            .any(|part| left.contains(part)),
        "{left}"
    );

    system.ok("pm create-user Bo; am restart; true");
    system.wait_in_order(&["Entered the Android system server!", "Boot completed in"]);
    assert!(system.ok("pm list users").contains("{11:Bo"));
}
