//! The shell's child processes: programs, subshells and pipelines.

use super::{Flow, Shell};
use crate::language::syntax::{Command, List};
use alloc::{format, string::String, vec::Vec};
use sys::fd::{self, Fd, OwnedFd};
use sys::process::{self, ExitStatus, Fork, Pid};
use sys::signal::{self, Action, Signal};
use sys::{Errno, abi, fs, raw::retry};

const SHELL: &str = "/system/bin/sh";

/// The file that a command's name stands for, given `$PATH`.
pub fn find_program(name: &str, search_path: &str) -> Option<String> {
    if name.contains('/') {
        return Some(name.into());
    }
    let folders = search_path
        .split(':')
        .map(|folder| if folder.is_empty() { "." } else { folder });
    folders
        .map(|folder| format!("{folder}/{name}"))
        .find(|path| {
            fs::metadata(path).is_ok_and(|file| file.is_file())
                && fs::access(path, abi::X_OK).is_ok()
        })
}

/// Why a program did not start.
pub struct NotRun {
    /// 127 if it is missing, and else 126.
    pub status: i32,
    pub message: String,
}

/// Replaces this process with a command, and returns only if that fails.
pub fn exec_program(words: &[String], environment: &[String]) -> NotRun {
    let search_path = environment
        .iter()
        .find_map(|variable| variable.strip_prefix("PATH="));
    let name = &words[0];
    let Some(path) = find_program(name, search_path.unwrap_or("/system/bin")) else {
        return NotRun {
            status: 127,
            message: format!("{name}: not found"),
        };
    };
    let error = process::exec(&path, words, environment);
    // The kernel takes no script that lacks `#!`, or has a byte-order mark or a CR around it.
    if matches!(error, Errno::ENOEXEC | Errno::ENOENT) && is_shell_script(&path) {
        let words = [&["sh".into(), path][..], &words[1..]].concat();
        process::exec(SHELL, &words, environment);
    }
    NotRun {
        status: if error == Errno::ENOENT { 127 } else { 126 },
        message: format!("{name}: {error}"),
    }
}

fn is_shell_script(path: &str) -> bool {
    let mut start = [0; 128];
    let Ok(length) = fs::File::open(path).and_then(|file| file.read(&mut start)) else {
        return false;
    };
    let text = sys::io::decode_text(&start[..length]);
    let interpreter = text.lines().next().and_then(|line| line.strip_prefix("#!"));
    !text.contains('\0') && interpreter.is_none_or(|path| path.trim_end().ends_with("sh"))
}

impl Shell {
    /// Has a copy of the shell do `work`.
    pub(super) fn fork(&mut self, work: impl FnOnce(&mut Self) -> Flow) -> sys::Result<Pid> {
        // Ctrl-C is held back until the child has stopped catching it as this shell does.
        signal::block(&[Signal::INT])?;
        let side = process::fork();
        if side == Ok(Fork::Child) {
            self.become_subshell();
        }
        signal::unblock(&[Signal::INT])?;
        if let Fork::Parent(child) = side? {
            // One that came before the child existed is passed on, and noted here again.
            if self.has('i') && signal::take_noted(Signal::INT) {
                let _ = [child, process::id()].map(|pid| process::kill(pid, Signal::INT));
            }
            return Ok(child);
        }
        let flow = work(self);
        self.exit(flow)
    }

    pub(super) fn become_subshell(&mut self) {
        let traps = core::mem::take(&mut self.traps);
        let caught = traps.iter().filter(|(_, commands)| !commands.is_empty());
        let mut handled = Vec::from_iter(caught.map(|(&signal, _)| signal));
        if self.has('i') {
            handled.extend([Signal::INT, Signal::QUIT, Signal::TERM]);
            self.flags = self.flags.replace('i', "");
        }
        for handled in handled {
            let _ = signal::set_action(handled, Action::Default);
        }
    }

    fn wait_for(&self, child: Pid) -> i32 {
        let Ok((_, status)) = retry(|| process::wait(child)) else {
            return 127;
        };
        match status {
            ExitStatus::Exited(_) | ExitStatus::Signaled(Signal::INT | Signal::PIPE) => {}
            ExitStatus::Signaled(Signal::KILL) => sys::eprintln!("Killed"),
            ExitStatus::Signaled(Signal::TERM) => sys::eprintln!("Terminated"),
            ExitStatus::Signaled(Signal::ABRT) => sys::eprintln!("Aborted"),
            ExitStatus::Signaled(Signal::SEGV) => sys::eprintln!("Segmentation fault"),
            ExitStatus::Signaled(other) => sys::eprintln!("Killed by {other}"),
        }
        status.code()
    }

    pub(super) fn in_subshell(&mut self, work: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let child = self.fork(work);
        let child = child.map_err(|error| self.abort(format_args!("can't fork: {error}")))?;
        Ok(self.wait_for(child))
    }

    pub(super) fn run_program(&mut self, words: &[String], is_last: bool) -> Flow {
        if !is_last {
            return self.in_subshell(|shell| shell.run_program(words, true));
        }
        let NotRun { status, message } = exec_program(words, &self.variables.environment());
        self.complain(message);
        Ok(status)
    }

    pub(super) fn run_piped(&mut self, commands: &[Command]) -> Result<i32, String> {
        let (mut children, mut input) = (Vec::new(), None::<OwnedFd>);
        let started = (1..).zip(commands).try_for_each(|(count, command)| {
            let pipe = (count < commands.len()).then(fd::pipe).transpose()?;
            let (mut next_input, output) = pipe.unzip();
            let ends = [(input.take(), Fd::STDIN), (output, Fd::STDOUT)];
            children.push(self.fork(|shell| {
                drop(next_input.take());
                for (end, stream) in ends {
                    let _ = end.map(|end| end.duplicate_to(stream));
                }
                shell.command(command, true)
            })?);
            input = next_input;
            Ok::<(), Errno>(())
        });
        let statuses = Vec::from_iter(children.iter().map(|&child| self.wait_for(child)));
        started.map_err(|error| format!("can't start a pipeline: {error}"))?;
        let counts = |status: &i32| *status != 0 || !self.has('p');
        Ok(statuses.into_iter().rfind(counts).unwrap_or(0))
    }

    pub(super) fn output_of(&mut self, commands: &List) -> sys::Result<Vec<u8>> {
        let (reader, writer) = fd::pipe()?;
        let child = self.fork(|shell| {
            let _ = reader.close().and(writer.duplicate_to(Fd::STDOUT));
            drop(writer);
            shell.list(commands, true)
        })?;
        let output = reader.read_to_end();
        drop(reader);
        self.substitution_status = self.wait_for(child);
        output
    }
}
