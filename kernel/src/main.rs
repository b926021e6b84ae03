//! Morula's kernel: the part of Linux that Android cannot do without.
//!
//! It starts `/init`, and knows no other program. From then on it runs only when asked: for a
//! system call, a fault or an interrupt. Begin with [`boot`], then [`syscall`].
//!
//! Kernel code is never preempted. Only the disk has locks that sleep, and they come first. All
//! others are spin locks. They nest in this order:
//!
//! ```text
//! a position in a file on the disk ─▶ the disk's volume ─▶ the driver's queue ─▶ all below
//! the killer's census ─▶ all below
//! files, binder, futexes ─▶ address space ─▶ a file's pages ──┐
//! births ─▶ process table ─▶ process state ─▶ thread signals ─┴▶ wait queue ─▶ run queue ─▶ heap
//! ```

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

extern crate alloc;

mod binder;
mod boot;
mod drivers;
mod errno;
mod fs;
mod interrupt;
mod ipc;
mod memory;
mod panic;
mod printk;
mod random;
mod signal;
mod syscall;
mod sysrq;
mod task;
mod time;
mod trace;

/// Linux's constants.
use linux_raw_sys::general as abi;

machine::kernel! {
    thread: task::Thread,
    start: boot::start_kernel,
    start_secondary: boot::start_secondary,
    first_run: task::first_run,
    system_call: syscall::system_call,
    fault: memory::user_fault,
    interrupt: interrupt::from_user,
}
