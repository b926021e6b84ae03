//! `debuggerd -b`: the stack of each thread of a process, which then runs on.
//!
//! Differs from Android: there are no tombstones, so `-b` is needed.

use crate::failure::{About, Failure, Outcome};
use crate::options::{Options, exactly, number};
use alloc::string::String;
use sys::time::Duration;

pub const USAGE: &str = "-b PID";

/// For the whole process. Android's `dumpStackTraces` allows as much.
const PATIENCE: Duration = Duration::from_secs(20);

pub fn debuggerd(words: &[String]) -> Outcome {
    let options = Options::parse(words, "b backtrace")?;
    let [pid] = exactly(&options.operands)?;
    if !options.has("b") && !options.has("backtrace") {
        return Err(Failure::usage(
            "there are no tombstones here: give -b for a backtrace",
        ));
    }
    // `kill` would take any other number for a group of processes.
    let process = number::<u32>(pid)?.try_into().ok().filter(|&pid| pid > 0);
    let stacks = process
        .ok_or(sys::Errno::ESRCH)
        .and_then(|pid| sys::backtrace::remote::dump_stacks(pid, PATIENCE))
        .about(pid)?;
    // A process chooses its own names, and must not steer the terminal with them.
    for line in stacks.text.lines() {
        outln!("{}", super::printable(line));
    }
    if stacks.answered == 0 {
        return Err(sys::Errno::ETIMEDOUT).about("no thread gave a stack");
    }
    Ok(())
}
