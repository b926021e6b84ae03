//! The CPUs: what each keeps for itself, how it enters the kernel, and how it changes threads.

pub mod context;
pub mod registers;
pub mod trap;

use alloc::sync::Arc;
use core::arch::asm;
use core::cell::Cell;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use aarch64_cpu::asm::{barrier, wfi};
use aarch64_cpu::registers::*;

use crate::memory::translation::Root;

/// A GICv2 can serve no more.
pub const MAX_CPUS: usize = 8;

/// One CPU's own record, which `TPIDR_EL1` points at. Linux: the per-CPU area.
#[repr(C, align(64))]
pub struct Cpu {
    /// The stack that it started on, which later serves to report a fault in the kernel.
    /// Assembly code expects this field first.
    pub boot_stack: AtomicUsize,
    index: usize,
    /// Its name in hardware: the affinity fields of `MPIDR_EL1`.
    affinity: AtomicUsize,
    /// The running thread, with a count of its `Arc`, and its context.
    thread: Cell<*const ()>,
    context: Cell<*const context::Context>,
    /// The user page table in use. It stays while the CPU idles, in case the same process is next.
    pub page_table: Cell<Option<Arc<Root>>>,
}

// SAFETY: the cells are used only through `Cpu::this`, and kernel code is never preempted.
unsafe impl Sync for Cpu {}

static CPUS: [Cpu; MAX_CPUS] = {
    let mut cpus = [const { Cpu::new() }; MAX_CPUS];
    let mut index = 0;
    while index < MAX_CPUS {
        cpus[index].index = index;
        index += 1;
    }
    cpus
};

static COUNT: AtomicUsize = AtomicUsize::new(1);

impl Cpu {
    const fn new() -> Self {
        Self {
            boot_stack: AtomicUsize::new(0),
            index: 0,
            affinity: AtomicUsize::new(0),
            thread: Cell::new(core::ptr::null()),
            context: Cell::new(core::ptr::null()),
            page_table: Cell::new(None),
        }
    }

    pub fn get(index: usize) -> &'static Self {
        &CPUS[index]
    }

    /// The CPU that runs this code. After a thread switch, ask again.
    #[inline(always)]
    pub fn this() -> &'static Self {
        // SAFETY: `enter` is the first thing that a CPU does.
        unsafe { &*(TPIDR_EL1.get() as *const Self) }
    }

    pub fn affinity(&self) -> usize {
        self.affinity.load(Relaxed)
    }

    /// Makes this the record of the running CPU, and prepares that CPU for threads.
    pub fn enter(&'static self) {
        TPIDR_EL1.set(self as *const Self as u64);
        VBAR_EL1.set(trap::vectors() as u64);
        CPACR_EL1.write(CPACR_EL1::FPEN::TrapNothing);
        // SAFETY: user mode may read the virtual counter, and finds nothing in its spare register.
        unsafe { asm!("msr cntkctl_el1, {}", "msr tpidrro_el0, xzr", in(reg) 2usize) };
        crate::memory::translation::leave_identity_map();
    }
}

/// Records the CPUs of the device tree. The one that booted keeps index 0.
pub fn set_affinities(all: impl Iterator<Item = usize>) {
    let own = MPIDR_EL1.get() as usize & 0xff_00ff_ffff;
    let ordered = [own].into_iter().chain(all.filter(|&other| other != own));
    for (cpu, affinity) in CPUS.iter().zip(ordered) {
        cpu.affinity.store(affinity, Relaxed);
        COUNT.store(cpu.index + 1, Relaxed);
    }
}

/// The index of the running CPU.
#[inline(always)]
pub fn cpu_id() -> usize {
    let index = Cpu::this().index;
    // SAFETY: `CPUS` gives each record its own index. Knowing that spares a check on each use.
    unsafe { core::hint::assert_unchecked(index < MAX_CPUS) };
    index
}

/// How many CPUs there are.
pub fn cpu_count() -> usize {
    COUNT.load(Relaxed)
}

/// Sleeps until an interrupt is pending. It stays masked: the caller asks the GIC for it.
pub fn wait_for_interrupt() {
    barrier::dsb(barrier::SY);
    wfi();
}

/// Whether an interrupt waits for this CPU.
#[inline]
pub fn interrupt_is_pending() -> bool {
    let status: usize;
    // SAFETY: it only reads a register.
    unsafe { asm!("mrs {}, isr_el1", out(reg) status, options(nomem, nostack)) };
    status & 1 << 7 != 0
}
