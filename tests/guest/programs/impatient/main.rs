//! `impatient USER INPUT OUTPUT ERRORS SIGNAL MILLISECONDS COMMAND`: runs a command as a person
//! would who does not wait for it. `streams.rs` has the kinds of input and output.
//!
//! If the command still runs after the time, the script in `$MEANWHILE`, if there is one, must
//! succeed beside it. Then its process group gets the signal, and it must end. After that, whoever
//! it has lent its streams to must close them, although our ends stay open. That shows that the
//! services it called have let go too. This prints how the command ended, and fails only if one of
//! the three does not happen.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

extern crate alloc;

mod streams;

use alloc::{boxed::Box, vec::Vec};

use streams::{Habit, Stream};
use sys::fd::Fd;
use sys::poll::{self, PidFd, PollFd, READABLE, WRITABLE};
use sys::process::{self, Fork, Pid};
use sys::signal::{self, Signal};
use sys::time::{Duration, Instant};

/// This only bounds a hang, so it is generous.
const LIMIT: Duration = Duration::from_secs(60);

const PATH: &str = "PATH=/system/bin";

sys::main!(main);

fn main() -> Result<(), Box<dyn core::error::Error>> {
    let arguments = sys::env::args();
    let [_, user, input, output, errors, signal, millis, command] = &arguments[..] else {
        return Err("wrong arguments".into());
    };
    let signal = Signal::from_name(signal).ok_or("no such signal")?;
    let patience = Duration::from_millis(millis.parse()?);
    let mut streams = [
        Stream::input(input)?,
        Stream::output(output)?,
        Stream::output(errors)?,
    ];
    let child = start(user, command, &mut streams)?;
    signal::block(&[Signal::PIPE])?;

    let process = PidFd::open(child)?;
    if !tend_until_end(&mut streams, &process, patience)? {
        if let Some(script) = sys::env::var("MEANWHILE") {
            run_meanwhile(&script)?;
        }
        // As a person would, in case the first comes while a shell is between two commands.
        let start = Instant::now();
        while {
            let _ = process::kill(-child, signal);
            !tend_until_end(&mut streams, &process, Duration::from_secs(1))?
        } {
            if start.elapsed() > LIMIT {
                return Err("the command does not end".into());
            }
        }
    }
    let status = process::wait(child)?.1;
    // A job that it has left in the background is not what we are looking for.
    let _ = process::kill(-child, Signal::KILL);
    for ours in streams.iter().filter_map(|stream| stream.ours.as_ref()) {
        // With no events asked for, this waits until nobody has the other end.
        if !ours.wait_for(0, Some(LIMIT))? {
            return Err("the command has ended, but another process keeps its streams".into());
        }
    }
    sys::println!("{}", status.code());
    Ok(())
}

fn run_meanwhile(script: &str) -> Result<(), Box<dyn core::error::Error>> {
    let Fork::Parent(child) = process::fork()? else {
        let words = ["timeout", "60", "sh", "-c", script];
        return Err(process::exec("/system/bin/timeout", &words, &[PATH]).into());
    };
    if process::wait(child)?.1.success() {
        Ok(())
    } else {
        Err("the command holds up the system".into())
    }
}

fn start(user: &str, command: &str, streams: &mut [Stream; 3]) -> sys::Result<Pid> {
    let theirs = streams.each_mut().map(|stream| stream.theirs.take());
    let Fork::Parent(child) = process::fork()? else {
        process::set_group(0, 0)?;
        for (file, number) in theirs.iter().zip(0..) {
            match file {
                Some(file) => file.duplicate_to(Fd(number))?,
                None => Fd(number).close()?,
            }
        }
        let words = ["su", user, "sh", "-c", command];
        return Err(process::exec("/system/bin/su", &words, &[PATH]));
    };
    // Whichever of the two comes first, the group exists before it is sent a signal.
    let _ = process::set_group(child, child);
    Ok(child)
}

/// Feeds and reads the streams for at most `time`. True if the process has ended.
fn tend_until_end(streams: &mut [Stream], process: &PidFd, time: Duration) -> sys::Result<bool> {
    let start = Instant::now();
    while !process.has_ended() {
        let Some(left) = time.checked_sub(start.elapsed()) else {
            return Ok(false);
        };
        let interest = |stream: &Stream| match (&stream.ours, stream.habit) {
            (None, _) | (_, Habit::Ignore) => PollFd::new(Fd(-1), 0),
            (Some(ours), Habit::Feed) => PollFd::new(**ours, WRITABLE),
            (Some(ours), _) => PollFd::new(**ours, READABLE),
        };
        let mut files = Vec::from_iter(streams.iter().map(interest));
        files.push(PollFd::new(**process, READABLE));
        poll::poll(&mut files, Some(left))?;
        for (stream, file) in streams.iter_mut().zip(&files) {
            if file.ready() != 0 {
                stream.tend();
            }
        }
    }
    Ok(true)
}
