//! What may be where in an address space. Linux: `vm_area_struct`, and the tree of them.

use alloc::sync::Arc;
use core::ops::Range;

use machine::{Access, PAGE_SIZE, USER_END};
use range_tree::{Placed, RangeTree};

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

    pub fn is_on_disk(&self) -> bool {
        self.backing.as_deref().is_some_and(Backing::is_on_disk)
    }

    /// Whether a child gets it too.
    pub fn is_inherited(&self) -> bool {
        self.backing.as_deref().is_none_or(Backing::inherited)
    }

    /// The same pages from `address` on, for an area at `range`.
    pub fn moved(&self, address: usize, range: Range<usize>) -> Self {
        Self {
            range,
            first_page: self.page_index(address),
            ..self.clone()
        }
    }

    fn continues(&self, before: &Self) -> bool {
        let has_same_source = match (&self.backing, &before.backing) {
            (None, None) => true,
            (Some(own), Some(other)) => {
                Arc::ptr_eq(own, other) && self.first_page == before.page_index(before.range.end)
            }
            _ => false,
        };
        has_same_source && before.range.end == self.range.start && before.access == self.access
    }
}

impl Placed for Area {
    #[inline(always)]
    fn place(&self) -> Range<usize> {
        self.range.clone()
    }
}

/// Areas that do not overlap, by address.
#[derive(Default)]
pub struct Areas(RangeTree<Area>);

impl Areas {
    /// In no order.
    pub fn all(&self) -> impl Iterator<Item = &Area> {
        self.0.values()
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn size_in_memory(&self) -> usize {
        self.0.size_in_memory()
    }

    #[inline(always)]
    pub fn find(&self, address: usize) -> Option<&Area> {
        self.0.find(address)
    }

    /// From the lowest to the highest.
    pub fn overlapping(&self, range: &Range<usize>) -> impl Iterator<Item = &Area> {
        let Range { mut start, end } = *range;
        core::iter::from_fn(move || {
            let [_, next] = (start < end).then(|| self.0.around(start))?;
            let area = next.filter(|area| area.range.start < end)?;
            start = area.range.end;
            Some(area)
        })
    }

    pub fn is_free(&self, range: &Range<usize>) -> bool {
        self.overlapping(range).next().is_none()
    }

    /// Whether every address of the range is in an area.
    pub fn cover(&self, range: &Range<usize>) -> bool {
        let mut areas = self.overlapping(range);
        let reach = areas.try_fold(range.start, |reach, area| {
            (area.range.start <= reach).then_some(area.range.end)
        });
        reach.is_some_and(|reach| reach >= range.end)
    }

    /// The highest free place of `len` bytes within `bounds`.
    pub fn find_gap(&self, len: usize, bounds: Range<usize>) -> Option<usize> {
        self.0.find_gap(len, bounds)
    }

    /// All that is free around an address that is.
    pub fn gap_around(&self, address: usize) -> Range<usize> {
        let [before, after] = self.0.around(address);
        before.map_or(0, |area| area.range.end)..after.map_or(USER_END, |area| area.range.start)
    }

    /// Makes sure that this many areas can be added, so that a change cannot fail half-way.
    pub fn reserve(&mut self, count: usize) -> Result<()> {
        if self.0.len() + count > MAX_AREAS {
            return Err(Errno::ENOMEM);
        }
        Ok(self.0.reserve(count)?)
    }

    /// Cuts the areas that cross the range's ends, and leaves room for `extra` more.
    fn isolate(&mut self, range: &Range<usize>, extra: usize) -> Result<()> {
        let cuts = [range.start, range.end].map(|at| {
            let crossing = self.find(at).filter(|area| area.range.start < at);
            crossing.map(|_| at)
        });
        self.reserve(extra + cuts.iter().flatten().count())?;
        for at in cuts.into_iter().flatten() {
            let area = self.find(at).expect("it crosses there");
            let (start, tail) = (area.range.start, area.moved(at, at..area.range.end));
            self.0.change(start, |head| head.range.end = at);
            self.0.insert(tail);
        }
        Ok(())
    }

    /// Joins the two areas that meet at `address`, if they are alike.
    fn merge_at(&mut self, address: usize) {
        if let [Some(before), Some(after)] = self.0.around(address)
            && after.continues(before)
        {
            let (start, tail) = (before.range.start, after.range.clone());
            self.0.remove(tail.start);
            self.0.change(start, |area| area.range.end = tail.end);
        }
    }

    /// The place of the lowest area in the range.
    fn first_in(&self, range: &Range<usize>) -> Option<Range<usize>> {
        Some(self.overlapping(range).next()?.range.clone())
    }

    /// Removes what is in the range, and leaves room for `extra` areas.
    fn clear(&mut self, range: &Range<usize>, extra: usize) -> Result<()> {
        self.isolate(range, extra)?;
        while let Some(old) = self.first_in(range) {
            self.0.remove(old.start);
        }
        Ok(())
    }

    /// Adds an area, in place of whatever was there.
    pub fn insert(&mut self, area: Area) -> Result<()> {
        let range = area.range.clone();
        if self.is_free(&range) {
            self.reserve(1)?
        } else {
            self.clear(&range, 1)?
        }
        // Most new areas only lengthen a neighbour, which is cheaper than to add and join them.
        match self.0.around(range.start) {
            [Some(before), _] if area.continues(before) => {
                self.0
                    .change(before.range.start, |before| before.range.end = range.end);
                self.merge_at(range.end);
            }
            [_, Some(after)] if after.continues(&area) => self.0.change(range.end, |after| {
                after.range.start = range.start;
                after.first_page = area.first_page;
            }),
            _ => self.0.insert(area),
        }
        Ok(())
    }

    pub fn remove(&mut self, range: &Range<usize>) -> Result<()> {
        self.clear(range, 0)
    }

    pub fn set_access(&mut self, range: &Range<usize>, access: Access) -> Result<()> {
        self.isolate(range, 0)?;
        let mut rest = range.clone();
        while let Some(place) = self.first_in(&rest) {
            self.0.change(place.start, |area| area.access = access);
            self.merge_at(place.start);
            rest.start = place.end;
        }
        self.merge_at(range.end);
        Ok(())
    }

    /// The areas that a child gets.
    pub fn fork(&self) -> Result<Self> {
        let mut copy = self.0.try_clone()?;
        for area in self.all() {
            if !area.is_inherited() {
                copy.remove(area.range.start);
            }
        }
        Ok(Self(copy))
    }
}
