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

    /// The index and the offset of a gap among the first buffers of the queue.
    fn find_gap_among(&self, count: usize, size: u32) -> Option<(usize, u32)> {
        let mut start = 0;
        for (index, buffer) in self.queue.iter().enumerate().take(count) {
            if buffer.offset - start >= size {
                return Some((index, start));
            }
            start = buffer.end();
        }
        None
    }

    /// The same, where the queue has it at hand.
    #[inline(always)]
    fn find_gap(&self, size: u32) -> Option<(usize, u32)> {
        if self.taken == 0 {
            return (size <= self.size).then_some((0, 0));
        }
        let end = self.queue.back()?.end();
        let at_end = (self.size - end >= size).then_some((self.queue.len(), end));
        if end - self.taken < size {
            return at_end;
        }
        (self.find_gap_among(NEAR, size).or(at_end)).or_else(|| self.find_gap_among(FEW, size))
    }

    #[cold]
    fn find_gap_in_tree(&mut self, size: u32) -> Option<u32> {
        // A short queue has been searched to its end.
        if self.tree.is_empty() && self.queue.len() <= FEW {
            return None;
        }
        self.move_to_tree().ok()?;
        let gap = self.tree.find_gap(size as usize, 0..self.size as usize)?;
        Some(gap as u32)
    }

    /// Finds a place for `buffer`, and returns its offset.
    #[inline(always)]
    pub fn add(&mut self, mut buffer: Buffer) -> Result<u32> {
        let in_tree = |places: &mut Self| places.find_gap_in_tree(buffer.size);
        let (index, offset) = match self.find_gap(buffer.size) {
            Some(place) => place,
            None => (IN_TREE, in_tree(self).ok_or(Error::Exhausted)?),
        };
        if self.queue.len() == self.queue.capacity() {
            self.queue.try_reserve(1)?;
        }
        buffer.offset = offset;
        self.taken += buffer.size;
        match index == self.queue.len() {
            true => self.queue.push_back(buffer),
            false => self.insert_inside(index, Buffer { offset, ..buffer }),
        }
        Ok(offset)
    }

    #[cold]
    fn insert_inside(&mut self, index: usize, buffer: Buffer) {
        match index {
            IN_TREE => self.tree.insert(buffer),
            _ => self.queue.insert(index, buffer),
        }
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
            Some(_) => (self
                .queue
                .binary_search_by_key(&offset, |buffer| buffer.offset))
            .ok()?,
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
