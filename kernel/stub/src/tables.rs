//! The first page tables, and the format of all (Arm ARM, D8.3).
//!
//! Addresses have 39 bits, as on Android phones. Three levels of 512 entries cover 1 GiB, 2 MiB and
//! 4 KiB each. The kernel's half is the top of the address space:
//!
//! ```text
//! 0xffff_ff80_0000_0000  the linear map: 1 GiB of devices, then RAM
//! 0xffff_ffff_8000_0000  kernel stacks, with guard pages (added by the kernel)
//! 0xffff_ffff_c000_0000  Image: code, constants, data
//! ```

use crate::IMAGE_BASE;

/// The MMU uses this entry.
pub const VALID: u64 = 1;
/// The entry points at the next level's table, or on the last level at a page.
pub const NEXT: u64 = VALID | 1 << 1;
/// Cached memory that all CPUs see alike: attribute 0, inner shareable, already accessed.
pub const MEMORY: u64 = 3 << 8 | 1 << 10;
/// Registers: attribute 1, already accessed.
const DEVICE: u64 = 1 << 2 | 1 << 10;
/// User mode may use it.
pub const USER: u64 = 1 << 6;
/// Nobody may write to it.
pub const READ_ONLY: u64 = 1 << 7;
/// It belongs to one address space, so the TLB tags it with that space's number.
pub const NOT_GLOBAL: u64 = 1 << 11;
/// The kernel cannot run it.
pub const NO_KERNEL_EXECUTE: u64 = 1 << 53;
/// User mode cannot run it.
pub const NO_USER_EXECUTE: u64 = 1 << 54;
/// The kernel's writable memory.
pub const DATA: u64 = MEMORY | NO_KERNEL_EXECUTE | NO_USER_EXECUTE;
const CODE: u64 = MEMORY | READ_ONLY | NO_USER_EXECUTE;

/// What one entry of the top level covers.
pub const GIB: usize = 1 << 30;
const PAGE: usize = 1 << 12;
const LEAVES: usize = 4;

type Table = [u64; 512];

/// Where `linker.ld` has put the kernel's parts.
#[repr(C)]
pub struct Layout {
    text: usize,
    rodata: usize,
    data: usize,
    end: usize,
}

/// The tables, which start as zeros. `entry.s` knows the places of the first two.
#[repr(C, align(4096))]
pub struct Tables {
    /// Maps the stub to itself, for the few instructions between "MMU on" and the jump.
    identity: Table,
    kernel: Table,
    image: Table,
    image_pages: [u64; 512 * LEAVES],
}

impl Tables {
    #[inline(always)]
    pub(crate) fn build(&mut self, image: usize, layout: &Layout, device_tree: usize) {
        self.identity[image / GIB % 512] = block(image, CODE);

        // Enough of the linear map to read the device tree, which tells the kernel the rest.
        self.kernel[0] = block(0, DEVICE | NO_KERNEL_EXECUTE | NO_USER_EXECUTE);
        self.kernel[image / GIB % 512] = block(image, DATA);
        self.kernel[device_tree / GIB % 512] = block(device_tree, DATA);

        self.kernel[IMAGE_BASE / GIB % 512] = &raw const self.image as u64 | NEXT;
        let mut address = layout.text;
        while address < layout.end {
            let permissions = match address {
                _ if address < layout.rodata => CODE,
                _ if address < layout.data => DATA | READ_ONLY,
                _ => DATA,
            };
            let page = (address - IMAGE_BASE) / PAGE % (512 * LEAVES);
            self.image[page / 512] = &raw const self.image_pages[page & !511] as u64 | NEXT;
            self.image_pages[page] = (image + page * PAGE) as u64 | permissions | NEXT;
            address += PAGE;
        }
    }
}

/// The top-level entry that maps the whole GiB around a physical address.
#[inline(always)]
pub const fn block(address: usize, attributes: u64) -> u64 {
    (address / GIB * GIB) as u64 | attributes | VALID
}
