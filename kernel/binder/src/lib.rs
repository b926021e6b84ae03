//! Binder, Android's way for one process to call an object in another. Linux: `drivers/android`.
//!
//! This crate is the driver's whole logic. It copies no memory and knows no scheduler, so it is
//! tested on the host. `kernel/src/binder` puts it behind `/dev/binder`, under one lock.
//!
//! ```text
//!  client process                                      server process
//!  handle 3 ──────────────▶ node ────────────────────▶ object at 0x7f…
//!  thread ── transaction ─▶ todo ─▶ an idle thread ──▶ reads the payload in place,
//!         ── payload ─────────── one copy ───────────▶ in its read-only buffer
//! ```
//!
//! A **node** stands for an object, and a **handle** is a process's right to reach one. A process
//! gets a handle only by being sent it, so handles are capabilities. The driver itself says who
//! is calling, and all of Android's permission checks rest on that.
//!
//! Read `send`, then `receive`, then `translate` and `node`.
//!
//! Differs from Linux: no scatter-gather, security contexts, freezing or priority inheritance.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod buffer;
mod death;
mod handle;
mod limits;
mod node;
mod places;
mod process;
mod queue;
mod receive;
mod returns;
mod send;
mod table;
#[cfg(test)]
mod tests;
mod thread;
mod transaction;
mod translate;

use alloc::collections::BTreeSet;
use core::ops::Range;

pub use limits::MAX_OBJECTS;
pub use receive::Read;
pub use returns::Returns;
pub use send::Draft;
pub use table::Id;
use table::Table;
pub use transaction::{Attachment, Failure, Files};
pub use translate::Object;

/// What the driver needs of the kernel around it. All of it is called under the driver's lock.
pub trait Host: Sized {
    /// What belongs to one open `/dev/binder`: the pages of its buffer, above all.
    type Process;
    /// A thread that can be woken.
    type Thread;
    /// An open file on its way.
    type File;

    /// Ends a thread's wait.
    fn wake(thread: &Self::Thread, how: Wake);
    /// Tells `poll` that there may be something to read.
    fn notify(process: &Self::Process);
    /// Clears a part of the buffer.
    fn wipe(process: &Self::Process, range: Range<usize>);
}

/// Where a woken thread should run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wake {
    /// On the waker's CPU, since the waker is about to wait. Linux: `wake_up_interruptible_sync`.
    InPlace,
    /// On any CPU, since the waker runs on.
    Anywhere,
}

/// Why a command is refused, where the protocol has no return code for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// `EINVAL`.
    Invalid,
    /// `EBUSY`.
    Busy,
    /// `EPERM`.
    Forbidden,
    /// `ENOMEM`: memory, or one of the user's limits, has run out.
    Exhausted,
}

impl From<alloc::collections::TryReserveError> for Error {
    fn from(_: alloc::collections::TryReserveError) -> Self {
        Self::Exhausted
    }
}

type Result<T, E = Error> = core::result::Result<T, E>;

/// Names one open `/dev/binder`.
pub type ProcessId = Id<'P'>;
/// Names a thread that has used one.
pub type ThreadId = Id<'T'>;
/// Names a call, and its reply.
pub type TransactionId = Id<'X'>;
type NodeId = Id<'N'>;
type WatchId = Id<'W'>;
type AccountId = Id<'A'>;

/// All of binder's state. Records refer to each other by id, and a stale id means "it has died".
pub struct Driver<H: Host> {
    processes: Table<'P', process::Process<H>>,
    threads: Table<'T', thread::Thread<H>>,
    nodes: Table<'N', node::Node>,
    transactions: transaction::Transactions<H>,
    watches: Table<'W', death::Watch>,
    accounts: limits::Accounts,
    by_pid: BTreeSet<(i32, ProcessId)>,
    /// What handle 0 leads to: servicemanager. Only its first user may ever take its place.
    manager: Option<NodeId>,
    manager_uid: Option<u32>,
    /// Undelivered transactions, whose files must be closed outside the lock.
    trash: queue::Queue,
}

/// How many records of each kind there are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is a count of what it is named after")]
pub struct Statistics {
    pub processes: usize,
    pub threads: usize,
    pub nodes: usize,
    pub handles: usize,
    pub buffers: usize,
    pub transactions: usize,
    pub watches: usize,
}

impl<H: Host> Default for Driver<H> {
    fn default() -> Self {
        Self::new()
    }
}

impl<H: Host> Driver<H> {
    /// A driver that nobody has opened.
    pub const fn new() -> Self {
        Self {
            processes: Table::new(),
            threads: Table::new(),
            nodes: Table::new(),
            transactions: Table::new(),
            watches: Table::new(),
            accounts: limits::Accounts::new(),
            by_pid: BTreeSet::new(),
            manager: None,
            manager_uid: None,
            trash: queue::Queue::EMPTY,
        }
    }

    /// Counts the records.
    pub fn statistics(&self) -> Statistics {
        Statistics {
            processes: self.processes.len(),
            threads: self.threads.len(),
            nodes: self.nodes.len(),
            handles: self.accounts.total(limits::Record::Handle),
            buffers: self.accounts.total(limits::Record::Buffer),
            transactions: self.transactions.len(),
            watches: self.watches.len(),
        }
    }
}
