//! The commands that cannot be programs, because they change the shell itself.

use super::{Flow, Jump, Shell, find_program, input};
use crate::commands;
use crate::language::expand::separators;
use crate::language::syntax::{is_name, quote};
use crate::options::Options;
use alloc::{format, string::String, string::ToString, vec::Vec};
use sys::signal::{self, Action, Signal};
use sys::{fs, println, process};

/// How a builtin ends, if not with a status.
enum Stop {
    Failed(String),
    Jump(Jump),
}

impl From<String> for Stop {
    fn from(message: String) -> Self {
        Self::Failed(message)
    }
}

impl From<Jump> for Stop {
    fn from(jump: Jump) -> Self {
        Self::Jump(jump)
    }
}

type Ended = Result<i32, Stop>;
type Builtin = fn(&mut Shell, &[String]) -> Ended;

#[rustfmt::skip]
const BUILTINS: &[(&str, Builtin)] = &[
    (":", |_, _| Ok(0)),
    (".", source),
    ("break", |shell, words| leave_loops(shell, words, Jump::Break)),
    ("cd", cd),
    ("command", command),
    ("continue", |shell, words| leave_loops(shell, words, Jump::Continue)),
    ("eval", |shell, words| Ok(shell.run_lines(&mut words.join(" ").lines())?)),
    ("exec", exec),
    ("exit", |shell, words| Err(Jump::Exit(number(words, shell.status)?).into())),
    ("export", |shell, words| declare(shell, words, "export")),
    ("history", history),
    ("jobs", jobs),
    ("kill", kill),
    ("local", |shell, words| declare(shell, words, "local")),
    ("read", read),
    ("readonly", |shell, words| declare(shell, words, "readonly")),
    ("return", |shell, words| Err(Jump::Return(number(words, shell.status)?).into())),
    ("set", set),
    ("shift", shift),
    ("source", source),
    ("trap", trap),
    ("type", describe),
    ("umask", umask),
    ("unset", unset),
    ("wait", wait),
];

/// Programs that never wait and that loops use most, so the shell runs them without a fork.
const IN_PROCESS: [&str; 7] = ["[", "echo", "false", "printf", "pwd", "test", "true"];

const LONG_FLAGS: [(&str, char); 4] = [
    ("errexit", 'e'),
    ("nounset", 'u'),
    ("pipefail", 'p'),
    ("xtrace", 'x'),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    BUILTINS.iter().map(|row| row.0)
}

/// Runs `words` if the first names a builtin.
pub(super) fn run(shell: &mut Shell, words: &[String]) -> Option<Flow> {
    let (name, arguments) = words.split_first()?;
    if IN_PROCESS.contains(&name.as_str()) {
        return Some(Ok(commands::find(name)?.run(arguments)));
    }
    let builtin = BUILTINS.iter().find(|row| row.0 == name)?.1;
    Some(match builtin(shell, arguments) {
        Ok(status) => Ok(status),
        Err(Stop::Jump(jump)) => Err(jump),
        Err(Stop::Failed(message)) => {
            shell.complain(format_args!("{name}: {message}"));
            Ok(1)
        }
    })
}

fn number<T: core::str::FromStr>(words: &[String], default: T) -> Result<T, String> {
    let parse = |word: &String| word.parse().map_err(|_| format!("bad number '{word}'"));
    words.first().map_or(Ok(default), parse)
}

fn name(word: &str) -> Result<&str, String> {
    let name = is_name(word).then_some(word);
    name.ok_or_else(|| format!("'{word}' is not a name"))
}

fn leave_loops(shell: &mut Shell, words: &[String], jump: fn(u32) -> Jump) -> Ended {
    match number(words, 1)?.min(shell.loops) {
        0 => Err(String::from("no loop to leave").into()),
        loops => Err(jump(loops).into()),
    }
}

fn source(shell: &mut Shell, words: &[String]) -> Ended {
    let path = words.first().ok_or(String::from("no file is named"))?;
    let outer = (words.len() > 1).then(|| shell.replace_arguments(&words[1..]));
    let flow = shell.run_file(path);
    if let Some(arguments) = outer {
        shell.arguments = arguments;
    }
    match flow {
        Err(Jump::Return(status)) => Ok(status),
        flow => Ok(flow?),
    }
}

