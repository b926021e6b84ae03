//! The standard streams that people give a command.

use sys::fd::{self, Fd, OwnedFd};
use sys::fs::File;
use sys::{Errno, Result};

/// What happens at our end of a stream while the command runs.
#[derive(Clone, Copy, PartialEq)]
pub enum Habit {
    /// Nothing, but it stays open.
    Ignore,
    /// All that comes is read.
    Read,
    /// It is closed after the first read, as `head` does.
    LeaveEarly,
    /// It is kept full of lines, as `yes` does.
    Feed,
}

/// One stream of the command.
pub struct Stream {
    /// The command's end. Without one, that descriptor is closed.
    pub theirs: Option<OwnedFd>,
    /// Our end, if it has one.
    pub ours: Option<OwnedFd>,
    pub habit: Habit,
}

impl Stream {
    fn file(theirs: Option<OwnedFd>) -> Self {
        Self {
            theirs,
            ours: None,
            habit: Habit::Ignore,
        }
    }

    fn between(theirs: OwnedFd, ours: OwnedFd, habit: Habit) -> Result<Self> {
        ours.set_nonblocking(true)?;
        Ok(Self {
            theirs: Some(theirs),
            ours: Some(ours),
            habit,
        })
    }

    pub fn input(kind: &str) -> Result<Self> {
        let (reader, writer) = fd::pipe()?;
        match kind {
            "empty" => Ok(Self::file(Some(reader))),
            "silent" => Self::between(reader, writer, Habit::Ignore),
            "lines" => Self::between(reader, writer, Habit::Feed),
            "zeros" => Ok(Self::file(Some(File::open("/dev/zero")?.into()))),
            "none" => Ok(Self::file(None)),
            _ => Err(Errno::EINVAL),
        }
    }

    pub fn output(kind: &str) -> Result<Self> {
        let (reader, writer) = fd::pipe()?;
        match kind {
            "read" => Self::between(writer, reader, Habit::Read),
            "head" => Self::between(writer, reader, Habit::LeaveEarly),
            "closed" => Ok(Self::file(Some(writer))),
            "unread" => Self::between(writer, reader, Habit::Ignore),
            "full" => {
                fill(*writer)?;
                Self::between(writer, reader, Habit::Ignore)
            }
            "terminal" => {
                let (master, slave) = sys::terminal::open_pair()?;
                fill(*slave)?;
                Self::between(slave, master, Habit::Ignore)
            }
            "nospace" => Ok(Self::file(Some(File::open_read_write("/dev/full")?.into()))),
            "none" => Ok(Self::file(None)),
            _ => Err(Errno::EINVAL),
        }
    }

    /// Does what the habit says, now that our end is ready.
    pub fn tend(&mut self) {
        let Some(ours) = &self.ours else { return };
        let goes_on = match self.habit {
            Habit::Feed => ours.write(b"y\n".repeat(2048).as_slice()) != Err(Errno::EPIPE),
            _ => ours.read(&mut [0; 16 * 1024]) != Ok(0) && self.habit == Habit::Read,
        };
        if !goes_on {
            self.ours = None;
        }
    }
}

fn fill(file: Fd) -> Result<()> {
    file.set_nonblocking(true)?;
    while file.write(&[b'.'; 4096]).is_ok() {}
    file.set_nonblocking(false)
}
