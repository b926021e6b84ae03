//! `strace`: a program's system calls, with those of its threads and children.
//!
//! Differs from the real one: it reads the kernel's trace and stops nothing, since there is no
//! ptrace. So of all that arguments point at, only paths are shown.

use alloc::collections::BTreeMap;
use alloc::{format, string::String, vec::Vec};

use sys::process::{self, Fork};
use sys::time::Duration;
use sys::{Errno, eprintln};

use super::{Line, Trace, ending_signals};
use crate::commands::process::launch::{environment, exec};
use crate::failure::{Failure, Outcome};
use crate::options::Options;

/// Arguments that read better in decimal.
const NUMBERS: [&str; 11] = [
    "fd", "dir", "len", "size", "count", "pid", "tid", "signal", "code", "uid", "gid",
];

pub fn strace(words: &[String]) -> Outcome {
    let options = Options::parse(words, "+f p:")?;
    let command = &words[words.len() - options.operands.len()..];
    let (mut trace, signals) = (Trace::open()?, ending_signals()?);
    let start = |pid| trace.start(&["syscalls"], Some(pid), None);
    let pid = match options.number("p")? {
        Some(pid) if super::process_name(pid).is_none() => Err(format!("no process {pid}"))?,
        Some(pid) => start(pid).map(|()| pid)?,
        None if command.is_empty() => return Err(Failure::usage("what is to be traced?")),
        None => launch_traced(command, start)?,
    };

    // Calls that have begun, by thread.
    let mut begun = BTreeMap::new();
    trace.follow(&signals, Duration::ZERO, |text| {
        let Some((line, call)) =
            Line::parse(text).and_then(|line| Some((line.tid, line.event.strip_prefix("sys_")?)))
        else {
            eprintln!("{text}");
            return Ok(true);
        };
        let who = if line == pid {
            String::new()
        } else {
            format!("[pid {line}] ")
        };
        match (
            call.strip_suffix(')').and_then(|call| call.split_once('(')),
            call.split_once(" -> "),
        ) {
            (Some((name @ ("exit" | "exit_group"), arguments)), _) => {
                eprintln!("{who}{name}({}) = ?", describe_arguments(arguments));
                return Ok(line != pid || !command.is_empty());
            }
            (Some((name, arguments)), _) => {
                begun.insert(line, format!("{name}({})", describe_arguments(arguments)));
            }
            (_, Some((name, result))) => {
                let call = begun
                    .remove(&line)
                    .unwrap_or(format!("<... {name} resumed>"));
                eprintln!("{who}{call} = {}", describe_result(result));
            }
            _ => {}
        }
        Ok(true)
    })?;
    for (tid, call) in begun {
        eprintln!("[pid {tid}] {call} <unfinished ...>");
    }
    match process::try_wait(pid) {
        Ok(Some((_, status))) => Err(Failure::Status(status.code())),
        _ => Ok(()),
    }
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

fn hexadecimal(text: &str) -> Option<i64> {
    Some(u64::from_str_radix(text.strip_prefix("0x")?, 16).ok()? as i64)
}

/// From `fd: 0x1, path: "/x", …`.
fn describe_arguments(arguments: &str) -> String {
    // A path may hold commas, and nothing after it has quotes.
    if let Some((before, rest)) = arguments.split_once("path: \"")
        && let Some((path, after)) = rest.rsplit_once('"')
    {
        let parts = [
            describe_arguments(before),
            format!("\"{path}\""),
            describe_arguments(after),
        ];
        return Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(", ");
    }
    let described = arguments.split(", ").filter_map(|argument| {
        let (name, text) = argument.split_once(": ")?;
        Some(match hexadecimal(text)? {
            value if name == "dir" && value as i32 == sys::abi::AT_FDCWD => "AT_FDCWD".into(),
            value if NUMBERS.contains(&name) || (0..10).contains(&value) => {
                format!("{}", value as i32)
            }
            _ => text.into(),
        })
    });
    Vec::from_iter(described).join(", ")
}

fn describe_result(text: &str) -> String {
    match hexadecimal(text) {
        Some(-514..=-512) => "? (interrupted by a signal)".into(),
        Some(error @ -4095..0) => format!("-1 {0:?} ({0})", Errno(-error as i32)),
        Some(small @ 0..0x100_0000) => format!("{small}"),
        _ => text.into(),
    }
}
