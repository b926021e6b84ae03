//! A caller that closes its pipe, never reads it, dies or floods a service harms only itself.

use harness::{Boot, System};

const LAB: &str = "org.morula.lab/.Standard";
const DAEMONS: &str = "pidof servicemanager installd surfaceflinger system_server";

/// Waits until exactly `count` threads of a process sleep in the kernel function `place`.
fn wait_for_threads_in(system: &mut System, process: &str, place: &str, count: usize) {
    let places = format!("cat /proc/$(pidof {process})/task/*/wchan");
    system.eventually(&places, |all| all.matches(place).count() == count);
}

#[test]
fn an_output_that_is_closed_or_broken_ends_only_the_command() {
    let mut system = Boot::new().with("impatient").start();
    let daemons = system.ok(DAEMONS);

    let first = system.run(&format!("am start -W -n {LAB} | head -n 1"));
    let line = format!("Starting: Intent {{ cmp={LAB} }}\n");
    assert_eq!((first.stdout, first.stderr), (line, String::new()));
    let endless = format!("set -o pipefail; am start -S -W -R 100000 -n {LAB} | head -n 1");
    let endless = system.run(&endless);
    assert_eq!((endless.status, &*endless.stderr), (141, ""));
    let cause = "Cannot write the output: No space left on device\n";
    assert_eq!(system.fails("pm list packages >/dev/full"), cause);
    let cause = "Cannot write the output: Bad file descriptor\n";
    assert_eq!(system.fails("am help 1</dev/null"), cause);
    // Neither binder nor the APK may end up in the place of a stream that is closed.
    assert_eq!(system.fails("am help >&-"), cause);
    let refusal = system.fails("pm install /init.rc <&-");
    assert!(refusal.starts_with("Failure [INSTALL_"), "{refusal}");

    for service in ["manager", "installer", "SurfaceFlinger", "activity"] {
        for user in ["root", "10999"] {
            let command = format!("'cmd {service} help'");
            let status = system.ok(&format!(
                "impatient {user} empty closed closed INT 60000 {command}"
            ));
            assert_ne!(status, "0\n");
        }
    }
    assert_eq!(system.ok(DAEMONS), daemons);
}

#[test]
fn an_output_that_nobody_reads_holds_up_only_its_command() {
    let mut system = Boot::new().memory("512M").with("impatient").start();
    let daemons = system.ok(DAEMONS);
    let stick = |user: &str, service: &str, count: u32| {
        let each = format!("for i in $(seq {count}); do cmd {service} help & done; wait");
        format!("impatient {user} empty full full INT 600000 '{each}' >/dev/null &")
    };
    // servicemanager has one thread, and system_server 32.
    system.ok(&stick("10999", "manager", 3));
    system.ok(&stick("10998", "activity", 100));
    system.ok(&stick("root", "activity", 40));
    wait_for_threads_in(&mut system, "servicemanager", "pipe_write", 3);
    wait_for_threads_in(&mut system, "system_server", "pipe_write", 100 + 40);

    system.ok(&format!(
        "am start -W -n {LAB} && pm list packages && input keyevent HOME"
    ));
    assert!(
        system
            .fails("su 10999 am help")
            .contains("Permission Denial")
    );

    // Only the clients die: their pipes stay open and full.
    system.ok("killall -STOP impatient; killall -KILL cmd");
    wait_for_threads_in(&mut system, "servicemanager", "pipe_write", 0);
    wait_for_threads_in(&mut system, "system_server", "pipe_write", 0);
    assert!(
        system
            .fails("su 10998 am help")
            .contains("Permission Denial")
    );
    assert_eq!(system.ok(DAEMONS), daemons);
}

