//! Which parts of the heap are free, and when to collect. Android: `RosAlloc`, and
//! `Heap::GrowForUtilization`.
//!
//! It deals only in ranges of addresses, and touches no memory.

use super::{Usage, bitmap::LINE, memory::FIRST_ADDRESS};
use alloc::vec::Vec;
use core::ops::Range;

/// Room beyond the limit, in which an `OutOfMemoryError` is made.
pub const RESERVE: u32 = 64 << 10;

/// A collection comes when the heap has doubled, but not before this much more is used.
const LEAST_GROWTH: u32 = 2 << 20;

/// How far a request may make the heap grow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Allowance {
    /// To where the next collection is due.
    Threshold,
    Limit,
    Reserve,
}

/// Memory for a thread.
pub struct Taken {
    pub range: Range<u32>,
    /// The part of it that has been used before, and is still to be zeroed.
    pub dirty: Range<u32>,
}

pub struct Space {
    /// All below belongs to zygote.
    floor: u32,
    /// No object lies above.
    frontier: u32,
    /// All above is still zero.
    untouched: u32,
    limit: u32,
    /// The gaps below the frontier. Those in `gaps[n]` have from `2^n` bytes up to twice that.
    gaps: [Vec<Range<u32>>; 32],
    used: u32,
    threshold: u32,
}

impl Space {
    pub fn new(size: u32) -> Self {
        Self {
            floor: FIRST_ADDRESS,
            frontier: FIRST_ADDRESS,
            untouched: FIRST_ADDRESS,
            limit: FIRST_ADDRESS + size,
            gaps: Default::default(),
            used: 0,
            threshold: LEAST_GROWTH,
        }
    }

    pub fn usage(&self) -> Usage {
        let limit = self.limit - FIRST_ADDRESS;
        Usage {
            used: self.used.min(limit),
            total: self.threshold.max(self.used).min(limit),
            limit,
        }
    }

    /// Whole lines: at least `wanted.start` bytes, and up to `wanted.end` if they are there.
    pub fn take(&mut self, wanted: &Range<u32>, allowance: Allowance) -> Option<Taken> {
        let least = wanted.start.checked_next_multiple_of(LINE)?;
        let most = wanted.end.checked_next_multiple_of(LINE)?;
        if allowance == Allowance::Threshold && self.used.saturating_add(least) > self.threshold {
            return None;
        }
        let range = if let Some(gap) = self.take_gap(least, allowance) {
            let end = gap.end.min(gap.start + most);
            self.add_gap(end..gap.end);
            gap.start..end
        } else {
            let reserve = if allowance == Allowance::Reserve {
                RESERVE
            } else {
                0
            };
            let room = (self.limit + reserve).saturating_sub(self.frontier);
            if room < least {
                return None;
            }
            // The reserve is dealt out sparingly, as each thread may come for some.
            let size = if reserve == 0 { most.min(room) } else { least };
            self.frontier += size;
            self.frontier - size..self.frontier
        };
        let dirty = range.start..range.end.min(self.untouched).max(range.start);
        self.untouched = self.untouched.max(range.end);
        self.used += range.len() as u32;
        Some(Taken { range, dirty })
    }

    /// Small gaps go first, which keeps the large ones for large arrays.
    fn take_gap(&mut self, size: u32, allowance: Allowance) -> Option<Range<u32>> {
        let (similar, larger) = self.gaps[size.ilog2() as usize..].split_first_mut()?;
        let fits = |gap: &Range<u32>| gap.len() >= size as usize;
        if let Some(gap) = similar.pop_if(|gap| fits(gap)) {
            return Some(gap);
        }
        larger.iter_mut().find_map(Vec::pop).or_else(|| {
            // To look at each is cheap if they are large, and worth it if the heap is full.
            let is_worth_it = size >= 16 << 10 || allowance != Allowance::Threshold;
            let place = is_worth_it.then(|| similar.iter().position(fits))??;
            Some(similar.swap_remove(place))
        })
    }

    fn add_gap(&mut self, gap: Range<u32>) {
        if let Some(size_class) = gap.len().checked_ilog2() {
            self.gaps[size_class as usize].push(gap);
        }
    }

    /// Where the objects lie that a collection may free.
    pub fn collected(&self) -> Range<u32> {
        self.floor..self.frontier
    }

    /// Takes over all the gaps that a collection has found, in the order of their addresses.
    pub fn replace_gaps(&mut self, found: impl Iterator<Item = Range<u32>>) {
        self.gaps.iter_mut().for_each(Vec::clear);
        self.used = self.frontier - FIRST_ADDRESS;
        for gap in found {
            self.used -= gap.len() as u32;
            if gap.end == self.frontier {
                self.frontier = gap.start;
            } else {
                self.add_gap(gap.start..gap.end.min(self.limit));
            }
        }
        self.threshold = self.used + self.used.max(LEAST_GROWTH);
    }

    /// The free ranges that are worth giving back to the kernel.
    pub fn large_gaps(&self) -> impl Iterator<Item = Range<u32>> {
        let gaps = self.gaps[16..].iter().flatten().cloned();
        gaps.chain(core::iter::once(self.frontier..self.untouched))
    }

    /// From now on, nothing is allocated or freed in the pages that hold today's objects.
    pub fn raise_floor(&mut self) {
        self.floor = self.frontier.next_multiple_of(sys::mem::PAGE_SIZE as u32);
        self.frontier = self.floor;
        self.replace_gaps(core::iter::empty());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn take(space: &mut Space, size: u32, allowance: Allowance) -> Option<Range<u32>> {
        let range = space.take(&(size..size), allowance)?.range;
        Some(range.start - FIRST_ADDRESS..range.end - FIRST_ADDRESS)
    }

    #[test]
    fn a_request_stops_at_the_threshold_then_at_the_limit_and_then_at_the_reserve() {
        let mut space = Space::new(3 << 20);
        assert!(take(&mut space, 2 << 20, Allowance::Threshold).is_some());
        assert_eq!(take(&mut space, 8, Allowance::Threshold), None);
        assert!(take(&mut space, 1 << 20, Allowance::Limit).is_some());
        assert_eq!(take(&mut space, 8, Allowance::Limit), None);
        assert!(take(&mut space, RESERVE, Allowance::Reserve).is_some());
        assert_eq!(take(&mut space, 8, Allowance::Reserve), None);
        assert_eq!(take(&mut space, u32::MAX - 7, Allowance::Reserve), None);
    }

    #[test]
    fn the_smallest_gap_that_fits_is_used_and_must_be_zeroed() {
        let mut space = Space::new(1 << 20);
        take(&mut space, 4096, Allowance::Limit);
        let gaps =
            [0..1024, 2048..2176].map(|gap| FIRST_ADDRESS + gap.start..FIRST_ADDRESS + gap.end);
        space.replace_gaps(gaps.into_iter());
        assert_eq!(take(&mut space, 100, Allowance::Limit), Some(2048..2176));
        let reused = space.take(&(64..64), Allowance::Limit).unwrap();
        assert_eq!(reused.dirty, reused.range);
        let fresh = space.take(&(1024..1024), Allowance::Limit).unwrap();
        assert!(fresh.dirty.is_empty());
    }

    #[test]
    fn a_child_leaves_zygotes_pages_alone() {
        let mut space = Space::new(1 << 20);
        take(&mut space, 1024, Allowance::Limit);
        space.replace_gaps(core::iter::once(FIRST_ADDRESS..FIRST_ADDRESS + 512));
        space.raise_floor();
        assert_eq!(take(&mut space, 8, Allowance::Limit), Some(4096..4160));
    }
}
