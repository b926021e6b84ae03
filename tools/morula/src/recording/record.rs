//! Makes a recording.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::json;
use signal_hook::consts::SIGPIPE;

use super::keyboard::{Keyboard, Pacer};
use super::{CHECKED, CHECKSUMS, CONSOLE, DISK, REPLAY_LOG, ROM, ROOTFS};
use crate::files::{self, TempDir};
use crate::image::Images;
use crate::image::cpio::Archive;
use crate::outlet::Outlet;
use crate::qemu::{DISK_SIZE, Machine, Qmp};
use crate::script::{self, Console, Ending, Frames, GLANCE};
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
/// Returns how it ended, and after how many instructions. Commands that a signal has cut short
/// are not kept.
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
        Some(disk) if fs::metadata(disk)?.len() > 0 => super::copy_disk(disk, &copy)?,
        _ => copy.set_len(DISK_SIZE)?,
    }
    super::use_folder(&mut machine, &draft.0, false)?;

    let log = File::create(draft.0.join(CONSOLE))?;
    let (ending, instructions) = run(&machine, driver, log, signals)?;
    if let Ending::Signaled(_) = ending {
        return Ok((ending, instructions));
    }
    super::seal(&draft.0, origin, &machine, instructions)?;
    for name in CHECKED.into_iter().chain([CHECKSUMS]) {
        fs::rename(draft.0.join(name), folder.join(name))?;
    }
    Ok((ending, instructions))
}

/// The folder of a recording that is being made.
struct Draft(PathBuf);

impl Draft {
    fn inside(folder: &Path) -> Result<Self> {
        // A recording's files have common names, and must not replace somebody else's.
        let mut names = CHECKED.iter().chain(&[CHECKSUMS, REPLAY_LOG]);
        ensure!(
            super::is_ours(folder)
                || !names.any(|name| folder.join(name).symlink_metadata().is_ok()),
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

/// Sits at the console until QEMU has ended, and returns how, and after how many instructions.
fn run(
    machine: &Machine,
    driver: &Driver,
    mut log: File,
    signals: &Signals,
) -> Result<(Ending, u64)> {
    let scratch = TempDir::new()?;
    let socket = scratch.path().join("qmp");
    let mut qemu = machine.command("stdio");
    // It waits after a power-off, so that it can still be asked how far it has come.
    qemu.args(Qmp::qemu_args(&socket)).arg("-no-shutdown");
    let mut session = signals.start(qemu)?;
    let keyboard = match driver {
        Driver::Person => Some(Keyboard::take_over()?),
        Driver::Commands(_) => None,
    };

    let (mut console, mut pacer, mut meter) =
        (Console::default(), Pacer::new(), Meter::new(socket));
    let mut output = Outlet::new(io::stdout(), || signals.has_come());
    let mut errors = Outlet::new(io::stderr(), || signals.has_come());
    let (mut frames, mut must_end) = (Frames::default(), false);
    while let Some(mut bytes) = session.next_bytes(KEY_DELAY) {
        log.write_all(&frames.readable(&bytes))?;
        let shown = if let Some(keyboard) = &keyboard {
            keyboard.keys.try_iter().for_each(|key| pacer.type_key(key));
            pacer.hear(&mut bytes);
            // If QEMU has ended, the next round finds out.
            let _ = session.send(&pacer.next_keys());
            console.feed(&bytes, &mut io::sink(), &mut io::sink())?;
            output.write_all(&bytes)
        } else {
            console.feed(&bytes, &mut output, &mut errors)
        };
        let signal = signals.take().or(shown.is_err().then_some(SIGPIPE));
        // A person's run has no end but the one that it is given. Commands have their own.
        if let (Some(signal), Driver::Commands(_)) = (signal, driver) {
            return Ok((Ending::Signaled(signal), meter.instructions));
        }
        must_end |= signal.is_some() || pacer.wants_to_quit;
        // It fails while QEMU starts, and once it has ended.
        let _ = meter.look(must_end);
    }
    let status = session.wait_for_exit(Duration::from_secs(60))?;
    ensure!(
        status.success() && meter.instructions > 0,
        "nothing is recorded, since QEMU ended with {status}:\n{}",
        console.last_lines().join("\n")
    );
    Ok((console.ending(), meter.instructions))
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

#[test]
fn no_file_of_somebody_elses_is_replaced() {
    for name in [DISK, CHECKSUMS, super::EVENTS, super::MACHINE, REPLAY_LOG] {
        let folder = TempDir::new().unwrap();
        assert!(Draft::inside(folder.path()).is_ok());
        fs::write(folder.path().join(name), "{}").unwrap();
        assert!(Draft::inside(folder.path()).is_err(), "{name}");
    }
}
