//! Debian's Linux, the control: the same rootfs and the same probes must run on it.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::files;
use crate::image::cpio::{Archive, Entry};
use crate::installation::Installation;

/// Turns off hardening and accounting that would make Linux an unfairly slow rival.
pub const FAST_OPTIONS: &str = "mitigations=off nokaslr init_on_alloc=0 \
    randomize_kstack_offset=off hardened_usercopy=off audit=0 lsm=capability \
    cgroup_disable=memory cryptomgr.notests";

/// Keeps Linux's own long boot off the console, and lets init write to `/dev/kmsg` at any rate.
pub const CONSOLE_OPTIONS: &str = "console=ttyAMA0 loglevel=3 printk.devkmsg=on";

const INIT_RC: &str = "\
on early-init
    setrlimit nice 40 40
    write /proc/sys/net/unix/max_dgram_qlen 600
    insmod /binder_linux.ko
    chmod 0666 /dev/binder
";

/// What Linux needs for ext4 on a virtio disk, in an order in which they can be loaded.
pub const DISK_MODULES: [&str; 7] = [
    "virtio_mmio",
    "virtio_blk",
    "crc16",
    "crc32c_generic",
    "mbcache",
    "jbd2",
    "ext4",
];

/// The files that `tests/reference/fetch-linux` downloads.
#[derive(Clone, Debug)]
pub struct Linux {
    /// The cache folder that holds them.
    pub folder: PathBuf,
}

impl Linux {
    /// Finds them, and downloads them first if need be, with the script of the checkout at `root`.
    pub fn fetch(root: &Path) -> Result<Self> {
        let variable = |name| std::env::var_os(name).map(PathBuf::from);
        let folder = match variable("MORULA_REFERENCE_CACHE") {
            Some(folder) => folder,
            None => files::cache_folder("morula-reference")?,
        };
        if !folder.join("version").exists() || !folder.join("ext4.ko").exists() {
            Installation::Sources(root.into()).set_up("debian")?;
            let script = root.join("tests/reference/fetch-linux");
            let status = Command::new(&script).arg(&folder).status();
            let status = status.with_context(|| format!("cannot run {}", script.display()))?;
            ensure!(status.success(), "cannot download Debian's Linux");
        }
        Ok(Self { folder })
    }

    /// The file for QEMU's `-kernel`.
    pub fn kernel(&self) -> PathBuf {
        self.folder.join("Image")
    }

    /// Adds binder, which Debian builds as a module, to an initrd.
    pub fn add_binder_module(&self, initrd: &mut Archive) -> Result<()> {
        self.add_module("binder_linux", initrd)
    }

    /// Adds each of [`DISK_MODULES`] to an initrd, as `/NAME.ko`.
    pub fn add_disk_modules(&self, initrd: &mut Archive) -> Result<()> {
        let mut names = DISK_MODULES.iter();
        names.try_for_each(|name| self.add_module(name, initrd))
    }

    /// Adds all that Morula's rootfs needs on Linux: the modules, and an rc file that loads them.
    pub fn add_overlay(&self, rootfs: &mut Archive) -> Result<()> {
        let loads = DISK_MODULES.map(|name| format!("    insmod /{name}.ko\n"));
        let script = INIT_RC.to_string() + &loads.concat();
        rootfs.insert("/system/etc/init/linux.rc", Entry::file(script));
        self.add_binder_module(rootfs)?;
        self.add_disk_modules(rootfs)
    }

    fn add_module(&self, name: &str, initrd: &mut Archive) -> Result<()> {
        let module = files::read(&self.folder.join(format!("{name}.ko")))?;
        initrd.insert(&format!("/{name}.ko"), Entry::file(module));
        Ok(())
    }
}
