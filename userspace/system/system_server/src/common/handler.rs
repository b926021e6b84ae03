//! A thread that runs closures one at a time. Android: `Handler` on a `ServiceThread`.

use alloc::{boxed::Box, collections::BTreeMap};
use sys::sync::{Arc, Condvar, Mutex, OnceLock};
use sys::time::{Duration, uptime};

use crate::common::watchdog;

/// Names a posted closure, so that it can be cancelled. It sorts by when it is due.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct MessageId {
    due: Duration,
    sequence: u64,
}

#[derive(Default)]
struct Queue {
    messages: BTreeMap<MessageId, Box<dyn FnOnce() + Send>>,
    posted: u64,
}

/// The way to one thread's queue. Closures that are due together run in the order posted.
#[derive(Clone)]
pub struct Handler(Arc<(Mutex<Queue>, Condvar)>);

impl Handler {
    /// Starts a thread called `name`, and has the watchdog look after it.
    ///
    /// # Panics
    /// If the kernel refuses the thread.
    pub fn spawn(name: &'static str) -> Self {
        let handler = Self::spawn_unwatched(name);
        watchdog::add_thread(name, &handler);
        handler
    }

    /// The thread that services share for short jobs. Android: `FgThread`.
    pub fn foreground() -> &'static Self {
        static SHARED: OnceLock<Handler> = OnceLock::new();
        SHARED.get_or_init(|| Self::spawn("android.fg"))
    }

    pub(crate) fn spawn_unwatched(name: &str) -> Self {
        let handler = Self(Arc::new((Mutex::new(Queue::default()), Condvar::new())));
        let own = handler.clone();
        let started = sys::thread::spawn_named(name, move || own.run());
        started.expect("a handler needs a thread");
        handler
    }

    /// Runs `work` as soon as the thread is free.
    pub fn post(&self, work: impl FnOnce() + Send + 'static) -> MessageId {
        self.post_delayed(Duration::ZERO, work)
    }

    /// Runs `work` once `delay` has passed.
    pub fn post_delayed(&self, delay: Duration, work: impl FnOnce() + Send + 'static) -> MessageId {
        let (queue, changed) = &*self.0;
        let mut queue = queue.lock();
        queue.posted += 1;
        let id = MessageId {
            due: uptime().saturating_add(delay),
            sequence: queue.posted,
        };
        queue.messages.insert(id, Box::new(work));
        let is_next = queue.messages.keys().next() == Some(&id);
        drop(queue);
        if is_next {
            changed.notify_one();
        }
        id
    }

    /// Drops a closure, unless it has begun to run. One that races with this must check for itself
    /// whether it is still wanted.
    pub fn cancel(&self, id: MessageId) {
        // What the closure owns is dropped after the queue is unlocked.
        let work = self.0.0.lock().messages.remove(&id);
        drop(work);
    }

    fn run(&self) {
        loop {
            self.next()();
        }
    }

    fn next(&self) -> Box<dyn FnOnce() + Send> {
        let (queue, changed) = &*self.0;
        let mut queue = queue.lock();
        loop {
            let now = uptime();
            queue = match queue.messages.first_entry() {
                Some(first) if first.key().due <= now => return first.remove(),
                Some(first) => {
                    let delay = first.key().due - now;
                    changed.wait_timeout(queue, delay).0
                }
                None => changed.wait(queue),
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::mpsc::channel;

    #[test]
    fn closures_run_in_order_of_time_and_cancelled_ones_never() {
        let handler = Handler::spawn_unwatched("test");
        let (sender, receiver) = channel();
        let (open, gate) = channel::<()>();
        handler.post(move || gate.recv().unwrap());
        let post = |delay, name: &'static str| {
            let sender = sender.clone();
            let work = move || sender.send(name).unwrap();
            handler.post_delayed(Duration::from_millis(delay), work)
        };
        post(3_600_000, "much later");
        post(0, "first");
        handler.cancel(post(0, "cancelled"));
        post(0, "second");
        post(5, "delayed");
        open.send(()).unwrap();
        let order: Vec<_> = receiver.iter().take(3).collect();
        assert_eq!(order, ["first", "second", "delayed"]);
    }
}
