//! Sending a call or a reply. Linux: `binder_transaction()`.
//!
//! It takes three steps, so that the payload is copied with no lock held:
//!
//! 1. [`Driver::prepare`] finds the receiver, sets a buffer aside there, and has each object
//!    translated into what it means to the receiver.
//! 2. The kernel copies the payload, with the translated objects in their places.
//! 3. [`Driver::send`] hands it to a thread, or [`Driver::cancel`] undoes it all.
//!
//! During step 2 other CPUs use the driver, and the receiver may die. So step 3 looks again.
//!
//! The system call does not fail when a transaction does. The [`Failure`] is read as a return.

use core::mem;

use binder_uapi::*;

use crate::buffer::Buffer;
use crate::limits::MAX_NESTING;
use crate::node::Strength::Strong;
use crate::queue::Work;
use crate::thread::Level;
use crate::transaction::{Failure, Files, Stage, Transaction};
use crate::{Driver, Host, NodeId, Object, ProcessId, ThreadId, TransactionId, Wake};

/// No buffer is larger.
const MAX_SIZE: u64 = 4 << 20;

/// Where a transaction is going.
struct Destination {
    reader: ProcessId,
    /// The object that is called. `None` for a reply.
    target: Option<NodeId>,
    /// Each file costs the reader a descriptor, so it is sent none unless it has agreed.
    accepts_files: bool,
}

/// A transaction between steps 1 and 3.
#[must_use]
pub struct Draft {
    /// Where the payload goes in the receiver's buffer.
    pub offset: u32,
    /// Where the objects' offsets go.
    pub offsets_offset: u32,
    /// The receiver.
    pub pid: i32,
    reader: ProcessId,
    /// `None` for a reply.
    target: Option<NodeId>,
}

impl Draft {
    /// What the receiver will read. Of the sender's words, only the code, the flags and the sizes
    /// are kept. Above all it is the driver that says who is calling, so no app can pose as
    /// another: this is where `Binder.getCallingUid()` comes from.
    #[inline(always)]
    fn message(&self, mapped_at: u64, euid: u32, data: &TransactionData) -> TransactionData {
        TransactionData {
            target: 0,
            cookie: 0,
            sender_pid: 0,
            sender_euid: euid,
            buffer: mapped_at + u64::from(self.offset),
            offsets: mapped_at + u64::from(self.offsets_offset),
            ..*data
        }
    }
}

impl<H: Host> Driver<H> {
    /// Step 1. If it fails, whoever waits for the outcome reads why.
    #[inline(always)]
    pub fn prepare(
        &mut self,
        sender: ThreadId,
        is_reply: bool,
        data: &TransactionData,
        objects: &mut [Object],
    ) -> Option<Draft> {
        match self.try_prepare(sender, is_reply, data, objects) {
            Ok(draft) => Some(draft),
            Err(failure) => {
                self.refuse(sender, is_reply, failure);
                None
            }
        }
    }

    #[inline(always)]
    fn try_prepare(
        &mut self,
        sender: ThreadId,
        is_reply: bool,
        data: &TransactionData,
        objects: &mut [Object],
    ) -> Result<Draft, Failure> {
        let one_way = !is_reply && data.flags & TF_ONE_WAY != 0;
        let destination = if is_reply {
            self.whom_to_answer(sender)?
        } else {
            self.whom_to_call(sender, data.target as u32, one_way)?
        };
        let (reader, target) = (destination.reader, destination.target);
        let process = &mut self.processes[reader];
        let pid = process.pid;
        // A process that has mapped no buffer can be sent nothing, and so is as good as dead.
        if !process.buffers.is_mapped() {
            return Err(Failure::Dead);
        }
        // The sender wrote these sizes. Once they are bounded, no sum below can overflow.
        if data.data_size > MAX_SIZE || data.offsets_size != 8 * objects.len() as u64 {
            return Err(Failure::Refused);
        }

        // The buffer holds the payload, and behind it the offsets of the objects in the payload.
        let data_size = (data.data_size as u32).next_multiple_of(8);
        let buffer = Buffer {
            offset: 0,
            // Even an empty one needs an address of its own, by which it is freed.
            size: (data_size + data.offsets_size as u32).max(8),
            target,
            one_way,
            has_turn: false,
            wipe: data.flags & TF_CLEAR_BUF != 0,
            delivered: false,
        };
        // Java reports a lack of room as `TransactionTooLargeException`, if the parcel is large.
        let offset = process.allocate(buffer, &mut self.accounts)?;
        if let Some(target) = target {
            // The object must outlive the call, even if the caller drops its handle or dies.
            self.nodes[target].hold(Strong);
        }
        if !objects.is_empty() {
            let accepts = destination.accepts_files;
            if let Err(error) = self.translate_all(sender, reader, offset, objects, accepts) {
                // The buffer holds all that was translated so far, so to free it undoes that too.
                self.release_buffer(reader, offset);
                return Err(error.into());
            }
        }
        Ok(Draft {
            offset,
            offsets_offset: offset + data_size,
            pid,
            reader,
            target,
        })
    }

