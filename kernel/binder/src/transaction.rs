//! A call, from its sending to the reading of its reply. Linux: `binder_transaction`.
//!
//! ```text
//! Sent ─▶ Served ─▶ Replied ─▶ the caller reads it, and it is gone
//!   └────────┴────▶ Failed ─┘
//! ```
//!
//! The reply travels in the call's own record. A one-way call is gone as soon as it is read.

use alloc::vec::Vec;

use binder_uapi::TransactionData;

use crate::queue::Work;
use crate::{Driver, Host, ProcessId, ThreadId, TransactionId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Sent,
    Served,
    Replied,
    /// With this `BR_*` code.
    Failed(u32),
}

/// Files, each with the place in the buffer where its descriptor is to be written.
pub type Files<H> = Vec<(usize, <H as Host>::File)>;

pub type Transactions<H> = crate::table::Table<'X', Transaction<H>>;

pub struct Transaction<H: Host> {
    pub stage: Stage,
    /// The thread that waits, if one still does.
    pub caller: Option<ThreadId>,
    /// The call that the caller was serving.
    pub parent: Option<TransactionId>,
    pub depth: u8,
    /// The process that is to read `message`, and where its payload lies.
    pub reader: ProcessId,
    pub offset: u32,
    pub message: TransactionData,
    pub files: Files<H>,
    pub next: Option<Work>,
}

impl<H: Host> Driver<H> {
    /// Ends a call without a reply.
    pub(crate) fn fail(&mut self, id: TransactionId, code: u32) {
        let call = &mut self.transactions[id];
        if call.stage == Stage::Sent {
            let (reader, offset) = (call.reader, call.offset);
            self.release_buffer(reader, offset);
        }
        self.transactions[id].stage = Stage::Failed(code);
        match self.transactions[id].caller {
            Some(caller) => self.wake(caller, false),
            None => self.discard(id),
        }
    }

    /// Removes a record that nobody waits for.
    pub(crate) fn discard(&mut self, id: TransactionId) {
        match self.transactions[id].files.is_empty() {
            true => self.transactions.delete(id),
            false => self.push(|it| &mut it.trash, Work::Transaction(id)),
        }
    }

    /// Whether [`Self::take_trash`] has anything.
    #[inline(always)]
    pub fn has_trash(&self) -> bool {
        !self.trash.is_empty()
    }

    /// Files that were never delivered. Closing one can do anything, so drop them outside the lock.
    pub fn take_trash(&mut self) -> Option<Files<H>> {
        match self.pop(|it| &mut it.trash)? {
            Work::Transaction(id) => Some(self.transactions.remove(id).files),
            _ => None,
        }
    }
}
