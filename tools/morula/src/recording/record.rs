//! Makes a recording.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::json;

use super::keyboard::{Keyboard, Pacer};
use super::{CHECKED, CHECKSUMS, CONSOLE, DISK, ROM, ROOTFS};
use crate::files::{self, TempDir};
use crate::image::Images;
use crate::image::cpio::Archive;
use crate::qemu::{DISK_SIZE, Machine, Qmp, Session};
use crate::script::{self, Console, Ending, GLANCE};
use crate::signals::Signals;

/// How long a key may wait to be noticed.
const KEY_DELAY: Duration = Duration::from_millis(10);

/// Who tells the system what to do.
pub enum Driver {
    /// The user, with this terminal as the console.
    Person,
    /// These shell commands. Their output is ours.
    Commands(Vec<u8>),
}

/// Runs a machine, from a copy of `disk` or from a blank one, and keeps that run in `folder`.
/// Returns how it ended, and after how many instructions.
pub fn record(
    images: &Images,
    mut machine: Machine,
    mut rootfs: Archive,
    disk: Option<&Path>,
    driver: &Driver,
    folder: &Path,
    signals: &Signals,
) -> Result<(Ending, u64)> {
    if let Driver::Commands(commands) = driver {
        script::add(commands, &mut rootfs, &mut machine);
    }
    let origin = super::origin(images, &machine)?;
    // The last recording stays until this one is whole.
    let draft = Draft::inside(folder)?;
    files::update(&draft.0.join(ROOTFS), &rootfs.to_bytes()?)?;
    files::update(&draft.0.join(ROM), b"")?;
    let copy = File::create(draft.0.join(DISK))?;
    match disk {
        Some(disk) => super::copy_disk(disk, &copy)?,
        None => copy.set_len(DISK_SIZE)?,
    }
    super::use_folder(&mut machine, &draft.0, false)?;

    let log = File::create(draft.0.join(CONSOLE))?;
    let (console, instructions) = run(&machine, driver, log, signals)?;
    ensure!(
        instructions > 0,
        "QEMU did not run:\n{}",
        console.last_lines().join("\n")
    );
    super::seal(&draft.0, origin, &machine, instructions)?;
    for name in CHECKED.into_iter().chain([CHECKSUMS]) {
        fs::rename(draft.0.join(name), folder.join(name))?;
    }
    Ok((console.ending(), instructions))
}

/// The folder of a recording that is being made.
struct Draft(PathBuf);

impl Draft {
    fn inside(folder: &Path) -> Result<Self> {
        // A recording's files have common names, and must not replace somebody else's.
        let is_recording = folder.join(CHECKSUMS).exists() || folder.join(super::EVENTS).exists();
        ensure!(
            is_recording || !CHECKED.iter().any(|name| folder.join(name).exists()),
            "{} holds other files of a recording's names; choose another folder",
            folder.display()
        );
        let path = folder.join(format!(".draft-{}", std::process::id()));
        fs::create_dir_all(&path).with_context(|| format!("cannot make {}", folder.display()))?;
        Ok(Self(path))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

/// Sits at the console until QEMU has ended, and returns how many instructions that was after.
fn run(
    machine: &Machine,
    driver: &Driver,
    mut log: File,
    signals: &Signals,
) -> Result<(Console, u64)> {
    let scratch = TempDir::new()?;
    let socket = scratch.path().join("qmp");
    let mut qemu = signals.spare(machine.command("stdio"));
    // It waits after a power-off, so that it can still be asked how far it has come.
    qemu.args(Qmp::qemu_args(&socket)).arg("-no-shutdown");
    let mut session = Session::start(qemu)?;
    let keyboard = match driver {
        Driver::Person => Some(Keyboard::take_over()?),
        Driver::Commands(_) => None,
    };

    let (mut console, mut pacer, mut meter) =
        (Console::default(), Pacer::new(), Meter::new(socket));
    let mut must_end = false;
    while let Some(mut bytes) = session.next_bytes(KEY_DELAY) {
        log.write_all(&bytes)?;
        let shown = if let Some(keyboard) = &keyboard {
            keyboard.keys.try_iter().for_each(|key| pacer.type_key(key));
            pacer.hear(&mut bytes);
            // If QEMU has ended, the next round finds out.
            let _ = session.send(&pacer.next_keys());
            console.feed(&bytes, &mut io::sink(), &mut io::sink())?;
            io::stdout().write_all(&bytes).and(io::stdout().flush())
        } else {
            console.feed(&bytes, &mut io::stdout(), &mut io::stderr())
        };
        must_end |= shown.is_err() || pacer.wants_to_quit || signals.take().is_some();
        // It fails while QEMU starts, and once it has ended.
        let _ = meter.look(must_end);
    }
    Ok((console, meter.instructions))
}

/// Follows how many instructions have run. QEMU may end at any time, when its window is closed.
struct Meter {
    socket: PathBuf,
    qmp: Option<Qmp>,
    looked: Instant,
    instructions: u64,
}

impl Meter {
    fn new(socket: PathBuf) -> Self {
        Self {
            socket,
            qmp: None,
            looked: Instant::now(),
            instructions: 0,
        }
    }

    /// Also ends QEMU, if it `must_end` or the guest is off. Only then does it finish its file.
    fn look(&mut self, must_end: bool) -> Result<()> {
        if self.looked.elapsed() < GLANCE {
            return Ok(());
        }
        self.looked = Instant::now();
        let qmp = match &mut self.qmp {
            Some(qmp) => qmp,
            none => none.insert(Qmp::connect(&self.socket, Duration::from_secs(60))?),
        };
        let is_off = qmp.execute("query-status", json!({}))?["status"] == "shutdown";
        let position = qmp.execute("query-replay", json!({}))?["icount"].as_u64();
        self.instructions = position.context("QEMU counts no instructions")?;
        if is_off || must_end {
            qmp.execute("quit", json!({}))?;
        }
        Ok(())
    }
}
