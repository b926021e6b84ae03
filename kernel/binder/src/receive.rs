//! What a thread reads. Linux: `binder_thread_read`.
//!
//! First comes what concerns its own transactions, then a callback or its reply. Only a pool thread
//! with nothing of its own takes work that is meant for the whole process.

use binder_uapi::*;

use crate::queue::Work;
use crate::returns::Returns;
use crate::thread::{Level, Thread, Waiting};
use crate::transaction::{Files, Stage, Transactions};
use crate::{Driver, Host, ProcessId, ThreadId, TransactionId};

/// How a read has gone.
#[derive(Clone, Copy)]
pub enum Read {
    /// The returns are ready.
    Done,
    /// They end with the call that has this number, or with its reply.
    Delivered(u32),
    /// There is nothing. The thread will be woken, and must then read again or stop waiting.
    Wait {
        /// Whether it waits for the reply to its own call.
        for_reply: bool,
    },
}

impl<H: Host> Thread<H> {
    #[inline(always)]
    fn has_own_work(&self, transactions: &Transactions<H>) -> bool {
        let is_over = |call| !matches!(transactions[call].stage, Stage::Sent | Stage::Served);
        self.prompt
            || self.error.is_some()
            || match self.stack.last() {
                Some(&Level::Calling(call)) => !self.callbacks.is_empty() || is_over(call),
                _ => false,
            }
    }

    #[inline(always)]
    fn is_free(&self) -> bool {
        self.is_looper && self.stack.is_empty()
    }
}

impl<H: Host> Driver<H> {
    /// Fills `returns`. The kernel must install the `files` of what is delivered, and write their
    /// descriptors into the buffer.
    pub fn read(&mut self, id: ThreadId, returns: &mut Returns, files: &mut Files<H>) -> Read {
        returns.start_with(BR_NOOP);
        let has_room = returns.has_room_for_work();
        let mut thread = &mut self.threads[id];
        // With too little room, it may have been woken for work that another must now take.
        if thread.waiting != Waiting::No || !has_room {
            self.stop_waiting(id);
            thread = &mut self.threads[id];
        }
        let (owner, is_looper) = (thread.process, thread.is_looper);
        let delivered = if thread.has_own_work(&self.transactions) {
            self.read_own(id, returns, files)
        } else if !has_room {
            None
        } else if !thread.is_free() {
            thread.waiting = Waiting::ForReply;
            return Read::Wait { for_reply: true };
        } else {
            let delivered = self.read_for_process(id, owner, returns, files);
            if returns.bytes().len() == 4 {
                self.threads[id].waiting = Waiting::ForAnything;
                self.processes[owner].idle.push(id);
                return Read::Wait { for_reply: false };
            }
            delivered
        };
        if is_looper && self.processes[owner].ask_for_thread() {
            returns.replace_first(BR_SPAWN_LOOPER);
        }
        delivered.map_or(Read::Done, |call| Read::Delivered(call.number()))
    }

    /// Whether a read would find something.
    pub fn poll(&mut self, id: ThreadId) -> bool {
        let thread = &self.threads[id];
        let process = &mut self.processes[thread.process];
        process.is_polled = true;
        thread.has_own_work(&self.transactions) || (thread.is_free() && !process.todo.is_empty())
    }

