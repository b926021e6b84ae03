//! A lasting set of files to wait for. Linux: `fs/eventpoll.c`. Every `Looper` sleeps here.
//!
//! A file's notice puts its item on the ready queue. A waiter takes items off it and asks each file
//! what is true now, so waiting costs nothing for the files that are quiet. A level-triggered item
//! goes back on the queue until it is found with nothing to report.
//!
//! Lock order: `control`, a file's watchers, `items`, an item's state, `ready`.

use alloc::collections::{BTreeMap, VecDeque};
use alloc::sync::{Arc, Weak};
use core::ptr;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use machine::SpinLock;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::epoll_nesting::Nest;
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::quota::{Charge, Resource};
use crate::fs::{Events, Fd, File, FileRef, Io, OpenFile, Readiness, Watcher, partial};
use crate::memory::UserPtr;
use crate::task::Thread;
use crate::time::Instant;

/// `struct epoll_event`.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Event {
    events: u32,
    padding: u32,
    data: u64,
}

pub struct Epoll(Arc<Set>);

struct Set {
    control: SpinLock<()>,
    /// By descriptor and file, since a descriptor can be closed and reused while its file lives on.
    items: SpinLock<BTreeMap<(Fd, usize), Arc<Item>>>,
    ready: SpinLock<Ready>,
    readiness: Readiness,
}

#[derive(Default)]
struct Ready {
    /// It has room for the items of both counts, so that a notice need not allocate.
    queue: VecDeque<Arc<Item>>,
    live: usize,
    /// How many have been removed since the last sweep. They may still be in the queue.
    removed: usize,
}

impl Ready {
    fn add_item(&mut self) -> Result<()> {
        let room = self.live + self.removed + 1;
        self.queue
            .try_reserve(room.saturating_sub(self.queue.len()))?;
        self.live += 1;
        Ok(())
    }

    /// To search the queue for each item would be slow, so it is swept once half of them have gone.
    fn remove_item(&mut self) {
        self.live -= 1;
        self.removed += 1;
        if self.removed > self.live {
            self.queue.retain(|item| !item.is_removed.load(Relaxed));
            super::shrink(&mut self.queue, self.live);
            self.removed = 0;
        }
    }
}

struct Item {
    set: Weak<Set>,
    fd: Fd,
    file: Weak<OpenFile>,
    state: SpinLock<ItemState>,
    is_removed: AtomicBool,
}

struct ItemState {
    /// Its `events` are zero once it has fired its one shot, or been removed.
    wanted: Event,
    is_queued: bool,
    watch_key: usize,
    /// What it counts against, until it is removed.
    claims: Option<(Charge, Option<Nest>)>,
}

fn key(fd: Fd, file: *const OpenFile) -> (Fd, usize) {
    (fd, file.addr())
}

impl Epoll {
    pub fn new() -> Self {
        Self(Arc::new(Set {
            control: SpinLock::default(),
            items: SpinLock::default(),
            ready: SpinLock::default(),
            readiness: Readiness::in_turns(Events::IN),
        }))
    }

    /// `epoll_ctl`. `wanted` is absent only for `EPOLL_CTL_DEL`.
    pub fn control(
        &self,
        operation: u32,
        fd: Fd,
        file: &FileRef,
        wanted: Option<Event>,
    ) -> Result<()> {
        let readiness = file.file.readiness().ok_or(Errno::EPERM)?;
        let _control = self.0.control.lock();
        let item = self.0.items.lock().get(&key(fd, &**file)).cloned();
        match (operation, item, wanted) {
            (EPOLL_CTL_ADD, None, Some(wanted)) => self.add(fd, file, readiness)?.want(wanted),
            (EPOLL_CTL_ADD, ..) => return Err(Errno::EEXIST),
            (EPOLL_CTL_MOD, Some(item), Some(wanted)) => item.want(wanted),
            (EPOLL_CTL_DEL, Some(item), _) => {
                item.unwatch(file);
                item.remove();
            }
            (EPOLL_CTL_MOD | EPOLL_CTL_DEL, ..) => return Err(Errno::ENOENT),
            _ => return Err(Errno::EINVAL),
        }
        Ok(())
    }

    fn add(&self, fd: Fd, file: &FileRef, readiness: &Readiness) -> Result<Arc<Item>> {
        let set = &self.0;
        let wanted = Event {
            events: 0,
            padding: 0,
            data: 0,
        };
        let charge = Charge::new(Resource::Watches, 1)?;
        let nest = |inner: &Self| Nest::new(Arc::as_ptr(set).addr(), Arc::as_ptr(&inner.0).addr());
        let nest = file.downcast().map(nest).transpose()?;
        let item = Arc::new(Item {
            set: Arc::downgrade(set),
            fd,
            file: Arc::downgrade(file),
            state: SpinLock::new(ItemState {
                wanted,
                is_queued: false,
                watch_key: 0,
                claims: Some((charge, nest)),
            }),
            is_removed: AtomicBool::new(false),
        });
        set.ready.lock().add_item()?;
        let watch_key = readiness.watch(item.clone());
        item.state.lock().watch_key = watch_key;
        set.items.lock().insert(key(fd, &**file), item.clone());
        Ok(item)
    }

