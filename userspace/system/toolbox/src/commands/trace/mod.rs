//! The commands that read the kernel's trace, and what they share.

mod atrace;
mod bindertrace;
mod contents;
mod ending;
mod strace;
mod system_calls;

use alloc::{format, string::String, vec::Vec};

pub use atrace::{USAGE as ATRACE, atrace};
pub use bindertrace::{USAGE as BINDERTRACE, bindertrace};
use ending::ending_signals;
pub use strace::{USAGE as STRACE, strace};
use sys::Errno;
use sys::abi::{O_NONBLOCK, O_RDONLY};
use sys::fs::{self, File};
use sys::poll::{self, PollFd, READABLE};
use sys::signal::SignalFd;
use sys::time::{Duration, Instant};

use crate::failure::{About, Outcome};
use crate::output;

const FOLDER: &str = "/sys/kernel/tracing";
const GROUPS: [&str; 4] = ["sched", "binder", "binder_data", "syscalls"];

fn set(file: &str, value: &str) -> Outcome {
    fs::write(&format!("{FOLDER}/{file}"), format!("{value}\n")).about(file)
}

fn stop_tracing() -> Outcome {
    set("tracing_on", "0")?;
    Ok(properties::set(liblog::trace::PROPERTY, "0")?)
}

/// The kernel's trace, for one reader.
struct Trace {
    pipe: File,
    /// The start of a line whose end has not been read.
    partial: Vec<u8>,
}

impl Trace {
    fn open() -> Outcome<Self> {
        let pipe = File::open_with(&format!("{FOLDER}/trace_pipe"), O_RDONLY | O_NONBLOCK, 0);
        let pipe = match pipe {
            Err(Errno::EACCES) => Err("only root may read a trace")?,
            Err(Errno::EBUSY) => Err("another program is reading the trace")?,
            pipe => pipe.about(FOLDER)?,
        };
        let partial = Vec::new();
        Ok(Self { pipe, partial })
    }

    /// Empties the ring, and starts to record these groups: of one process and its children, or of
    /// all.
    fn start(&self, groups: &[&str], pid: Option<i32>, kilobytes: Option<u32>) -> Outcome {
        set("tracing_on", "0")?;
        set(
            "set_event_pid",
            &pid.map(|pid| format!("{pid}")).unwrap_or_default(),
        )?;
        set("buffer_size_kb", &format!("{}", kilobytes.unwrap_or(8192)))?;
        for group in GROUPS {
            let on = if groups.contains(&group) { "1" } else { "0" };
            set(&format!("events/{group}/enable"), on)?;
        }
        properties::set(
            liblog::trace::PROPERTY,
            if groups.contains(&"aidl") { "1" } else { "0" },
        )?;
        set("tracing_on", "1")
    }

    /// Hands over the lines of one read, and says whether there were any.
    fn read(&mut self, take: &mut impl FnMut(&str) -> Outcome) -> Outcome<bool> {
        let mut buffer = [0; 16 * 1024];
        match self.pipe.read(&mut buffer) {
            Err(Errno::EAGAIN) => return Ok(false),
            count => self.partial.extend(&buffer[..count?]),
        }
        let whole = self.partial.iter().rposition(|&byte| byte == b'\n');
        let lines = Vec::from_iter(self.partial.drain(..whole.map_or(0, |end| end + 1)));
        for line in String::from_utf8_lossy(&lines).lines() {
            take(line)?;
            ending::note_progress();
        }
        Ok(true)
    }

    /// Hands over all that is in the ring. Tracing must be off, or it might never end.
    fn drain(&mut self, take: &mut impl FnMut(&str) -> Outcome) -> Outcome {
        while self.read(take)? {}
        Ok(())
    }

    /// Hands over lines as they come, until a signal ends it or `take` does with `false`.
    /// It then goes on for a little, until there has been no line for `linger`.
    fn follow(
        &mut self,
        signals: &SignalFd,
        linger: Duration,
        mut take: impl FnMut(&str) -> Outcome<bool>,
    ) -> Outcome {
        let mut goes_on = true;
        let mut followed = || -> Outcome {
            while goes_on && !signals.wait_for(READABLE, Some(Duration::ZERO))? {
                let mut fds = [
                    PollFd::new(*self.pipe, READABLE),
                    PollFd::new(**signals, READABLE),
                ];
                poll::poll(&mut fds, None::<Duration>)?;
                self.read(&mut |line| take(line).map(|more| goes_on &= more))?;
                output::flush()?;
            }
            let since = Instant::now();
            while since.elapsed() < 6 * linger && self.pipe.wait_for(READABLE, Some(linger))? {
                self.read(&mut |line| take(line).map(drop))?;
            }
            Ok(())
        };
        (followed().and(stop_tracing()))
            .and_then(|()| self.drain(&mut |line| take(line).map(drop)))
            .and_then(|()| Ok(output::flush()?))
            .inspect_err(|_| ending::end_if_unread(signals))
    }
}

/// One line of the trace: `NAME-TID (PID) [CPU] .... SECONDS: EVENT`.
struct Line<'a> {
    name: &'a str,
    tid: i32,
    pid: i32,
    seconds: &'a str,
    event: &'a str,
}

impl<'a> Line<'a> {
    /// `None` for the line that says how many events were lost.
    fn parse(line: &'a str) -> Option<Self> {
        // The name may hold anything, but it fills 16 columns.
        let (end_of_name, _) = line.char_indices().nth(16)?;
        let (tid, rest) = line[end_of_name..].strip_prefix('-')?.split_once('(')?;
        let (pid, rest) = rest.split_once(')')?;
        let (seconds, event) = rest.split_once("....")?.1.split_once(": ")?;
        Some(Self {
            name: line[..end_of_name].trim_start(),
            tid: tid.trim().parse().ok()?,
            pid: pid.trim().parse().ok()?,
            seconds: seconds.trim(),
            event,
        })
    }

    /// The value of `KEY=VALUE`, if this is that kind of event.
    fn field(&self, kind: &str, key: &str) -> Option<&'a str> {
        let mut words = self
            .event
            .strip_prefix(kind)?
            .strip_prefix(": ")?
            .split(' ');
        words.find_map(|word| word.strip_prefix(key)?.strip_prefix('='))
    }
}

/// A process's name, as `ps` gives it.
fn process_name(pid: i32) -> Option<String> {
    Some(super::process::printable(&sys::proc::Process(pid).name()?))
}
