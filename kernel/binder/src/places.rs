//! Which parts of a receive buffer are in use. Linux: `binder_alloc`'s two trees of buffers.
//!
//! Nearly always there are few buffers, or they are freed in the order that they came. A sorted
//! queue is quickest for that. Once a change would cost it more than a few steps, they all move to
//! a tree, and they stay there until the last is freed.

use alloc::collections::VecDeque;
use core::ops::Range;

use range_tree::{Placed, RangeTree};

use crate::buffer::Buffer;
use crate::{Error, Result};

/// How many buffers are searched for a gap before the end is tried, which keeps a flood cheap.
const NEAR: usize = 8;
/// How many buffers of the queue one change may pass over or shift.
const FEW: usize = 64;
/// In place of an index in the queue, for a buffer that is in the tree.
const IN_TREE: usize = usize::MAX;

impl Placed for Buffer {
    fn place(&self) -> Range<usize> {
        self.offset as usize..self.end() as usize
    }
}

/// Room for a buffer in the queue.
struct Gap {
    index: usize,
    offset: u32,
}

/// One of `queue` and `tree` is always empty.
#[derive(Default)]
pub struct Places {
    pub size: u32,
    /// How much of that buffers take up.
    taken: u32,
    /// By offset.
    queue: VecDeque<Buffer>,
    tree: RangeTree<Buffer>,
}

impl Places {
    pub fn new(size: u32) -> Self {
        Self {
            size,
            ..Self::default()
        }
    }

    pub fn count(&self) -> usize {
        self.queue.len() + self.tree.len()
    }

    /// The lists of what a payload holds, and of its files, take up to twice its own size.
    pub fn size_in_memory(&self) -> usize {
        let queue = self.queue.capacity() * size_of::<Buffer>();
        queue + self.tree.size_in_memory() + 2 * self.taken as usize
    }

    /// The offset of one of the buffers.
    pub fn any(&self) -> Option<u32> {
        let buffer = self.queue.back().or(self.tree.values().next());
        buffer.map(|buffer| buffer.offset)
    }

    /// A gap among the first buffers of the queue.
    #[inline(always)]
    fn find_gap_among(&self, count: usize, size: u32) -> Option<Gap> {
        let mut start = 0;
        for (index, buffer) in self.queue.iter().enumerate().take(count) {
            if buffer.offset - start >= size {
                return Some(Gap {
                    index,
                    offset: start,
                });
            }
            start = buffer.end();
        }
        None
    }

    /// The same, where the queue has it at hand.
    #[inline(always)]
    fn find_gap(&self, size: u32) -> Option<Gap> {
        if self.taken == 0 {
            return (size <= self.size).then_some(Gap {
                index: 0,
                offset: 0,
            });
        }
        let end = self.queue.back()?.end();
        let index = self.queue.len();
        let at_end = (self.size - end >= size).then_some(Gap { index, offset: end });
        // All of the gaps before the end would be too small, even together.
        if end - self.taken < size {
            return at_end;
        }
        let near = self.find_gap_among(NEAR, size).or(at_end);
        near.or_else(|| self.find_gap_among(FEW, size))
    }

    /// Finds a place for `buffer`, and returns its offset.
    #[inline(always)]
    pub fn add(&mut self, mut buffer: Buffer) -> Result<u32> {
        let Some(Gap { index, offset }) = self.find_gap(buffer.size) else {
            return self.add_to_tree(buffer);
        };
        if self.queue.len() == self.queue.capacity() {
            self.queue.try_reserve(1)?;
        }
        buffer.offset = offset;
        self.taken += buffer.size;
        if index == self.queue.len() {
            self.queue.push_back(buffer);
        } else {
            self.queue.insert(index, buffer);
        }
        Ok(offset)
    }

    #[cold]
    fn add_to_tree(&mut self, buffer: Buffer) -> Result<u32> {
        // A short queue has been searched to its end.
        if self.tree.is_empty() && self.queue.len() <= FEW {
            return Err(Error::Exhausted);
        }
        self.move_to_tree()?;
        let bounds = 0..self.size as usize;
        let gap = self.tree.find_gap(buffer.size as usize, bounds);
        let offset = gap.ok_or(Error::Exhausted)? as u32;
        self.tree.insert(Buffer { offset, ..buffer });
        self.taken += buffer.size;
        Ok(offset)
    }

    /// Leaves room there for one more.
    fn move_to_tree(&mut self) -> Result<()> {
        self.tree.reserve(self.queue.len() + 1)?;
        for buffer in self.queue.drain(..) {
            self.tree.insert(buffer);
        }
        Ok(())
    }

    /// The buffer at an offset, and its index. It is nearly always the oldest.
    #[inline(always)]
    pub fn find(&mut self, offset: u32) -> Option<(usize, &mut Buffer)> {
        match self.queue.front() {
            Some(first) if first.offset == offset => Some((0, &mut self.queue[0])),
            _ => self.find_later_one(offset),
        }
    }

    #[inline(never)]
    fn find_later_one(&mut self, offset: u32) -> Option<(usize, &mut Buffer)> {
        let index = match self.queue.back() {
            None => return Some((IN_TREE, self.tree.get_mut(offset as usize)?)),
            Some(last) if last.offset == offset => self.queue.len() - 1,
            Some(_) => {
                let found = self
                    .queue
                    .binary_search_by_key(&offset, |buffer| buffer.offset);
                found.ok()?
            }
        };
        Some((index, &mut self.queue[index]))
    }

    /// Takes out the buffer that [`Self::find`] has just given.
    #[inline(always)]
    pub fn remove(&mut self, index: usize, buffer: Buffer) {
        match index {
            0 => _ = self.queue.pop_front(),
            _ => self.remove_later_one(index, buffer.offset),
        }
        self.taken -= buffer.size;
    }

    #[inline(never)]
    fn remove_later_one(&mut self, index: usize, offset: u32) {
        // To free a buffer cannot fail, so with no memory for the tree it is merely slow.
        if index != IN_TREE
            && (index.min(self.queue.len() - index) <= FEW || self.move_to_tree().is_err())
        {
            self.queue.remove(index);
            return;
        }
        self.tree.remove(offset as usize);
        if self.tree.is_empty() {
            self.tree = RangeTree::default();
        }
    }
}
