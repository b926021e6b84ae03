//! One process's page table. Linux: `mm->pgd`, and the loops over it in `mm/memory.c`.
//!
//! An entry that is not 0 owns a count of its frame. It is invalid while its page may not be
//! touched at all. All edits are made here, so the rules of the architecture are kept in one place:
//! an entry is made invalid and flushed before it points elsewhere, a frame is freed only after
//! that flush, and the caches are brought in step before a page can run.

use alloc::sync::Arc;
use core::mem::ManuallyDrop;
use core::ops::Range;

use stub::tables::*;

use super::translation::{self, Root, Table, address_in, entry_for, publish};
use super::{PAGE_SIZE, allocator};
use crate::{Frame, NoMemory};

/// The end of user addresses.
pub const USER_END: usize = 1 << 39;
/// What one last-level table covers.
const LEAF_SPAN: usize = 512 * PAGE_SIZE;

/// What a program may do with a page. There is no way to say both "write" and "execute".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Nothing.
    None,
    /// Read it.
    Read,
    /// Read and write it.
    Write,
    /// Read and run it.
    Execute,
}

impl Access {
    #[inline(always)]
    fn bits(self) -> u64 {
        let page = NEXT | MEMORY | USER | NOT_GLOBAL | NO_KERNEL_EXECUTE;
        match self {
            Self::None => (page | READ_ONLY | NO_USER_EXECUTE) & !VALID,
            Self::Read => page | READ_ONLY | NO_USER_EXECUTE,
            Self::Write => page | NO_USER_EXECUTE,
            Self::Execute => page | READ_ONLY,
        }
    }
}

/// The translations of one address space.
pub struct PageTable {
    root: Arc<Root>,
    /// The pages that are mapped, and the tables that map them.
    pages: usize,
}

impl PageTable {
    /// A table with nothing mapped.
    pub fn new() -> Result<Self, NoMemory> {
        let root = Arc::new(Root::new()?);
        Ok(Self { root, pages: 0 })
    }

    pub(crate) fn root(&self) -> &Arc<Root> {
        &self.root
    }

    /// How many pages would go with it, at most.
    pub fn pages(&self) -> usize {
        self.pages
    }

    /// The place of one page, for looking and changing with a single walk.
    #[inline(always)]
    pub fn slot(&mut self, address: usize) -> Result<Slot<'_>, NoMemory> {
        assert!(address < USER_END);
        // SAFETY: this owns the table, and the slot borrows it.
        let entry = unsafe { &mut *entry_for(self.root.table(), address, &mut self.pages)? };
        let page = address / PAGE_SIZE * PAGE_SIZE;
        Ok(Slot {
            table: self,
            entry,
            page,
        })
    }

    /// Calls `visit` with each run of entries that exists in the range, and the first one's
    /// address.
    #[inline(always)]
    fn leaves(&self, range: Range<usize>, mut visit: impl FnMut(usize, &mut [u64])) {
        let (mut address, end) = (range.start, range.end.min(USER_END));
        let below = |table: *mut Table, index: usize| {
            // SAFETY: this owns its tables, and each entry that is not 0 leads to one.
            let entry = unsafe { (*table)[index % 512] };
            (entry != 0).then(|| address_in(entry).to_virt().cast::<Table>())
        };
        while address < end {
            let Some(middle) = below(self.root.table(), address / GIB) else {
                address = (address + 1).next_multiple_of(GIB);
                continue;
            };
            let stop = (address + 1).next_multiple_of(LEAF_SPAN).min(end);
            if let Some(leaf) = below(middle, address / LEAF_SPAN) {
                let (first, count) = (address / PAGE_SIZE % 512, (stop - address) / PAGE_SIZE);
                // SAFETY: as above. Only callers that have `&mut self` write to the entries.
                visit(address, unsafe { &mut (&mut *leaf)[first..first + count] });
            }
            address = stop;
        }
    }

    #[inline(always)]
    fn entries(&self, range: Range<usize>, mut visit: impl FnMut(&mut u64)) {
        self.leaves(range, |_, entries| {
            let used = entries.iter_mut().filter(|entry| **entry != 0);
            used.for_each(&mut visit);
        });
    }

    /// Calls `visit` with each frame that is mapped in the range.
    pub fn frames(&mut self, range: Range<usize>, mut visit: impl FnMut(&Frame)) {
        self.entries(range, |entry| visit(&borrow_frame(*entry)));
    }

    /// Removes the range's pages.
    pub fn unmap(&mut self, range: Range<usize>) {
        let mut count = 0;
        self.entries(range.clone(), |entry| {
            *entry &= !VALID;
            count += 1;
        });
        if count > 0 {
            self.root.flush(range.clone());
            // SAFETY: each entry owned its frame, and no TLB knows it any more.
            self.entries(range, |entry| unsafe {
                allocator::disown(address_in(core::mem::take(entry)));
            });
            self.pages -= count;
        }
    }

    /// Changes the access to the range's pages. None of them becomes writable here: a write must
    /// fault first, so that a shared page can be copied.
    pub fn restrict(&mut self, range: Range<usize>, access: Access) {
        self.entries(range.clone(), |entry| {
            let frame = address_in(*entry);
            if access == Access::Execute && *entry & NO_USER_EXECUTE != 0 {
                translation::sync_code(frame);
            }
            *entry = frame.0 as u64 | access.bits() | (*entry & READ_ONLY);
        });
        self.root.flush(range);
    }

    /// Maps the range's frames in `child` too, where nothing may be mapped yet. With
    /// `copy_on_write`, both sides lose the right to write: call [`Self::flush`] afterwards.
    pub fn share_with(
        &mut self,
        child: &mut Self,
        range: Range<usize>,
        copy_on_write: bool,
    ) -> Result<(), NoMemory> {
        let (mut result, lost) = (Ok(()), if copy_on_write { READ_ONLY } else { 0 });
        self.leaves(range, |address, entries| {
            // SAFETY: `child` is borrowed, and its leaf has as many entries from there on as ours.
            let copies = match unsafe { entry_for(child.root.table(), address, &mut child.pages) } {
                // SAFETY: as above.
                Ok(first) => unsafe { core::slice::from_raw_parts_mut(first, entries.len()) },
                Err(error) => return result = Err(error),
            };
            let mut count = 0;
            for (entry, copy) in entries.iter_mut().zip(copies) {
                if *entry != 0 {
                    // SAFETY: our entry owns a count.
                    unsafe { allocator::share(address_in(*entry)) };
                    *entry |= lost;
                    *copy = *entry;
                    count += 1;
                }
            }
            child.pages += count;
        });
        result
    }

    /// Makes every CPU see the changes of [`Self::share_with`].
    pub fn flush(&self) {
        self.root.flush(0..USER_END);
    }
}

