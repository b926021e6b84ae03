//! init: its language, the properties, and the supervision of services.

use harness::{Boot, System, json, on_linux, shared_file};

const RC: &str = "/system/etc/init/test.rc";

/// It counts on Android's events, classes, folders and users.
const VENDOR_RC: &str = r#"on firmware_mounts_complete
    mkdir /data/vendor/own 0770 vendor_own
service camera /vendor/bin/sh -c "setprop vendor.camera $$(id -u)"
    class hal
    user cameraserver
    oneshot"#;

/// The lines that init logged as warnings or errors.
fn complaints(system: &mut System) -> Vec<String> {
    let log = system.ok("logcat -d -b main -v tag -s init:W");
    log.lines()
        .map(|line| line.replace("/init    :", ""))
        .collect()
}

/// A boot with no framework, for what does not need one.
fn bare() -> Boot {
    Boot::new().remove("/system/bin/app_process64")
}

#[test]
fn the_language_runs_from_a_file_saved_on_windows() {
    let script = r#"import /more/${ro.hardware}.rc
on boot
	mkdir /data/t 0750 system log
	mount tmpfs tmpfs /data/t nosuid mode=0777
	write /data/t/a "${ro.boot.word} ${unset:-by default} $$"
	copy /data/t/a /data/t/b
	chown shell shell /data/t/b
	frobnicate
	write /data/t/c "unclosed
	restorecon /data
	restorecon /data/t
	exec - shell log -- /system/bin/sh -c "id > /data/t/id; setprop debug.ran 1"
	write /data/t/after ${debug.ran}
	write /absent/file 1
	trigger later
on later && property:debug.ran=1
	start options
	wait_for_prop debug.options done
	wait /data/t/status
	setprop test.finished 1
on property:test.go=* && property:test.finished=1
	setprop test.went ${test.go}
service options /system/bin/sh /options.sh
	disabled
	user system
	group system log
	capabilities KILL NET_RAW
	priority 7
	oom_score_adjust 300
	setenv GREETING "hello there"
	socket probe stream 0660 system shell
	writepid /data/t/pid
	seclabel u:r:options:s0"#;
    let options = "cat /proc/$$/status > /data/t/status
        echo $GREETING $ANDROID_SOCKET_probe > /data/t/env
        setprop debug.options done; exec sleep 1000";
    let mut system = bare()
        .file(RC, format!("\u{feff}{}", script.replace('\n', "\r\n")))
        .file("/options.sh", options)
        .file("/more/virt.rc", "on init\n setprop test.imported yes")
        .file(
            "/vendor/build.prop",
            "\u{feff}ro.product.model = Late\r\nwrong\r\nro.boot.word=no\r\n\ttest.last=1\r\n\
             import /vendor/more.prop",
        )
        .file("/vendor/more.prop", "test.more=1")
        .file(
            "/vendor/default.prop",
            "ro.product.brand=Early\ntest.last=0",
        )
        .file("/vendor/etc/passwd", "vendor_own::2951:2951::/:/bin/sh")
        .file("/product/etc/init/mine.rc", VENDOR_RC)
        .append("androidboot.word=hello")
        .launch();
    let events = ["init", "late-init", "post-fs", "zygote-start", "boot"];
    let announcement = |event| format!("processing action ({event})");
    let actions = Vec::from_iter(events.iter().map(announcement));
    system.wait_in_order(&Vec::from_iter(actions.iter().map(String::as_str)));
    system.eventually("getprop test.finished", |value| value == "1\n");

    assert_eq!(
        system.ok("cat /data/t/b /data/t/after"),
        "hello by default $1"
    );
    assert_eq!(
        system.ok("stat -c '%a %U' /data/t/b /dev/socket/probe"),
        "600 shell\n660 system\n"
    );
    assert_eq!(
        system.ok("cat /data/t/id"),
        "uid=2000(shell) gid=1007(log) groups=1007(log)\n"
    );
    assert!(system.ok("cat /data/t/env").starts_with("hello there "));
    assert_eq!(
        system.ok("grep CapEff /data/t/status"),
        "CapEff:\t0000000000002020\n"
    );
    let process = system.ok("ps -p $(cat /data/t/pid) -o UID=,NI=,OOM=,PPID=");
    assert_eq!(
        Vec::from_iter(process.split_whitespace()),
        ["1000", "7", "300", "1"]
    );
    // Of two files that set a name, the first wins for an `ro.*`, and else the later.
    let names = "test.imported ro.product.model ro.product.brand test.last test.more";
    let values = system.ok(&format!("for it in {names}; do getprop $it; done"));
    assert_eq!(values, "yes\nMorula\nEarly\n1\n1\n");
    system.eventually("getprop vendor.camera", |value| value == "1047\n");
    assert_eq!(system.ok("stat -c %u /data/vendor/own"), "2951\n");
    system.ok("setprop test.go far");
    system.eventually("getprop test.went", |value| value == "far\n");

    let mut complaints = complaints(&mut system);
    complaints.retain(|line| !line.contains("zygote"));
    let too_late = |name, value, file| {
        let what = format!("'ro.product.{name}' to '{value}' in property file '{file}/build.prop'");
        format!("E Unable to set property {what}: Read-only property was already set")
    };
    let expected = [
        "E /vendor/build.prop: 2: Expected NAME=VALUE".into(),
        too_late("brand", "Morula", "/system"),
        too_late("model", "Late", "/vendor"),
        format!("E {RC}: 8: Invalid keyword 'frobnicate'"),
        format!("E {RC}: 9: Unclosed quote"),
        format!("W {RC}: 10: 'restorecon' has no effect on Morula, and is ignored"),
        format!("W {RC}: 33: 'seclabel' has no effect on Morula, and is ignored"),
        format!("W Command 'write /absent/file 1' ({RC}:14) failed: No such file or directory"),
    ];
    assert_eq!(complaints, expected);
}

