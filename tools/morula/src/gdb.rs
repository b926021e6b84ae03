//! Attaches gdb to a running QEMU.
//!
//! The scripts in `tools/gdb` do the rest: they load all symbols, and add the `morula` commands.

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
    let mut gdb = Command::new(program);
    gdb.args(["-q", "-x"])
        .arg(images.gdb_scripts().join("morula.py"));
    gdb.args(["-ex", &format!("morula attach {port}")]);
    Ok(gdb)
}
