//! `lights`, `display` and `sensorservice`.

use harness::{Boot, json};

use super::{Device, PLAIN, PROBE};

#[test]
fn the_sensors_turn_and_dim_the_picture() {
    let mut device = Device::start(Boot::new().screen());
    backlight(&mut device);
    sensors(&mut device);
    rotation(&mut device);
}

/// Waits until the middle of QEMU's own screen shows Probe's background under this backlight.
#[track_caller]
fn shines_at(device: &mut Device, backlight: u32) {
    const BACKGROUND_RED: u32 = 0xf8;
    let (path, deadline) = (device.scratch().join("screen.ppm"), harness::timeout());
    let start = std::time::Instant::now();
    loop {
        device.prints("cmd lights get", &backlight.to_string());
        device.qmp("screendump", json!({ "filename": path }));
        let file = std::fs::read(&path).unwrap();
        let red = file[file.len() - 3 * (480 * 400 + 240)];
        if u32::from(red).abs_diff(BACKGROUND_RED * backlight / 255) <= 1 {
            return;
        }
        assert!(
            start.elapsed() < deadline,
            "the red is {red} at {backlight}"
        );
    }
}

fn backlight(device: &mut Device) {
    shines_at(device, 255);
    device.needs("backlight 1", "CONTROL_DEVICE_LIGHTS");
    device.is_bad("backlight 256", "must be from 0 to 255");
    device.refuses(
        "settings put system screen_brightness 0",
        "must be from 10 to 255",
    );
    device.ok("cmd display set-brightness 0.5");
    shines_at(device, 128);
    device.is_capped("backlight 30", "light sessions");
    shines_at(device, 30);
    device.ok("cmd power sleep");
    shines_at(device, 0);
    device.ok("cmd power wakeup");
    device.kill(PROBE);
    device.open(PROBE);
    shines_at(device, 128);
}

fn sensors(device: &mut Device) {
    device.needs("inject 5", "LOCATION_HARDWARE");
    device.is_bad("sensor 4", "there is no sensor of type 4");
    device.refuses(
        "cmd sensorservice set light -1",
        "light must be from 0 to 40000",
    );
    device.refuses(
        "cmd sensorservice set acceleration 1 2",
        "has 3 values, not 2",
    );
    assert_eq!(device.ask(PLAIN, "sensors"), "2");

    device.does(PLAIN, "sensor 5");
    device.hears("Plain", "sensor [400.0]");
    device.ok("settings put system screen_brightness_mode 1; cmd sensorservice set light 10");
    device.hears("Plain", "sensor [10.0]");
    shines_at(device, 100);

    // A listener that has stopped altogether holds up neither the service nor the others.
    device.is_capped("sensor 5", "listeners");
    device.ok(&format!("kill -STOP $(pidof {PROBE})"));
    device.ok("for lux in 1 2 3 4 5 6 7 8 2000; do cmd sensorservice set light $lux; done");
    device.hears("Plain", "sensor [2000.0]");
    device.kill(PROBE);
    device.dumps("sensorservice", "Listeners: size=1\n");
}

fn rotation(device: &mut Device) {
    let start = |name| format!("am start -W --activity-clear-task -n {PROBE}/.{name}");
    device.needs("density 160", "WRITE_SECURE_SETTINGS");
    device.does(PLAIN, "display");
    device.does(PLAIN, "sensor 1");
    device.ok(&start("Main"));
    device.ok("cmd sensorservice rotate 90");
    device.wait_for_all(&[
        "Plain   : sensor [9.81, 0.0, 0.0]",
        "Plain   : display 800x480/200 on=true",
        "Main life 2 at 800x480/200",
    ]);
    device.ok("wm density 160");
    device.wait_for_all(&["display 800x480/160", "Main life 3 at 800x480/160"]);
    device.ok("wm density reset");
    device.wait_for("Main life 4 at 800x480/200");

    // The screen turns first, so neither activity is made twice.
    device.ok(&format!("am start -W -n {PROBE}/.Portrait"));
    device.wait_for_all(&["display 480x800/200", "Portrait life 1 at 480x800/200"]);
    device.ok("input keyevent BACK");
    device.hears("Plain", "display 800x480/200");
    device.ok(&start("Portrait"));
    device.hears("Plain", "display 480x800/200");
    assert_eq!(device.logged("Main life 5"), 0);
    device.ok("cmd sensorservice rotate 270");
    assert!(device.ok("dumpsys display").contains("rotation 0"));

    device.ok(&start("Handles"));
    device.dumps("display", "rotation 3");
    device.ok("cmd display set-user-rotation lock 0");
    device.wait_for("life 1 goes on at 480x800/200");
    device.ok("cmd sensorservice rotate 90");
    assert!(device.ok("dumpsys display").contains("rotation 0"));
    assert_eq!(device.logged("Handles life"), 1);

    device.kill(PLAIN);
    device.dumps("display", "Callbacks: size=0");
}
