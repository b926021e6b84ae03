//! Messages to a thread's loop. Android: `Handler` and `HandlerThread`.

use app_abi::{Closure, MAIN_LOOPER, Ticket, table};
use core::time::Duration;

use crate::Result;

/// Posts work to one thread, from any.
///
/// ```no_run
/// use sdk::os::{Handler, HandlerThread};
///
/// let worker = HandlerThread::spawn("worker")?;
/// worker.handler().post(|| {
///     let answer = 6 * 7;
///     Handler::main().post(move || sdk::log::info!("The answer is {answer}"));
/// });
/// # Ok::<(), sdk::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Handler(i64);

/// Work that was posted. Dropping this leaves it posted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Message(Handler, Ticket);

impl Handler {
    /// The main thread's.
    pub const fn main() -> Self {
        Self(MAIN_LOOPER)
    }

    /// Has `work` run after the messages that are due.
    pub fn post(self, work: impl FnOnce() + Send + 'static) -> Message {
        self.post_delayed(Duration::ZERO, work)
    }

    /// Has `work` run after `delay`.
    pub fn post_delayed(self, delay: Duration, work: impl FnOnce() + Send + 'static) -> Message {
        let delay = delay.as_nanos().try_into().unwrap_or(u64::MAX);
        Message(self, (table().post)(self.0, delay, Closure::new(work)))
    }

    /// Has `work` run when no message is due. Android: `MessageQueue.addIdleHandler`.
    pub fn post_idle(self, work: impl FnOnce() + Send + 'static) -> Message {
        Message(self, (table().post_idle)(self.0, Closure::new(work)))
    }
}

impl Message {
    /// Takes it back. False if it has run, or is running.
    pub fn cancel(self) -> bool {
        (table().cancel)(self.0.0, self.1)
    }
}

/// A thread that runs messages. Dropping this ends it, after those that are due.
#[derive(Debug)]
pub struct HandlerThread(Handler);

impl HandlerThread {
    /// Starts one.
    pub fn spawn(name: &str) -> Result<Self> {
        let looper = super::check((table().spawn_looper)(name.into()), name)?;
        Ok(Self(Handler(looper)))
    }

    /// The way in.
    pub fn handler(&self) -> Handler {
        self.0
    }
}

impl Drop for HandlerThread {
    fn drop(&mut self) {
        (table().quit_looper)(self.0.0);
    }
}
