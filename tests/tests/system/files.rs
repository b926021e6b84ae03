//! The kernel's files and devices.

use harness::{Boot, Disk, WriteLog, json};

#[test]
fn calls_on_files_give_the_answers_of_linux_and_keep_to_their_limits() {
    let mut system = Boot::new().cpus(4).with("file-probe").start();
    assert!(system.ok("file-probe").ends_with("60 passed, 0 failed\n"));
    assert!(
        system
            .ok("file-probe limits")
            .ends_with("13 passed, 0 failed\n")
    );
}

#[test]
fn calls_on_files_give_the_same_answers_on_the_disk() {
    let disk = Disk::blank(160);
    let mut system = Boot::new().cpus(4).disk(&disk).with("file-probe").start();
    // Nothing else may change how many blocks are free.
    system.ok("stop");
    let results = system.ok("file-probe disk /data/probe");
    assert!(results.ends_with("70 passed, 0 failed\n"), "{results}");
    let unnamed = "cd /data; exec 3> first; ln first second; rm first; readlink /proc/self/fd/3";
    assert!(system.ok(unnamed).ends_with("/first (deleted)\n"));
    system.power_off();
    disk.assert_clean();
}

#[test]
fn a_file_of_200_mib_is_written_read_and_mapped_in_64() {
    let mut system = Boot::new().memory("64M").with("file-probe").start();
    let available = |system: &mut harness::System| {
        let line = system.ok("grep MemAvailable /proc/meminfo");
        line.split_whitespace()
            .nth(1)
            .unwrap()
            .parse::<u32>()
            .unwrap()
    };
    let before = available(&mut system);
    system.ok("file-probe large /data/large 200");
    assert!(
        available(&mut system) + 4096 > before,
        "the cache counts as available"
    );
    // A program gets the memory that the cache has, and nobody dies for it.
    system.ok("head -c 10000000 /dev/zero >/dev/hoard");
    assert!(
        !system
            .lines()
            .iter()
            .any(|line| line.contains("Out of memory"))
    );
}

#[test]
fn a_program_that_needs_the_disk_as_memory_runs_out_is_killed_and_does_not_hang() {
    let mut system = Boot::new().cpus(1).memory("48M").with("file-probe").start();
    // The second file's pages fill what the cache always keeps.
    system.ok("stop; cd /data; for name in one two; do head -c 8388608 /dev/zero > $name; done");
    system.ok("sync; echo 3 >/proc/sys/vm/drop_caches; cat /data/two > /dev/null");
    assert_eq!(system.run("file-probe squeeze /data/one").status, 137);
}

#[test]
fn a_change_reaches_the_disk_within_five_seconds_and_then_the_disk_rests() {
    let log = WriteLog::new(64);
    let mut system = Boot::new().logged_disk(&log).start();
    system.ok("stop; sync; echo kept >/data/note; sleep 5");
    let count = log.count();
    let disk = log.cut(count, || false);
    disk.recover();
    assert_eq!(disk.debugfs("cat /note"), "kept\n");
    system.ok("cat /data/note; ls -lR /data; sync");
    assert_eq!(log.count(), count);
}

#[test]
fn damage_that_is_found_late_gives_one_line_and_ends_all_writing() {
    let disk = Disk::blank(64);
    let mut system = Boot::new().disk(&disk).start();
    // With so many folders, the kernel no longer has the first one's block.
    system
        .ok("stop; cd /data; mkdir first; i=0; while [ $i != 600 ]; do mkdir $i; i=$((i+1)); done");
    system.ok("sync; echo 3 >/proc/sys/vm/drop_caches");
    disk.debugfs("zap_block -f /first 0");
    let bytes = disk.bytes();
    for command in ["ls /data/first", "mkdir /data/other", "ls /data/first"] {
        assert!(system.fails(command).contains("Input/output error"));
    }
    system.power_off();
    let is_report =
        |line: &&String| line.contains("EXT4-fs (vda): the disk is damaged: a bad entry");
    assert_eq!(system.lines().iter().filter(is_report).count(), 1);
    assert!(disk.bytes() == bytes);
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
