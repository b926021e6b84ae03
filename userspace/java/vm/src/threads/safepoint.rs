//! How one thread stops all the others. Android: `Locks::mutator_lock_`, and `SuspendAll`.
//!
//! A thread that runs Java is a *mutator*, and is counted in one word. To stop them, a thread sets
//! that word's top bit, and waits for the count to reach zero. The interpreter looks at the bit at
//! each jump and each call of a method with code, its *safepoints*, so no loop or recursion goes on
//! for long.
//!
//! A thread that waits for something is not counted, and need not be woken. It has left its roots
//! where the collector finds them, and cannot come back while the bit is set.

use super::{State, Thread};
use crate::Ref;
use crate::interpreter::Frames;
use core::mem::swap;
use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use sys::sync::{Mutex, futex_wait, futex_wake};

const STOP: u32 = 1 << 31;

#[derive(Default)]
pub struct Mutators {
    word: AtomicU32,
    /// Held by the one thread that has set the bit.
    stopper: Mutex<()>,
}

impl Mutators {
    #[inline(always)]
    pub fn should_stop(&self) -> bool {
        self.word.load(Relaxed) & STOP != 0
    }

    fn enter(&self) {
        let count_in = |word| (word & STOP == 0).then(|| word + 1);
        while let Err(stopped) = self.word.fetch_update(Acquire, Relaxed, count_in) {
            futex_wait(&self.word, stopped, None);
        }
    }

    fn leave(&self) {
        let was_the_last = self.word.fetch_sub(1, Release) == STOP | 1;
        if was_the_last {
            futex_wake(&self.word, i32::MAX);
        }
    }

    /// For a thread that has left. It comes back as a mutator, and no other stop falls between.
    fn stop_all_for<T>(&self, work: impl FnOnce() -> T) -> T {
        let _alone = self.stopper.lock();
        let mut word = self.word.fetch_or(STOP, AcqRel) | STOP;
        while word != STOP {
            futex_wait(&self.word, word, None);
            word = self.word.load(Acquire);
        }
        let result = work();
        self.word.store(1, Release);
        futex_wake(&self.word, i32::MAX);
        result
    }
}

impl Thread {
    /// Runs `work`, which may take any time and must leave Java's objects alone, while the
    /// collector is free to run. Android: `ScopedThreadSuspension`.
    pub fn blocking<T>(&mut self, work: impl FnOnce() -> T) -> T {
        self.blocking_as(State::Native, None, work)
    }

    pub(crate) fn blocking_as<T>(
        &mut self,
        state: State,
        monitor: Option<Ref>,
        work: impl FnOnce() -> T,
    ) -> T {
        self.leave_java(state, monitor);
        let result = work();
        self.enter_java();
        result
    }

    /// Pauses here if another thread wants all to stop.
    pub(crate) fn safepoint(&mut self) {
        if self.vm.mutators.should_stop() {
            self.blocking_as(State::Runnable, None, || ());
        }
    }

    /// Runs `work` while no thread runs Java, and all have left their roots, this one too.
    pub(crate) fn stop_the_world<T>(&mut self, work: impl FnOnce() -> T) -> T {
        self.leave_java(State::Runnable, None);
        let result = self.vm.mutators.stop_all_for(work);
        self.take_roots_back();
        result
    }

    pub(super) fn leave_java(&mut self, state: State, monitor: Option<Ref>) {
        let mut parked = self.shared.parked.lock();
        swap(&mut parked.pins, &mut self.pins);
        parked.frames = self.stack.frames_for_others();
        parked.exception = self.exception;
        parked.state = state;
        parked.monitor = monitor;
        drop(parked);
        self.vm.mutators.leave();
    }

    pub(super) fn enter_java(&mut self) {
        self.vm.mutators.enter();
        self.take_roots_back();
    }

    fn take_roots_back(&mut self) {
        let mut parked = self.shared.parked.lock();
        swap(&mut parked.pins, &mut self.pins);
        parked.frames = Frames::default();
        parked.state = State::Runnable;
        self.vm.heap.renew(&mut self.buffer);
    }
}