    /// `epoll_pwait`: writes up to `room` events, and returns how many.
    pub fn wait(
        &self,
        events: UserPtr<Event>,
        room: usize,
        deadline: Option<Instant>,
    ) -> Result<usize> {
        let may_block = deadline.is_none_or(|deadline| deadline > Instant::now());
        let io = Io {
            flags: if may_block { 0 } else { O_NONBLOCK },
            offset: None,
        };
        let collect = || self.collect(events, room);
        match self
            .0
            .readiness
            .retry_until(deadline, "epoll_wait", Events::IN, io, collect)
        {
            Err(Errno::EAGAIN) => Ok(0),
            Err(Errno::ERESTARTSYS) => Err(Errno::EINTR),
            result => result,
        }
    }

    fn collect(&self, events: UserPtr<Event>, room: usize) -> Result<usize> {
        let (mut count, mut candidates) = (0, self.0.ready.lock().queue.len());
        while count < room
            && let Some((item, event)) = self.0.next_ready(&mut candidates)
        {
            if let Err(error) = events.add(count).write(&event) {
                item.put_back(&self.0);
                return partial(count, Err(error));
            }
            count += 1;
            let mut state = item.state.lock();
            if state.wanted.events & EPOLLONESHOT != 0 {
                state.wanted.events = 0;
            } else if state.wanted.events & EPOLLET == 0 {
                drop(state);
                item.put_back(&self.0);
            }
        }
        if count > 0 {
            Ok(count)
        } else {
            Err(Errno::EAGAIN)
        }
    }
}

impl Set {
    /// Takes items off the queue, up to `candidates` of them, until one has something to report.
    fn next_ready(&self, candidates: &mut usize) -> Option<(Arc<Item>, Event)> {
        loop {
            *candidates = candidates.checked_sub(1)?;
            let item = self.ready.lock().queue.pop_front()?;
            let mut state = item.state.lock();
            state.is_queued = false;
            let wanted = state.wanted;
            drop(state);
            let now = item
                .file
                .upgrade()
                .map_or(0, |open| open.file.poll().bits());
            if now & wanted.events != 0 {
                return Some((
                    item,
                    Event {
                        events: now & wanted.events,
                        ..wanted
                    },
                ));
            }
        }
    }
}

impl Item {
    fn want(self: Arc<Self>, wanted: Event) {
        let events = wanted.events | EPOLLERR | EPOLLHUP;
        self.state.lock().wanted = Event {
            events,
            padding: 0,
            ..wanted
        };
        self.notify(Events::all());
    }

    /// Queues it if it wants one of `events` and is not queued, and returns whether it did.
    fn enqueue(self: Arc<Self>, set: &Set, events: Events) -> bool {
        let mut state = self.state.lock();
        let queues = state.wanted.events & events.bits() != 0 && !state.is_queued;
        if queues {
            state.is_queued = true;
            set.ready.lock().queue.push_back(self.clone());
        }
        queues
    }

    /// Another thread may have found the queue empty while this item was off it.
    fn put_back(self: Arc<Self>, set: &Set) {
        if self.enqueue(set, Events::all()) {
            set.readiness.wake(Events::IN, Thread::wake);
        }
    }

    fn unwatch(&self, open: &OpenFile) {
        let watch_key = self.state.lock().watch_key;
        if let Some(readiness) = open.file.readiness() {
            readiness.unwatch(watch_key);
        }
    }

    fn remove(&self) {
        let mut state = self.state.lock();
        state.wanted.events = 0;
        state.claims = None;
        drop(state);
        self.is_removed.store(true, Relaxed);
        if let Some(set) = self.set.upgrade() {
            set.items.lock().remove(&key(self.fd, self.file.as_ptr()));
            set.ready.lock().remove_item();
        }
    }
}

impl Watcher for Item {
    fn notify(self: Arc<Self>, events: Events) {
        if let Some(set) = self.set.upgrade()
            && self.enqueue(&set, events)
        {
            set.readiness.notify(Events::IN);
        }
    }

    fn forget(&self, file: &OpenFile) -> bool {
        let is_watched = ptr::eq(self.file.as_ptr(), file);
        if is_watched {
            self.remove();
        }
        is_watched
    }
}

impl File for Epoll {
    fn poll(&self) -> Events {
        let mut candidates = self.0.ready.lock().queue.len();
        let found = self.0.next_ready(&mut candidates);
        Events::IN.when(found.map(|(item, _)| item.put_back(&self.0)).is_some())
    }

    fn readiness(&self) -> Option<&Readiness> {
        Some(&self.0.readiness)
    }
}

impl Drop for Epoll {
    fn drop(&mut self) {
        let items = core::mem::take(&mut *self.0.items.lock());
        for item in items.into_values() {
            // A file that is being closed removes its watchers itself.
            if let Some(file) = item.file.upgrade() {
                item.unwatch(&file);
            }
        }
    }
}
