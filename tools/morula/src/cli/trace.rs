//! `morula trace`, which is `make trace`.

use std::path::PathBuf;

use anyhow::Result;
use lexopt::Arg::Long;
use lexopt::Parser;
use morula::files;
use morula::installation::Installation;
use morula::qemu::{Disk, Machine};
use morula::workspace::Profile;

use super::variables::{self, all_or_variable, or_variable};
use super::{Command, unexpected, value};

pub const TRACE: Command = Command {
    name: "trace",
    summary: "Record the boot and a launch, and draw them on a page",
    help: "morula trace [OPTIONS]

  --do COMMANDS      trace these shell commands instead, in a booted system
  --overlay FOLDER   lay a folder over the rootfs for this run
  --data FILE        keep /data in this file, to trace a later boot or your own apps
  --out FOLDER       where boot.trace and index.html go (target/trace)

In place of the first three, DO, OVERLAY and DATA are read.",
    run: trace,
};

fn trace(mut parser: Parser) -> Result<()> {
    let (mut commands, mut overlays) = (None::<String>, Vec::<PathBuf>::new());
    let mut data = None::<PathBuf>;
    let mut folder = PathBuf::from("target/trace");
    while let Some(argument) = parser.next()? {
        match argument {
            Long("do") => commands = Some(value(&mut parser, "--do")?),
            Long("overlay") => overlays.push(parser.value()?.into()),
            Long("data") => data = Some(parser.value()?.into()),
            Long("out") => folder = parser.value()?.into(),
            other => return Err(unexpected(other)),
        }
    }
    let commands = or_variable(commands, "DO")?;
    let overlays = all_or_variable(overlays, "OVERLAY")?;
    let data = or_variable(data, "DATA")?;
    let installation = Installation::find()?;
    installation.set_up("qemu")?;
    let images = installation.build(Profile::Release, variables::java(None)?)?;
    let mut rootfs = images.read_rootfs()?;
    for overlay in &overlays {
        rootfs.add_folder(overlay)?;
    }

    eprintln!("Booting, and recording...");
    let mut machine = Machine::new(images.kernel(), None);
    if let Some(path) = data {
        let disk = Disk::lasting(&path)?;
        machine.disk = Some(super::boot::unless_in_use(disk, &path, &machine.qemu)?);
    }
    let trace = morula::trace::record(machine, rootfs, commands.as_deref())?;
    let page = morula::trace::page(&trace, &images, installation.sources().ok())?;
    let (text, html) = (folder.join("boot.trace"), folder.join("index.html"));
    files::update(&text, trace.as_bytes())?;
    files::update(&html, page.as_bytes())?;
    println!("{}   open it in a browser", html.display());
    println!("{}   or this in Perfetto", text.display());
    Ok(())
}
