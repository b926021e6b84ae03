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
    /// How many tables there are below the root.
    tables: usize,
}

impl PageTable {
    /// A table with nothing mapped.
    pub fn new() -> Result<Self, NoMemory> {
        let root = Arc::new(Root::new()?);
        Ok(Self { root, tables: 0 })
    }

    pub(crate) fn root(&self) -> &Arc<Root> {
        &self.root
    }

    /// The bytes that its tables take, without the pages that they map.
    pub fn size_in_memory(&self) -> usize {
        (1 + self.tables) * PAGE_SIZE
    }

    /// The place of one page, for looking and changing with a single walk.
    #[inline(always)]
    pub fn slot(&mut self, address: usize) -> Result<Slot<'_>, NoMemory> {
        assert!(address < USER_END);
        // SAFETY: this owns the table, and the slot borrows it.
        let entry = unsafe { &mut *entry_for(self.root.table(), address, &mut self.tables)? };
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
        let mut has_pages = false;
        self.entries(range.clone(), |entry| {
            *entry &= !VALID;
            has_pages = true;
        });
        if has_pages {
            self.root.flush(range.clone());
            // SAFETY: each entry owned its frame, and no TLB knows it any more.
            self.entries(range, |entry| unsafe {
                allocator::disown(address_in(core::mem::take(entry)));
            });
        }
    }

    /// Removes those of the range's pages that `is_doomed` picks, by address and frame.
    pub fn unmap_if(&mut self, range: Range<usize>, is_doomed: impl Fn(usize, &Frame) -> bool) {
        self.leaves(range, |start, entries| {
            // A bit for each entry of this table that is to go.
            let mut doomed = [0_u64; 8];
            for (index, entry) in entries.iter_mut().enumerate() {
                if *entry != 0 && is_doomed(start + index * PAGE_SIZE, &borrow_frame(*entry)) {
                    *entry &= !VALID;
                    doomed[index / 64] |= 1 << (index % 64);
                }
            }
            if doomed == [0; 8] {
                return;
            }
            self.root.flush(start..start + entries.len() * PAGE_SIZE);
            for (index, entry) in entries.iter_mut().enumerate() {
                if doomed[index / 64] & 1 << (index % 64) != 0 {
                    // SAFETY: the entry owned its frame, and no TLB knows it any more.
                    unsafe { allocator::disown(address_in(core::mem::take(entry))) };
                }
            }
        });
    }

    /// Frees each table that maps a part of `range`, and nothing outside `unused`. Whatever they
    /// still map goes with them. Linux: `free_pgtables`.
    pub fn free_tables(&mut self, range: Range<usize>, unused: Range<usize>) {
        // The entries, of those that each cover `span` bytes, that are to go.
        let doomed = |span: usize| {
            let first = (range.start / span).max(unused.start.div_ceil(span));
            first..range.end.div_ceil(span).min(unused.end / span)
        };
        let (leaves, middles) = (doomed(LEAF_SPAN), doomed(GIB));
        if leaves.is_empty() {
            return;
        }
        // SAFETY: this owns its tables, and each entry that is not 0 leads to one.
        let top = unsafe { &mut *self.root.table() };
        for index in leaves.start / 512..leaves.end.div_ceil(512) {
            if top[index] == 0 {
                continue;
            }
            // SAFETY: as above.
            let middle = unsafe { &mut *address_in(top[index]).to_virt().cast::<Table>() };
            let base = index * 512;
            let part = leaves.start.max(base) - base..(leaves.end - base).min(512);
            // SAFETY: these entries are ours, and have that many levels of tables below them.
            unsafe {
                if middles.contains(&index) {
                    self.cut_off(&mut top[index..=index], 2)
                } else {
                    self.cut_off(&mut middle[part], 1)
                }
            }
        }
    }

    /// Makes the entries invalid, flushes once, and then frees all that is below them.
    ///
    /// # Safety
    /// They belong to this table, and have `depth` levels of tables below them.
    unsafe fn cut_off(&mut self, entries: &mut [u64], depth: u32) {
        let mut has_tables = false;
        for entry in entries.iter_mut().filter(|entry| **entry != 0) {
            *entry &= !VALID;
            has_tables = true;
        }
        if has_tables {
            // A TLB also remembers the way to a table, and only a whole flush forgets that.
            self.flush();
            // SAFETY: the caller's promise, and no CPU can reach them any more.
            unsafe { free_entries(entries, depth, &mut self.tables) };
            entries.fill(0);
        }
    }

    /// Moves the range's pages to `start`, where nothing may be mapped yet. If it fails, none has
    /// moved, but tables may have been added there.
    pub fn move_pages(&mut self, range: Range<usize>, start: usize) -> Result<(), NoMemory> {
        assert!(start + range.len() <= USER_END);
        assert!(range.end <= start || start + range.len() <= range.start);
        let (root, mut tables, mut result) = (self.root.table(), self.tables, Ok(()));
        // The first round only adds the tables, so that the second cannot fail.
        for moves in [false, true] {
            self.leaves(range.clone(), |address, entries| {
                let targets = (address - range.start + start..).step_by(PAGE_SIZE);
                for (entry, target) in entries.iter_mut().zip(targets) {
                    if *entry != 0 && result.is_ok() {
                        // SAFETY: this owns the table, and the new entry is none of the old ones.
                        match unsafe { entry_for(root, target, &mut tables) } {
                            // SAFETY: as above. The count of the frame goes with the entry.
                            Ok(new) if moves => unsafe { *new = core::mem::take(entry) },
                            Ok(_) => {}
                            Err(error) => result = Err(error),
                        }
                    }
                }
            });
        }
        self.tables = tables;
        self.root.flush(range);
        publish();
        result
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
            let copies = match unsafe { entry_for(child.root.table(), address, &mut child.tables) }
            {
                // SAFETY: as above.
                Ok(first) => unsafe { core::slice::from_raw_parts_mut(first, entries.len()) },
                Err(error) => return result = Err(error),
            };
            for (entry, copy) in entries.iter_mut().zip(copies) {
                if *entry != 0 {
                    // SAFETY: our entry owns a count.
                    unsafe { allocator::share(address_in(*entry)) };
                    *entry |= lost;
                    *copy = *entry;
                }
            }
        });
        result
    }

    /// Makes every CPU see the changes of [`Self::share_with`].
    pub fn flush(&self) {
        self.root.flush(0..USER_END);
    }
}

impl Drop for PageTable {
    fn drop(&mut self) {
        // SAFETY: the root's entries have two levels of tables below them.
        unsafe { self.cut_off(&mut *self.root.table(), 2) };
    }
}

/// Frees the tables that the entries lead to, with their pages, and takes them off `tables`.
///
/// # Safety
/// No CPU can reach the entries, which have `depth` levels of tables below them: 1 or 2.
unsafe fn free_entries(entries: &[u64], depth: u32, tables: &mut usize) {
    for &entry in entries.iter().filter(|&&entry| entry != 0) {
        // SAFETY: the caller's promise; each entry owns what it points at.
        unsafe {
            match depth {
                1 => free_pages(&*address_in(entry).to_virt().cast()),
                _ => free_entries(&*address_in(entry).to_virt().cast::<Table>(), 1, tables),
            }
            allocator::disown(address_in(entry));
        }
        *tables -= 1;
    }
}

/// # Safety
/// No CPU can reach this last-level table.
unsafe fn free_pages(leaf: &Table) {
    for &entry in leaf.iter().filter(|&&entry| entry != 0) {
        // SAFETY: the caller's promise; each entry owns a count of its frame.
        unsafe { allocator::disown(address_in(entry)) };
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
        if old != 0 {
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
