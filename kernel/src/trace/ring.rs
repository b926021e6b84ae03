//! The newest events. Linux: `kernel/trace/ring_buffer.c`.
//!
//! It grows a page at a time. When it is full the oldest page goes, and the reader is told how many
//! events it has missed.

use alloc::collections::VecDeque;
use alloc::format;
use core::fmt::{self, Display, Formatter};

use machine::{PAGE_SIZE, SpinLock};

use super::{Event, Text};
use crate::task::{Pid, Thread};
use crate::time::Instant;

const PER_PAGE: usize = PAGE_SIZE / size_of::<Record>();
pub const DEFAULT_PAGES: usize = 2048;

pub struct Record {
    time: Instant,
    cpu: u8,
    tid: Pid,
    pid: Pid,
    name: Text<16>,
    event: Event,
}

impl Record {
    pub fn new(time: Instant, thread: Option<&Thread>, event: Event) -> Self {
        Self {
            time,
            cpu: machine::cpu_id() as u8,
            tid: thread.map_or(0, |thread| thread.tid),
            pid: thread.map_or(0, |thread| thread.process.pid),
            name: thread.map_or(Text::new(b"swapper"), |thread| {
                Text::new(&thread.raw_name())
            }),
            event,
        }
    }
}

impl Display for Record {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Self {
            cpu,
            tid,
            pid,
            name,
            ..
        } = *self;
        let (task, time) = (format!("{name}"), self.time.since_boot());
        let (seconds, micros) = (time.as_secs(), time.subsec_micros());
        write!(
            f,
            "{task:>16}-{tid:<5} ({pid:5}) [{cpu:03}] .... {seconds:5}.{micros:06}: "
        )?;
        self.event.write(f, name, tid)
    }
}

pub struct Ring {
    pages: VecDeque<VecDeque<Record>>,
    pub max_pages: usize,
    /// What the events in the pages point to. It counts against `max_pages` too.
    extra_size: usize,
    lost: usize,
}

pub static RING: SpinLock<Ring> = SpinLock::new(Ring {
    pages: VecDeque::new(),
    max_pages: DEFAULT_PAGES,
    extra_size: 0,
    lost: 0,
});

pub fn push(record: Record) {
    let mut ring = RING.lock();
    let extra_size = record.event.extra_size();
    match ring.page_with_room(extra_size) {
        Some(page) => {
            page.push_back(record);
            ring.extra_size += extra_size;
        }
        None => ring.lost += 1,
    }
}

impl Ring {
    /// Where the next event goes, which points to `extra_size` bytes.
    fn page_with_room(&mut self, extra_size: usize) -> Option<&mut VecDeque<Record>> {
        let is_full = |ring: &Self| ring.pages.back().is_none_or(|page| page.len() == PER_PAGE);
        let growth = extra_size + if is_full(self) { PAGE_SIZE } else { 0 };
        if growth > 0 {
            // Tracing must not be what makes the kernel kill a process.
            let is_tight = machine::memory_usage().free + crate::fs::disk::cached_bytes() < 4 << 20;
            let limit = self.max_pages * PAGE_SIZE;
            let limit = limit.min(if is_tight { self.size() } else { limit });
            while self.size() + growth > limit {
                self.lose_oldest_page()?;
            }
        }
        if is_full(self) {
            self.pages.try_reserve(1).ok()?;
            self.pages.push_back(VecDeque::with_capacity(PER_PAGE));
        }
        self.pages.back_mut()
    }

    fn size(&self) -> usize {
        self.pages.len() * PAGE_SIZE + self.extra_size
    }

    fn lose_oldest_page(&mut self) -> Option<()> {
        for record in self.pages.pop_front()? {
            self.extra_size -= record.event.extra_size();
            self.lost += 1;
        }
        Some(())
    }

    pub fn is_empty(&self) -> bool {
        self.pages.is_empty() && self.lost == 0
    }

    /// The oldest event, or before it the number of those that are gone.
    pub fn pop(&mut self) -> Option<Result<Record, usize>> {
        if self.lost > 0 {
            return Some(Err(core::mem::take(&mut self.lost)));
        }
        let page = self.pages.front_mut()?;
        let record = page.pop_front()?;
        if page.is_empty() {
            self.pages.pop_front();
        }
        self.extra_size -= record.event.extra_size();
        Some(Ok(record))
    }

    pub fn clear(&mut self) {
        self.pages = VecDeque::new();
        self.extra_size = 0;
        self.lost = 0;
    }
}
