//! `morula image` and `morula lint`, which work on the sources.

use std::os::unix::fs::PermissionsExt;

use anyhow::Result;
use lexopt::{Arg::Long, Parser};
use morula::files;
use morula::image::Builder;
use morula::workspace::{Profile, Workspace};

use super::{Command, unexpected, value};

pub const IMAGE: Command = Command {
    name: "image",
    summary: "Build the kernel, the rootfs and the apps",
    help: "morula image [--profile debug]",
    run: image,
};

pub const LINT: Command = Command {
    name: "lint",
    summary: "Run clippy on the kernel and on userspace, each for its own target",
    help: "morula lint",
    run: lint,
};

fn image(mut parser: Parser) -> Result<()> {
    let mut profile = Profile::default();
    while let Some(argument) = parser.next()? {
        match argument {
            Long("profile") => profile = value(&mut parser, "--profile")?,
            other => return Err(unexpected(other)),
        }
    }
    let builder = Builder::new(Workspace::own_root(), profile)?;
    builder.build_rootfs()?;
    builder.build_kernel()?;

    let tool = builder.images.folder.join("morula");
    files::update(&tool, &files::read(&std::env::current_exe()?)?)?;
    std::fs::set_permissions(&tool, PermissionsExt::from_mode(0o755))?;
    eprintln!("The images are in {}", builder.images.folder.display());
    Ok(())
}

fn lint(mut parser: Parser) -> Result<()> {
    match parser.next()? {
        Some(argument) => Err(unexpected(argument)),
        None => Workspace::open(Workspace::own_root())?.lint(),
    }
}