    /// A call goes to the owner of the node behind its handle.
    #[inline(always)]
    fn whom_to_call(
        &mut self,
        sender: ThreadId,
        handle: u32,
        one_way: bool,
    ) -> Result<Destination, Failure> {
        let thread = &self.threads[sender];
        let process = thread.process;
        let may_call = match thread.stack.last() {
            // A call from within a call makes the chain longer, and `start_call` walks that chain
            // under the lock.
            Some(&Level::Serving(call)) if !one_way => {
                let depth = usize::from(self.transactions[call].depth);
                depth.max(thread.stack.len()) < MAX_NESTING
            }
            // It has yet to read a reply, and could not tell a second one from that.
            Some(Level::Calling(_)) => one_way,
            _ => true,
        };
        let Some(target) = self.resolve(process, handle, Strong) else {
            // All may use handle 0, so it fails only while there is no servicemanager. Any other
            // number is one that the sender does not hold, or holds only weakly.
            return Err(match handle {
                0 => Failure::Dead,
                _ => Failure::Refused,
            });
        };
        let node = &self.nodes[target];
        // A handle outlives the owner of its node. Java reports this as `DeadObjectException`.
        let owner = node.owner.ok_or(Failure::Dead)?;
        // A process calls its own objects directly. Through the driver it might wait for itself.
        if owner == process || !may_call {
            return Err(Failure::Refused);
        }
        Ok(Destination {
            reader: owner,
            target: Some(target),
            accepts_files: node.accepts_files,
        })
    }

    /// A reply names no receiver. It answers the innermost call that its thread is serving.
    #[inline(always)]
    fn whom_to_answer(&self, sender: ThreadId) -> Result<Destination, Failure> {
        let call = self.threads[sender].serving().ok_or(Failure::Refused)?;
        let call = &self.transactions[call];
        // The caller may have died while it was being served.
        let caller = call.caller.ok_or(Failure::Dead)?;
        Ok(Destination {
            reader: self.threads[caller].process,
            target: None,
            accepts_files: call.message.flags & TF_ACCEPT_FDS != 0,
        })
    }

    /// Where step 2 copies to.
    #[inline(always)]
    pub fn receiver(&self, draft: &Draft) -> &H::Process {
        &self.processes[draft.reader].host
    }

    /// Step 3. Unless it fails, it takes the `files`, and returns the call that it made or ended.
    #[inline(always)]
    pub fn send(
        &mut self,
        sender: ThreadId,
        euid: u32,
        draft: Draft,
        data: &TransactionData,
        files: &mut Files<H>,
    ) -> Option<TransactionId> {
        let Some(reader) = self.processes.get(draft.reader) else {
            // The receiver has died during the copy.
            self.cancel(sender, draft, Failure::Dead);
            return None;
        };
        let message = draft.message(reader.buffers.address, euid, data);
        let sent = match draft.target {
            Some(target) => self.send_call(sender, target, &draft, message, files),
            None => self.send_reply(sender, &draft, message, files),
        };
        match sent {
            Ok(call) => Some(call),
            Err(failure) => {
                self.cancel(sender, draft, failure);
                None
            }
        }
    }

    /// Makes the call's record, and queues it.
    #[inline(always)]
    fn send_call(
        &mut self,
        sender: ThreadId,
        target: NodeId,
        draft: &Draft,
        mut message: TransactionData,
        files: &mut Files<H>,
    ) -> Result<TransactionId, Failure> {
        // This is the last thing that can fail, so nothing below has to be undone.
        self.transactions.reserve()?;
        let thread = &mut self.threads[sender];
        let node = &mut self.nodes[target];
        let waits = message.flags & TF_ONE_WAY == 0;
        // The sender gave a handle. The receiver gets its own pointer to the object.
        message.target = node.object.ptr;
        message.cookie = node.object.cookie;
        if waits {
            // A one-way call has pid 0, as on Android: its sender may be long gone when it is read.
            message.sender_pid = thread.pid;
        }
        let parent = thread.serving();
        let outer_depth = parent.map_or(0, |parent| self.transactions[parent].depth);
        let call = self.transactions.insert(Transaction {
            stage: Stage::Sent,
            caller: waits.then_some(sender),
            parent,
            depth: outer_depth.saturating_add(1),
            reader: draft.reader,
            offset: draft.offset,
            message,
            files: mem::take(files),
            next: None,
        });

        if waits {
            // The sender can do nothing until the reply comes, so it is told of both at once.
            thread.complete_later();
            thread.stack.push(Level::Calling(call));
            self.start_call(draft.reader, call, parent);
        } else if node.one_way_busy {
            // The object still has an earlier one-way call. If a second thread took this one, it
            // could overtake that. So it waits at the node, until that call's buffer is freed.
            thread.complete_now();
            self.push(
                |driver| &mut driver.nodes[target].one_way,
                Work::Transaction(call),
            );
        } else {
            thread.complete_now();
            node.one_way_busy = true;
            self.start_one_way(draft.reader, call);
        }
        Ok(call)
    }

