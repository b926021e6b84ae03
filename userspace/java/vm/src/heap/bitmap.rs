//! One bit for each place where an object may start. Android: `SpaceBitmap`.
//!
//! Between collections, a bit says that an object starts there. A collection clears all of them,
//! and sets again those of the objects that it reaches.
//!
//! A byte of the bitmap covers a *line* of the heap. Threads are given whole lines, so no two write
//! to one byte, and setting a bit needs no atomic instruction.

use super::memory::{FIRST_ADDRESS, layout::ALIGNMENT};
use super::{Ref, zeroed_table};
use core::ops::Range;
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// The bytes of the heap in a line.
pub const LINE: u32 = 8 * ALIGNMENT;

pub struct Bitmap(&'static [AtomicU8]);

#[inline(always)]
fn line_of(address: u32) -> usize {
    (address.wrapping_sub(FIRST_ADDRESS) / LINE) as usize
}

#[inline(always)]
fn bit_of(address: u32) -> u8 {
    1 << (address % LINE / ALIGNMENT)
}

impl Bitmap {
    pub fn new(heap_size: u32) -> sys::Result<Self> {
        zeroed_table((heap_size / LINE) as usize).map(Self)
    }

    /// Tells whether the bit was clear.
    #[inline(always)]
    pub fn set(&self, object: Ref) -> bool {
        let (line, bit) = (&self.0[line_of(object.address())], bit_of(object.address()));
        let before = line.load(Relaxed);
        line.store(before | bit, Relaxed);
        before & bit == 0
    }

    /// Whether any word at all, which may be a number, is the address of an object.
    #[inline]
    pub fn has(&self, word: u32) -> bool {
        let line = self.0.get(line_of(word));
        word.is_multiple_of(ALIGNMENT)
            && line.is_some_and(|line| line.load(Relaxed) & bit_of(word) != 0)
    }

    pub fn clear_below(&self, end: u32) {
        for line in &self.0[..line_of(end)] {
            line.store(0, Relaxed);
        }
    }

    /// The first line of `range` in which some object starts, or else the range's end.
    pub fn first_used(&self, range: Range<u32>) -> u32 {
        self.first(range, |bits| bits != 0)
    }

    /// The first line of `range` in which no object starts, or else the range's end.
    pub fn first_unused(&self, range: Range<u32>) -> u32 {
        self.first(range, |bits| bits == 0)
    }

    fn first(&self, range: Range<u32>, wanted: impl Fn(u8) -> bool) -> u32 {
        let lines = &self.0[line_of(range.start)..line_of(range.end)];
        let found = lines.iter().position(|line| wanted(line.load(Relaxed)));
        found.map_or(range.end, |place| range.start + place as u32 * LINE)
    }

    /// The last object that starts in a line.
    pub fn last_in(&self, line: u32) -> Option<Ref> {
        let highest = self.0[line_of(line)].load(Relaxed).checked_ilog2()?;
        Ref::from_word(line + highest * ALIGNMENT)
    }
}
