//! The threads that wait for one CPU, and which of them is next. Linux: `struct rq`.
//!
//! There are two queues: one for threads that have slept, and one for those that used up a turn.
//! They have priority in alternate ticks. So the shell answers at once however many programs spin,
//! and those still get half of the CPU.
//!
//! The second queue is in the order of a clock of its own, like Linux's `vruntime`. A turn puts a
//! thread back on that clock by its stride, which is longer the nicer it is. With equal strides
//! they simply take turns. A thread with a third of another's stride comes up three times as often.

use alloc::collections::VecDeque;

/// What a turn costs at a nice value. As on Linux, each step is a factor of 1.25.
fn stride(nice: i32) -> u64 {
    (-20..nice).fold(1 << 12, |stride, _| stride * 5 / 4)
}

pub struct RunQueue<T> {
    rested: VecDeque<T>,
    /// Each with the time at which it is due, the earliest first.
    tired: VecDeque<(u64, T)>,
    favours_tired: bool,
    /// When the last of the tired to run was due.
    clock: u64,
}

impl<T> RunQueue<T> {
    pub const fn new() -> Self {
        Self {
            rested: VecDeque::new(),
            tired: VecDeque::new(),
            favours_tired: false,
            clock: 0,
        }
    }

    /// With room for every thread, queueing one can never fail.
    pub fn make_room_for(&mut self, threads: usize) {
        self.rested.reserve_exact(threads - self.rested.len());
        self.tired.reserve_exact(threads - self.tired.len());
    }

    pub fn len(&self) -> usize {
        self.rested.len() + self.tired.len()
    }

    #[inline(always)]
    pub fn push_rested(&mut self, thread: T) {
        self.rested.push_back(thread);
    }

    /// Queues a thread to be due this long from now, behind those that are due no later.
    pub fn push_tired(&mut self, thread: T, wait: u64) {
        let due = self.clock + wait;
        let place = self.tired.partition_point(|&(other, _)| other <= due);
        self.tired.insert(place, (due, thread));
    }

    #[inline(always)]
    fn next_is_tired(&self) -> bool {
        !self.tired.is_empty() && (self.favours_tired || self.rested.is_empty())
    }

    /// The thread that [`Self::pop`] would give.
    pub fn next(&self) -> Option<&T> {
        if self.next_is_tired() {
            self.tired.front().map(|(_, thread)| thread)
        } else {
            self.rested.front()
        }
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        if self.next_is_tired() {
            self.take_tired(0)
        } else {
            self.rested.pop_front()
        }
    }

    #[inline(never)]
    fn take_tired(&mut self, place: usize) -> Option<T> {
        let (due, thread) = self.tired.remove(place)?;
        if place == 0 {
            self.clock = due;
        }
        Some(thread)
    }

    /// The next thread if it `suits`, and else any that does.
    pub fn steal(&mut self, suits: impl Fn(&T) -> bool) -> Option<T> {
        if suits(self.next()?) {
            return self.pop();
        }
        match self.rested.iter().position(&suits) {
            Some(place) => self.rested.remove(place),
            None => self.take_tired(self.tired.iter().position(|(_, thread)| suits(thread))?),
        }
    }

    /// A tick has come.
    pub fn alternate(&mut self) {
        self.favours_tired = !self.favours_tired;
    }

    /// Whether the running thread, having had a turn, is due again before the next in the queue.
    /// If so, that is its next turn.
    pub fn runs_again(&mut self, nice: i32) -> bool {
        let due = self.clock + stride(nice);
        let is_first = self.next_is_tired() && due < self.tired[0].0;
        if is_first {
            self.clock = due;
        }
        is_first
    }

    /// How long the running thread will have to wait if it makes way now, counted from when the
    /// next one starts. It is no time of this clock, since the thread may go to another CPU.
    pub fn wait_after_turn(&self, nice: i32) -> u64 {
        let next_starts = match self.tired.front() {
            Some(&(due, _)) if self.next_is_tired() => due,
            _ => self.clock,
        };
        (self.clock + stride(nice)).saturating_sub(next_starts)
    }
}
