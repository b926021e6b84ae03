//! New processes and threads. Linux: `kernel/fork.c`.
//!
//! This is how every Android app is born: zygote calls `fork`, and the child goes on from the same
//! instruction, with the same memory, and with 0 as the call's result.
//!
//! Differs from Linux: threads share all or nothing. Of the mixtures, only `vfork` is offered.

use alloc::sync::Arc;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};

use machine::{Context, Registers, SpinLock};

use super::table::{BIRTHS, MAX_PID, TABLE, Ticket};
use super::{Pid, Process, Thread, current, scheduler};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::Files;
use crate::memory::{UserPtr, patiently};
use crate::trace::{self, Event, Group};

/// What `pthread_create` asks to share.
const THREAD: u32 = CLONE_THREAD | CLONE_VM | CLONE_FS | CLONE_FILES | CLONE_SIGHAND;
/// Flags that may come with any [`Kind`].
const OPTIONAL: u32 = CLONE_SETTLS
    | CLONE_PARENT_SETTID
    | CLONE_CHILD_SETTID
    | CLONE_CHILD_CLEARTID
    | CLONE_SYSVSEM
    | CLONE_DETACHED;

/// The arguments of `clone`.
pub struct CloneRequest {
    pub flags: u32,
    /// 0 keeps the caller's stack pointer.
    pub stack: usize,
    pub parent_tid: UserPtr<Pid>,
    pub thread_pointer: usize,
    pub child_tid: UserPtr<Pid>,
}

/// What is being made.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// One more thread of the caller's process.
    Thread,
    /// A process with a copy of the caller's memory: `fork`.
    Process,
    /// A process that runs in the caller's own memory: `vfork` and `posix_spawn`.
    ProcessInSameMemory,
}

impl CloneRequest {
    fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    fn kind(&self) -> Result<Kind> {
        // The lowest byte is the signal that the parent gets when the child ends.
        match self.flags & !(OPTIONAL | CLONE_VFORK) {
            THREAD if !self.has(CLONE_VFORK) => Ok(Kind::Thread),
            SIGCHLD => Ok(Kind::Process),
            flags if flags == SIGCHLD | CLONE_VM => Ok(Kind::ProcessInSameMemory),
            _ => Err(Errno::EINVAL),
        }
    }

    /// Changes a copy of the caller's registers into those with which the child returns from this
    /// system call, and gives the child's thread pointer. Linux: `copy_thread`.
    fn adapt(&self, registers: &mut Registers) -> usize {
        // The call's result. By it the program knows that it is the child.
        registers.x[0] = 0;
        // A thread brings a stack and thread-local storage. A forked child has copies of the
        // caller's, at the same addresses.
        if self.stack != 0 {
            registers.sp = self.stack;
        }
        if self.has(CLONE_SETTLS) {
            self.thread_pointer
        } else {
            machine::thread_pointer()
        }
    }

    /// Writes the child's number where the C library wants it, before the child can run and look.
    /// As on Linux, a bad address here is no error.
    fn announce(&self, child: &mut Thread) {
        if self.has(CLONE_PARENT_SETTID) {
            let _ = self.parent_tid.write(&child.tid);
        }
        let address = self.child_tid.addr().0;
        if self.has(CLONE_CHILD_SETTID) {
            // This word is in the child's memory, which need not be the running one.
            let tid = child.tid.to_le_bytes();
            let write = || {
                child
                    .process
                    .with_memory(|space| space.write(address, &tid))
            };
            let _ = patiently(|| write().unwrap_or(Ok(())));
        }
        if self.has(CLONE_CHILD_CLEARTID) {
            *child.clear_on_exit.get_mut() = address;
        }
    }
}

