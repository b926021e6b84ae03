//! `kill`, and the commands that find processes by name.

use super::Task;
use crate::failure::{About, Failure, Outcome, succeed_if};
use crate::input::for_each;
use crate::language::regex::{Dialect, Regex};
use crate::options::{Options, at_least, exactly, number};
use alloc::{format, string::String, string::ToString, vec::Vec};
use sys::process::{self, Pid};
use sys::signal::Signal;

/// Takes `-SIGNAL` or `-s SIGNAL` from the front. At least one word must follow.
fn signal_and_rest(words: &[String]) -> Outcome<(Signal, &[String])> {
    let (name, rest) = match words {
        [flag, name, rest @ ..] if flag == "-s" => (name.as_str(), rest),
        [flag, rest @ ..] if flag.starts_with('-') && flag != "--" => (&flag[1..], rest),
        _ => ("TERM", words),
    };
    let signal = Signal::from_name(name).ok_or(format!("unknown signal '{name}'"))?;
    match rest.strip_prefix(&["--".into()]).unwrap_or(rest) {
        [] => Err(Failure::usage("no process is named")),
        rest => Ok((signal, rest)),
    }
}

pub fn kill(words: &[String]) -> Outcome {
    if words == ["-l"] {
        for (signal, name) in Signal::NAMED {
            outln!("{:2} {name}", signal.0);
        }
        return Ok(());
    }
    let (signal, targets) = signal_and_rest(words)?;
    for_each(targets, |target| {
        process::kill(number(target.trim())?, signal).about(target)
    })
}

fn named(name: &str) -> Vec<Pid> {
    let is_named = |task: &Task| {
        task.name() == name || task.arguments.first().is_some_and(|first| first == name)
    };
    let tasks = Task::all(false).into_iter().filter(is_named);
    Vec::from_iter(
        tasks
            .map(|task| task.pid)
            .filter(|&pid| pid != process::id()),
    )
}

pub fn killall(words: &[String]) -> Outcome {
    let (signal, names) = signal_and_rest(words)?;
    for_each(names, |name| match &named(name)[..] {
        [] => Err(sys::Errno::ESRCH).about(name),
        pids => for_each(pids, |&pid| process::kill(pid, signal).about(name)),
    })
}

/// The other processes whose name, or with `-f` whose whole command line, matches the pattern.
fn matching(options: &Options) -> Outcome<Vec<Task>> {
    let [pattern] = exactly(&options.operands)?;
    let pattern = Regex::new(pattern, Dialect::Extended).map_err(Failure::Usage)?;
    let mut tasks = Task::all(false);
    tasks.retain(|task| {
        let text = if options.has("f") {
            task.arguments.join(" ")
        } else {
            task.name()
        };
        task.pid != process::id() && pattern.is_match(&text)
    });
    succeed_if(!tasks.is_empty())?;
    Ok(tasks)
}

pub fn pgrep(words: &[String]) -> Outcome {
    let options = Options::parse(words, "f l")?;
    for task in matching(&options)? {
        if options.has("l") {
            outln!("{} {}", task.pid, task.name())
        } else {
            outln!("{}", task.pid)
        }
    }
    Ok(())
}

pub fn pkill(words: &[String]) -> Outcome {
    let (signal, words) = match words.first() {
        Some(flag) if flag == "-f" => (Signal::TERM, words),
        _ => signal_and_rest(words)?,
    };
    let tasks = matching(&Options::parse(words, "f")?)?;
    for_each(tasks, |task| {
        process::kill(task.pid, signal).about(task.name())
    })
}

pub fn pidof(words: &[String]) -> Outcome {
    let options = Options::parse(words, "s")?;
    let names = at_least(1, &options.operands)?;
    let pids = names.iter().flat_map(|name| named(name));
    let pids = pids.take(if options.has("s") { 1 } else { usize::MAX });
    let pids = Vec::from_iter(pids.map(|pid| pid.to_string()));
    succeed_if(!pids.is_empty())?;
    outln!("{}", pids.join(" "));
    Ok(())
}
