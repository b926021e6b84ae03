//! The SDK, the app runtime, and the apps that are shipped.

use std::collections::BTreeMap;

use elf::{ElfBytes, endian::LittleEndian};
use harness::morula::pack::{Sources, zip};
use harness::{Boot, System, built, images};

const CHECKS: [&str; 7] = [
    "Checked the process",
    "Checked threads",
    "Checked files",
    "Checked providers",
    "Checked broadcasts",
    "Checked services",
    "Checked death",
];

/// Has Lab's resumed activity act, and gives the broadcast's result.
fn lab(system: &mut System, words: &str) -> String {
    system.ok(&format!(
        "am broadcast -a org.morula.lab.DO -p org.morula.lab --es do '{words}'"
    ))
}

fn wait_to_see(system: &mut System, text: &str) -> String {
    system.eventually("ui", |views| views.contains(text))
}

fn tap(system: &mut System, text: &str) {
    system.ok(&format!("ui wait '{text}' && ui tap '{text}'"));
}

/// Lab's code behind a manifest of this package with these components.
fn lab_as(package: &str, components: &str) -> Vec<u8> {
    let manifest = format!(
        r#"<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="{package}">
            <application>{components}</application>
        </manifest>"#
    );
    let library = images().lab_library().unwrap();
    Sources::from_text(manifest)
        .pack(Some(&library))
        .unwrap()
        .bytes
}

fn run_probe(system: &mut System, apk: &str) {
    system.ok(&format!("pm install -r {apk}"));
    // The first releases know neither of these types.
    system.ok("am start --efa sizes 1.5,2 --esal words a,b -n org.morula.probe/.Main");
    system.wait_for_all(&CHECKS);
    tap(system, "Ask");
    tap(system, "Count");
    wait_to_see(system, "1 taps");
}

#[test]
fn the_sdk_works_and_a_crash_explains_itself() {
    let probe = built("sdk_probe").entry.data;
    let mut system = Boot::new().file("/probe.apk", probe).start();
    run_probe(&mut system, "/probe.apk");
    let crash = system.ok("logcat -d -b crash");
    for part in [
        "FATAL EXCEPTION",
        "org.morula.probe:mirror",
        "the mirror is broken",
        "::crash",
    ] {
        assert!(crash.contains(part), "no {part} in {crash}");
    }

    system.ok("am start -n org.morula.lab/.Standard");
    system.wait_for("Standard#1 onResume");
    lab(&mut system, "query content://org.morula.probe");
    system.wait_for("Standard#1: 1 rows");
    assert!(lab(&mut system, "insert content://org.morula.probe").contains("Permission Denial"));

    system.ok("am start -n org.morula.probe/.Unlisted");
    system.wait_for("the app's Components do not list .Unlisted");
}

/// The probe, as the next version of the SDK would mark it.
fn probe_from_the_future() -> Vec<u8> {
    let probe = built("sdk_probe").entry.data;
    let probe = apk::Apk::open(&probe[..]).unwrap();
    let file = |name: &str| (name.to_string(), probe.read(name).unwrap());
    let mut files = BTreeMap::from_iter(probe.names().map(file));
    let library = files.get_mut(apk::LIBRARY).unwrap();
    let elf = ElfBytes::<LittleEndian>::minimal_parse(library).unwrap();
    let version = elf.section_header_by_name(".morula.abi").unwrap().unwrap();
    library[version.sh_offset as usize] += 1;
    zip::write(&files).unwrap()
}

#[test]
fn apps_of_every_abi_so_far_run_and_one_of_a_later_abi_is_refused() {
    let ours = apk::library::ABI_VERSION;
    let boot = Boot::new().overlay("tests/fixtures");
    let mut system = boot.file("/later.apk", probe_from_the_future()).start();
    for version in 1..=ours {
        run_probe(&mut system, &format!("/abi-{version}.apk"));
    }
    let refusal = system.fails("pm install -r /later.apk");
    let cause = format!(
        "needs version {} of the app ABI, and this Morula has {ours}",
        ours + 1
    );
    assert!(
        refusal.contains("INSTALL_FAILED_OLDER_SDK") && refusal.contains(&cause),
        "{refusal}"
    );
    assert!(
        system.ok("ui").contains("1 taps"),
        "the installed version runs on"
    );
}

