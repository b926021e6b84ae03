//! What a thread reads. Linux: `binder_thread_read`.
//!
//! First comes what concerns its own transactions, then a callback or its reply. Only a pool thread
//! with nothing of its own takes work that is meant for the whole process.

use binder_uapi::*;
use zerocopy::{Immutable, IntoBytes};

use crate::queue::Work;
use crate::thread::{Level, Waiting};
use crate::transaction::{Files, Stage};
use crate::{Driver, Host, ThreadId, TransactionId};

/// The longest that one piece of work can make its returns.
const LONGEST: usize = 4 + size_of::<TransactionData>();

/// The `BR_*` codes of one read, with their arguments.
#[repr(C, align(8))]
pub struct Returns {
    bytes: [u8; 128],
    len: usize,
    room: usize,
}

impl Returns {
    /// For a reader with room for this many bytes.
    #[inline(always)]
    pub fn new(room: usize) -> Self {
        Self {
            bytes: [0; _],
            len: 0,
            room: room.min(128),
        }
    }

    /// What has been put.
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    #[inline(always)]
    fn has_room(&self, size: usize) -> bool {
        self.len + size <= self.room
    }

    #[inline(always)]
    pub(crate) fn put<T: IntoBytes + Immutable>(&mut self, code: u32, argument: &T) {
        let place = &mut self.bytes[self.len..][..4 + size_of::<T>()];
        place[..4].copy_from_slice(&code.to_le_bytes());
        place[4..].copy_from_slice(argument.as_bytes());
        self.len += place.len();
    }
}

/// How a read has gone.
pub enum Read<H: Host> {
    /// The returns are ready.
    Done,
    /// They end with a call or a reply.
    Delivered(Delivery<H>),
    /// There is nothing. The thread will be woken, and must then read again or stop waiting.
    Wait {
        /// Whether it waits for the reply to its own call.
        for_reply: bool,
    },
}

/// A call or a reply that has just been put into the returns.
pub struct Delivery<H: Host> {
    /// The call's number.
    pub number: u32,
    /// The kernel must install these, and write their descriptors into the buffer.
    pub files: Files<H>,
    code: u32,
    one_way: bool,
    buffer: u64,
}

impl<H: Host> Driver<H> {
    /// Fills `returns`.
    #[inline(always)]
    pub fn read(&mut self, id: ThreadId, returns: &mut Returns) -> Read<H> {
        if self.threads[id].waiting != Waiting::No {
            self.stop_waiting(id);
        }
        returns.len = 0;
        if !returns.has_room(4 + LONGEST) {
            // It may have been woken for work that it has no room for.
            self.stop_waiting(id);
        }
        if !returns.has_room(4) {
            return Read::Done;
        }
        returns.put(BR_NOOP, &());
        let takes_any_work = self.takes_any_work(id);
        let delivery = match takes_any_work {
            true => self.read_for_process(id, returns),
            false if self.has_own_work(id) => self.read_own(id, returns),
            false => None,
        };
        let thread = &mut self.threads[id];
        let process = &mut self.processes[thread.process];
        if returns.len == 4 && returns.has_room(LONGEST) {
            thread.waiting = if takes_any_work {
                Waiting::ForAnything
            } else {
                Waiting::ForReply
            };
            process.idle.extend(takes_any_work.then_some(id));
            return Read::Wait {
                for_reply: !takes_any_work,
            };
        }
        let pool_may_grow = process.spawned < process.max_threads && !process.thread_requested;
        if pool_may_grow && thread.is_looper && process.idle.is_empty() {
            process.thread_requested = true;
            returns.bytes[..4].copy_from_slice(&BR_SPAWN_LOOPER.to_le_bytes());
        }
        delivery.map_or(Read::Done, Read::Delivered)
    }

    /// Whether a read would find something.
    pub fn poll(&mut self, id: ThreadId) -> bool {
        let process = &mut self.processes[self.threads[id].process];
        process.is_polled = true;
        let has_work = !process.todo.is_empty();
        self.has_own_work(id) || (has_work && self.takes_any_work(id))
    }

