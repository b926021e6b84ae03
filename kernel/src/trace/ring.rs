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
    lost: usize,
}

pub static RING: SpinLock<Ring> = SpinLock::new(Ring {
    pages: VecDeque::new(),
    max_pages: DEFAULT_PAGES,
    lost: 0,
});

pub fn push(record: Record) {
    let mut ring = RING.lock();
    match ring.page_with_room() {
        Some(page) => page.push_back(record),
        None => ring.lost += 1,
    }
}

impl Ring {
    fn page_with_room(&mut self) -> Option<&mut VecDeque<Record>> {
        if self.pages.back().is_none_or(|page| page.len() == PER_PAGE) {
            // Tracing must not be what makes the kernel kill a process.
            let is_tight = machine::memory_usage().free + crate::fs::disk::cached_bytes() < 4 << 20;
            if self.pages.len() >= self.max_pages || is_tight {
                self.lost += self.pages.pop_front()?.len();
            }
            self.pages.try_reserve(1).ok()?;
            self.pages.push_back(VecDeque::with_capacity(PER_PAGE));
        }
        self.pages.back_mut()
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
        let record = page.pop_front();
        if page.is_empty() {
            self.pages.pop_front();
        }
        record.map(Ok)
    }

    pub fn clear(&mut self) {
        self.pages = VecDeque::new();
        self.lost = 0;
    }
}
