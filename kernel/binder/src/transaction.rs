//! A call, from its sending to the reading of its reply. Linux: `binder_transaction`.
//!
//! ```text
//! Sent ─▶ Served ─▶ Replied ─▶ the caller reads it, and it is gone
//!   └────────┴────▶ Failed ─┘
//! ```
//!
//! The reply travels in the call's own record. A one-way call is gone as soon as it is read.

use alloc::vec::Vec;

use binder_uapi::{BR_DEAD_REPLY, BR_FAILED_REPLY, TransactionData};

use crate::queue::Work;
use crate::{Driver, Error, Host, ProcessId, ThreadId, TransactionId, Wake};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// It is queued, and its buffer is still the driver's.
    Sent,
    /// A thread has read it, and owes a reply.
    Served,
    Replied,
    Failed(Failure),
}

/// Why a call gets no reply. Android's library gives `DEAD_OBJECT` and `FAILED_TRANSACTION`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The other side has gone.
    Dead,
    /// The transaction breaks a rule, or there is no room for it.
    Refused,
}

impl Failure {
    pub(crate) fn code(self) -> u32 {
        match self {
            Self::Dead => BR_DEAD_REPLY,
            Self::Refused => BR_FAILED_REPLY,
        }
    }
}

impl From<Error> for Failure {
    fn from(_: Error) -> Self {
        Self::Refused
    }
}

/// An open file that travels with a payload. Linux: `binder_txn_fd_fixup`.
pub struct Attachment<File> {
    /// Where in the receiver's buffer its descriptor is to be written.
    pub place: usize,
    /// The sender may close its own descriptor meanwhile.
    pub file: File,
}

/// The files of one transaction.
pub type Files<H> = Vec<Attachment<<H as Host>::File>>;

pub type Transactions<H> = crate::table::Table<'X', Transaction<H>>;

pub struct Transaction<H: Host> {
    pub stage: Stage,
    /// The thread that waits, if one still does.
    pub caller: Option<ThreadId>,
    /// The call that the caller was serving.
    pub parent: Option<TransactionId>,
    /// How long the chain of parents is, with itself.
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
    pub(crate) fn fail(&mut self, id: TransactionId, failure: Failure) {
        let Transaction {
            stage,
            reader,
            offset,
            ..
        } = self.transactions[id];
        // Nobody has read it, so nobody else would free its buffer.
        if stage == Stage::Sent {
            self.release_buffer(reader, offset);
        }
        self.transactions[id].stage = Stage::Failed(failure);
        match self.transactions[id].caller {
            // The record stays on the caller's stack, until it has read the failure there.
            Some(caller) => self.wake(caller, Wake::Anywhere),
            None => self.discard(id),
        }
    }

    /// Removes a record that nobody waits for.
    pub(crate) fn discard(&mut self, id: TransactionId) {
        if self.transactions[id].files.is_empty() {
            self.transactions.delete(id);
        } else {
            // One of them may be a `/dev/binder`, and to close that takes the lock that we hold.
            self.push(|driver| &mut driver.trash, Work::Transaction(id));
        }
    }

    /// Whether [`Self::take_trash`] has anything.
    #[inline(always)]
    pub fn has_trash(&self) -> bool {
        !self.trash.is_empty()
    }

    /// Files that were never delivered. Closing one can do anything, so drop them outside the lock.
    pub fn take_trash(&mut self) -> Option<Files<H>> {
        match self.pop(|driver| &mut driver.trash)? {
            Work::Transaction(id) => Some(self.transactions.remove(id).files),
            _ => None,
        }
    }
}
