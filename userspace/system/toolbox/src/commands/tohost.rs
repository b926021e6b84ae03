//! `tohost`: the guest's half of `morula boot --run`. Android: adb's shell protocol, which also
//! carries two streams and a status over one channel.
//!
//! Our channel is the console, which the log shares. So all goes in frames of one line each:
//!
//! ```text
//! MARK b              the command begins
//! MARK o BYTES        it has written these to its standard output
//! MARK e BYTES        or these to its standard error
//! MARK x STATUS       it has exited
//! MARK r              or it has ended in a reboot, which the rest of it did not wait for
//! ```
//!
//! No log line has a control character, so none can pass for a frame. In `BYTES`, one that the
//! console would change, or that has a meaning here, is `ESCAPE` and then itself with bit 6 flipped.

use super::process::launch::{environment, exec};
use crate::failure::{Failure, Outcome};
use crate::options::at_least;
use alloc::{string::String, string::ToString, vec, vec::Vec};
use sys::fd::{self, Fd};
use sys::fs::File;
use sys::poll::{self, PidFd, PollFd};
use sys::process::{self, Fork};
use sys::signal::{self, Signal};

const MARK: u8 = 0x1e;
const ESCAPE: u8 = 0x1f;
/// With every byte escaped, a frame is still short enough for the console to write in one piece.
const MOST_BYTES: usize = 500;

pub fn tohost(words: &[String]) -> Outcome {
    let words = at_least(1, words)?;
    let console = liblog::console::open()?;
    let ((output, output_end), (errors, errors_end)) = (fd::pipe()?, fd::pipe()?);
    // If the command ends with `poweroff`, its status must still get out.
    signal::block(&[Signal::TERM])?;
    send(&console, b'b', &[])?;
    let Fork::Parent(child) = process::fork()? else {
        // A `kill 0` must not reach us.
        process::set_group(0, 0)?;
        signal::unblock_all()?;
        output_end.duplicate_to(Fd::STDOUT)?;
        errors_end.duplicate_to(Fd::STDERR)?;
        exec(words, &environment())
    };

    // A job in the background may keep the pipes open for ever, so it is the command's end that
    // counts. We keep their other ends, and never see them close.
    let (command, streams) = (PidFd::open(child)?, [(b'o', *output), (b'e', *errors)]);
    loop {
        let mut awaited = [*output, *errors, *command].map(|fd| PollFd::new(fd, poll::READABLE));
        poll::poll(&mut awaited, None)?;
        // Asked first: all that a command wrote is in the pipes by the time that it has ended.
        let has_ended = command.has_ended();
        for (kind, pipe) in streams {
            let mut bytes = vec![0; pipe.bytes_waiting()?];
            pipe.read_exact(&mut bytes)?;
            for piece in bytes.chunks(MOST_BYTES) {
                send(&console, kind, piece)?;
            }
        }
        if has_ended {
            let status = process::wait(child)?.1.code();
            if properties::get("sys.powerctl").is_some_and(|asked| asked.starts_with("reboot")) {
                send(&console, b'r', &[])?;
            } else {
                send(&console, b'x', status.to_string().as_bytes())?;
            }
            return Err(Failure::Status(status));
        }
    }
}

fn send(console: &File, kind: u8, bytes: &[u8]) -> sys::Result<()> {
    let mut frame = Vec::from([MARK, kind]);
    for &byte in bytes {
        match byte {
            b'\n' | b'\r' | MARK | ESCAPE => frame.extend([ESCAPE, byte ^ 0x40]),
            _ => frame.push(byte),
        }
    }
    frame.push(b'\n');
    console.write_all(&frame)
}
