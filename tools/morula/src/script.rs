//! Shell commands that a system runs by itself once it has booted, after which it powers off.
//! Android: `adb wait-for-device shell COMMANDS`.
//!
//! They travel in the rootfs, so no length, quote or character is a problem. The guest's `tohost`
//! runs them, and its file describes the frames in which their output comes back.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use crate::image::cpio::{Archive, Entry};
use crate::outlet::Outlet;
use crate::qemu::{Machine, Transcript};
use crate::signals::Signals;

const MARK: u8 = 0x1e;
const ESCAPE: u8 = 0x1f;
/// What a recorded kernel sends for each key that it has taken.
pub(crate) const ACK: u8 = 0x06;

/// The commands get the user, the groups and the score of the console's shell.
const SERVICE: &str = "\
service commands /system/bin/tohost sh /commands.sh
    user root
    group root shell log readproc
    oom_score_adjust 0
    disabled
    oneshot

on property:sys.boot_completed=1
    start commands

on property:init.svc.commands=stopped
    setprop sys.powerctl shutdown
";

/// How long a boot may take, if there is no time-out for the whole run, and no gdb to hold it.
const BOOT_PATIENCE: Duration = Duration::from_secs(300);
/// How long a system may take to power off. init gives its four steps three seconds each.
const POWER_OFF_PATIENCE: Duration = Duration::from_secs(20);
/// How often the clock and the signals are looked at.
pub const GLANCE: Duration = Duration::from_millis(50);

/// Has a system run `commands`.
pub fn add(commands: &[u8], rootfs: &mut Archive, machine: &mut Machine) {
    rootfs.insert("/commands.sh", Entry::file(commands));
    rootfs.insert("/system/etc/init/commands.rc", Entry::file(SERVICE));
    // After a reboot they would begin again, and so for ever.
    machine.extra.push("-no-reboot".into());
}

/// How a run has ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The commands exited with this status.
    Exited(u8),
    /// The time was up.
    TimedOut,
    /// The kernel panicked, with this line.
    Panicked(String),
    /// The machine went off, or QEMU ended, before the commands did.
    Vanished,
    /// The commands asked for a reboot, and nothing runs after one.
    Rebooted,
    /// This signal came, or would have: `SIGPIPE` stands for an output that nobody reads any more.
    Signaled(i32),
}

/// Finds the frames among the console's bytes.
#[derive(Debug, Default)]
pub struct Frames {
    /// The one that is arriving, from its kind on.
    arriving: Option<Vec<u8>>,
    has_just_ended: bool,
}

enum Piece {
    Log(u8),
    Frame(Vec<u8>),
}

impl Frames {
    fn take(&mut self, byte: u8) -> Option<Piece> {
        let has_just_ended = std::mem::take(&mut self.has_just_ended);
        match (&mut self.arriving, byte) {
            (_, MARK) => self.arriving = Some(Vec::new()),
            (None, b'\n') if has_just_ended => {}
            (None, ACK) => {}
            (None, _) => return Some(Piece::Log(byte)),
            (Some(_), b'\r' | b'\n') => {
                self.has_just_ended = byte == b'\r';
                return Some(Piece::Frame(unescape(self.arriving.take())));
            }
            (Some(frame), _) => frame.push(byte),
        }
        None
    }

    /// The next bytes for a person to read: the log, with the commands' output in its place.
    pub fn readable(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut text = Vec::new();
        for piece in bytes.iter().filter_map(|&byte| self.take(byte)) {
            match piece {
                Piece::Log(byte) => text.push(byte),
                Piece::Frame(frame) => {
                    if let [b'o' | b'e', bytes @ ..] = &frame[..] {
                        text.extend(bytes);
                    }
                }
            }
        }
        text
    }
}

/// Sorts the console's bytes into the commands' output and all else.
#[derive(Debug, Default)]
pub struct Console {
    frames: Frames,
    log: Transcript,
    has_begun: bool,
    /// What `tohost` has said of the commands' end.
    end: Option<Ending>,
}

impl Console {
    /// Takes the next bytes, and passes on those that the commands wrote.
    pub fn feed(
        &mut self,
        bytes: &[u8],
        output: &mut impl Write,
        errors: &mut impl Write,
    ) -> io::Result<()> {
        for &byte in bytes {
            match self.frames.take(byte) {
                Some(Piece::Log(byte)) => self.log.feed(&[byte]),
                Some(Piece::Frame(frame)) => match &frame[..] {
                    [b'b'] => self.has_begun = true,
                    [b'o', bytes @ ..] => output.write_all(bytes)?,
                    [b'e', bytes @ ..] => output.flush().and(errors.write_all(bytes))?,
                    [b'x', digits @ ..] => {
                        self.end = String::from_utf8_lossy(digits)
                            .parse()
                            .ok()
                            .map(Ending::Exited)
                    }
                    [b'r'] => self.end = Some(Ending::Rebooted),
                    _ => {}
                },
                None => {}
            }
        }
        if self.log.panic().is_none() {
            self.log.keep_lines(100);
        }
        output.flush()
    }

    /// Whether the boot has completed.
    pub fn has_begun(&self) -> bool {
        self.has_begun
    }