/// Makes a thread or a process that goes on from `registers`, and returns its number.
/// Linux: `kernel_clone` and `copy_process`.
///
/// Nobody else knows of the child until [`start`]. So any failure before that just drops its parts.
#[inline(never)]
pub fn clone(request: &CloneRequest, registers: &Registers) -> Result<Pid> {
    let me = current();
    let kind = request.kind()?;
    // The pid comes first, so that a user at the limit is refused before anything is copied.
    let ticket = Ticket::new(me.credentials().uid.real)?;
    let tid = ticket.tid;
    let process = match kind {
        Kind::Thread => me.process.clone(),
        Kind::Process | Kind::ProcessInSameMemory => Arc::new(me.process.fork(tid, kind)?),
    };

    // Only the calling thread is copied. That is why zygote forks while it has no other: a lock
    // that another thread held would stay locked in the child for ever.
    let mut registers = registers.clone();
    let thread_pointer = request.adapt(&mut registers);
    // The child's kernel stack is made to look as if it had made this system call itself.
    let context =
        process.with_memory(|space| Context::new(&registers, thread_pointer, Some(&space.table)));
    let context = context.expect("a running process has memory")?;
    let mut child = Thread::new(tid, process.clone(), context, Some(&me));
    if kind != Kind::Thread {
        // Two threads must not handle signals on one stack, but a process may keep its parent's.
        child.signals.get_mut().stack = me.signals.lock().stack;
    }
    request.announce(&mut child);
    start(Arc::new(child), Some(&me))?;
    drop(ticket);

    if request.has(CLONE_VFORK) {
        // The child may be on our stack. So not even a signal handler may run here, until the
        // child has a program of its own or has ended.
        let is_done = || (process.has_executed.load(SeqCst) || process.is_zombie()).then_some(());
        let _ = process.changed.wait_unless_killed("vfork", None, is_done);
    }
    Ok(tid)
}

impl Process {
    /// A child with no thread yet. Linux: `copy_mm`, `copy_files` and `copy_sighand`.
    fn fork(&self, pid: Pid, kind: Kind) -> Result<Self> {
        let mut memory = self.memory().expect("a running process has memory");
        if kind == Kind::Process {
            let copy = memory.lock().fork()?;
            memory = Arc::new(SpinLock::new(copy));
        }
        // The table of descriptors is copied, but the open files in it are shared, offsets and all.
        let mut child = Self::new(pid, self.files.fork()?);
        *child.memory.get_mut() = Some(memory);
        *child.executable.get_mut() = self.executable();
        *child.parent.get_mut() = self.pid;
        *child.oom_score_adj.get_mut() = self.oom_score_adj.load(Relaxed);
        *child.is_traced.get_mut() = self.is_traced.load(Relaxed);
        // It keeps the handlers, but signals that are pending were meant for the parent.
        child.state.get_mut().signals = self.state.lock().signals.for_child();
        Ok(child)
    }
}

/// Lists a new thread, and its process if that is new too, and lets it run.
fn start(thread: Arc<Thread>, creator: Option<&Thread>) -> Result<()> {
    let process = &thread.process;
    let births = BIRTHS.lock();
    let mut table = TABLE.lock();
    let mut state = process.state.lock();
    // Whoever has doomed the creator, or signalled its group, must not miss its child. So the
    // creator takes the signal first, and if it survives, makes the call again.
    if creator.is_some_and(|creator| creator.attention.load(SeqCst)) {
        return Err(Errno::ERESTARTNOINTR);
    }
    state.threads.add(thread.clone());
    drop(state);
    if thread.tid == process.pid {
        // A new process joins its parent's group, which cannot change while we hold the table.
        if let Some(creator) = creator {
            process.group.store(creator.process.group(), Relaxed);
            process.session.store(creator.process.session(), Relaxed);
        }
        table.add_process(process.clone());
    }
    table.add_thread(thread.clone());
    drop(table);
    drop(births);
    if creator.is_some() {
        trace::record(Group::Sched, || Event::Fork(thread.tid));
    }
    // It may run on another CPU, and even exit, before its creator has returned.
    scheduler::make_ready(thread);
    Ok(())
}

/// Makes the one thread that runs only in the kernel. Linux: `kthread_run`.
///
/// It is in no table, so no signal can reach it, and its number is one that no process gets.
pub fn spawn_kernel_thread(name: &str, body: fn(&mut Registers)) -> Result<()> {
    let process = Arc::new(Process::new(MAX_PID + 1, Files::new_empty()));
    let context = Context::new(&Registers::default(), 0, None)?;
    let thread = Thread::new(process.pid, process, context, None).starting_with(body);
    thread.set_name(name.as_bytes());
    scheduler::make_ready(Arc::new(thread));
    Ok(())
}

/// Makes process 1, which runs `body` in the kernel and then enters user mode.
pub fn spawn_first(body: fn(&mut Registers)) -> Result<()> {
    let ticket = Ticket::new(0)?;
    let process = Arc::new(Process::new(ticket.tid, Files::new_empty()));
    let context = Context::new(&Registers::default(), 0, None)?;
    let thread = Thread::new(ticket.tid, process, context, None).starting_with(body);
    start(Arc::new(thread), None)
}
