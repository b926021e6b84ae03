//! Printing, and reading by lines.

use crate::{Result, fd::Fd, raw::retry};
use alloc::{string::String, vec::Vec};
use core::fmt;

pub use crate::fd::pipe;

/// Writes to standard output, in one piece and with no buffer. Errors are ignored.
#[macro_export]
macro_rules! print {
    ($($text:tt)*) => { $crate::io::print($crate::fd::Fd::STDOUT, format_args!($($text)*), "") };
}

/// Like [`print!`], with a newline.
#[macro_export]
macro_rules! println {
    () => { $crate::print!("\n") };
    ($($text:tt)*) => { $crate::io::print($crate::fd::Fd::STDOUT, format_args!($($text)*), "\n") };
}

/// Like [`print!`], to standard error.
#[macro_export]
macro_rules! eprint {
    ($($text:tt)*) => { $crate::io::print($crate::fd::Fd::STDERR, format_args!($($text)*), "") };
}

/// Like [`println!`], to standard error.
#[macro_export]
macro_rules! eprintln {
    () => { $crate::eprint!("\n") };
    ($($text:tt)*) => { $crate::io::print($crate::fd::Fd::STDERR, format_args!($($text)*), "\n") };
}

#[doc(hidden)]
pub fn print(fd: Fd, text: fmt::Arguments, end: &str) {
    let _ = write!(fd, "{text}{end}");
}

/// A file's text, whatever editor saved it: in UTF-8 or UTF-16, with any line endings.
pub fn decode_text(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&Vec::from_iter(
            bytes.as_chunks().0.iter().copied().map(unit),
        ))
    };
    let text = match bytes {
        [0xff, 0xfe, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    let text = text.trim_start_matches('\u{feff}');
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Reads a descriptor line by line.
pub struct BufReader {
    fd: Fd,
    buffer: Vec<u8>,
    /// The part of `buffer` that has been read from `fd` but not handed out.
    unread: core::ops::Range<usize>,
}

impl BufReader {
    /// A reader of `fd`, which must stay open.
    pub fn new(fd: Fd) -> Self {
        Self {
            fd,
            buffer: alloc::vec![0; 8192],
            unread: 0..0,
        }
    }

    /// Appends all up to and including `end` to `line`. Returns how much: 0 when none is left.
    pub fn read_until(&mut self, end: u8, line: &mut Vec<u8>) -> Result<usize> {
        let before = line.len();
        loop {
            if self.unread.is_empty() {
                self.unread = 0..retry(|| self.fd.read(&mut self.buffer))?;
            }
            let unread = &self.buffer[self.unread.clone()];
            let piece = unread
                .split_inclusive(|&byte| byte == end)
                .next()
                .unwrap_or_default();
            line.extend_from_slice(piece);
            self.unread.start += piece.len();
            if piece.last().is_none_or(|&last| last == end) {
                return Ok(line.len() - before);
            }
        }
    }

    /// The next line, without its newline.
    pub fn read_line(&mut self) -> Result<Option<String>> {
        let mut line = Vec::new();
        let length = self.read_until(b'\n', &mut line)?;
        line.pop_if(|last| *last == b'\n');
        Ok((length > 0).then(|| String::from_utf8_lossy(&line).into_owned()))
    }
}

/// Up to `N` bytes of text, for where the heap is too slow or not to be trusted.
/// What does not fit is cut off.
pub struct StackText<const N: usize> {
    bytes: [u8; N],
    length: usize,
}

impl<const N: usize> StackText<N> {
    /// No text yet.
    pub const fn new() -> Self {
        Self {
            bytes: [0; N],
            length: 0,
        }
    }

    /// The text of a C string, as far as it is UTF-8.
    pub fn until_nul(bytes: &[u8]) -> Self {
        let string = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
        let mut text = Self::new();
        text.push_str(
            string
                .utf8_chunks()
                .next()
                .map_or("", |chunk| chunk.valid()),
        );
        text
    }

    /// Appends the characters of `text` that fit.
    pub fn push_str(&mut self, text: &str) {
        let fitting = &text.as_bytes()[..text.floor_char_boundary(N - self.length)];
        self.bytes[self.length..][..fitting.len()].copy_from_slice(fitting);
        self.length += fitting.len();
    }
}

impl<const N: usize> Default for StackText<N> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const N: usize> core::ops::Deref for StackText<N> {
    type Target = str;

    fn deref(&self) -> &str {
        // SAFETY: only whole characters are appended.
        unsafe { str::from_utf8_unchecked(&self.bytes[..self.length]) }
    }
}

impl<const N: usize> fmt::Write for StackText<N> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push_str(text);
        Ok(())
    }
}
