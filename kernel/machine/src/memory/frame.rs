//! A page of RAM that is freed with its last owner. Linux: `struct page`.
//!
//! A program may write to a frame at any moment, so its bytes are only ever copied, never borrowed.

use alloc::vec::Vec;
use core::arch::asm;
use core::ops::Range;

use super::allocator::{self, NoMemory, RESERVE};
use super::user_copy::copy;
use super::{PAGE_SIZE, PhysAddr};

/// A counted reference to a page.
#[derive(Debug)]
pub struct Frame(PhysAddr);

impl Frame {
    /// A page of zeros.
    #[inline]
    pub fn zeroed() -> Result<Self, NoMemory> {
        let frame = Self(allocator::allocate(1, RESERVE)?);
        // SAFETY: it writes the new page, 256 bytes in each round.
        unsafe {
            asm!(
                "1:",
                ".rept 16",
                "stp xzr, xzr, [{at}], #16",
                ".endr",
                "tst {at}, #4095",
                "b.ne 1b",
                at = inout(reg) frame.0.to_virt() => _,
                options(nostack),
            );
        }
        Ok(frame)
    }

    /// A new page with the same bytes.
    #[inline]
    pub fn duplicate(&self) -> Result<Self, NoMemory> {
        let frame = Self(allocator::allocate(1, RESERVE)?);
        // SAFETY: both are whole pages.
        unsafe { copy(frame.0.to_virt(), self.0.to_virt(), PAGE_SIZE) };
        Ok(frame)
    }

    /// Zeroed pages that follow each other in physical memory, for a device.
    pub fn contiguous(pages: usize) -> Result<Vec<Self>, NoMemory> {
        let (mut frames, run) = (Vec::new(), pages.next_power_of_two());
        frames.try_reserve_exact(run).map_err(|_| NoMemory)?;
        let first = allocator::allocate(run, RESERVE)?.0;
        frames.extend(allocator::pages_of(first..first + run * PAGE_SIZE).map(Self));
        frames.truncate(pages);
        frames.iter().for_each(|frame| frame.zero(0..PAGE_SIZE));
        Ok(frames)
    }

    /// Where it lies.
    #[inline]
    pub fn address(&self) -> PhysAddr {
        self.0
    }

    /// How many references and page table entries it has.
    #[inline]
    pub fn owners(&self) -> usize {
        // SAFETY: this is one of them.
        unsafe { allocator::owners(self.0) }
    }

    /// Whether anybody else has it.
    #[inline]
    pub fn is_shared(&self) -> bool {
        self.owners() > 1
    }

    /// Copies bytes out of it.
    #[inline]
    pub fn read(&self, offset: usize, bytes: &mut [u8]) {
        // SAFETY: `part` checks the range.
        unsafe {
            copy(
                bytes.as_mut_ptr(),
                self.part(offset, bytes.len()),
                bytes.len(),
            )
        };
    }

    /// Copies bytes into it.
    #[inline]
    pub fn write(&self, offset: usize, bytes: &[u8]) {
        // SAFETY: `part` checks the range.
        unsafe { copy(self.part(offset, bytes.len()), bytes.as_ptr(), bytes.len()) };
    }

    /// Clears a part of it.
    pub fn zero(&self, range: Range<usize>) {
        // SAFETY: `part` checks the range.
        unsafe {
            self.part(range.start, range.len())
                .write_bytes(0, range.len())
        };
    }

    #[inline(always)]
    pub(super) fn part(&self, offset: usize, len: usize) -> *mut u8 {
        assert!(offset <= PAGE_SIZE && len <= PAGE_SIZE - offset);
        self.0.to_virt().wrapping_add(offset)
    }

    /// Turns the reference into a bare address, for a page table to keep.
    #[inline(always)]
    pub(super) fn into_raw(self) -> PhysAddr {
        core::mem::ManuallyDrop::new(self).0
    }

    /// # Safety
    /// The caller owns a count of this page, and hands it over.
    #[inline(always)]
    pub(super) unsafe fn from_raw(address: PhysAddr) -> Self {
        Self(address)
    }
}

impl Clone for Frame {
    #[inline(always)]
    fn clone(&self) -> Self {
        // SAFETY: this is an owner.
        unsafe { allocator::share(self.0) };
        Self(self.0)
    }
}

impl Drop for Frame {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: this is an owner, and it ends here.
        unsafe { allocator::disown(self.0) };
    }
}
