//! What is within each limit of docs/limits.md works together, or is refused clearly.

use harness::apps::{behind_guest, behind_lab, manifest};
use harness::{Boot, System, built};

const PROBE: &str = "org.morula.sums";
const LAB: &str = "org.morula.lab";

/// With time-outs that a busy host does not reach.
fn patient() -> Boot {
    Boot::new().append("androidboot.hw_timeout_multiplier=20")
}

fn with_probe() -> Boot {
    patient().file("/system/app/sums.apk", built("sums_probe").entry.data)
}

fn app(package: &str, components: &str) -> String {
    manifest(
        package,
        "",
        &format!("<application>{components}</application>"),
    )
}

/// What a package with the probe's code answers.
fn ask(system: &mut System, package: &str, question: &str) -> String {
    let answer = system.ok(&format!("am broadcast -n {package}/.Ask -a {question}"));
    answer.split('"').nth(1).expect(&answer).into()
}

#[test]
fn a_package_with_the_most_components_and_the_longest_labels_is_listed_and_runs() {
    let component = |number: usize| {
        let title = if number == 499 { "Last" } else { "Many" };
        let label = format!("android:label='{title:.<1000}'");
        format!(
            "<activity android:name='.A{number}' {label}><intent-filter>
            <action android:name='android.intent.action.MAIN'/>
            <category android:name='android.intent.category.LAUNCHER'/>
            </intent-filter></activity>
            <provider android:name='.P{number}' android:authorities='many{number}'/>"
        )
    };
    // Each component's record carries the application's, and so its label too.
    let body = format!(
        "<application android:label='{:.<1000}'>{}</application>",
        "Many",
        String::from_iter((0..500).map(component))
    );
    let apk = behind_lab(manifest("org.example.many", "", &body));
    let mut system = with_probe().file("/many.apk", apk).start();
    system.ok("pm install /many.apk; am force-stop org.morula.launcher");
    assert_eq!(
        ask(&mut system, PROBE, "components --es of org.example.many"),
        "1000 declared, 500 found"
    );
    system.ok("ui tap Apps; ui tap 'Search apps'; input text last");
    system.eventually("ui", |views| views.contains("Last."));
    system.ok("input keyevent ENTER");
    system.wait_in_order(&["P499#1 onCreate", "Displayed org.example.many/.A499"]);
}

#[test]
fn long_query_results_and_view_trees_arrive_whole() {
    let mut system = with_probe().start();
    assert_eq!(ask(&mut system, PROBE, "rows --es of 2000"), "2000 rows");
    let refusal = ask(&mut system, PROBE, "rows --es of 8400");
    assert!(refusal.contains("No room for a reply of"), "{refusal}");

    system.ok(&format!("am start -W -n {PROBE}/.Views"));
    system.eventually("ui | grep -c 'Line [0-9]'", |count| count == "5000\n");
}

#[test]
fn a_burst_of_large_intents_reaches_a_busy_app_in_order() {
    let service = "<service android:name='.Work' android:exported='true'/>";
    // It is started from the background, which takes a target before API 26.
    let apk = behind_lab(app("org.example.busy", service).replace("\"28\"", "\"25\""));
    let mut system = patient().file("/system/app/busy.apk", apk).start();
    let start = "am startservice -n org.example.busy/.Work";
    system.ok(start);
    system.wait_for("Work#1 onStartCommand");
    let pid = system.ok("pidof org.example.busy");
    // Together they are more than twice its whole buffer. The last stops the service.
    system.ok(&format!(
        "kill -STOP {pid}big=$(yes | head -c 60000)
        for i in $(seq 20); do {start} --es big \"$big\" > /dev/null; done
        {start} --ez stop true; kill -CONT {pid}"
    ));
    system.wait_in_order(&["Work#1 onStartCommand"; 21]);
    system.wait_for("Work#1 onDestroy");
    assert_eq!(system.ok("pidof org.example.busy"), pid);
}

#[test]
fn on_a_small_machine_an_app_that_takes_no_calls_goes_before_memory_does() {
    let mut system = patient().memory("48M").start();
    let start = format!("am start -n {LAB}/.SingleTop");
    system.ok(&format!("{start} -W"));
    let others = "pidof system_server org.morula.launcher";
    let before = system.ok(others);
    let lab = system.ok(&format!("pidof {LAB}"));
    system.ok(&format!(
        "kill -STOP {lab}big=$(yes | head -c 60000)
        for i in $(seq 40); do [ -d /proc/{} ] && {start} --es big \"$big\"; done > /dev/null; :",
        lab.trim()
    ));
    system.eventually(&format!("pidof {LAB}"), |now| now != lab);
    assert_eq!(system.run("dmesg | grep -c 'Out of memory'").stdout, "0\n");
    assert_eq!(system.ok(others), before);
}

#[test]
fn more_alarms_than_broadcasts_may_wait_all_ring() {
    let mut system = with_probe().start();
    assert_eq!(ask(&mut system, PROBE, "alarms"), "set");
    system.wait_for("Every alarm has rung");
}

#[test]
fn apps_that_take_all_their_windows_leave_room_for_the_next() {
    let packages = [1, 2, 3, 4, 5].map(|number| format!("org.example.greedy{number}"));
    let receiver = "<receiver android:name='.Ask' android:exported='true'/>";
    let boot = packages.iter().fold(patient(), |boot, package| {
        let apk = behind_guest("sums_probe", app(package, receiver));
        boot.file(&format!("/system/app/{package}.apk"), apk)
    });
    let mut system = boot.start();
    let answers = packages.map(|package| ask(&mut system, &package, "windows"));
    assert!(answers[0].starts_with("256 windows"), "{answers:?}");
    assert!(answers[4].starts_with("16 windows"), "{answers:?}");
    assert!(
        answers[4].contains("Too many windows that take input"),
        "{answers:?}"
    );
    system.ok(&format!(
        "am start -W -n {LAB}/.Standard; input keyevent BACK"
    ));
    system.wait_for("Standard#1 onDestroy");
}

/// `make soak` runs this at its full size.
mod soak {
    use super::*;

    #[test]
    fn stopped_activities_cost_system_server_no_descriptors() {
        let each = if std::env::var_os("MINUTES").is_some() {
            175
        } else {
            3
        };
        let packages = [1, 2, 3, 4, 5, 6].map(|number| format!("org.example.app{number}"));
        let activity = "<activity android:name='.Main' android:exported='true'/>";
        let boot = packages.iter().fold(patient(), |boot, package| {
            let apk = behind_lab(app(package, activity));
            boot.file(&format!("/system/app/{package}.apk"), apk)
        });
        let mut system = boot.memory("512M").start();
        // Each is a new task, with no animation.
        let start = |system: &mut System, package: &str| {
            let answer = system.ok(&format!("am start -W -f 0x18010000 -n {package}/.Main"));
            assert!(answer.contains("Status: ok"), "{answer}");
        };
        let sockets = "ls -l /proc/$(pidof system_server)/fd | grep -c socket";
        start(&mut system, &packages[0]);
        let few: u32 = system.ok(sockets).trim().parse().unwrap();
        for package in packages.iter().cycle().take(6 * each) {
            start(&mut system, package);
        }
        system.eventually(sockets, |now| now.trim().parse::<u32>().unwrap() <= few);
        assert_eq!(
            system.ok("am task list | grep -c Main"),
            format!("{}\n", 6 * each + 1)
        );

        // A window that shows again takes keys again.
        system.take_lines();
        for _ in 0..2 {
            system.ok("input keyevent BACK");
            system.wait_in_order(&["onRestart", "onDestroy"]);
        }
    }
}
