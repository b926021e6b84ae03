//! The kernel's files and devices.

use std::io::{Read, Write};
use std::net::TcpStream;

use harness::{Boot, json, timeout};

#[test]
fn calls_on_files_give_the_answers_of_linux_and_keep_to_their_limits() {
    let mut system = Boot::new().cpus(4).with("file-probe").start();
    assert!(system.ok("file-probe").ends_with("39 passed, 0 failed\n"));
    assert!(
        system
            .ok("file-probe limits")
            .ends_with("11 passed, 0 failed\n")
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

/// An adb packet with no checksum.
fn packet(command: &[u8; 4], arguments: [u32; 2], len: usize, payload: &[u8]) -> Vec<u8> {
    let command = u32::from_le_bytes(*command);
    let header = [command, arguments[0], arguments[1], len as u32, 0, !command];
    [header.map(u32::to_le_bytes).as_flattened(), payload].concat()
}

/// The next packet's command and payload.
fn receive(stream: &mut TcpStream) -> ([u8; 4], String) {
    let mut header = [[0; 4]; 6];
    stream.read_exact(header.as_flattened_mut()).unwrap();
    let len = if header[0] == [0xff; 4] {
        0
    } else {
        u32::from_le_bytes(header[3])
    };
    let mut payload = vec![0; len as usize];
    stream.read_exact(&mut payload).unwrap();
    (header[0], String::from_utf8(payload).unwrap())
}

#[test]
fn adbd_outlives_bad_clients_and_a_push_that_is_cut_off() {
    let mut system = Boot::new().adb().start();
    system.ok("echo old >/data/local/tmp/file");
    let port = system.machine.adb_port.unwrap();
    let open = |service: &[u8]| {
        let mut stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
        stream.set_read_timeout(Some(timeout())).unwrap();
        stream
            .write_all(&packet(b"CNXN", [0x0100_0001, 4096], 6, b"host::"))
            .unwrap();
        assert!(
            receive(&mut stream)
                .1
                .starts_with("device::ro.product.name=morula;")
        );
        stream
            .write_all(&packet(b"OPEN", [1, 0], service.len(), service))
            .unwrap();
        let answer = receive(&mut stream).0;
        (stream, answer)
    };

    let (mut stream, _) = open(b"sync:\0");
    let push = b"SEND\x1a\0\0\0/data/local/tmp/file,33188DATA\x03\0\0\0new";
    stream
        .write_all(&packet(b"WRTE", [1, 1], push.len(), push))
        .unwrap();
    system.eventually("ls -A /data/local/tmp", |names| names.contains(".adb-push"));
    stream
        .write_all(&packet(b"WRTE", [1, 1], 1000, b"half a packet"))
        .unwrap();
    drop(stream);
    system.eventually("ls -A /data/local/tmp", |names| names == "file\n");

    for bad in [vec![7; 100], packet(b"WRTE", [1, 1], 1 << 30, b"")] {
        let (mut stream, answer) = open(b"no-such-service:\0");
        assert_eq!(&answer, b"CLSE");
        stream.write_all(&bad).unwrap();
        assert_eq!(receive(&mut stream).0, [0xff; 4]);
    }
    let (mut stream, _) = open(b"exec:cat /data/local/tmp/file\0");
    assert_eq!(receive(&mut stream), (*b"WRTE", "old\n".into()));
}
