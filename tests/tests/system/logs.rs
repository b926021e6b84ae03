//! logd, `logcat`, `dmesg` and the reports of crashes.

use harness::Boot;

#[test]
fn logcat_formats_filters_and_clears() {
    let mut system = Boot::new().with("system_probe").start();
    let events = system.ok("logcat -d -b events -v tag | grep -o 'boot_progress_[a-z_]*'");
    let expected = "start preload_start preload_end system_run pms_start pms_system_scan_start \
        pms_data_scan_start pms_scan_end pms_ready ams_ready enable_screen";
    assert_eq!(
        events
            .replace("boot_progress_", "")
            .trim()
            .replace('\n', " "),
        expected
    );
    let first = system.ok("logcat -d -m 1 -v brief");
    assert!(
        first.starts_with("--------- beginning of main\nI/init    (    1): init started"),
        "{first}"
    );
    assert!(
        system
            .ok("logcat -d -b system")
            .contains("Entered the Android system server!")
    );
    assert!(system.ok("dmesg").starts_with("[    0."));

    let pid =
        system.ok("logcat -c; log -p d -t A one; log -p e -t B two; echo $$; exec log -t A 'a\nb'");
    let pid = pid.trim();
    for (options, expected) in [
        (
            "-v tag -s A B",
            "D/A       : one\nE/B       : two\nI/A       : a\nI/A       : b\n".into(),
        ),
        ("-v raw A:I B:F '*:S'", "a\nb\n".into()),
        ("-v raw -s A B -e 't.o|^one'", "one\ntwo\n".into()),
        (
            &format!("-v process -t 1 --pid {pid}"),
            format!("I({pid:>5}) a  (A)\nI({pid:>5}) b  (A)\n"),
        ),
        ("-s init", String::new()),
    ] {
        assert_eq!(
            system.ok(&format!("logcat -d -b main {options}")),
            expected,
            "{options}"
        );
    }
    assert!(system.fails("logcat -b nothing").contains("unknown buffer"));
    assert!(
        system
            .fails("logcat -d A:x")
            .contains("Invalid filter expression")
    );
    let followed = system.ok("logcat -b main -v raw -m 1 -s C & log -t C new; wait");
    assert_eq!(followed, "new\n");

    for (fault, status, texts) in [
        (
            "panic",
            134,
            ["signal 6 (SIGABRT)", "on purpose", "faults::commit"],
        ),
        (
            "null",
            139,
            ["signal 11 (SIGSEGV)", "fault addr 0x8", "faults::read"],
        ),
        (
            "overflow",
            139,
            [
                "signal 11 (SIGSEGV)",
                ">>> system_probe <<<",
                "faults::recurse",
            ],
        ),
    ] {
        assert_eq!(
            system
                .run(&format!("logcat -c; system_probe fault {fault}"))
                .status,
            status
        );
        let report = system.ok("logcat -d -b crash");
        assert!(texts.iter().all(|text| report.contains(text)), "{report}");
    }
}

#[test]
fn neither_a_flood_nor_a_bad_client_harms_the_log() {
    let boot = Boot::new().remove("/system/bin/app_process64");
    let mut system = boot.with("system_probe").launch();
    system.ok("system_probe send /dev/socket/logdw dgram x");
    assert_eq!(
        system.ok("system_probe send /dev/socket/logdr seqpacket nonsense"),
        "\n"
    );
    assert_eq!(
        system.ok("system_probe send /dev/socket/logd stream 'clear 9~'"),
        "Range Error\\x00\n"
    );
    for stall in ["logdr seqpacket stream 100", "logd stream cle 100"] {
        system.ok(&format!(
            "su shell system_probe stall /dev/socket/{stall} &"
        ));
        system.wait_for("stalling on");
    }

    let size = "ps -o VSZ= -p $(pidof logd)";
    let flood = |count| format!("yes $(printf %0100d 0) | head -n {count} | su 10099 log -p");
    system.ok(&format!("{} d", flood(4000)));
    let full = system.ok(size);
    system.ok(&format!("{} d", flood(8000)));
    assert_eq!(system.ok(size), full);
    assert_eq!(
        system.ok("logcat -g -b main"),
        "main: ring buffer is 256Kb (255Kb consumed), max entry is 5120b, max payload is 4068b\n"
    );

    system.ok(&format!("{} i &", flood(1_000_000)));
    system.wait_for("uid=10099 logs too fast for the console");
    system.ok("killall log; log still heard");
    system.wait_for("still heard");

    system.ok("kill -9 $(pidof logd); start logd");
    system.wait_for("starting service 'logd'");
    assert_eq!(
        system.ok("log anew; logcat -d -b main -v raw -s log | tail -n 1"),
        "anew\n"
    );
}
