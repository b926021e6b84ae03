//! Commands that run in the background.

use super::{Flow, Shell};
use alloc::{format, string::String, string::ToString, vec::Vec};
use shell::syntax::{AndOr, Kind, as_bare};
use sys::process::{self, ExitStatus, Pid};
use sys::signal::{self, Action, Signal};
use sys::{Errno, fd::Fd, fs::File};

/// How many finished jobs are remembered, for a `wait` that may never come.
const MOST_FINISHED: usize = 256;

#[derive(Default)]
pub struct Jobs {
    all: Vec<Job>,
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
    fn reap(&mut self) {
        for job in self.all.iter_mut().filter(|job| job.status.is_none()) {
            job.status = process::try_wait(job.pid).ok().flatten().map(|it| it.1);
        }
        let finished = self.all.iter().filter(|job| job.status.is_some()).count();
        let mut excess = 0..finished.saturating_sub(MOST_FINISHED);
        (self.all).retain(|job| job.status.is_none() || excess.next().is_none());
    }

    pub fn report_finished(&mut self) {
        self.reap();
        for job in self.all.extract_if(.., |job| job.status.is_some()) {
            sys::eprintln!("{}", job.line());
        }
    }

    pub fn print(&mut self) {
        self.reap();
        self.all
            .iter()
            .for_each(|it| sys::println!("{}", it.line()));
    }

    /// The process that `%1`, `%%` or a pid stands for.
    pub fn find(&self, name: &str) -> Option<Pid> {
        let mut jobs = self.all.iter().rev();
        let job = jobs.find(|job| match name.strip_prefix('%') {
            Some("%" | "+" | "") => true,
            Some(number) => number.parse() == Ok(job.number),
            None => name.parse() == Ok(job.pid),
        });
        job.map(|job| job.pid)
    }

    pub fn pids(&self) -> Vec<Pid> {
        self.all.iter().map(|job| job.pid).collect()
    }

    /// Waits for a job and forgets it. `None` if a signal came first.
    pub fn wait(&mut self, pid: Pid) -> Option<i32> {
        let index = self.all.iter().rposition(|job| job.pid == pid)?;
        let known = self.all[index].status.map(|status| Ok((pid, status)));
        let status = match known.unwrap_or_else(|| process::wait(pid)) {
            Ok((_, status)) => status.code(),
            Err(Errno::EINTR) => return None,
            Err(_) => 127,
        };
        self.all.remove(index);
        Some(status)
    }
}

impl Shell {
    pub(super) fn start_job(&mut self, item: &AndOr) -> Flow {
        self.jobs.reap();
        let is_interactive = self.has('i');
        let child = self.fork(|shell| {
            // Either way, Ctrl-C passes it by.
            let _ = match is_interactive {
                true => process::set_group(0, 0),
                false => signal::set_action(Signal::INT, Action::Ignore),
            };
            let _ = File::open("/dev/null").and_then(|null| null.duplicate_to(Fd::STDIN));
            shell.and_or(item, true)
        });
        let pid = child.map_err(|error| self.abort(format_args!("can't fork: {error}")))?;
        let number = self.jobs.all.last().map_or(1, |job| job.number + 1);
        if is_interactive {
            let _ = process::set_group(pid, pid);
            sys::eprintln!("[{number}] {pid}");
        }
        self.jobs.newest = Some(pid);
        self.jobs.all.push(Job {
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
