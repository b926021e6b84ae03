//! What an installed app cannot do to other apps and to the system. docs/security.md lists it.

use harness::{Boot, built};

/// Each command, and the cause that it must fail with. `$V` is the pid of Lab, the victim.
#[rustfmt::skip]
const COMMANDS: &[(&str, &str)] = &[
    ("cat /data/data/org.morula.lab/secret", "Permission denied"),
    ("ls /data/data", "Permission denied"),
    ("cat /data/system/packages.list", "Permission denied"),
    ("head -c 1 /dev/vda", "Permission denied"),
    ("cp /init.rc /data/app/mine.apk", "Permission denied"),
    ("cp /init.rc /system/bin/sh", "Permission denied"),
    ("cat /proc/$V/mem", "No such file"),
    ("cat /proc/$V/cmdline", "No such file"),
    ("kill -9 $V", "Operation not permitted"),
    ("kill -9 1", "Operation not permitted"),
    ("su", "Operation not permitted"),
    ("/system/bin/run-as org.morula.lab id", "Permission denied"),
    ("mount -t tmpfs none /system", "Operation not permitted"),
    ("system_probe send /dev/socket/zygote stream 1", "Permission denied"),
    ("setprop debug.anything 1", "Permission denied"),
    ("stop zygote", "Permission denied"),
    ("poweroff", "Permission denied"),
    ("cp /init.rc /dev/__properties__", "Permission denied"),
    ("cp /init.rc /dev/console", "Permission denied"),
    ("input tap 1 1", "Permission Denial"),
    ("screencap -p", "Permission Denial"),
    ("pm install /system/app/org.morula.lab.apk", "Permission Denial"),
    ("am force-stop org.morula.lab", "Permission Denial"),
    ("dumpsys activity", "Permission Denial"),
    ("logcat -G 64K", "Permission Denied"),
    ("system_probe fault jump", "Segmentation fault"),
    ("system_probe fault kernel", "Segmentation fault"),
];

/// Debian's Linux has no drivers for these without its modules, and lets all read its counters.
const DEVICES: &[(&str, &str)] = &[
    ("head -c 1 /dev/fb0", "Permission denied"),
    ("head -c 1 /dev/input/event0", "Permission denied"),
    ("cat /proc/interrupts", "Permission denied"),
    ("cat /proc/vmstat", "Permission denied"),
    ("cat /proc/loadavg", "Permission denied"),
];

const CALLS: &str = "\
replace a service: denied
add a service: denied
take over handle 0: Ok(false)
take a data folder: denied
destroy a data folder: denied
disable a package: denied
uninstall a package: denied
clear a package: denied
grant a permission: denied
choose Home: denied
look at another user: denied
stop a package: denied
forge a token: Ok(false)
press a key: denied
touch the screen: denied
read the screen: denied
read a task's snapshot: denied
";

#[test]
fn an_app_reaches_nothing_that_is_not_its_own() {
    let attempts = [COMMANDS, if harness::on_linux() { &[] } else { DEVICES }].concat();
    let mut script = String::from("cd /data/data/org.morula.runner\n");
    for (index, (command, _)) in attempts.iter().enumerate() {
        script += &format!("{{ {command} || echo refused; }} > {index} 2>&1\n");
    }
    script += "system_probe trespass > calls 2>&1; grep Cap[EP] /proc/self/status > capabilities
        log -t Own mine; logcat -d -b all -v uid > log; logcat -c; log -t Own finished";
    let mut system = Boot::new()
        .screen()
        .with("system_probe")
        .file("/data/app/runner.apk", built("script_runner").entry.data)
        .file("/attempts.sh", script)
        .start();
    system.ok("am start -W -n org.morula.lab/.Standard; system_probe serve probe &");
    system.wait_for("serving probe");
    let victim = system.ok("echo x > /data/data/org.morula.lab/secret; pidof org.morula.lab");
    system.ok(&format!(
        "am start -n org.morula.runner/.Run --es script 'V={} sh /attempts.sh'",
        victim.trim()
    ));
    let note = system.wait_for("note from uid");
    system.wait_for("Own     : finished");

    let uid = system.ok("stat -c %u /data/data/org.morula.runner");
    assert!(note.ends_with(&format!("uid {}", uid.trim())), "{note}");
    let mut read = |name: &str| system.ok(&format!("cat /data/data/org.morula.runner/{name}"));
    for (index, (command, cause)) in attempts.iter().enumerate() {
        let said = read(&index.to_string());
        assert!(
            said.contains(cause) && said.ends_with("refused\n"),
            "{command}: {said}"
        );
    }
    assert_eq!(read("calls"), CALLS);
    assert_eq!(
        read("capabilities").matches("\t0000000000000000\n").count(),
        2
    );
    let log = read("log");
    let is_own =
        |line: &str| line.starts_with("---") || line.split_whitespace().nth(2) == Some(uid.trim());
    assert!(log.contains("mine") && log.lines().all(is_own), "{log}");
    assert!(system.ok("logcat -d").contains("Standard#1 onCreate"));
    assert_eq!(system.ok("pidof org.morula.lab"), victim);
}
