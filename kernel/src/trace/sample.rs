//! The start of something in a program's memory, kept for a trace.

use alloc::vec::Vec;
use core::fmt::{self, Display, Formatter, Write};

use crate::memory::UserAddr;

/// Bytes that may be anything, and so never reach a terminal as they are.
#[derive(Default)]
pub struct Sample {
    pub bytes: Vec<u8>,
    /// There was more.
    pub is_cut: bool,
}

impl Sample {
    /// Adds the `len` bytes at `start`, as far as they keep it within `limit`. It never waits, and
    /// what it cannot read or has no memory for is only left out.
    pub fn add(&mut self, start: UserAddr, len: usize, limit: usize) {
        let (before, wanted) = (self.bytes.len(), len.min(limit - self.bytes.len()));
        if !self.is_cut && self.bytes.try_reserve_exact(wanted).is_ok() {
            self.bytes.resize(before + wanted, 0);
            if start.try_read_bytes(&mut self.bytes[before..]).is_err() {
                self.bytes.truncate(before);
            }
        }
        self.is_cut |= self.bytes.len() - before < len;
    }

    pub fn write_hexadecimal(&self, f: &mut Formatter) -> fmt::Result {
        let mut bytes = self.bytes.iter();
        bytes.try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

/// As a string of C, with `...` after one that is cut.
impl Display for Sample {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let escape = |f: &mut Formatter, bytes: &[u8]| match bytes {
            b"\0" => f.write_str("\\0"),
            _ => write!(f, "{}", bytes.escape_ascii()),
        };
        f.write_char('"')?;
        for chunk in self.bytes.utf8_chunks() {
            for letter in chunk.valid().chars() {
                if letter.is_control() || matches!(letter, '"' | '\\') {
                    escape(f, letter.encode_utf8(&mut [0; 4]).as_bytes())?;
                } else {
                    f.write_char(letter)?;
                }
            }
            escape(f, chunk.invalid())?;
        }
        f.write_str(if self.is_cut { "\"..." } else { "\"" })
    }
}
