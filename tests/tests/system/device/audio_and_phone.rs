//! `audio` and `telephony.registry`.

use super::{Device, PLAIN, PROBE};

pub fn volumes(device: &mut Device) {
    device.needs("volume 3 1", "MODIFY_AUDIO_SETTINGS");
    device.needs("panel", "STATUS_BAR_SERVICE");
    device.is_bad("volume 3 16", "must be from 0 to 15");
    device.is_bad("volume 9 1", "Bad stream type 9");

    device.does(PROBE, "volume 3 14");
    device.hears("Plain", "EXTRA_VOLUME_STREAM_VALUE=14");
    device.ok("input keyevent VOLUME_UP VOLUME_UP");
    device.sees("Media volume");
    device.prints("settings get system volume_music", "15");
    device.ok("input keyevent VOLUME_MUTE");
    device.prints("cmd audio get-volume 3", "0");
    device.ok("input keyevent VOLUME_MUTE VOLUME_DOWN");
    device.prints("cmd audio get-volume 3", "14");
    // Notifications follow the ringtone.
    device.ok("cmd audio set-volume 5 2");
    device.dumps("audio", "STREAM_RING: 2 ");
}

pub fn focus(device: &mut Device) {
    device.is_bad("focus 3 0", "the gain must be from 1 to 3");
    device.does(PLAIN, "focus 3 1");
    device.does(PROBE, "focus 4 3");
    device.hears("Plain", "focus -3");
    device.ok("input keyevent VOLUME_DOWN");
    device.prints("cmd audio get-volume 4", "5");
    device.does(PROBE, "release");
    device.hears("Plain", "focus 1");

    device.is_capped("focus 3 2", "requests for audio focus");
    device.hears("Plain", "focus -2");
    device.ok(&format!("kill -9 $(pidof {PROBE})"));
    device.wait_for_all(&["Plain   : focus 1", &format!("Process {PROBE} ")]);
    device.open(PROBE);

    device.does(PROBE, "focus 3 1");
    device.hears("Plain", "focus -1");
    device.dumps("audio", "(last is top): size=1\n");
}

pub fn calls(device: &mut Device) {
    device.needs("signal 1", "MODIFY_PHONE_STATE");
    device.refuses("cmd telephony.registry signal 5", "must be from 0 to 4");
    device.refuses("cmd telephony.registry call mother", "a phone number has");
    device.refuses("cmd telephony.registry accept", "the phone is IDLE");
    device.ok(&format!(
        "pm grant {PROBE} android.permission.READ_PHONE_STATE"
    ));
    device.does(PLAIN, "phone");
    device.does(PROBE, "phone");
    device.ok("cmd telephony.registry signal 2");
    device.hears("Plain", "phone signal=2 call=0");
    device.sees("Signal 2 bars");

    device.ok("cmd power sleep; cmd telephony.registry call 555-0123");
    device.wait_for_all(&[
        "Waking up from sleep due to a call",
        "Probe   : focus -2",
        "Probe   : phone signal=2 call=1 from=<555-0123>",
        "Plain   : phone signal=2 call=1 from=<>",
        "Probe   : heard PHONE_STATE",
    ]);
    assert_eq!(device.ask(PLAIN, "focus 3 1"), "not now");
    device.taps(&["Answer"]);
    device.hears("Probe", "call=2 from=<555-0123>");
    device.ok("input keyevent VOLUME_UP ENDCALL");
    device.hears("Probe", "focus 1");
    device.prints("cmd audio get-volume 0", "5");
    assert_eq!(device.logged("Plain   : heard PHONE_STATE"), 0);

    // Only SystemUI is left.
    device.kill(PLAIN);
    device.kill(PROBE);
    device.dumps("telephony.registry", "Listeners: size=1\n");
    device.dumps("audio", "(last is top): size=0\n");
    device.open(PLAIN);
    device.open(PROBE);
}
