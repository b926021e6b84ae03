//! Asking the user for dangerous permissions, a group at a time.

use harness::{Boot, System, apps};

const LAB: &str = "org.morula.lab";

fn request(system: &mut System, package: &str, names: &str) {
    let order = format!("--es do 'request-permissions {names}'");
    system.eventually(
        &format!("am broadcast -a org.morula.lab.DO -p {package} {order}"),
        |output| output.contains("result=-1"),
    );
}

fn tap(system: &mut System, text: &str) {
    system.ok(&format!("ui wait \"{text}\" && ui tap \"{text}\""));
}

fn answer(system: &mut System, question: &str, button: &str) {
    system.ok(&format!("ui wait 'Allow {question}?'"));
    tap(system, button);
}

fn contacts_app(package: &str, target: i32) -> Vec<u8> {
    let body = format!(
        "<uses-sdk android:targetSdkVersion='{target}'/>
        <uses-permission android:name='android.permission.READ_CONTACTS'/>
        <uses-permission android:name='android.permission.WRITE_CONTACTS'/>
        <application android:label='Old'>
            <activity android:name='.Main' android:exported='true'/></application>"
    );
    apps::behind_lab(apps::manifest(package, "", &body))
}

/// Its own permission has the name of a group, and comes before that group's in any list.
fn impostor() -> Vec<u8> {
    let body = "<permission android:name='android.permission-group.LOCATION'
            android:protectionLevel='dangerous' android:description='play a tune'/>
        <uses-permission android:name='android.permission-group.LOCATION'/>
        <uses-permission android:name='android.permission.ACCESS_FINE_LOCATION'/>
        <application android:label='Fox'>
            <activity android:name='.Main' android:exported='true'/></application>";
    apps::behind_lab(apps::manifest("test.impostor", "", body))
}

#[test]
fn the_user_answers_for_a_group_in_the_dialog_and_in_settings() {
    let mut system = Boot::new()
        .file("/data/app/impostor.apk", impostor())
        .file("/data/app/25.apk", contacts_app("test.nougat", 25))
        .file("/data/app/22.apk", contacts_app("test.lollipop", 22))
        .start();
    let system = &mut system;
    system.ok(&format!("am start -W -n {LAB}/.Standard"));
    // The questions come in the request's order, and Back leaves no trace.
    request(system, LAB, "READ_SMS CAMERA");
    for question in [
        "send and view SMS messages",
        "take pictures and record video",
    ] {
        system.ok(&format!(
            "ui wait 'Allow Lab to {question}?' && input keyevent BACK"
        ));
    }
    for ending in ["CAMERA denied", "READ_SMS denied"] {
        system.wait_for_line("no rationale", |line| line.trim_end().ends_with(ending));
    }

    request(system, LAB, "CAMERA READ_SMS SEND_SMS");
    answer(system, "Lab to take pictures and record video", "Deny");
    answer(system, "Lab to send and view SMS messages", "Allow");
    system.wait_in_order(&[
        "CAMERA denied; show a rationale",
        "READ_SMS granted",
        "SEND_SMS granted",
    ]);

    // The rest of a group is not held until it is asked for, and then there is no dialog.
    let holds = |system: &mut System, package: &str, name: &str| {
        let dump = system.ok(&format!("dumpsys package {package}"));
        dump.contains(&format!("{name}: granted=true"))
    };
    assert!(!holds(system, LAB, "RECEIVE_SMS"));
    request(system, LAB, "RECEIVE_SMS");
    system.wait_for("RECEIVE_SMS granted");

    let is_final = |line: &str| line.trim_end().ends_with("CAMERA denied");
    request(system, LAB, "CAMERA");
    tap(system, "Don't ask again");
    tap(system, "Deny");
    system.wait_for_line("a refusal for good", is_final);
    request(system, LAB, "CAMERA");
    system.wait_for_line("a refusal with no dialog", is_final);

    system.ok("am start -W -n test.impostor/.Main");
    request(system, "test.impostor", "ACCESS_FINE_LOCATION");
    system.eventually("ui", |views| {
        views.contains("Allow Fox to access this device's location?")
    });
    tap(system, "Deny");
    system.wait_for("ACCESS_FINE_LOCATION denied");

    // Until Android 8, an app got the whole group.
    system.ok("am start -W -n test.nougat/.Main");
    request(system, "test.nougat", "READ_CONTACTS");
    answer(system, "Old to access your contacts", "Allow");
    system.wait_for("READ_CONTACTS granted");
    assert!(holds(system, "test.nougat", "WRITE_CONTACTS"));
    system.ok("am start -W -n org.morula.settings/.AppInfo -d package:test.nougat");
    tap(system, "Contacts");
    system.eventually("dumpsys package test.nougat", |dump| {
        !dump.contains("granted=true")
    });
    assert!(holds(system, "test.lollipop", "WRITE_CONTACTS"));
}
