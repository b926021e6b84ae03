//! QEMU with the user's terminal as its serial console.
//!
//! Keys go straight to QEMU. Its output passes through here, because PSCI's power-off carries no
//! status: only the console tells a panic from a `poweroff`.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsFd;
use std::process::Stdio;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use super::{Machine, Transcript};

/// Runs the machine until it ends. A kernel panic is an error.
pub fn run_in_terminal(machine: &Machine) -> Result<()> {
    // `mon:` adds QEMU's own keys, such as Ctrl-A X, and passes Ctrl-C on to the guest.
    let qemu = machine.command("mon:stdio").stdout(Stdio::piped()).spawn();
    let mut qemu = qemu.with_context(|| format!("cannot start {}", machine.qemu.display()))?;
    let console = qemu.stdout.take().expect("stdout is piped");

    let shown = show(console);
    if shown.is_err() {
        let _ = qemu.kill();
    }
    let status = qemu.wait()?;
    if let Some(line) = shown.context("cannot show the console")?.panic() {
        bail!("the guest ended with: {line}");
    }
    ensure!(status.success(), "QEMU ended with {status}");
    Ok(())
}

fn show(mut console: impl Read) -> io::Result<Transcript> {
    let mut terminal = File::from(io::stdout().as_fd().try_clone_to_owned()?);
    let mut transcript = Transcript::default();
    let mut buffer = [0; 4096];
    loop {
        let size = console.read(&mut buffer)?;
        if size == 0 {
            return Ok(transcript);
        }
        transcript.feed(&buffer[..size]);
        transcript.keep_lines(0);
        write_patiently(&mut terminal, &buffer[..size])?;
    }
}

/// QEMU makes its input non-blocking, and on a terminal that is the same open file as our output.
fn write_patiently(terminal: &mut File, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        match terminal.write(bytes) {
            Ok(size) => bytes = &bytes[size..],
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                std::thread::sleep(Duration::from_millis(1));
            }
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
