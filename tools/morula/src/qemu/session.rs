//! QEMU with a program at its serial console.

use std::io::{Read, Write};
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

use super::Transcript;

/// A running QEMU, which ends when this is dropped.
#[derive(Debug)]
pub struct Session {
    qemu: Child,
    keyboard: ChildStdin,
    output: Receiver<Vec<u8>>,
    transcript: Transcript,
}

impl Session {
    /// Starts a QEMU command that has its serial port on standard input and output.
    pub fn start(mut command: Command) -> Result<Self> {
        // QEMU's own complaints belong in the transcript too.
        let (mut reader, writer) = std::io::pipe()?;
        command.stdout(writer.try_clone()?).stderr(writer);
        let qemu = command.stdin(Stdio::piped()).spawn();
        let program = command.get_program().display();
        let mut qemu = qemu.with_context(|| format!("cannot start {program}"))?;

        // A thread drains the pipe, so the guest never stalls while nobody waits for it.
        let (sender, output) = channel();
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(size @ 1..) = reader.read(&mut buffer) {
                if sender.send(buffer[..size].to_vec()).is_err() {
                    break;
                }
            }
        });
        Ok(Self {
            keyboard: qemu.stdin.take().expect("stdin is piped"),
            qemu,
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

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.qemu.kill();
        let _ = self.qemu.wait();
    }
}
