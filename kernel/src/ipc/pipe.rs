//! Pipes and FIFOs. Linux: `fs/pipe.c`.
//!
//! The bytes lie in a queue of pages. An empty pipe keeps one, so short messages allocate nothing.

use alloc::collections::VecDeque;
use alloc::sync::{Arc, Weak};

use linux_raw_sys::ioctl::FIONREAD;
use machine::{Frame, PAGE_SIZE, SpinLock};

use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::quota::{Charge, Resource};
use crate::fs::{Events, File, FileRef, Inode, Io, Kind, Readiness, UserBuffer, partial};
use crate::memory::{Census, Stamp, UserAddr};
use crate::signal;

const DEFAULT_CAPACITY: usize = 64 << 10;
const MAX_CAPACITY: usize = 1 << 20;

pub struct Pipe {
    state: SpinLock<State>,
    readiness: Readiness,
    stamp: Stamp,
}

struct State {
    pages: VecDeque<Frame>,
    /// Where in the first page the unread bytes begin.
    start: usize,
    len: usize,
    capacity: usize,
    readers: Side,
    writers: Side,
    /// For the pages after the first.
    charge: Charge,
    /// The first is no reason to refuse a write, so it only counts as memory.
    first_page: Option<Charge>,
}

#[derive(Clone, Copy, Default)]
struct Side {
    open: usize,
    /// How often it has been opened, which lets `open` notice a partner that has already left.
    opens: u64,
}

/// An open end. A FIFO opened with `O_RDWR` is both.
pub struct End {
    pipe: Arc<Pipe>,
    reads: bool,
    writes: bool,
    /// A FIFO's reader hears of no hang-up until a writer has come.
    writers_before: Option<u64>,
}

/// A new pipe's reading and writing ends.
pub fn pair(flags: u32) -> Result<[FileRef; 2]> {
    let inode = Inode::unnamed(Kind::Fifo(SpinLock::default()), 0o600);
    let writer = inode.open(flags | O_WRONLY)?;
    Ok([inode.open(flags | O_RDONLY)?, writer])
}

/// Opens the pipe in an inode's `slot`. If it `is_named`, each side waits for the other.
pub fn open_fifo(slot: &SpinLock<Weak<Pipe>>, flags: u32, is_named: bool) -> Result<End> {
    let (reads, writes) = match flags & O_ACCMODE {
        O_RDONLY => (true, false),
        O_WRONLY => (false, true),
        O_RDWR => (true, true),
        _ => return Err(Errno::EINVAL),
    };
    let mut slot = slot.lock();
    let pipe = slot.upgrade().unwrap_or_else(|| Arc::new(Pipe::new()));
    *slot = Arc::downgrade(&pipe);
    drop(slot);

    let io = Io {
        flags,
        offset: None,
    };
    let mut state = pipe.state.lock();
    if is_named && !reads && !io.may_block() && state.readers.open == 0 {
        return Err(Errno::ENXIO);
    }
    state.readers.join(reads);
    state.writers.join(writes);
    let partner = |state: &State| if reads { state.writers } else { state.readers };
    let before = partner(&state);
    drop(state);
    pipe.readiness
        .wake(Events::all(), crate::task::Thread::wake);

    let is_alone = is_named && before.open == 0;
    let end = End {
        pipe,
        reads,
        writes,
        writers_before: is_alone.then_some(before.opens),
    };
    if is_alone && io.may_block() {
        end.pipe
            .readiness
            .retry("wait_for_partner", Events::IN, io, || {
                let has_come = partner(&end.pipe.state.lock()).opens != before.opens;
                if has_come { Ok(()) } else { Err(Errno::EAGAIN) }
            })?;
    }
    Ok(end)
}

impl Side {
    fn join(&mut self, joins: bool) {
        self.open += usize::from(joins);
        self.opens += u64::from(joins);
    }
}

impl Pipe {
    fn new() -> Self {
        let state = State {
            pages: VecDeque::new(),
            start: 0,
            len: 0,
            capacity: DEFAULT_CAPACITY,
            readers: Side::default(),
            writers: Side::default(),
            charge: Charge::empty(Resource::Buffers),
            first_page: None,
        };
        Self {
            state: SpinLock::new(state),
            readiness: Readiness::in_turns(Events::IN | Events::OUT),
            stamp: Stamp::default(),
        }
    }
}

impl State {
    /// Whether a write of `PIPE_BUF` bytes, which must not be split, would fit.
    fn has_room(&self) -> bool {
        self.capacity - self.len >= PIPE_BUF as usize
    }

