//! Sending a call or a reply. Linux: `binder_transaction()`.
//!
//! It takes three steps, so that the payload is copied with no lock held:
//!
//! 1. [`Driver::prepare`] finds the target, sets a buffer aside there, and translates each object
//!    into what it means to the receiver: the sender's pointer becomes a handle, and so on.
//! 2. The kernel copies the payload, with the translated objects in their places.
//! 3. [`Driver::send`] hands it to a thread, or [`Driver::cancel`] undoes it all.

use alloc::vec::Vec;

use binder_uapi::*;

use crate::buffer::{Buffer, Hold};
use crate::limits::MAX_NESTING;
use crate::node::Strength::{Strong, Weak};
use crate::queue::Work;
use crate::thread::Level;
use crate::transaction::{Files, Stage, Transaction};
use crate::{Driver, Error, Host, NodeId, ProcessId, Result, ThreadId, TransactionId};

/// No buffer is larger.
const MAX_SIZE: u64 = 4 << 20;

/// An object in a payload.
#[derive(Clone, Copy, Debug)]
pub struct Object {
    /// Where it lies.
    pub offset: usize,
    /// As the sender wrote it, until `prepare` has translated it.
    pub flat: FlatObject,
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

impl From<Error> for u32 {
    fn from(_: Error) -> Self {
        BR_FAILED_REPLY
    }
}

impl<H: Host> Driver<H> {
    /// Step 1. If it fails, the sender reads why.
    #[inline(always)]
    pub fn prepare(
        &mut self,
        sender: ThreadId,
        is_reply: bool,
        data: &TransactionData,
        objects: &mut [Object],
    ) -> Option<Draft> {
        let draft = self.try_prepare(sender, is_reply, data, objects);
        (draft.inspect_err(|&code| self.refuse(sender, is_reply, code))).ok()
    }

    /// Where step 2 copies to.
    #[inline(always)]
    pub fn receiver(&self, draft: &Draft) -> &H::Process {
        &self.processes[draft.reader].host
    }

    #[inline(always)]
    fn try_prepare(
        &mut self,
        sender: ThreadId,
        is_reply: bool,
        data: &TransactionData,
        objects: &mut [Object],
    ) -> Result<Draft, u32> {
        let one_way = !is_reply && data.flags & TF_ONE_WAY != 0;
        let (reader, target, accepts_files) = match is_reply {
            true => self.whom_to_answer(sender)?,
            false => self.whom_to_call(sender, data.target as u32, one_way)?,
        };
        let process = &mut self.processes[reader];
        let pid = process.pid;
        if !process.buffers.is_mapped() {
            return Err(BR_DEAD_REPLY);
        } else if data.data_size > MAX_SIZE || data.offsets_size != 8 * objects.len() as u64 {
            return Err(BR_FAILED_REPLY);
        }
        let data_size = (data.data_size as u32).next_multiple_of(8);
        let buffer = Buffer {
            offset: 0,
            // Each buffer needs an address of its own.
            size: (data_size + data.offsets_size as u32).max(8),
            target,
            one_way,
            has_turn: false,
            wipe: data.flags & TF_CLEAR_BUF != 0,
            delivered: false,
        };
        let offset = process.allocate(buffer, &mut self.accounts)?;
        if let Some(target) = target {
            self.nodes[target].hold(Strong);
        }
        if !objects.is_empty() {
            let translated = self.translate_all(sender, reader, offset, objects, accepts_files);
            translated.inspect_err(|_| self.release_buffer(reader, offset))?;
        }
        Ok(Draft {
            offset,
            offsets_offset: offset + data_size,
            pid,
            reader,
            target,
        })
    }

    #[inline(always)]
    fn whom_to_call(
        &mut self,
        sender: ThreadId,
        handle: u32,
        one_way: bool,
    ) -> Result<(ProcessId, Option<NodeId>, bool), u32> {
        let thread = &self.threads[sender];
        let process = thread.process;
        let may_call = match thread.stack.last() {
            Some(&Level::Serving(call)) if !one_way => {
                let depth = usize::from(self.transactions[call].depth);
                depth.max(thread.stack.len()) < MAX_NESTING
            }
            Some(Level::Calling(_)) => one_way,
            _ => true,
        };
        let missing = if handle == 0 {
            BR_DEAD_REPLY
        } else {
            BR_FAILED_REPLY
        };
        let target = self.resolve(process, handle, Strong).ok_or(missing)?;
        let node = &self.nodes[target];
        match node.owner.ok_or(BR_DEAD_REPLY)? {
            owner if owner == process || !may_call => Err(BR_FAILED_REPLY),
            owner => Ok((owner, Some(target), node.accepts_files)),
        }
    }

