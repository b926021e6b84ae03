//! Every process and thread, by number. Linux: `kernel/pid.c`, under `tasklist_lock`.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::sync::atomic::Ordering::Relaxed;

use machine::SpinLock;

use super::{ChildEvent, Pid, Process, Thread, Usage};
use crate::errno::{Errno, Result};

pub const MAX_THREADS: usize = 4096;
pub(super) const MAX_PID: Pid = 32_767;
/// Where numbers start again. Those below stay with the daemons of the boot.
const FIRST_REUSED_PID: Pid = 300;

/// How many threads a user may have, zombies included. Linux: `RLIMIT_NPROC`.
pub fn most_threads_of(user: u32) -> usize {
    /// Android's `AID_SYSTEM`, whose services start threads on behalf of every other user.
    const SYSTEM: u32 = 1000;
    match user {
        0 => MAX_THREADS,
        SYSTEM => MAX_THREADS / 2,
        _ => 256,
    }
}

pub(super) struct Entry {
    pub process: Arc<Process>,
    pub children: BTreeSet<Pid>,
    /// What its children have done that it has not been told yet.
    pub news: BTreeMap<Pid, ChildEvent>,
}

/// The number of a process group or a session, with that of each process in it.
struct Memberships(BTreeSet<(Pid, Pid)>);

impl Memberships {
    /// The members from the number `lowest` on.
    fn of(&self, number: Pid, lowest: Pid) -> impl Iterator<Item = Pid> {
        self.0
            .range((number, lowest)..=(number, Pid::MAX))
            .map(|&(_, member)| member)
    }
}

pub(super) struct Table {
    pub processes: BTreeMap<Pid, Entry>,
    /// In no order. A plain list, which gdb can walk.
    threads: Vec<Arc<Thread>>,
    /// Each thread's index there, by its number.
    indices: BTreeMap<Pid, usize>,
    threads_per_user: BTreeMap<u32, usize>,
    groups: Memberships,
    sessions: Memberships,
    /// Numbers of threads that are being made.
    promised: BTreeSet<Pid>,
    last_pid: Pid,
    has_wrapped: bool,
    /// How many threads have ever been listed, and what those have used that no longer are.
    births: u64,
    spent: Usage,
}

pub(super) static TABLE: SpinLock<Table> = SpinLock::new(Table {
    processes: BTreeMap::new(),
    threads: Vec::new(),
    indices: BTreeMap::new(),
    threads_per_user: BTreeMap::new(),
    groups: Memberships(BTreeSet::new()),
    sessions: Memberships(BTreeSet::new()),
    promised: BTreeSet::new(),
    last_pid: 0,
    has_wrapped: false,
    births: 0,
    spent: Usage::NONE,
});

/// A number for a thread that is being made, with its place in the table and in its user's limit.
pub(super) struct Ticket {
    pub tid: Pid,
    payer: u32,
}

impl Ticket {
    pub fn new(payer: u32) -> Result<Self> {
        let mut table = TABLE.lock();
        let promised = table.promised.len();
        let own = table.threads_per_user.get(&payer).copied().unwrap_or(0);
        // The last places are kept for root, so that the console still works.
        let limit = if payer == 0 {
            MAX_THREADS
        } else {
            MAX_THREADS - 64
        };
        if table.threads.len() + promised >= limit || own >= most_threads_of(payer) {
            return Err(Errno::EAGAIN);
        }
        table.threads.try_reserve(promised + 1)?;
        let tid = table.next_free_number();
        table.promised.insert(tid);
        table.charge(payer);
        Ok(Self { tid, payer })
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        let mut table = TABLE.lock();
        table.promised.remove(&self.tid);
        table.refund(self.payer);
    }
}

impl Table {
    fn next_free_number(&mut self) -> Pid {
        loop {
            self.last_pid += 1;
            if self.last_pid > MAX_PID {
                self.last_pid = FIRST_REUSED_PID;
                self.has_wrapped = true;
            }
            if !self.has_wrapped || !self.is_in_use(self.last_pid) {
                return self.last_pid;
            }
        }
    }

    fn is_in_use(&self, number: Pid) -> bool {
        self.indices.contains_key(&number)
            || self.promised.contains(&number)
            || self.group(number).next().is_some()
            || self.sessions.of(number, 0).next().is_some()
    }

    /// The processes of a group.
    pub fn group(&self, group: Pid) -> impl Iterator<Item = Pid> {
        self.groups.of(group, 0)
    }

