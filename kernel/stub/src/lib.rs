//! The boot stub: the first code to run. Linux: `arch/arm64/kernel/head.S`.
//!
//! A boot loader jumps to the start of `Image` with the MMU off and the device tree's address in
//! `x0`. `entry.s` drops from EL2 to EL1 if it must and calls [`stub_main`], which says hello and
//! builds the first page tables. `entry.s` then turns the MMU on and jumps to the kernel.
//!
//! The kernel's code is out of reach until then, and that includes `core`. So all here is inlined
//! into one function in the stub's own section, and nothing may panic.

#![no_std]
#![cfg(target_os = "none")]

mod console;
pub mod tables;

/// Where the kernel sees physical address 0, and all memory and devices after it.
pub const LINEAR_MAP: usize = 0xffff_ff80_0000_0000;
/// Where the kernel sees the start of `Image`.
pub const IMAGE_BASE: usize = 0xffff_ffff_c000_0000;
/// The PL011 of QEMU's `virt`, for what must be said before the device tree is read.
pub const EARLY_UART: usize = 0x0900_0000;
/// The offset in `Image` at which the other CPUs start: right after the header.
pub const SECONDARY_ENTRY: usize = 64;

core::arch::global_asm!(
    include_str!("entry.s"),
    stub_main = sym stub_main,
    tables_size = const size_of::<tables::Tables>(),
);

/// The stub's work. All addresses are physical.
///
/// # Safety
/// Only `entry.s` may call it.
#[unsafe(link_section = ".stub.text")]
pub unsafe extern "C" fn stub_main(
    device_tree: usize,
    exception_level: u8,
    image: usize,
    layout: &tables::Layout,
    tables: &mut tables::Tables,
) {
    // SAFETY: the boot protocol promises a device tree there, and the MMU is off.
    unsafe { console::greet(device_tree, exception_level) };
    tables.build(image, layout, device_tree);
}
