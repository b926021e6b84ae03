//! `morula gdb`.

use std::os::unix::process::CommandExt;

use anyhow::{Context, Result};
use lexopt::Arg::{Long, Value};
use lexopt::Parser;
use morula::app::Project;
use morula::installation::Installation;

use super::boot::GDB_PORT;
use super::{Command, unexpected, value};

pub const GDB: Command = Command {
    name: "gdb",
    summary: "Attach gdb, with all symbols, to the running system",
    help: "morula gdb [--gdb-port PORT] [-- GDB_ARGUMENTS...]",
    run: gdb,
};

fn gdb(mut parser: Parser) -> Result<()> {
    let (mut port, mut extra) = (GDB_PORT, Vec::new());
    while let Some(argument) = parser.next()? {
        match argument {
            Long("gdb-port") => port = value(&mut parser, "--gdb-port")?,
            Value(word) => extra.push(word),
            other => return Err(unexpected(other)),
        }
    }
    // Nothing is built: the symbols must be those of the system that is running.
    let installation = Installation::find()?;
    installation.set_up("gdb")?;
    let mut gdb = morula::gdb::command(&installation.images()?, port)?;
    if let Some(project) = Project::around(&std::env::current_dir()?) {
        gdb.env("MORULA_APP_SYMBOLS", project.output()?);
    }
    let error = gdb.args(extra).exec();
    Err(error).context("cannot start gdb")
}
