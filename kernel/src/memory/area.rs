//! What may be where in an address space. Linux: `vm_area_struct`, and the tree of them.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;

use machine::{Access, PAGE_SIZE};

use super::Backing;
use crate::errno::{Errno, Result};

/// Linux's `vm.max_map_count`.
const MAX_AREAS: usize = 4096;

/// Pages in a row that have the same source and the same rights.
#[derive(Clone)]
pub struct Area {
    pub range: Range<usize>,
    pub access: Access,
    /// Whether writes reach the backing. If not, a write makes a copy of the page first.
    pub shared: bool,
    /// `None` gives zeros.
    pub backing: Option<Arc<dyn Backing>>,
    /// The backing's index for the first page.
    pub first_page: u64,
}

impl Area {
    /// Private zeros.
    pub fn anonymous(range: Range<usize>, access: Access) -> Self {
        Self {
            range,
            access,
            shared: false,
            backing: None,
            first_page: 0,
        }
    }

    /// The backing's index for the page at an address.
    pub fn page_index(&self, address: usize) -> u64 {
        self.first_page + ((address - self.range.start) / PAGE_SIZE) as u64
    }

    /// Whether the backing lets the area have these rights.
    pub fn may_have(&self, access: Access) -> bool {
        self.backing.as_ref().is_none_or(|backing| match access {
            Access::Write => !self.shared || backing.may_write(),
            Access::Execute => backing.may_execute(),
            Access::None | Access::Read => true,
        })
    }

    fn continues(&self, before: &Self) -> bool {
        let both_anonymous = self.backing.is_none() && before.backing.is_none();
        both_anonymous && before.range.end == self.range.start && before.access == self.access
    }
}

/// Areas that do not overlap, by address.
#[derive(Default)]
pub struct Areas(Vec<Area>);

impl Areas {
    pub fn all(&self) -> &[Area] {
        &self.0
    }

    #[inline(always)]
    pub fn find(&self, address: usize) -> Option<&Area> {
        let index = self.0.partition_point(|area| area.range.end <= address);
        self.0.get(index).filter(|area| area.range.start <= address)
    }

    fn indices(&self, range: &Range<usize>) -> Range<usize> {
        let first = self.0.partition_point(|area| area.range.end <= range.start);
        first..first + self.0[first..].partition_point(|area| area.range.start < range.end)
    }

    pub fn overlapping(&self, range: &Range<usize>) -> &[Area] {
        &self.0[self.indices(range)]
    }

    /// Whether every address of the range is in an area.
    pub fn cover(&self, range: &Range<usize>) -> bool {
        let mut areas = self.overlapping(range).iter();
        let reach = areas.try_fold(range.start, |reach, area| {
            (area.range.start <= reach).then_some(area.range.end)
        });
        reach.is_some_and(|reach| reach >= range.end)
    }

    /// The highest free place of `len` bytes within `bounds`.
    pub fn find_gap(&self, len: usize, bounds: Range<usize>) -> Option<usize> {
        let mut end = bounds.end;
        for area in self.overlapping(&bounds).iter().rev() {
            if area.range.end.checked_add(len)? <= end {
                break;
            }
            end = area.range.start;
        }
        end.checked_sub(len).filter(|&start| start >= bounds.start)
    }

    /// Makes sure that this many areas can be added, so that a change cannot fail half-way.
    fn reserve(&mut self, count: usize) -> Result<()> {
        if self.0.len() + count > MAX_AREAS {
            return Err(Errno::ENOMEM);
        }
        Ok(self.0.try_reserve(count)?)
    }

    /// Cuts the areas that cross the range's ends, and leaves room for `extra` more.
    fn isolate(&mut self, range: &Range<usize>, extra: usize) -> Result<Range<usize>> {
        let crosses = |areas: &Self, at| areas.find(at).is_some_and(|it| it.range.start < at);
        let ends = [range.start, range.end];
        self.reserve(extra + ends.iter().filter(|&&at| crosses(self, at)).count())?;
        for at in ends {
            if crosses(self, at) {
                let index = self.indices(&(at..at + 1)).start;
                let mut tail = self.0[index].clone();
                (tail.first_page, tail.range.start) = (tail.page_index(at), at);
                self.0[index].range.end = at;
                self.0.insert(index + 1, tail);
            }
        }
        Ok(self.indices(range))
    }

    /// Joins equal neighbours, from the area before these to the one after.
    fn merge(&mut self, indices: Range<usize>) {
        for index in (indices.start.max(1)..self.0.len().min(indices.end + 1)).rev() {
            if self.0[index].continues(&self.0[index - 1]) {
                self.0[index - 1].range.end = self.0.remove(index).range.end;
            }
        }
    }

    /// Adds an area, in place of whatever was there.
    pub fn insert(&mut self, area: Area) -> Result<()> {
        let old = self.isolate(&area.range, 1)?;
        self.0.drain(old.clone());
        self.0.insert(old.start, area);
        self.merge(old.start..old.start + 1);
        Ok(())
    }

    pub fn remove(&mut self, range: &Range<usize>) -> Result<()> {
        let old = self.isolate(range, 0)?;
        self.0.drain(old);
        Ok(())
    }

    pub fn set_access(&mut self, range: &Range<usize>, access: Access) -> Result<()> {
        let changed = self.isolate(range, 0)?;
        for area in &mut self.0[changed.clone()] {
            area.access = access;
        }
        self.merge(changed);
        Ok(())
    }

    /// The areas that a child gets.
    pub fn fork(&self) -> Result<Self> {
        let mut copy = Self::default();
        copy.reserve(self.0.len())?;
        let is_inherited = |area: &&Area| area.backing.as_ref().is_none_or(|it| it.inherited());
        copy.0.extend(self.0.iter().filter(is_inherited).cloned());
        Ok(copy)
    }
}
