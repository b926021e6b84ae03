//! Waiting. Linux: `schedule_timeout` and `wait_event_interruptible`.
//!
//! Every wait has one shape: make yourself known, test the condition, [`block`], and repeat. A wake
//! that comes between the test and the sleep is remembered, so none is lost.

use alloc::collections::VecDeque;
use alloc::sync::Arc;
use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};

use machine::SpinLock;

use super::{Thread, current, scheduler};
use crate::errno::{Errno, Result};
use crate::time::{Duration, Instant, Timer};

/// Sleeps until this thread is woken, which may be for no reason. `why` is what `ps` shows.
///
/// It refuses to sleep with a signal pending, or past the deadline.
#[inline(always)]
pub fn block(why: &'static str, deadline: Option<Instant>) -> Result<()> {
    if current().attention.load(SeqCst) {
        Err(Errno::ERESTARTSYS)
    } else {
        sleep_until(why, deadline)
    }
}

/// Like [`block`], but of all signals only a fatal one counts.
fn block_unless_killed(why: &'static str, deadline: Option<Instant>) -> Result<()> {
    if current().must_exit() {
        Err(Errno::EINTR)
    } else {
        sleep_until(why, deadline)
    }
}

/// Like [`block`], for a wait that is sure to end and cannot be given up.
/// Linux: `TASK_UNINTERRUPTIBLE`.
pub fn sleep_through_signals(why: &'static str) {
    scheduler::sleep(why);
}

#[inline(always)]
fn sleep_until(why: &'static str, deadline: Option<Instant>) -> Result<()> {
    match deadline {
        Some(deadline) => return sleep_with_alarm(why, deadline),
        None => scheduler::sleep(why),
    }
    Ok(())
}

#[inline(never)]
fn sleep_with_alarm(why: &'static str, deadline: Instant) -> Result<()> {
    if Instant::now() >= deadline {
        return Err(Errno::ETIMEDOUT);
    }
    let me = current().to_arc();
    // It only wakes us. The caller tests its condition, and learns of the time at its next call.
    let _alarm = Timer::at(deadline, move || me.wake());
    scheduler::sleep(why);
    Ok(())
}

/// Runs a wait that is to end after `duration`. If a signal without a handler interrupts it, the
/// system call is made again, and gets the same deadline. Linux: `restart_block`.
pub fn with_timeout<T>(duration: Duration, wait: impl FnOnce(Instant) -> Result<T>) -> Result<T> {
    let me = current();
    let kept = me.interrupted_deadline.lock().take();
    let deadline = kept.unwrap_or_else(|| Instant::now() + duration);
    let result = wait(deadline).map_err(Errno::not_after_handler);
    if matches!(result, Err(Errno::ERESTARTNOHAND)) {
        *me.interrupted_deadline.lock() = Some(deadline);
    }
    result
}

/// The threads that wait for one thing.
#[derive(Default)]
pub struct WaitQueue {
    waiters: SpinLock<VecDeque<Arc<Thread>>>,
    /// Spares the lock when nobody waits.
    occupied: AtomicBool,
}

impl WaitQueue {
    pub const fn new() -> Self {
        Self {
            waiters: SpinLock::new(VecDeque::new()),
            occupied: AtomicBool::new(false),
        }
    }

    /// Sleeps until `condition` gives a value. Whoever makes it true must then wake the queue.
    #[inline]
    pub fn wait_until<T>(
        &self,
        why: &'static str,
        deadline: Option<Instant>,
        condition: impl FnMut() -> Option<T>,
    ) -> Result<T> {
        self.wait(|| block(why, deadline), condition)
    }

    /// The same, for a wait that only a fatal signal may cut short.
    pub fn wait_unless_killed<T>(
        &self,
        why: &'static str,
        deadline: Option<Instant>,
        condition: impl FnMut() -> Option<T>,
    ) -> Result<T> {
        self.wait(|| block_unless_killed(why, deadline), condition)
    }

    #[inline(always)]
    fn wait<T>(
        &self,
        block: impl Fn() -> Result<()>,
        mut condition: impl FnMut() -> Option<T>,
    ) -> Result<T> {
        loop {
            // Often there is no need to wait, and then no lock is taken.
            if let Some(value) = condition() {
                return Ok(value);
            }
            self.join()?;
            // A waker that came before we joined has not seen us, so we must look once more.
            let outcome = match condition() {
                Some(value) => Ok(Some(value)),
                None => block().map(|()| None),
            };
            self.leave();
            if let Some(value) = outcome? {
                return Ok(value);
            }
        }
    }

    #[inline(always)]
    fn join(&self) -> Result<()> {
        let mut waiters = self.waiters.lock();
        let me = current();
        if waiters.len() == waiters.capacity() {
            waiters.try_reserve(1)?;
        }
        waiters.push_back(me.to_arc());
        me.is_listed.store(true, Relaxed);
        self.occupied.store(true, SeqCst);
        Ok(())
    }

    #[inline(always)]
    fn leave(&self) {
        // A waker takes us off the list. After a signal or a time-out, we must do so ourselves.
        if current().is_listed.load(SeqCst) {
            self.leave_unwoken();
        }
    }

    #[cold]
    fn leave_unwoken(&self) {
        let mut waiters = self.waiters.lock();
        let me = current();
        let is_me = |waiter: &Arc<Thread>| core::ptr::eq(&**waiter, &*me);
        if let Some(index) = waiters.iter().position(is_me) {
            waiters.remove(index);
        }
        me.is_listed.store(false, Relaxed);
        self.occupied.store(!waiters.is_empty(), SeqCst);
    }

    #[inline(always)]
    pub fn is_occupied(&self) -> bool {
        self.occupied.load(SeqCst)
    }

    #[inline]
    pub fn wake_all(&self) {
        self.wake(true, Thread::wake);
    }

    /// For a waker that will soon sleep itself. See [`Thread::wake_here`].
    #[inline]
    pub fn wake_all_here(&self) {
        self.wake(true, Thread::wake_here);
    }

    /// Wakes the thread that has waited longest, or `all`.
    #[inline(always)]
    pub fn wake(&self, all: bool, wake: impl Fn(&Arc<Thread>)) {
        // What made the condition true must be visible before we look for waiters.
        core::sync::atomic::fence(SeqCst);
        if self.is_occupied() {
            let mut waiters = self.waiters.lock();
            while let Some(waiter) = waiters.pop_front() {
                waiter.is_listed.store(false, SeqCst);
                wake(&waiter);
                if !all {
                    break;
                }
            }
            self.occupied.store(!waiters.is_empty(), SeqCst);
        }
    }
}