fn cd(shell: &mut Shell, words: &[String]) -> Ended {
    let variables = &mut shell.variables;
    let target = match words.first().map(String::as_str) {
        None => variables.get("HOME").unwrap_or("/"),
        Some("-") => match variables.get("OLDPWD") {
            Some(folder) => {
                println!("{folder}");
                folder
            }
            None => ".",
        },
        Some(path) => path,
    };
    fs::set_current_dir(target).map_err(|error| format!("{target}: {error}"))?;
    variables.set("OLDPWD", variables.get("PWD").map(String::from))?;
    variables.set("PWD", fs::current_dir().ok())?;
    Ok(0)
}

fn command(shell: &mut Shell, words: &[String]) -> Ended {
    match words {
        [] => Ok(0),
        [flag, name] if flag == "-v" => match meaning(shell, name) {
            Some(meaning) => {
                println!(
                    "{}",
                    if meaning.contains('/') {
                        &meaning
                    } else {
                        name
                    }
                );
                Ok(0)
            }
            None => Ok(1),
        },
        _ => Ok(run(shell, words).unwrap_or_else(|| shell.run_program(words, false))?),
    }
}

fn meaning(shell: &Shell, name: &str) -> Option<String> {
    if shell.functions.contains_key(name) {
        Some("a function".into())
    } else if names().chain(IN_PROCESS).any(|builtin| builtin == name) {
        Some("a shell builtin".into())
    } else {
        let path = find_program(name, shell.variables.get("PATH").unwrap_or_default());
        path.filter(|path| fs::exists(path))
    }
}

fn describe(shell: &mut Shell, words: &[String]) -> Ended {
    for word in words {
        let meaning = meaning(shell, word).ok_or_else(|| format!("{word}: not found"))?;
        println!("{word} is {meaning}");
    }
    Ok(0)
}

fn exec(shell: &mut Shell, words: &[String]) -> Ended {
    if words.is_empty() {
        return Ok(0);
    }
    shell.become_subshell();
    Err(Jump::Exit(shell.run_program(words, true)?).into())
}

/// `export`, `local` and `readonly`.
fn declare(shell: &mut Shell, words: &[String], how: &str) -> Ended {
    let variables = &mut shell.variables;
    if words.is_empty() || words == ["-p"] {
        for (name, variable) in &variables.all {
            let is_listed = if how == "export" {
                variable.is_exported
            } else {
                variable.is_readonly
            };
            if let Some(value) = variable.value.as_ref().filter(|_| is_listed) {
                println!("{how} {name}={}", quote(value));
            }
        }
        return Ok(0);
    }
    for word in words {
        let (left, value) = word.split_once('=').unzip();
        let name = name(left.unwrap_or(word))?;
        if how == "local" {
            variables.make_local(name);
        }
        if value.is_some() || how == "local" {
            variables.set(name, value.map(String::from))?;
        }
        variables.entry(name).is_exported |= how == "export";
        variables.entry(name).is_readonly |= how == "readonly";
    }
    Ok(0)
}

fn unset(shell: &mut Shell, mut words: &[String]) -> Ended {
    let is_function = Options::take_leading(&mut words, "f").has("f");
    for word in words.iter().filter(|word| !word.starts_with('-')) {
        if is_function {
            shell.functions.remove(word);
        } else {
            shell.variables.set(word, None)?;
            shell.variables.all.remove(word);
        }
    }
    Ok(0)
}

fn history(shell: &mut Shell, _: &[String]) -> Ended {
    for (number, line) in (1..).zip(shell.editor.borrow().history()) {
        println!("{number}\t{line}");
    }
    Ok(0)
}

fn jobs(shell: &mut Shell, _: &[String]) -> Ended {
    shell.jobs.print();
    Ok(0)
}

/// The program `kill`, after each `%JOB` has become a process or its group.
fn kill(shell: &mut Shell, words: &[String]) -> Ended {
    let mut words = Vec::from(words);
    for word in words.iter_mut().filter(|word| word.starts_with('%')) {
        let pid = shell
            .jobs
            .find(word)
            .ok_or_else(|| format!("{word}: no such job"))?;
        let leads_group = process::group(pid) == Ok(pid);
        // With a space before it, a group's minus sign is not taken for a signal's.
        *word = if leads_group {
            format!(" -{pid}")
        } else {
            pid.to_string()
        };
    }
    Ok(commands::find("kill").map_or(127, |kill| kill.run(&words)))
}

fn wait(shell: &mut Shell, words: &[String]) -> Ended {
    let find = |word: &String| {
        shell
            .jobs
            .find(word)
            .ok_or_else(|| format!("{word}: no such job"))
    };
    let named = Result::<Vec<_>, _>::from_iter(words.iter().map(find))?;
    let mut status = 0;
    for pid in if words.is_empty() {
        shell.jobs.pids()
    } else {
        named
    } {
        match shell.jobs.wait(pid) {
            Some(last) if !words.is_empty() => status = last,
            Some(_) => {}
            None => return Ok(128 + Signal::INT.0),
        }
    }
    Ok(status)
}

