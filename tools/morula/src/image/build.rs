//! Turns a checkout into images. Cargo decides what to compile again; packing takes
//! milliseconds, and a file whose bytes did not change is left untouched.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use core_library::{Jdk, Library};

use super::cpio::{Archive, Entry};
use super::{Images, flatten_kernel, java, strip_debug_info};
use crate::files;
use crate::names::{Index, source};
use crate::workspace::{Executable, Profile, Role, Workspace};

/// Builds the images of one checkout.
#[derive(Debug)]
pub struct Builder {
    /// The checkout.
    pub workspace: Workspace,
    /// Where the results go.
    pub images: Images,
    profile: Profile,
}

/// A program or an app, as the guest holds it.
#[derive(Clone, Debug)]
pub struct Installed {
    /// Its absolute path in the guest.
    pub path: String,
    /// The stripped ELF, or the APK.
    pub entry: Entry,
    /// Its unstripped ELF on the host.
    pub symbols: PathBuf,
}

impl Builder {
    /// Prepares to build the checkout at `root`.
    pub fn new(root: &Path, profile: Profile) -> Result<Self> {
        let workspace = Workspace::open(root)?;
        let folder = workspace.target.join("image");
        Ok(Self {
            workspace,
            images: Images { folder },
            profile,
        })
    }

    /// Builds `Image`.
    pub fn build_kernel(&self) -> Result<()> {
        let mut executables = self.workspace.executables.iter();
        let kernel = executables.find(|executable| executable.role == Role::Kernel);
        let kernel = kernel.context("the workspace has no kernel")?;
        self.workspace.build(&[kernel], self.profile)?;
        let elf = files::read(&self.workspace.elf(kernel, self.profile))?;
        files::update(&self.images.symbols().join("kernel"), &elf)?;
        files::update(&self.images.kernel(), &flatten_kernel(&elf)?)?;

        let scripts = self.workspace.root.join("tools/gdb");
        let modules = files::list(&scripts.join("morula_gdb"))?;
        for path in modules.into_iter().chain([scripts.join("morula.py")]) {
            if path.extension().is_some_and(|extension| extension == "py") {
                let copy = self.images.gdb_scripts().join(path.strip_prefix(&scripts)?);
                files::update(&copy, &files::read(&path)?)?;
            }
        }
        Ok(())
    }

    /// Builds `rootfs.cpio` and the apps in it. With a JDK, it has Java's core library too.
    pub fn build_rootfs(&self, jdk: Option<&Jdk>) -> Result<()> {
        let shipped = self.shipped();
        self.workspace.build(&shipped, self.profile)?;

        let mut rootfs = Archive::default();
        // git keeps no empty folder. With these in place, an overlay cannot put a file there.
        for mount_point in ["/dev", "/proc", "/sys"] {
            rootfs.insert(mount_point, Entry::folder(0o755));
        }
        rootfs.add_folder(&self.workspace.root.join("userspace/rootfs"))?;
        self.describe_sources(&mut rootfs)?;
        let mut current = BTreeSet::from([self.images.symbols().join("kernel")]);
        for executable in shipped {
            let installed = self.install(executable, &self.images.symbols())?;
            let (folder, name) = installed.path.rsplit_once('/').unwrap_or_default();
            if let Role::Program { links, .. } = &executable.role {
                for link in links {
                    rootfs.insert(&format!("{folder}/{link}"), Entry::symlink(name));
                }
            } else if folder == "/system/app" {
                let apk = self.images.apps().join(name);
                files::update(&apk, &installed.entry.data)?;
                current.insert(apk);
            }
            rootfs.insert(&installed.path, installed.entry);
            current.insert(installed.symbols);
        }
        if let Some(jdk) = jdk {
            let cache = self.workspace.target.join("core-library");
            let library = Library::build(&self.workspace.root, jdk, &cache)?;
            java::install(&library, &mut rootfs, &self.images)?;
        } else if self.images.java().exists() {
            std::fs::remove_dir_all(self.images.java())?;
        }
        files::update(&self.images.rootfs(), &rootfs.to_bytes()?)?;
        self.remove_all_but(&current)
    }

