//! Standard output with a buffer, which is flushed when the command ends.
//!
//! A command that goes on to wait for something calls [`flush`] first.

use alloc::vec::Vec;
use sys::poll::{self, PollFd, READABLE, WRITABLE};
use sys::signal::{Signal, SignalFd};
use sys::sync::{Mutex, OnceLock};
use sys::time::Duration;
use sys::{Errno, fd::Fd};

/// Like `print!`, through the buffer. It returns from the command if the output is broken.
macro_rules! out {
    ($($text:tt)*) => { $crate::output::write(alloc::format!($($text)*).as_bytes())? };
}

/// Like [`out!`], with a newline.
macro_rules! outln {
    ($($text:tt)*) => {{
        out!($($text)*);
        $crate::output::write(b"\n")?
    }};
}

const CAPACITY: usize = 16 * 1024;

static BUFFER: Mutex<Vec<u8>> = Mutex::new(Vec::new());

/// Adds bytes to the output.
pub fn write(bytes: &[u8]) -> sys::Result<()> {
    let mut buffer = BUFFER.lock();
    buffer.extend_from_slice(bytes);
    let is_full = buffer.len() >= CAPACITY;
    drop(buffer);
    if is_full { flush() } else { Ok(()) }
}

/// Sends what has been written so far.
pub fn flush() -> sys::Result<()> {
    let mut buffer = BUFFER.lock();
    let result = match INTERRUPTIONS.get() {
        None => Fd::STDOUT.write_all(&buffer),
        Some(signals) => write_unless_interrupted(&buffer, signals),
    };
    buffer.clear();
    result
}

static INTERRUPTIONS: OnceLock<SignalFd> = OnceLock::new();

/// For a command that holds `signals` back, to clean up before it ends. Once one is pending, an
/// output that nobody reads makes [`flush`] fail, where it would wait for good.
pub fn give_up_at(signals: &[Signal]) -> sys::Result<()> {
    let _ = INTERRUPTIONS.set(SignalFd::new(signals)?);
    Ok(())
}

fn write_unless_interrupted(bytes: &[u8], signals: &SignalFd) -> sys::Result<()> {
    /// A pipe that is writable at all takes this much without a wait.
    const PIPE_BUF: usize = 4096;
    /// A reader that is only slow still gets the command's last words.
    const GRACE: Duration = Duration::from_millis(500);
    for piece in bytes.chunks(PIPE_BUF) {
        let mut either = [
            PollFd::new(Fd::STDOUT, WRITABLE),
            PollFd::new(**signals, READABLE),
        ];
        poll::poll(&mut either, None)?;
        if !Fd::STDOUT.wait_for(WRITABLE, Some(GRACE))? {
            return Err(Errno::EINTR);
        }
        Fd::STDOUT.write_all(piece)?;
    }
    Ok(())
}
