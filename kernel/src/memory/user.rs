//! Addresses that a program has passed in. Linux: `__user` pointers, and `uaccess.h`.
//!
//! Such an address is only a claim, so it cannot be dereferenced: it can be copied from or to,
//! which may fail with `EFAULT`.
//!
//! A copy may meet a page that is [absent](super::absent), and never waits for that under a lock.
//! Those whose names begin with `try` fail with `EABSENT`. The others fetch the page, so their
//! callers hold no lock, or hand it to [`UserPtr::read_under`].

use alloc::vec::Vec;
use core::marker::PhantomData;

use machine::{CopyFault, Frame, PAGE_SIZE, SpinGuard, Touch, user_copy};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::{fault, patiently};
use crate::errno::{Errno, Result};

/// An address in the running program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(transparent)]
pub struct UserAddr(pub usize);

/// Makes the page at an address ready, after a copy has faulted there.
type Remedy = fn(usize, Touch) -> Result<()>;

/// Runs `copy`, which is told how much is done, until it meets no more missing pages.
#[inline(always)]
fn complete(
    len: usize,
    touch: Touch,
    remedy: Remedy,
    mut copy: impl FnMut(usize) -> Result<(), CopyFault>,
) -> Result<()> {
    let mut done = 0;
    while let Err(fault) = copy(done) {
        remedy(fault.address, touch)?;
        done = len - fault.left;
    }
    Ok(())
}

#[cold]
#[inline(never)]
fn try_bring_in(address: usize, touch: Touch) -> Result<()> {
    fault::resolve(address, touch)?;
    crate::task::current().counters.minor_faults.count();
    Ok(())
}

#[cold]
#[inline(never)]
fn bring_in(address: usize, touch: Touch) -> Result<()> {
    patiently(|| try_bring_in(address, touch))
}

impl UserAddr {
    pub fn is_null(self) -> bool {
        self.0 == 0
    }

    pub fn add(self, bytes: usize) -> Self {
        Self(self.0.wrapping_add(bytes))
    }

    pub fn cast<T>(self) -> UserPtr<T> {
        UserPtr(self, PhantomData)
    }

    #[inline(always)]
    pub fn read_bytes(self, bytes: &mut [u8]) -> Result<()> {
        complete(bytes.len(), Touch::Read, bring_in, |done| {
            user_copy::read(self.add(done).0, &mut bytes[done..])
        })
    }

    #[inline(always)]
    pub fn try_read_bytes(self, bytes: &mut [u8]) -> Result<()> {
        complete(bytes.len(), Touch::Read, try_bring_in, |done| {
            user_copy::read(self.add(done).0, &mut bytes[done..])
        })
    }

    #[inline(always)]
    pub fn write_bytes(self, bytes: &[u8]) -> Result<()> {
        complete(bytes.len(), Touch::Write, bring_in, |done| {
            user_copy::write(self.add(done).0, &bytes[done..])
        })
    }

    #[inline(always)]
    pub fn try_write_bytes(self, bytes: &[u8]) -> Result<()> {
        complete(bytes.len(), Touch::Write, try_bring_in, |done| {
            user_copy::write(self.add(done).0, &bytes[done..])
        })
    }

    #[inline]
    pub fn read_to_frame(self, frame: &Frame, offset: usize, len: usize) -> Result<()> {
        complete(len, Touch::Read, bring_in, |done| {
            user_copy::to_frame(self.add(done).0, frame, offset + done, len - done)
        })
    }

    #[inline]
    pub fn try_read_to_frame(self, frame: &Frame, offset: usize, len: usize) -> Result<()> {
        complete(len, Touch::Read, try_bring_in, |done| {
            user_copy::to_frame(self.add(done).0, frame, offset + done, len - done)
        })
    }

    #[inline]
    pub fn try_write_from_frame(self, frame: &Frame, offset: usize, len: usize) -> Result<()> {
        complete(len, Touch::Write, try_bring_in, |done| {
            user_copy::from_frame(self.add(done).0, frame, offset + done, len - done)
        })
    }

    /// The string here, without its NUL. With it, it may have `limit` bytes.
    pub fn read_c_string(self, limit: usize) -> Result<Vec<u8>> {
        let mut string = Vec::new();
        while string.len() < limit {
            // The next page may not be there, and need not be.
            let (at, mut piece) = (self.add(string.len()), [0; 128]);
            let size = (PAGE_SIZE - at.0 % PAGE_SIZE).min(piece.len());
            let piece = &mut piece[..size.min(limit - string.len())];
            at.read_bytes(piece)?;
            let end = piece.iter().position(|&byte| byte == 0);
            string.try_reserve(end.unwrap_or(piece.len()))?;
            string.extend_from_slice(&piece[..end.unwrap_or(piece.len())]);
            if end.is_some() {
                return Ok(string);
            }
        }
        Err(Errno::ENAMETOOLONG)
    }
}

/// The address of a `T` in the running program.
pub struct UserPtr<T>(UserAddr, PhantomData<T>);

impl<T> Copy for UserPtr<T> {}

impl<T> Clone for UserPtr<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> UserPtr<T> {
    pub fn addr(self) -> UserAddr {
        self.0
    }

    pub fn is_null(self) -> bool {
        self.0.is_null()
    }

    pub fn add(self, index: usize) -> Self {
        self.0.add(index.wrapping_mul(size_of::<T>())).cast()
    }
}

impl<T: FromBytes + IntoBytes> UserPtr<T> {
    #[inline(always)]
    pub fn read(self) -> Result<T> {
        let mut value = T::new_zeroed();
        self.read_into(&mut value)?;
        Ok(value)
    }

    /// Spares a large value its move through a `Result`.
    #[inline(always)]
    pub fn read_into(self, value: &mut T) -> Result<()> {
        while let Err(fault) = user_copy::read_value(self.0.0, value) {
            bring_in(fault.address, Touch::Read)?;
        }
        Ok(())
    }

    /// For the holder of a lock, which is open while a missing page is brought in. What it returns
    /// has been read under the lock.
    #[inline(always)]
    pub fn read_under<L>(self, lock: &mut SpinGuard<L>) -> Result<T> {
        let mut value = T::new_zeroed();
        self.read_into_under(&mut value, lock)?;
        Ok(value)
    }

    #[inline(always)]
    pub fn read_into_under<L>(self, value: &mut T, lock: &mut SpinGuard<L>) -> Result<()> {
        while let Err(fault) = user_copy::read_value(self.0.0, value) {
            lock.unlocked(|| bring_in(fault.address, Touch::Read))?;
        }
        Ok(())
    }

    /// `None` for a null pointer.
    pub fn read_optional(self) -> Result<Option<T>> {
        (!self.is_null()).then(|| self.read()).transpose()
    }
}

impl<T: IntoBytes + Immutable> UserPtr<T> {
    #[inline(always)]
    pub fn write(self, value: &T) -> Result<()> {
        while let Err(fault) = user_copy::write_value(self.0.0, value) {
            bring_in(fault.address, Touch::Write)?;
        }
        Ok(())
    }

    /// Does nothing for a null pointer.
    pub fn write_optional(self, value: &T) -> Result<()> {
        if self.is_null() {
            Ok(())
        } else {
            self.write(value)
        }
    }
}
