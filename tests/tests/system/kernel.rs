//! The kernel on other machines than the usual one, and on those where it cannot run.

use std::process::Command;

use harness::morula::files::TempDir;
use harness::morula::image::cpio::Archive;
use harness::morula::qemu::{Machine, QEMU, Session};
use harness::{Boot, System, images, timeout};

/// The kernel says this in one line, and QEMU ends.
#[track_caller]
fn refuses(mut system: System, cause: &str) {
    assert!(system.wait_for_exit().success());
    let last = system.lines().last().cloned();
    assert_eq!(system.panic(), last, "the line is the last");
    assert!(last.as_ref().unwrap().contains(cause), "{last:?}");
}

#[test]
fn a_missing_or_damaged_initrd_or_init_is_named() {
    refuses(
        System::launch(Machine::new(images().kernel(), None)),
        "No initrd",
    );
    refuses(
        Boot::new().remove("/init").launch(),
        "cannot run /init: no such file",
    );
    let not_a_program = Boot::new().program("/init", "text");
    refuses(
        not_a_program.launch(),
        "cannot run /init: not an arm64 program",
    );
    let exits = Boot::new().append("rdinit=/system/bin/true");
    refuses(
        exits.launch(),
        "Attempted to kill init! It exited with status 0",
    );

    let (scratch, whole) = (
        TempDir::new().unwrap(),
        std::fs::read(images().rootfs()).unwrap(),
    );
    for damaged in [&whole[..whole.len() / 2], &whole[1..]] {
        let path = scratch.path().join("initrd");
        std::fs::write(&path, damaged).unwrap();
        refuses(
            System::launch(Machine::new(images().kernel(), Some(path))),
            "initrd",
        );
    }
}

#[test]
fn too_little_memory_is_named() {
    let mut boot = Boot::new().memory("16M");
    boot.rootfs = Archive::default();
    refuses(boot.launch(), "too little memory: 16 MiB");
}

#[test]
fn an_unknown_interrupt_controller_is_named() {
    let scratch = TempDir::new().unwrap();
    let path = scratch.path().join("virt.dtb");
    let dump = format!("dumpdtb={}", path.display());
    let mut qemu = Boot::new()
        .qemu_args(&["-M", &dump])
        .machine
        .command("null");
    assert!(qemu.output().unwrap().status.success());
    let (mut tree, known) = (std::fs::read(&path).unwrap(), b"arm,cortex-a15-gic");
    let at = tree
        .windows(known.len())
        .position(|bytes| bytes == known)
        .unwrap();
    tree[at..][..known.len()].copy_from_slice(b"acme,wonderful-pic");
    std::fs::write(&path, tree).unwrap();
    let boot = Boot::new().qemu_args(&["-dtb", path.to_str().unwrap()]);
    refuses(
        boot.launch(),
        "unknown interrupt controller acme,wonderful-pic",
    );
}

#[test]
fn the_plain_qemu_command_boots_and_powers_off() {
    let mut qemu = Command::new(QEMU);
    qemu.args("-M virt -cpu cortex-a72 -m 256M -nographic -nic none".split(' '));
    qemu.arg("-kernel")
        .arg(images().kernel())
        .arg("-initrd")
        .arg(images().rootfs());
    let mut session = Session::start(qemu).unwrap();
    let booted = session.wait_for(timeout(), |transcript| {
        let lines = transcript.lines();
        lines
            .iter()
            .any(|line| line.contains("Boot completed"))
            .then(|| lines[0].clone())
    });
    assert!(booted.unwrap().contains("boot stub: entered at EL1"));
    session.send(b"poweroff\n").unwrap();
    assert!(session.wait_for_exit(timeout()).unwrap().success());
    assert_eq!(session.transcript().panic(), None);
}

#[test]
fn it_boots_from_el2_with_a_gicv3_eight_cpus_and_4_gib() {
    let machine = [
        "-M",
        "gic-version=3,virtualization=on,secure=on",
        "-cpu",
        "max",
    ];
    let mut system = Boot::new().qemu_args(&machine).cpus(8).memory("4G").start();
    system.wait_in_order(&["entered at EL2", "4096 MiB of memory, 8 CPUs, GICv3"]);
    assert_eq!(
        system.ok("cat /sys/devices/system/cpu/online").trim(),
        "0-7"
    );
}

#[test]
fn it_boots_to_home_beside_a_secure_world_with_its_memory_in_two_banks() {
    let words = "-M secure=on -object memory-backend-ram,id=a,size=96M -numa node,memdev=a \
        -object memory-backend-ram,id=b,size=160M -numa node,memdev=b";
    let machine = Vec::from_iter(words.split(' '));
    let mut system = Boot::new().qemu_args(&machine).memory("256M").start();
    system.wait_in_order(&["256 MiB of memory", "Displayed org.morula.launcher"]);
}

#[test]
fn it_boots_from_el2_with_a_gicv2_and_opens_an_app_in_64_mib() {
    let machine = ["-M", "virtualization=on", "-cpu", "cortex-a53"];
    let mut system = Boot::new()
        .qemu_args(&machine)
        .cpus(3)
        .memory("64M")
        .start();
    system.wait_in_order(&["entered at EL2", "64 MiB of memory, 3 CPUs, GICv2"]);
    system.ok("ui tap Lab");
    system.wait_for("Displayed org.morula.lab");
}

#[test]
fn quiet_leaves_only_the_shell_and_a_panic_has_names() {
    let mut system = Boot::new().append("quiet").launch();
    system.wait_for_prompt();
    assert_eq!(system.lines(), [""; 0]);
    assert!(system.ok("dmesg").contains("Run /init as init process"));
    system.type_line("echo c > /proc/sysrq-trigger");
    system.wait_for_exit();
    assert!(system.panic().unwrap().ends_with("sysrq triggered crash"));
    system.wait_in_order(&[
        "kernel/src/sysrq.rs:",
        "Call trace:",
        "kernel_system_call+0x",
    ]);
}
