//! `/proc/PID` and `/proc/PID/task/TID`. Linux: `fs/proc/base.c`.
//!
//! An inode here holds its thread weakly, so an open file keeps no dead process in memory, and
//! never comes to mean another process with the same pid.

use alloc::boxed::Box;
use alloc::sync::{Arc, Weak};
use core::sync::atomic::Ordering::Relaxed;

use super::{memory, status};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::generated::{Generator, Target, Text, parse_number};
use crate::fs::{Inode, Kind, Volume, mount};
use crate::memory::oom;
use crate::task::{self, Process, Thread};

/// Whom a directory describes.
#[derive(Clone)]
pub struct Subject {
    process: Weak<Process>,
    /// `None` for the process as a whole.
    thread: Option<Weak<Thread>>,
    /// Keeps inode numbers the same from one lookup to the next.
    first_number: u64,
}

impl Subject {
    fn process(&self) -> Result<Arc<Process>> {
        self.process.upgrade().ok_or(Errno::ESRCH)
    }

    pub fn thread(&self) -> Result<Arc<Thread>> {
        match &self.thread {
            Some(thread) => thread.upgrade().ok_or(Errno::ESRCH),
            None => self.process()?.leader().ok_or(Errno::ESRCH),
        }
    }

    pub fn is_whole_process(&self) -> bool {
        self.thread.is_none()
    }

    /// The process, if the caller may see its secrets.
    pub fn inspect(&self) -> Result<Arc<Process>> {
        Some(self.process()?)
            .filter(|process| may_inspect(process))
            .ok_or(Errno::EACCES)
    }

    fn inode(&self, volume: &Arc<Volume>, index: usize, kind: Kind, mode: u32) -> Option<Inode> {
        let who = self.thread().ok()?.credentials();
        let mut inode = Inode::new(volume, kind, mode);
        inode.number = self.first_number + index as u64;
        Some(inode.owned_by(who.uid.effective, who.gid.effective))
    }

    fn link(self, find: impl Fn(&Process) -> Option<Arc<Inode>> + Send + Sync + 'static) -> Kind {
        let target = move || {
            find(&*self.inspect()?)
                .map(Target::Inode)
                .ok_or(Errno::ENOENT)
        };
        Kind::GeneratedLink(Box::new(target))
    }
}

pub fn may_inspect(process: &Process) -> bool {
    let caller = task::current();
    caller.process.pid == process.pid || process.may_be_inspected_by(&caller.credentials())
}

/// The directory for `thread`, or for all of its process.
pub fn directory(volume: &Arc<Volume>, thread: &Arc<Thread>, whole: bool) -> Option<Inode> {
    let whole = whole && thread.tid == thread.process.pid;
    let subject = Subject {
        process: Arc::downgrade(&thread.process),
        thread: (!whole).then(|| Arc::downgrade(thread)),
        first_number: (thread.tid as u64) << 32 | u64::from(whole) << 24,
    };
    subject.inode(volume, 0, Kind::generated_directory(subject.clone()), 0o555)
}

enum Entry {
    Text(fn(&Subject, &mut Text) -> Result<()>),
    Other(u32, fn(Subject) -> Kind),
}

const ENTRIES: &[(&str, Entry)] = &[
    (
        "auxv",
        Entry::Text(|subject, text| text.push(&subject.inspect()?.auxiliary_vector())),
    ),
    (
        "cmdline",
        Entry::Text(|subject, text| text.push(&subject.process()?.command_line())),
    ),
    (
        "comm",
        Entry::Text(|subject, text| writeln!(text, "{}", subject.thread()?.name())),
    ),
    (
        "cwd",
        Entry::Other(0o777, |subject| {
            subject.link(|process| Some(process.files.directory()))
        }),
    ),
    (
        "environ",
        Entry::Text(|subject, text| text.push(&subject.inspect()?.environment())),
    ),
    ("exe", Entry::Other(0o777, executable)),
    ("fail-nth", Entry::Other(0o644, fail_nth)),
    (
        "fd",
        Entry::Other(0o500, |subject| {
            Kind::generated_directory(Descriptors(subject))
        }),
    ),
    ("maps", Entry::Text(memory::maps)),
    ("mounts", Entry::Text(|_, text| mount::show(text))),
    ("oom_score", Entry::Text(oom_score)),
    ("oom_score_adj", Entry::Other(0o644, oom_score_adj)),
    ("smaps", Entry::Text(memory::smaps)),
    ("smaps_rollup", Entry::Text(memory::smaps_rollup)),
    ("stat", Entry::Text(status::stat)),
    ("statm", Entry::Text(memory::statm)),
    ("status", Entry::Text(status::status)),
    (
        "task",
        Entry::Other(0o555, |subject| Kind::generated_directory(Threads(subject))),
    ),
    ("wchan", Entry::Text(wchan)),
];

