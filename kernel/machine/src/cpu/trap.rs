//! Why a CPU has entered the kernel. Linux: `arch/arm64/kernel/entry-common.c`.
//!
//! `vectors.s` saves the user's registers and calls the kernel's `system_call` or `interrupt`
//! directly. Everything else is a fault, which is decoded here first (Arm ARM, `ESR_EL1`).

use aarch64_cpu::registers::{ELR_EL1, ESR_EL1, FAR_EL1, Readable};

use super::registers::Registers;
use crate::backtrace;
use crate::memory::stack;

core::arch::global_asm!(
    include_str!("vectors.s"),
    user_fault = sym user_fault,
    kernel_bug = sym kernel_bug,
);

unsafe extern "C" {
    fn exception_vectors();
    pub fn thread_entry();
}

unsafe extern "Rust" {
    safe fn kernel_fault(registers: &mut Registers, fault: Fault);
}

pub fn vectors() -> usize {
    exception_vectors as *const () as usize
}

/// What a program tried to do with memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Touch {
    /// A load.
    Read,
    /// A store.
    Write,
    /// An instruction fetch.
    Execute,
}

/// An instruction that the CPU could not carry out.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    /// The page table does not allow this at this address.
    Page(usize, Touch),
    /// This address is not aligned as it must be.
    Alignment(usize),
    /// A `brk`.
    Breakpoint,
    /// The instruction does not exist, or not for user mode.
    Instruction,
}

impl Fault {
    #[inline(always)]
    fn decode(stack_pointer: usize) -> Self {
        const WRITE: u64 = 1 << 6;
        const CACHE_MAINTENANCE: u64 = 1 << 8;
        const ALIGNMENT: u64 = 0x21;
        let (syndrome, address) = (ESR_EL1.get(), FAR_EL1.get() as usize);
        match syndrome >> 26 & 0x3f {
            0x24 | 0x25 if syndrome & 0x3f == ALIGNMENT => Self::Alignment(address),
            0x24 | 0x25 if syndrome & (WRITE | CACHE_MAINTENANCE) == WRITE => {
                Self::Page(address, Touch::Write)
            }
            0x24 | 0x25 => Self::Page(address, Touch::Read),
            0x20 | 0x21 => Self::Page(address, Touch::Execute),
            0x22 => Self::Alignment(address),
            0x26 => Self::Alignment(stack_pointer),
            0x3c => Self::Breakpoint,
            _ => Self::Instruction,
        }
    }
}

extern "C" fn user_fault(registers: &mut Registers) {
    let fault = Fault::decode(registers.sp);
    kernel_fault(registers, fault);
}

extern "C" fn kernel_bug(stack_pointer: usize) -> ! {
    let pc = ELR_EL1.get() as usize;
    let (function, offset) = backtrace::symbol(pc).unwrap_or(("", pc));
    match Fault::decode(stack_pointer) {
        Fault::Page(address, _) if stack::is_guard(address) => {
            panic!("kernel stack overflow in {function}")
        }
        fault => {
            let syndrome = ESR_EL1.get();
            panic!("{fault:x?} in the kernel at {function}+{offset:#x} (ESR {syndrome:#x})")
        }
    }
}
