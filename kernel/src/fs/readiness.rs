//! How a file says that it may have become readable or writable. Linux: the wait queues that
//! `poll_wait` joins.
//!
//! Every operation is written as an attempt that fails with `EAGAIN`; [`Readiness::retry`] makes it
//! block. Whoever changes the file's state then calls [`Readiness::notify`], which wakes those
//! sleepers and tells each `poll` and `epoll` that watches the file.
//!
//! No wake-up is lost: a sleeper reads a counter before its attempt, and sleeps only while no
//! notice has raised it.
//!
//! Where all sleepers want the same, they [take turns](Readiness::in_turns): a notice wakes one,
//! which wakes the next as it leaves. So a pool of workers costs no more for being large. Linux:
//! `WQ_FLAG_EXCLUSIVE`.

use alloc::collections::BTreeMap;
use alloc::sync::Arc;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use machine::SpinLock;

use super::{Io, OpenFile};
use crate::errno::{Errno, Result};
use crate::memory;
use crate::task::{Thread, WaitQueue};
use crate::time::Instant;

bitflags::bitflags! {
    /// The `POLL*` bits, which `EPOLL*` shares.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Events: u32 {
        /// `POLLIN` and its twin `POLLRDNORM`.
        const IN = 0x41;
        /// `POLLOUT` and its twin `POLLWRNORM`.
        const OUT = 0x104;
        const ERR = 0x8;
        const HUP = 0x10;
        const RDHUP = 0x2000;
    }
}

impl Events {
    /// These events if `condition` holds, else none.
    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::empty() }
    }
}

/// One file's entry in one `poll` or `epoll`.
pub trait Watcher: Send + Sync {
    /// The file may now have these events.
    fn notify(self: Arc<Self>, events: Events);

    /// If `file`, which is being closed, is the one watched: lets go of it and returns true.
    fn forget(&self, file: &OpenFile) -> bool;
}

/// Those who wait for one file.
pub struct Readiness {
    notices: AtomicUsize,
    readers: WaitQueue,
    writers: WaitQueue,
    /// The events whose sleepers take turns.
    turns: Events,
    watchers: SpinLock<BTreeMap<usize, Arc<dyn Watcher>>>,
    /// Spares a file that nobody polls the lock above.
    watched: AtomicBool,
}

impl Default for Readiness {
    fn default() -> Self {
        Self::new()
    }
}

impl Readiness {
    pub const fn new() -> Self {
        Self::in_turns(Events::empty())
    }

    /// For a file where, if one sleeper for `IN` or `OUT` gets `EAGAIN`, all the others would too.
    pub const fn in_turns(turns: Events) -> Self {
        Self {
            turns,
            notices: AtomicUsize::new(0),
            readers: WaitQueue::new(),
            writers: WaitQueue::new(),
            watchers: SpinLock::new(BTreeMap::new()),
            watched: AtomicBool::new(false),
        }
    }

    /// Announces that `events` may have come true. It allocates nothing that can fail, and may be
    /// called from an interrupt.
    #[inline]
    pub fn notify(&self, events: Events) {
        self.wake(events, Thread::wake);
        self.tell_watchers(events);
    }

    /// Like [`notify`](Self::notify), from a thread that will probably wait for an answer next.
    #[inline]
    pub fn hand_over(&self, events: Events) {
        self.wake(events, Thread::wake_here);
        self.tell_watchers(events);
    }

    /// Makes the sleepers try again, though nothing new has happened.
    #[inline]
    pub fn wake(&self, events: Events, wake: impl Fn(&Arc<Thread>)) {
        self.notices.fetch_add(1, SeqCst);
        // Any news but a plain `IN` or `OUT` is for everybody.
        let all = !matches!(events, Events::IN | Events::OUT) || !self.turns.contains(events);
        if events != Events::OUT {
            self.readers.wake(all, &wake);
        }
        if events != Events::IN {
            self.writers.wake(all, &wake);
        }
    }

    /// The running thread has had its turn, and may have left something for the next.
    #[cold]
    fn pass_turn(&self, events: Events) {
        if self.turns.contains(events) {
            self.wake(events, Thread::wake);
        }
    }

    #[inline]
    fn tell_watchers(&self, events: Events) {
        if self.watched.load(SeqCst) {
            for watcher in self.watchers.lock().values() {
                watcher.clone().notify(events);
            }
        }
    }

    /// Repeats `attempt` after each notice of `events`, for as long as it gives `EAGAIN`.
    /// `what` names the wait in `/proc/PID/wchan`.
    #[inline]
    pub fn retry<T>(
        &self,
        what: &'static str,
        events: Events,
        io: Io,
        attempt: impl FnMut() -> Result<T>,
    ) -> Result<T> {
        self.retry_until(None, what, events, io, attempt)
    }

    /// Like [`retry`](Self::retry), but gives up with `EAGAIN` at the deadline.
    #[inline]
    pub fn retry_until<T>(
        &self,
        deadline: Option<Instant>,
        what: &'static str,
        events: Events,
        io: Io,
        mut attempt: impl FnMut() -> Result<T>,
    ) -> Result<T> {
        let queue = match events {
            Events::OUT => &self.writers,
            _ => &self.readers,
        };
        let mut has_waited = false;
        let result = loop {
            let seen = self.notices.load(SeqCst);
            match attempt() {
                Err(Errno::EAGAIN) if io.may_block() => has_waited = true,
                // The attempt has let go of its locks.
                Err(Errno::EABSENT) => match memory::fetch_absent() {
                    Ok(()) => continue,
                    Err(error) => break Err(error),
                },
                result => break result,
            }
            let noticed = || (self.notices.load(SeqCst) != seen).then_some(());
            match queue.wait_until(what, deadline, noticed) {
                Ok(()) => {}
                Err(Errno::ETIMEDOUT) => break Err(Errno::EAGAIN),
                Err(error) => break Err(error),
            }
        };
        if has_waited && queue.is_occupied() {
            self.pass_turn(events);
        }
        result
    }

    /// Tells `watcher` of every later notice, and returns the key that ends that.
    pub fn watch(&self, watcher: Arc<dyn Watcher>) -> usize {
        let mut watchers = self.watchers.lock();
        self.watched.store(true, SeqCst);
        let key = watchers.last_key_value().map_or(0, |(last, _)| last + 1);
        watchers.insert(key, watcher);
        key
    }

    pub fn unwatch(&self, key: usize) {
        let mut watchers = self.watchers.lock();
        watchers.remove(&key);
        if watchers.is_empty() {
            self.watched.store(false, SeqCst);
        }
    }

    /// Takes `file` out of every epoll, as its last close must.
    pub(super) fn file_closed(&self, file: &OpenFile) {
        if self.watched.load(SeqCst) {
            let mut watchers = self.watchers.lock();
            watchers.retain(|_, watcher| !watcher.forget(file));
        }
    }
}
