//! The image, started by another boot loader than QEMU's own.

use harness::Boot;

use crate::row;

/// From Debian's `u-boot-qemu`. It takes the kernel and the initrd from QEMU, and puts them
/// elsewhere.
const U_BOOT: &str = "/usr/lib/u-boot/qemu_arm64/u-boot.bin";

#[test]
fn u_boot_starts_it() {
    if !std::path::Path::new(U_BOOT).exists() {
        assert!(std::env::var_os("CI").is_none(), "CI needs {U_BOOT}");
        return eprintln!("skipped: there is no {U_BOOT}");
    }
    let mut system = Boot::new().qemu_args(&["-bios", U_BOOT]).launch();
    system.wait_in_order(&["U-Boot", "boot stub", "Displayed org.morula.launcher"]);
    row("U-Boot", &["boots to Home".into()]);
}