    #[inline(always)]
    fn takes_any_work(&self, id: ThreadId) -> bool {
        let thread = &self.threads[id];
        thread.is_looper && thread.stack.is_empty() && !self.has_own_work(id)
    }

    #[inline(always)]
    fn has_own_work(&self, id: ThreadId) -> bool {
        let thread = &self.threads[id];
        let is_over = |call| !matches!(self.transactions[call].stage, Stage::Sent | Stage::Served);
        thread.prompt
            || thread.error.is_some()
            || match thread.stack.last() {
                Some(&Level::Calling(call)) => !thread.callbacks.is_empty() || is_over(call),
                _ => false,
            }
    }

    #[inline(always)]
    fn read_own(&mut self, id: ThreadId, returns: &mut Returns) -> Option<Delivery<H>> {
        if !self.threads[id].introduced.is_empty() {
            self.read_introductions(id, returns)?;
        }
        let thread = &mut self.threads[id];
        while thread.completed > 0 {
            returns
                .has_room(4)
                .then(|| returns.put(BR_TRANSACTION_COMPLETE, &()))?;
            thread.completed -= 1;
        }
        thread.prompt = false;
        if let Some(code) = thread.error {
            returns.has_room(4).then(|| returns.put(code, &()))?;
            thread.error = None;
            return None;
        }
        let Some(&Level::Calling(call)) = thread.stack.last().filter(|_| returns.has_room(LONGEST))
        else {
            return None;
        };
        if let Some(Work::Transaction(callback)) = self.pop(|it| &mut it.threads[id].callbacks) {
            return Some(self.deliver(id, callback, BR_TRANSACTION, returns));
        }
        match self.transactions[call].stage {
            Stage::Sent | Stage::Served => None,
            Stage::Replied => Some(self.deliver(id, call, BR_REPLY, returns)),
            Stage::Failed(code) => {
                returns.put(code, &());
                self.threads[id].stack.pop();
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

    #[inline(always)]
    fn read_for_process(&mut self, id: ThreadId, returns: &mut Returns) -> Option<Delivery<H>> {
        let process = self.threads[id].process;
        while returns.has_room(LONGEST) {
            match self.pop(|it| &mut it.processes[process].todo)? {
                Work::Transaction(call) => {
                    return Some(self.deliver(id, call, BR_TRANSACTION, returns));
                }
                Work::Node(node) => self.report_node(node, Some(returns)),
                // A death may make the thread call out, so nothing else may follow it.
                Work::Watch(watch) if self.report_watch(watch, returns) => break,
                Work::Watch(_) => {}
            }
        }
        None
    }

    #[inline(always)]
    fn deliver(
        &mut self,
        thread: ThreadId,
        id: TransactionId,
        code: u32,
        returns: &mut Returns,
    ) -> Delivery<H> {
        let call = &mut self.transactions[id];
        returns.put(code, &call.message);
        self.processes[call.reader]
            .buffers
            .at(call.offset)
            .delivered = true;
        let one_way = code == BR_TRANSACTION && call.message.flags & TF_ONE_WAY != 0;
        let (buffer, files) = (call.message.buffer, core::mem::take(&mut call.files));
        if code == BR_REPLY {
            self.threads[thread].stack.pop();
            self.transactions.remove(id);
        } else if one_way {
            self.transactions.remove(id);
        } else {
            call.stage = Stage::Served;
            self.threads[thread].stack.push(Level::Serving(id));
        }
        Delivery {
            number: id.number(),
            files,
            code,
            one_way,
            buffer,
        }
    }

    /// Takes a delivery back, because its files could not be installed. The caller is told.
    #[cold]
    pub fn take_back(&mut self, thread: ThreadId, delivery: &Delivery<H>, returns: &mut Returns) {
        returns.len -= LONGEST;
        self.free_buffer(self.threads[thread].process, delivery.buffer);
        if delivery.code == BR_REPLY {
            returns.put(BR_FAILED_REPLY, &());
        } else if !delivery.one_way
            && let Some(Level::Serving(call)) = self.threads[thread].stack.pop()
        {
            self.fail(call, BR_FAILED_REPLY);
        }
    }
}
