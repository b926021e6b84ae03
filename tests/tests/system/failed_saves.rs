//! A change that cannot be saved fails, says why, and has not happened.

use harness::Boot;
use harness::apps::{behind_lab, manifest};

const STATE: &str = "pm list packages; pm list packages -d; pm list users; settings list system
    settings list secure; settings list global; ls /data/app /data/data /data/user
    dumpsys package org.example.kept | grep -v -i time";

fn apk(package: &str) -> Vec<u8> {
    let body = "<uses-permission android:name='android.permission.ACCESS_FINE_LOCATION'/>
        <application><activity android:name='.Home'><intent-filter>
        <action android:name='android.intent.action.MAIN'/>
        <category android:name='android.intent.category.HOME'/>
        <category android:name='android.intent.category.DEFAULT'/>
        </intent-filter></activity></application>";
    behind_lab(manifest(package, "", body))
}

#[test]
fn a_change_that_cannot_be_saved_fails_and_leaves_all_as_it_was() {
    let boot = Boot::new().file("/kept.apk", apk("org.example.kept"));
    let mut system = boot.file("/new.apk", apk("org.example.new")).start();
    let location = "org.example.kept android.permission.ACCESS_FINE_LOCATION";
    system.ok("pm install -g /kept.apk && pm create-user Ada && settings put system tone low");
    system.ok("pm set-home-activity org.morula.launcher");
    let before = system.ok(STATE);

    // No draft can be written where a folder has its name.
    let drafts = "packages.list.new settings.new users.list.new";
    system.ok(&format!("cd /data/system; mkdir {drafts}"));
    for command in [
        "pm disable org.example.kept",
        "pm disable org.example.kept/.Home",
        &format!("pm revoke {location}"),
        "pm clear org.example.kept",
        "pm set-home-activity org.example.kept",
        "pm clear-package-preferred-activities org.morula.launcher",
        "pm install /new.apk",
        "pm uninstall org.example.kept",
        "pm create-user Bob",
        "pm remove-user 10",
        "settings put system screen_brightness 100",
        "settings delete system tone",
        "cmd location set-location-enabled false",
    ] {
        let output = system.fails(command);
        let names_cause = output.contains("Cannot write /data/system/") && output.contains("Is a");
        assert!(names_cause, "{command}: {output}");
    }
    assert_eq!(system.ok(STATE), before);

    system.ok(&format!(
        "cd /data/system; rmdir {drafts}; kill $(pidof system_server)"
    ));
    system.wait_in_order(&["Exit zygote", "Displayed org.morula.launcher"]);
    assert_eq!(system.ok(STATE), before);
}
