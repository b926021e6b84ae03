//! How much memory a user keeps in use. Linux: `oom_badness`, and the memory cgroup of each app.
//!
//! It is counted only when it is asked for, so that no fault or call pays for book-keeping. A
//! user answers for:
//!
//! - its account in [`quota`]: open files, what waits in pipes and sockets, and the pages that it
//!   has added to memory files, whoever holds them now;
//! - what its processes hold: pages, page tables, kernel stacks, descriptor tables, binder's
//!   buffers and records, and each file without a name that is open, mapped, or in an inbox.

use alloc::collections::LinkedList;
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};

use machine::{PAGE_SIZE, STACK_SIZE, heap_cost};

use super::AddressSpace;
use crate::binder;
use crate::fs::{FileRef, quota};
use crate::task::{Process, Thread};

/// Says which census has last met a thing, so that it counts once however many ways lead to it.
#[derive(Default)]
pub struct Stamp(AtomicU64);

/// One count, of a user or of a single process. Two at once would blur each other's stamps.
pub struct Census {
    serial: u64,
    uid: Option<u32>,
    bytes: usize,
    /// How much of the account has been traced to the processes that hold it.
    traced: usize,
    /// Files in inboxes. They may be sockets with more, so this is a list and not a recursion.
    unvisited: LinkedList<FileRef>,
}

impl Census {
    /// Begins with the account of `uid`. A process that answers only for itself has none.
    pub(super) fn new(uid: Option<u32>) -> Self {
        static NEXT_SERIAL: AtomicU64 = AtomicU64::new(1);
        Self {
            serial: NEXT_SERIAL.fetch_add(1, Relaxed),
            uid,
            bytes: uid.map_or(0, quota::memory_charged_to),
            traced: 0,
            unvisited: LinkedList::new(),
        }
    }

    /// The user whose account has been counted, if any has.
    pub fn uid(&self) -> Option<u32> {
        self.uid
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn add(&mut self, bytes: usize) {
        self.bytes += bytes;
    }

    /// For what is on the account if there is one. It then only shows which process holds it.
    pub fn add_charged(&mut self, bytes: usize) {
        match self.uid {
            Some(_) => self.traced += bytes,
            None => self.bytes += bytes,
        }
    }

    /// Whether this is the first meeting with the thing that has the stamp.
    pub fn is_new(&self, stamp: &Stamp) -> bool {
        stamp.0.swap(self.serial, Relaxed) != self.serial
    }

    /// Counts a file, once the caller has let go of its locks.
    pub fn add_later(&mut self, file: &FileRef) {
        self.unvisited.push_front(file.clone());
    }

    /// Counts all that a process holds, and returns its share: what no process before it had.
    pub(super) fn add_process(&mut self, process: &Process) -> usize {
        const THREAD: usize = STACK_SIZE + heap_cost(size_of::<Thread>());
        let (before, threads) = (self.bytes + self.traced, process.state.lock().threads.len());
        // One page stands for the process's own small records.
        self.add(PAGE_SIZE + threads * THREAD);
        process.with_memory(|space| self.add_space(space));
        process.files.count_in(self);
        while let Some(file) = self.unvisited.pop_front() {
            file.count_in(self);
        }
        binder::count_in(self, process.pid);
        self.bytes + self.traced - before
    }

    fn add_space(&mut self, AddressSpace { table, areas, .. }: &mut AddressSpace) {
        self.add(table.size_in_memory() + heap_cost(areas.size_in_memory()));
        for area in areas.all() {
            if let Some(backing) = &area.backing {
                backing.count_in(self);
            }
            // A page that others have too, as zygote's children do, is divided among them.
            if !area.shared {
                let add_share = |frame: &machine::Frame| self.add(PAGE_SIZE / frame.owners());
                table.frames(area.range.clone(), add_share);
            }
        }
    }
}
