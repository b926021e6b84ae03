//! Attaches gdb to a running QEMU.
//!
//! Each executable links at an address of its own, so one gdb holds the symbols of all.

use std::process::Command;

use anyhow::{Context, Result};

use crate::files;
use crate::image::Images;

/// The names that a gdb for aarch64 goes by. Homebrew's plain `gdb` knows every architecture.
const PROGRAMS: [&str; 4] = [
    "gdb-multiarch",
    "aarch64-linux-gnu-gdb",
    "aarch64-elf-gdb",
    "gdb",
];

/// The command that attaches to QEMU's gdb stub on `port`, with the symbols of `images`.
pub fn command(images: &Images, port: u16) -> Result<Command> {
    let program = PROGRAMS.into_iter().find_map(files::find_program);
    let program = program.context("no gdb for aarch64; install gdb-multiarch")?;
    let kernel = images.symbols().join("kernel");

    let mut gdb = Command::new(program);
    gdb.args(["-q", "-ex", "set confirm off"]).arg(&kernel);
    for path in files::list(&images.symbols())? {
        // An app has no address until it is loaded.
        if path != kernel && path.extension().is_none_or(|it| it != "so") {
            let load = format!("add-symbol-file {:?}", path.to_string_lossy());
            gdb.args(["-ex", &load]);
        }
    }
    gdb.args(["-ex", &format!("target remote 127.0.0.1:{port}")]);
    Ok(gdb)
}
