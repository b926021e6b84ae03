//! Physical memory, and the tables that map it. `stub::tables` draws the kernel's address space.
//!
//! ```text
//! allocator ─▶ frame ─▶ page_table (a process's), stack (a thread's), initrd
//!           └▶ heap
//! ```

pub mod allocator;
pub mod frame;
pub mod heap;
pub mod initrd;
pub mod injection;
pub mod page_table;
pub mod stack;
pub mod translation;
pub mod user_copy;

use core::ops::Range;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use stub::{IMAGE_BASE, LINEAR_MAP};

core::arch::global_asm!(include_str!("bytes.s"));

/// The size of a page, and of a frame.
pub const PAGE_SIZE: usize = 4096;

/// An address on the memory bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PhysAddr(pub usize);

impl PhysAddr {
    /// Where the kernel sees it.
    #[inline(always)]
    pub fn to_virt(self) -> *mut u8 {
        self.to_virt_address() as *mut u8
    }

    #[inline(always)]
    pub(crate) const fn to_virt_address(self) -> usize {
        self.0 | LINEAR_MAP
    }
}

/// The physical address behind a pointer into the heap, a frame or a static. A stack has none.
pub fn to_phys(pointer: *const u8) -> Option<PhysAddr> {
    match pointer as usize {
        address @ IMAGE_BASE.. => Some(PhysAddr(address - IMAGE_BASE + IMAGE.load(Relaxed))),
        address @ LINEAR_MAP..stack::REGION => Some(PhysAddr(address - LINEAR_MAP)),
        _ => None,
    }
}

/// Where the boot loader has put `Image`.
static IMAGE: AtomicUsize = AtomicUsize::new(0);

pub fn set_image(start: PhysAddr) {
    IMAGE.store(start.0, Relaxed);
}

/// The physical addresses of `Image`, with its symbol table.
pub fn image() -> Range<usize> {
    let start = IMAGE.load(Relaxed);
    // SAFETY: the header holds the size at this offset, and the stub has mapped it.
    start..start + unsafe { PhysAddr(start + 16).to_virt().cast::<usize>().read() }
}

/// The table of function names, which follows all that the linker placed.
pub fn symbol_table() -> Option<*const u8> {
    unsafe extern "C" {
        static __image_end: u8;
    }
    let table = to_phys(&raw const __image_end)?;
    (IMAGE.load(Relaxed) != 0 && table.0 < image().end).then(|| table.to_virt().cast_const())
}