impl Drop for PageTable {
    /// Cuts the tree off its root, flushes once, and then frees it.
    fn drop(&mut self) {
        // SAFETY: this owns the tables and a count of each frame.
        unsafe {
            let top = &mut *self.root.table();
            let mut used = top.iter_mut().filter(|entry| **entry != 0);
            used.by_ref().for_each(|entry| *entry &= !VALID);
            self.flush();
            free_entries(top, 2);
            top.fill(0);
        }
    }
}

/// # Safety
/// No CPU can reach the table, whose entries have `depth` more levels of tables below them.
unsafe fn free_entries(table: &Table, depth: u32) {
    for &entry in table.iter().filter(|&&entry| entry != 0) {
        // SAFETY: the caller's promise; each entry owns what it points at.
        unsafe {
            if depth > 0 {
                free_entries(&*address_in(entry).to_virt().cast(), depth - 1);
            }
            allocator::disown(address_in(entry));
        }
    }
}

#[inline(always)]
fn borrow_frame(entry: u64) -> ManuallyDrop<Frame> {
    // SAFETY: the entry keeps its count, and the callers only lend the frame out.
    ManuallyDrop::new(unsafe { Frame::from_raw(address_in(entry)) })
}

/// One page's entry.
pub struct Slot<'a> {
    table: &'a mut PageTable,
    entry: &'a mut u64,
    page: usize,
}

impl Slot<'_> {
    /// Looks at the frame that is mapped here, if one is.
    #[inline(always)]
    pub fn with_frame<T>(&self, look: impl FnOnce(&Frame) -> T) -> Option<T> {
        (*self.entry != 0).then(|| look(&borrow_frame(*self.entry)))
    }

    /// Whether a program can write here without a fault.
    #[inline(always)]
    pub fn is_writable(&self) -> bool {
        *self.entry & (VALID | READ_ONLY) == VALID
    }

    /// Lets the program write to the frame that is here.
    #[inline(always)]
    pub fn allow_writing(self) {
        assert!(*self.entry != 0);
        *self.entry = address_in(*self.entry).0 as u64 | Access::Write.bits();
        self.table.root.flush(self.page..self.page + PAGE_SIZE);
    }

    /// Puts a frame here, in place of any other.
    #[inline(always)]
    pub fn map(self, frame: Frame, access: Access) {
        let old = *self.entry;
        if old == 0 {
            self.table.pages += 1;
        } else {
            *self.entry = 0;
            self.table.root.flush(self.page..self.page + PAGE_SIZE);
            // SAFETY: the entry owned the frame, and no TLB knows it any more.
            unsafe { allocator::disown(address_in(old)) };
        }
        if access == Access::Execute {
            translation::sync_code(frame.address());
        }
        // The frame's bytes must be there before another CPU can find it.
        core::sync::atomic::fence(core::sync::atomic::Ordering::Release);
        *self.entry = frame.into_raw().0 as u64 | access.bits();
        publish();
    }
}
