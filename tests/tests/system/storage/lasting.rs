//! All state outlasts a reboot, and a later release; none outlasts a factory reset.

use harness::apps::{behind_lab, manifest};
use harness::{Boot, Disk, System, root};

use super::{LOCATION, app, boot_from, errors};

const VIEW: &str = "-a android.intent.action.VIEW -d note://book/1 -t text/plain";

/// Leaves something in every place where the system keeps state.
fn use_it(disk: &Disk) -> System {
    let home = "<application><activity android:name='.Home'><intent-filter>
        <action android:name='android.intent.action.MAIN'/>
        <category android:name='android.intent.category.HOME'/>
        <category android:name='android.intent.category.DEFAULT'/>
        </intent-filter></activity></application>";
    let viewer = |name| {
        format!(
            "<activity android:name='.{name}' android:label='The {name}'><intent-filter>
            <action android:name='android.intent.action.VIEW'/>
            <category android:name='android.intent.category.DEFAULT'/>
            <data android:scheme='note' android:host='book' android:mimeType='text/plain'/>
            </intent-filter></activity>"
        )
    };
    let viewers = ["Reader", "Editor"].map(viewer).concat() + "</application>";
    let home = home.replace("</application>", &viewers);
    let shared = "android:sharedUserId='org.example.team'";
    let home = behind_lab(manifest("org.example.home", shared, &home));
    let boot = Boot::new().disk(disk).file("/notes.apk", app("notes", 7));
    let boot = boot.file("/kept.apk", app("kept", 1));
    let mut system = boot.file("/home.apk", home).start();
    system.wait_for_anywhere("Formatted /dev/vda, which was blank");
    system.wait_for_anywhere("ms, for the first time");
    system.ok(&format!(
        "set -e
        tap() {{ ui wait \"$1\"; ui tap \"$1\"; }}
        pm install /notes.apk; ui wait notes; pm grant org.example.notes {LOCATION}
        pm install /home.apk; pm set-home-activity org.morula.launcher
        am start -W {VIEW}; tap 'The Editor'; tap Always; ui wait Editor#1
        am start -W -n org.morula.clock/.Clock; tap Alarms; tap 'Add alarm'; tap Save
        ui wait 'Add alarm'
        pm install /kept.apk; echo old > /data/data/org.example.kept/note
        pm uninstall -k org.example.kept
        pm create-user 'Ada Lovelace'; pm create-user Gone; pm remove-user 11
        pm disable org.morula.processes; pm disable --user 10 org.example.notes/.Boot
        uid=$(stat -c %u /data/data/org.example.notes)
        su $uid -c 'echo mine > /data/data/org.example.notes/note'
        su 10$uid -c 'echo hers > /data/user/10/org.example.notes/note'
        echo shared > /sdcard/note; ln -s note /sdcard/link
        settings put system screen_brightness 99; settings put --user 10 secure path 'a\tb\\n'
        setprop persist.sys.greeting 'hello, 世界'; setprop sys.greeting hello; wm density 200
        am start -W -n org.example.notes/.Main"
    ));
    system
}

/// What [`use_it`] has left. The disk in `tests/fixtures` has it too, so a line may be added here
/// only together with a condition on the disk's version.
fn assert_all_is_there(system: &mut System, uid: u32) {
    system.wait_for("Mounted /dev/vda on /data, as ext4");
    system.wait_for_all(&["Displayed org.morula.launcher", "Boot#1 onReceive"]);
    system.eventually("dumpsys alarm", |dump| dump.contains("org.morula.clock"));
    let notes = "cat /data/user/*/org.example.notes/note /sdcard/link";
    let owners = "stat -c %u /data/user/*/org.example.notes/note";
    let granted = format!("pm dump org.example.notes | grep -c '{LOCATION}: granted=true'");
    let receiver = "pm query-receivers --components -a android.intent.action.BOOT_COMPLETED";
    let facts = [
        (
            "pm list packages -3 -U --show-versioncode",
            &*format!(
                "package:org.example.home versionCode:0 uid:{}\n\
                 package:org.example.notes versionCode:7 uid:{uid}",
                uid + 1
            ),
        ),
        ("pm list packages -d", "package:org.morula.processes"),
        (&granted, "1"),
        (&format!("{receiver} --user 10 | grep -c notes"), "0"),
        (
            "pm list users",
            "Users:\n\tUserInfo{0:Owner:13} running\n\tUserInfo{10:Ada Lovelace:10}",
        ),
        ("pm create-user Next", "Success: created user id 12"),
        (
            "pm resolve-activity --components -a android.intent.action.MAIN \
             -c android.intent.category.HOME",
            "org.morula.launcher/.Launcher",
        ),
        (
            &format!("pm resolve-activity --components {VIEW}"),
            "org.example.home/.Editor",
        ),
        ("cat /data/data/org.example.kept/note", "old"),
        (notes, "mine\nhers\nshared"),
        (owners, &format!("{uid}\n10{uid}")),
        ("settings get system screen_brightness", "99"),
        ("settings get --user 10 secure path", "a\tb\\n"),
        ("wm density | grep Override", "Override density: 200"),
        ("getprop persist.sys.greeting", "hello, 世界"),
        ("getprop sys.greeting none", "none"),
        (
            "dumpsys usagestats | grep -c 'notes appLaunchCount=1 '",
            "1",
        ),
        // A shortcut is made only when an app arrives, so this one was saved.
        ("ui | grep -c '\"notes\"'", "1"),
    ];
    let script = facts.map(|(command, _)| format!("{command}\n")).concat();
    let expected = facts.map(|(_, output)| format!("{output}\n")).concat();
    assert_eq!(system.run(&script).stdout, expected);
    assert_eq!(errors(system), [""; 0]);
}

#[test]
fn all_state_outlasts_a_reboot_and_none_a_factory_reset() {
    let disk = Disk::blank(512);
    let mut system = use_it(&disk);
    let uid = system.ok("stat -c %u /data/data/org.example.notes");
    system.type_line("reboot");
    system.wait_for("Unmounted /data");
    assert_all_is_there(&mut system, uid.trim().parse().unwrap());
    system.wait_for_prompt();

    // Neither may stand in the way.
    system.ok("mkdir '/data/a b'; mount -t tmpfs none '/data/a b'; exec 3> '/data/a b/open'");
    system.ok("am start -W -n org.morula.settings/.System; ui tap 'Factory reset'; ui wait OK");
    system.type_line("ui tap OK");
    system.wait_in_order(&[
        "Wiped /dev/vda",
        "Formatted /dev/vda, which was marked",
        "Boot completed in",
    ]);
    let left = "pm list packages -3; pm list packages -d; ls /sdcard/; getprop | grep greeting";
    assert_eq!(system.run(left).stdout, "");
    system.power_off();
    disk.assert_clean();
    let taken = std::os::unix::fs::MetadataExt::blocks(&disk.file().metadata().unwrap());
    assert!(taken * 512 < 32 << 20, "the file is no longer sparse");
}

#[test]
fn the_disk_of_the_first_release_that_had_one_opens_whole() {
    let zip = std::fs::read(root().join("tests/fixtures/disk-1.zip")).unwrap();
    let image = apk::Apk::open(zip.as_slice()).and_then(|zip| zip.read("data.img"));
    let disk = Disk::holding(&image.unwrap());
    let mut system = boot_from(&disk);
    assert_all_is_there(&mut system, 10_006);
    // Version 1 has no times, so the scan has taken the APK's, and has saved them.
    assert_eq!(
        system.ok("head -n 1 /data/system/packages.list"),
        "version\t2\n"
    );
    let written =
        system.ok("date -d @$(stat -c %Y /data/app/org.example.notes-*/base.apk) '+%F %T'");
    let dump = system.ok("dumpsys package org.example.notes");
    assert!(
        dump.contains(&format!("firstInstallTime={written}")),
        "{dump}"
    );
    system.ok("am start -W -n org.example.notes/.Main");
    system.wait_for("Main#1 onResume");
    system.power_off();
    disk.assert_clean();
}

#[test]
#[ignore = "it makes target/data.img, for a release that changes a stored format"]
fn make_a_fixture() {
    let disk = Disk::blank(16);
    use_it(&disk).power_off();
    // Blocks that were freed become holes, which compress to nothing.
    disk.run("e2fsck", &["-f", "-y", "-E", "discard"]);
    disk.assert_clean();
    std::fs::copy(disk.path(), root().join("target/data.img")).unwrap();
}
