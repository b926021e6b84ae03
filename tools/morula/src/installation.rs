//! Where this tool finds the system that it boots, and the SDK that apps are built against.
//!
//! | the tool came from | it uses |
//! | --- | --- |
//! | a checkout | the one that it lies in or came from, and builds what has changed |
//! | `make dist` | `image/` and `sdk/`, beside its own `bin/` |
//! | `cargo install --git` | the sources inside it, unpacked to the user's cache and built there |

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use core_library::Jdk;

use crate::files;
use crate::image::{Builder, Images, Java};
use crate::workspace::{Profile, Workspace};

include!(concat!(env!("OUT_DIR"), "/sources.rs"));

/// The files that belong to this tool.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Installation {
    /// Morula's sources, at this root.
    Sources(PathBuf),
    /// An unpacked release, in this folder.
    Release(PathBuf),
}

impl Installation {
    /// The one that the running tool belongs to.
    pub fn find() -> Result<Self> {
        let tool = std::env::current_exe()?.canonicalize()?;
        if let Some(folder) = tool.ancestors().nth(2)
            && folder.join("image/Image").exists()
            && folder.join("sdk").exists()
        {
            return Ok(Self::Release(folder.into()));
        }
        if let [_, ..] = SOURCES {
            return unpack_sources().map(Self::Sources);
        }
        let root = Workspace::own_root();
        ensure!(
            root.join("Cargo.toml").exists(),
            "this tool was built in {}, which is gone; a tool from `make dist` must stay in its \
             release's bin folder",
            root.display()
        );
        Ok(Self::Sources(root.into()))
    }

    /// The root of the sources, for the commands that need all of them.
    pub fn sources(&self) -> Result<&Path> {
        match self {
            Self::Sources(root) => Ok(root),
            Self::Release(_) => anyhow::bail!("this needs a checkout of Morula, not a release"),
        }
    }

    /// The folder that holds `userspace/libs/sdk` and `tools/sdk_build`.
    pub fn sdk(&self) -> PathBuf {
        match self {
            Self::Sources(root) => root.clone(),
            Self::Release(folder) => folder.join("sdk"),
        }
    }

    /// The images as they are now, which may be missing or old.
    pub fn images(&self) -> Result<Images> {
        match self {
            Self::Sources(root) => Ok(Builder::new(root, Profile::default())?.images),
            Self::Release(folder) => Ok(Images {
                folder: folder.join("image"),
            }),
        }
    }

    /// The images, brought up to date.
    pub fn build(&self, profile: Profile, java: Java) -> Result<Images> {
        let images = self.build_rootfs(profile, java)?;
        if let Self::Sources(root) = self {
            Builder::new(root, profile)?.build_kernel()?;
        }
        Ok(images)
    }

    /// The images, with all but the kernel brought up to date.
    pub fn build_rootfs(&self, profile: Profile, java: Java) -> Result<Images> {
        if matches!(self, Self::Release(_)) && profile == Profile::default() {
            return self.images();
        }
        let root = self.sources()?;
        self.set_up("rust")?;
        if java == Java::Wanted && Jdk::find().is_err() {
            self.set_up("java")?;
        }
        let builder = Builder::new(root, profile)?;
        builder.build_rootfs(java.jdk().as_ref())?;
        Ok(builder.images)
    }

    /// Has `tools/setup` install one of its parts, such as `qemu`, if that is missing.
    pub fn set_up(&self, part: &str) -> Result<()> {
        let status = Command::new("sh")
            .arg(self.sdk().join("tools/setup"))
            .arg(part)
            .status();
        ensure!(
            status.context("cannot run sh")?.success(),
            "cannot set up {part}"
        );
        Ok(())
    }
}

fn unpack_sources() -> Result<PathBuf> {
    let name = format!("{}-{SOURCES_HASH}", env!("CARGO_PKG_VERSION"));
    let root = files::cache_folder("morula")?.join(name);
    let done = root.join(".unpacked");
    if !done.exists() {
        eprintln!("Unpacking Morula's sources to {}", root.display());
        for (name, mode, bytes) in SOURCES {
            files::update(&root.join(name), bytes)?;
            fs::set_permissions(root.join(name), Permissions::from_mode(*mode))?;
        }
        files::update(&done, b"")?;
    }
    Ok(root)
}
