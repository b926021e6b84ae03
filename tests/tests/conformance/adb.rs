//! Debian's `adb` against adbd.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

use harness::morula::files;
use harness::{Adb, Boot, System, images};

fn connected(boot: Boot) -> Option<(Adb, System)> {
    let adb = Adb::start()?;
    let system = boot.adb().start();
    adb.connect(&system);
    Some((adb, system))
}

/// Bytes that show any loss or change of order.
fn noise(len: u32) -> Vec<u8> {
    let mut dice = dice::Dice(1);
    (0..len).map(|_| dice.any() as u8).collect()
}

#[test]
fn shell() {
    let Some((adb, mut system)) = connected(Boot::new()) else {
        return;
    };
    adb.ok(&["wait-for-device"]);
    assert!(
        adb.ok(&["devices", "-l"])
            .contains("device product:morula model:Morula device:virt")
    );
    assert!(
        adb.ok(&["shell", "id"])
            .starts_with("uid=2000(shell) gid=2000(shell)")
    );
    let output = adb.run(&["shell", "echo out; echo err >&2; exit 7"], b"");
    assert_eq!(
        (output.status.code(), &*output.stdout, &*output.stderr),
        (Some(7), &b"out\n"[..], &b"err\n"[..])
    );
    let bytes = noise(3 << 20);
    assert!(adb.run(&["shell", "cat"], &bytes).stdout == bytes);
    assert_eq!(adb.ok(&["exec-out", "echo", "a 'b'  世界"]), "a 'b'  世界");
    assert!(adb.ok(&["logcat", "-d"]).contains("Boot completed in"));

    let typed = adb.run(
        &["shell", "-tt"],
        b"echo $((6 * 7)); ls -l /proc/self/fd/0\rexit 3\r",
    );
    let screen = String::from_utf8_lossy(&typed.stdout);
    assert!(
        screen.contains("42\r\n") && screen.contains("/dev/pts/0"),
        "{screen}"
    );
    assert_eq!(typed.status.code(), Some(3));

    // Ctrl-C reaches a command on a terminal.
    let mut sleeper = adb
        .command(&["shell", "-tt", "echo ready; sleep 1000"])
        .spawn()
        .unwrap();
    let mut output = BufReader::new(sleeper.stdout.take().unwrap());
    output.read_line(&mut String::new()).unwrap();
    sleeper.stdin.as_ref().unwrap().write_all(b"\x03").unwrap();
    assert_eq!(sleeper.wait().unwrap().code(), Some(130));

    // A stream that nobody reads holds up no other, and its command ends with it.
    let mut stuck = adb.command(&["shell", "cat /dev/zero"]).spawn().unwrap();
    system.eventually("ps -A -o NAME", |names| {
        names.lines().any(|name| name == "cat")
    });
    let adb = &adb;
    std::thread::scope(|scope| {
        for word in (0..8).map(|number| number.to_string()) {
            scope.spawn(move || assert_eq!(adb.ok(&["shell", "echo", &word]), word));
        }
    });
    stuck.kill().and_then(|()| stuck.wait()).unwrap();
    system.eventually("ps -A -o NAME", |names| {
        names.lines().all(|name| name != "cat")
    });
    crate::row("adb", &["shell, exec-out, logcat".into()]);
}

#[test]
fn files() {
    let Some((adb, mut system)) = connected(Boot::new()) else {
        return;
    };
    let (home, name) = (adb.home.path(), "sub dir/it's \"世界\", $x.bin");
    fs::create_dir_all(home.join("tree/sub dir"))
        .and(fs::create_dir(home.join("tree/empty")))
        .unwrap();
    fs::write(home.join("tree").join(name), noise(5 << 20))
        .and(fs::write(home.join("tree/nothing"), ""))
        .unwrap();
    symlink("nothing", home.join("tree/link")).unwrap();
    adb.ok(&["push", "tree", "/data/local/tmp"]);
    assert_eq!(
        system.ok("cd /data/local/tmp/tree; readlink link; ls"),
        "nothing\nempty\nlink\nnothing\nsub dir\n"
    );
    adb.ok(&["pull", "-a", "/data/local/tmp/tree", "back"]);
    let [sent, back] = ["tree", "back"].map(|folder| home.join(folder).join(name));
    assert!(fs::read(&back).unwrap() == noise(5 << 20));
    assert_eq!(
        back.metadata().unwrap().mtime(),
        sent.metadata().unwrap().mtime()
    );
    assert!(
        adb.fails(&["pull", "/absent"])
            .contains("No such file or directory")
    );
    assert!(
        adb.fails(&["push", "tree/nothing", "/system/x"])
            .contains("Permission denied")
    );

    system.ok("cd /data/local/tmp; mkdir small; mount -t tmpfs -o size=1m tmpfs small");
    system.ok("echo old >/data/local/tmp/small/file");
    let full = adb.fails(&["push", sent.to_str().unwrap(), "/data/local/tmp/small/file"]);
    assert!(full.contains("No space left on device"), "{full}");
    assert_eq!(
        system.ok("cd /data/local/tmp/small; ls -A; cat file"),
        "file\nold\n"
    );
    crate::row("adb", &["push, pull".into()]);
}

