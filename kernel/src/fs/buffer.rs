//! The user's side of a read or write. Linux: `iov_iter`.
//!
//! It is a cursor over one or more pieces of user memory. A copy that fails leaves it where it was.
//! None sleeps, so any lock may be held: one that meets a page on the disk fails with `EABSENT`.

use machine::Frame;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::errno::{Errno, Result};
use crate::memory::UserAddr;

/// The most that one call moves, as on Linux.
const MAX_TRANSFER: usize = 0x7fff_f000;

/// `struct iovec`.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct IoVec {
    pub base: usize,
    pub len: usize,
}

/// What is left of the memory that a `read` fills or a `write` drains.
#[derive(Clone, Copy)]
pub struct UserBuffer<'a> {
    piece: IoVec,
    later: &'a [IoVec],
    remaining: usize,
}

impl<'a> UserBuffer<'a> {
    #[inline]
    pub fn new(start: UserAddr, len: usize) -> Result<Self> {
        if len > isize::MAX as usize {
            return Err(Errno::EFAULT);
        }
        Ok(Self {
            piece: IoVec { base: start.0, len },
            later: &[],
            remaining: len.min(MAX_TRANSFER),
        })
    }

    pub fn scattered(pieces: &'a [IoVec]) -> Result<Self> {
        if pieces.iter().any(|piece| piece.len > isize::MAX as usize) {
            return Err(Errno::EINVAL);
        }
        let lengths = pieces.iter().map(|piece| piece.len.min(MAX_TRANSFER));
        Ok(Self {
            piece: IoVec { base: 0, len: 0 },
            later: pieces,
            remaining: lengths.sum::<usize>().min(MAX_TRANSFER),
        })
    }

    /// How many bytes are left.
    pub fn len(&self) -> usize {
        self.remaining
    }

    pub fn is_empty(&self) -> bool {
        self.remaining == 0
    }

    /// Gives the user as much of `bytes` as fits, and returns how much.
    pub fn put(&mut self, bytes: &[u8]) -> Result<usize> {
        self.advance(bytes.len(), |to, at, len| {
            to.try_write_bytes(&bytes[at..at + len])
        })
    }

    /// Fills as much of `bytes` as the user has, and returns how much.
    pub fn take(&mut self, bytes: &mut [u8]) -> Result<usize> {
        self.advance(bytes.len(), |from, at, len| {
            from.try_read_bytes(&mut bytes[at..at + len])
        })
    }

    /// [`put`](Self::put) from a part of a page.
    #[inline]
    pub fn put_frame(&mut self, frame: &Frame, offset: usize, len: usize) -> Result<usize> {
        self.advance(len, |to, at, len| {
            to.try_write_from_frame(frame, offset + at, len)
        })
    }

    /// [`take`](Self::take) into a part of a page.
    #[inline]
    pub fn take_frame(&mut self, frame: &Frame, offset: usize, len: usize) -> Result<usize> {
        self.advance(len, |from, at, len| {
            from.try_read_to_frame(frame, offset + at, len)
        })
    }

    /// [`put`](Self::put) of zeros.
    pub fn put_zeros(&mut self, len: usize) -> Result<usize> {
        static ZEROS: [u8; machine::PAGE_SIZE] = [0; _];
        self.put(&ZEROS[..len.min(ZEROS.len())])
    }

    /// Passes over bytes that a copy of this buffer has taken.
    pub fn skip(&mut self, len: usize) {
        _ = self.advance(len, |_, _, _| Ok(()));
    }

    /// Brings in the next `len` bytes, so that a write that must not be split finds none absent.
    /// It may sleep, and leaves any error to that write. Linux: `fault_in_iov_iter_readable`.
    pub fn fetch(mut self, len: usize) {
        _ = self.advance(len, |start, _, len| {
            let mut probes = (0..len).step_by(machine::PAGE_SIZE).chain([len - 1]);
            probes.try_for_each(|offset| start.add(offset).read_bytes(&mut [0]))
        });
    }

    /// Calls `copy(address, bytes so far, length)` for each piece of the next `wanted` bytes.
    #[inline(always)]
    fn advance(
        &mut self,
        wanted: usize,
        mut copy: impl FnMut(UserAddr, usize, usize) -> Result<()>,
    ) -> Result<usize> {
        let wanted = wanted.min(self.remaining);
        let (mut piece, mut later, mut done) = (self.piece, self.later, 0);
        while done < wanted {
            if piece.len == 0 {
                piece = later[0];
                later = &later[1..];
                continue;
            }
            let len = piece.len.min(wanted - done);
            copy(UserAddr(piece.base), done, len)?;
            piece.base = piece.base.wrapping_add(len);
            piece.len -= len;
            done += len;
        }
        self.piece = piece;
        self.later = later;
        self.remaining -= done;
        Ok(done)
    }
}
