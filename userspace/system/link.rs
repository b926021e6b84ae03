//! The build script of every system program: it links each at an address of its own.
//!
//! No two programs overlap, so one gdb can hold the symbols of all, and a breakpoint stops only
//! the program that it was set in.

// Built again in a copy of the checkout: see `.cargo/config.toml`.
const _: Option<&str> = option_env!("MORULA_CHECKOUT");

/// A new program is added at the end. One that is not listed still runs, at the shared last place.
const PROGRAMS: &[&str] = &[
    "init",
    "logd",
    "servicemanager",
    "zygote",
    "toolbox",
    "installd",
    "surfaceflinger",
    "adbd",
    "bootanimation",
    "lmkd",
    "dalvikvm",
    "run-as",
];

const SPACING: usize = 0x100_0000;

fn main() {
    let package = std::env::var("CARGO_PKG_NAME").expect("cargo names the package");
    let place = PROGRAMS
        .iter()
        .position(|&name| name == package)
        .unwrap_or(PROGRAMS.len());
    println!(
        "cargo::rustc-link-arg-bins=--image-base={:#x}",
        (place + 1) * SPACING
    );
    println!("cargo::rustc-link-arg-bins=-zmax-page-size=4096");
    // Cargo reruns a script when the script itself changes; this one reads no other file.
    println!("cargo::rerun-if-changed=Cargo.toml");
}
