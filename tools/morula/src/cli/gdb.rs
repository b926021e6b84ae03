//! `morula gdb`.

use std::os::unix::process::CommandExt;

use anyhow::{Context, Result};
use lexopt::Arg::{Long, Value};
use lexopt::{Parser, ValueExt};
use morula::app::Project;
use morula::installation::Installation;

use super::boot::GDB_PORT;
use super::variables::{or_variable, words_or_variable};
use super::{Command, unexpected, value};

pub const GDB: Command = Command {
    name: "gdb",
    summary: "Attach gdb, with all symbols, to the running system",
    help: "morula gdb [--gdb-port PORT] [-- GDB_ARGUMENTS...]

In their place, GDB_PORT and GDB_ARGS are read.",
    run: gdb,
};

fn gdb(mut parser: Parser) -> Result<()> {
    let (mut port, mut extra) = (None, Vec::new());
    while let Some(argument) = parser.next()? {
        match argument {
            Long("gdb-port") => port = Some(value(&mut parser, "--gdb-port")?),
            Value(word) => extra.push(word.string()?),
            other => return Err(unexpected(other)),
        }
    }
    let port = or_variable(port, "GDB_PORT")?.unwrap_or(GDB_PORT);
    let extra = words_or_variable(extra, "GDB_ARGS")?;
    // Nothing is built: the symbols must be those of the system that is running.
    let installation = Installation::find()?;
    installation.set_up("gdb")?;
    let mut gdb = morula::gdb::command(&installation.images()?, port)?;
    add_sources(&mut gdb, &installation)?;
    let error = gdb.args(extra).exec();
    Err(error).context("cannot start gdb")
}

/// Tells gdb where the system's sources are, and the symbols of the app whose project we are in.
pub fn add_sources(gdb: &mut std::process::Command, installation: &Installation) -> Result<()> {
    if let Ok(root) = installation.sources() {
        // Symbols name the folder that they were built in, which a copied checkout has left.
        gdb.arg("--directory").arg(root);
    }
    if let Some(project) = Project::around(&std::env::current_dir()?) {
        gdb.env("MORULA_APP_SYMBOLS", project.output()?);
    }
    Ok(())
}