    #[inline(always)]
    fn whom_to_answer(&self, sender: ThreadId) -> Result<(ProcessId, Option<NodeId>, bool), u32> {
        let Some(&Level::Serving(call)) = self.threads[sender].stack.last() else {
            return Err(BR_FAILED_REPLY);
        };
        let call = &self.transactions[call];
        let caller = &self.threads[call.caller.ok_or(BR_DEAD_REPLY)?];
        Ok((
            caller.process,
            None,
            call.message.flags & TF_ACCEPT_FDS != 0,
        ))
    }

    #[inline(never)]
    fn translate_all(
        &mut self,
        sender: ThreadId,
        reader: ProcessId,
        offset: u32,
        objects: &mut [Object],
        accepts_files: bool,
    ) -> Result<()> {
        let mut holds = Vec::new();
        holds.try_reserve_exact(objects.len())?;
        self.threads[sender].introduced.try_reserve(objects.len())?;
        let result = objects.iter_mut().try_for_each(|Object { flat, .. }| {
            if flat.kind != BINDER_TYPE_FD || !accepts_files {
                holds.push(self.translate(sender, reader, flat)?);
            }
            Ok(())
        });
        self.processes[reader].buffers.holds.insert(offset, holds);
        result
    }

    fn translate(
        &mut self,
        sender: ThreadId,
        reader: ProcessId,
        flat: &mut FlatObject,
    ) -> Result<Hold> {
        let from = self.threads[sender].process;
        let strength = match flat.kind {
            BINDER_TYPE_BINDER | BINDER_TYPE_HANDLE => Strong,
            BINDER_TYPE_WEAK_BINDER | BINDER_TYPE_WEAK_HANDLE => Weak,
            _ => return Err(Error::Invalid),
        };
        let id = match flat.kind {
            BINDER_TYPE_BINDER | BINDER_TYPE_WEAK_BINDER => self.introduce(sender, flat)?,
            _ => self
                .resolve(from, flat.value as u32, strength)
                .ok_or(Error::Invalid)?,
        };
        let node = &mut self.nodes[id];
        if node.owner == Some(reader) {
            // It has come home, and is a plain pointer again.
            node.hold(strength);
            flat.kind = [BINDER_TYPE_BINDER, BINDER_TYPE_WEAK_BINDER][strength as usize];
            (flat.value, flat.cookie) = (node.object.ptr, node.object.cookie);
            return Ok(Hold::Node(id, strength));
        }
        let handle = self.hold_handle(reader, id, strength)?;
        flat.kind = [BINDER_TYPE_HANDLE, BINDER_TYPE_WEAK_HANDLE][strength as usize];
        (flat.value, flat.cookie) = (handle.into(), 0);
        Ok(Hold::Handle(handle, strength))
    }

    /// The sender's object lives at least until its call is complete. So it is the sender that must
    /// be told to keep it, before that.
    fn introduce(&mut self, sender: ThreadId, flat: &FlatObject) -> Result<NodeId> {
        let thread = &self.threads[sender];
        if thread.introduced.len() >= 4 * crate::MAX_OBJECTS {
            return Err(Error::Exhausted);
        }
        let node = self.node_for(thread.process, flat)?;
        self.nodes[node].introducers += 1;
        self.threads[sender].introduced.push(node);
        Ok(node)
    }

    /// A transaction has failed before step 1, or in it. For a reply, it is the caller who is told.
    #[cold]
    pub fn refuse(&mut self, sender: ThreadId, is_reply: bool, code: u32) {
        let thread = &mut self.threads[sender];
        match thread.stack.last() {
            Some(&Level::Serving(call)) if is_reply => {
                thread.stack.pop();
                (thread.completed, thread.prompt) = (thread.completed.saturating_add(1), true);
                self.fail(call, code);
            }
            _ => thread.error = Some(code),
        }
    }

