//! The hardware, behind safe interfaces. Linux: `arch/arm64`, and the lowest part of `mm`.
//!
//! All of the kernel's `unsafe` is in this crate and in the boot stub. Nothing here knows what a
//! process or a file is. The kernel proper plugs in with [`kernel!`].
//!
//! One rule keeps it simple: **kernel code always runs with interrupts masked.** They are taken
//! from user mode, or looked for on purpose, so nothing is ever preempted under a lock.

#![no_std]
#![cfg(target_os = "none")]

extern crate alloc;

pub mod backtrace;
mod board;
mod boot;
mod cpu;
mod devices;
mod lock;
mod memory;
pub mod virtio;

pub use board::{Board, BootError, Device};
pub use boot::start_cpu;
pub use cpu::context::{Context, Current, Thread, current, run_first, switch_to};
pub use cpu::registers::{Registers, Vectors, set_thread_pointer, thread_pointer};
pub use cpu::trap::{Fault, Touch};
pub use cpu::{MAX_CPUS, cpu_count, cpu_id, interrupt_is_pending, wait_for_interrupt};
pub use devices::gic::Irq;
pub use devices::mmio::Mmio;
pub use devices::{console, gic, psci, timer};
pub use lock::{SpinGuard, SpinLock};
pub use memory::allocator::{
    LOW as LOW_PAGES, MemoryUsage, NoMemory, free_pages, memory_is_critical, memory_is_low,
    memory_usage,
};
pub use memory::frame::Frame;
pub use memory::heap::heap_cost;
pub use memory::initrd::Initrd;
pub use memory::injection;
pub use memory::page_table::{Access, PageTable, Slot, USER_END};
pub use memory::stack::STACK_SIZE;
pub use memory::user_copy::{self, CopyFault};
pub use memory::{PAGE_SIZE, PhysAddr, to_phys};

#[doc(hidden)]
pub use alloc::sync::Arc;

/// Names the kernel's thread type, which has a field `context`, and its entry points.
///
/// - `start` gets the board on the first CPU, and `start_secondary` runs on each of the others.
/// - `system_call`, `fault` and `interrupt` get the user's registers, and return to user mode.
/// - `first_run` is where a new thread begins. It gets the thread that ran before it.
#[macro_export]
macro_rules! kernel {
    (
        thread: $thread:ty,
        start: $start:path,
        start_secondary: $start_secondary:path,
        first_run: $first_run:path,
        system_call: $system_call:path,
        fault: $fault:path,
        interrupt: $interrupt:path,
    ) => {
        // SAFETY: a second use of this macro would define the symbols below twice.
        unsafe impl $crate::Thread for $thread {
            #[inline(always)]
            fn context(&self) -> &$crate::Context {
                &self.context
            }
        }

        const _: () = {
            use $crate::{Arc, Board, BootError, Fault, Registers};

            #[unsafe(no_mangle)]
            fn kernel_start(board: ::core::result::Result<Board, BootError>) -> ! {
                $start(board)
            }

            #[unsafe(no_mangle)]
            fn kernel_start_secondary() -> ! {
                $start_secondary()
            }

            #[unsafe(no_mangle)]
            extern "C" fn kernel_first_run(previous: *const $thread, registers: &mut Registers) {
                // SAFETY: `switch_to` hands its caller's count over to the thread that it starts.
                $first_run(unsafe { $crate::Context::take_over(previous) }, registers)
            }

            #[unsafe(no_mangle)]
            extern "C" fn kernel_system_call(registers: &mut Registers) {
                $system_call(registers)
            }

            #[unsafe(no_mangle)]
            fn kernel_fault(registers: &mut Registers, fault: Fault) {
                $fault(registers, fault)
            }

            #[unsafe(no_mangle)]
            extern "C" fn kernel_interrupt(registers: &mut Registers) {
                $interrupt(registers)
            }
        };
    };
}
