//! `sh`: reads commands and runs them. Android: mksh.
//!
//! ```text
//! keys ─ editor ─▶ lines ─ parser ─▶ syntax ─ expand ─▶ words ─ run ─▶ programs
//! ```
//!
//! This module is the part that meets the system: processes, descriptors, signals and the terminal.
//!
//! Differs from mksh: a job cannot be suspended, so there is no Ctrl-Z, `fg` or `bg`.

mod builtins;
mod input;
mod jobs;
mod program;
mod redirect;
mod run;
mod variables;

pub use builtins::names as builtin_names;
pub use program::{NotRun, exec_program, find_program};

use crate::editor::Editor;
use crate::failure::{Failure, Outcome};
use crate::language::parser::{self, Lines, Parser};
use crate::language::syntax::Command;
use alloc::{collections::BTreeMap, rc::Rc, string::String, vec};
use core::{cell::RefCell, fmt::Display};
use sys::fd::Fd;
use sys::process::{self, Pid};
use sys::signal::{self, Action, Signal};
use variables::Variables;

pub const USAGE: &str = "[-euxi] [-c COMMANDS [NAME] | FILE] [ARGUMENT...]";

/// Why the next command does not run.
enum Jump {
    /// Out of this many loops.
    Break(u32),
    Continue(u32),
    Return(i32),
    Exit(i32),
    /// A mistake or Ctrl-C: back to the prompt, or out of a script.
    Abort(i32),
}

/// A command's status, or a jump.
type Flow = Result<i32, Jump>;

#[derive(Default)]
struct Shell {
    variables: Variables,
    functions: BTreeMap<String, Rc<Command>>,
    /// `$0`
    name: String,
    /// `$1` and so on: those that `shift` has not taken.
    arguments: vec::IntoIter<String>,
    /// `$?`
    status: i32,
    /// `$$`
    pid: Pid,
    /// The letters of `set`. `p` stands for `pipefail`, and `i` says that a person is typing.
    flags: String,
    /// By signal, where 0 is the shell's exit.
    traps: BTreeMap<Signal, String>,
    jobs: jobs::Jobs,
    editor: Rc<RefCell<Editor>>,
    /// The script and the line, for messages.
    place: (Option<String>, usize),
    /// The status of the current command's last `$(…)`.
    substitution_status: i32,
    /// How many commands, loops and conditions enclose the current one.
    depth: usize,
    loops: u32,
    conditions: u32,
}

pub fn sh(arguments: &[String]) -> Outcome {
    let mut shell = Shell {
        variables: Variables::inherit(),
        name: "sh".into(),
        pid: process::id(),
        ..Shell::default()
    };
    let operands = shell
        .set_flags(arguments, "ceilsux")
        .map_err(Failure::Usage)?;
    let flow = match (shell.has('c'), operands) {
        (true, []) => return Err(Failure::usage("-c needs a command")),
        (true, [commands, rest @ ..]) => {
            shell.take_name_and_arguments(rest);
            shell.run_command_string(commands)
        }
        (false, [script, ..]) if !shell.has('s') => {
            shell.take_name_and_arguments(operands);
            shell.run_file(script)
        }
        (false, _) => {
            shell.replace_arguments(operands);
            if sys::terminal::is_terminal(Fd::STDIN) {
                shell.interact()
            } else {
                shell.run_lines(&mut input::Piped)
            }
        }
    };
    shell.exit(flow)
}

impl Shell {
    fn has(&self, flag: char) -> bool {
        self.flags.contains(flag)
    }

    fn take_name_and_arguments(&mut self, words: &[String]) {
        if let [name, arguments @ ..] = words {
            self.name = name.clone();
            self.replace_arguments(arguments);
        }
    }

    /// Returns the old ones.
    fn replace_arguments(&mut self, words: &[String]) -> vec::IntoIter<String> {
        core::mem::replace(&mut self.arguments, vec::Vec::from(words).into_iter())
    }

    /// The last command of `sh -c` takes the shell's place, so that it is its caller's child.
    fn run_command_string(&mut self, text: &str) -> Flow {
        match parser::parse(text) {
            Ok(list) => self.list(&list, true),
            Err(_) => self.run_lines(&mut text.lines()),
        }
    }

    fn run_file(&mut self, path: &str) -> Flow {
        let text = sys::fs::read(path).map_err(|error| {
            self.complain(format_args!("{path}: {error}"));
            Jump::Abort(127)
        })?;
        let outer = core::mem::replace(&mut self.place, (Some(path.into()), 0));
        let flow = self.run_lines(&mut sys::io::decode_text(&text).lines());
        self.place = outer;
        flow
    }

    /// Runs each command as soon as it has been read.
    fn run_lines(&mut self, lines: &mut dyn Lines) -> Flow {
        let (mut parser, mut status) = (Parser::new(lines), 0);
        loop {
            match parser.next_commands() {
                Ok(Some(list)) if list.is_empty() => {}
                Ok(Some(list)) => status = self.list(&list, false)?,
                Ok(None) => return Ok(status),
                Err(error) => {
                    self.place.1 = error.line;
                    return Err(self.abort(error));
                }
            }
        }
    }

    fn interact(&mut self) -> Flow {
        self.flags.push('i');
        sys::fs::umask(0o022);
        let _ = signal::set_action(Signal::INT, Action::Note);
        for deaf_to in [Signal::QUIT, Signal::TERM, Signal::TSTP] {
            let _ = signal::set_action(deaf_to, Action::Ignore);
        }
        loop {
            self.jobs.report_finished();
            let mut terminal = input::Terminal::new(self);
            let commands = Parser::new(&mut terminal).next_commands();
            let flow = match commands {
                _ if terminal.was_cancelled => Ok(128 + Signal::INT.0),
                Ok(Some(list)) if list.is_empty() => continue,
                Ok(Some(list)) => self.list(&list, false),
                Ok(None) => return Ok(self.status),
                Err(error) => Err(self.abort(error)),
            };
            self.status = match flow {
                Err(Jump::Exit(status)) => return Ok(status),
                flow => status_of(flow),
            };
        }
    }

    /// Ends this process, which may be a subshell.
    fn exit(&mut self, flow: Flow) -> ! {
        let mut status = status_of(flow);
        self.status = status;
        if let Some(commands) = self.traps.remove(&Signal(0))
            && let Err(Jump::Exit(other)) = self.run_lines(&mut commands.lines())
        {
            status = other;
        }
        process::exit(status)
    }

    fn complain(&self, message: impl Display) {
        match &self.place {
            (Some(script), line) => sys::eprintln!("{script}[{line}]: {message}"),
            (None, _) => sys::eprintln!("sh: {message}"),
        }
    }

    fn abort(&self, message: impl Display) -> Jump {
        self.complain(message);
        Jump::Abort(1)
    }
}

fn status_of(flow: Flow) -> i32 {
    match flow {
        Ok(status) | Err(Jump::Return(status) | Jump::Exit(status) | Jump::Abort(status)) => status,
        Err(Jump::Break(_) | Jump::Continue(_)) => 0,
    }
}
