//! Real gdb, in batch mode, with the `morula` commands.

use harness::{Boot, System, gdb, optional_tool};

pub fn port(system: &System) -> u16 {
    system.machine.gdb_port.unwrap()
}

#[track_caller]
pub fn assert_in_order(text: &str, pieces: &[&str]) {
    pieces.iter().fold(text, |rest, piece| {
        let found = rest.split_once(piece);
        found
            .unwrap_or_else(|| panic!("no {piece:?} in its place in:\n{text}"))
            .1
    });
}

#[test]
fn it_stops_at_every_stage_and_follows_a_call_into_its_caller() {
    let Some(_) = optional_tool("gdb-multiarch") else {
        return;
    };
    let system = Boot::new().gdb(true).launch();
    let commands = [
        "morula to nowhere",
        "morula to stub",
        "morula to kernel",
        "morula to init",
        "morula to zygote",
        "morula to system_server",
        "morula to home",
        "morula to attach",
        "morula bt",
        "morula ps",
        "morula binder",
        "morula to launcher",
        "morula bt 1",
        "morula to kernel",
        "help morula",
    ];
    let (said, _) = gdb(port(&system), commands);
    let [
        unknown,
        stub,
        kernel,
        init,
        zygote,
        server,
        home,
        attach,
        rest @ ..,
    ] = said;
    let [backtrace, ps, binder, launcher, asleep, too_late, help] = rest;

    assert_in_order(
        &unknown,
        &["Unknown stage 'nowhere': choose from stub, kernel"],
    );
    assert_in_order(
        &stub,
        &["stub_main (device_tree=", "stub/src/lib.rs:", "MMU off"],
    );
    assert_in_order(&kernel, &["start_kernel (", "kernel/src/boot.rs:"]);
    assert_in_order(&init, &["init::main (", "init/src/lib.rs:"]);
    assert_in_order(&zygote, &["app_main (", "zygote/src/main.rs:"]);
    assert_in_order(
        &server,
        &["SystemServer::run (", "system_server/src/lib.rs:"],
    );
    assert_in_order(&home, &["start_home_activity (", "home.rs:"]);
    assert_in_order(&attach, &["attach_application (", "binder_api.rs:"]);
    assert_in_order(&launcher, &["on_create (", "launcher/src/launcher.rs:"]);

    let server_then_app = [
        "system_server (pid",
        "attach_application at userspace/system/system_server/",
        "== binder call",
        "from org.morula.",
        "ThreadState::transact",
        "ActivityThread::attach at userspace/libs/app_runtime/",
    ];
    assert_in_order(&backtrace, &server_then_app);
    assert_in_order(
        &ps,
        &[
            "init",
            "zygote",
            "system_server",
            "org.morula.",
            "of system_server",
        ],
    );
    let objects_then_calls = [
        "servicemanager (",
        "handle 0",
        "-> node",
        "Calls in flight:",
        "-> system_server",
    ];
    assert_in_order(&binder, &objects_then_calls);
    assert_in_order(&asleep, &["init (pid 1)", "init::main at"]);
    assert_in_order(&too_late, &["The boot is past `kernel`"]);
    assert_in_order(
        &help,
        &["morula binder", "morula bt", "morula ps", "morula to"],
    );
}

#[test]
fn a_deadlock_in_the_kernel_reports_itself_and_is_found_by_attaching() {
    let Some(_) = optional_tool("gdb-multiarch") else {
        return;
    };
    let mut system = Boot::new().gdb(false).start();
    let [shell, launcher] = ["sh", "org.morula.launcher"].map(|name| {
        let pids = system.ok(&format!("pidof {name}"));
        pids.split_whitespace()
            .map(|pid| pid.parse::<u32>().unwrap())
            .min()
            .unwrap()
    });
    system.type_line("echo L > /proc/sysrq-trigger");
    let report = system.wait_for("spinlock stuck");
    assert_in_order(
        &report,
        &[
            "waits at kernel/src/sysrq.rs:",
            "took it at kernel/src/sysrq.rs:",
        ],
    );

    let commands = [
        &format!("morula bt {shell}"),
        &format!("morula bt {launcher}"),
        "info line launcher.rs:60",
    ];
    let ([stuck, asleep, app_symbols], _) = gdb(port(&system), commands);
    assert_in_order(
        &stuck,
        &[
            "runs on CPU",
            "spin_for_lock",
            "sysrq::deadlock",
            "user mode",
            "toolbox::",
        ],
    );
    assert_in_order(
        &asleep,
        &["org.morula.launcher", "user mode", "activity_thread::main"],
    );
    assert_in_order(&app_symbols, &["launcher/src/launcher.rs"]);
}

#[test]
fn with_no_system_it_says_what_to_do() {
    let Some(_) = optional_tool("gdb-multiarch") else {
        return;
    };
    let unused = Boot::new().gdb(false).machine.gdb_port.unwrap();
    let ([], said) = gdb(unused, []);
    assert_in_order(&said, &["Nothing answers on port", "start `make qemu`"]);
}
