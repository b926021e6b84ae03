//! An address space. Linux: `mm_struct`, `mm/mmap.c` and `dup_mmap`.
//!
//! ```text
//! 0x0000_0100_0000  programs, each at an address of its own; the heap follows its program
//!          ⋮        mappings, which fill downward from here:
//! 0x007f_f000_0000  the page that signal handlers return to
//! 0x007f_ff80_0000  the first thread's stack, 8 MiB
//! ```
//!
//! Differs from Linux: nothing is placed at random, so that addresses hold from run to run in gdb.

use alloc::sync::Arc;
use core::ops::Range;

use machine::{Access, PAGE_SIZE, PageTable, SpinLock, USER_END};

use super::Area;
use super::area::Areas;
use crate::errno::{Errno, Result};

/// Below this nothing is mapped, so that a null pointer always faults.
pub(super) const LOWEST: usize = 32 * 1024;
pub const SIGNAL_RETURN: usize = 0x7f_f000_0000;
/// All of it is there from the start, and like any area it gets its pages as they are touched.
pub const STACK: Range<usize> = USER_END - (8 << 20)..USER_END;

/// An address space, as threads share it.
pub type Memory = Arc<SpinLock<AddressSpace>>;

pub struct AddressSpace {
    pub table: PageTable,
    pub(super) areas: Areas,
    /// What `brk` has given.
    pub heap: Range<usize>,
    /// Where `exec` has put these strings, for `/proc`.
    pub arguments: Range<usize>,
    pub environment: Range<usize>,
    pub auxiliary_vector: Range<usize>,
}

/// Where a new area is to go.
#[derive(Clone, Copy)]
pub enum Place {
    /// At its own address if that is free, and else anywhere.
    Anywhere,
    /// At its own address, in place of what is there.
    Over,
    /// At its own address, which must be free.
    Exactly,
}

impl AddressSpace {
    pub fn new() -> Result<Self> {
        Ok(Self {
            table: PageTable::new()?,
            areas: Areas::default(),
            heap: 0..0,
            arguments: 0..0,
            environment: 0..0,
            auxiliary_vector: 0..0,
        })
    }

    /// A child's copy. No page is copied: both sides share each until one of them writes to it.
    pub fn fork(&mut self) -> Result<Self> {
        let mut child = Self {
            table: PageTable::new()?,
            areas: self.areas.fork()?,
            heap: self.heap.clone(),
            arguments: self.arguments.clone(),
            environment: self.environment.clone(),
            auxiliary_vector: self.auxiliary_vector.clone(),
        };
        // Private pages become read-only on both sides, so the first write of either faults.
        let shared = child.areas.all().try_for_each(|area| {
            // So do the disk's, since a commit may close them before the child can be found.
            let must_fault = !area.shared || area.is_on_disk();
            self.table
                .share_with(&mut child.table, area.range.clone(), must_fault)
        });
        // The parent's CPUs may still remember those pages as writable, even after a failure.
        self.table.flush();
        shared?;
        Ok(child)
    }

    /// Adds an area, and returns its address.
    pub fn map(&mut self, mut area: Area, place: Place) -> Result<usize> {
        let Range { start, end } = area.range;
        let is_free = start >= LOWEST && self.areas.is_free(&area.range);
        match place {
            _ if !area.may_have(area.access) => return Err(Errno::EPERM),
            Place::Anywhere if end > SIGNAL_RETURN || !is_free => {
                area.range = self.find_room(end - start)?;
            }
            _ if end > USER_END => return Err(Errno::ENOMEM),
            _ if start < LOWEST => return Err(Errno::EPERM),
            Place::Exactly if !is_free => return Err(Errno::EEXIST),
            _ => {}
        }
        let range = area.range.clone();
        self.areas.insert(area)?;
        if matches!(place, Place::Over) && !is_free {
            self.table.unmap(range.clone());
            self.table.free_tables(range.clone(), range.clone());
        }
        Ok(range.start)
    }

    pub(super) fn find_room(&self, len: usize) -> Result<Range<usize>> {
        let start = self.areas.find_gap(len, LOWEST..SIGNAL_RETURN);
        start.map(|start| start..start + len).ok_or(Errno::ENOMEM)
    }

    /// Removes the range's areas and pages, and the page tables that no other area needs.
    pub fn unmap(&mut self, range: Range<usize>) -> Result<()> {
        self.areas.remove(&range)?;
        self.table.unmap(range.clone());
        let gap = self.areas.gap_around(range.start);
        self.table.free_tables(range, gap);
        Ok(())
    }

    pub fn protect(&mut self, range: Range<usize>, access: Access) -> Result<()> {
        self.check_mapped(&range)?;
        if !(self.areas.overlapping(&range)).all(|area| area.may_have(access)) {
            return Err(Errno::EACCES);
        }
        self.areas.set_access(&range, access)?;
        self.table.restrict(range, access);
        Ok(())
    }

    pub fn check_mapped(&self, range: &Range<usize>) -> Result<()> {
        self.areas.cover(range).then_some(()).ok_or(Errno::ENOMEM)
    }

    /// Whether a write anywhere in the range would reach the disk.
    pub fn shares_with_disk(&self, range: &Range<usize>) -> bool {
        let mut areas = self.areas.overlapping(range);
        areas.any(|area| area.shared && area.is_on_disk())
    }

    /// Moves the end of the heap, if there is room.
    pub fn set_break(&mut self, end: usize) -> Result<()> {
        if !(self.heap.start..SIGNAL_RETURN).contains(&end) {
            return Err(Errno::ENOMEM);
        }
        let [old, new] = [self.heap.end, end].map(|address| address.next_multiple_of(PAGE_SIZE));
        if new > old {
            self.map(Area::anonymous(old..new, Access::Write), Place::Exactly)?;
        } else if new < old {
            self.unmap(new..old)?;
        }
        self.heap.end = end;
        Ok(())
    }
}
