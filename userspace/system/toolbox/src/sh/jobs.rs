//! Commands that run in the background.
//!
//! A script may start thousands, so nothing that it does for each of them looks at them all.

use super::{Flow, Shell};
use crate::language::syntax::{AndOr, Kind, as_bare};
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{format, string::String, string::ToString, vec::Vec};
use sys::process::{self, ExitStatus, Pid};
use sys::signal::{self, Action, Signal};
use sys::{Errno, fd::Fd, fs::File};

/// How many finished jobs are remembered, for a `wait` that may never come.
const MOST_FINISHED: usize = 4096;

#[derive(Default)]
pub struct Jobs {
    /// By number.
    all: BTreeMap<u32, Job>,
    numbers: BTreeMap<Pid, u32>,
    finished: BTreeSet<u32>,
    /// `$!`
    pub newest: Option<Pid>,
}

struct Job {
    number: u32,
    pid: Pid,
    title: String,
    status: Option<ExitStatus>,
}

impl Job {
    fn line(&self) -> String {
        let state = match self.status {
            None => "Running".into(),
            Some(ExitStatus::Exited(0)) => "Done".into(),
            Some(ExitStatus::Exited(status)) => format!("Done ({status})"),
            Some(ExitStatus::Signaled(signal)) => signal.to_string(),
        };
        format!("[{}] {state:12} {}", self.number, self.title)
    }
}

impl Jobs {
    fn add(&mut self, job: Job) {
        // An older job with this pid has ended long ago.
        self.forget(job.pid);
        self.newest = Some(job.pid);
        self.numbers.insert(job.pid, job.number);
        self.all.insert(job.number, job);
    }

    fn forget(&mut self, pid: Pid) -> Option<Job> {
        let number = self.numbers.remove(&pid)?;
        self.finished.remove(&number);
        self.all.remove(&number)
    }

    fn forget_oldest_finished(&mut self) -> Option<Job> {
        self.forget(self.all[self.finished.first()?].pid)
    }

    /// Asks for any child, which is safe because the shell has waited for all that are no jobs.
    fn reap(&mut self) {
        while self.finished.len() < self.all.len()
            && let Ok(Some((pid, status))) = process::try_wait(process::ANY_CHILD)
        {
            if let Some(number) = self.numbers.get(&pid)
                && let Some(job) = self.all.get_mut(number)
            {
                job.status = Some(status);
                self.finished.insert(job.number);
            }
        }
        while self.finished.len() > MOST_FINISHED {
            self.forget_oldest_finished();
        }
    }

    pub fn report_finished(&mut self) {
        self.reap();
        while let Some(job) = self.forget_oldest_finished() {
            sys::eprintln!("{}", job.line());
        }
    }

    pub fn print(&mut self) {
        self.reap();
        for job in self.all.values() {
            sys::println!("{}", job.line());
        }
    }

    /// The process that `%1`, `%%` or a pid stands for.
    pub fn find(&self, name: &str) -> Option<Pid> {
        let number = match name.strip_prefix('%') {
            Some("%" | "+" | "") => *self.all.last_key_value()?.0,
            Some(number) => number.parse().ok()?,
            None => *self.numbers.get(&name.parse().ok()?)?,
        };
        Some(self.all.get(&number)?.pid)
    }

    pub fn pids(&self) -> Vec<Pid> {
        self.all.values().map(|job| job.pid).collect()
    }

    /// Waits for a job and forgets it. `None` if a signal came first.
    pub fn wait(&mut self, pid: Pid) -> Option<i32> {
        let number = self.numbers.get(&pid);
        let known = number.and_then(|number| self.all[number].status);
        let status = match known.map_or_else(|| process::wait(pid), |status| Ok((pid, status))) {
            Ok((_, status)) => status.code(),
            Err(Errno::EINTR) => return None,
            Err(_) => 127,
        };
        self.forget(pid);
        Some(status)
    }
}

impl Shell {
    pub(super) fn start_job(&mut self, item: &AndOr) -> Flow {
        self.jobs.reap();
        let is_interactive = self.has('i');
        let child = self.fork(|shell| {
            // Either way, Ctrl-C passes it by.
            let _ = if is_interactive {
                process::set_group(0, 0)
            } else {
                signal::set_action(Signal::INT, Action::Ignore)
            };
            let _ = File::open("/dev/null").and_then(|null| null.duplicate_to(Fd::STDIN));
            shell.and_or(item, true)
        });
        let pid = child.map_err(|error| self.abort(format_args!("can't fork: {error}")))?;
        let number = self
            .jobs
            .all
            .last_key_value()
            .map_or(1, |(last, _)| last + 1);
        if is_interactive {
            let _ = process::set_group(pid, pid);
            sys::eprintln!("[{number}] {pid}");
        }
        self.jobs.add(Job {
            number,
            pid,
            title: title(item),
            status: None,
        });
        Ok(0)
    }
}

/// Enough of a job's text to know it by.
fn title(item: &AndOr) -> String {
    match &item.pipelines[0].1.commands[0].kind {
        Kind::Simple(_, words) => {
            Vec::from_iter(words.iter().map(|word| as_bare(word).unwrap_or("..."))).join(" ")
        }
        _ => "...".into(),
    }
}
