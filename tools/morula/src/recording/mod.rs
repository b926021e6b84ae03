//! A run that is kept, to be repeated instruction for instruction. Linux: `rr`, for one program.
//!
//! A recording is a folder:
//!
//! ```text
//! rootfs.cpio     the initrd, with any overlay
//! data.img        the disk as it was at the start
//! events.rr       QEMU's notes of all that came from outside
//! console.log     what the console showed
//! machine.json    the machine, how many instructions it ran, and which images and QEMU it had
//! vgabios-….bin   empty: it stands for a PC's firmware, which QEMU adds to any ramfb
//! checksums       of all those; written last, so a recording that has it is whole
//! ```
//!
//! A replay of anything else than what was recorded goes astray without a word, and mostly hangs.
//! So all is checked first.

mod keyboard;
mod record;
mod replay;

use std::fs::{self, File};
use std::io::Read;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use sha1_smol::Sha1;

pub use record::{Driver, record};
pub use replay::Replay;

use crate::files;
use crate::image::Images;
use crate::qemu::{Display, Machine, Tape};

const ROOTFS: &str = "rootfs.cpio";
const DISK: &str = "data.img";
const EVENTS: &str = "events.rr";
const CONSOLE: &str = "console.log";
const MACHINE: &str = "machine.json";
const ROM: &str = "vgabios-ramfb.bin";
const CHECKED: [&str; 6] = [MACHINE, ROOTFS, DISK, EVENTS, CONSOLE, ROM];
const CHECKSUMS: &str = "checksums";
const REPLAY_LOG: &str = "replay.log";

/// A whole recording, of the images and the QEMU that are at hand.
#[derive(Clone, Debug)]
pub struct Recording {
    /// Where it is.
    pub folder: PathBuf,
    /// The machine that replays it.
    pub machine: Machine,
    /// How long it is.
    pub instructions: u64,
}

impl Recording {
    /// Opens one, or says why it cannot be replayed with these images.
    pub fn open(folder: &Path, images: &Images) -> Result<Self> {
        let name = folder.display();
        let has_any = CHECKED.iter().any(|file| folder.join(file).exists());
        ensure!(
            has_any,
            "there is no recording in {name}; `make record` makes one"
        );
        check(folder).with_context(|| format!("the recording in {name} is damaged"))?;
        let noted: Value = serde_json::from_slice(&files::read(&folder.join(MACHINE))?)?;

        let mut machine = Machine::new(images.kernel(), None);
        let now = origin(images, &machine)?;
        for part in ["kernel", "rootfs"] {
            ensure!(
                noted["origin"][part] == now[part],
                "the recording in {name} is of other images: the {part} in {} has changed since; \
                 record it again",
                images.folder.display()
            );
        }
        let (then, now) = (&noted["origin"]["qemu"], &now["qemu"]);
        ensure!(
            then == now,
            "the recording in {name} was made by {then}, and this is {now}; record it again"
        );
        machine.memory = serde_json::from_value(noted["memory"].clone())?;
        machine.append = serde_json::from_value(noted["append"].clone())?;
        machine.extra = serde_json::from_value(noted["qemu_arguments"].clone())?;
        machine.screen = Some(Display::Hidden);
        use_folder(&mut machine, folder, true)?;
        Ok(Self {
            folder: folder.into(),
            machine,
            instructions: serde_json::from_value(noted["instructions"].clone())?,
        })
    }

    /// What the console showed while it was recorded.
    pub fn console(&self) -> Result<Vec<u8>> {
        files::read(&self.folder.join(CONSOLE))
    }
}

fn use_folder(machine: &mut Machine, folder: &Path, is_replay: bool) -> Result<()> {
    let folder = std::path::absolute(folder)?;
    machine.cpus = 1;
    machine.initrd = Some(folder.join(ROOTFS));
    machine.tape = Some(Tape {
        is_replay,
        events: folder.join(EVENTS),
        disk: folder.join(DISK),
        firmware: folder,
    });
    Ok(())
}

/// What a recording depends on, outside its folder. gdb's symbols are those of the images.
fn origin(images: &Images, machine: &Machine) -> Result<Value> {
    let banner = Command::new(&machine.qemu).arg("--version").output();
    let banner = banner.with_context(|| format!("cannot start {}", machine.qemu.display()))?;
    Ok(json!({
        "kernel": digest(&images.kernel())?,
        "rootfs": digest(&images.rootfs())?,
        "qemu": String::from_utf8_lossy(&banner.stdout).lines().next(),
    }))
}

/// Makes a folder whose other files are written into a whole recording.
fn seal(folder: &Path, origin: Value, machine: &Machine, instructions: u64) -> Result<()> {
    let noted = json!({
        "origin": origin,
        "memory": machine.memory,
        "append": machine.append,
        "qemu_arguments": machine.extra,
        "instructions": instructions,
    });
    files::update(&folder.join(MACHINE), format!("{noted:#}\n").as_bytes())?;
    let lines = CHECKED.iter().map(|name| checksum_line(folder, name));
    let lines: String = lines.collect::<Result<_>>()?;
    files::update(&folder.join(CHECKSUMS), lines.as_bytes()).map(drop)
}

/// Whether a recording was made in this folder, be it whole or damaged by now.
fn is_ours(folder: &Path) -> bool {
    let noted = fs::read(folder.join(MACHINE)).unwrap_or_default();
    let noted: Value = serde_json::from_slice(&noted).unwrap_or_default();
    noted["origin"]["rootfs"].is_string() && noted["instructions"].is_u64()
}

fn checksum_line(folder: &Path, name: &str) -> Result<String> {
    Ok(format!("{} {name}\n", digest(&folder.join(name))?))
}

fn check(folder: &Path) -> Result<()> {
    let lines = fs::read(folder.join(CHECKSUMS));
    let lines = lines.ok().context("it was never finished")?;
    for name in CHECKED {
        let is_listed = String::from_utf8_lossy(&lines).contains(&checksum_line(folder, name)?);
        ensure!(is_listed, "{name} does not match its checksum");
    }
    Ok(())
}

fn digest(path: &Path) -> Result<String> {
    let mut hash = Sha1::new();
    let size = for_each_used_block(path, |offset, block| {
        hash.update(&offset.to_le_bytes());
        hash.update(block);
        Ok(())
    })?;
    hash.update(&size.to_le_bytes());
    Ok(hash.digest().to_string())
}

/// The copy takes room only for what is not zero.
fn copy_disk(from: &Path, to: &File) -> Result<()> {
    let size = for_each_used_block(from, |offset, block| to.write_all_at(block, offset))?;
    Ok(to.set_len(size)?)
}

/// Visits the parts of a file that are not all zeros, as most of a disk is. Returns its size.
fn for_each_used_block(
    path: &Path,
    mut visit: impl FnMut(u64, &[u8]) -> std::io::Result<()>,
) -> Result<u64> {
    static ZEROS: [u8; 1 << 16] = [0; _];
    let unreadable = || format!("cannot read {}", path.display());
    let file = File::open(path).with_context(unreadable)?;
    let (mut offset, mut block) = (0, Vec::with_capacity(ZEROS.len()));
    loop {
        block.clear();
        let read = (&file).take(ZEROS.len() as u64).read_to_end(&mut block);
        match read.with_context(unreadable)? {
            0 => return Ok(offset),
            len if block != ZEROS[..len] => visit(offset, &block)?,
            _ => {}
        }
        offset += block.len() as u64;
    }
}
