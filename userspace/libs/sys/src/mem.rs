//! Memory mappings.

use crate::abi::*;
use crate::{Errno, Result, fd::Fd, platform};
use core::mem::ManuallyDrop;
use core::ops::Range;
use core::ptr::NonNull;
use core::sync::atomic::AtomicU32;

/// The unit in which memory is mapped.
pub const PAGE_SIZE: usize = 4096;

/// What a mapping's pages may be used for: `abi::PROT_*`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Protection(pub u32);

impl Protection {
    /// Nothing.
    pub const NONE: Self = Self(PROT_NONE);
    /// Reading.
    pub const READ: Self = Self(PROT_READ);
    /// Reading and writing.
    pub const READ_WRITE: Self = Self(PROT_READ | PROT_WRITE);
    /// Reading and running.
    pub const READ_EXECUTE: Self = Self(PROT_READ | PROT_EXEC);
}

/// Pages that are unmapped when this is dropped.
#[derive(Debug)]
pub struct Mapping {
    start: NonNull<u8>,
    length: usize,
}

// SAFETY: a mapping belongs to the process, not to a thread.
unsafe impl Send for Mapping {}
// SAFETY: a shared `Mapping` gives out only raw pointers and atomics without `unsafe`.
unsafe impl Sync for Mapping {}

#[allow(
    clippy::len_without_is_empty,
    reason = "the kernel maps no empty range"
)]
impl Mapping {
    /// Zeroed private memory to read and write.
    pub fn anonymous(length: usize) -> Result<Self> {
        Self::anonymous_near(0, length)
    }

    /// Like [`anonymous`](Self::anonymous), at `address` if that is free.
    pub fn anonymous_near(address: usize, length: usize) -> Result<Self> {
        let start = platform::map_zeroed(address, length)?;
        Ok(Self { start, length })
    }

    /// The start of a file or a device, shared with all who map it.
    pub fn shared(file: Fd, length: usize, protection: Protection) -> Result<Self> {
        Self::of_file(length, protection, MAP_SHARED, file)
    }

    /// The start of a file or a device, where writes stay in this process.
    pub fn private(file: Fd, length: usize, protection: Protection) -> Result<Self> {
        Self::of_file(length, protection, MAP_PRIVATE, file)
    }

    fn of_file(length: usize, allowed: Protection, flags: u32, file: Fd) -> Result<Self> {
        // SAFETY: none of the callers above passes `MAP_FIXED`, so the kernel replaces nothing.
        let start = unsafe { syscall!(__NR_mmap, 0, length, allowed.0, flags, file) }?;
        Ok(Self {
            start: NonNull::new(start as *mut u8).ok_or(Errno::ENOMEM)?,
            length,
        })
    }

    /// Replaces whole pages of it with those of a file from `offset` on, privately.
    ///
    /// # Safety
    /// Nothing may be borrowing those pages.
    pub unsafe fn overlay(
        &self,
        pages: Range<usize>,
        protection: Protection,
        (file, offset): (Fd, u64),
    ) -> Result<()> {
        assert!(pages.end <= self.length.next_multiple_of(PAGE_SIZE));
        let (start, length) = (self.as_ptr().addr() + pages.start, pages.len());
        let flags = MAP_PRIVATE | MAP_FIXED;
        // SAFETY: the pages that are replaced are this mapping's, and the caller answers for
        // their users.
        unsafe { syscall!(__NR_mmap, start, length, protection.0, flags, file, offset) }.map(drop)
    }

    /// The first byte.
    pub fn as_ptr(&self) -> *mut u8 {
        self.start.as_ptr()
    }

    /// The length that was asked for.
    pub fn len(&self) -> usize {
        self.length
    }

    /// The memory as words that other processes may change at any time.
    ///
    /// Using them in a way that the protection forbids ends the process with `SIGSEGV`.
    pub fn as_atomics(&self) -> &[AtomicU32] {
        // SAFETY: the memory is aligned and mapped while borrowed; any bits are a `u32`.
        unsafe { core::slice::from_raw_parts(self.as_ptr().cast(), self.length / 4) }
    }

    /// The memory as bytes.
    ///
    /// # Safety
    /// It must be readable, and nobody may change it while it is borrowed.
    pub unsafe fn as_slice(&self) -> &[u8] {
        // SAFETY: the caller's promise.
        unsafe { core::slice::from_raw_parts(self.as_ptr(), self.length) }
    }

    /// The memory as bytes to change.
    ///
    /// # Safety
    /// It must be writable, and nobody else may change it while it is borrowed.
    pub unsafe fn as_mut_slice(&mut self) -> &mut [u8] {
        // SAFETY: the caller's promise.
        unsafe { core::slice::from_raw_parts_mut(self.as_ptr(), self.length) }
    }

    /// Makes whole pages of an anonymous mapping zero again, and gives their memory back.
    ///
    /// # Safety
    /// Nothing may be using those pages.
    pub unsafe fn discard(&self, pages: Range<usize>) {
        assert!(pages.end <= self.length && (pages.start | pages.end).is_multiple_of(PAGE_SIZE));
        // SAFETY: the pages are this mapping's, and the caller answers for their users.
        unsafe { platform::discard(self.start.add(pages.start), pages.len()) }
    }

    /// Changes the protection of the pages at the offsets `range`.
    ///
    /// # Safety
    /// Nothing may go on using them in a way that is no longer allowed.
    pub unsafe fn protect(&self, range: Range<usize>, protection: Protection) -> Result<()> {
        if range.end > self.length.next_multiple_of(PAGE_SIZE) {
            return Err(Errno::EINVAL);
        }
        let start = self.as_ptr().addr() + range.start;
        // SAFETY: the pages are this mapping's, and the caller answers for their users.
        unsafe { syscall!(__NR_mprotect, start, range.len(), protection.0) }.map(drop)
    }

    /// Keeps the pages mapped for good.
    pub fn leak(self) -> NonNull<u8> {
        core::mem::ManuallyDrop::new(self).start
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: the pages are ours, and every borrow of them has ended.
        unsafe { platform::unmap(self.start, self.length) };
    }
}

/// A whole file, to read for as long as the process lives. All who map it share its pages.
///
/// It is for code and data that are replaced by a rename, and never written in place.
pub fn map_for_good(file: Fd) -> Result<&'static [u8]> {
    let length = file.metadata()?.size as usize;
    if length == 0 {
        return Ok(&[]);
    }
    let mapping = ManuallyDrop::new(Mapping::private(file, length, Protection::READ)?);
    // SAFETY: it is readable, and never unmapped. Writing to the file meanwhile would be harm from
    // outside, like writing to the program's own executable.
    Ok(unsafe { core::slice::from_raw_parts(mapping.as_ptr(), length) })
}

/// Sleeps if a word of shared memory still holds `seen`, until [`wake_all`] or for no reason.
pub fn wait_while_equal(word: &AtomicU32, seen: u32) {
    // SAFETY: a wait only reads the word, atomically.
    let _ = unsafe { syscall!(__NR_futex, word.as_ptr() as usize, FUTEX_WAIT, seen) };
}

/// Wakes the threads of all processes that wait on a word of shared memory.
pub fn wake_all(word: &AtomicU32) {
    // SAFETY: a wake uses the address only as a name.
    let _ = unsafe { syscall!(__NR_futex, word.as_ptr() as usize, FUTEX_WAKE, i32::MAX) };
}
