//! Runs a recording again: straight through, or under gdb.
//!
//! gdb's side, which takes the snapshots and finds its way among them, is `timeline.py`.

use std::io::Write;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use anyhow::{Result, bail, ensure};

use super::{REPLAY_LOG, Recording};
use crate::files::TempDir;
use crate::image::Images;
use crate::qemu::{Qmp, Session};
use crate::script::{Frames, GLANCE};
use crate::signals::Signals;

impl Recording {
    /// Replays it to its end, and copies the console to `output`.
    pub fn play(&self, output: &mut impl Write, signals: &Signals) -> Result<()> {
        let mut session = signals.start(self.machine.command("stdio"))?;
        let mut frames = Frames::default();
        while let Some(bytes) = session.next_bytes(GLANCE) {
            let shown = output
                .write_all(&frames.readable(&bytes))
                .and(output.flush());
            ensure!(signals.take().is_none(), "the replay was interrupted");
            shown?;
        }
        let status = session.wait_for_exit(Duration::from_secs(60))?;
        ensure!(status.success(), "QEMU ended with {status}");
        Ok(())
    }
}

/// A QEMU that waits for gdb, before the first instruction of a recording. It ends with this.
pub struct Replay {
    session: Session,
    port: u16,
    instructions: u64,
    /// The file that gets the console. It says things again whenever gdb moves.
    pub console: PathBuf,
}

impl Replay {
    /// Starts one that listens on this port of 127.0.0.1.
    pub fn start(recording: &Recording, port: u16, signals: &Signals) -> Result<Self> {
        let mut machine = recording.machine.clone();
        (machine.gdb_port, machine.halted) = (Some(port), true);
        let (scratch, console) = (TempDir::new()?, recording.folder.join(REPLAY_LOG));
        let socket = scratch.path().join("qmp");
        let mut qemu = machine.command(&format!("file:{}", console.display()));
        qemu.args(Qmp::qemu_args(&socket));
        let mut session = signals.start(qemu)?;
        // Once QEMU answers there, it listens for gdb too.
        let mut complaints = Vec::new();
        while Qmp::connect(&socket, Duration::from_secs(60)).is_err() {
            match session.next_bytes(GLANCE) {
                Some(bytes) => complaints.extend(bytes),
                None => bail!(
                    "QEMU did not run:\n{}",
                    String::from_utf8_lossy(&complaints)
                ),
            }
        }
        Ok(Self {
            session,
            port,
            instructions: recording.instructions,
            console,
        })
    }

    /// What QEMU itself has printed, which is nothing unless something went wrong.
    pub fn complaints(&mut self) -> String {
        let bytes = self.session.next_bytes(Duration::ZERO);
        String::from_utf8_lossy(&bytes.unwrap_or_default()).into()
    }

    /// The command that attaches gdb, and has it take its snapshots.
    pub fn gdb(&self, images: &Images) -> Result<Command> {
        let mut gdb = crate::gdb::command(images, self.port)?;
        let begin = format!("timeline.begin({})", self.instructions);
        gdb.args([
            "-ex",
            &format!("python from morula_gdb import timeline; {begin}"),
        ]);
        Ok(gdb)
    }
}
