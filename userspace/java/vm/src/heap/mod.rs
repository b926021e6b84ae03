//! Where objects live. Android: `gc::Heap`.
//!
//! ```text
//! | zygote's objects | this process's objects, with gaps between them | untouched | reserve |
//!                    ^ floor                                          ^ frontier  ^ limit
//! ```
//!
//! The heap is one mapping, whose pages take memory only once they are used. All that the
//! collector notes about an object is in a bitmap beside it, and a child of zygote allocates only
//! above the floor. So the pages of zygote's objects stay shared, unless Java code changes them.

mod bitmap;
mod collector;
#[allow(unsafe_code)]
mod memory;
mod references;
mod space;
#[allow(unsafe_code)]
mod tables;

pub use collector::Cause;
pub use memory::{Memory, Ref, layout};
pub use references::Daemon;
pub use tables::{Slot, zeroed_table};

use crate::{Class, Outcome, Thread};
use alloc::{format, string::String};
use bitmap::Bitmap;
use core::ops::Range;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};
use references::References;
use space::{Allowance, Space};
use sys::sync::Mutex;

/// What `-Xmx` may ask for.
const LIMITS: Range<usize> = 1 << 20..(1 << 30) + 1;

/// How much a thread takes at a time, to allocate from with no lock.
const BUFFER_SIZE: u32 = 16 << 10;

/// An object of this size gets memory of its own, so that the rest of the buffer is not wasted.
const LARGE: u32 = 1 << 10;

/// The objects of one machine.
pub struct Heap {
    pub memory: Memory,
    /// Where objects start.
    starts: Bitmap,
    space: Mutex<Space>,
    pub references: References,
    /// How many collections there have been.
    collections: AtomicU32,
}

/// Zeroed memory that belongs to one thread until the next collection. Android: a TLAB.
#[derive(Default)]
pub struct Buffer {
    next: u32,
    end: u32,
    collections: u32,
}

/// How the heap's bytes are spent, as `java.lang.Runtime` tells it.
pub struct Usage {
    /// By objects, whether they are alive or not.
    pub used: u32,
    /// The use at which the next collection comes.
    pub total: u32,
    pub limit: u32,
}

impl Heap {
    pub fn new(limit: usize) -> Result<Self, String> {
        if !LIMITS.contains(&limit) {
            return Err(format!(
                "a heap of {limit} bytes is not from 1 MiB to 1 GiB"
            ));
        }
        let limit = limit.next_multiple_of(sys::mem::PAGE_SIZE) as u32;
        let size = limit + space::RESERVE;
        let no_room = |errno| format!("cannot map a heap of {limit} bytes: {errno}");
        Ok(Self {
            memory: Memory::new(size).map_err(no_room)?,
            starts: Bitmap::new(size).map_err(no_room)?,
            space: Mutex::new(Space::new(limit)),
            references: References::default(),
            collections: AtomicU32::new(0),
        })
    }

    pub fn usage(&self) -> Usage {
        self.space.lock().usage()
    }

    /// An object with all its fields zero, if it fits in the buffer. `size` is a multiple of 8.
    #[inline(always)]
    pub fn allocate_from(&self, buffer: &mut Buffer, class: &Class, size: u32) -> Option<Ref> {
        if size > buffer.end - buffer.next {
            return None;
        }
        let object = Ref::from_word(buffer.next)?;
        buffer.next += size;
        self.memory
            .word(object, layout::CLASS)
            .store(class.id.into(), Relaxed);
        self.starts.set(object);
        Some(object)
    }

    /// Drops a buffer if a collection has made a gap of it, while its thread was not running.
    pub fn renew(&self, buffer: &mut Buffer) {
        let collections = self.collections.load(Relaxed);
        if buffer.collections != collections {
            *buffer = Buffer {
                collections,
                ..Buffer::default()
            };
        }
    }

    fn take(&self, wanted: &Range<u32>, allowance: Allowance) -> Option<Range<u32>> {
        let taken = self.space.lock().take(wanted, allowance)?;
        self.memory.zero(taken.dirty);
        Some(taken.range)
    }
}

impl Thread {
    /// A pinned object with all its fields zero. Android: `Heap::AllocObject`.
    pub(crate) fn allocate(&mut self, class: &Class, size: u64) -> Outcome<Ref> {
        let rounded = size.next_multiple_of(layout::ALIGNMENT.into());
        let object = u32::try_from(rounded).ok().and_then(|size| {
            let at_once = self.vm.heap.allocate_from(&mut self.buffer, class, size);
            at_once.or_else(|| self.allocate_slowly(class, size))
        });
        let object = object.ok_or_else(|| self.throw_out_of_memory(size))?;
        if class.has_finalizer {
            self.vm.heap.references.add_finalizable(object);
        }
        Ok(self.pin(object))
    }

    #[cold]
    fn allocate_slowly(&mut self, class: &Class, size: u32) -> Option<Ref> {
        let heap = &self.vm.heap;
        let is_stressed = self.vm.options.stress_collector;
        let is_apart = size >= LARGE || is_stressed;
        let wanted = size..if is_apart { size } else { BUFFER_SIZE };
        let chunk = match (!is_stressed).then(|| heap.take(&wanted, Allowance::Threshold)) {
            Some(Some(chunk)) => chunk,
            _ => self.collect_and_take(&wanted)?,
        };
        let mut buffer = Buffer {
            next: chunk.start,
            end: chunk.end,
            collections: heap.collections.load(Relaxed),
        };
        let object = heap.allocate_from(&mut buffer, class, size);
        if !is_apart {
            self.buffer = buffer;
        }
        object
    }

    /// Tries ever harder to find room. Android: `Heap::AllocateInternalWithGc`.
    fn collect_and_take(&mut self, wanted: &Range<u32>) -> Option<Range<u32>> {
        let (vm, heap) = (self.vm, &self.vm.heap);
        let seen = heap.collections.load(Relaxed);
        // The error that says that the heap is full needs some of it too.
        let last = if self.is_throwing() {
            Allowance::Reserve
        } else {
            Allowance::Limit
        };
        // The room is taken before the others run again, or they might use it up first.
        self.stop_the_world(|| {
            // Threads that run out together need only one collection.
            if heap.collections.load(Relaxed) != seen
                && !vm.options.stress_collector
                && let Some(chunk) = heap.take(wanted, Allowance::Threshold)
            {
                return Some(chunk);
            }
            collector::collect(vm, Cause::Allocation);
            heap.take(wanted, Allowance::Limit).or_else(|| {
                collector::collect(vm, Cause::LastChance);
                heap.take(wanted, last)
            })
        })
    }

    /// Collects now, as `Runtime.gc` does.
    pub fn collect_garbage(&mut self) {
        let vm = self.vm;
        self.stop_the_world(|| collector::collect(vm, Cause::Explicit));
    }

    /// Sets the objects that there are apart, for all of zygote's children to share.
    /// Android: `Heap::PreZygoteFork`.
    pub fn pre_zygote_fork(&mut self) {
        let vm = self.vm;
        self.stop_the_world(|| {
            collector::collect(vm, Cause::Zygote);
            vm.heap.space.lock().raise_floor();
        });
    }
}
