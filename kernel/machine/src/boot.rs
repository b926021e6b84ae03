//! From the stub's jump to the kernel's `start`. Linux: `setup_arch` and `secondary_start_kernel`.

use core::arch::naked_asm;
use core::sync::atomic::Ordering::Release;

use crate::board::{self, Board, BootError};
use crate::cpu::{self, Cpu};
use crate::devices::{gic, psci, timer};
use crate::memory::{self, PhysAddr, stack::Stack};

unsafe extern "Rust" {
    safe fn kernel_start(board: Result<Board, BootError>) -> !;
    safe fn kernel_start_secondary() -> !;
}

#[repr(align(16))]
struct BootStack([u8; 64 * 1024]);

static mut BOOT_STACK: BootStack = BootStack([0; _]);

/// Where the stub jumps, with the physical addresses of the device tree and of `Image`.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn kernel_entry(device_tree: usize, image: usize) -> ! {
    naked_asm!(
        "ldr x2, ={stack} + {size}",
        "mov sp, x2",
        "mov x29, xzr",
        "mov x30, xzr",
        "b {setup_arch}",
        stack = sym BOOT_STACK,
        size = const size_of::<BootStack>(),
        setup_arch = sym setup_arch,
    )
}

unsafe extern "C" fn setup_arch(device_tree: usize, image: usize) -> ! {
    // SAFETY: this only takes the array's address.
    let stack = unsafe { &raw const BOOT_STACK.0 } as usize;
    let first = Cpu::get(0);
    first
        .boot_stack
        .store(stack + size_of::<BootStack>(), Release);
    memory::set_image(PhysAddr(image));
    first.enter();
    timer::init();
    // SAFETY: the stub has mapped the tree, and this runs once, before anything allocates.
    kernel_start(unsafe { board::discover(PhysAddr(device_tree)) })
}

/// Starts the CPU with this index, which then runs the kernel's `start_secondary`.
pub fn start_cpu(index: usize) -> Result<(), &'static str> {
    assert!((1..cpu::cpu_count()).contains(&index));
    let cpu = Cpu::get(index);
    let stack = Stack::new().map_err(|_| "no memory for its stack")?;
    let entry = PhysAddr(memory::image().start + stub::SECONDARY_ENTRY);
    cpu.boot_stack.store(stack.top(), Release);
    core::mem::forget(stack);
    // SAFETY: the stub's entry takes a `Cpu`, whose stack is now ready.
    unsafe { psci::cpu_on(cpu.affinity(), entry, cpu as *const Cpu as usize) }
}

/// Where the stub jumps on every other CPU.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn secondary_entry(cpu: &'static Cpu) -> ! {
    naked_asm!(
        "ldr x1, [x0]",
        "mov sp, x1",
        "mov x29, xzr",
        "mov x30, xzr",
        "b {}",
        sym setup_secondary,
    )
}

extern "C" fn setup_secondary(cpu: &'static Cpu) -> ! {
    cpu.enter();
    gic::init_this_cpu();
    kernel_start_secondary()
}