#[test]
fn an_overlay_may_replace_build_prop_and_bring_its_own_fstab() {
    let script = "import /${ro.product.device}.rc
on early-init
    setprop test.early ${ro.debuggable}${ro.secure}
    setprop test.plain changed
on fs
    mount_all /fstab.own --early
on boot
    trigger nonencrypted
on nonencrypted
    setprop test.fired ${test.fired:-0}x
on property:test.late=1
    mount_all /fstab.own --late
on property:test.fired=0x
    setprop test.ready 1";
    let build = "ro.debuggable=0\nro.secure=0\nro.product.device=own\ntest.plain=first";
    let fstab = "a /cache tmpfs nosuid defaults\nb /mnt/vendor tmpfs nosuid latemount";
    let mut system = bare()
        .remove("/fstab.virt")
        .file("/fstab.own", fstab)
        .file("/system/build.prop", build)
        .file("/own.rc", "on init\n setprop test.imported yes")
        .file(RC, script)
        .launch();
    system.eventually("getprop test.ready", |value| value == "1\n");
    let names = "test.early test.imported test.plain test.fired ro.crypto.state";
    let values = system.ok(&format!("for it in {names}; do getprop $it; done"));
    assert_eq!(values, "00\nyes\nchanged\n0x\nunsupported\n");
    let counts = |system: &mut System| {
        let mounts = system.ok("cat /proc/mounts");
        [" /cache ", " /mnt/vendor "].map(|folder| mounts.matches(folder).count())
    };
    assert_eq!(counts(&mut system), [1, 0]);
    system.ok("setprop test.late 1");
    system.eventually("getprop test.fired", |value| value == "0xx\n");
    assert_eq!(counts(&mut system), [1, 1]);
}

#[test]
fn properties_are_checked_and_a_bad_client_costs_only_its_connection() {
    let mut system = bare().with("system_probe").launch();
    system.ok("setprop ro.once 1 && su shell setprop debug.mine é");
    assert_eq!(
        system.ok("getprop debug.mine; getprop none fallback"),
        "é\nfallback\n"
    );
    assert!(system.ok("getprop").contains("[ro.once]: [1]\n"));
    for (command, cause) in [
        ("setprop ro.once 2", "Read-only property was already set"),
        ("setprop a..b 1", "Illegal property name"),
        ("setprop a $(printf %092d 0)", "at most 91 bytes"),
        ("su shell setprop sys.anything 1", "Permission denied"),
        ("su shell stop logd", "Permission denied"),
        ("start nothing", "No such service"),
        ("setprop sys.powerctl sideways", "Malformed request"),
    ] {
        assert!(system.fails(command).contains(cause), "{command}");
    }
    assert_eq!(system.ok("getprop ctl.start"), "\n");

    let socket = "/dev/socket/property_service stream";
    assert_eq!(
        system.ok(&format!("system_probe send {socket} garbage")),
        "\\x1b\\x00\\x00\\x00\n"
    );
    system.ok(&format!("su 10099 system_probe stall {socket} ab 200 &"));
    system.wait_for("stalling on");
    assert_eq!(
        system.ok("setprop still.served 1; getprop still.served"),
        "1\n"
    );

    system.type_line("poweroff");
    system.wait_in_order(&["Received sys.powerctl='shutdown,shell'", "Powering off"]);
    assert!(system.wait_for_exit().success());
}