    /// Gives a process another group and session, unless it has been reaped.
    pub fn move_to(&mut self, process: &Process, group: Pid, session: Pid) {
        let entry = self.processes.get(&process.pid);
        if entry.is_some_and(|entry| core::ptr::eq(&*entry.process, process)) {
            self.leave_group_and_session(process);
            process.group.store(group, Relaxed);
            process.session.store(session, Relaxed);
            self.join_group_and_session(process);
        }
    }

    fn join_group_and_session(&mut self, process: &Process) {
        self.groups.0.insert((process.group(), process.pid));
        self.sessions.0.insert((process.session(), process.pid));
    }

    fn leave_group_and_session(&mut self, process: &Process) {
        self.groups.0.remove(&(process.group(), process.pid));
        self.sessions.0.remove(&(process.session(), process.pid));
    }

    fn charge(&mut self, payer: u32) {
        *self.threads_per_user.entry(payer).or_default() += 1;
    }

    fn refund(&mut self, payer: u32) {
        match self.threads_per_user.get_mut(&payer) {
            Some(count @ 2..) => *count -= 1,
            _ => drop(self.threads_per_user.remove(&payer)),
        }
    }

    /// Lists a thread that has a ticket, or that takes over from one just removed.
    pub fn add_thread(&mut self, thread: Arc<Thread>) {
        self.charge(thread.payer);
        let old = self.indices.insert(thread.tid, self.threads.len());
        assert!(old.is_none(), "its number is free");
        self.threads.push(thread);
        self.births += 1;
    }

    pub fn remove_thread(&mut self, tid: Pid) -> Option<Arc<Thread>> {
        let index = self.indices.remove(&tid)?;
        let thread = self.threads.swap_remove(index);
        if let Some(moved) = self.threads.get(index) {
            self.indices.insert(moved.tid, index);
        }
        self.refund(thread.payer);
        self.spent += thread.usage();
        Some(thread)
    }

    pub fn add_process(&mut self, process: Arc<Process>) {
        if let Some(parent) = self.processes.get_mut(&process.parent_pid()) {
            parent.children.insert(process.pid);
        }
        self.join_group_and_session(&process);
        let (children, news) = Default::default();
        let entry = Entry {
            process,
            children,
            news,
        };
        self.processes.insert(entry.process.pid, entry);
    }

    pub fn remove_process(&mut self, pid: Pid) -> Arc<Process> {
        let process = self.processes.remove(&pid).expect("it is listed").process;
        self.leave_group_and_session(&process);
        process
    }
}

pub fn find_thread(tid: Pid) -> Option<Arc<Thread>> {
    let table = TABLE.lock();
    Some(table.threads[*table.indices.get(&tid)?].clone())
}

pub fn find_process(pid: Pid) -> Option<Arc<Process>> {
    Some(TABLE.lock().processes.get(&pid)?.process.clone())
}

/// Walks over the processes that `next` finds from a number on. The table is not locked between
/// them.
fn walk(
    mut lowest: Pid,
    next: impl Fn(&Table, Pid) -> Option<&Entry>,
) -> impl Iterator<Item = Arc<Process>> {
    core::iter::from_fn(move || {
        let process = next(&TABLE.lock(), lowest)?.process.clone();
        lowest = process.pid + 1;
        Some(process)
    })
}

/// All processes, by number.
pub fn processes() -> impl Iterator<Item = Arc<Process>> {
    processes_from(1)
}

pub fn processes_from(lowest: Pid) -> impl Iterator<Item = Arc<Process>> {
    walk(lowest, |table, lowest| {
        Some(table.processes.range(lowest..).next()?.1)
    })
}

pub fn members_of_group(group: Pid) -> impl Iterator<Item = Arc<Process>> {
    walk(1, move |table, lowest| {
        table.processes.get(&table.groups.of(group, lowest).next()?)
    })
}

/// Held while a process is being listed, and while none may be.
pub(super) static BIRTHS: SpinLock<()> = SpinLock::new(());

/// Runs `work` while nobody can fork. Once the numbers have wrapped, a child could otherwise be
/// born behind a walk over the [`processes`], and miss a signal that is meant for all.
pub fn without_births<T>(work: impl FnOnce() -> T) -> T {
    let _births = BIRTHS.lock();
    work()
}

pub fn count_threads() -> usize {
    TABLE.lock().threads.len()
}

pub fn count_births() -> u64 {
    TABLE.lock().births
}

pub fn last_pid() -> Pid {
    TABLE.lock().last_pid
}

/// What all threads have used since the boot.
pub fn usage_of_all() -> Usage {
    let table = TABLE.lock();
    table.spent + table.threads.iter().map(|thread| thread.usage()).sum()
}
