//! Describes one boot: the machine, and what differs from the shipped rootfs.

use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;

use morula::files::{self, TempDir};
use morula::image::cpio::{Archive, Entry};
use morula::linux::{self, Linux};
use morula::qemu::{self, Display, Machine};

use crate::setup::setting;
use crate::{Disk, System, WriteLog, built, images, on_linux, root};

/// A system that is about to start. The fields are there for what no method covers.
#[derive(Clone, Debug)]
#[must_use]
pub struct Boot {
    /// The machine. Its `initrd` is set at the start, unless a test has set it.
    pub machine: Machine,
    /// What becomes the initrd.
    pub rootfs: Archive,
    /// The size of the blank disk that it gets at the start, as under `make qemu`.
    fresh_disk: Option<u64>,
}

impl Default for Boot {
    fn default() -> Self {
        Self::new()
    }
}

impl Boot {
    /// The shipped system, with a blank disk, no screen and no adb.
    pub fn new() -> Self {
        let mut machine = Machine::new(images().kernel(), None);
        if let Some(cpus) = setting("SMP") {
            machine.cpus = cpus.parse().expect("SMP is a number");
        }
        machine.memory = setting("MEM").unwrap_or(machine.memory);
        let rootfs = images().read_rootfs().expect("the rootfs is built");
        let boot = Self {
            machine,
            rootfs,
            fresh_disk: Some(qemu::DISK_SIZE),
        };
        let boot = boot.with("relay");
        if on_linux() { boot.linux() } else { boot }
    }

    /// Boots Debian's Linux in place of our kernel.
    pub fn linux(mut self) -> Self {
        let linux = Linux::fetch(root()).expect("Linux is at hand");
        linux.add_overlay(&mut self.rootfs).expect("it has binder");
        self.machine.kernel = linux.kernel();
        self.append(linux::CONSOLE_OPTIONS)
            .append(linux::FAST_OPTIONS)
    }

    /// Sets the number of CPUs.
    pub fn cpus(mut self, count: u32) -> Self {
        self.machine.cpus = count;
        self
    }

    /// Sets the memory, such as `64M`.
    pub fn memory(mut self, size: &str) -> Self {
        self.machine.memory = size.into();
        self
    }

    /// Adds to the kernel's command line.
    pub fn append(mut self, words: &str) -> Self {
        self.machine.append.push(words.into());
        self
    }

    /// Adds to QEMU's command line.
    pub fn qemu_args(mut self, arguments: &[&str]) -> Self {
        let arguments = arguments.iter().map(|word| word.to_string());
        self.machine.extra.extend(arguments);
        self
    }

    /// Gives its blank disk so many MiB, for a test that fills it.
    pub fn disk_size(mut self, mebibytes: u64) -> Self {
        self.fresh_disk = Some(mebibytes << 20);
        self
    }

    /// Keeps `/data` on a disk that outlives this boot.
    pub fn disk(self, disk: &Disk) -> Self {
        self.with_disk(Some(disk.for_qemu()))
    }

    /// Keeps `/data` on a blank disk whose writes are logged.
    pub fn logged_disk(self, log: &WriteLog) -> Self {
        self.with_disk(Some(log.for_qemu()))
    }

    /// Takes the disk away, so that `/data` is in memory.
    pub fn no_disk(self) -> Self {
        self.with_disk(None)
    }

    fn with_disk(mut self, disk: Option<qemu::Disk>) -> Self {
        self.machine.disk = disk;
        self.fresh_disk = None;
        self
    }

    /// Adds the screen, the tablet and the keyboard. [`System::qmp`] reaches them.
    pub fn screen(mut self) -> Self {
        self.machine.screen = Some(Display::Hidden);
        self
    }

    /// Opens a free port for adb: `system.machine.adb_port`.
    pub fn adb(mut self) -> Self {
        self.machine.adb_port = Some(free_port());
        self
    }

    /// Opens a free port for gdb: `system.machine.gdb_port`. If `halted`, the system waits for it.
    pub fn gdb(mut self, halted: bool) -> Self {
        self.machine.gdb_port = Some(free_port());
        self.machine.halted = halted;
        self
    }

    /// Adds or replaces a file.
    pub fn file(mut self, path: &str, contents: impl Into<Vec<u8>>) -> Self {
        self.rootfs.insert(path, Entry::file(contents));
        self
    }

    /// Adds or replaces an executable file, such as a script.
    pub fn program(mut self, path: &str, contents: impl Into<Vec<u8>>) -> Self {
        self.rootfs.insert(path, Entry::program(contents));
        self
    }

    /// Adds a bin from `tests/guest`: a program to `/system/bin`, an app to `/system/app`.
    pub fn with(mut self, name: &str) -> Self {
        let installed = built(name);
        self.rootfs.insert(&installed.path, installed.entry);
        self
    }

    /// Lays a folder over the rootfs. A relative path starts at the root of the checkout.
    pub fn overlay(mut self, folder: impl AsRef<Path>) -> Self {
        let added = self.rootfs.add_folder(&root().join(folder));
        added.expect("the overlay can be read");
        self
    }

    /// Takes a file or a folder out of the rootfs.
    #[track_caller]
    pub fn remove(mut self, path: &str) -> Self {
        assert!(self.rootfs.remove(path), "the rootfs has no {path}");
        self
    }

    /// Starts the system and waits until it has booted.
    #[track_caller]
    pub fn start(self) -> System {
        let quiet = self.machine.append.join(" ");
        let quiet = quiet.split(' ').any(|word| word == "quiet");
        let mut system = self.launch();
        if quiet {
            system.eventually("getprop sys.boot_completed", |value| value.trim() == "1");
        } else {
            system.wait_for_anywhere("Boot completed in");
        }
        system
    }

    /// Starts the system and waits for nothing.
    pub fn launch(mut self) -> System {
        let scratch = TempDir::new().expect("there is room for temporary files");
        if self.machine.initrd.is_none() {
            let initrd = self.machine.initrd.insert(scratch.path().join("initrd"));
            let bytes = self.rootfs.to_bytes().expect("the rootfs can be packed");
            files::update(initrd, &bytes).expect("the initrd can be written");
        }
        if let Some(size) = self.fresh_disk {
            let path = scratch.path().join("data.img");
            let made = std::fs::File::create(&path).and_then(|file| file.set_len(size));
            made.expect("the disk can be made");
            self.machine.disk = Some(qemu::Disk::temporary(&path).expect("it can be used"));
        }
        System::start(self.machine, scratch)
    }
}

pub(crate) fn free_port() -> u16 {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0));
    let address = listener.and_then(|listener| listener.local_addr());
    address.expect("127.0.0.1 has a free port").port()
}
