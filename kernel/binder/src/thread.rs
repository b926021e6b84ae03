//! Threads, and the pool that serves a process's calls. Linux: `binder_thread`.
//!
//! The driver starts no thread. When it takes the last idle one, it asks the process for another
//! with `BR_SPAWN_LOOPER`, up to the process's own limit.

use alloc::vec::Vec;

use binder_uapi::*;

use crate::limits::Record;
use crate::queue::{Queue, Work};
use crate::transaction::Stage;
use crate::{Driver, Error, Host, NodeId, ProcessId, Result, ThreadId, TransactionId};

/// One level of a thread's calls.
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
    /// Calls back into it, from those that it waits for.
    pub callbacks: Queue,
    /// Objects that it has sent, of which it may have to be told.
    pub introduced: Vec<NodeId>,
    /// How many `BR_TRANSACTION_COMPLETE` it is owed. That of a call waits for the reply, which
    /// spares a trip to user mode; any other is `prompt`.
    pub completed: u32,
    pub prompt: bool,
    /// Why its last transaction was refused.
    pub error: Option<u32>,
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
            callbacks: Queue::EMPTY,
            introduced: Vec::new(),
            completed: 0,
            prompt: false,
            error: None,
        });
        let index = process.threads.partition_point(|known| known.0 < tid);
        process.threads.insert(index, (tid, thread));
        Ok(thread)
    }

    /// `BC_ENTER_LOOPER`, `BC_REGISTER_LOOPER` or `BC_EXIT_LOOPER`.
    pub fn set_looper(&mut self, thread: ThreadId, command: u32) {
        let thread = &mut self.threads[thread];
        let process = &mut self.processes[thread.process];
        if command == BC_REGISTER_LOOPER && !thread.is_looper && process.thread_requested {
            (process.thread_requested, process.spawned) = (false, process.spawned + 1);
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
    pub(crate) fn wake(&mut self, id: ThreadId, in_place: bool) {
        let thread = &mut self.threads[id];
        if thread.waiting == Waiting::ForReply {
            thread.waiting = Waiting::No;
            H::wake(&thread.host, in_place);
        } else {
            self.processes[thread.process].notify();
        }
    }

    /// Wakes the thread that has been idle for the shortest time, since its caches are warmest.
    #[inline(always)]
    pub(crate) fn wake_any(&mut self, process: ProcessId, in_place: bool) {
        let process = &mut self.processes[process];
        match process.idle.pop().map(|id| &mut self.threads[id]) {
            Some(thread) => {
                thread.waiting = Waiting::No;
                H::wake(&thread.host, in_place);
            }
            None => process.notify(),
        }
    }

    /// The thread leaves its wait without reading. If it was woken for work, another one is.
    #[cold]
    pub fn stop_waiting(&mut self, id: ThreadId) {
        let thread = &mut self.threads[id];
        let (owner, process) = (thread.process, &mut self.processes[thread.process]);
        if core::mem::replace(&mut thread.waiting, Waiting::No) == Waiting::ForAnything {
            process.idle.retain(|&idle| idle != id);
        }
        if !process.todo.is_empty() {
            self.wake_any(owner, false);
        }
    }

    /// `BINDER_THREAD_EXIT`. Those who wait for the thread learn that it is dead.
    pub fn remove_thread(&mut self, id: ThreadId) {
        self.stop_waiting(id);
        while let Some(Work::Transaction(call)) = self.pop(|it| &mut it.threads[id].callbacks) {
            self.fail(call, BR_DEAD_REPLY);
        }
        while let Some(level) = self.threads[id].stack.pop() {
            match level {
                Level::Serving(call) => self.fail(call, BR_DEAD_REPLY),
                Level::Calling(call) => self.give_up(call),
            }
        }
        let thread = self.threads.remove(id);
        let process = &mut self.processes[thread.process];
        let index = process
            .threads
            .partition_point(|known| known.0 < thread.tid);
        process.threads.remove(index);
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
            Stage::Sent | Stage::Served => return,
            Stage::Replied => self.release_buffer(reader, offset),
            Stage::Failed(_) => {}
        }
        self.discard(id);
    }
}
