//! Bare system calls, for this crate and the other low libraries. Android: bionic's `syscall`.
//!
//! All here is `unsafe` to call. The calls that their types make safe are the rows of `calls.rs`.

use crate::{Errno, Result, fd::Fd, platform};
use alloc::ffi::CString;
use core::ffi::CStr;
use core::ptr::{from_mut, from_ref, null, null_mut};
use zerocopy::{FromBytes, Immutable};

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

/// [`syscall`], with each [`Argument`] put into its registers. It needs an `unsafe` block too.
macro_rules! syscall {
    ($number:ident $(, $argument:expr)*) => {
        $crate::raw::syscall(
            $crate::abi::$number,
            $crate::raw::Registers::default()$(.with($argument))*.values,
        )
    };
}

/// x0 to x5, filled from the left. Those that no argument fills hold 0, which is also null.
///
/// The compiler knows `filled` at each step, so only the moves into registers remain of all this.
#[derive(Default)]
pub(crate) struct Registers {
    pub values: [usize; 6],
    filled: usize,
}

impl Registers {
    #[inline(always)]
    pub fn with(mut self, argument: impl Argument) -> Self {
        argument.fill(&mut self);
        self
    }
}

/// A number, or memory that the caller lends to the kernel for the time of one call.
pub(crate) trait Argument {
    fn fill(self, registers: &mut Registers);
}

/// Stands for a pointer that the call can do without.
pub(crate) struct Null;

/// Each row is a kind of [`Argument`], and what it puts into the next registers.
macro_rules! arguments {
    ($($kind:ty $(where $T:ident: $bound:ident)? => |$name:pat_param| [$($value:expr),+],)*) => {$(
        impl$(<$T: $bound>)? Argument for $kind {
            #[inline(always)]
            fn fill(self, registers: &mut Registers) {
                let $name = self;
                $(
                    registers.values[registers.filled] = $value as usize;
                    registers.filled += 1;
                )+
            }
        }
    )*};
}

arguments! {
    i32 => |number| [number],
    u32 => |number| [number],
    i64 => |number| [number],
    u64 => |number| [number],
    usize => |number| [number],
    Fd => |fd| [fd.0],
    Null => |_| [0],

    // For the kernel to read. A slice gives its own length, so no caller can misstate it.
    &CStr => |text| [text.as_ptr()],
    &T where T: Immutable => |value| [from_ref(value)],
    &[T] where T: Immutable => |slice| [slice.as_ptr(), slice.len()],
    Option<&T> where T: Immutable => |value| [value.map_or(null(), from_ref)],

    // For the kernel to write. Whatever bytes it leaves there are a valid `T`.
    &mut T where T: FromBytes => |value| [from_mut(value)],
    &mut [T] where T: FromBytes => |slice| [slice.as_mut_ptr(), slice.len()],
    Option<&mut T> where T: FromBytes => |value| [value.map_or(null_mut(), from_mut)],
}
