//! Packs a release, which needs no checkout.
//!
//! ```text
//! morula-VERSION/
//! ├ boot.sh       boots with nothing but QEMU, on any host
//! ├ bin/morula    this tool, for this kind of host
//! ├ image/        the kernel, the rootfs, the APKs, the symbols, gdb's scripts, and java/
//! ├ sdk/          the crates that an app is built against
//! └ docs/
//! ```

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::files::{self, TempDir};
use crate::image::Images;

/// The SDK, its build script, and the crates of ours that those two use.
const SDK_CRATES: [&str; 8] = [
    "tools/aidl",
    "tools/sdk_build",
    "userspace/libs/app_abi",
    "userspace/libs/content",
    "userspace/libs/futex",
    "userspace/libs/interfaces",
    "userspace/libs/parcel",
    "userspace/libs/sdk",
];

/// Writes `target/dist/morula-VERSION.tar.gz` from the checkout at `root`, and gives its path.
pub fn pack(root: &Path, images: &Images, tool: &Path) -> Result<PathBuf> {
    let name = concat!("morula-", env!("CARGO_PKG_VERSION"));
    let scratch = TempDir::new()?;
    let release = scratch.path().join(name);
    copy(tool, &release.join("bin/morula"))?;
    copy(&root.join("tools/boot.sh"), &release.join("boot.sh"))?;
    for part in ["Image", "rootfs.cpio", "apps", "symbols", "gdb"] {
        copy(&images.folder.join(part), &release.join("image").join(part))?;
    }
    if images.java().exists() {
        copy(&images.java(), &release.join("image/java"))?;
    }
    for part in ["README.md", "LICENSE-APACHE", "LICENSE-MIT", "docs"] {
        copy(&root.join(part), &release.join(part))?;
    }
    for part in SDK_CRATES.into_iter().chain(["tools/setup"]) {
        copy(&root.join(part), &release.join("sdk").join(part))?;
    }
    let manifest = String::from_utf8(files::read(&root.join("Cargo.toml"))?)?;
    files::update(
        &release.join("sdk/Cargo.toml"),
        sdk_workspace(&manifest)?.as_bytes(),
    )?;

    let draft = scratch.path().join("draft");
    let mut tar = Command::new("tar");
    let status = tar
        .arg("-czf")
        .arg(&draft)
        .arg(name)
        .current_dir(scratch.path())
        .status();
    ensure!(status.context("cannot run tar")?.success(), "tar failed");
    let archive = images
        .folder
        .with_file_name("dist")
        .join(format!("{name}.tar.gz"));
    files::update(&archive, &files::read(&draft)?)?;
    Ok(archive)
}

/// The checkout's manifest with only the SDK's crates as members, for the settings they inherit.
fn sdk_workspace(manifest: &str) -> Result<String> {
    let start = manifest.find("[workspace.package]");
    let settings = &manifest[start.context("Cargo.toml has no [workspace.package]")?..];
    Ok(format!(
        "[workspace]\nresolver = \"3\"\nmembers = {SDK_CRATES:#?}\n\n{settings}"
    ))
}

fn copy(from: &Path, to: &Path) -> Result<()> {
    if from.is_dir() {
        let copy_child = |path: &PathBuf| copy(path, &to.join(path.strip_prefix(from)?));
        return files::list(from)?.iter().try_for_each(copy_child);
    }
    files::update(to, &files::read(from)?)?;
    let is_program = from.metadata()?.permissions().mode() & 0o100 != 0;
    Ok(fs::set_permissions(
        to,
        Permissions::from_mode(if is_program { 0o755 } else { 0o644 }),
    )?)
}
