//! QEMU with a program at its serial console.

use std::io::{Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel, sync_channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

use super::Transcript;

/// How many reads of its output may wait, where QEMU is to go no faster than we do.
const BACKLOG: usize = 4096;

/// A running QEMU, which ends when this is dropped.
#[derive(Debug)]
pub struct Session {
    qemu: Child,
    /// Ends QEMU if we are killed, and so cannot.
    watcher: Option<Child>,
    keyboard: ChildStdin,
    output: Receiver<Vec<u8>>,
    transcript: Transcript,
}

impl Session {
    /// Starts a QEMU command that has its serial port on standard input and output.
    /// The guest never stalls, even while nobody waits for it.
    pub fn start(command: Command) -> Result<Self> {
        let (sender, output) = channel();
        Self::spawn(command, output, move |bytes| sender.send(bytes).is_ok())
    }

    /// Likewise, but out of reach of the terminal's Ctrl-C, and the guest stalls if we fall behind.
    pub fn start_apart(mut command: Command) -> Result<Self> {
        command.process_group(0);
        let (sender, output) = sync_channel(BACKLOG);
        let mut session = Self::spawn(command, output, move |bytes| sender.send(bytes).is_ok())?;
        // Its input ends when we do. QEMU 7.2 has no `exit-with-parent` yet.
        let mut watcher = shell(&format!("read nothing; kill {}", session.qemu.id()));
        let watcher = watcher.process_group(0).stdin(Stdio::piped()).spawn();
        session.watcher = Some(watcher.context("cannot start sh")?);
        Ok(session)
    }

    fn spawn(
        mut command: Command,
        output: Receiver<Vec<u8>>,
        pass_on: impl Fn(Vec<u8>) -> bool + Send + 'static,
    ) -> Result<Self> {
        // QEMU's own complaints belong in the transcript too.
        let (mut reader, writer) = std::io::pipe()?;
        command.stdout(writer.try_clone()?).stderr(writer);
        let qemu = command.stdin(Stdio::piped()).spawn();
        let program = command.get_program().display();
        let mut qemu = qemu.with_context(|| format!("cannot start {program}"))?;

        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(size @ 1..) = reader.read(&mut buffer) {
                if !pass_on(buffer[..size].to_vec()) {
                    break;
                }
            }
        });
        Ok(Self {
            keyboard: qemu.stdin.take().expect("stdin is piped"),
            qemu,
            watcher: None,
            output,
            transcript: Transcript::default(),
        })
    }

    /// Types on the console.
    pub fn send(&mut self, keys: &[u8]) -> Result<()> {
        self.keyboard.write_all(keys).context("QEMU has ended")
    }

    /// All that the console has shown until now.
    pub fn transcript(&mut self) -> &Transcript {
        for bytes in self.output.try_iter() {
            self.transcript.feed(&bytes);
        }
        &self.transcript
    }

    /// Shows `find` the transcript each time it grows, until it finds something.
    pub fn wait_for<T>(
        &mut self,
        timeout: Duration,
        mut find: impl FnMut(&Transcript) -> Option<T>,
    ) -> Result<T> {
        let deadline = Instant::now() + timeout;
        loop {
            if let Some(found) = find(self.transcript()) {
                return Ok(found);
            }
            if !self.receive(deadline)? {
                bail!("{}", self.transcript.panic().unwrap_or("QEMU ended"));
            }
        }
    }

    /// For a caller that has no use for the transcript: what comes within that time, which may be
    /// nothing. `None` once QEMU has ended.
    pub fn next_bytes(&mut self, patience: Duration) -> Option<Vec<u8>> {
        let first = match self.output.recv_timeout(patience) {
            Err(RecvTimeoutError::Disconnected) => return None,
            received => received.unwrap_or_default(),
        };
        // The serial port gives a few bytes at a time.
        let more = self.output.try_iter().take(4096).flatten();
        Some(first.into_iter().chain(more).collect())
    }

    /// Waits for QEMU to end by itself.
    pub fn wait_for_exit(&mut self, timeout: Duration) -> Result<ExitStatus> {
        let deadline = Instant::now() + timeout;
        while self.receive(deadline)? {}
        Ok(self.qemu.wait()?)
    }

    /// Sends `SIGTERM`, and waits. That lets a command with a QEMU under it tidy up.
    pub fn terminate(&mut self, timeout: Duration) -> Result<ExitStatus> {
        if self.qemu.try_wait()?.is_none() {
            shell(&format!("kill {}", self.qemu.id())).status()?;
        }
        self.wait_for_exit(timeout)
    }

    /// Waits for more output, and returns false once QEMU has ended.
    fn receive(&mut self, deadline: Instant) -> Result<bool> {
        // Checked apart, because a guest that floods the console never lets the wait time out.
        let left = deadline.checked_duration_since(Instant::now());
        match left.map(|left| self.output.recv_timeout(left)) {
            Some(Ok(bytes)) => self.transcript.feed(&bytes),
            Some(Err(RecvTimeoutError::Disconnected)) => return Ok(false),
            Some(Err(RecvTimeoutError::Timeout)) | None => bail!("timed out"),
        }
        Ok(true)
    }
}

fn shell(script: &str) -> Command {
    let mut shell = Command::new("sh");
    shell
        .args(["-c", script])
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    shell
}

impl Drop for Session {
    fn drop(&mut self) {
        for child in self.watcher.iter_mut().chain([&mut self.qemu]) {
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}
