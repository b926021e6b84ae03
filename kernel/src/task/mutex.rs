//! A lock whose holder may sleep, as one who waits for the disk must. Linux: `struct mutex`.
//!
//! To lock it is to take the value out, and to unlock it is to put that back. Threads get it in the
//! order in which they came, so one that copies a large file cannot keep the disk from the others.

use alloc::boxed::Box;
use alloc::collections::LinkedList;
use alloc::sync::Arc;
use core::ops::{Deref, DerefMut};

use machine::SpinLock;

use super::{Thread, current, sleep_through_signals};

pub struct Mutex<T>(SpinLock<State<T>>);

struct State<T> {
    /// `None` while it is locked.
    value: Option<Box<T>>,
    waiters: LinkedList<Arc<Thread>>,
}

/// Access to a locked value.
pub struct MutexGuard<'a, T> {
    mutex: &'a Mutex<T>,
    /// `None` only while it is being dropped.
    value: Option<Box<T>>,
}

impl<T> Mutex<T> {
    pub fn new(value: T) -> Self {
        Self(SpinLock::new(State {
            value: Some(Box::new(value)),
            waiters: LinkedList::new(),
        }))
    }

    /// Waits for it. No spin lock may be held. `why` is what `ps` shows meanwhile.
    pub fn lock(&self, why: &'static str) -> MutexGuard<'_, T> {
        let mut state = self.0.lock();
        if state.value.is_none() || !state.waiters.is_empty() {
            let me = current().to_arc();
            state.waiters.push_back(me.clone());
            let is_me = |first: &Arc<Thread>| Arc::ptr_eq(first, &me);
            while state.value.is_none() || !state.waiters.front().is_some_and(is_me) {
                state.unlocked(|| sleep_through_signals(why));
            }
            state.waiters.pop_front();
        }
        let value = state.value.take();
        MutexGuard { mutex: self, value }
    }
}

impl<T> Deref for MutexGuard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.value.as_ref().expect("the guard has it")
    }
}

impl<T> DerefMut for MutexGuard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        self.value.as_mut().expect("the guard has it")
    }
}

impl<T> Drop for MutexGuard<'_, T> {
    fn drop(&mut self) {
        let mut state = self.mutex.0.lock();
        state.value = self.value.take();
        if let Some(next) = state.waiters.front() {
            next.wake();
        }
    }
}