    /// Step 3, if the payload could not be copied.
    #[cold]
    pub fn cancel(&mut self, sender: ThreadId, draft: Draft, code: u32) {
        if self.processes.get(draft.reader).is_some() {
            self.release_buffer(draft.reader, draft.offset);
        }
        self.refuse(sender, draft.target.is_none(), code);
    }

    /// Step 3. It takes the `files` unless it fails, and returns the call's number unless it fails.
    #[inline(always)]
    pub fn send(
        &mut self,
        sender: ThreadId,
        euid: u32,
        draft: Draft,
        data: &TransactionData,
        files: &mut Files<H>,
    ) -> Option<u32> {
        let sent = self.try_send(sender, euid, &draft, data, files);
        sent.inspect_err(|&code| self.cancel(sender, draft, code))
            .ok()
            .map(TransactionId::number)
    }

    #[inline(always)]
    fn try_send(
        &mut self,
        sender: ThreadId,
        euid: u32,
        draft: &Draft,
        data: &TransactionData,
        files: &mut Files<H>,
    ) -> Result<TransactionId, u32> {
        let &Draft { reader, offset, .. } = draft;
        let address = self
            .processes
            .get(reader)
            .ok_or(BR_DEAD_REPLY)?
            .buffers
            .address;
        let mut message = TransactionData {
            target: 0,
            cookie: 0,
            sender_pid: 0,
            sender_euid: euid,
            buffer: address + u64::from(offset),
            offsets: address + u64::from(draft.offsets_offset),
            ..*data
        };
        let thread = &mut self.threads[sender];
        let serving = match thread.stack.last() {
            Some(&Level::Serving(call)) => Some(call),
            _ => None,
        };
        let Some(target) = draft.target else {
            let id = serving.expect("step 1 found it");
            let call = &mut self.transactions[id];
            let caller = call.caller.ok_or(BR_DEAD_REPLY)?;
            (call.stage, call.reader, call.offset, call.message) =
                (Stage::Replied, reader, offset, message);
            if !files.is_empty() {
                call.files = core::mem::take(files);
            }
            thread.stack.pop();
            (thread.completed, thread.prompt) = (thread.completed.saturating_add(1), true);
            self.wake(caller, true);
            return Ok(id);
        };

        self.transactions.reserve()?;
        let waits = data.flags & TF_ONE_WAY == 0;
        let node = &mut self.nodes[target];
        (message.target, message.cookie) = (node.object.ptr, node.object.cookie);
        if waits {
            message.sender_pid = thread.pid;
        }
        let id = self.transactions.insert(Transaction {
            stage: Stage::Sent,
            caller: waits.then_some(sender),
            parent: serving,
            depth: serving.map_or(1, |parent| {
                self.transactions[parent].depth.saturating_add(1)
            }),
            reader,
            offset,
            message,
            files: core::mem::take(files),
            next: None,
        });
        (thread.completed, thread.prompt) =
            (thread.completed.saturating_add(1), thread.prompt || !waits);
        if waits {
            thread.stack.push(Level::Calling(id));
            self.start_call(reader, id, serving);
        } else if core::mem::replace(&mut node.one_way_busy, true) {
            self.push(|it| &mut it.nodes[target].one_way, Work::Transaction(id));
        } else {
            self.start_one_way(reader, id);
        }
        Ok(id)
    }

    /// If a thread of the target already waits for the sender, however indirectly, it gets the
    /// call. So calls nest across processes as they would within one, locks and all.
    #[inline(always)]
    fn start_call(
        &mut self,
        reader: ProcessId,
        id: TransactionId,
        mut outer: Option<TransactionId>,
    ) {
        while let Some(call) = outer.and_then(|outer| self.transactions.get(outer)) {
            match call.caller {
                Some(caller) if call.stage == Stage::Served => {
                    if self.threads[caller].process == reader {
                        self.push(
                            |it| &mut it.threads[caller].callbacks,
                            Work::Transaction(id),
                        );
                        return self.wake(caller, true);
                    }
                    outer = call.parent;
                }
                _ => break,
            }
        }
        self.give_to_process(reader, Work::Transaction(id), true);
    }

    #[inline]
    pub(crate) fn start_one_way(&mut self, reader: ProcessId, id: TransactionId) {
        self.processes[reader]
            .buffers
            .at(self.transactions[id].offset)
            .has_turn = true;
        self.give_to_process(reader, Work::Transaction(id), false);
    }
}
