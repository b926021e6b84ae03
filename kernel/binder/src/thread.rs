//! Threads, and the pool that serves a process's calls. Linux: `binder_thread`.
//!
//! The driver starts no thread. When it takes the last idle one, it asks the process for another
//! with `BR_SPAWN_LOOPER`, up to the process's own limit.

use alloc::vec::Vec;

use binder_uapi::*;

use crate::limits::Record;
use crate::queue::{Queue, Work};
use crate::transaction::{Failure, Stage};
use crate::{Driver, Error, Host, NodeId, ProcessId, Result, ThreadId, TransactionId, Wake};

/// One level of a thread's calls. Linux: `transaction_stack`.
#[derive(Clone, Copy)]
pub enum Level {
    Calling(TransactionId),
    Serving(TransactionId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Waiting {
    No,
    ForReply,
    /// It is in its process's list of idle threads.
    ForAnything,
}

pub struct Thread<H: Host> {
    pub process: ProcessId,
    pub pid: i32,
    pub tid: i32,
    pub host: H::Thread,
    /// It serves its process's calls.
    pub is_looper: bool,
    pub waiting: Waiting,
    /// The innermost is last.
    pub stack: Vec<Level>,
    /// The last call that it took from its process's queue. Only gdb's `morula why` reads this:
    /// nothing else is left of a one-way call while it is served.
    pub last_taken: Option<TransactionId>,
    /// Calls back into it, from those that it waits for.
    pub callbacks: Queue,
    /// Objects that it has sent, of which it may have to be told.
    pub introduced: Vec<NodeId>,
    /// How many `BR_TRANSACTION_COMPLETE` it is owed.
    pub completed: u32,
    /// They are reason enough for a read to return. Linux: `process_todo`.
    pub prompt: bool,
    /// Why its last transaction was refused.
    pub error: Option<Failure>,
}

impl<H: Host> Thread<H> {
    /// The call that its next reply would answer.
    #[inline(always)]
    pub fn serving(&self) -> Option<TransactionId> {
        match self.stack.last() {
            Some(&Level::Serving(call)) => Some(call),
            _ => None,
        }
    }

    /// Owes it a `BR_TRANSACTION_COMPLETE` that comes with whatever it reads next. That spares a
    /// caller one trip to user mode. Linux: `binder_enqueue_deferred_thread_work_ilocked`.
    #[inline(always)]
    pub fn complete_later(&mut self) {
        self.completed = self.completed.saturating_add(1);
    }

    /// Owes it one that it gets at once, since nothing else is to come.
    #[inline(always)]
    pub fn complete_now(&mut self) {
        self.complete_later();
        self.prompt = true;
    }
}

impl<H: Host> Driver<H> {
    /// The record of one of the process's threads, which is made at its first visit.
    #[inline(always)]
    pub fn thread(
        &mut self,
        process: ProcessId,
        tid: i32,
        host: impl FnOnce() -> H::Thread,
    ) -> Result<ThreadId> {
        let known = self.processes.get(process).ok_or(Error::Invalid)?;
        match known.find_thread(tid) {
            Some(thread) => Ok(thread),
            None => self.add_thread(process, tid, host()),
        }
    }

    #[cold]
    fn add_thread(&mut self, id: ProcessId, tid: i32, host: H::Thread) -> Result<ThreadId> {
        let process = &mut self.processes[id];
        self.threads.reserve()?;
        process.threads.try_reserve(1)?;
        process.idle.try_reserve(process.threads.len() + 1)?;
        self.accounts.charge(process.account, Record::Thread)?;
        let thread = self.threads.insert(Thread {
            process: id,
            pid: process.pid,
            tid,
            host,
            is_looper: false,
            waiting: Waiting::No,
            stack: Vec::new(),
            last_taken: None,
            callbacks: Queue::EMPTY,
            introduced: Vec::new(),
            completed: 0,
            prompt: false,
            error: None,
        });
        let index = process.threads.partition_point(|&(known, _)| known < tid);
        process.threads.insert(index, (tid, thread));
        Ok(thread)
    }

    /// `BC_ENTER_LOOPER`, `BC_REGISTER_LOOPER` or `BC_EXIT_LOOPER`.
    pub fn set_looper(&mut self, thread: ThreadId, command: u32) {
        let thread = &mut self.threads[thread];
        let process = &mut self.processes[thread.process];
        // A thread that the driver asked for registers, and counts against the limit. One that the
        // process adds of its own accord enters, and does not.
        if command == BC_REGISTER_LOOPER && !thread.is_looper && process.thread_requested {
            process.thread_requested = false;
            process.spawned += 1;
        }
        thread.is_looper = command != BC_EXIT_LOOPER;
    }

    /// Whether the thread must read an error before it may write more.
    #[inline(always)]
    pub fn has_error(&self, thread: ThreadId) -> bool {
        self.threads[thread].error.is_some()
    }

    /// Wakes a thread for which there is something in particular.
    #[inline(always)]
    pub(crate) fn wake(&mut self, id: ThreadId, how: Wake) {
        let thread = &mut self.threads[id];
        if thread.waiting == Waiting::ForReply {
            thread.waiting = Waiting::No;
            H::wake(&thread.host, how);
        } else {
            // It is not asleep in a read. It will find this at its next one, or it polls.
            self.processes[thread.process].notify();
        }
    }

    /// Wakes the thread that has been idle for the shortest time, since its caches are warmest.
    #[inline(always)]
    pub(crate) fn wake_any(&mut self, process: ProcessId, how: Wake) {
        let process = &mut self.processes[process];
        match process.idle.pop().map(|id| &mut self.threads[id]) {
            Some(thread) => {
                thread.waiting = Waiting::No;
                H::wake(&thread.host, how);
            }
            // All are busy, and the first to come back finds the work. Or the process polls.
            None => process.notify(),
        }
    }

    /// The thread leaves its wait without reading. If it was woken for work, another one is.
    #[cold]
    pub fn stop_waiting(&mut self, id: ThreadId) {
        let thread = &mut self.threads[id];
        let owner = thread.process;
        let process = &mut self.processes[owner];
        if core::mem::replace(&mut thread.waiting, Waiting::No) == Waiting::ForAnything {
            process.idle.retain(|&idle| idle != id);
        }
        if !process.todo.is_empty() {
            self.wake_any(owner, Wake::Anywhere);
        }
    }

    /// `BINDER_THREAD_EXIT`. Those who wait for the thread learn that it is dead.
    /// Linux: `binder_thread_release`.
    pub fn remove_thread(&mut self, id: ThreadId) {
        self.stop_waiting(id);
        while let Some(Work::Transaction(call)) =
            self.pop(|driver| &mut driver.threads[id].callbacks)
        {
            self.fail(call, Failure::Dead);
        }
        while let Some(level) = self.threads[id].stack.pop() {
            match level {
                Level::Serving(call) => self.fail(call, Failure::Dead),
                Level::Calling(call) => self.give_up(call),
            }
        }
        let thread = self.threads.remove(id);
        let process = &mut self.processes[thread.process];
        let threads = &mut process.threads;
        threads.remove(threads.partition_point(|&(known, _)| known < thread.tid));
        self.accounts.refund(process.account, Record::Thread);
        for node in thread.introduced {
            self.nodes[node].introducers -= 1;
            self.settle(node);
        }
    }

    /// The caller will never read the outcome.
    fn give_up(&mut self, id: TransactionId) {
        let call = &mut self.transactions[id];
        let (reader, offset) = (call.reader, call.offset);
        call.caller = None;
        match call.stage {
            // The server goes on, and the record goes when its reply finds nobody.
            Stage::Sent | Stage::Served => return,
            // The reply lies unread in our own buffer, so nobody else would free it.
            Stage::Replied => self.release_buffer(reader, offset),
            Stage::Failed(_) => {}
        }
        self.discard(id);
    }
}
