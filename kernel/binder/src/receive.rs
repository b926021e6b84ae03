//! What a thread reads. Linux: `binder_thread_read`.
//!
//! A read gives these in order, and ends at the first call, reply, failure or death:
//!
//! 1. the notices to keep the objects that the thread has sent;
//! 2. `BR_TRANSACTION_COMPLETE` for what it has sent, and why anything was refused;
//! 3. if it waits for a reply: a call back into it, or else the outcome of its own call.
//!
//! Only a pool thread with none of that, and in no call, takes work that is meant for its process.

use binder_uapi::*;

use crate::queue::Work;
use crate::returns::{CODE_SIZE, Message, Next, OBJECT_NEWS_SIZE, Returns};
use crate::thread::{Level, Thread, Waiting};
use crate::transaction::{Failure, Files, Stage, Transactions};
use crate::{Driver, Host, ProcessId, ThreadId, TransactionId};

/// How a read has gone. After a wait, the thread must read again or stop waiting.
#[derive(Clone, Copy)]
pub enum Read {
    /// The returns are ready.
    Done,
    /// They end with this call, or with its reply.
    Delivered(TransactionId),
    /// There is nothing, and it will be woken only for what concerns its own call.
    WaitForReply,
    /// There is nothing, and it will be woken for work that is meant for its process.
    WaitForWork,
}

impl<H: Host> Thread<H> {
    /// Whether there is something for this thread alone that is worth a return to user mode.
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

    /// Whether it may take its process's work. In the midst of a call it may hold locks, which an
    /// unrelated call must not run under. Linux: `binder_available_for_proc_work_ilocked`.
    #[inline(always)]
    fn is_free(&self) -> bool {
        self.is_looper && self.stack.is_empty()
    }

    /// Tells it what has become of its sending. What finds no room is kept for the next read.
    #[inline(always)]
    fn read_receipts(&mut self, returns: &mut Returns) -> Next {
        while self.completed > 0 {
            if !returns.has_room(CODE_SIZE) {
                return Next::Stop;
            }
            returns.put_code(BR_TRANSACTION_COMPLETE);
            self.completed -= 1;
        }
        self.prompt = false;
        let Some(failure) = self.error else {
            return Next::GoOn;
        };
        if returns.has_room(CODE_SIZE) {
            returns.put_code(failure.code());
            self.error = None;
        }
        Next::Stop
    }
}

impl<H: Host> Driver<H> {
    /// Fills `returns`. The kernel must install the `files` of what is delivered, and write their
    /// descriptors into the buffer.
    pub fn read(&mut self, id: ThreadId, returns: &mut Returns, files: &mut Files<H>) -> Read {
        // The first word keeps a place, in case the read ends by asking for a thread.
        returns.start_with(BR_NOOP);
        let has_room = returns.has_room_for_work();
        let mut thread = &mut self.threads[id];
        // If it still counts as waiting, it was not the driver that woke it. And with too little
        // room, it may have been woken for work that another thread must take.
        if thread.waiting != Waiting::No || !has_room {
            self.stop_waiting(id);
            thread = &mut self.threads[id];
        }
        let process = thread.process;
        let is_looper = thread.is_looper;

        let delivered = if thread.has_own_work(&self.transactions) {
            self.read_own(id, returns, files)
        } else if !has_room {
            // Whatever came would not fit, so a wait would be for nothing.
            None
        } else if !thread.is_free() {
            // The server has not answered yet. Its reply, a callback or its death will wake us.
            thread.waiting = Waiting::ForReply;
            return Read::WaitForReply;
        } else {
            let delivered = self.read_for_process(id, process, returns, files);
            if returns.bytes().len() == CODE_SIZE {
                // Nothing has followed `BR_NOOP`. The next sender will find us among the idle.
                self.threads[id].waiting = Waiting::ForAnything;
                self.processes[process].idle.push(id);
                return Read::WaitForWork;
            }
            delivered
        };

        // This thread is off to user mode. If no other is left idle, it is asked to spawn one.
        if is_looper && self.processes[process].ask_for_thread() {
            returns.replace_first(BR_SPAWN_LOOPER);
        }
        delivered.map_or(Read::Done, Read::Delivered)
    }

    /// Whether a read would find something. Linux: `binder_poll`.
    pub fn poll(&mut self, id: ThreadId) -> bool {
        let thread = &self.threads[id];
        let process = &mut self.processes[thread.process];
        // A thread that polls does not wait in the driver, so its process must be notified.
        process.is_polled = true;
        thread.has_own_work(&self.transactions) || (thread.is_free() && !process.todo.is_empty())
    }

