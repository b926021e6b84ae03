//! Which descriptors are taken. Linux: `fdtable`'s `open_fds` and `full_fds_bits`.
//!
//! A bit for each, and above those a bit for each word that is full. So the lowest free one is
//! found in a few steps, however many are open.

use alloc::vec::Vec;

use super::MAX_DESCRIPTORS;

const BITS: usize = u64::BITS as usize;

#[derive(Clone, Default)]
pub struct Numbers {
    /// At most a page. Past its end all are free.
    taken: Vec<u64>,
    full: [u64; MAX_DESCRIPTORS / BITS / BITS],
}

/// The index of the first bit from `lowest` on that is set, once each word has had `flip` applied.
fn first_set(words: &[u64], lowest: usize, flip: u64) -> Option<usize> {
    let mut wanted = !0 << (lowest % BITS);
    (lowest / BITS..words.len()).find_map(|index| {
        let found = (words[index] ^ flip) & core::mem::replace(&mut wanted, !0);
        (found != 0).then(|| index * BITS + found.trailing_zeros() as usize)
    })
}

impl Numbers {
    pub fn take(&mut self, number: usize) {
        let index = number / BITS;
        if index >= self.taken.len() {
            self.taken.resize((index + 1).next_power_of_two(), 0);
        }
        self.taken[index] |= 1 << (number % BITS);
        self.full[index / BITS] |= u64::from(self.taken[index] == !0) << (index % BITS);
    }

    pub fn free(&mut self, number: usize) {
        let index = number / BITS;
        self.taken[index] &= !(1 << (number % BITS));
        self.full[index / BITS] &= !(1 << (index % BITS));
    }

    /// It may be past every limit.
    pub fn first_free(&self, lowest: usize) -> usize {
        let word = |index: usize| self.taken.get(index).copied().unwrap_or(0);
        let near = !word(lowest / BITS) & !0 << (lowest % BITS);
        if near != 0 {
            return lowest / BITS * BITS + near.trailing_zeros() as usize;
        }
        let index = first_set(&self.full, lowest / BITS + 1, !0);
        index.map_or(MAX_DESCRIPTORS, |index| {
            index * BITS + word(index).trailing_ones() as usize
        })
    }

    pub fn first_taken(&self, lowest: usize) -> Option<usize> {
        first_set(&self.taken, lowest, 0)
    }
}
