//! `morula image`, `dist` and `morula lint`, which work on the sources.

use std::os::unix::fs::PermissionsExt;

use anyhow::Result;
use lexopt::{Arg::Long, Parser};
use morula::files;
use morula::installation::Installation;
use morula::workspace::{Profile, Workspace};

use super::variables::{self, or_variable};
use super::{Command, unexpected, value};

pub const IMAGE: Command = Command {
    name: "image",
    summary: "Build the kernel, the rootfs and the apps",
    help: "morula image [--profile debug] [--java 0]

In place of the options, PROFILE and JAVA are read.",
    run: image,
};

pub const DIST: Command = Command {
    name: "dist",
    summary: "Pack this tool, the images and the SDK into a release",
    help: "morula dist",
    run: dist,
};

pub const LINT: Command = Command {
    name: "lint",
    summary: "Run clippy on the kernel and on userspace, each for its own target",
    help: "morula lint",
    run: lint,
};

fn image(mut parser: Parser) -> Result<()> {
    let (mut profile, mut java) = (None, None);
    while let Some(argument) = parser.next()? {
        match argument {
            Long("profile") => profile = Some(value(&mut parser, "--profile")?),
            Long("java") => java = Some(value(&mut parser, "--java")?),
            other => return Err(unexpected(other)),
        }
    }
    let profile = or_variable(profile, "PROFILE")?.unwrap_or_default();
    let installation = Installation::find()?;
    installation.sources()?;
    let images = installation.build(profile, variables::java(java)?)?;

    let tool = images.folder.join("morula");
    files::update(&tool, &files::read(&std::env::current_exe()?)?)?;
    std::fs::set_permissions(&tool, PermissionsExt::from_mode(0o755))?;
    eprintln!("The images are in {}", images.folder.display());
    Ok(())
}

fn dist(mut parser: Parser) -> Result<()> {
    if let Some(argument) = parser.next()? {
        return Err(unexpected(argument));
    }
    let installation = Installation::find()?;
    let (root, tool) = (installation.sources()?, std::env::current_exe()?);
    let images = installation.build(Profile::default(), variables::java(None)?)?;
    eprintln!("Compressing");
    eprintln!(
        "The release is {}",
        morula::dist::pack(root, &images, &tool)?.display()
    );
    Ok(())
}

fn lint(mut parser: Parser) -> Result<()> {
    match parser.next()? {
        Some(argument) => Err(unexpected(argument)),
        None => Workspace::open(Installation::find()?.sources()?)?.lint(),
    }
}
