//! The settings provider, and the Settings app.

use harness::Boot;

use super::{Device, PLAIN, PROBE};

#[test]
fn settings_are_shared_by_apps_the_shell_and_the_settings_app() {
    let mut device = Device::start(Boot::new());
    provider(&mut device);
    device.ok("am start -W -a android.settings.SETTINGS");
    device_pages(&mut device);
    app_pages(&mut device);
    users(&mut device);

    // They outlast system_server, and act again at once.
    device.ok("settings put system screen_brightness 77; stop; start");
    device.prints("cmd lights get", "77");
    device.prints("settings get global note", "two words");
}

fn provider(device: &mut Device) {
    device.needs("put a b", "WRITE_SETTINGS");
    device.needs("insert system a b", "WRITE_SETTINGS");
    assert!(
        device
            .ask(PROBE, "insert secure a b")
            .contains("WRITE_SECURE_SETTINGS")
    );
    device.is_bad("put user_rotation 4", "user_rotation must be from 0 to 3");
    device.is_bad("query other", "Invalid URI");
    device.refuses("settings get local a", "Invalid namespace 'local'");
    device.refuses("settings get --user 7 system a", "there is no user 7");
    device.refuses(
        "settings put system volume_music loud",
        "must be a whole number",
    );

    device.does(PLAIN, "observe");
    device.does(PROBE, "put colour plum");
    device.hears("Plain", r#"changed (System, "colour")"#);
    let inserted = device.ask(PROBE, "insert system shape round");
    assert_eq!(inserted, "content://settings/system/shape");
    let list = device.ok("settings put global note 'two words'; settings list system");
    assert!(
        list.contains("colour=plum\n") && list.contains("shape=round\n"),
        "{list}"
    );
    assert_eq!(device.ask(PLAIN, "query global/note"), "two words");
    device.prints("settings delete system colour", "Deleted 1 rows");
    device.prints("settings get system colour", "null");

    let observers = |device: &mut Device| device.ok("dumpsys settings | grep -c uid=");
    let before: u32 = observers(device).trim().parse().unwrap();
    device.kill(PLAIN);
    device.eventually("dumpsys settings | grep -c uid=", |said| {
        said.trim() == (before - 1).to_string()
    });
}

fn device_pages(device: &mut Device) {
    device.taps(&[
        "Display",
        "5 min",
        "Auto-rotate screen",
        "Brightness slider",
    ]);
    device.prints("settings get system screen_off_timeout", "300000");
    device.prints("settings get system accelerometer_rotation", "0");
    device.eventually("cmd lights get", |said| {
        (125..140).contains(&said.trim().parse().unwrap())
    });
    device.ok("settings put system screen_brightness 51");
    device.sees("20%");
    device.taps(&["Small"]);
    device.dumps("display", "density 170");
    device.taps(&["Default"]);
    device.dumps("display", "density 200");

    device.taps(&["Back", "Sound", "Alarms slider"]);
    device.prints("cmd audio get-volume 4", "4");
    device.taps(&["Back", "Location", "Use location"]);
    device.prints("cmd location is-location-enabled", "false");
    device.taps(&[
        "Back",
        "Virtual devices",
        "Charger",
        "Signal slider",
        "Dusk",
        "Tokyo",
    ]);
    device.prints("cmd battery get ac", "false");
    device.prints("cmd sensorservice get light", "50");
    device.dumps("location", "Last fix: 35.681200,139.767100");
    device.sees("Signal 2 bars");
    device.taps(&["Back", "Battery"]);
    device.sees("Not charging");
    device.ok("cmd battery reset");
    device.sees("Full");
}

fn app_pages(device: &mut Device) {
    device.taps(&["Back", "Apps", "Probe", "Phone"]);
    device.does(PROBE, "phone");
    device.ok("cmd telephony.registry call 555; cmd telephony.registry hangup");
    device.hears("Probe", "call=1 from=<555>");
    device.ok("ui wait --gone Answer");
    device.taps(&["Force stop", "Cancel"]);
    device.ok(&format!("pidof {PROBE}"));
    device.taps(&["Force stop", "OK"]);
    device.prints(&format!("pidof {PROBE}"), "");
    assert!(
        !device.ok("ui").contains("Uninstall"),
        "it is of the system image"
    );

    device.taps(&["Back", "Plain", "Uninstall", "OK"]);
    device.prints(&format!("pm list packages {PLAIN}"), "");
    device.sees("Launcher");
    device.ok("ui wait --gone Plain");
}

fn users(device: &mut Device) {
    device.taps(&["Back", "Users", "Name"]);
    device.ok("input text Guest");
    device.taps(&["Add user"]);
    device.eventually("pm list users", |users| users.contains("10:Guest"));
    device.prints("settings get --user 10 system screen_brightness", "255");
    device.prints("settings get --user 10 global note", "two words");
    // The backlight follows the user in front.
    device.ok("am switch-user 10");
    device.prints("cmd lights get", "255");
    device.ok("am switch-user 0");
    device.prints("cmd lights get", "51");
    device.taps(&["Remove Guest", "OK"]);
    device.eventually("pm list users", |users| !users.contains("Guest"));
}