#[test]
fn services_restart_and_the_fifth_death_of_a_critical_one_reboots() {
    let script = "
service vital /system/bin/sleep 1000
    class core
    critical
    onrestart setprop test.deaths ${test.deaths:-0}x
service once /system/bin/true
    class core
    oneshot
service brief /system/bin/log -t brief ran
    class core
service chord /system/bin/log chord held
    disabled
    oneshot
    keycodes 114 115";
    let mut system = bare().screen().file(RC, script).launch();
    system.wait_for("Service 'once'");
    assert_eq!(
        system.ok("getprop init.svc.once; getprop init.svc.chord"),
        "stopped\n\n"
    );
    // Debian's Linux has no driver for the keyboard without its modules.
    if !on_linux() {
        let keys = ["volumedown", "volumeup"].map(|key| json!({"type": "qcode", "data": key}));
        system.qmp("send-key", json!({ "keys": keys }));
        system.wait_for("chord held");
    }
    let runs = system.eventually("logcat -d -b main -v epoch -s brief", |log| {
        log.lines().count() > 1
    });
    let first = system.ok("logcat -d -b main -v epoch -m 1 -e \"starting service 'brief'\"");
    let time = |line: &str| {
        line.split_whitespace()
            .next()
            .unwrap()
            .parse::<f64>()
            .unwrap()
    };
    assert!(
        time(runs.lines().nth(1).unwrap()) - time(&first) >= 5.0,
        "{first}{runs}"
    );
    system.ok("stop brief; stop vital");
    system.eventually("getprop init.svc.vital", |state| state == "stopped\n");
    assert_eq!(system.ok("getprop test.deaths"), "\n");

    for deaths in 1..=4 {
        system.ok("start vital");
        system.eventually("killall -9 sleep && echo killed", |said| said == "killed\n");
        system.eventually("getprop test.deaths", |said| {
            said.matches('x').count() == deaths
        });
    }
    system.ok("start vital");
    system.type_line("until killall -9 sleep; do :; done");
    system.wait_in_order(&[
        "critical process 'vital' exited 4 times in 4 minutes",
        "Received sys.powerctl='reboot,bootloader'",
        "init started",
    ]);
}

#[test]
fn the_framework_comes_back_while_init_properties_and_logs_live_on() {
    let mut system = Boot::new().start();
    assert_eq!(complaints(&mut system), [""; 0]);
    system.ok("setprop test.kept 1; log kept line");
    let survivors = system.ok("pidof logd");
    for victim in ["system_server", "zygote", "servicemanager"] {
        let before = system.ok("pidof org.morula.launcher");
        system.take_lines();
        system.ok(&format!("kill -9 $(pidof {victim})"));
        system.wait_in_order(&[
            "Service 'zygote'",
            "starting service 'zygote'",
            "Displayed org.morula.launcher/.Launcher",
            "Boot completed in",
        ]);
        let after = system.ok("pidof org.morula.launcher");
        assert!(
            after != before && !after.contains(' '),
            "{before} became {after}"
        );
    }
    assert_eq!(system.ok("pidof logd"), survivors);
    assert_eq!(
        system.ok("getprop test.kept; logcat -d -b main -v raw -s log"),
        "1\nkept line\n"
    );
    system.ok("ui tap Lab");
    system.wait_for("Standard#1 onResume");
}

#[test]
fn androids_own_zygote_stanza_runs_as_it_is() {
    let Some(sample) = shared_file("android/samples/rc/init.zygote64.rc") else {
        return;
    };
    let stanza = std::fs::read_to_string(sample).unwrap() + "    override\n";
    let mut system = Boot::new().file(RC, stanza).start();
    system.ok("kill -9 $(pidof zygote)");
    system.wait_in_order(&[
        "received signal 9",
        "service netd not found",
        "Boot completed in",
    ]);
    assert_eq!(system.ok("ps -o NI= -p $(pidof zygote)").trim(), "-20");
    let complaints = complaints(&mut system);
    assert!(
        complaints.iter().all(|line| line.starts_with('W')),
        "{complaints:#?}"
    );
}
