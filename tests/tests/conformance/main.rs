//! `make conformance`: other people's programs judge Morula, with Debian's Linux as the control.
//!
//! To add a suite, add a module of `#[test]`s. `harness::probe` runs static Linux programs,
//! `harness::optional_tool` finds the host's, and [`row`] adds a line to the table.

mod aapt2;
mod adb;
mod android_names;
mod boot_loader;
mod clients;
mod copied_checkout;
mod current_qemu;
mod dexer;
mod disk;
mod framework;
mod guides;
mod host;
mod install;
mod java;
mod probes;
mod replay;
mod run_commands;
mod variables;

use std::io::Write;

/// Prints one line of the table at once, whether or not the test passes.
fn row(suite: &str, cells: &[String]) {
    let cells: String = cells.iter().map(|cell| format!("{cell:<26}")).collect();
    _ = writeln!(std::io::stderr(), "\n| {suite:<10} {}", cells.trim_end());
}