    /// Adds what the tools that look inside must know of the sources.
    fn describe_sources(&self, rootfs: &mut Archive) -> Result<()> {
        let root = &self.workspace.root;
        let index = Index::scan(root)?;
        rootfs.insert("/system/etc/steps", Entry::file(index.steps()));
        let names = index.to_json(root)?.to_string();
        files::update(&self.images.names(), names.as_bytes())?;

        // An app's interfaces are in its APK, and the calls of the app ABI never reach the driver.
        let mut outline = String::new();
        for (file, text) in source::files(root, "userspace", &["aidl"])? {
            if !file.starts_with("userspace/apps/") && !file.contains("/app_abi/") {
                outline += &aidl::outline(&file, &text)?;
            }
        }
        rootfs.insert("/system/etc/interfaces", Entry::file(outline));
        Ok(())
    }

    /// Builds a program or an app under `tests/`. Its symbols go to `target/test-symbols`.
    pub fn build_for_tests(&self, name: &str) -> Result<Installed> {
        let mut executables = self.workspace.executables.iter();
        let wanted = executables.find(|executable| !executable.shipped && executable.name == name);
        let wanted = wanted.with_context(|| format!("no bin under tests/ is named {name}"))?;
        // With the shipped crates beside it, cargo picks the same features and reuses its work.
        let mut executables = self.shipped();
        executables.push(wanted);
        self.workspace.build(&executables, self.profile)?;
        self.install(wanted, &self.workspace.target.join("test-symbols"))
    }

    fn shipped(&self) -> Vec<&Executable> {
        let executables = self.workspace.executables.iter();
        executables
            .filter(|executable| executable.shipped && executable.role != Role::Kernel)
            .collect()
    }

    /// Strips a built executable, packs it if it is an app, and keeps the original in `symbols`.
    fn install(&self, executable: &Executable, symbols: &Path) -> Result<Installed> {
        let elf = files::read(&self.workspace.elf(executable, self.profile))?;
        let stripped = strip_debug_info(&elf).with_context(|| executable.name.clone())?;
        let installed = match &executable.role {
            Role::Program {
                install,
                mode,
                group,
                ..
            } => Installed {
                path: install.clone(),
                entry: Entry::program(stripped).with_access(*mode, *group),
                symbols: symbols.join(install.rsplit('/').next().unwrap_or(install)),
            },
            Role::App => {
                let apk = pack(&executable.folder, Some(&stripped))?;
                Installed {
                    path: match apk.package.as_str() {
                        "android" => "/system/framework/framework-res.apk".into(),
                        package => format!("/system/app/{package}.apk"),
                    },
                    entry: Entry::file(apk.bytes),
                    symbols: symbols.join(format!("{}.so", apk.package)),
                }
            }
            Role::Kernel => bail!("the kernel is no file of the rootfs"),
        };
        files::update(&installed.symbols, &elf)?;
        Ok(installed)
    }

    /// Removes what earlier builds left of programs and apps that are gone.
    fn remove_all_but(&self, current: &BTreeSet<PathBuf>) -> Result<()> {
        for folder in [self.images.apps(), self.images.symbols()] {
            for path in files::list(&folder).unwrap_or_default() {
                // A hidden file is the draft of a build that runs beside this one.
                let name = path.file_name().unwrap_or_default();
                if !current.contains(&path) && !name.as_encoded_bytes().starts_with(b".") {
                    std::fs::remove_file(&path)?;
                }
            }
        }
        Ok(())
    }
}

/// Packs the manifest in `folder`, and shows its warnings.
fn pack(folder: &Path, library: Option<&[u8]>) -> Result<packer::Packed> {
    let packed = packer::pack(&folder.join(apk::MANIFEST), library)?;
    for warning in &packed.warnings {
        eprintln!("warning: {warning}");
    }
    Ok(packed)
}
