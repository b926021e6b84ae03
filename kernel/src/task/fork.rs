//! New processes and threads. Linux: `kernel/fork.c`.
//!
//! This is how every Android app is born: zygote calls `fork`, and the child goes on from the same
//! instruction, with the same memory, and with 0 as the call's result.
//!
//! Differs from Linux: threads share all or nothing. Of the mixtures, only `vfork` is offered.

use alloc::sync::Arc;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};

use machine::{Context, Registers, SpinLock};

use super::table::{BIRTHS, TABLE, Ticket};
use super::{Pid, Process, Thread, current, scheduler};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::Files;
use crate::memory::UserPtr;
use crate::trace::{self, Event, Group};

const THREAD: u32 = CLONE_THREAD | CLONE_VM | CLONE_FS | CLONE_FILES | CLONE_SIGHAND;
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

/// Makes a thread or a process that goes on from `registers`, and returns its number.
#[inline(never)]
pub fn clone(request: &CloneRequest, registers: &Registers) -> Result<Pid> {
    let (me, has) = (current(), |flag| request.flags & flag != 0);
    let kind = request.flags & !(OPTIONAL | CLONE_VFORK);
    if ![THREAD, SIGCHLD, SIGCHLD | CLONE_VM].contains(&kind)
        || (kind == THREAD && has(CLONE_VFORK))
    {
        return Err(Errno::EINVAL);
    }
    let ticket = Ticket::new(me.credentials().uid.real)?;
    let process = match has(CLONE_THREAD) {
        true => me.process.clone(),
        false => Arc::new(me.process.fork(ticket.tid, has(CLONE_VM))?),
    };

    let mut registers = registers.clone();
    registers.x[0] = 0;
    if request.stack != 0 {
        registers.sp = request.stack;
    }
    let thread_pointer = match has(CLONE_SETTLS) {
        true => request.thread_pointer,
        false => machine::thread_pointer(),
    };
    let context =
        process.with_memory(|it| Context::new(&registers, thread_pointer, Some(&it.table)));
    let context = context.expect("a running process has memory")?;
    let mut child = Thread::new(ticket.tid, process.clone(), context, Some(&me));
    if !has(CLONE_THREAD) {
        child.signals.get_mut().stack = me.signals.lock().stack;
    }

    // As on Linux, a bad address here is no error.
    if has(CLONE_PARENT_SETTID) {
        let _ = request.parent_tid.write(&child.tid);
    }
    if has(CLONE_CHILD_SETTID) {
        let (address, tid) = (request.child_tid.addr().0, child.tid.to_le_bytes());
        let _ = process.with_memory(|space| space.write(address, &tid));
    }
    if has(CLONE_CHILD_CLEARTID) {
        *child.clear_on_exit.get_mut() = request.child_tid.addr().0;
    }
    start(Arc::new(child), Some(&me))?;
    let tid = ticket.tid;
    drop(ticket);

    if has(CLONE_VFORK) {
        let is_done = || (process.has_executed.load(SeqCst) || process.is_zombie()).then_some(());
        let _ = process.changed.wait_unless_killed("vfork", None, is_done);
    }
    Ok(tid)
}

impl Process {
    fn fork(&self, pid: Pid, share_memory: bool) -> Result<Self> {
        let memory = self.memory().expect("a running process has memory");
        let memory = match share_memory {
            true => memory,
            false => Arc::new(SpinLock::new(memory.lock().fork()?)),
        };
        let mut child = Self::new(pid, self.files.fork()?);
        *child.memory.get_mut() = Some(memory);
        *child.executable.get_mut() = self.executable();
        *child.parent.get_mut() = self.pid;
        *child.oom_score_adj.get_mut() = self.oom_score_adj.load(Relaxed);
        *child.is_traced.get_mut() = self.is_traced.load(Relaxed);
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
    // Whoever has doomed the creator, or signalled its group, must not miss its child.
    if creator.is_some_and(|creator| creator.attention.load(SeqCst)) {
        return Err(Errno::ERESTARTNOINTR);
    }
    state.threads.add(thread.clone());
    drop(state);
    if thread.tid == process.pid {
        if let Some(creator) = creator {
            process.group.store(creator.process.group(), Relaxed);
            process.session.store(creator.process.session(), Relaxed);
        }
        table.add_process(process.clone());
    }
    table.add_thread(thread.clone());
    drop((table, births));
    if creator.is_some() {
        trace::record(Group::Sched, || Event::Fork(thread.tid));
    }
    scheduler::make_ready(thread);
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
