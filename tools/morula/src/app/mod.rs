//! A user's own app: a cargo project with an `AndroidManifest.xml`, outside this checkout.
//! Android: an Android Studio project, and Gradle's `assemble`.

mod log;
mod template;

use std::path::{Path, PathBuf};
use std::process::Stdio;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

pub use log::AppLog;
pub use template::create;

use crate::files;
use crate::image::strip_debug_info;
use crate::workspace::{self, USER_TARGET};

/// An app's sources.
#[derive(Debug)]
pub struct Project {
    /// The folder of its two manifests.
    pub folder: PathBuf,
}

impl Project {
    /// The project that `folder` is in, if it is in one.
    pub fn around(folder: &Path) -> Option<Self> {
        let is_app = |at: &&Path| at.join(apk::MANIFEST).exists() && at.join("Cargo.toml").exists();
        folder.ancestors().find(is_app).map(|folder| Self {
            folder: folder.into(),
        })
    }

    /// Where [`build`](Self::build) leaves `PACKAGE.apk`, and `PACKAGE.so` for gdb.
    pub fn output(&self) -> Result<PathBuf> {
        let metadata = workspace::cargo_metadata(&self.folder)?;
        let target = metadata["target_directory"].as_str();
        Ok(Path::new(target.context("cargo names no target folder")?).join("morula"))
    }

    /// Compiles and packs it. Cargo shows its own progress.
    pub fn build(&self) -> Result<packer::Packed> {
        let elf = files::read(&self.compile()?)?;
        let library = strip_debug_info(&elf)?;
        if let Err(why) = apk::library::Library::parse(&library) {
            bail!("the app cannot be loaded: {why}; build.rs must call sdk_build::build()");
        }
        let packed = packer::pack(&self.folder.join(apk::MANIFEST), Some(&library))?;
        let output = self.output()?;
        files::update(&output.join(format!("{}.so", packed.package)), &elf)?;
        files::update(
            &output.join(format!("{}.apk", packed.package)),
            &packed.bytes,
        )?;
        Ok(packed)
    }

    fn compile(&self) -> Result<PathBuf> {
        let mut cargo = workspace::cargo(&self.folder);
        cargo.args([
            "build",
            "--release",
            "--bins",
            "--all-features",
            "--target",
            USER_TARGET,
        ]);
        cargo.arg("--message-format=json-render-diagnostics");
        let output = cargo.stderr(Stdio::inherit()).output();
        let output = output.context("cannot run cargo; install Rust with rustup")?;
        ensure!(output.status.success(), "the app does not compile");
        let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
        let built =
            messages.filter_map(|message| message.ok()?["executable"].as_str().map(PathBuf::from));
        match &built.collect::<Vec<_>>()[..] {
            [library] => Ok(library.clone()),
            all => bail!("an app has one [[bin]], and this has {}", all.len()),
        }
    }
}
