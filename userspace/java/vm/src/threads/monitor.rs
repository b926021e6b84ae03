//! `synchronized`, `wait` and `notify`. Android: `Monitor`, `LockWord`.
//!
//! An object's monitor is one word of its header, which is 0 while nobody holds it:
//!
//! ```text
//! | others want it: 1 bit | entries after the first: 19 bits | the holder's id: 12 bits |
//! ```
//!
//! Differs from Android, which *inflates* a contended word into a pointer to a mutex. Here objects
//! never move, so a thread sleeps on the word itself, with a futex. The threads in `wait` are in
//! a table on the side.

use super::list::MAX_THREADS;
use super::{Shared, State, Thread};
use crate::exceptions::{ILLEGAL_MONITOR_STATE, INTERRUPTED, STACK_OVERFLOW};
use crate::heap::layout;
use crate::{Outcome, Ref, Vm};
use alloc::collections::{BTreeMap, VecDeque, btree_map::Entry};
use alloc::sync::Arc;
use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release, SeqCst};
use core::time::Duration;
use sys::sync::{Mutex, futex_wait, futex_wake};

const HOLDER: u32 = MAX_THREADS;
const ONE_ENTRY: u32 = HOLDER + 1;
const CONTENDED: u32 = 1 << 31;
const ENTRIES: u32 = !(CONTENDED | HOLDER);

/// For each object that threads are waiting on, those threads in the order in which they came.
#[derive(Default)]
pub struct WaitSets(Mutex<BTreeMap<Ref, VecDeque<Arc<Shared>>>>);

impl WaitSets {
    fn change(&self, object: Ref, change: impl FnOnce(&mut VecDeque<Arc<Shared>>)) {
        if let Entry::Occupied(mut waiting) = self.0.lock().entry(object) {
            change(waiting.get_mut());
            if waiting.get().is_empty() {
                waiting.remove();
            }
        }
    }
}

/// Takes a monitor for the thread `id`, unless another holds it or its count is full.
#[inline(always)]
pub fn try_enter(lock: &AtomicU32, id: u32) -> bool {
    match lock.compare_exchange(0, id, Acquire, Relaxed) {
        Ok(_) => true,
        Err(word) if word & HOLDER == id && word & ENTRIES != ENTRIES => {
            lock.fetch_add(ONE_ENTRY, Relaxed);
            true
        }
        Err(_) => false,
    }
}

/// Leaves a monitor once, if the thread `id` holds it.
#[inline(always)]
pub fn try_exit(lock: &AtomicU32, id: u32) -> bool {
    let word = lock.load(Relaxed);
    if word & HOLDER != id {
        return false;
    }
    if word & ENTRIES == 0 {
        release(lock);
    } else {
        lock.fetch_sub(ONE_ENTRY, Relaxed);
    }
    true
}

/// Frees a monitor, and gives its count of entries.
#[inline(always)]
fn release(lock: &AtomicU32) -> u32 {
    let word = lock.swap(0, Release);
    if word & CONTENDED != 0 {
        futex_wake(lock, 1);
    }
    word & ENTRIES
}

fn wait_for_lock(lock: &AtomicU32, id: u32) {
    // Who gets it here cannot know whether others still sleep, and so assumes that they do.
    while let Err(word) = lock.compare_exchange(0, id | CONTENDED, Acquire, Relaxed) {
        if lock
            .compare_exchange(word, word | CONTENDED, Relaxed, Relaxed)
            .is_ok()
        {
            futex_wait(lock, word | CONTENDED, None);
        }
    }
}

impl Vm {
    fn lock_of(&self, object: Ref) -> &AtomicU32 {
        self.heap.memory.word(object, layout::LOCK)
    }

    /// The id of the thread that holds an object's monitor, or 0.
    pub(crate) fn holder_of(&self, object: Ref) -> u32 {
        self.lock_of(object).load(Relaxed) & HOLDER
    }
}

impl Thread {
    pub(crate) fn monitor_enter(&mut self, object: Ref) -> Outcome<()> {
        let (lock, id) = (self.vm.lock_of(object), self.id);
        if try_enter(lock, id) {
            return Ok(());
        }
        if self.vm.holder_of(object) == id {
            return Err(self.throw(STACK_OVERFLOW, "a monitor is entered 524,288 times over"));
        }
        self.blocking_as(State::Blocked, Some(object), || wait_for_lock(lock, id));
        Ok(())
    }

    pub(crate) fn monitor_exit(&mut self, object: Ref) -> Outcome<()> {
        self.require_monitor(object, "monitor-exit")?;
        try_exit(self.vm.lock_of(object), self.id);
        Ok(())
    }

    fn require_monitor(&mut self, object: Ref, what: &str) -> Outcome<()> {
        if self.vm.holder_of(object) == self.id {
            return Ok(());
        }
        let message = format_args!("object not locked by thread before {what}");
        Err(self.throw(ILLEGAL_MONITOR_STATE, message))
    }

    /// `Object.wait`.
    pub(crate) fn wait(&mut self, object: Ref, timeout: Option<Duration>) -> Outcome<()> {
        self.require_monitor(object, "wait()")?;
        let (vm, shared) = (self.vm, self.shared.clone());
        // It joins the set while it holds the monitor, so it misses no later `notify`.
        vm.wait_sets
            .0
            .lock()
            .entry(object)
            .or_default()
            .push_back(shared.clone());
        let entries = release(vm.lock_of(object));

        let state = timeout.map_or(State::Waiting, |_| State::TimedWaiting);
        self.sleep_until(state, Some(object), timeout, || {
            shared.is_notified.load(SeqCst)
        });

        self.monitor_enter(object)?;
        vm.lock_of(object).fetch_or(entries, Relaxed);
        // A notification goes before an interrupt, which can be seen later. The other way round,
        // it would be lost to the threads that still wait.
        if shared.is_notified.swap(false, SeqCst) {
            return Ok(());
        }
        vm.wait_sets.change(object, |waiting| {
            waiting.retain(|other| other.id != shared.id)
        });
        if self.take_interrupt() {
            return Err(self.throw_plain(INTERRUPTED));
        }
        Ok(())
    }

    /// `Object.notify`, for up to `count` threads.
    pub(crate) fn notify(&mut self, object: Ref, count: usize) -> Outcome<()> {
        self.require_monitor(
            object,
            if count == 1 {
                "notify()"
            } else {
                "notifyAll()"
            },
        )?;
        self.vm.wait_sets.change(object, |waiting| {
            for waiter in waiting.drain(..count.min(waiting.len())) {
                waiter.is_notified.store(true, SeqCst);
                waiter.wake();
            }
        });
        Ok(())
    }
}
