//! The loop itself, and what only its own thread may do. Android: `Looper`, in Java and in C++.

use super::Handler;
use super::queue::{MessageId, MessageQueue};
use crate::Result;
use crate::fd::Fd;
use crate::poll::{Epoll, READABLE};
use crate::thread::LocalKey;
use crate::time::{Duration, Instant};
use alloc::{boxed::Box, collections::BTreeMap, rc::Rc};
use core::cell::{Cell, OnceCell, RefCell};

/// The epoll token of the bell. Watches count from 1.
const BELL: u64 = 0;

static CURRENT: LocalKey<OnceCell<Looper>> = LocalKey::new(OnceCell::new);

/// A thread's loop. It stays on that thread, so what it is given need not be `Send`.
#[derive(Clone)]
pub struct Looper(Rc<Inner>);

type Listener = Rc<dyn Fn(u32)>;

struct Inner {
    handler: Handler,
    epoll: Epoll,
    /// The work of messages that this thread posted; the shared queue holds only their ids.
    local: RefCell<BTreeMap<MessageId, Box<dyn FnOnce()>>>,
    /// By their epoll token, which is never used twice.
    listeners: RefCell<BTreeMap<u64, Listener>>,
    last_token: Cell<u64>,
}

/// Watches a descriptor until this is dropped. Drop it before the descriptor is closed.
#[must_use = "dropping the watch ends it"]
pub struct Watch {
    looper: Looper,
    fd: Fd,
    token: u64,
}

impl Looper {
    /// This thread's looper, which is made at the first call.
    ///
    /// AOSP: `Looper.prepare`, `Looper.prepareMainLooper`.
    #[inline(never)]
    pub fn prepare() -> Result<Self> {
        if let Some(looper) = Self::current() {
            return Ok(looper);
        }
        let handler = Handler::new()?;
        let epoll = Self::epoll_for(&handler)?;
        Ok(Self::install(handler, epoll))
    }

    /// This thread's looper, if it has one. Android: `myLooper`.
    pub fn current() -> Option<Self> {
        CURRENT.with(|current| current.get().cloned())
    }

    pub(super) fn epoll_for(handler: &Handler) -> Result<Epoll> {
        let epoll = Epoll::new()?;
        epoll.add(*handler.0.bell, READABLE, BELL)?;
        Ok(epoll)
    }

    pub(super) fn install(handler: Handler, epoll: Epoll) -> Self {
        let looper = Self(Rc::new(Inner {
            handler,
            epoll,
            local: RefCell::default(),
            listeners: RefCell::default(),
            last_token: Cell::new(BELL),
        }));
        CURRENT.with(|current| current.get_or_init(|| looper).clone())
    }

    /// The way in for other threads.
    pub fn handler(&self) -> Handler {
        self.0.handler.clone()
    }

    /// Like [`Handler::post`].
    pub fn post(&self, work: impl FnOnce() + 'static) -> MessageId {
        self.post_delayed(Duration::ZERO, work)
    }

    /// Like [`Handler::post_delayed`].
    pub fn post_delayed(&self, delay: Duration, work: impl FnOnce() + 'static) -> MessageId {
        self.enqueue(Some(Instant::now() + delay), Box::new(work))
    }

    /// Like [`Handler::post_idle`].
    pub fn post_idle(&self, work: impl FnOnce() + 'static) -> MessageId {
        self.enqueue(None, Box::new(work))
    }

    /// Takes a message back. False if it has run, or is running.
    pub fn remove(&self, id: MessageId) -> bool {
        drop(self.take_local(id));
        self.0.handler.remove(id)
    }

    fn enqueue(&self, when: Option<Instant>, work: Box<dyn FnOnce()>) -> MessageId {
        let run = |id| {
            if let Some(work) = Self::current().and_then(|looper| looper.take_local(id)) {
                work();
            }
        };
        // Work that is not `Send` cannot go into the shared queue. A stand-in keeps its place.
        let id = self.0.handler.enqueue(when, |id| Box::new(move || run(id)));
        self.0.local.borrow_mut().insert(id, work);
        id
    }

    fn take_local(&self, id: MessageId) -> Option<Box<dyn FnOnce()>> {
        self.0.local.borrow_mut().remove(&id)
    }

    /// Calls `listener` whenever `fd` is ready for one of `events`, and tells it for which.
    ///
    /// A listener that runs the loop again may be called inside itself, so it is no `FnMut`.
    pub fn add_fd(&self, fd: Fd, events: u32, listener: impl Fn(u32) + 'static) -> Result<Watch> {
        let token = self.0.last_token.get() + 1;
        self.0.last_token.set(token);
        self.0.epoll.add(fd, events, token)?;
        let listener = Rc::new(listener);
        self.0.listeners.borrow_mut().insert(token, listener);
        let looper = self.clone();
        Ok(Watch { looper, fd, token })
    }

    /// Runs messages and listeners until [`Handler::quit`]. Android: `loop`.
    ///
    /// A message may call this again. As on Android, the quit then ends the outer loop too.
    ///
    /// AOSP: `Looper.loop`.
    #[inline(never)]
    pub fn run(&self) {
        let state = &self.0.handler.0.state;
        while !state.lock().quitting {
            self.poll_once();
            let now = Instant::now();
            let turn = state.lock().queue.begin_turn(now);
            // The lock is taken for each message anew, and is free while that runs.
            let next = || {
                let mut state = state.lock();
                if state.quitting {
                    return None;
                }
                state.queue.next(turn)
            };
            while let Some(message) = next() {
                message();
            }
        }
        // What is left may own handlers and watches, whose ends take the lock or a borrow.
        let abandoned = core::mem::replace(&mut state.lock().queue, MessageQueue::new());
        drop((abandoned, self.0.local.take(), self.0.listeners.take()));
    }

    /// Sleeps until a message is due or a descriptor is ready, and calls the listeners.
    fn poll_once(&self) {
        let shared = &self.0.handler.0;
        // Both under one lock: a message comes either in time for the time-out, or rings the bell.
        let wake_at = {
            let mut state = shared.state.lock();
            state.asleep = true;
            state.queue.next_time()
        };
        let events = self.0.epoll.wait(wake_at.map(|when| when - Instant::now()));
        shared.state.lock().asleep = false;
        for event in events.expect("the looper's epoll is open") {
            // An earlier listener may have dropped this one's watch.
            let listener = self.0.listeners.borrow().get(&event.token).cloned();
            match listener {
                Some(listener) => listener(event.events),
                None if event.token == BELL => _ = shared.bell.take(),
                None => {}
            }
        }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        let _ = self.looper.0.epoll.remove(self.fd);
        // The listener may own other watches, so it is dropped after the borrow has ended.
        let listener = self.looper.0.listeners.borrow_mut().remove(&self.token);
        drop(listener);
    }
}
