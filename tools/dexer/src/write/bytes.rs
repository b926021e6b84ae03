//! The encodings of numbers.

use zerocopy::{Immutable, IntoBytes};

#[derive(Default)]
pub struct Bytes(pub Vec<u8>);

impl Bytes {
    /// A number, a row of a table or a slice of either. DEX is little-endian, as the host must be.
    pub fn put(&mut self, value: &(impl IntoBytes + Immutable + ?Sized)) {
        const { assert!(cfg!(target_endian = "little")) };
        self.0.extend_from_slice(value.as_bytes());
    }

    /// `uleb128`: seven bits to a byte, with the top bit set in all but the last.
    pub fn unsigned(&mut self, mut number: u32) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    /// `sleb128`
    pub fn signed(&mut self, mut number: i32) {
        while !(-0x40..0x40).contains(&number) {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8 & 0x7f);
    }

    /// `uleb128p1`, in which 0 stands for none.
    pub fn optional(&mut self, index: Option<u32>) {
        self.unsigned(index.map_or(0, |index| index + 1));
    }

    pub fn align(&mut self, multiple: usize) {
        self.0.resize(self.0.len().next_multiple_of(multiple), 0);
    }
}
