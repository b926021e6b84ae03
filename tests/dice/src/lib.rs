//! Seeded random choices, and mutations of bytes, for tests on the host and in the guest.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

use alloc::vec::Vec;

/// Numbers at which code tends to go wrong.
const EDGES: [u64; 16] = [
    0,
    1,
    0x7f,
    0xff,
    0xfff,
    0x1000,
    0xffff,
    1 << 20,
    0x7fff_ffff,
    0x8000_0000,
    0xffff_ffff,
    (1 << 39) - 1,
    i64::MAX as u64,
    1 << 63,
    u64::MAX - 0xfff,
    u64::MAX,
];

/// SplitMix64, with its seed.
#[derive(Clone, Debug)]
pub struct Dice(pub u64);

impl Dice {
    /// Any number.
    pub fn any(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// A number below `limit`.
    pub fn below(&mut self, limit: usize) -> usize {
        self.any() as usize % limit
    }

    /// True once in `times`.
    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    /// One of `items`.
    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    /// A number that is no good for most purposes.
    pub fn edge(&mut self) -> u64 {
        if self.one_in(4) {
            self.any()
        } else {
            *self.pick(&EDGES)
        }
    }

    /// Overwrites a few of `bytes`: a bit, a byte or a little-endian number.
    pub fn scribble(&mut self, bytes: &mut [u8]) {
        if bytes.is_empty() {
            return;
        }
        let (at, width) = (self.below(bytes.len()), 1 << self.below(4));
        match self.below(4) {
            0 => bytes[at] ^= 1 << self.below(8),
            1 => bytes[at] = bytes[self.below(bytes.len())],
            2 => bytes[at] = bytes[at].wrapping_add(*self.pick(&[1, 4, 255, 252])),
            _ => {
                let field = bytes[at - at % width.min(4)..].iter_mut().take(width);
                field
                    .zip(self.edge().to_le_bytes())
                    .for_each(|(byte, new)| *byte = new);
            }
        }
    }

    /// A damaged copy of `bytes`: overwritten, cut short, or with pieces dropped or repeated.
    pub fn mutate(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut bytes = bytes.to_vec();
        for _ in 0..=self.below(4) {
            let (start, to) = (self.below(bytes.len() + 1), self.below(bytes.len() + 1));
            let piece = start..bytes.len().min(start + 1 + self.below(16));
            match self.below(16) {
                0 => bytes.truncate(start),
                1 => drop(bytes.drain(piece)),
                2 => drop(bytes.splice(to..to, bytes[piece].to_vec())),
                // This is what finds a recursion with no limit.
                3 => drop(bytes.splice(start..start, bytes[piece].repeat(1 << self.below(13)))),
                4 => drop(bytes.splice(to..to, "é世\u{1f600}".bytes())),
                _ => self.scribble(&mut bytes),
            }
        }
        bytes
    }
}
