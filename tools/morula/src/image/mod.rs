//! What `make image` leaves in `target/image`.
//!
//! ```text
//! Image                 boot stub, kernel and the kernel's symbol table
//! rootfs.cpio           programs, apps and userspace/rootfs
//! apps/PACKAGE.apk      each app, as it lies in /system/app
//! java/                 the classes that Java apps compile against, and their licence notice
//! symbols/NAME          each ELF with its DWARF, for gdb; an app's is PACKAGE.so
//! gdb/                  the `morula` commands, which know this kernel's types, and Android's names
//! ```
//!
//! Android: `out/target/product/DEVICE`, which has a `symbols` folder too.

mod build;
pub mod cpio;
mod flat;
mod java;
mod strip;

use std::path::PathBuf;

use anyhow::Result;

pub use build::{Builder, Installed};
pub use flat::flatten_kernel;
pub use java::{Java, remove_java};
pub use strip::strip_debug_info;

/// A folder of images.
#[derive(Clone, Debug)]
pub struct Images {
    /// Where it is.
    pub folder: PathBuf,
}

impl Images {
    /// The file for QEMU's `-kernel`.
    pub fn kernel(&self) -> PathBuf {
        self.folder.join("Image")
    }

    /// The file for QEMU's `-initrd`.
    pub fn rootfs(&self) -> PathBuf {
        self.folder.join("rootfs.cpio")
    }

    /// The folder of APKs.
    pub fn apps(&self) -> PathBuf {
        self.folder.join("apps")
    }

    /// Lab's library, which serves any component and so can stand behind any manifest.
    pub fn lab_library(&self) -> Result<Vec<u8>> {
        let lab = crate::files::read(&self.apps().join("org.morula.lab.apk"))?;
        Ok(apk::Apk::open(lab.as_slice())?.read(apk::LIBRARY)?)
    }

    /// The folder of what Java apps compile against. An image without Java has none.
    pub fn java(&self) -> PathBuf {
        self.folder.join("java")
    }

    /// The folder of unstripped ELF files.
    pub fn symbols(&self) -> PathBuf {
        self.folder.join("symbols")
    }

    /// The folder of gdb's scripts.
    pub fn gdb_scripts(&self) -> PathBuf {
        self.folder.join("gdb")
    }

    /// The index of Android's names, which lies among those scripts.
    pub fn names(&self) -> PathBuf {
        self.gdb_scripts().join("names.json")
    }

    /// The rootfs, ready for an overlay.
    pub fn read_rootfs(&self) -> Result<cpio::Archive> {
        cpio::Archive::parse(&crate::files::read(&self.rootfs())?)
    }
}
