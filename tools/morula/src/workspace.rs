//! A checkout of Morula: which guest executables it holds, and how cargo builds them.
//!
//! Nothing here lists programs or apps. A crate with the `guest` feature is found by what it has:
//!
//! | it has | it is |
//! | --- | --- |
//! | the name `kernel` | the kernel |
//! | `AndroidManifest.xml` beside `Cargo.toml` or `main.rs` | an app |
//! | `install = PATH` in `[package.metadata.morula]` | a program; also `links`, `mode`, `group` |
//! | a place under `tests/` | built for tests only, and never shipped |

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

// Built again in a copy of the checkout: see `.cargo/config.toml`.
const _: Option<&str> = option_env!("MORULA_CHECKOUT");

/// The kernel uses no vector registers, so a system call need not save them.
pub const KERNEL_TARGET: &str = "aarch64-unknown-none-softfloat";
/// The target of programs and apps.
pub const USER_TARGET: &str = "aarch64-unknown-none";

/// How the guest is compiled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Profile {
    /// Optimised, with debug information.
    #[default]
    Release,
    /// Keeps every local and function for gdb.
    Debug,
}

impl Profile {
    /// The name in `Cargo.toml`, where `debug` is reserved.
    fn cargo_name(self) -> &'static str {
        match self {
            Self::Release => "release",
            Self::Debug => "unoptimised",
        }
    }
}

impl std::str::FromStr for Profile {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "" | "release" => Ok(Self::Release),
            "debug" => Ok(Self::Debug),
            _ => bail!("the profiles are release and debug"),
        }
    }
}

/// What becomes of an executable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    /// The boot stub and the kernel.
    Kernel,
    /// A file of the rootfs.
    Program {
        /// Its absolute path in the guest.
        install: String,
        /// Names of symlinks to it, in the same folder.
        links: Vec<String>,
        /// Its permissions. Android: `fs_config`.
        mode: u32,
        /// Its group's id. Its owner is root.
        group: u32,
    },
    /// The `libmain.so` of an APK.
    App,
}

/// One `[[bin]]` that runs in the guest.
#[derive(Clone, Debug)]
pub struct Executable {
    /// The name of the `[[bin]]`.
    pub name: String,
    /// The name of its crate.
    pub package: String,
    /// The folder of an app's manifest, or else of its crate.
    pub folder: PathBuf,
    /// What becomes of it.
    pub role: Role,
    /// False for what only tests use.
    pub shipped: bool,
}

/// A checkout.
#[derive(Debug)]
pub struct Workspace {
    /// The folder of the root `Cargo.toml`.
    pub root: PathBuf,
    /// Cargo's `target` folder.
    pub target: PathBuf,
    /// Everything that runs in the guest.
    pub executables: Vec<Executable>,
}

impl Workspace {
    /// The checkout that the running program lies in, or else the one that it was compiled in.
    ///
    /// The two differ for the `target/image/morula` of a checkout that was copied or moved.
    pub fn own_root() -> &'static Path {
        static ROOT: LazyLock<PathBuf> = LazyLock::new(|| {
            let program = std::env::current_exe().and_then(|path| path.canonicalize());
            let program = program.unwrap_or_default();
            let is_checkout = |folder: &&Path| folder.join("tools/morula/Cargo.toml").is_file();
            let compiled_in = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2);
            let root = program.ancestors().find(is_checkout).or(compiled_in);
            root.expect("this is tools/morula").into()
        });
        &ROOT
    }

    /// Asks cargo what the checkout at `root` holds.
    pub fn open(root: &Path) -> Result<Self> {
        let metadata = cargo_metadata(root)?;
        let root = PathBuf::from(text(&metadata["workspace_root"])?);
        let mut executables = Vec::new();
        for package in items(&metadata["packages"]) {
            executables.extend(executables_of(package, &root)?);
        }
        Ok(Self {
            root,
            target: text(&metadata["target_directory"])?.into(),
            executables,
        })
    }

    /// Compiles executables, with one run of cargo for each target.
    pub fn build(&self, executables: &[&Executable], profile: Profile) -> Result<()> {
        for target in [KERNEL_TARGET, USER_TARGET] {
            let mut command = cargo(&self.root);
            command.args(["build", "--profile", profile.cargo_name()]);
            run_for_target(command, target, executables, &[])?;
        }
        Ok(())
    }

    /// Runs clippy on all guest code, which `cargo clippy` on the host leaves out.
    pub fn lint(&self) -> Result<()> {
        let executables: Vec<_> = self.executables.iter().collect();
        for target in [KERNEL_TARGET, USER_TARGET] {
            let mut command = cargo(&self.root);
            command.arg("clippy");
            run_for_target(command, target, &executables, &["--", "-Dwarnings"])?;
        }
        Ok(())
    }

    /// Where [`Self::build`] leaves an executable.
    pub fn elf(&self, executable: &Executable, profile: Profile) -> PathBuf {
        let folder = self.target.join(executable.target());
        folder.join(profile.cargo_name()).join(&executable.name)
    }
}

