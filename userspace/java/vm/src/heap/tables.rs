//! Tables that start empty and are filled in with no lock. Android: `LinearAlloc`.
//!
//! A file's cache has a row for each of tens of thousands of methods, and few are ever used. So a
//! table is fresh pages, which take no memory until a row in them is written.

use core::marker::PhantomData;
use core::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};
use core::sync::atomic::{AtomicPtr, AtomicU8, AtomicU32};
use sys::mem::Mapping;

/// A place for a reference to something that lasts for good. It is set at most once.
#[repr(transparent)]
pub struct Slot<T: 'static>(AtomicPtr<T>, PhantomData<&'static T>);

impl<T> Slot<T> {
    #[inline(always)]
    pub fn get(&self) -> Option<&'static T> {
        // SAFETY: it is null, or `set` made it of a `&'static T`. What that points to was written
        // before the pointer was, and no CPU reads through a pointer before it has read the
        // pointer.
        unsafe { self.0.load(Relaxed).as_ref() }
    }

    /// Sets it, unless another thread was first, and gives what it then holds.
    pub fn set(&self, value: &'static T) -> &'static T {
        let pointer = core::ptr::from_ref(value).cast_mut();
        let _ = self
            .0
            .compare_exchange(core::ptr::null_mut(), pointer, AcqRel, Acquire);
        self.get().unwrap_or(value)
    }
}

impl<T> Default for Slot<T> {
    fn default() -> Self {
        Self(AtomicPtr::default(), PhantomData)
    }
}

/// A type that may be a table's row.
///
/// # Safety
/// Bytes that are all zero must be a value of it, and it must need no alignment above 8.
pub unsafe trait Row {}

// SAFETY: zero is a number.
unsafe impl Row for AtomicU8 {}
// SAFETY: zero is a number.
unsafe impl Row for AtomicU32 {}
// SAFETY: a null pointer is an empty slot.
unsafe impl<T> Row for Slot<T> {}

/// A table that lasts for good.
pub fn zeroed_table<T: Row>(rows: usize) -> sys::Result<&'static [T]> {
    let start = Mapping::anonymous((rows * size_of::<T>()).max(1))?.leak();
    // SAFETY: the memory is zero, aligned and never unmapped, and `T` is a `Row`.
    Ok(unsafe { core::slice::from_raw_parts(start.as_ptr().cast(), rows) })
}