#[test]
fn labs_buttons_and_commands_start_activities_and_its_state_outlives_its_process() {
    let mut system = Boot::new().start();
    system.ok("am start -n org.morula.lab/.Standard");
    system.wait_in_order(&[
        "Application#1 onCreate",
        "Standard#1 onCreate",
        "Standard#1 onResume",
    ]);
    tap(&mut system, "For result");
    tap(&mut system, "SingleTop");
    system.wait_in_order(&["SingleTop#1 onResume", "Standard#1 onSaveInstanceState"]);
    let views = wait_to_see(&mut system, "SingleTop#1");
    let picture = views.split_once("Tasks, front first").unwrap().1;
    let places = ["SingleTop", "Standard", "Launcher"].map(|name| picture.find(name));
    assert!(places[0].is_some() && places.is_sorted(), "{picture}");
    lab(&mut system, "finish 7");
    system.wait_in_order(&[
        "Standard#1 onActivityResult",
        "result 7",
        "Standard#1 onResume",
    ]);

    assert!(lab(&mut system, "dance").contains("the commands are"));
    assert!(lab(&mut system, "start -n org.morula.lab/.Nobody").contains("Unable to find"));
    lab(&mut system, "bind -n org.morula.lab/.Service");
    system.wait_in_order(&["Service#1 onBind", "onServiceConnected", "Service#1 in pid"]);
    lab(&mut system, "unbind");
    system.wait_in_order(&["Service#1 onUnbind", "Service#1 onDestroy"]);

    system.ok("input keyevent HOME");
    system.wait_for("Standard#1 onSaveInstanceState");
    system.eventually(
        "am kill org.morula.lab; pidof org.morula.lab; true",
        str::is_empty,
    );
    system.ok("am start -n org.morula.lab/.Standard");
    system.wait_in_order(&["Standard#1 onCreate", "Standard#1 onRestoreInstanceState"]);
    assert!(system.wait_for("restored").contains("forResult=true"));
}

#[test]
fn a_listener_may_run_the_looper_that_called_it() {
    let boot = Boot::new().remove("/system/bin/app_process64");
    let mut system = boot.with("system_probe").launch();
    assert_eq!(system.ok("system_probe nest 3"), "left 3\nleft 2\nleft 1\n");
}

#[test]
fn the_chooser_starts_the_choice_and_remembers_always() {
    let viewer = |name: &str| {
        let activity = format!(
            r#"<activity android:name=".{name}" android:label="The {name}"><intent-filter>
                <action android:name="android.intent.action.VIEW" />
                <category android:name="android.intent.category.DEFAULT" />
                <data android:scheme="note" />
            </intent-filter></activity>"#
        );
        lab_as(&format!("org.example.{}", name.to_lowercase()), &activity)
    };
    let boot = Boot::new().file("/system/app/a.apk", viewer("Reader"));
    let mut system = boot.file("/system/app/b.apk", viewer("Editor")).start();
    let view = "am start -a android.intent.action.VIEW -d note:1";
    for (name, answer) in [("Reader", "Just once"), ("Editor", "Always")] {
        system.ok(view);
        tap(&mut system, &format!("The {name}"));
        tap(&mut system, answer);
        system.wait_for(&format!("{name}#1 onResume"));
        wait_to_see(&mut system, &format!("{name}#1"));
        system.ok("input keyevent BACK");
        system.wait_for(&format!("{name}#1 onDestroy"));
    }
    system.ok(view);
    system.wait_for("Editor#2 onResume");
}

#[test]
fn clock_counts_and_rings_and_processes_follows_the_tree() {
    let mut system = Boot::new().start();
    system.ok("am start -n org.morula.processes/.Processes");
    let views = wait_to_see(&mut system, "system_server");
    let places = ["\"init\"", "\"zygote\"", "\"system_server\""].map(|name| views.find(name));
    assert!(places[0].is_some() && places.is_sorted(), "{views}");

    system.ok("am start -n org.morula.clock/.Clock");
    tap(&mut system, "Stopwatch");
    tap(&mut system, "Start");
    system.eventually("ui", |views| !views.contains("0:00.0"));
    tap(&mut system, "Lap");
    tap(&mut system, "Pause");
    assert!(!wait_to_see(&mut system, "Lap 1").contains("0:00.0"));
    tap(&mut system, "Reset");
    wait_to_see(&mut system, "0:00.0");

    for text in ["Alarms", "Add alarm", "Save"] {
        tap(&mut system, text);
    }
    assert!(system.ok("dumpsys alarm").contains("org.morula.clock"));
    tap(&mut system, "3 s");
    system.wait_for("Timer: Time is up");
    system.eventually("dumpsys notification", |all| all.contains("Time is up"));
}
