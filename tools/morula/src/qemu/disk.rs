//! The file on the host that is the guest's disk. Android: the emulator's `userdata-qemu.img`.
//!
//! The tool only makes it, blank and sparse. Formatting it is up to the guest's init.

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};

/// The size of a new disk, in bytes. Only what the guest writes takes room on the host.
pub const DISK_SIZE: u64 = 512 << 20;

/// A raw image, to be attached as a virtio block device.
#[derive(Clone, Debug)]
pub struct Disk {
    /// QEMU's description of it.
    blockdev: Value,
}

impl Disk {
    /// The user's own file, which is made if it is missing or empty.
    pub fn lasting(path: &Path) -> Result<Self> {
        make_unless_there(path)?;
        let blockdev = file_node(path, true)?;
        Ok(Self { blockdev })
    }

    /// Likewise, for a file that will be thrown away: the guest's flushes do not wait for the
    /// host's own disk.
    pub fn temporary(path: &Path) -> Result<Self> {
        make_unless_there(path)?;
        let blockdev = file_node(path, false)?;
        Ok(Self { blockdev })
    }

    /// The user's own file, which must be there, and is only read.
    pub fn read_only(path: &Path) -> Result<Self> {
        let name = path.display();
        ensure!(path.exists(), "there is no disk {name} to start from");
        ensure!(
            path.is_file(),
            "{name} is not a regular file, as a disk must be"
        );
        let mut blockdev = file_node(path, true)?;
        blockdev["read-only"] = true.into();
        Ok(Self { blockdev })
    }

    /// Has QEMU list every write and flush in `log`, in the format of Linux's `dm-log-writes`.
    pub fn logged(self, log: &Path) -> Result<Self> {
        File::create(log).with_context(|| format!("cannot make {}", log.display()))?;
        let blockdev = json!({
            "driver": "blklogwrites",
            "file": self.blockdev,
            "log": file_node(log, false)?,
            "log-sector-size": 512,
            "log-super-update-interval": 1,
        });
        Ok(Self { blockdev })
    }

    /// Attaches it to a QEMU.
    pub(super) fn add_to(&self, qemu: &mut Command) {
        let mut blockdev = self.blockdev.clone();
        blockdev["node-name"] = "data".into();
        qemu.args(["-blockdev", &blockdev.to_string()]);
        qemu.args(["-device", "virtio-blk-device,drive=data"]);
    }

    /// Whether another QEMU has it open. QEMU's locks are its own, so one is started to try them.
    pub fn is_in_use(&self, qemu: &Path) -> Result<bool> {
        let mut probe = Command::new(qemu);
        probe.args("-M virt -S -nodefaults -display none -monitor stdio".split(' '));
        self.add_to(&mut probe);
        probe.stdin(Stdio::piped()).stdout(Stdio::null());
        let probe = probe.stderr(Stdio::piped()).spawn();
        let mut probe = probe.with_context(|| format!("cannot start {}", qemu.display()))?;
        // If it was refused, it may have ended already.
        let keyboard = probe.stdin.as_mut().expect("stdin is piped");
        let _ = keyboard.write_all(b"quit\n");
        let said = probe.wait_with_output()?.stderr;
        Ok(String::from_utf8_lossy(&said).contains("Is another process using the image"))
    }
}

fn make_unless_there(path: &Path) -> Result<()> {
    let name = path.display();
    if path.is_dir() {
        let example = path.join("data.img");
        let example = example.display();
        bail!("{name} is a folder, but the disk is one file, such as {example}");
    }
    let is_plain = path.is_file() || !path.exists();
    ensure!(is_plain, "{name} is not a regular file, as a disk must be");
    let file = File::options().append(true).create(true).open(path);
    let made = file.and_then(|file| match file.metadata()?.len() {
        0 => file.set_len(DISK_SIZE),
        _ => Ok(()),
    });
    made.with_context(|| format!("cannot use {} as the disk", path.display()))
}

fn file_node(path: &Path, flushes: bool) -> Result<Value> {
    // QEMU would take the start of a relative name for a protocol, if a colon followed.
    let path = std::path::absolute(path)?;
    let name = path.to_str();
    let name = name.with_context(|| format!("the name {} is not UTF-8", path.display()))?;
    Ok(json!({
        "driver": "file",
        "filename": name,
        "locking": "on",
        "discard": "unmap",
        "cache": { "no-flush": !flushes },
    }))
}
