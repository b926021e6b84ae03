//! The commands that show, signal and start processes, and what they read from `/proc`.

mod columns;
pub mod debuggerd;
pub mod kill;
pub mod launch;
pub mod ps;
pub mod scheduling;
pub mod top;

use alloc::{format, string::String, vec::Vec};
use sys::proc::{self, Process, Stat, Status};
use sys::process::Pid;

/// A process, or one of its threads, with names that are safe to print.
pub struct Task {
    pub pid: Pid,
    pub tid: Pid,
    pub status: Status,
    /// The process's arguments. A zombie has none.
    pub arguments: Vec<String>,
    pub stat: Stat,
}

impl Task {
    /// All processes, or all `threads` of all, by number.
    pub fn all(threads: bool) -> Vec<Self> {
        let mut tasks = Vec::new();
        for process in proc::processes() {
            if threads {
                let threads = process.threads();
                tasks.extend(
                    threads.filter_map(|thread| Self::read(process, thread.tid, thread.stat()?)),
                );
            } else {
                tasks.extend(
                    process
                        .stat()
                        .and_then(|stat| Self::read(process, process.0, stat)),
                );
            }
        }
        tasks.sort_unstable_by_key(|task| (task.pid, task.tid));
        tasks
    }

    /// `None` if it has ended meanwhile.
    fn read(process: Process, tid: Pid, mut stat: Stat) -> Option<Self> {
        stat.command = printable(&stat.command);
        Some(Self {
            pid: process.0,
            tid,
            status: process.status()?,
            arguments: Vec::from_iter(process.arguments().iter().map(|word| printable(word))),
            stat,
        })
    }

    /// The first argument, without its directory.
    pub fn name(&self) -> String {
        match self.arguments.first() {
            Some(path) => super::files::last_part(path).into(),
            None => format!("[{}]", self.stat.command),
        }
    }
}

/// A process chooses its own name, and must not steer the terminal with it.
pub fn printable(name: &str) -> String {
    name.replace(char::is_control, "?")
}
