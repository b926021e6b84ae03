//! The system image, or an overlay, changes under data that an earlier boot has left.

use harness::apps::{behind_lab, manifest};
use harness::{Boot, Disk};

use super::{LOCATION, app, app_with, errors};

fn with_system_apps(disk: &Disk, apps: &[(&str, u32)]) -> Boot {
    let add = |boot: Boot, &(name, version): &(&str, u32)| {
        boot.file(&format!("/system/app/{name}.apk"), app(name, version))
    };
    apps.iter().fold(Boot::new().disk(disk), add)
}

#[test]
fn apps_that_come_go_or_are_updated_with_the_image_are_handled_as_on_android() {
    let disk = Disk::blank(32);
    let names = ["ahead", "behind", "broken", "gone", "orphan", "sharer"];
    let mut system = with_system_apps(&disk, &names.map(|name| (name, 1)))
        .file("/ahead.apk", app("ahead", 5))
        .file("/behind.apk", app("behind", 2))
        .file("/orphan.apk", app("orphan", 2))
        .file("/data/local/tmp/laid", "first")
        .file("/data/local/tmp/kept", "kept")
        .start();
    system.ok(&format!(
        "set -e; for apk in /*.apk; do pm install $apk; done; pm grant org.example.behind {LOCATION}
        for folder in /data/data/org.example.*; do touch $folder/note; done
        echo debug.local=1 > /data/local.prop"
    ));
    system.power_off();

    let shared = "android:sharedUserId='org.example.team'";
    let mut system = with_system_apps(&disk, &[("ahead", 3), ("behind", 3), ("new", 1)])
        .file("/system/app/broken.apk", "junk")
        .file("/system/app/sharer.apk", app_with("sharer", 1, shared))
        .file("/data/local/tmp/laid", "second")
        .start();
    system.wait_for_anywhere("System package org.example.gone no longer exists");
    let [error] = errors(&mut system).try_into().expect("one error");
    assert!(error.contains("Failed to scan /system/app/broken.apk"));
    let listed = |kind| format!("pm list packages {kind} -f --show-versioncode org.example");
    assert_eq!(
        system.ok(&listed("-s")),
        "package:/data/app/org.example.ahead-1/base.apk=org.example.ahead versionCode:5\n\
         package:/system/app/behind.apk=org.example.behind versionCode:3\n\
         package:/system/app/new.apk=org.example.new versionCode:1\n\
         package:/system/app/sharer.apk=org.example.sharer versionCode:1\n"
    );
    assert_eq!(
        system.ok(&listed("-3")),
        "package:/data/app/org.example.orphan-1/base.apk=org.example.orphan versionCode:2\n"
    );
    assert_eq!(
        system.ok("ls /data/app; cd /data/data; echo */note | tr -d '\\n'"),
        "org.example.ahead-1\norg.example.orphan-1\norg.example.ahead/note \
         org.example.behind/note org.example.broken/note org.example.orphan/note \
         org.example.sharer/note"
    );
    let dump = system.ok("pm dump org.example.behind");
    assert!(dump.contains(&format!("{LOCATION}: granted=true")));
    let files = "cd /data/local/tmp; cat laid kept; getprop debug.local; stat -c %U .";
    assert_eq!(system.ok(files), "secondkept1\nshell\n");
}

#[test]
fn an_app_that_the_scan_refuses_keeps_its_data_to_itself_until_it_is_uninstalled() {
    let (disk, team) = (Disk::blank(32), "android:sharedUserId='org.example.team'");
    let mut system = with_system_apps(&disk, &[("changes", 1)])
        .file("/mine.apk", app_with("mine", 1, team))
        .file("/data/user/0/org.example.changes/note", "laid")
        .start();
    system.ok("pm install /mine.apk; mkdir /sdcard/DCIM; chown shell /sdcard/DCIM");
    system.power_off();

    let too_new = "<uses-sdk android:minSdkVersion='99'/><application/>";
    let too_new = behind_lab(manifest("org.example.changes", team, too_new));
    let mut system = Boot::new()
        .disk(&disk)
        .file("/system/app/changes.apk", too_new)
        .file("/system/app/joins.apk", app_with("joins", 1, team))
        .file("/data/media/DCIM/picture", "")
        .start();
    assert_eq!(errors(&mut system).len(), 2);
    assert_eq!(system.ok("cat /data/data/org.example.changes/note"), "laid");
    assert_eq!(system.ok("stat -c %U /sdcard/DCIM"), "shell\n");
    let owners = system.ok("cd /data/data; stat -c %u org.example.joins org.example.mine");
    assert_ne!(owners.lines().next(), owners.lines().nth(1));

    assert!(
        system
            .fails("pm uninstall org.example.changes >&2")
            .contains("system image")
    );
    system.ok("pm uninstall -k org.example.mine");
    system.fails("pm uninstall -k org.example.mine");
    system.ok("pm uninstall org.example.mine");
    let left = system.ok("ls /data/app /data/data");
    assert!(!left.contains("org.example.mine"), "{left}");
}
