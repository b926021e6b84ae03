//! The way into a looper from any thread. Android: `Handler` and `HandlerThread`.

use super::Looper;
use super::queue::{MessageId, MessageQueue};
use crate::poll::EventFd;
use crate::sync::{Arc, Mutex};
use crate::time::{Duration, Instant};
use crate::{Result, thread};
use alloc::boxed::Box;

type Message = Box<dyn FnOnce() + Send>;

/// Posts work to one looper's thread.
#[derive(Clone)]
pub struct Handler(pub(super) Arc<Shared>);

/// What a looper and all its handlers have in common.
pub(super) struct Shared {
    pub state: Mutex<State>,
    /// Ends the looper's wait. Android: `mWakeEventFd`.
    pub bell: EventFd,
}

pub(super) struct State {
    pub queue: MessageQueue<Message>,
    /// The looper waits in epoll, so a new message has to ring the bell.
    pub asleep: bool,
    /// The loop is over, and takes no more messages.
    pub quitting: bool,
}

/// Starts a thread that runs a looper until [`Handler::quit`].
pub fn spawn(name: &str) -> Result<Handler> {
    let handler = Handler::new()?;
    // All that can fail is done here, where the caller hears of it.
    let epoll = Looper::epoll_for(&handler)?;
    let own = handler.clone();
    thread::spawn_named(name, || Looper::install(own, epoll).run())?;
    Ok(handler)
}

impl Handler {
    pub(super) fn new() -> Result<Self> {
        let state = Mutex::new(State {
            queue: MessageQueue::new(),
            asleep: false,
            quitting: false,
        });
        let bell = EventFd::new()?;
        Ok(Self(Arc::new(Shared { state, bell })))
    }

    /// Runs `work` after all that is already due.
    pub fn post(&self, work: impl FnOnce() + Send + 'static) -> MessageId {
        self.post_at(Instant::now(), work)
    }

    /// Runs `work` after `delay`.
    pub fn post_delayed(&self, delay: Duration, work: impl FnOnce() + Send + 'static) -> MessageId {
        self.post_at(Instant::now() + delay, work)
    }

    /// Runs `work` at `when`, or as soon after as the thread is free.
    pub fn post_at(&self, when: Instant, work: impl FnOnce() + Send + 'static) -> MessageId {
        self.enqueue(Some(when), |_| Box::new(work))
    }

    /// Runs `work` once, when no other message is due. Android: `MessageQueue.IdleHandler`.
    pub fn post_idle(&self, work: impl FnOnce() + Send + 'static) -> MessageId {
        self.enqueue(None, |_| Box::new(work))
    }

    /// Takes a message back. False if it has run, or is running.
    pub fn remove(&self, id: MessageId) -> bool {
        // What the message owns is dropped after the lock is released.
        let message = self.0.state.lock().queue.remove(id);
        message.is_some()
    }

    /// Ends the loop after the messages that are due. Android: `quitSafely`.
    pub fn quit(&self) {
        let handler = self.clone();
        self.post(move || handler.0.state.lock().quitting = true);
    }

    /// Queues a message for `when`, or with `None` for idleness. Android: `enqueueMessage`.
    pub(super) fn enqueue(
        &self,
        when: Option<Instant>,
        message: impl FnOnce(MessageId) -> Message,
    ) -> MessageId {
        let mut state = self.0.state.lock();
        let wakes_at = state.queue.next_time();
        let id = state.queue.push(when, message);
        if state.quitting {
            // Nobody will run it, and what it owns should not wait for the last handler to go.
            drop(state);
            self.remove(id);
        } else if state.asleep && state.queue.next_time() != wakes_at {
            // The looper set its time-out by another message. One ring is enough to correct that.
            state.asleep = false;
            drop(state);
            self.0.bell.notify();
        }
        id
    }
}