    #[inline]
    fn drain(&mut self, buffer: &mut UserBuffer) -> Result<()> {
        while self.len > 0 && !buffer.is_empty() {
            let len = self.len.min(PAGE_SIZE - self.start);
            let len = buffer.put_frame(&self.pages[0], self.start, len)?;
            self.start += len;
            self.len -= len;
            if self.start == PAGE_SIZE || self.len == 0 {
                self.start = 0;
                if self.pages.len() > 1 {
                    self.drop_page();
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn fill(&mut self, buffer: &mut UserBuffer) -> Result<()> {
        let mut left = buffer.len().min(self.capacity - self.len);
        while self.start + self.len + left > self.pages.len() * PAGE_SIZE {
            self.add_page()?;
        }
        while left > 0 {
            let end = self.start + self.len;
            let (page, within) = (&self.pages[end / PAGE_SIZE], end % PAGE_SIZE);
            if left > PAGE_SIZE - within && left <= PIPE_BUF as usize {
                return self.fill_two_pages(buffer, left);
            }
            let len = buffer.take_frame(page, within, left.min(PAGE_SIZE - within))?;
            self.len += len;
            left -= len;
        }
        Ok(())
    }

    /// A short write must not be split, even if its second half lies on an absent page.
    #[cold]
    fn fill_two_pages(&mut self, buffer: &mut UserBuffer, len: usize) -> Result<()> {
        let (end, mut rest) = (self.start + self.len, *buffer);
        let (index, within) = (end / PAGE_SIZE, end % PAGE_SIZE);
        let first = rest.take_frame(&self.pages[index], within, PAGE_SIZE - within)?;
        rest.take_frame(&self.pages[index + 1], 0, len - first)?;
        self.len += len;
        *buffer = rest;
        Ok(())
    }

    #[cold]
    fn add_page(&mut self) -> Result<()> {
        let frame = Frame::zeroed()?;
        match self.first_page {
            None => self.first_page = Some(Charge::new(Resource::Memory, PAGE_SIZE)?),
            Some(_) => self.charge.grow(PAGE_SIZE).map_err(|_| Errno::ENOMEM)?,
        }
        self.pages.push_back(frame);
        Ok(())
    }

    #[cold]
    fn drop_page(&mut self) {
        self.pages.pop_front();
        self.charge.shrink(PAGE_SIZE);
    }
}

impl End {
    /// `F_GETPIPE_SZ`.
    pub fn capacity(&self) -> usize {
        self.pipe.state.lock().capacity
    }

    /// `F_SETPIPE_SZ`.
    pub fn set_capacity(&self, wanted: usize) -> Result<usize> {
        if wanted > MAX_CAPACITY {
            return Err(Errno::EPERM);
        }
        let capacity = wanted.max(PAGE_SIZE).next_power_of_two();
        let mut state = self.pipe.state.lock();
        if capacity < state.len {
            return Err(Errno::EBUSY);
        }
        state.capacity = capacity;
        drop(state);
        self.pipe.readiness.notify(Events::OUT);
        Ok(capacity)
    }
}

impl File for End {
    fn read(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        let Pipe {
            state, readiness, ..
        } = &*self.pipe;
        let wanted = buffer.len();
        let outcome = readiness.retry("pipe_read", Events::IN, io, || {
            let mut state = state.lock();
            if state.len == 0 && state.writers.open > 0 && wanted > 0 && buffer.len() == wanted {
                return Err(Errno::EAGAIN);
            }
            let was_full = !state.has_room();
            let outcome = state.drain(buffer);
            drop(state);
            if was_full {
                readiness.notify(Events::OUT);
            }
            outcome
        });
        partial(wanted - buffer.len(), outcome)
    }

    fn write(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        let Pipe {
            state, readiness, ..
        } = &*self.pipe;
        let wanted = buffer.len();
        if wanted == 0 {
            return Ok(0);
        }
        let outcome = readiness.retry("pipe_write", Events::OUT, io, || {
            let mut state = state.lock();
            if state.readers.open == 0 {
                return Err(Errno::EPIPE);
            }
            if !state.has_room() && state.capacity - state.len < buffer.len() {
                return Err(Errno::EAGAIN);
            }
            let outcome = state.fill(buffer);
            drop(state);
            readiness.hand_over(Events::IN);
            outcome?;
            if buffer.is_empty() {
                Ok(())
            } else {
                Err(Errno::EAGAIN)
            }
        });
        if outcome == Err(Errno::EPIPE) {
            signal::raise(SIGPIPE);
        }
        partial(wanted - buffer.len(), outcome)
    }

    fn ioctl(&self, request: u32, argument: UserAddr, _: Io) -> Result<usize> {
        match request {
            FIONREAD => {
                let len = self.pipe.state.lock().len;
                argument.cast().write(&(len as i32)).map(|()| 0)
            }
            _ => Err(Errno::ENOTTY),
        }
    }

    fn poll(&self) -> Events {
        let state = self.pipe.state.lock();
        let hung_up = state.writers.open == 0 && self.writers_before != Some(state.writers.opens);
        Events::IN.when(self.reads && state.len > 0)
            | Events::HUP.when(self.reads && hung_up)
            | Events::OUT.when(self.writes && state.has_room())
            | Events::ERR.when(self.writes && state.readers.open == 0)
    }

    fn readiness(&self) -> Option<&Readiness> {
        Some(&self.pipe.readiness)
    }

    fn count_in(&self, census: &mut Census) {
        if census.is_new(&self.pipe.stamp) {
            census.add_charged(self.pipe.state.lock().pages.len() * PAGE_SIZE);
        }
    }
}

impl Drop for End {
    fn drop(&mut self) {
        let mut state = self.pipe.state.lock();
        state.readers.open -= usize::from(self.reads);
        state.writers.open -= usize::from(self.writes);
        let is_broken = state.readers.open == 0 || state.writers.open == 0;
        drop(state);
        if is_broken {
            self.pipe.readiness.notify(Events::all());
        }
    }
}
