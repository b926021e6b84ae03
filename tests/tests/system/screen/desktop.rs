//! QEMU's real window, and the size of the screen in it.

use harness::morula::qemu::Display;
use harness::{Boot, Desktop, on_linux};

#[test]
fn the_window_has_the_phones_size_and_a_pointer_and_takes_input_also_after_a_reboot() {
    let Some(desktop) = Desktop::start() else {
        return;
    };
    let mut system = desktop.show(Boot::new()).start();
    desktop.visit_lab(&mut system);
    system.type_line("reboot");
    system.wait_for("Boot completed in");
    assert_eq!(system.ok("wm size"), "Physical size: 480x800\n");
    desktop.visit_lab(&mut system);
}

#[test]
fn a_qemu_with_only_sdl_has_as_good_a_window() {
    let Some(desktop) = Desktop::start() else {
        return;
    };
    let mut boot = desktop.show(Boot::new());
    boot.machine.screen = Display::window_among("sdl", (6, 2));
    desktop.visit_lab(&mut boot.start());
}

#[test]
fn the_kernels_command_line_gives_the_screen_its_size() {
    // The GPU's driver is not among the modules that Linux is given.
    if on_linux() {
        return;
    }
    let mut system = Boot::new().screen().append("video=600x900").start();
    assert_eq!(system.ok("wm size"), "Physical size: 600x900\n");

    let mut system = Boot::new().screen().append("video=600x90000").start();
    system.wait_for_anywhere("Ignoring video=600x90000: it must be WIDTHxHEIGHT, each from 200");
    assert_eq!(system.ok("wm size"), "Physical size: 480x800\n");
}
