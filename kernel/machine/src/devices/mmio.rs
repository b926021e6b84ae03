//! A device's registers. Linux: `readl` and `writel`.
//!
//! Each access is one plain instruction. The compiler might choose a fancier one for a volatile
//! pointer, which a hypervisor cannot decode.

use core::arch::asm;
use core::ops::Range;

use crate::PhysAddr;

/// A block of 32-bit registers.
#[derive(Clone, Copy, Debug)]
pub struct Mmio {
    base: usize,
    len: usize,
}

#[expect(clippy::len_without_is_empty, reason = "a device has registers")]
impl Mmio {
    /// `None` outside the first GiB, which is all that is mapped for devices.
    ///
    /// # Safety
    /// These physical addresses are a device's registers.
    pub(crate) const unsafe fn new(range: Range<usize>) -> Option<Self> {
        if range.end > stub::tables::GIB {
            return None;
        }
        Some(Self {
            base: PhysAddr(range.start).to_virt_address(),
            len: range.end - range.start,
        })
    }

    /// The first register's address.
    pub fn base(&self) -> *mut u8 {
        self.base as *mut u8
    }

    /// The block's size in bytes.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Reads the register at this offset.
    #[inline]
    pub fn read(&self, offset: usize) -> u32 {
        let value;
        // SAFETY: `address` is one of the device's registers.
        unsafe { asm!("ldr {:w}, [{}]", out(reg) value, in(reg) self.address(offset)) };
        value
    }

    /// Writes the register at this offset.
    #[inline]
    pub fn write(&self, offset: usize, value: u32) {
        // SAFETY: `address` is one of the device's registers.
        unsafe { asm!("str {:w}, [{}]", in(reg) value, in(reg) self.address(offset)) };
    }

    #[inline]
    fn address(&self, offset: usize) -> usize {
        assert!(offset < self.len && offset.is_multiple_of(4));
        self.base + offset
    }
}
