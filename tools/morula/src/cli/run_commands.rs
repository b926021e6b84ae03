//! `morula boot --run`: what becomes of its ending.

use std::fmt;
use std::io::{self, Write};
use std::str::FromStr;
use std::time::{Duration, Instant};

use anyhow::{Error, Result, bail};
use morula::outlet::Outlet;
use morula::qemu::Machine;
use morula::script::{self, Ending};
use morula::signals::Signals;

/// As with `timeout`, these two statuses are the tool's own.
const TIMED_OUT: u8 = 124;
const SYSTEM_FAILED: u8 = 125;

/// The error of a command that has said all that there is to say, and ends with this status.
#[derive(Debug)]
pub struct Status(pub u8);

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "status {}", self.0)
    }
}

impl std::error::Error for Status {}

/// The value of `--timeout`.
#[derive(Clone, Copy)]
pub struct Seconds(Duration);

impl FromStr for Seconds {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.parse().map(Duration::try_from_secs_f64) {
            Ok(Ok(time)) if !time.is_zero() => Ok(Self(time)),
            _ => bail!("it is a number of seconds, above 0"),
        }
    }
}

/// Runs a machine that has its commands, and ends as they do.
pub fn run(machine: &Machine, timeout: Option<Seconds>, lasting: bool) -> Result<()> {
    let (ending, console) = script::run(
        machine,
        timeout.map(|time| time.0),
        lasting,
        &Signals::catch()?,
    )?;
    let awaited = if console.has_begun() {
        "the commands had ended"
    } else {
        "the boot had completed"
    };
    let (status, cause) = match ending {
        Ending::Exited(0) => return Ok(()),
        Ending::Exited(status) => bail!(Status(status)),
        Ending::Signaled(signal) => bail!(Status(128 + signal as u8)),
        Ending::TimedOut => (TIMED_OUT, format!("timed out before {awaited}")),
        Ending::Panicked(line) => (SYSTEM_FAILED, format!("the kernel panicked: {line}")),
        Ending::Rebooted => (
            SYSTEM_FAILED,
            "the machine rebooted, and no command runs after that".into(),
        ),
        Ending::Vanished => (
            SYSTEM_FAILED,
            format!("the machine went off before {awaited}"),
        ),
    };
    // Standard error may be the very pipe that nobody empties.
    let ended = Instant::now();
    let mut errors = Outlet::new(io::stderr(), || ended.elapsed() > Duration::from_secs(2));
    // A slow command is no fault of the system's, and its log would only be in the way.
    if status == SYSTEM_FAILED || !console.has_begun() {
        let _ = writeln!(errors, "{}", console.last_lines().join("\n"));
    }
    let _ = writeln!(errors, "morula: {cause}");
    bail!(Status(status))
}