    #[inline(always)]
    fn read_own(
        &mut self,
        id: ThreadId,
        returns: &mut Returns,
        files: &mut Files<H>,
    ) -> Option<TransactionId> {
        let mut thread = &mut self.threads[id];
        if !thread.introduced.is_empty() {
            self.read_introductions(id, returns)?;
            thread = &mut self.threads[id];
        }
        while thread.completed > 0 {
            returns
                .has_room(4)
                .then(|| returns.put_code(BR_TRANSACTION_COMPLETE))?;
            thread.completed -= 1;
        }
        thread.prompt = false;
        if let Some(code) = thread.error {
            returns.has_room(4).then(|| returns.put_code(code))?;
            thread.error = None;
            return None;
        }
        let Some(&Level::Calling(call)) =
            thread.stack.last().filter(|_| returns.has_room_for_work())
        else {
            return None;
        };
        if !thread.callbacks.is_empty() {
            return self.read_callback(id, returns, files);
        }
        match self.transactions[call].stage {
            Stage::Sent | Stage::Served => None,
            Stage::Replied => {
                thread.stack.pop();
                self.deliver(call, BR_REPLY, returns, files);
                self.transactions.delete(call);
                Some(call)
            }
            Stage::Failed(code) => {
                returns.put_code(code);
                thread.stack.pop();
                self.discard(call);
                None
            }
        }
    }

    /// `None` if there was no room for all.
    #[inline(never)]
    fn read_introductions(&mut self, id: ThreadId, returns: &mut Returns) -> Option<()> {
        while let Some(&node) = self.threads[id].introduced.last() {
            let has_room = returns.has_room(2 * (4 + size_of::<PtrCookie>()));
            has_room.then(|| self.threads[id].introduced.pop())?;
            self.nodes[node].tell_of_holders(returns);
            self.nodes[node].introducers -= 1;
            self.settle(node);
        }
        Some(())
    }

    #[inline(never)]
    fn read_callback(
        &mut self,
        id: ThreadId,
        returns: &mut Returns,
        files: &mut Files<H>,
    ) -> Option<TransactionId> {
        match self.pop(|it| &mut it.threads[id].callbacks)? {
            Work::Transaction(call) => Some(self.start_serving(id, call, returns, files)),
            _ => None,
        }
    }

    #[inline(always)]
    fn read_for_process(
        &mut self,
        id: ThreadId,
        process: ProcessId,
        returns: &mut Returns,
        files: &mut Files<H>,
    ) -> Option<TransactionId> {
        loop {
            match self.pop(|it| &mut it.processes[process].todo)? {
                Work::Transaction(call) => {
                    return Some(self.start_serving(id, call, returns, files));
                }
                Work::Node(node) => self.report_node(node, Some(returns)),
                // A death may make the thread call out, so nothing else may follow it.
                Work::Watch(watch) if self.report_watch(watch, returns) => return None,
                Work::Watch(_) => {}
            }
            returns.has_room_for_work().then_some(())?;
        }
    }

    #[inline(always)]
    fn start_serving(
        &mut self,
        thread: ThreadId,
        call: TransactionId,
        returns: &mut Returns,
        files: &mut Files<H>,
    ) -> TransactionId {
        match self.deliver(call, BR_TRANSACTION, returns, files) & TF_ONE_WAY {
            0 => self.threads[thread].stack.push(Level::Serving(call)),
            _ => self.transactions.delete(call),
        }
        call
    }

    /// Returns the message's flags.
    #[inline(always)]
    fn deliver(
        &mut self,
        id: TransactionId,
        code: u32,
        returns: &mut Returns,
        files: &mut Files<H>,
    ) -> u32 {
        let call = &mut self.transactions[id];
        returns.put_message(code, &call.message);
        call.stage = Stage::Served;
        if !call.files.is_empty() {
            core::mem::swap(files, &mut call.files);
        }
        self.processes[call.reader]
            .buffers
            .at(call.offset)
            .delivered = true;
        call.message.flags
    }

    /// Takes a delivery back, because its files could not be installed. The caller is told.
    #[cold]
    pub fn take_back(&mut self, thread: ThreadId, returns: &mut Returns) {
        let (code, message) = returns.take_message();
        self.free_buffer(self.threads[thread].process, message.buffer);
        if code == BR_REPLY {
            returns.put_code(BR_FAILED_REPLY);
        } else if message.flags & TF_ONE_WAY == 0
            && let Some(Level::Serving(call)) = self.threads[thread].stack.pop()
        {
            self.fail(call, BR_FAILED_REPLY);
        }
    }
}
