//! A lasting set of files to wait for. Linux: `fs/eventpoll.c`. Every `Looper` sleeps here.
//!
//! A file's notice puts its item on the ready queue. A waiter takes items off it and asks each file
//! what is true now, so waiting costs nothing for the files that are quiet. A level-triggered item
//! goes back on the queue until it is found with nothing to report.
//!
//! Lock order: `control`, a file's watchers, `items`, an item's state, `ready`.

use alloc::collections::{BTreeMap, BTreeSet, VecDeque};
use alloc::sync::{Arc, Weak};
use core::ptr;

use machine::SpinLock;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::quota::{Charge, Resource};
use crate::fs::{Events, Fd, File, FileRef, Io, OpenFile, Readiness, Watcher, partial};
use crate::memory::UserPtr;
use crate::task::WaitQueue;
use crate::time::Instant;

/// How many epolls may lie below another, as on Linux. Notices and polls recurse that deep.
const MAX_NESTING: usize = 4;

/// `struct epoll_event`.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Event {
    events: u32,
    padding: u32,
    data: u64,
}

pub struct Epoll(Arc<Set>);

#[derive(Default)]
struct Set {
    control: SpinLock<()>,
    /// By descriptor and file, since a descriptor can be closed and reused while its file lives on.
    items: SpinLock<BTreeMap<(Fd, usize), Arc<Item>>>,
    /// It has room for every item, so that a notice need not allocate.
    ready: SpinLock<VecDeque<Arc<Item>>>,
    readiness: Readiness,
}

struct Item {
    set: Weak<Set>,
    fd: Fd,
    file: Weak<OpenFile>,
    state: SpinLock<ItemState>,
    _nest: Option<Nest>,
    _charge: Charge,
}

struct ItemState {
    /// Its `events` are zero once it has fired its one shot, or been removed.
    wanted: Event,
    is_queued: bool,
    watch_key: usize,
}

fn key(fd: Fd, file: *const OpenFile) -> (Fd, usize) {
    (fd, file.addr())
}

impl Epoll {
    pub fn new() -> Self {
        Self(Arc::default())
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
        let item = Arc::new(Item {
            set: Arc::downgrade(set),
            fd,
            file: Arc::downgrade(file),
            state: SpinLock::new(ItemState {
                wanted,
                is_queued: false,
                watch_key: 0,
            }),
            _charge: Charge::new(Resource::Watches, 1)?,
            _nest: file
                .downcast::<Self>()
                .map(|inner| Nest::new(set, &inner.0))
                .transpose()?,
        });
        let count = set.items.lock().len() + 1;
        let mut ready = set.ready.lock();
        let missing = count.saturating_sub(ready.len());
        ready.try_reserve(missing)?;
        drop(ready);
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
        let (mut count, mut candidates) = (0, self.0.ready.lock().len());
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
            let item = self.ready.lock().pop_front()?;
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
            set.ready.lock().push_back(self.clone());
        }
        queues
    }

    /// Another thread may have found the queue empty while this item was off it.
    fn put_back(self: Arc<Self>, set: &Set) {
        if self.enqueue(set, Events::all()) {
            set.readiness.wake(Events::IN, WaitQueue::wake_all);
        }
    }

    fn unwatch(&self, open: &OpenFile) {
        let watch_key = self.state.lock().watch_key;
        if let Some(readiness) = open.file.readiness() {
            readiness.unwatch(watch_key);
        }
    }

    fn remove(&self) {
        self.state.lock().wanted.events = 0;
        if let Some(set) = self.set.upgrade() {
            set.items.lock().remove(&key(self.fd, self.file.as_ptr()));
            set.ready.lock().retain(|item| !ptr::eq(&**item, self));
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
        let mut candidates = self.0.ready.lock().len();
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

/// One epoll watching another, as the addresses of the outer and the inner.
struct Nest((usize, usize));

/// Every [`Nest`], with how many there are of it.
static NESTS: SpinLock<BTreeMap<(usize, usize), usize>> = SpinLock::new(BTreeMap::new());

impl Nest {
    /// Refuses one that makes a chain too long. A cycle is an endless chain.
    fn new(outer: &Arc<Set>, inner: &Arc<Set>) -> Result<Self> {
        let edge = (Arc::as_ptr(outer).addr(), Arc::as_ptr(inner).addr());
        let mut nests = NESTS.lock();
        let edges = || nests.keys().chain([&edge]);
        let mut ends: BTreeSet<usize> = BTreeSet::new();
        ends.extend(edges().map(|edge| edge.1));
        for _ in 0..MAX_NESTING {
            let before = core::mem::take(&mut ends);
            ends.extend(
                edges()
                    .filter(|edge| before.contains(&edge.0))
                    .map(|edge| edge.1),
            );
        }
        if !ends.is_empty() {
            return Err(Errno::ELOOP);
        }
        *nests.entry(edge).or_default() += 1;
        Ok(Self(edge))
    }
}

impl Drop for Nest {
    fn drop(&mut self) {
        let mut nests = NESTS.lock();
        match nests.get_mut(&self.0) {
            Some(count @ 2..) => *count -= 1,
            _ => drop(nests.remove(&self.0)),
        }
    }
}
