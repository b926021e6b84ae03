//! Growing, shrinking and moving a mapping. Linux: `mm/mremap.c`.
//!
//! A move copies page table entries and no bytes, which is how `realloc` grows a large block.

use core::ops::Range;

use machine::{PAGE_SIZE, USER_END};

use super::AddressSpace;
use super::space::LOWEST;
use crate::errno::{Errno, Result};

/// Where the mapping may end up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Destination {
    InPlace,
    /// In place if there is room, and else anywhere.
    Anywhere,
    /// At this address, in place of what is there.
    At(usize),
}

impl AddressSpace {
    /// Gives the mapping at `old` a length of `len`, and returns its address. Both are whole pages.
    pub fn remap(&mut self, old: Range<usize>, len: usize, to: Destination) -> Result<usize> {
        self.areas.find(old.start).ok_or(Errno::EFAULT)?;
        if let Destination::At(start) = to {
            let new = start..start.saturating_add(len);
            if new.end > USER_END || (old.start < new.end && new.start < old.end) {
                return Err(Errno::EINVAL);
            } else if start < LOWEST {
                return Err(Errno::EPERM);
            }
            self.unmap(new.clone())?;
            let old = self.cut_down(old, len)?;
            self.check_source(&old, len)?;
            return self.move_area(old, new);
        }
        if len <= old.len() {
            return Ok(self.cut_down(old, len)?.start);
        }
        self.check_source(&old, len)?;
        let added = old.end..old.start.saturating_add(len);
        if added.end <= USER_END && self.areas.is_free(&added) {
            let area = self.areas.find(old.start).expect("it was checked");
            self.areas.insert(area.moved(old.end, added))?;
            Ok(old.start)
        } else if to == Destination::Anywhere {
            let new = self.find_room(len)?;
            self.move_area(old, new)
        } else {
            Err(Errno::ENOMEM)
        }
    }

    /// Unmaps what lies past the range's first `len` bytes, whatever it is, and returns the rest.
    fn cut_down(&mut self, range: Range<usize>, len: usize) -> Result<Range<usize>> {
        if len >= range.len() {
            return Ok(range);
        } else if range.end > USER_END {
            return Err(Errno::EINVAL);
        }
        self.unmap(range.start + len..range.end)?;
        Ok(range.start..range.start + len)
    }

    /// What grows or moves must lie in one area.
    fn check_source(&self, old: &Range<usize>, len: usize) -> Result<()> {
        const MAX_FILE_PAGES: u64 = i64::MAX as u64 / PAGE_SIZE as u64;
        let area = self.areas.find(old.start).ok_or(Errno::EFAULT)?;
        let last_page = area.page_index(old.start) + (len / PAGE_SIZE) as u64;
        if old.is_empty() && !area.shared {
            // No length asks for a second view, which only shared pages can have.
            Err(Errno::EINVAL)
        } else if old.end > area.range.end {
            Err(Errno::EFAULT)
        } else if area.backing.is_some() && last_page > MAX_FILE_PAGES {
            Err(Errno::EINVAL)
        } else {
            Ok(())
        }
    }

    /// Moves a part of an area to a free place that is no shorter.
    fn move_area(&mut self, old: Range<usize>, new: Range<usize>) -> Result<usize> {
        // One for the new area, and two for the cuts in the old: only the page tables can fail now.
        self.areas.reserve(3)?;
        if self.table.move_pages(old.clone(), new.start).is_err() {
            let gap = self.areas.gap_around(new.start);
            self.table.free_tables(new, gap);
            return Err(Errno::ENOMEM);
        }
        let area = self.areas.find(old.start).expect("it was checked");
        self.areas.insert(area.moved(old.start, new.clone()))?;
        if !old.is_empty() {
            self.unmap(old)?;
        }
        Ok(new.start)
    }
}
