//! Reads the parts of a file whose size varies. Android: `leb128.h`.

use crate::{Damage, Result};
use zerocopy::{FromBytes, Immutable};

const CUT_SHORT: Damage = Damage("data runs past the end of the file");

/// What is left of the file from some offset on.
#[derive(Clone, Copy)]
pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    /// An offset past the end shows at the first read.
    #[inline]
    pub fn at(bytes: &'a [u8], offset: u32) -> Self {
        Self(bytes.get(offset as usize..).unwrap_or_default())
    }

    #[inline]
    pub fn byte(&mut self) -> Result<u8> {
        self.0.split_off_first().copied().ok_or(CUT_SHORT)
    }

    /// Rows of a table, in place. The format aligns them, and its byte order is the machine's.
    #[inline]
    pub fn rows<T: FromBytes + Immutable>(&mut self, count: usize) -> Result<&'a [T]> {
        let (rows, rest) = <[T]>::ref_from_prefix_with_elems(self.0, count)
            .map_err(|_| Damage("a table is misaligned, or runs past the end of the file"))?;
        self.0 = rest;
        Ok(rows)
    }

    #[inline]
    pub fn row<T: FromBytes + Immutable>(&mut self) -> Result<&'a T> {
        Ok(&self.rows(1)?[0])
    }

    /// A count, and then that many rows.
    #[inline]
    pub fn list<T: FromBytes + Immutable>(&mut self) -> Result<&'a [T]> {
        let count = *self.row::<u32>()?;
        self.rows(count as usize)
    }

    /// An unsigned LEB128: seven bits a byte, the low ones first, until a byte has no top bit.
    #[inline]
    pub fn unsigned(&mut self) -> Result<u32> {
        let mut value = 0;
        for shift in [0, 7, 14, 21, 28] {
            let byte = self.byte()?;
            value |= u32::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(Damage("a number is longer than five bytes"))
    }

    /// A signed LEB128, whose last bit is its sign.
    pub fn signed(&mut self) -> Result<i32> {
        let before = self.0.len();
        let value = self.unsigned()?;
        let unused = 32_usize.saturating_sub(7 * (before - self.0.len()));
        Ok((value << unused) as i32 >> unused)
    }

    /// A count of things that each take at least a byte, so that it is safe to make room for them.
    pub fn count(&mut self) -> Result<usize> {
        let count = self.unsigned()? as usize;
        (count <= self.0.len()).then_some(count).ok_or(CUT_SHORT)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_in_the_specification() {
        let rows: [(&[u8], i32, u32); 4] = [
            (&[0x00], 0, 0),
            (&[0x01], 1, 1),
            (&[0x7f], -1, 127),
            (&[0x80, 0x7f], -128, 16256),
        ];
        for (bytes, signed, unsigned) in rows {
            assert_eq!(Reader(bytes).signed(), Ok(signed));
            assert_eq!(Reader(bytes).unsigned(), Ok(unsigned));
        }
        assert_eq!(Reader(&[0x80]).unsigned(), Err(CUT_SHORT));
        assert!(Reader(&[0x80; 6]).unsigned().is_err());
    }
}
