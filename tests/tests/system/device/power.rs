//! `power` and `battery`.

use harness::Boot;

use super::{Device, PLAIN, PROBE};

const PARTIAL: i32 = 0x1;
const SCREEN_DIM: i32 = 0x6;
const BRIGHT_AND_WAKE_UP: i32 = 0x1000_000a;
const FLAG_KEEP_SCREEN_ON: i32 = 0x80;

#[test]
fn the_battery_and_wake_locks_decide_when_the_device_sleeps() {
    let mut device = Device::start(Boot::new());
    battery(&mut device);
    power_key(&mut device);
    wake_locks(&mut device);

    device.needs("shutdown", "REBOOT");
    device.type_line(&format!("am broadcast -a DO -p {PROBE} --es do shutdown"));
    device.wait_for_all(&[
        "Probe   : heard ACTION_SHUTDOWN",
        "Plain   : heard ACTION_SHUTDOWN",
    ]);
    device.wait_for_anywhere("sys.powerctl='shutdown,probe'");
    assert!(device.wait_for_exit().success());
}

#[test]
fn a_reboot_is_orderly_and_an_empty_battery_turns_the_device_off() {
    let mut system = Boot::new().start();
    system.type_line("cmd power reboot trial");
    system.wait_in_order(&[
        "Sending shutdown broadcast",
        "'reboot,trial'",
        "Boot completed in",
    ]);
    system.type_line("cmd battery set level 0; cmd battery unplug");
    system.wait_for("sys.powerctl='shutdown,battery'");
    assert!(system.wait_for_exit().success());
}

fn battery(device: &mut Device) {
    device.needs("battery", "DEVICE_POWER");
    device.refuses(
        "cmd battery set level 101",
        "the level must be from 0 to 100, not 101",
    );
    device.refuses("cmd battery set level full", "bad number: full");
    device.refuses("cmd battery charge", "Unknown command: charge");
    device.refuses("su 10123 cmd battery unplug", "Permission Denial");
    assert!(
        !device
            .run("su 10123 dumpsys battery")
            .stdout
            .contains("level:")
    );

    device.ok("cmd battery set level 42");
    device.hears("Plain", "level=42, plugged=1");
    device.sees("Battery 42 percent");
    device.ok("dumpsys battery unplug; cmd battery set level 15");
    device.hears("Plain", "heard ACTION_POWER_DISCONNECTED");
    device.hears("Plain", "heard BATTERY_LOW");
    device.sees("Battery is low");
    device.kill(PLAIN);
    device.open(PLAIN);
    device.hears("Plain", "level=15, plugged=0");
    device.ok("cmd battery reset");
    device.hears("Plain", "heard BATTERY_OKAY");
    device.ok("ui wait --gone 'Battery is low'");
    device.open(PROBE);
}

fn power_key(device: &mut Device) {
    device.needs("sleep", "DEVICE_POWER");
    device.ok("input keyevent POWER");
    device.wait_for("Going to sleep due to power button");
    device.wait_for_all(&["Probe   : onPause", "Plain   : heard SCREEN_OFF"]);
    device.prints("cmd lights get", "0");
    device.ok("input keyevent POWER");
    device.wait_for_all(&["Probe   : onResume", "Plain   : heard SCREEN_ON"]);
    device.prints("cmd lights get", "255");
}

fn wake_locks(device: &mut Device) {
    device.needs("wake-lock 1 tag", "WAKE_LOCK");
    device.is_bad("wake-lock 2 tag", "0x2 is no kind of wake lock");
    device.is_capped(&format!("wake-lock {PARTIAL} many"), "wake locks");
    device.does(PROBE, "release");
    device.dumps("power", "Wake Locks: size=0");

    // A charger keeps the screen on past its time-out, and a lock on the CPU does not.
    device.does(PROBE, &format!("wake-lock {PARTIAL} cpu"));
    device.ok("settings put system screen_off_timeout 1000");
    outlasts_the_timeout(device, "Bright");
    device.ok("cmd battery unplug");
    device.wait_in_order(&["Going to sleep due to screen timeout", "Probe   : onPause"]);

    device.does(PROBE, &format!("wake-lock {BRIGHT_AND_WAKE_UP} film"));
    device.wait_for("Waking up from sleep due to the wake lock 'film'");
    outlasts_the_timeout(device, "Bright");
    device.ok("cmd battery set ac 1");
    device.does(PROBE, "release");
    device.does(PROBE, &format!("wake-lock {SCREEN_DIM} book"));
    device.ok("cmd battery unplug");
    outlasts_the_timeout(device, "Dim");
    device.prints("cmd lights get", "127");

    device.ok(&format!("kill -9 $(pidof {PROBE})"));
    device.wait_in_order(&["Releasing 'book'", "Going to sleep due to screen timeout"]);
    device.dumps("power", "Wake Locks: size=0");

    device.ok("cmd battery reset");
    let start = format!("am start -W --activity-clear-task -n {PROBE}/.Main");
    device.ok(&format!(
        "{start} --ei window-flags {FLAG_KEEP_SCREEN_ON}; cmd battery unplug"
    ));
    let uptime = |text: &str| text.split(' ').next().unwrap().parse::<f64>().unwrap();
    let unplugged = uptime(&device.ok("cat /proc/uptime"));
    device.eventually("cat /proc/uptime", |now| uptime(now) > unplugged + 1.5);
    assert!(device.ok("dumpsys power").contains("policy=Bright"));
    device.ok("input keyevent HOME");
    device.wait_for("Going to sleep due to screen timeout");
    device.ok("cmd battery reset");
}

/// Waits until nothing has happened for longer than the time-out, and checks the screen then.
#[track_caller]
fn outlasts_the_timeout(device: &mut Device, screen: &str) {
    let dump = device.eventually("dumpsys power", |dump| {
        let (_, idle) = dump.split_once("mLastUserActivityTime=").unwrap();
        idle.split(' ').next().unwrap().parse::<u64>().unwrap() > 1200
    });
    assert!(dump.contains(&format!("policy={screen}")), "{dump}");
}
