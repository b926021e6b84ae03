//! The kernel's files and devices.

use harness::{Boot, json};

#[test]
fn calls_on_files_give_the_answers_of_linux_and_keep_to_their_limits() {
    let mut system = Boot::new().cpus(4).with("file-probe").start();
    assert!(system.ok("file-probe").ends_with("52 passed, 0 failed\n"));
    assert!(
        system
            .ok("file-probe limits")
            .ends_with("12 passed, 0 failed\n")
    );
}

#[test]
fn the_frame_buffer_reaches_the_host_and_keys_reach_the_guest() {
    let orange = [0x10, 0x80, 0xff, 0].repeat(480 * 2);
    let boot = Boot::new().screen().file("/orange", orange);
    let mut system = boot.remove("/system/etc/init/surfaceflinger.rc").launch();
    system.ok("cat /orange >/dev/graphics/fb0");
    let picture = system.scratch().join("screen.ppm");
    system.qmp("screendump", json!({ "filename": picture }));
    let picture = std::fs::read(picture).unwrap();
    let pixels = picture.strip_prefix(b"P6\n480 800\n255\n").unwrap();
    let (top, rest) = pixels.split_at(3 * 480 * 2);
    assert!(top == [0xff, 0x80, 0x10].repeat(480 * 2) && rest.iter().all(|&byte| byte == 0));

    system.ok("exec 3</dev/input/event1; cat <&3 >/data/keys &");
    let key =
        json!({ "type": "key", "data": { "down": true, "key": { "type": "qcode", "data": "a" } } });
    system.qmp("input-send-event", json!({ "events": [key] }));
    // After its time: EV_KEY, KEY_A and "down".
    system.eventually("cat /data/keys", |events| {
        events.contains("\x01\0\x1e\0\x01\0\0\0")
    });
}
