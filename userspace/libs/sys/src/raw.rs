//! Bare system calls, for this crate and the other low libraries.

use crate::{Errno, Result, platform};
use alloc::ffi::CString;

/// Makes system call `number`, one of `abi::__NR_*`, with up to six arguments.
///
/// # Safety
/// The arguments must be valid for that call, and its effect must not break Rust's rules:
/// it may not write to, or unmap, memory that something else borrows.
#[inline(always)]
pub unsafe fn syscall<const N: usize>(number: u32, arguments: [usize; N]) -> Result<usize> {
    let mut registers = [0; 6];
    registers[..N].copy_from_slice(&arguments);
    // SAFETY: the caller's promise.
    match unsafe { platform::syscall(number, registers) } {
        error @ -4095..0 => Err(Errno(-error as i32)),
        value => Ok(value as usize),
    }
}

/// Repeats `call` for as long as a signal interrupts it.
pub fn retry<T>(mut call: impl FnMut() -> Result<T>) -> Result<T> {
    loop {
        match call() {
            Err(Errno::EINTR) => {}
            result => return result,
        }
    }
}

pub(crate) fn c_string(text: &str) -> Result<CString> {
    CString::new(text).map_err(|_| Errno::EINVAL)
}

/// An argument with which the kernel can reach only memory that the caller has lent it.
pub(crate) trait Argument {
    fn register(self) -> usize;
}

macro_rules! integer_arguments {
    ($($integer:ty)*) => {$(
        impl Argument for $integer {
            fn register(self) -> usize {
                self as usize
            }
        }
    )*};
}
integer_arguments!(i32 u32 i64 u64 usize);

impl<T: zerocopy::Immutable + ?Sized> Argument for &T {
    fn register(self) -> usize {
        core::ptr::from_ref(self).cast::<u8>() as usize
    }
}

impl<T: zerocopy::FromBytes + ?Sized> Argument for &mut T {
    fn register(self) -> usize {
        core::ptr::from_mut(self).cast::<u8>() as usize
    }
}

/// A system call that touches no memory but what its reference arguments lend it.
///
/// Each use passes the types and lengths that the call's manual page names. Calls that keep a
/// pointer or change the address space use [`syscall`] and give their own reason.
macro_rules! call {
    ($number:ident $(, $argument:expr)* $(,)?) => {
        // Unlike `let`, `match` keeps the arguments' temporaries alive.
        match [$($crate::raw::Argument::register($argument)),*] {
            // SAFETY: the borrows outlive the call, and what the kernel may write is `FromBytes`.
            arguments => unsafe { $crate::raw::syscall($crate::abi::$number, arguments) },
        }
    };
}
