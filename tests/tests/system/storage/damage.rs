//! What cannot be read is never written over.

use std::os::unix::fs::FileExt;

use harness::{Boot, Disk, on_linux};

use super::{app, app_with, boot_from, errors};

#[test]
fn a_disk_that_is_not_ours_is_left_as_it_is_and_data_is_in_memory() {
    // One byte at the end of its first MiB is enough for a disk not to be blank.
    let almost_blank = Disk::blank(8);
    let last = (1 << 20) - 1;
    almost_blank.file().write_all_at(&[1], last).unwrap();
    let damaged = Disk::blank(8);
    damaged.run("mke2fs", &["-q", "-t", "ext3", "-b", "4096", "-I", "256"]);
    damaged.debugfs("clri <2>");
    let modern = Disk::blank(8);
    modern.run("mke2fs", &["-q", "-t", "ext4", "-b", "4096"]);
    let refusal = "Cannot mount /dev/vda as ext4";
    let mut cases = vec![
        (almost_blank, refusal, Some("the disk is not ext4")),
        (Disk::blank(2), "the disk is smaller than 8 MiB", None),
    ];
    // Linux has those features, and writes to a disk before it has looked at the root.
    if !on_linux() {
        cases.push((damaged, refusal, Some("the disk is damaged: ")));
        cases.push((modern, refusal, Some("the disk needs what we lack: ")));
    }

    for (disk, cause, kernels_cause) in cases {
        let before = disk.bytes();
        let boot = Boot::new().disk(&disk).file("/data/note", "hello");
        let mut system = boot.start();
        let [line] = errors(&mut system).try_into().expect("one line");
        assert!(line.contains(cause) && line.contains("/data is in memory"));
        if let Some(cause) = kernels_cause.filter(|_| !on_linux()) {
            system.wait_for_anywhere(&format!("EXT4-fs (vda): {cause}"));
        }
        assert_eq!(system.ok("cat /data/note"), "hello");
        system.type_line("reboot -p factory_reset");
        system.wait_for_exit();
        assert!(disk.bytes() == before, "{cause}");
    }
}

#[test]
fn damaged_state_files_are_set_aside_and_cost_no_app_or_user_their_data() {
    const FILES: &str = "/data/system/packages.list /data/system/users.list /data/system/settings \
        /data/system/usagestats /data/property/persistent_properties \
        /data/user/0/org.morula.launcher/shared_prefs/workspace";
    const STATE: &str = "pm list packages -3 -U; cat /data/user/*/org.example.*/note";
    let disk = Disk::blank(32);
    let stays = app_with("stays", 1, "android:sharedUserId='org.example.team'");
    let boot = Boot::new().disk(&disk).file("/a.apk", stays);
    let mut system = boot.file("/b.apk", app("goes", 1)).start();
    let before = system.ok(&format!(
        "set -e; exec 3>&1 >/dev/null
        pm install /b.apk; pm install /a.apk; ui wait stays
        pm create-user Ada; cmd usagestats flush
        for folder in /data/user/*/org.example.*; do echo $folder > $folder/note; done
        pm uninstall -k org.example.goes; setprop persist.a 1; settings put system a 1
        ({STATE}) >&3; stop
        mkdir /sdcard/cut; echo older > /data/system/settings.bad
        for file in {FILES}; do
            head -c 10 $file > /sdcard/cut/start; cat /sdcard/cut/start > $file
            cp $file /sdcard/cut
        done"
    ));
    system.power_off();

    let mut system = boot_from(&disk);
    for file in FILES.split_whitespace() {
        let again = if file.ends_with("settings") { "2" } else { "" };
        let kept = format!("{file}.bad{again}");
        system.wait_for_anywhere(&format!("the file is kept as {kept}"));
        system.ok(&format!("cmp {kept} /sdcard/cut/$(basename {file})"));
    }
    // The second scan believes what the first has saved.
    system.ok("stop; start");
    system.wait_in_order(&["Boot completed in", "Boot completed in"]);
    assert_eq!(system.ok(STATE), before);
    assert!(
        system
            .ok("pm list users")
            .contains("UserInfo{10:User 10:10}")
    );
    assert_eq!(system.ok("cat /data/system/settings.bad"), "older\n");

    // Root can take the last block, which not even init can then save with.
    system.fails("cat /dev/zero > /data/full");
    system.run("sync; for name in $(seq 20); do echo > /data/$name; sync; done");
    let refusal = system.fails("setprop persist.a 2");
    assert!(refusal.contains("Cannot write it to /data"), "{refusal}");
    assert_eq!(system.ok("getprop persist.a none"), "none\n");
    system.ok("settings put system a 2");
    system.power_off();
    disk.assert_clean();
}

#[test]
fn a_workspace_of_a_later_format_is_set_aside() {
    const PATH: &str = "/data/data/org.morula.launcher/shared_prefs/workspace";
    let later = content::Bundle::new().with("format", 2);
    let bytes = parcel::Parcel::new()
        .write(&1)
        .write(&later)
        .data()
        .to_vec();
    let boot = Boot::new().file(PATH, bytes.clone());
    let mut system = boot.file("/later", bytes).start();
    system.wait_for_anywhere("of a later format; the file is kept as");
    system.ok(&format!("ui wait Lab; cmp /later {PATH}.bad"));
}
