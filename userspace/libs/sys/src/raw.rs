//! Bare system calls, for this crate and the other low libraries. Android: bionic's `syscall`.
//!
//! All here is `unsafe` to call. The calls that their types make safe are the rows of `calls.rs`.

use crate::{Errno, Result, fd::Fd, platform};
use alloc::ffi::CString;
use core::{ffi::CStr, ptr};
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
    pub fn with<A: Argument>(mut self, argument: A) -> Self {
        let count = argument.count();
        self.values[self.filled] = argument.register();
        self.filled += 1;
        if let Some(count) = count {
            self.values[self.filled] = count;
            self.filled += 1;
        }
        self
    }
}

/// A number, or memory that the caller lends to the kernel for the time of one call.
pub(crate) trait Argument: Sized {
    /// The number, or the memory's address.
    fn register(self) -> usize;

    /// How many items a slice has. That goes into the next register, so no caller can misstate it.
    fn count(&self) -> Option<usize> {
        None
    }
}

/// Stands for a pointer that the call can do without.
pub(crate) struct Null;

macro_rules! arguments {
    ($($kind:ty => |$value:pat_param| $register:expr,)*) => {$(
        impl Argument for $kind {
            #[inline(always)]
            fn register(self) -> usize {
                let $value = self;
                $register as usize
            }
        }
    )*};
}

arguments! {
    i32 => |number| number,
    u32 => |number| number,
    i64 => |number| number,
    u64 => |number| number,
    usize => |number| number,
    Fd => |fd| fd.0,
    Null => |_| 0,
    // The kernel reads up to the NUL, which the type guarantees.
    &CStr => |text| text.as_ptr(),
}

/// For the kernel to read.
impl<T: Immutable> Argument for &T {
    fn register(self) -> usize {
        ptr::from_ref(self) as usize
    }
}

/// For the kernel to write. Whatever bytes it leaves there are a valid `T`.
impl<T: FromBytes> Argument for &mut T {
    fn register(self) -> usize {
        ptr::from_mut(self) as usize
    }
}

impl<T: Immutable> Argument for &[T] {
    fn register(self) -> usize {
        self.as_ptr() as usize
    }

    fn count(&self) -> Option<usize> {
        Some(self.len())
    }
}

impl<T: FromBytes> Argument for &mut [T] {
    fn register(self) -> usize {
        self.as_mut_ptr() as usize
    }

    fn count(&self) -> Option<usize> {
        Some(self.len())
    }
}

/// A reference, or null.
impl<T: Argument + core::ops::Deref<Target: Sized>> Argument for Option<T> {
    fn register(self) -> usize {
        self.map_or(0, T::register)
    }
}