    /// Reads what is for this thread alone, and returns the call that it delivers, if any.
    #[inline(always)]
    fn read_own(
        &mut self,
        id: ThreadId,
        returns: &mut Returns,
        files: &mut Files<H>,
    ) -> Option<TransactionId> {
        let mut thread = &mut self.threads[id];
        // These come first: once its transaction is complete, a sender may drop what it has sent.
        if !thread.introduced.is_empty() {
            if self.read_introductions(id, returns) == Next::Stop {
                return None;
            }
            thread = &mut self.threads[id];
        }
        if thread.read_receipts(returns) == Next::Stop || !returns.has_room_for_work() {
            return None;
        }
        let Some(&Level::Calling(call)) = thread.stack.last() else {
            // It has sent a reply or a one-way call, and nothing comes back from those.
            return None;
        };
        if !thread.callbacks.is_empty() {
            // The server, or one that it has called, cannot reply until we have served its call.
            return self.read_callback(id, returns, files);
        }
        match self.transactions[call].stage {
            // The call is still queued, or the server is still at work.
            Stage::Sent | Stage::Served => None,
            Stage::Replied => {
                // The record has done its job. The reply's buffer stays until the caller frees it.
                thread.stack.pop();
                self.deliver(call, BR_REPLY, returns, files);
                self.transactions.delete(call);
                Some(call)
            }
            Stage::Failed(failure) => {
                // The server has died, or the call or its reply could not be handed over.
                returns.put_code(failure.code());
                thread.stack.pop();
                self.discard(call);
                None
            }
        }
    }

    /// Tells a thread to keep those of its objects that it has sent and that others hold.
    #[inline(never)]
    fn read_introductions(&mut self, id: ThreadId, returns: &mut Returns) -> Next {
        while let Some(&node) = self.threads[id].introduced.last() {
            if !returns.has_room(OBJECT_NEWS_SIZE) {
                return Next::Stop;
            }
            self.threads[id].introduced.pop();
            self.nodes[node].tell_of_holders(returns);
            self.nodes[node].introducers -= 1;
            // The receiver may have let go already, or the transaction may have failed.
            self.settle(node);
        }
        Next::GoOn
    }

    #[inline(never)]
    fn read_callback(
        &mut self,
        id: ThreadId,
        returns: &mut Returns,
        files: &mut Files<H>,
    ) -> Option<TransactionId> {
        let Work::Transaction(call) = self.pop(|driver| &mut driver.threads[id].callbacks)? else {
            unreachable!("a callback is a transaction");
        };
        self.start_serving(id, call, returns, files);
        Some(call)
    }

    /// Takes work from the queue that all of the process's pool threads share.
    #[inline(always)]
    fn read_for_process(
        &mut self,
        id: ThreadId,
        process: ProcessId,
        returns: &mut Returns,
        files: &mut Files<H>,
    ) -> Option<TransactionId> {
        loop {
            match self.pop(|driver| &mut driver.processes[process].todo)? {
                Work::Transaction(call) => {
                    // One call to a thread: the next is for another, and need not wait for this.
                    self.start_serving(id, call, returns, files);
                    self.threads[id].last_taken = Some(call);
                    return Some(call);
                }
                Work::Node(node) => self.report_node(node, Some(returns)),
                Work::Watch(watch) => {
                    if self.report_watch(watch, returns) == Next::Stop {
                        return None;
                    }
                }
            }
            if !returns.has_room_for_work() {
                return None;
            }
        }
    }

    #[inline(always)]
    fn start_serving(
        &mut self,
        thread: ThreadId,
        call: TransactionId,
        returns: &mut Returns,
        files: &mut Files<H>,
    ) {
        let message = self.deliver(call, BR_TRANSACTION, returns, files);
        if message.flags & TF_ONE_WAY != 0 {
            // Nobody waits for it. Only its buffer remains, which still has the node's turn.
            self.transactions.delete(call);
        } else {
            // The reply must come from this thread, and finds the caller through this level.
            self.threads[thread].stack.push(Level::Serving(call));
        }
    }

    /// Hands over a call or a reply. No payload is copied: it lies in the reader's buffer already.
    #[inline(always)]
    fn deliver(
        &mut self,
        id: TransactionId,
        code: u32,
        returns: &mut Returns,
        files: &mut Files<H>,
    ) -> &TransactionData {
        let call = &mut self.transactions[id];
        returns.put_message(code, &call.message);
        call.stage = Stage::Served;
        if !call.files.is_empty() {
            core::mem::swap(files, &mut call.files);
        }
        // The reader may free it from here on. Before, it could have guessed the address of a
        // buffer that the sender was still filling. Linux: `allow_user_free`.
        let buffers = &mut self.processes[call.reader].buffers;
        buffers.at(call.offset).delivered = true;
        &call.message
    }

    /// Takes a delivery back, because its files could not be installed. The caller is told.
    #[cold]
    pub fn take_back(&mut self, thread: ThreadId, returns: &mut Returns) {
        let Message { code, data } = returns.take_message();
        self.free_buffer(self.threads[thread].process, data.buffer);
        if code == BR_REPLY {
            // This thread is the caller, and reads a failure in the place of its reply.
            returns.put_code(Failure::Refused.code());
        } else if data.flags & TF_ONE_WAY == 0
            && let Some(Level::Serving(call)) = self.threads[thread].stack.pop()
        {
            // This thread is the server, and never learns of the call.
            self.fail(call, Failure::Refused);
        }
    }
}
