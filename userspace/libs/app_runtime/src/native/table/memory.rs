//! The process's one heap. Each function's caller keeps the rules of `GlobalAlloc`.

use alloc::alloc::{Layout, alloc, dealloc, realloc};

pub unsafe extern "C" fn allocate(size: usize, align: usize) -> *mut u8 {
    // SAFETY: the two numbers are those of a layout that is not empty.
    unsafe { alloc(Layout::from_size_align_unchecked(size, align)) }
}

pub unsafe extern "C" fn reallocate(
    block: *mut u8,
    size: usize,
    align: usize,
    new: usize,
) -> *mut u8 {
    // SAFETY: the block came from this heap, with this layout.
    unsafe { realloc(block, Layout::from_size_align_unchecked(size, align), new) }
}

pub unsafe extern "C" fn free(block: *mut u8, size: usize, align: usize) {
    // SAFETY: the block came from this heap, with this layout.
    unsafe { dealloc(block, Layout::from_size_align_unchecked(size, align)) }
}
