//! The one way in which a thread sleeps, for `sleep`, `wait` and `park`, and how it is interrupted.
//! Android: `Thread::Interrupt`, `Thread::Park`.

use super::{Shared, State, Thread};
use crate::exceptions::INTERRUPTED;
use crate::{Outcome, Ref};
use core::sync::atomic::{AtomicU32, Ordering::SeqCst};
use core::time::Duration;
use sys::sync::{futex_wait, futex_wake};
use sys::time::Instant;

/// Longer sleeps go in steps, as the kernel's time has a limit that Java's has not.
const LONGEST_STEP: Duration = Duration::from_secs(1 << 24);

impl Shared {
    /// Makes the thread look again at what it sleeps for.
    pub fn wake(&self) {
        self.wakeups.fetch_add(1, SeqCst);
        futex_wake(&self.wakeups, 1);
    }

    /// `LockSupport.unpark`.
    pub fn unpark(&self) {
        if !self.permit.swap(true, SeqCst) {
            self.wake();
        }
    }
}

impl Thread {
    /// The field `interrupted` of its peer.
    fn interrupt_flag(&self) -> Option<&'static AtomicU32> {
        let (memory, known) = (&self.vm.heap.memory, self.vm.known());
        Some(memory.word(self.shared.peer()?, known.thread_interrupted))
    }

    pub(super) fn take_interrupt(&self) -> bool {
        self.interrupt_flag()
            .is_some_and(|flag| flag.swap(0, SeqCst) != 0)
    }

    /// Sleeps until `is_over`, an interrupt or the time-out.
    pub(super) fn sleep_until(
        &mut self,
        state: State,
        monitor: Option<Ref>,
        timeout: Option<Duration>,
        is_over: impl Fn() -> bool,
    ) {
        let (shared, interrupted) = (self.shared.clone(), self.interrupt_flag());
        let timeout = timeout.map(|timeout| (Instant::now(), timeout));
        self.blocking_as(state, monitor, || {
            loop {
                // It is read before the conditions, so a wake after that look changes it.
                let seen = shared.wakeups.load(SeqCst);
                if is_over() || interrupted.is_some_and(|flag| flag.load(SeqCst) != 0) {
                    return;
                }
                let left = timeout.map(|(start, timeout)| timeout.saturating_sub(start.elapsed()));
                if left == Some(Duration::ZERO) {
                    return;
                }
                futex_wait(
                    &shared.wakeups,
                    seen,
                    left.map(|left| left.min(LONGEST_STEP)),
                );
            }
        });
    }

    /// `Thread.sleep`.
    pub(crate) fn sleep(&mut self, time: Duration) -> Outcome<()> {
        self.sleep_until(State::Sleeping, None, Some(time), || false);
        if self.take_interrupt() {
            return Err(self.throw_plain(INTERRUPTED));
        }
        Ok(())
    }

    /// `LockSupport.park`.
    pub(crate) fn park(&mut self, timeout: Option<Duration>) {
        let shared = self.shared.clone();
        let state = timeout.map_or(State::Waiting, |_| State::TimedWaiting);
        self.sleep_until(state, None, timeout, || shared.permit.swap(false, SeqCst));
    }
}
