//! Copying to and from the running program. Linux: `copy_from_user` and `copy_to_user`.
//!
//! The copy simply uses the program's addresses, so the MMU checks them. If it faults, the
//! exception vector makes it return early. The caller then handles the fault as it would the
//! program's own, and asks for the rest.

use zerocopy::{FromBytes, IntoBytes};

use super::page_table::USER_END;
use crate::Frame;

core::arch::global_asm!(include_str!("user_copy.s"));

/// A copy that stopped early.
#[derive(Clone, Copy, Debug)]
pub struct CopyFault {
    /// How many bytes are still to be copied.
    pub left: usize,
    /// The user address that could not be reached.
    pub address: usize,
}

/// Calls one of the entries above. It names the few registers that they use, which spares its
/// callers the saving of all others.
macro_rules! call {
    ($entry:literal, $to:expr, $from:expr, $len:expr $(, $($constant:tt)+)?) => {{
        let (left, address);
        core::arch::asm!(
            concat!("bl ", $entry),
            $($($constant)+,)?
            inout("x0") $to => _,
            inout("x1") $from as usize => address,
            inout("x2") $len => left,
            out("x3") _, out("x4") _, out("x16") _, out("x17") _, out("x30") _,
        );
        CopyFault { left, address }
    }};
}

/// Copies, at any alignment.
///
/// # Safety
/// Each side is `len` bytes of the kernel's that may be used so, or lies among user addresses.
#[inline(always)]
pub(super) unsafe fn copy(to: *mut u8, from: *const u8, len: usize) -> CopyFault {
    // SAFETY: the caller's promise.
    unsafe { call!("copy_bytes", to, from, len) }
}

/// # Safety
/// As for [`copy`], with the size of a `T`.
#[inline(always)]
unsafe fn copy_value<T>(to: *mut u8, from: *const u8, len: usize) -> CopyFault {
    // SAFETY: the caller's promise; each entry copies as much as its case says.
    unsafe {
        match size_of::<T>() {
            4 => call!("copy_4_bytes", to, from, len),
            8 => call!("copy_8_bytes", to, from, len),
            16 | 32 | 48 | 64 => {
                call!("copy_pairs_end - {}", to, from, len, const size_of::<T>() / 16 * 8)
            }
            _ => copy(to, from, len),
        }
    }
}

/// Runs `copy` if `len` bytes at `user` are the program's to name.
#[inline(always)]
fn checked(user: usize, len: usize, copy: impl FnOnce() -> CopyFault) -> Result<(), CopyFault> {
    // No buffer of the kernel's is as long as the user's half, so the sum cannot overflow.
    if len > 0 && (user | user.wrapping_add(len - 1)) >= USER_END {
        let (left, address) = (len, USER_END);
        return Err(CopyFault { left, address });
    }
    match copy() {
        CopyFault { left: 0, .. } => Ok(()),
        fault => Err(fault),
    }
}

/// Fills a value from a user address. After a fault, ask for all of it again.
#[inline(always)]
pub fn read_value<T: FromBytes>(user: usize, value: &mut T) -> Result<(), CopyFault> {
    let (to, len) = ((&raw mut *value).cast(), size_of::<T>());
    // SAFETY: the value is ours to write, and any bytes make a `T`.
    checked(user, len, || unsafe { copy_value::<T>(to, user as _, len) })
}

/// Copies a value to a user address. After a fault, ask for all of it again.
#[inline(always)]
pub fn write_value<T: IntoBytes>(user: usize, value: &T) -> Result<(), CopyFault> {
    let (from, len) = ((&raw const *value).cast(), size_of::<T>());
    // SAFETY: the value is ours to read, and has no padding that could leak.
    checked(user, len, || unsafe {
        copy_value::<T>(user as _, from, len)
    })
}

/// Fills `bytes` from a user address.
#[inline(always)]
pub fn read(user: usize, bytes: &mut [u8]) -> Result<(), CopyFault> {
    // SAFETY: the slice is ours to write.
    checked(user, bytes.len(), || unsafe {
        copy(bytes.as_mut_ptr(), user as _, bytes.len())
    })
}

/// Copies `bytes` to a user address.
#[inline(always)]
pub fn write(user: usize, bytes: &[u8]) -> Result<(), CopyFault> {
    // SAFETY: the slice is ours to read.
    checked(user, bytes.len(), || unsafe {
        copy(user as _, bytes.as_ptr(), bytes.len())
    })
}

/// Fills a part of a frame from a user address.
#[inline(always)]
pub fn to_frame(user: usize, frame: &Frame, offset: usize, len: usize) -> Result<(), CopyFault> {
    // SAFETY: `part` checks the range.
    checked(user, len, || unsafe {
        copy(frame.part(offset, len), user as _, len)
    })
}

/// Copies a part of a frame to a user address.
#[inline(always)]
pub fn from_frame(user: usize, frame: &Frame, offset: usize, len: usize) -> Result<(), CopyFault> {
    // SAFETY: `part` checks the range.
    checked(user, len, || unsafe {
        copy(user as _, frame.part(offset, len), len)
    })
}
