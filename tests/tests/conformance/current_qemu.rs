//! A QEMU of today, which most users have, beside the host's own, which the other tests run on.

use std::path::{Path, PathBuf};
use std::process::Command;

use harness::{Boot, Desktop, current_qemu, gdb, optional_tool, root, timeout};

use crate::host::{BUILD_TIME, Console, command, succeed};
use crate::row;

fn boot_on(qemu: PathBuf) -> Boot {
    let mut boot = Boot::new();
    boot.machine.qemu = qemu;
    boot
}

fn report(qemu: &Path, what: &str) {
    let banner = succeed(Command::new(qemu).arg("--version"));
    let version = banner.split(' ').nth(3).unwrap_or_default();
    row(&format!("QEMU {version}"), &[what.into()]);
}

#[test]
fn its_window_has_the_phones_size_and_a_pointer_and_takes_input_also_after_a_reboot() {
    let (Some(qemu), Some(desktop)) = (current_qemu(), Desktop::start()) else {
        return;
    };
    // What the manual gives for HVF and KVM, as far as emulation can follow it.
    let boot = boot_on(qemu.clone()).qemu_args(&["-M", "gic-version=max"]);
    let mut system = desktop.show(boot).start();
    desktop.visit_lab(&mut system);
    system.type_line("reboot");
    system.wait_for("Boot completed in");
    assert_eq!(system.ok("wm size"), "Physical size: 480x800\n");
    desktop.visit_lab(&mut system);
    report(&qemu, "window, mouse, keys, reboot");
}

#[test]
fn gdb_leads_it_through_the_boot_and_sees_the_kernel_from_user_mode() {
    let tools = (
        current_qemu(),
        optional_tool("gdb-multiarch"),
        Desktop::start(),
    );
    let (Some(qemu), Some(_), Some(desktop)) = tools else {
        return;
    };
    let mut system = desktop.show(boot_on(qemu.clone()).gdb(true)).launch();
    let commands = [
        "morula to init",
        // The negative flag is the status's top bit, with which a number no longer fits an `int`.
        "with language c -- print $saved = (unsigned) $cpsr, $cpsr = $saved | 0x80000000",
        "morula ps",
        "with language c -- set $cpsr = $saved",
        "morula to attach",
        "morula bt",
        "morula binder",
    ];
    let (said, _) = gdb(system.machine.gdb_port.unwrap(), commands);
    let [init, set, ps, _, attach, backtrace, binder] = said;
    for (text, expected) in [
        (init, "init::main ("),
        (set, " N "),
        (ps, " init "),
        (attach, "attach_application ("),
        (backtrace, "== binder call"),
        (binder, "Calls in flight:"),
    ] {
        assert!(text.contains(expected), "no {expected} in:\n{text}");
    }
    // The window was open long before the kernel looked for the screen.
    system.wait_for("Boot completed in");
    assert_eq!(system.ok("wm size"), "Physical size: 480x800\n");
    desktop.visit_lab(&mut system);
    report(&qemu, "gdb: to, ps, bt, binder");
}

#[test]
fn make_qemu_opens_a_window_on_home_where_a_click_opens_lab() {
    let (Some(qemu), Some(desktop)) = (current_qemu(), Desktop::start()) else {
        return;
    };
    let mut path = vec![qemu.parent().unwrap().to_owned()];
    path.extend(std::env::split_paths(&std::env::var_os("PATH").unwrap()));
    let mut make = command("make");
    make.args(["qemu", "ADB_PORT=0", "GDB_PORT=0"]);
    make.current_dir(root()).envs(desktop.environment());
    make.env("PATH", std::env::join_paths(path).unwrap());

    let mut console = Console::start(make);
    console.wait_for("Boot completed in", BUILD_TIME);
    console.type_line("ui wait Lab; ui");
    desktop.click_lab(&console.wait_for("TextView \"Lab\"", timeout()));
    console.wait_for("Displayed org.morula.lab/.Standard", timeout());
    console.power_off();
    report(&qemu, "make qemu, a click on Lab");
}
