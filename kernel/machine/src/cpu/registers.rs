//! A user thread's registers. Linux: `pt_regs` and `user_fpsimd_state`.
//!
//! The general ones are saved on each entry to the kernel. The vector registers and the thread
//! pointer stay in the CPU until another thread needs it: a long copy puts back the few that it
//! borrows, and no other kernel code uses them.

use core::arch::asm;

use aarch64_cpu::registers::{Readable, TPIDR_EL0, Writeable};

/// The general registers, as `vectors.s` keeps them at the top of the thread's kernel stack.
#[derive(Clone, Debug, Default)]
#[repr(C, align(16))]
pub struct Registers {
    /// `x0` to `x30`.
    pub x: [usize; 31],
    /// The stack pointer.
    pub sp: usize,
    /// Where the thread goes on.
    pub pc: usize,
    /// Private, since it also holds the exception level to return to.
    pstate: usize,
}

impl Registers {
    const CONDITION_FLAGS: usize = 0xf << 28;

    /// The condition flags, in their places in `PSTATE`.
    pub fn flags(&self) -> usize {
        self.pstate & Self::CONDITION_FLAGS
    }

    /// Sets the condition flags. All else is ignored, so a program cannot raise its privilege.
    pub fn set_flags(&mut self, pstate: usize) {
        self.pstate = pstate & Self::CONDITION_FLAGS;
    }
}

/// The floating-point and vector registers.
#[derive(Clone, Debug, Default)]
#[repr(C, align(16))]
pub struct Vectors {
    /// `q0` to `q31`.
    pub q: [u128; 32],
    /// `FPSR`.
    pub status: u32,
    /// `FPCR`.
    pub control: u32,
}

/// Applies `st1` or `ld1` to all of the vector registers, four at a time.
macro_rules! each_four {
    ($instruction:literal: $($first:literal $last:literal),*) => {
        concat!($($instruction, " {{v", $first, ".2d-v", $last, ".2d}}, [{base}], #64\n"),*)
    };
    ($instruction:literal) => {
        each_four!($instruction: 0 3, 4 7, 8 11, 12 15, 16 19, 20 23, 24 27, 28 31)
    };
}

impl Vectors {
    /// Copies the running thread's registers into this.
    #[inline(always)]
    pub fn save(&mut self) {
        // SAFETY: it writes the 512 bytes of `q`.
        unsafe {
            asm!(
                ".arch_extension simd",
                each_four!("st1"),
                "mrs {status:x}, fpsr",
                "mrs {control:x}, fpcr",
                base = inout(reg) self.q.as_mut_ptr() => _,
                status = out(reg) self.status,
                control = out(reg) self.control,
                options(nostack),
            );
        }
    }

    /// Gives these registers to the running thread.
    #[inline(always)]
    pub fn load(&self) {
        // SAFETY: it reads `q`, and the kernel keeps nothing in the registers that it changes.
        unsafe {
            asm!(
                ".arch_extension simd",
                each_four!("ld1"),
                "msr fpsr, {status}",
                "msr fpcr, {control}",
                base = inout(reg) self.q.as_ptr() => _,
                status = in(reg) self.status as u64,
                control = in(reg) self.control as u64,
                options(nostack, readonly),
            );
        }
    }
}

/// The running thread's pointer to its thread-local storage.
#[inline(always)]
pub fn thread_pointer() -> usize {
    TPIDR_EL0.get() as usize
}

/// Sets that pointer.
#[inline(always)]
pub fn set_thread_pointer(pointer: usize) {
    TPIDR_EL0.set(pointer as u64);
}
