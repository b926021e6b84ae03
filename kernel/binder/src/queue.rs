//! Work that waits to be read. Linux: `binder_work`, and the `todo` lists.
//!
//! A record is in at most one queue and holds the link itself, so to queue it can never fail.

use crate::{Driver, Host, NodeId, ProcessId, TransactionId, Wake, WatchId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    Transaction(TransactionId),
    /// Its owner may have to be told that nobody holds it any more.
    Node(NodeId),
    /// A death, or the end of a watch for one.
    Watch(WatchId),
}

/// The first and the last.
#[derive(Clone, Copy, Debug, Default)]
pub struct Queue(Option<(Work, Work)>);

impl Queue {
    pub const EMPTY: Self = Self(None);

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }
}

impl<H: Host> Driver<H> {
    #[inline(always)]
    fn link(&mut self, work: Work) -> &mut Option<Work> {
        match work {
            Work::Transaction(id) => &mut self.transactions[id].next,
            Work::Node(id) => &mut self.nodes[id].next,
            Work::Watch(id) => &mut self.watches[id].next,
        }
    }

    /// Adds work to the queue that `place` finds. The queue and the links are both inside the
    /// driver, so neither can stay borrowed while the other is changed.
    #[inline(always)]
    pub(crate) fn push(&mut self, place: impl Fn(&mut Self) -> &mut Queue, work: Work) {
        match &mut place(self).0 {
            empty @ None => *empty = Some((work, work)),
            Some((_, last)) => {
                let before = core::mem::replace(last, work);
                *self.link(before) = Some(work);
            }
        }
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self, place: impl Fn(&mut Self) -> &mut Queue) -> Option<Work> {
        let queue = place(self);
        let (first, last) = queue.0?;
        if first == last {
            queue.0 = None;
        } else {
            let second = self.link(first).take().expect("it is not the last");
            place(self).0 = Some((second, last));
        }
        Some(first)
    }

    /// Gives work to whichever of the process's threads is free first.
    #[inline(always)]
    pub(crate) fn give_to_process(&mut self, process: ProcessId, work: Work, how: Wake) {
        self.push(|driver| &mut driver.processes[process].todo, work);
        self.wake_any(process, how);
    }
}
