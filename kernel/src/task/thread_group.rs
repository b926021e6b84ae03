//! The threads of one process. Linux: `signal_struct`'s `thread_head`.

use alloc::collections::BTreeMap;
use alloc::sync::Arc;

use super::{Pid, Thread};

#[derive(Default)]
pub struct ThreadGroup {
    /// The one with the process's own number. It is listed until the process is reaped.
    leader: Option<Arc<Thread>>,
    /// These are listed until they exit.
    others: BTreeMap<Pid, Arc<Thread>>,
}

impl ThreadGroup {
    pub fn leader(&self) -> Option<&Arc<Thread>> {
        self.leader.as_ref()
    }

    pub fn len(&self) -> usize {
        self.leader.iter().len() + self.others.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Arc<Thread>> {
        self.leader.iter().chain(self.others.values())
    }

    /// The lowest of their numbers that is at least `lowest`.
    pub fn number_from(&self, lowest: Pid) -> Option<Pid> {
        let leader = self.leader.iter().map(|leader| leader.tid);
        let other = self.others.range(lowest..).next().map(|(&tid, _)| tid);
        leader.filter(|&tid| tid >= lowest).chain(other).min()
    }

    /// A leader takes the place of the one before it.
    pub(super) fn add(&mut self, thread: Arc<Thread>) {
        if thread.tid == thread.process.pid {
            self.leader = Some(thread);
        } else {
            drop(self.others.insert(thread.tid, thread));
        }
    }

    /// Removes one that is not the leader.
    pub(super) fn remove(&mut self, tid: Pid) {
        self.others.remove(&tid);
    }
}
