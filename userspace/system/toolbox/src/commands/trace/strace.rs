//! `strace`: a program's system calls, with those of its threads and children.
//!
//! Differs from the real one: it reads the kernel's trace and stops nothing, since there is no
//! ptrace. So of all that arguments point at, it shows names and the start of each buffer, but no
//! structures.

use alloc::collections::BTreeMap;
use alloc::{format, string::String};

use sys::eprintln;
use sys::process::{self, Fork};
use sys::time::Duration;

use super::system_calls::{Arguments, describe_arguments, describe_result, parse_arguments};
use super::{Line, Trace, ending_signals};
use crate::commands::process::launch::{environment, exec};
use crate::failure::{Failure, Outcome};
use crate::options::Options;

pub const USAGE: &str = "[-s SIZE] COMMAND... | -p PID
  -s  how much of each buffer to show (32); the kernel keeps 256 bytes";

/// The kernel's own -515: a page had to be read from the disk, and the call is made anew.
const AGAIN: &str = "0xfffffffffffffdfd";

pub fn strace(words: &[String]) -> Outcome {
    let options = Options::parse(words, "+f p: s:")?;
    let command = &words[words.len() - options.operands.len()..];
    let limit = options.number("s")?.unwrap_or(32);
    let (mut trace, signals) = (Trace::open()?, ending_signals()?);
    let start = |pid| trace.start(&["syscalls"], Some(pid), None);
    let pid = match options.number("p")? {
        Some(pid) if super::process_name(pid).is_none() => Err(format!("no process {pid}"))?,
        Some(pid) => start(pid).map(|()| pid)?,
        None if command.is_empty() => return Err(Failure::usage("what is to be traced?")),
        None => launch_traced(command, start)?,
    };

    let call = |name: &str, arguments: &Arguments| {
        format!("{name}({})", describe_arguments(arguments, limit))
    };
    // Calls that have begun, by thread.
    let mut begun = BTreeMap::<i32, (String, Arguments)>::new();
    trace.follow(&signals, Duration::ZERO, |text| {
        let Some(Line { tid, event, .. }) = Line::parse(text) else {
            eprintln!("{text}");
            return Ok(true);
        };
        let who = if tid == pid {
            String::new()
        } else {
            format!("[pid {tid}] ")
        };
        match Event::parse(event) {
            Some(Event::Entry(name @ ("exit" | "exit_group"), arguments)) => {
                eprintln!("{who}{} = ?", call(name, &arguments));
                return Ok(tid != pid || !command.is_empty());
            }
            Some(Event::Entry(name, arguments)) => _ = begun.insert(tid, (name.into(), arguments)),
            Some(Event::Exit(_, AGAIN, _)) => {}
            Some(Event::Exit(name, result, filled)) => {
                let call = match begun.remove(&tid) {
                    Some((_, arguments)) => call(name, &with_filled(arguments, &filled)),
                    None => format!("<... {name} resumed>"),
                };
                eprintln!("{who}{call} = {}", describe_result(result));
            }
            None => {}
        }
        Ok(true)
    })?;
    for (tid, (name, arguments)) in begun {
        eprintln!("[pid {tid}] {} <unfinished ...>", call(&name, &arguments));
    }
    match process::try_wait(pid) {
        Ok(Some((_, status))) => Err(Failure::Status(status.code())),
        _ => Ok(()),
    }
}

enum Event<'a> {
    /// `sys_NAME(ARGUMENTS)`.
    Entry(&'a str, Arguments),
    /// `sys_NAME -> RESULT`, and then the argument that the call has filled.
    Exit(&'a str, &'a str, Arguments),
}

impl<'a> Event<'a> {
    fn parse(event: &'a str) -> Option<Self> {
        let event = event.strip_prefix("sys_")?;
        let (name, rest) = event.split_at(event.find(['(', ' '])?);
        if let Some(rest) = rest.strip_prefix(" -> ") {
            let (result, filled) = rest.split_once(", ").unwrap_or((rest, ""));
            return Some(Self::Exit(name, result, parse_arguments(filled)));
        }
        let arguments = rest.strip_prefix('(')?.strip_suffix(')')?;
        Some(Self::Entry(name, parse_arguments(arguments)))
    }
}

/// What a call has read takes the place of the address that it was given.
fn with_filled(mut arguments: Arguments, filled: &Arguments) -> Arguments {
    for (name, text) in &mut arguments {
        if let Some((_, contents)) = filled.iter().find(|(it, _)| it == name) {
            text.clone_from(contents);
        }
    }
    arguments
}

/// The child waits until the trace has begun.
fn launch_traced(command: &[String], start: impl FnOnce(i32) -> Outcome) -> Outcome<i32> {
    let (gate, opener) = sys::fd::pipe()?;
    match process::fork()? {
        Fork::Parent(child) => start(child).map(|()| child),
        Fork::Child => {
            drop(opener);
            sys::signal::unblock_all()?;
            gate.read(&mut [0])?;
            exec(command, &environment())
        }
    }
}