    /// How it has ended, once the machine is off.
    pub fn ending(&self) -> Ending {
        match (self.log.panic(), &self.end) {
            (Some(line), _) => Ending::Panicked(line.into()),
            (None, Some(end)) => end.clone(),
            (None, None) => Ending::Vanished,
        }
    }

    /// The kernel's last words, or else the last lines of the log.
    pub fn last_lines(&self) -> Vec<&str> {
        let lines = self.log.lines().iter().map(String::as_str);
        let mut lines = Vec::from_iter(lines.filter(|line| !line.is_empty()));
        let panic = lines
            .iter()
            .position(|&line| Some(line) == self.log.panic());
        lines.split_off(panic.unwrap_or(lines.len().saturating_sub(10)))
    }
}

fn unescape(frame: Option<Vec<u8>>) -> Vec<u8> {
    let mut bytes = frame.into_iter().flatten();
    let next = || match bytes.next()? {
        ESCAPE => Some(bytes.next()? ^ 0x40),
        byte => Some(byte),
    };
    Vec::from_iter(std::iter::from_fn(next))
}

/// Runs a machine to which commands were [`add`]ed, with their output as ours. If it must be ended
/// early and its disk is `lasting`, it is asked to power off, so that nothing written is lost.
pub fn run(
    machine: &Machine,
    timeout: Option<Duration>,
    lasting: bool,
    signals: &Signals,
) -> Result<(Ending, Console)> {
    let mut session = signals.start(machine.command("stdio"))?;
    let (started, mut console) = (Instant::now(), Console::default());
    let has_passed = |limit: Option<Duration>| limit.is_some_and(|limit| started.elapsed() > limit);
    let boot_limit = (timeout.is_none() && machine.gdb_port.is_none()).then_some(BOOT_PATIENCE);
    let must_end = || signals.has_come() || has_passed(timeout);
    let mut output = Outlet::new(io::stdout(), must_end);
    let mut errors = Outlet::new(io::stderr(), must_end);
    let ending = loop {
        let Some(bytes) = session.next_bytes(GLANCE) else {
            return Ok((console.ending(), console));
        };
        match console.feed(&bytes, &mut output, &mut errors) {
            Err(error) if error.kind() == io::ErrorKind::TimedOut => {
                break signals.take().map_or(Ending::TimedOut, Ending::Signaled);
            }
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                break Ending::Signaled(signal_hook::consts::SIGPIPE);
            }
            written => written.context("cannot write the commands' output")?,
        }
        if let Some(signal) = signals.take() {
            break Ending::Signaled(signal);
        } else if console.end.is_some() {
            break console.ending();
        } else if has_passed(timeout) || !console.has_begun && has_passed(boot_limit) {
            break Ending::TimedOut;
        }
    };
    if lasting || console.end.is_some() {
        if console.end.is_none() {
            // If QEMU has gone, there is nothing left to ask for.
            let _ = session.send(b"poweroff\n");
        }
        let asked = Instant::now();
        while let Some(bytes) = session.next_bytes(GLANCE) {
            console.feed(&bytes, &mut io::sink(), &mut io::sink())?;
            if signals.take().is_some() || asked.elapsed() > POWER_OFF_PATIENCE {
                break;
            }
        }
    }
    let panic = console
        .log
        .panic()
        .map(|line| Ending::Panicked(line.into()));
    Ok((panic.unwrap_or(ending), console))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn heard(bytes: &[u8]) -> (Console, Vec<u8>, Vec<u8>) {
        let (mut console, mut output, mut errors) = Default::default();
        for byte in bytes.chunks(1) {
            Console::feed(&mut console, byte, &mut output, &mut errors).unwrap();
        }
        (console, output, errors)
    }

    #[test]
    fn frames_are_told_from_the_log_and_from_the_prompt() {
        let (console, output, errors) = heard(
            b"log\r\n# \r\x1b[K\x1eb\r\n\x1eoa\x1fJ\x1fM\x1f^\x1f_\xff\r\nmore\r\n\
              # \x1eebad\r\n\x1ex42\r\n",
        );
        assert_eq!(output, b"a\n\r\x1e\x1f\xff");
        assert_eq!(errors, b"bad");
        assert_eq!(console.ending(), Ending::Exited(42));
        assert_eq!(console.last_lines()[..2], ["log", "more"]);
    }

    #[test]
    fn a_person_is_shown_no_frames_and_no_answers_to_keys() {
        let bytes = b"l\x06og\r\n\x1eb\r\n\x1eoa\x06\x1fJ\r\n\r\n\x1er\r\n";
        assert_eq!(Frames::default().readable(bytes), b"log\r\na\x06\n\r\n");
        assert_eq!(heard(bytes).0.ending(), Ending::Rebooted);
    }

    #[test]
    fn a_panic_counts_even_inside_a_frame_but_not_as_output() {
        let line = "[    1.000000] Kernel panic - not syncing: oops";
        let (printed, ..) = heard(format!("\x1eo{line}\x1fJ\r\n").as_bytes());
        assert_eq!(printed.ending(), Ending::Vanished);
        let (real, ..) = heard(format!("log\r\n\x1eohalf\r{line}\r\nat\r\n").as_bytes());
        assert_eq!(real.ending(), Ending::Panicked(line.into()));
        assert_eq!(real.last_lines(), [line, "at"]);
    }
}
