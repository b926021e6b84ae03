//! The tool takes from the environment the variables that make takes.

use harness::morula::files::{self, TempDir};
use harness::{optional_tool, timeout};

use crate::host::{BUILD_TIME, Console, command, free_port, succeed, tool};

#[test]
fn boot_and_gdb_obey_the_variables_and_an_option_comes_first() {
    let overlay = TempDir::new().unwrap();
    files::update(&overlay.path().join("note"), b"from the overlay\n").unwrap();
    files::update(&overlay.path().join("system/fonts/LICENSE.txt"), b"").unwrap();
    let (adb_port, gdb_port) = (free_port(), free_port());
    let mut boot = command(tool());
    boot.args(["boot", "--mem", "128M"])
        .env("OVERLAY", overlay.path());
    boot.envs([
        ("SMP", "3"),
        ("MEM", "512M"),
        ("APPEND", "one 'two'"),
        ("GUI", "0"),
        ("ADB_PORT", &adb_port),
        ("GDB_PORT", &gdb_port),
        ("PROFILE", ""),
        ("QEMU_ARGS", "-name 'two words' -M gic-version=3"),
    ]);
    let mut console = Console::start(boot);
    console.wait_for("Boot completed in", BUILD_TIME);
    console.type_line("cat /note");
    for line in [
        &format!("adb connect 127.0.0.1:{adb_port}"),
        "128 MiB of memory, 3 CPUs, GICv3",
        "Kernel command line: video=480x800 one 'two'",
        "from the overlay",
        "is empty, and replaces /system/fonts/LICENSE.txt",
    ] {
        console.wait_for(line, timeout());
    }

    if optional_tool("gdb-multiarch").is_some() {
        let mut gdb = command(tool());
        gdb.arg("gdb").env("GDB_PORT", gdb_port);
        let listed = succeed(gdb.env("GDB_ARGS", "-batch -ex 'morula ps'"));
        assert!(listed.contains("system_server"), "{listed}");
    }
    console.power_off();
}

#[test]
fn data_names_a_file_that_lasts_and_that_one_machine_at_a_time_can_have() {
    let folder = TempDir::new().unwrap();
    let disk = folder.path().join("my phone, file:1.img");
    let boot = |data: &std::path::Path| {
        let mut boot = command(tool());
        boot.args(["boot", "--gui", "0", "--adb-port", "0", "--gdb-port", "0"]);
        boot.env("DATA", data);
        boot
    };
    let mut console = Console::start(boot(&disk));
    console.wait_for("Boot completed in", BUILD_TIME);
    for (data, cause) in [
        (disk.as_path(), "is in use by another QEMU"),
        (folder.path(), "is a folder"),
    ] {
        let output = boot(data).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        let names_it = said.contains(&format!("{} {cause}", data.display()));
        assert!(!output.status.success() && names_it, "{said}");
    }
    console.type_line("echo $((6 * 7)) kept > /sdcard/note");
    console.power_off();

    let mut console = Console::start(boot(&disk));
    console.wait_for("Boot completed in", BUILD_TIME);
    console.type_line("cat /sdcard/note");
    console.wait_for("42 kept", timeout());
    console.power_off();
}

#[test]
fn a_bad_variable_is_refused_by_name() {
    for (name_of_command, variable, value, cause) in [
        ("boot", "SMP", "9", "1 to 8"),
        ("boot", "GUI", "yes", "0, 1 and vnc"),
        ("boot", "KERNEL", "bsd", "morula and linux"),
        ("boot", "QEMU_ARGS", "-name 'a", "a quote is not closed"),
        ("run", "ADB_PORT", "70000", "too large"),
        ("gdb", "GDB_PORT", "x", "invalid digit"),
        ("image", "PROFILE", "fast", "release and debug"),
    ] {
        let mut morula = command(tool());
        let output = morula
            .arg(name_of_command)
            .env(variable, value)
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        let names_it = said.starts_with(&format!("morula: {variable} cannot be {value:?}: "));
        assert!(
            !output.status.success() && names_it && said.contains(cause),
            "{said}"
        );
    }
}
