//! The commands that say how much of the CPUs a thread gets, and of which. Android: toybox's.

use super::launch::{environment, exec};
use crate::failure::{About, Failure, Outcome};
use crate::options::{Options, at_least, number};
use alloc::{format, string::String, vec::Vec};
use sys::process::Pid;
use sys::sched::{self, Whose};
use sys::{Errno, proc, users};

pub const NICE: &str = "[-n INCREMENT] COMMAND...
  It adds 10 by default. From -20 to 19, each step gives a fifth less of a busy CPU.";

pub const RENICE: &str = "[-gpu] -n INCREMENT ID...
  An ID is a thread (-p, the default), a process group (-g) or a user (-u).";

pub const TASKSET: &str = "MASK COMMAND... | [-a] -p [MASK] PID
  MASK has a bit for each CPU, in hexadecimal: 1 is CPU 0, and 3 is CPUs 0 and 1.
  -p  show or change the mask of a running thread
  -a  and of all the other threads of its process";

pub fn nice(words: &[String]) -> Outcome {
    let options = Options::parse(words, "+n:")?;
    let command = at_least(1, &words[words.len() - options.operands.len()..])?;
    let increment = options.number("n")?.unwrap_or(10);
    add_to_nice(Whose::Thread(0), increment).about("cannot set the priority")?;
    exec(command, &environment())
}

pub fn renice(words: &[String]) -> Outcome {
    let options = Options::parse(words, "g p u n:")?;
    let increment = options.number("n")?;
    let increment = increment.ok_or_else(|| Failure::usage("-n is needed"))?;
    let whose = |id: &str| -> Outcome<Whose> {
        Ok(match ["u", "g"].map(|flag| options.has(flag)) {
            [true, _] => Whose::User(users::id(id).ok_or(format!("unknown user '{id}'"))?),
            [_, true] => Whose::Group(number(id)?),
            _ => Whose::Thread(number(id)?),
        })
    };
    let mut outcome = Ok(());
    for id in at_least(1, &options.operands)? {
        if let Err(error) = add_to_nice(whose(id)?, increment) {
            sys::eprintln!("renice: {id}: {error}");
            outcome = Err(Failure::Status(1));
        }
    }
    outcome
}

fn add_to_nice(whose: Whose, increment: i32) -> sys::Result<()> {
    sched::set_nice(whose, sched::nice(whose)?.saturating_add(increment))
}

pub fn taskset(words: &[String]) -> Outcome {
    let options = Options::parse(words, "+a p")?;
    let operands = &words[words.len() - options.operands.len()..];
    let (mask, pid) = match operands {
        _ if !options.has("p") => {
            let (mask, command) = at_least(2, operands)?.split_at(1);
            set_mask(0, parse_mask(&mask[0])?)?;
            exec(command, &environment())
        }
        [pid] => (None, number(pid)?),
        [mask, pid] => (Some(parse_mask(mask)?), number(pid)?),
        _ => {
            return Err(Failure::usage(
                "-p takes a PID, with a MASK before it or none",
            ));
        }
    };
    let mut threads = Vec::from([pid]);
    if options.has("a") {
        let all = proc::Process(pid).threads().map(|thread| thread.tid);
        threads.extend(all.filter(|&tid| tid != pid));
    }
    for tid in threads {
        let now = || sched::affinity(tid).about(tid);
        outln!("pid {tid}'s current affinity mask: {:x}", now()?);
        if let Some(mask) = mask {
            set_mask(tid, mask)?;
            outln!("pid {tid}'s new affinity mask: {:x}", now()?);
        }
    }
    Ok(())
}

fn parse_mask(text: &str) -> Outcome<u64> {
    let mask = u64::from_str_radix(text.trim_start_matches("0x"), 16);
    mask.map_err(|_| Failure::usage(format!("bad mask '{text}'")))
}

fn set_mask(thread: Pid, mask: u64) -> Outcome {
    match sched::set_affinity(thread, mask) {
        Err(Errno::EINVAL) => Err(format!("the mask {mask:x} has no CPU of this machine").into()),
        result => result.about(thread),
    }
}
