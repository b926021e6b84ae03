//! Modified UTF-8, the text of DEX and class files. Android: `utf.h`.
//!
//! It encodes each UTF-16 unit by itself, so half a surrogate pair survives, and it writes U+0000
//! as two bytes, so that a zero byte can end a string.

use alloc::vec::Vec;
use core::fmt::{self, Write};

/// Text in that encoding, with no zero at its end. ASCII is the same as in a `str`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Mutf8<'a>(pub &'a [u8]);

impl<'a> Mutf8<'a> {
    /// Stands for a name that cannot be read. No class or member is called so.
    pub const DAMAGED: Self = Self(b"<damaged>");

    /// Its UTF-16 units. What is no valid encoding becomes U+FFFD.
    pub fn units(self) -> impl Iterator<Item = u16> + Clone + 'a {
        let mut rest = self.0;
        core::iter::from_fn(move || {
            let low = |byte: u8| u16::from(byte & 0x3f);
            let (unit, length) = match *rest {
                [] => return None,
                [a @ ..0x80, ..] => (u16::from(a), 1),
                [a @ 0xc0..0xe0, b, ..] => (low(a) << 6 | low(b), 2),
                [a @ 0xe0..0xf0, b, c, ..] => (u16::from(a) << 12 | low(b) << 6 | low(c), 3),
                _ => (0xfffd, 1),
            };
            rest = &rest[length..];
            Some(unit)
        })
    }
}

/// Encodes UTF-16 units.
pub fn encode(units: impl IntoIterator<Item = u16>) -> Vec<u8> {
    let units = units.into_iter();
    let mut bytes = Vec::with_capacity(units.size_hint().0);
    for unit in units {
        let six_bits = |shift: u32| 0x80 | (unit >> shift) as u8 & 0x3f;
        match unit {
            1..0x80 => bytes.push(unit as u8),
            0 | 0x80..0x800 => bytes.extend([0xc0 | (unit >> 6) as u8, six_bits(0)]),
            _ => bytes.extend([0xe0 | (unit >> 12) as u8, six_bits(6), six_bits(0)]),
        }
    }
    bytes
}

/// For names in our own code, which are ASCII.
impl<'a> From<&'a str> for Mutf8<'a> {
    fn from(ascii: &'a str) -> Self {
        Self(ascii.as_bytes())
    }
}

impl PartialEq<&str> for Mutf8<'_> {
    #[inline]
    fn eq(&self, ascii: &&str) -> bool {
        self.0 == ascii.as_bytes()
    }
}

impl fmt::Display for Mutf8<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        char::decode_utf16(self.units())
            .try_for_each(|letter| out.write_char(letter.unwrap_or(char::REPLACEMENT_CHARACTER)))
    }
}

impl fmt::Debug for Mutf8<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "\"{self}\"")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_unit_comes_back_and_none_is_a_zero_byte() {
        let bytes = encode(0..=u16::MAX);
        assert!(!bytes.contains(&0));
        assert!(Mutf8(&bytes).units().eq(0..=u16::MAX));
    }

    #[test]
    fn a_pair_of_surrogates_takes_six_bytes() {
        let bytes = encode("\u{1f95a}".encode_utf16());
        assert_eq!(bytes, [0xed, 0xa0, 0xbe, 0xed, 0xb5, 0x9a]);
        assert_eq!(Mutf8(&bytes).to_string(), "\u{1f95a}");
    }
}