impl Executable {
    fn target(&self) -> &'static str {
        match self.role {
            Role::Kernel => KERNEL_TARGET,
            _ => USER_TARGET,
        }
    }
}

/// A cargo command in `folder`, for guest code.
pub fn cargo(folder: &Path) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    // Flags meant for the host would replace those that give the guest its frame pointers.
    command.env_remove("RUSTFLAGS").current_dir(folder);
    command
}

/// What `cargo metadata` says of the project in `folder`, without its dependencies.
pub fn cargo_metadata(folder: &Path) -> Result<Value> {
    let output = cargo(folder)
        .args(["metadata", "--no-deps", "--format-version=1"])
        .stderr(Stdio::inherit())
        .output()
        .context("cannot run cargo; install Rust with rustup")?;
    let folder = folder.display();
    ensure!(output.status.success(), "cargo cannot read {folder}");
    Ok(serde_json::from_slice(&output.stdout)?)
}

fn run_for_target(
    mut command: Command,
    target: &str,
    executables: &[&Executable],
    last: &[&str],
) -> Result<()> {
    let packages: std::collections::BTreeSet<_> = executables
        .iter()
        .filter(|executable| executable.target() == target)
        .map(|executable| &executable.package)
        .collect();
    if packages.is_empty() {
        return Ok(());
    }
    for package in packages {
        command.args(["-p", package, "-F", &format!("{package}/guest")]);
    }
    let status = command.args(["--target", target]).args(last).status()?;
    ensure!(status.success(), "cargo failed for {target}");
    Ok(())
}

fn executables_of(package: &Value, root: &Path) -> Result<Vec<Executable>> {
    if package["features"]["guest"].is_null() {
        return Ok(Vec::new());
    }
    let package_name = text(&package["name"])?;
    let mut folder = PathBuf::from(text(&package["manifest_path"])?);
    folder.pop();
    let shipped = !folder.starts_with(root.join("tests"));
    let settings = &package["metadata"]["morula"];

    let mut executables = Vec::new();
    for bin in items(&package["targets"]).filter(|target| target["kind"][0] == "bin") {
        let name = text(&bin["name"])?;
        // A crate of several apps keeps each one's manifest beside its `main.rs`.
        let mut source_folder = PathBuf::from(text(&bin["src_path"])?);
        source_folder.pop();
        let app_folder = [&source_folder, &folder]
            .into_iter()
            .find(|folder| folder.join(apk::MANIFEST).exists());
        let role = if package_name == "kernel" {
            Role::Kernel
        } else if app_folder.is_some() {
            Role::App
        } else {
            let install = match settings["install"].as_str() {
                Some(path) => path.into(),
                None if !shipped => format!("/system/bin/{name}"),
                None => bail!("{package_name} has no `install` in [package.metadata.morula]"),
            };
            let links = items(&settings["links"]).map(text).collect::<Result<_>>()?;
            let number = |key: &str, default, most: u32| match &settings[key] {
                Value::Null => Ok(default),
                given => (given.as_u64().and_then(|given| u32::try_from(given).ok()))
                    .filter(|&given| given <= most)
                    .with_context(|| format!("{package_name} has a bad `{key}`: {given}")),
            };
            Role::Program {
                install,
                links,
                mode: number("mode", 0o755, 0o7777)?,
                group: number("group", 0, u32::MAX)?,
            }
        };
        executables.push(Executable {
            name,
            package: package_name.clone(),
            folder: app_folder.unwrap_or(&folder).clone(),
            role,
            shipped,
        });
    }
    Ok(executables)
}

fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}

fn text(value: &Value) -> Result<String> {
    let text = value.as_str().map(String::from);
    text.with_context(|| format!("cargo's metadata has {value} where text belongs"))
}
