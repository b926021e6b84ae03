//! The archive that the boot loader left in memory. Linux: `initrd_start` and `free_initrd_mem`.

use core::ops::Range;

use super::{PAGE_SIZE, PhysAddr, allocator};
use crate::Frame;

/// The initrd. Dropping it frees all its pages but those that files have taken.
pub struct Initrd(Range<usize>);

impl Initrd {
    /// # Safety
    /// The allocator has taken this range, and nobody else will release it.
    pub(crate) unsafe fn new(range: Range<usize>) -> Self {
        Self(range)
    }

    /// The archive.
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: this owns the pages, and no program runs before it is dropped.
        unsafe { core::slice::from_raw_parts(PhysAddr(self.0.start).to_virt(), self.0.len()) }
    }

    /// The page that begins at this offset, if one does: a file can keep it in place of a copy.
    pub fn frame_at(&self, offset: usize) -> Option<Frame> {
        let page = PhysAddr(self.0.start.checked_add(offset)?);
        let is_whole = page.0.is_multiple_of(PAGE_SIZE) && page.0 <= self.0.end - PAGE_SIZE;
        // SAFETY: this owns the page, and adds the count that the frame takes.
        is_whole.then(|| unsafe {
            allocator::share(page);
            Frame::from_raw(page)
        })
    }
}

impl Drop for Initrd {
    fn drop(&mut self) {
        // SAFETY: see `new`; `bytes` borrows from this.
        unsafe { allocator::release(self.0.clone()) };
    }
}