    /// Finds the thread for a call whose sender waits. Linux: the walk along `from_parent`.
    ///
    /// If a thread of the reader already waits for the sender, however indirectly, it gets the
    /// call. So calls nest across processes as they would within one, locks and all, and a callback
    /// needs no free thread.
    #[inline(always)]
    fn start_call(
        &mut self,
        reader: ProcessId,
        call: TransactionId,
        mut parent: Option<TransactionId>,
    ) {
        let work = Work::Transaction(call);
        while let Some(outer) = parent.and_then(|parent| self.transactions.get(parent)) {
            // A death has broken the chain here, and nobody beyond it waits for the sender.
            let (Some(caller), Stage::Served) = (outer.caller, outer.stage) else {
                break;
            };
            if self.threads[caller].process == reader {
                self.push(|driver| &mut driver.threads[caller].callbacks, work);
                self.wake(caller, Wake::InPlace);
                return;
            }
            parent = outer.parent;
        }
        // The usual case: any thread of the pool will do, on the CPU that the sender is leaving.
        self.give_to_process(reader, work, Wake::InPlace);
    }

    /// Gives a one-way call its node's turn. Its sender runs on, and so has no CPU to hand over.
    #[inline]
    pub(crate) fn start_one_way(&mut self, reader: ProcessId, call: TransactionId) {
        let buffers = &mut self.processes[reader].buffers;
        buffers.at(self.transactions[call].offset).has_turn = true;
        self.give_to_process(reader, Work::Transaction(call), Wake::Anywhere);
    }

    /// Turns the call's record round, to carry the reply. The caller has it on its stack already,
    /// so nothing is queued. Differs from Linux, which makes a second `binder_transaction`.
    #[inline(always)]
    fn send_reply(
        &mut self,
        sender: ThreadId,
        draft: &Draft,
        message: TransactionData,
        files: &mut Files<H>,
    ) -> Result<TransactionId, Failure> {
        let thread = &mut self.threads[sender];
        let id = thread.serving().expect("step 1 found it");
        let call = &mut self.transactions[id];
        // The calling thread may have exited during the copy, though its process lives on.
        let caller = call.caller.ok_or(Failure::Dead)?;
        call.stage = Stage::Replied;
        call.reader = draft.reader;
        call.offset = draft.offset;
        call.message = message;
        if !files.is_empty() {
            call.files = mem::take(files);
        }
        thread.stack.pop();
        thread.complete_now();
        // A server that has replied is about to wait for its next call, and so leaves its CPU.
        self.wake(caller, Wake::InPlace);
        Ok(id)
    }

    /// Undoes step 1, since the payload could not be copied or its reader has gone.
    #[inline(always)]
    pub fn cancel(&mut self, sender: ThreadId, draft: Draft, failure: Failure) {
        // A reader that has died has freed all of its buffers, this one too.
        if self.processes.get(draft.reader).is_some() {
            self.release_buffer(draft.reader, draft.offset);
        }
        self.refuse(sender, draft.target.is_none(), failure);
    }

    /// Reports a transaction that has failed, and holds no buffer.
    #[cold]
    pub fn refuse(&mut self, sender: ThreadId, is_reply: bool, failure: Failure) {
        let thread = &mut self.threads[sender];
        match thread.serving() {
            // It is the caller who must be told, or it would wait for ever. To the server, the
            // reply seems to have gone out. Linux: `binder_send_failed_reply`.
            Some(call) if is_reply => {
                thread.stack.pop();
                thread.complete_now();
                self.fail(call, failure);
            }
            // A call, or a reply to nothing: only the sender knows of it.
            _ => thread.error = Some(failure),
        }
    }
}
