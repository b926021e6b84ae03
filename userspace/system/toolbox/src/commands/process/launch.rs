//! The commands that run another command in changed circumstances, and `id`, which shows them.

use crate::commands::machine::duration;
use crate::failure::{About, Failure, Outcome};
use crate::input::for_each_file;
use crate::options::{Options, at_least};
use crate::sh::{NotRun, exec_program};
use alloc::{format, string::String, string::ToString, vec, vec::Vec};
use sys::process::{self, Fork, Pid};
use sys::signal::{self, Signal, SignalFd};
use sys::{poll, users};

pub fn environment() -> Vec<String> {
    Vec::from_iter(
        sys::env::vars()
            .iter()
            .map(|(name, value)| format!("{name}={value}")),
    )
}

pub fn exec(words: &[String], environment: &[String]) -> ! {
    let NotRun { status, message } = exec_program(words, environment);
    sys::eprintln!("{}: {message}", crate::commands::running());
    process::exit(status)
}

pub fn spawn(words: &[String]) -> Outcome<Pid> {
    match process::fork()? {
        Fork::Parent(child) => Ok(child),
        Fork::Child => {
            signal::unblock_all()?;
            exec(words, &environment())
        }
    }
}

/// Android's `su`, which only root can use here: the toolbox is not set-user-ID.
pub fn su(words: &[String]) -> Outcome {
    let is_user = words.first().is_some_and(|word| word != "-c");
    let (who, command) = words.split_at(is_user.into());
    let names = who.first().map_or("root", String::as_str).split(',');
    let id = |name| users::id(name).ok_or(format!("unknown user or group '{name}'"));
    let ids = Result::<Vec<_>, _>::from_iter(names.map(id))?;
    process::set_groups(ids.get(2..).unwrap_or_default()).about("only root may change its user")?;
    process::set_gid(*ids.get(1).unwrap_or(&ids[0]))?;
    process::set_uid(ids[0])?;
    match command.first() {
        Some(program) if program != "-c" => exec(command, &environment()),
        _ => exec(&[&["sh".into()], command].concat(), &environment()),
    }
}

pub fn id(words: &[String]) -> Outcome {
    let options = Options::parse(words, "u g G n")?;
    let (uid, gid, mut groups) = (process::uid(), process::gid(), process::groups()?);
    groups.retain(|&group| group != gid);
    groups.insert(0, gid);
    let both = |id: &u32| format!("{id}({})", users::name(*id));
    let one = |id: &u32| {
        if options.has("n") {
            users::name(*id)
        } else {
            id.to_string()
        }
    };
    match ["u", "g", "G"].map(|flag| options.has(flag)) {
        [true, _, _] => outln!("{}", one(&uid)),
        [_, true, _] => outln!("{}", one(&gid)),
        [_, _, true] => outln!("{}", Vec::from_iter(groups.iter().map(one)).join(" ")),
        _ => {
            let groups = Vec::from_iter(groups.iter().map(both)).join(",");
            outln!("uid={} gid={} groups={groups}", both(&uid), both(&gid));
        }
    }
    Ok(())
}

pub fn whoami(_: &[String]) -> Outcome {
    id(&["-un".into()])
}

pub fn env(mut words: &[String]) -> Outcome {
    let mut variables = environment();
    if Options::take_leading(&mut words, "i").has("i") {
        variables.clear();
    }
    while let [word, rest @ ..] = words
        && let Some(end) = word.find('=')
    {
        variables.retain(|old| !old.starts_with(&word[..=end]));
        variables.push(word.clone());
        words = rest;
    }
    if !words.is_empty() {
        exec(words, &variables);
    }
    for variable in variables {
        outln!("{variable}");
    }
    Ok(())
}

pub fn timeout(words: &[String]) -> Outcome {
    const TIMED_OUT: i32 = 124;
    let options = Options::parse(words, "+s:")?;
    let operands = at_least(2, &options.operands)?;
    let name = options.value("s").unwrap_or("TERM");
    let signal = Signal::from_name(name).ok_or(format!("unknown signal '{name}'"))?;
    let (patience, deaths) = (duration(operands[0])?, SignalFd::new(&[Signal::CHLD])?);
    let child = spawn(&words[words.len() - operands.len() + 1..])?;
    let is_late = !deaths.wait_for(poll::READABLE, Some(patience))?;
    if is_late {
        process::kill(child, signal)?;
    }
    let status = process::wait(child)?.1.code();
    Err(Failure::Status(if is_late { TIMED_OUT } else { status }))
}

/// Splits at white space only: quotes in the input are text.
pub fn xargs(words: &[String]) -> Outcome {
    const FAILED: i32 = 123;
    /// Half of what `execve` takes, which leaves room for the command and the environment.
    const MOST_BYTES: usize = 64 * 1024;
    let options = Options::parse(words, "+n:")?;
    let command = match &words[words.len() - options.operands.len()..] {
        [] => vec!["echo".into()],
        command => command.into(),
    };
    let mut items = Vec::new();
    for_each_file(&[], |input| {
        while let Some(line) = input.text_line()? {
            items.extend(line.split_whitespace().map(String::from));
        }
        Ok(())
    })?;
    let mut outcome = Ok(());
    let (most, mut rest) = (options.number("n")?.unwrap_or(1000_usize), &items[..]);
    while !rest.is_empty() {
        let mut bytes = 0;
        let fitting = rest.iter().take(most).take_while(|item| {
            bytes += item.len() + 1 + size_of::<usize>();
            bytes <= MOST_BYTES
        });
        let (batch, later) = rest.split_at(fitting.count().max(1));
        rest = later;
        if !process::wait(spawn(&[&command, batch].concat())?)?
            .1
            .success()
        {
            outcome = Err(Failure::Status(FAILED));
        }
    }
    outcome
}
