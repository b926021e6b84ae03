//! Userspace's small standard library, over Linux's arm64 system calls. Android: bionic.
//!
//! It is shaped like `std`, and it keeps the `unsafe` that programs would otherwise need.
//! A program names its entry point with [`main!`]:
//!
//! ```text
//! #![no_std]
//! #![no_main]
//!
//! sys::main!(main);
//!
//! fn main() -> sys::Result<()> {
//!     sys::print!("{}", sys::fs::read_to_string("/init.rc")?);
//!     Ok(())
//! }
//! ```
//!
//! No safe function here lets its caller break Rust's rules for memory. As in `std`, what a program
//! can ask the system to do to it from outside, such as loading a kernel module, is left aside.
//! So is a [`mem::Mapping`] of `/dev/binder` across a fork, which the child does not inherit.
//! Unlike in `std`, a descriptor is only a number, and no type keeps you from closing another's.
//!
//! On the host, where libraries are unit-tested, locks, threads, clocks, printing and anonymous
//! memory work. Every other call fails with `ENOSYS`.

#![cfg_attr(not(test), no_std)]

extern crate alloc;
#[cfg(all(not(target_os = "none"), not(test)))]
extern crate std;

#[macro_use]
pub mod raw;

pub mod backtrace;
mod calls;
pub mod credentials;
pub mod env;
mod errno;
pub mod fd;
pub mod fs;
pub mod heap;
pub mod io;
pub mod looper;
pub mod mem;
pub mod net;
pub mod options;
pub mod poll;
pub mod proc;
pub mod process;
pub mod rt;
pub mod sched;
pub mod signal;
pub mod sync;
pub mod system;
pub mod terminal;
pub mod thread;
pub mod time;
pub mod users;

// The few things that cannot be written as a system call, once for each place we run in.
#[cfg_attr(target_os = "none", path = "platform/guest.rs")]
#[cfg_attr(not(target_os = "none"), path = "platform/host.rs")]
mod platform;

pub use errno::{Errno, Result};
/// Linux's constants, such as `abi::O_RDONLY` and `abi::__NR_read`.
pub use linux_raw_sys::general as abi;
