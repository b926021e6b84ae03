//! A disk that outlives a boot, and the power cuts that it can be put through.
//!
//! Ending QEMU loses no write that has finished, so it cannot show that a flush is missing.
//! Instead QEMU logs each write, and [`WriteLog::cut`] builds what a disk might hold had the power
//! failed at some point: all before the last flush, and any part of what came after it.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::PathBuf;
use std::process::Command;

use morula::files::{self, TempDir};
use morula::qemu;

const SECTOR: usize = 512;

/// An image in a temporary file. [`Boot::disk`](crate::Boot::disk) attaches it.
#[derive(Debug)]
pub struct Disk(TempDir);

impl Disk {
    /// A blank one of so many MiB.
    pub fn blank(mebibytes: u64) -> Self {
        let disk = Self::holding(&[]);
        let sized = disk.file().set_len(mebibytes << 20);
        sized.expect("the disk can grow");
        disk
    }

    /// One of so many MiB that Morula has formatted, in a boot of its own.
    pub fn formatted(mebibytes: u64) -> Self {
        let disk = Self::blank(mebibytes);
        crate::Boot::new().disk(&disk).start().power_off();
        disk
    }

    /// One with exactly these bytes.
    pub fn holding(bytes: &[u8]) -> Self {
        let disk = Self(TempDir::new().expect("there is room for temporary files"));
        std::fs::write(disk.path(), bytes).expect("the disk can be written");
        disk
    }

    /// Where the image is.
    pub fn path(&self) -> PathBuf {
        self.0.path().join("data.img")
    }

    /// The image, open to read and write.
    pub fn file(&self) -> File {
        let file = File::options().read(true).write(true).open(self.path());
        file.expect("the disk is there")
    }

    /// All of its bytes.
    pub fn bytes(&self) -> Vec<u8> {
        files::read(&self.path()).expect("the disk is there")
    }

    /// Has e2fsck judge it, and changes nothing. The journal must be empty, as after an unmount.
    #[track_caller]
    pub fn assert_clean(&self) {
        let header = self.run("dumpe2fs", &["-h"]);
        assert!(!header.contains("needs_recovery"), "{header}");
        self.run("e2fsck", &["-fn"]);
    }

    /// Has e2fsck replay the journal, and then judge it.
    #[track_caller]
    pub fn recover(&self) {
        self.run("e2fsck", &["-y", "-E", "journal_only"]);
        self.assert_clean();
    }

    /// What a request of debugfs prints, such as `cat /system/settings`. It may write.
    #[track_caller]
    pub fn debugfs(&self, request: &str) -> String {
        self.run("debugfs", &["-w", "-R", request])
    }

    /// Runs a program of e2fsprogs on it. That must succeed.
    #[track_caller]
    pub fn run(&self, tool: &str, options: &[&str]) -> String {
        let output = Command::new(tool).args(options).arg(self.path()).output();
        let output = output.expect("e2fsprogs is on PATH");
        let text = String::from_utf8_lossy(&output.stdout).into_owned();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{tool} says:\n{text}{errors}");
        text
    }

    pub(crate) fn for_qemu(&self) -> qemu::Disk {
        qemu::Disk::temporary(&self.path()).expect("the disk can be used")
    }
}

/// A blank disk, and QEMU's log of all that one machine does to it.
/// [`Boot::logged_disk`](crate::Boot::logged_disk) attaches it.
#[derive(Debug)]
pub struct WriteLog {
    disk: Disk,
    mebibytes: u64,
}

/// One request of the guest. A discard has no bytes.
struct Entry<'a> {
    is_flush: bool,
    offset: u64,
    bytes: &'a [u8],
}

impl WriteLog {
    /// For a disk of so many MiB.
    pub fn new(mebibytes: u64) -> Self {
        let disk = Disk::blank(mebibytes);
        Self { disk, mebibytes }
    }

    /// How many writes and flushes have finished by now: the point for a [`cut`](Self::cut).
    pub fn count(&self) -> usize {
        let mut header = [0; SECTOR];
        let log = File::open(self.path()).expect("a machine has had the disk");
        // Before the first write the log is empty, and the header stays zero.
        log.read_at(&mut header, 0).expect("the log can be read");
        field(&header, 2) as usize
    }

    /// The disk if the power had failed after `count` requests. `survives` is asked about each
    /// sector that was written since the last flush.
    pub fn cut(&self, count: usize, mut survives: impl FnMut() -> bool) -> Disk {
        let log = files::read(&self.path()).expect("the log can be read");
        let entries = Vec::from_iter(entries(&log).take(count));
        let flushed = entries.iter().rposition(|entry| entry.is_flush);
        let (durable, doubtful) = entries.split_at(flushed.unwrap_or(0));

        let disk = Disk::blank(self.mebibytes);
        let file = disk.file();
        let write = |bytes, offset| file.write_all_at(bytes, offset).expect("there is room");
        for entry in durable {
            write(entry.bytes, entry.offset);
        }
        for entry in doubtful {
            let sectors = (entry.offset..).step_by(SECTOR);
            for (offset, bytes) in sectors.zip(entry.bytes.chunks(SECTOR)) {
                if survives() {
                    write(bytes, offset);
                }
            }
        }
        disk
    }

    pub(crate) fn for_qemu(&self) -> qemu::Disk {
        let logged = self.disk.for_qemu().logged(&self.path());
        logged.expect("the log can be made")
    }

    fn path(&self) -> PathBuf {
        self.disk.0.path().join("writes.log")
    }
}

/// After the header, each entry is a sector that says where, how much and what, then its data.
fn entries(log: &[u8]) -> impl Iterator<Item = Entry<'_>> {
    const FLUSH: u64 = 1;
    const DISCARD: u64 = 4;
    let mut rest = log.get(SECTOR..).unwrap_or_default();
    std::iter::from_fn(move || {
        let header = rest.split_off(..SECTOR)?;
        let [sector, count, flags] = [0, 1, 2].map(|index| field(header, index));
        let stored = if flags & DISCARD == 0 { count } else { 0 };
        Some(Entry {
            is_flush: flags & FLUSH != 0,
            offset: sector * SECTOR as u64,
            bytes: rest.split_off(..stored as usize * SECTOR)?,
        })
    })
}

fn field(sector: &[u8], index: usize) -> u64 {
    u64::from_le_bytes(sector.as_chunks().0[index])
}