#[test]
fn what_is_pushed_or_made_is_for_others_to_read() {
    let Some((adb, mut system)) = connected(Boot::new()) else {
        return;
    };
    let file = adb.home.path().join("tree/inner/file");
    files::update(&file, b"x").unwrap();
    fs::set_permissions(file, PermissionsExt::from_mode(0o600)).unwrap();
    adb.ok(&["push", "tree", "/sdcard/"]);
    adb.ok(&["push", "tree/inner/file", "/sdcard/folder/file"]);
    adb.ok(&["shell", "echo x >/sdcard/made"]);
    let listed = system.ok("cd /sdcard; ls -ld folder made tree tree/inner tree/inner/file");
    let mut modes = Vec::from_iter(listed.lines().map(|line| &line[..10]));
    modes.sort();
    assert_eq!(
        modes.join(" "),
        "-rw-rw-rw- -rw-rw-rw- drwxrwxr-x drwxrwxrwx drwxrwxrwx"
    );
    adb.ok(&["push", "tree", "/data/local/tmp"]);
    assert_eq!(
        system.ok("su 10999 cat /data/local/tmp/tree/inner/file"),
        "x"
    );
}

#[test]
fn exec_in_loses_nothing() {
    let Some((adb, mut system)) = connected(Boot::new()) else {
        return;
    };
    for (round, len) in [0, 6, 6, 70_000, 70_000, 2_000_000, 20_000_000]
        .into_iter()
        .enumerate()
    {
        let (bytes, path) = (noise(len), format!("/data/local/tmp/{round}"));
        let command = format!("cat >{path}; log {path} is written");
        assert!(adb.run(&["exec-in", &command], &bytes).status.success());
        system.wait_for(&format!("{path} is written"));
        let written = adb.run(&["exec-out", "cat", &path], b"").stdout;
        assert!(written == bytes, "{} of {len} bytes", written.len());
    }
    crate::row("adb", &["exec-in".into()]);
}

#[test]
fn apps() {
    let boot = Boot::new()
        .screen()
        .remove("/system/app/org.morula.lab.apk");
    let Some((adb, mut system)) = connected(boot) else {
        return;
    };
    let lab = images().apps().join("org.morula.lab.apk");
    let lab = lab.to_str().unwrap();
    assert!(adb.ok(&["install", lab]).ends_with("Success"));
    assert!(adb.ok(&["install", "-r", lab]).ends_with("Success"));
    let whole = fs::read(lab).unwrap();
    fs::write(adb.home.path().join("cut.apk"), &whole[..whole.len() / 2]).unwrap();
    assert!(
        adb.fails(&["install", "-r", "cut.apk"])
            .contains("Failure [INSTALL_")
    );
    adb.ok(&["shell", "am start -n org.morula.lab/.Standard"]);
    system.wait_for("Standard#1 onResume");
    assert!(
        adb.run(&["exec-out", "screencap", "-p"], b"")
            .stdout
            .starts_with(b"\x89PNG\r\n")
    );
    assert_eq!(adb.ok(&["uninstall", "org.morula.lab"]), "Success");
    assert!(
        !adb.ok(&["shell", "pm list packages"])
            .contains("org.morula.lab")
    );
    crate::row("adb", &["install, uninstall, screencap".into()]);
}

#[test]
fn restarts() {
    let Some((adb, mut system)) = connected(Boot::new()) else {
        return;
    };
    for _ in 0..10 {
        adb.ok(&["disconnect"]);
        adb.connect(&system);
        assert_eq!(adb.ok(&["shell", "echo again"]), "again");
    }
    assert_eq!(adb.ok(&["root"]), "restarting adbd as root");
    assert_eq!(adb.ok(&["wait-for-device", "shell", "id -u"]), "0");
    assert_eq!(adb.ok(&["root"]), "adbd is already running as root");
    system.take_lines();
    adb.ok(&["reboot"]);
    system.wait_for("Boot completed in");
    assert_eq!(adb.ok(&["wait-for-device", "shell", "id -u"]), "2000");
    crate::row("adb", &["reconnect, root, reboot".into()]);
}
