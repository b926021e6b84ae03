//! Shell commands that a system runs by itself once it has booted, after which it powers off.
//! Android: `adb wait-for-device shell COMMANDS`.
//!
//! They travel in the rootfs, so no length, quote or character is a problem. The guest's `tohost`
//! runs them, and its file describes the frames in which their output comes back.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use crate::image::cpio::{Archive, Entry};
use crate::qemu::{Machine, Session, Transcript};
use crate::signals::Signals;

const MARK: u8 = 0x1e;
const ESCAPE: u8 = 0x1f;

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

/// How long a boot may take, if there is no time-out for the whole run.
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
    /// This signal came, or would have: `SIGPIPE` stands for an output that nobody reads any more.
    Signaled(i32),
}

/// Sorts the console's bytes into the commands' output and all else.
#[derive(Debug, Default)]
pub struct Console {
    /// The frame that is arriving, from its kind on.
    frame: Option<Vec<u8>>,
    log: Transcript,
    has_begun: bool,
    status: Option<u8>,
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
            match (&mut self.frame, byte) {
                (_, MARK) => self.frame = Some(Vec::new()),
                (None, _) => self.log.feed(&[byte]),
                (Some(_), b'\r' | b'\n') => match &unescape(self.frame.take())[..] {
                    [b'b'] => self.has_begun = true,
                    [b'o', bytes @ ..] => output.write_all(bytes)?,
                    [b'e', bytes @ ..] => output.flush().and(errors.write_all(bytes))?,
                    [b'x', digits @ ..] => {
                        self.status = String::from_utf8_lossy(digits).parse().ok()
                    }
                    _ => {}
                },
                (Some(frame), _) => frame.push(byte),
            }
        }
        output.flush()
    }

    /// Whether the boot has completed.
    pub fn has_begun(&self) -> bool {
        self.has_begun
    }

    /// How it has ended, once the machine is off.
    pub fn ending(&self) -> Ending {
        match (self.log.panic(), self.status) {
            (Some(line), _) => Ending::Panicked(line.into()),
            (None, Some(status)) => Ending::Exited(status),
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
    let mut session = Session::start(signals.spare(machine.command("stdio")))?;
    let (started, mut console) = (Instant::now(), Console::default());
    let ending = loop {
        let Some(bytes) = session.next_bytes(GLANCE) else {
            return Ok((console.ending(), console));
        };
        match console.feed(&bytes, &mut io::stdout(), &mut io::stderr()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                break Ending::Signaled(signal_hook::consts::SIGPIPE);
            }
            written => written.context("cannot write the commands' output")?,
        }
        let limit = timeout.or((!console.has_begun).then_some(BOOT_PATIENCE));
        if let Some(signal) = signals.take() {
            break Ending::Signaled(signal);
        } else if console.status.is_some() {
            break console.ending();
        } else if limit.is_some_and(|limit| started.elapsed() > limit) {
            break Ending::TimedOut;
        }
    };
    if lasting || console.status.is_some() {
        if console.status.is_none() {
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
    fn a_panic_counts_even_inside_a_frame_but_not_as_output() {
        let line = "[    1.000000] Kernel panic - not syncing: oops";
        let (printed, ..) = heard(format!("\x1eo{line}\x1fJ\r\n").as_bytes());
        assert_eq!(printed.ending(), Ending::Vanished);
        let (real, ..) = heard(format!("log\r\n\x1eohalf\r{line}\r\nat\r\n").as_bytes());
        assert_eq!(real.ending(), Ending::Panicked(line.into()));
        assert_eq!(real.last_lines(), [line, "at"]);
    }
}
