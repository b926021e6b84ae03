//! The system image, or an overlay, changes under data that an earlier boot has left.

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