impl Generator for Subject {
    fn find(&self, directory: &Inode, name: &[u8]) -> Option<Inode> {
        let index = ENTRIES
            .iter()
            .position(|entry| entry.0.as_bytes() == name)?;
        if name == b"task" && !self.is_whole_process() {
            return None;
        }
        let subject = self.clone();
        let (mode, kind) = match ENTRIES[index].1 {
            Entry::Text(show) => (0o444, Kind::text(move |text| show(&subject, text))),
            Entry::Other(mode, make) => (mode, make(subject)),
        };
        self.inode(&directory.volume, 1 + index, kind, mode)
    }

    fn name(&self, index: usize) -> Option<&'static str> {
        ENTRIES.get(index).map(|entry| entry.0)
    }
}

fn executable(subject: Subject) -> Kind {
    subject.link(|process| Some(process.executable()?.inode.clone()))
}

fn wchan(subject: &Subject, text: &mut Text) -> Result<()> {
    let thread = subject.thread()?;
    let shown = thread.state() == 'S' && may_inspect(&thread.process);
    write!(text, "{}", if shown { thread.waiting_for() } else { "0" })
}

/// Writing N makes the thread's Nth allocation from now on fail. Once it has, this reads 0.
fn fail_nth(subject: Subject) -> Kind {
    let reader = subject.clone();
    Kind::setting(
        move |text| writeln!(text, "{}", reader.thread()?.context.fail_nth.load(Relaxed)),
        move |word| {
            let nth = word.parse().map_err(|_| Errno::EINVAL)?;
            subject.inspect()?;
            subject.thread()?.context.fail_nth.store(nth, Relaxed);
            Ok(())
        },
    )
}

fn oom_score(subject: &Subject, text: &mut Text) -> Result<()> {
    writeln!(text, "{}", oom::score_of(&*subject.process()?))
}

/// How readily the process is killed when memory runs out. Lowering it takes a capability.
fn oom_score_adj(subject: Subject) -> Kind {
    let shown = subject.clone();
    let show =
        move |text: &mut Text| writeln!(text, "{}", shown.process()?.oom_score_adj.load(Relaxed));
    Kind::setting(show, move |words| {
        let number = words.trim().parse().ok();
        let score = number.filter(|score| (-1000..=1000).contains(score));
        let (score, process) = (score.ok_or(Errno::EINVAL)?, subject.process()?);
        let may_lower = task::current().credentials().can(CAP_SYS_RESOURCE);
        let change = |old| (score >= old || may_lower).then_some(score);
        let changed = process.oom_score_adj.fetch_update(Relaxed, Relaxed, change);
        changed.map_err(|_| Errno::EACCES)?;
        process.was_scored.fetch_or(may_lower, Relaxed);
        Ok(())
    })
}

struct Descriptors(Subject);

impl Generator for Descriptors {
    fn find(&self, directory: &Inode, name: &[u8]) -> Option<Inode> {
        let fd = parse_number(name)?;
        let process = self.0.process().ok()?;
        let flags = process.files.with(fd, |open| open.file.flags()).ok()?;
        let mode = [0o500, 0o300, 0o700, 0][(flags & O_ACCMODE) as usize];
        let find =
            move |process: &Process| process.files.with(fd, |open| open.file.inode.clone()).ok();
        self.0.inode(
            &directory.volume,
            256 + fd as usize,
            self.0.clone().link(find),
            mode,
        )
    }

    fn number_from(&self, lowest: u32) -> Option<u32> {
        let process = self.0.process().ok()?;
        let next = process.files.numbers(lowest as i32).next();
        next.map(|fd| fd as u32)
    }
}

struct Threads(Subject);

impl Generator for Threads {
    fn find(&self, parent: &Inode, name: &[u8]) -> Option<Inode> {
        let thread = task::find_thread(parse_number(name)?)?;
        let process = self.0.process().ok()?;
        let own = Some(thread).filter(|thread| Arc::ptr_eq(&thread.process, &process))?;
        directory(&parent.volume, &own, false)
    }

    fn number_from(&self, lowest: u32) -> Option<u32> {
        let process = self.0.process().ok()?;
        let lowest = lowest as task::Pid;
        let tid = process.state.lock().threads.number_from(lowest)?;
        Some(tid as u32)
    }
}
