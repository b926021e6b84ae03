//! System calls: how a program asks the kernel for something. Linux: `el0_svc` and
//! `sys_call_table`.
//!
//! The program puts a number in `x8` and up to six arguments in `x0` to `x5`, and runs `svc #0`.
//! The result comes back in `x0`, or a negated [`Errno`] does. Numbers, arguments and meanings are
//! those of Linux on arm64. [`table`] has one row for each.

mod attributes;
mod clocks;
mod descriptors;
mod events;
mod identity;
mod io;
mod locks;
mod memory;
mod paths;
mod process;
mod scheduling;
mod signals;
mod sockets;
mod system;
mod table;
mod traced;

use core::sync::atomic::{AtomicU64, Ordering::Relaxed};

use machine::Registers;
pub use table::describe;

use crate::errno::{Errno, Result};
use crate::memory::{UserAddr, UserPtr, fetch_absent, oom, patiently};
use crate::trace::{self, Group};
use crate::{signal, task};

type Handler = fn(&mut Registers) -> Result<usize>;

/// Where every `svc` arrives.
#[inline(always)]
pub fn system_call(registers: &mut Registers) {
    oom::make_room();
    let result = run(registers);
    match set_result(registers, result) {
        Ok(()) => signal::before_user_mode(registers),
        Err(unfinished) => make_again(registers, unfinished),
    }
}

#[inline(always)]
fn run(registers: &mut Registers) -> Result<usize> {
    if trace::is_on(Group::Syscalls) {
        traced::dispatch_traced(registers)
    } else {
        dispatch(registers)
    }
}

/// Gives back an error that is only for the kernel, and means that the call is unfinished.
#[inline(always)]
fn set_result(registers: &mut Registers, result: Result<usize>) -> Result<()> {
    registers.x[0] = match result {
        Ok(value) => value,
        Err(error) if error.0 < Errno::ERESTARTSYS.0 => usize::from(error.0).wrapping_neg(),
        Err(unfinished) => return Err(unfinished),
    };
    Ok(())
}

/// The call has met a signal, or a page that is on the disk.
#[cold]
#[inline(never)]
fn make_again(registers: &mut Registers, why: Errno) {
    // It is not left to the program to call again: to make room then might cost the same page.
    let result = match why {
        Errno::EABSENT => fetch_absent().and_then(|()| patiently(|| run(registers))),
        _ => Err(why),
    };
    match set_result(registers, result) {
        Ok(()) => signal::before_user_mode(registers),
        Err(interrupted) => signal::deliver(registers, Some(interrupted)),
    }
}

#[inline(always)]
fn dispatch(registers: &mut Registers) -> Result<usize> {
    let handler = table::HANDLERS.get(registers.x[8] as u32 as usize);
    handler.unwrap_or(&(unknown as Handler))(registers)
}

/// Each number is logged once, so that a program cannot flood the console.
fn unknown(registers: &mut Registers) -> Result<usize> {
    static LOGGED: [AtomicU64; 8] = [const { AtomicU64::new(0) }; _];
    let number = registers.x[8] as u32 as usize;
    let (word, bit) = (number.min(511) / 64, 1 << (number.min(511) % 64));
    if LOGGED[word].fetch_or(bit, Relaxed) & bit == 0 {
        let me = task::current();
        log::warn!("{}[{}]: unknown system call {number}", me.name(), me.tid);
    }
    Err(Errno::ENOSYS)
}

/// What a register can be taken as.
trait Argument {
    fn from_register(value: usize) -> Self;
}

macro_rules! integer_arguments {
    ($($type:ty)*) => {$(
        impl Argument for $type {
            #[inline(always)]
            fn from_register(value: usize) -> Self {
                value as Self
            }
        }
    )*};
}

integer_arguments!(i32 u32 i64 u64 isize usize);

impl Argument for UserAddr {
    #[inline(always)]
    fn from_register(value: usize) -> Self {
        Self(value)
    }
}

impl<T> Argument for UserPtr<T> {
    #[inline(always)]
    fn from_register(value: usize) -> Self {
        UserAddr(value).cast()
    }
}

/// What a call can return.
trait Value {
    fn into_register(self) -> usize;
}

impl Value for () {
    fn into_register(self) -> usize {
        0
    }
}

macro_rules! integer_values {
    ($($type:ty)*) => {$(
        impl Value for $type {
            fn into_register(self) -> usize {
                self as usize
            }
        }
    )*};
}

integer_values!(i32 u32 usize);

/// Makes the dispatch table from rows of `NUMBER => module::function(arguments) "what it lacks",`.
/// A call that changes the caller's registers says `; registers` after its arguments.
macro_rules! system_calls {
    ($(
        $number:literal => $module:ident::$name:ident($($argument:ident),* $(; $registers:ident)?)
        $($lacks:literal)?,
    )*) => {
        pub static HANDLERS: [Handler; 440] = {
            let mut handlers = [unknown as Handler; _];
            $(handlers[$number] = |registers| {
                let [$($argument,)* ..] = registers.x;
                $(let $registers = registers;)?
                let result = $module::$name($(Argument::from_register($argument),)* $($registers)?);
                result.map(Value::into_register)
            };)*
            handlers
        };

        /// A call's name and those of its arguments. An unknown call has none.
        pub fn describe(number: usize) -> (&'static str, &'static [&'static str]) {
            match number {
                $($number => (stringify!($name), &[$(stringify!($argument)),*]),)*
                _ => ("", &[]),
            }
        }
    };
}

use system_calls;
