//! `morula dex`, which turns class files into DEX.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use lexopt::Arg::{Long, Short, Value};
use lexopt::Parser;
use morula::files;

use super::{Command, unexpected};

pub const DEX: Command = Command {
    name: "dex",
    summary: "Translate Java's class files into a jar of DEX files, as d8 does",
    help: "\
morula dex [--release] -o OUT.jar INPUT...

  INPUT       a class file, a folder or a jar; what is no class is carried over
  -o OUT.jar  where the jar goes
  --release   leave out the names of local variables",
    run: dex,
};

fn dex(mut parser: Parser) -> Result<()> {
    let (mut paths, mut output) = (Vec::new(), None);
    let mut inputs = dexer::Inputs::default();
    while let Some(argument) = parser.next()? {
        match argument {
            Short('o') | Long("output") => output = Some(PathBuf::from(parser.value()?)),
            Long("release") => inputs.omits_local_names = true,
            Value(path) => paths.push(PathBuf::from(path)),
            other => return Err(unexpected(other)),
        }
    }
    let output = output.context("name the jar to make, with -o; try --help")?;
    ensure!(!paths.is_empty(), "name the classes to read; try --help");
    inputs.pass_over(&output);
    for path in &paths {
        inputs.add_path(path)?;
    }
    let dexed = inputs.dex()?;
    for warning in &dexed.warnings {
        eprintln!("warning: {warning}");
    }
    ensure!(!dexed.files.is_empty(), "the input has no class files");
    files::update(&output, &dexed.jar()?)?;
    Ok(())
}