/// `read [-r] [NAME...]`: the last name gets the rest of the line.
fn read(shell: &mut Shell, mut names: &[String]) -> Ended {
    let is_raw = Options::take_leading(&mut names, "r").has("r");
    let mut line = input::read_line();
    while !is_raw && line.ends_with(b"\\\n") {
        line.truncate(line.len() - 2);
        line.extend(input::read_line());
    }
    let is_whole = line.pop_if(|last| *last == b'\n').is_some();
    let mut is_escape = false;
    line.retain(|&byte| {
        is_escape = !is_raw && !is_escape && byte == b'\\';
        !is_escape
    });
    let (line, separators) = (String::from_utf8_lossy(&line), separators(shell));
    let is_blank = |c: char| c.is_ascii_whitespace() && separators.contains(c);
    let mut rest = line.trim_matches(is_blank);
    for word in &names[..names.len().saturating_sub(1)] {
        let (field, after) = rest
            .split_once(|c| separators.contains(c))
            .unwrap_or((rest, ""));
        shell.variables.set(name(word)?, Some(field.into()))?;
        rest = after.trim_start_matches(is_blank);
    }
    let last = name(names.last().map_or("REPLY", String::as_str))?;
    shell.variables.set(last, Some(rest.into()))?;
    Ok((!is_whole).into())
}

fn set(shell: &mut Shell, words: &[String]) -> Ended {
    for (name, variable) in shell.variables.all.iter().filter(|_| words.is_empty()) {
        variable
            .value
            .iter()
            .for_each(|value| println!("{name}={}", quote(value)));
    }
    let operands = shell.set_flags(words, "eux")?;
    if !operands.is_empty() || words.last().is_some_and(|last| last == "--") {
        shell.replace_arguments(operands);
    }
    Ok(0)
}

impl Shell {
    /// Applies the leading `-x`, `+x` and `-o NAME`, and returns the words that are left.
    pub(super) fn set_flags<'a>(
        &mut self,
        mut words: &'a [String],
        known: &str,
    ) -> Result<&'a [String], String> {
        while let [word, rest @ ..] = words
            && word.starts_with(['-', '+'])
        {
            words = rest;
            if word == "--" || word == "-" {
                break;
            }
            for letter in word.chars().skip(1) {
                let flag = match letter {
                    'o' => {
                        let name = words.split_off_first().map_or("", String::as_str);
                        let row = LONG_FLAGS.iter().find(|row| row.0 == name);
                        row.ok_or_else(|| format!("unknown option -o {name}"))?.1
                    }
                    _ if known.contains(letter) => letter,
                    _ => return Err(format!("unknown option -{letter}")),
                };
                self.flags.retain(|other| other != flag);
                self.flags.extend(word.starts_with('-').then_some(flag));
            }
        }
        Ok(words)
    }
}

fn shift(shell: &mut Shell, words: &[String]) -> Ended {
    let count = number(words, 1)?;
    if count > shell.arguments.len() {
        return Err(String::from("nothing to shift").into());
    }
    shell.arguments.by_ref().take(count).for_each(drop);
    Ok(0)
}

fn trap(shell: &mut Shell, words: &[String]) -> Ended {
    let Some((commands, signals)) = words.split_first() else {
        for (signal, commands) in &shell.traps {
            println!("trap -- {} {}", quote(commands), signal.0);
        }
        return Ok(0);
    };
    for word in signals {
        let signal = Signal::from_name(if word == "EXIT" { "0" } else { word });
        let signal = signal.ok_or_else(|| format!("unknown signal {word}"))?;
        let action = match commands.as_str() {
            "-" if signal != Signal::INT || !shell.has('i') => Action::Default,
            "" => Action::Ignore,
            _ => Action::Note,
        };
        if signal.0 != 0 {
            signal::set_action(signal, action).map_err(|error| format!("{word}: {error}"))?;
        }
        shell.traps.insert(signal, commands.clone());
        shell.traps.retain(|_, commands| commands != "-");
    }
    Ok(0)
}

fn umask(_: &mut Shell, words: &[String]) -> Ended {
    let mask = match words.first() {
        Some(word) => u32::from_str_radix(word, 8).map_err(|_| format!("bad mask '{word}'"))?,
        None => {
            let mask = fs::umask(0);
            println!("{mask:03o}");
            mask
        }
    };
    fs::umask(mask);
    Ok(0)
}
