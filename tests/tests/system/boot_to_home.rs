//! The main chain: init, zygote, system_server, the Launcher, and a tap that opens Lab.

use harness::{Boot, System};

/// The pid, parent and uid of the one process with this name.
#[track_caller]
fn process(system: &mut System, name: &str) -> [u32; 3] {
    let table = system.ok("ps -A -o PID,PPID,UID,NAME");
    let rows = table
        .lines()
        .map(|row| row.split_whitespace().collect::<Vec<_>>());
    let found: Vec<_> = rows.filter(|row| row.get(3) == Some(&name)).collect();
    assert_eq!(found.len(), 1, "{name} in:\n{table}");
    std::array::from_fn(|column| found[0][column].parse().unwrap())
}

/// The pid in the third column of a log line.
fn logged_by(line: &str) -> u32 {
    line.split_whitespace().nth(2).unwrap().parse().unwrap()
}

fn boots_and_opens_lab(cpus: u32) {
    // On a busy host, the pause must not time out before the Launcher has had its turn.
    let boot = Boot::new().append("androidboot.hw_timeout_multiplier=20");
    let mut system = boot.cpus(cpus).start();
    system.wait_in_order(&[
        "starting service 'logd'",
        "starting service 'servicemanager'",
        "starting service 'zygote'",
        "Entered the Android system server!",
        "System now ready",
        "START u0 {act=android.intent.action.MAIN cat=[android.intent.category.HOME] \
         flg=0x10000000 cmp=org.morula.launcher/.Launcher} from uid 1000",
        "for activity org.morula.launcher/.Launcher",
        "Displayed org.morula.launcher/.Launcher: +",
        "Boot completed in",
    ]);
    assert_eq!(system.ok("getprop sys.boot_completed").trim(), "1");

    assert_eq!(process(&mut system, "init"), [1, 0, 0]);
    let [zygote, parent, uid] = process(&mut system, "zygote");
    assert_eq!((parent, uid), (1, 0));
    assert_eq!(process(&mut system, "servicemanager")[1..], [1, 1000]);
    assert_eq!(process(&mut system, "system_server")[1..], [zygote, 1000]);
    let [_, parent, launcher_uid] = process(&mut system, "org.morula.launcher");
    assert!(parent == zygote && (10_000..20_000).contains(&launcher_uid));
    let services = system.ok("service list");
    for name in ["activity", "package", "meminfo", "cpuinfo", "permission"] {
        assert!(services.contains(&format!("\t{name}: [")), "{services}");
    }

    system.ok("ui tap Lab");
    let start = system.wait_for(
        "START u0 {act=android.intent.action.MAIN cat=[android.intent.category.LAUNCHER] \
         flg=0x10200000 cmp=org.morula.lab/.Standard",
    );
    assert!(
        start.ends_with(&format!("from uid {launcher_uid}")),
        "{start}"
    );
    system.wait_for("for activity org.morula.lab/.Standard");
    let created = system.wait_for("Standard#1 onCreate");
    system.wait_in_order(&[
        "Standard#1 onStart",
        "Standard#1 onResume",
        "Displayed org.morula.lab/.Standard",
    ]);
    let [pid, parent, uid] = process(&mut system, "org.morula.lab");
    assert_eq!((pid, parent), (logged_by(&created), zygote));
    assert!(uid != launcher_uid && (10_000..20_000).contains(&uid));

    let events = system.ok("logcat -d -b events");
    let at = |text: &str| {
        events
            .find(text)
            .unwrap_or_else(|| panic!("no {text} in:\n{events}"))
    };
    assert!(
        at("am_on_paused_called") < at(&format!("am_proc_start: [0,{pid},")),
        "{events}"
    );
    let dump = system.ok("dumpsys activity activities");
    let resumed = dump
        .lines()
        .find(|line| line.starts_with("  ResumedActivity:"));
    assert!(
        resumed.unwrap().contains("org.morula.lab/.Standard"),
        "{dump}"
    );
}

#[test]
fn one_cpu_boots_and_opens_lab() {
    boots_and_opens_lab(1);
}

#[test]
fn two_cpus_boot_and_open_lab() {
    boots_and_opens_lab(2);
}

#[test]
fn four_cpus_boot_and_open_lab() {
    boots_and_opens_lab(4);
}

#[test]
fn with_no_home_the_shell_works_and_a_home_can_be_installed() {
    let apk = std::fs::read(harness::images().apps().join("org.morula.launcher.apk")).unwrap();
    let boot = Boot::new().remove("/system/app/org.morula.launcher.apk");
    let mut system = boot.file("/data/local/tmp/home.apk", apk).launch();
    system.wait_in_order(&["No home screen found", "Boot completed in"]);
    let started = system.ok("am start -W -n org.morula.lab/.Standard");
    assert!(started.contains("Status: ok"), "{started}");
    system.ok("am force-stop org.morula.lab");
    system.ok("pm install /data/local/tmp/home.apk");
    system.wait_for("Displayed org.morula.launcher/.Launcher");
}

#[test]
fn a_call_that_comes_too_early_waits_until_the_system_is_ready() {
    // The window manager waits for the compositor, and so holds the boot up.
    let boot = Boot::new().remove("/system/etc/init/surfaceflinger.rc");
    let mut system = boot.launch();
    system.eventually("service list", |names| names.contains("input:"));
    let server = system.ok("pidof system_server");
    system.ok("am start -n org.morula.lab/.Standard > /dev/null 2>&1 &");
    system.eventually("cat /proc/$(pidof am)/wchan", |said| {
        said == "binder_wait_for_reply"
    });
    system.ok("surfaceflinger > /dev/null 2>&1 &");
    system.wait_in_order(&["System now ready", "Standard#1 onResume"]);
    assert_eq!(system.ok("pidof system_server"), server);
}