#[test]
fn a_command_ends_with_its_client() {
    let mut system = Boot::new().screen().with("impatient").start();
    system.ok("until ls /data/app/*/base.apk; do :; done >/dev/null 2>&1 && log -t Staged it &");
    system.wait_for_prompt();
    system.type_line("pm install -");
    system.wait_for("Staged");
    system.type_keys("\x03");
    // The shell gets this line, and not system_server, which has given the install up.
    system.eventually("ls /data/app", str::is_empty);

    let repeat = format!("am start -S -W -R 100000 -n {LAB}");
    for (input, output, command) in [
        ("silent", "read", "pm install -"),
        ("empty", "read", "ui wait -t 1000 Nothing"),
        ("empty", "read", "input swipe 200 400 200 401 60000"),
        ("empty", "read", "am hang"),
        ("empty", "read", &repeat),
        ("empty", "terminal", "am help"),
        ("empty", "full", "bindertrace dumpsys 2>&1"),
        ("empty", "full", "strace yes 2>&1"),
    ] {
        let status = system.ok(&format!(
            "impatient root {input} {output} read INT 500 '{command}'"
        ));
        assert_ne!(status, "0\n", "{command}");
    }
    assert_eq!(system.ok("cat /sys/kernel/tracing/tracing_on"), "0\n");

    // A gesture that is cut short clicks nothing: this one begins on the button that finishes.
    system.ok(&format!("am start -S -W -n {LAB}"));
    let button = system.ok("uiautomator dump /data/views.xml >/dev/null; cat /data/views.xml");
    let (_, bounds) = button.split_once("text=\"Finish\"").unwrap();
    let (_, bounds) = bounds.split_once("bounds=\"[").unwrap();
    let corner = bounds
        .split([',', ']'])
        .take(2)
        .map(|edge| edge.parse::<i32>().unwrap());
    let at = String::from_iter(corner.map(|edge| format!("{} ", edge + 8)));
    system.ok(&format!(
        "impatient root empty read read INT 300 'input swipe {at} {at} 60000'"
    ));
    system.ok("input keyevent 0 && ui wait -t 2 Finish");
}

#[test]
fn one_uid_cannot_hold_a_whole_pool() {
    let boot = Boot::new().remove("/system/bin/app_process64");
    let mut system = boot.with("system_probe").launch();
    system.ok("su system system_probe serve probe &");
    system.wait_for("serving probe");

    // Of calls that never end, 4 get a thread of the pool's 16, and 128 one of their own.
    let hold = "service call probe 5 & done";
    system.ok(&format!("su 10999 sh -c 'for i in $(seq 132); do {hold}'"));
    system.wait_in_order(&["holding a call of uid 10999"; 132]);
    let refusal = system.fails("su 10999 service call probe 1 s16 hello");
    assert!(
        refusal.contains("Too many calls are in progress there"),
        "{refusal}"
    );
    system.ok("su 10998 service call probe 1 s16 hello");

    system.ok("killall service");
    system.eventually("su 10999 service call probe 1 s16 hello", |reply| {
        reply.starts_with("Result")
    });
}

#[test]
fn the_watchdog_notices_a_pool_that_is_stuck_and_a_death_by_signal_is_named() {
    let mut system = Boot::new().start();
    // `am hang` makes the watchdog begin a round, and so read the new patience.
    system.ok("setprop debug.hw_timeout_multiplier 0.1; am hang &");
    system.wait_for("Hanging system process");
    system.ok("killall am");
    // The system's own uid has no share. These wait for installd, and hold no lock.
    let clear = "su system service call package 26 s16 org.morula.lab i32 0";
    system.ok("killall -STOP installd");
    system.ok(&format!("for i in $(seq 32); do {clear} & done"));
    system.wait_for("WATCHDOG KILLING SYSTEM PROCESS: Blocked in monitor BinderThreadMonitor");
    system.wait_for("exited due to signal (9): SIGKILL");
    system.ok("killall -KILL installd");
    system.wait_for_anywhere("'installd' (pid");
    system.wait_for_anywhere("received signal 9 (SIGKILL)");
}
