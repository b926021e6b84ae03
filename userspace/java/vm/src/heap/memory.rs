//! The heap's bytes, and references into them. Android: `mirror::Object`, `MemMap`.
//!
//! ```text
//! an object:  | class | lock | references | other words | longs and doubles |
//! an array:   | class | lock | length | elements |
//! ```
//!
//! Java threads may race, so each access is atomic. Every address is checked here. Only the
//! interpreter's loop goes around that, through [`Memory::base`].

use core::num::NonZeroU32;
use core::ops::Range;
use core::sync::atomic::Ordering::{Relaxed, Release};
use core::sync::atomic::{AtomicU32, AtomicU64, fence};
use sys::mem::{Mapping, PAGE_SIZE};

/// Offsets within every object.
pub mod layout {
    /// Its class's id.
    pub const CLASS: u32 = 0;
    /// Its monitor.
    pub const LOCK: u32 = 4;
    /// Where the fields begin.
    pub const HEADER: u32 = 8;
    /// An array's length.
    pub const LENGTH: u32 = 8;
    /// Every object starts at a multiple of this.
    pub const ALIGNMENT: u32 = 8;

    /// Where an array's elements begin, if each takes `1 << shift` bytes.
    pub const fn elements(shift: u8) -> u32 {
        if shift == 3 { 16 } else { 12 }
    }
}

/// The reference to the heap's first byte, which is where ART's heap starts too. The collector
/// cannot tell a number in a register from a reference, and few numbers are as large as this.
pub const FIRST_ADDRESS: u32 = 0x12c0_0000;

/// A reference to an object. As on Android, it takes 32 bits. `null` is `None`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ref(NonZeroU32);

impl Ref {
    #[inline(always)]
    pub(crate) fn from_word(word: u32) -> Option<Self> {
        NonZeroU32::new(word).map(Self)
    }

    #[inline(always)]
    pub(crate) fn address(self) -> u32 {
        self.0.get()
    }

    /// What `System.identityHashCode` says. The object never moves, so nothing need be stored.
    pub fn identity_hash(self) -> i32 {
        // Knuth's multiplier spreads neighbours over all of the 28 bits that Android gives.
        (self.address().wrapping_mul(0x9e37_79b1) >> 4) as i32
    }
}

/// The mapping that holds all objects.
pub struct Memory(Mapping);

macro_rules! cells {
    ($($name:ident: $atomic:ty,)*) => {$(
        #[inline(always)]
        pub fn $name(&self, object: Ref, offset: u32) -> &$atomic {
            let address = object.address().wrapping_add(offset);
            assert!((address as usize).is_multiple_of(size_of::<$atomic>()));
            // SAFETY: it is inside the mapping and aligned, and any bits are an integer.
            unsafe { &*self.pointer(address, size_of::<$atomic>()).cast() }
        }
    )*};
}

impl Memory {
    /// Where that place is free, as it is in the guest, a reference is the object's very address.
    pub fn new(size: u32) -> sys::Result<Self> {
        Mapping::anonymous_near(FIRST_ADDRESS as usize, size as usize).map(Self)
    }

    /// What a reference is added to, to give a pointer.
    pub fn base(&self) -> *mut u8 {
        self.0.as_ptr().wrapping_sub(FIRST_ADDRESS as usize)
    }

    #[inline(always)]
    fn pointer(&self, address: u32, length: usize) -> *mut u8 {
        let offset = address.wrapping_sub(FIRST_ADDRESS) as usize;
        assert!(
            offset + length <= self.0.len(),
            "a reference is to no object"
        );
        self.0.as_ptr().wrapping_add(offset)
    }

    cells! {
        word: AtomicU32,
        wide: AtomicU64,
    }

    /// A run of words, such as the elements of an `Object[]`.
    #[inline]
    pub fn words(&self, object: Ref, offset: u32, count: u32) -> &[AtomicU32] {
        let (address, count) = (object.address().wrapping_add(offset), count as usize);
        assert!(address.is_multiple_of(4));
        // SAFETY: they are inside the mapping and aligned, and any bits are an integer.
        unsafe { core::slice::from_raw_parts(self.pointer(address, 4 * count).cast(), count) }
    }

    #[inline(always)]
    pub fn load(&self, object: Ref, offset: u32) -> u32 {
        self.word(object, offset).load(Relaxed)
    }

    #[inline(always)]
    pub fn reference(&self, object: Ref, offset: u32) -> Option<Ref> {
        Ref::from_word(self.load(object, offset))
    }

    /// Whoever sees a reference that is stored so also sees the object that it leads to, whole.
    #[inline]
    pub fn store(&self, object: Ref, offset: u32, word: u32) {
        self.word(object, offset).store(word, Release);
    }

    /// Bytes to look at for a moment, with no allocation or call of Java meanwhile.
    #[inline]
    pub fn bytes(&self, object: Ref, offset: u32, length: usize) -> &[u8] {
        let start = self.pointer(object.address().wrapping_add(offset), length);
        // SAFETY: they are inside the mapping. Only a Java program with a data race changes them
        // meanwhile. Callers compare or copy them, so it gets some mix of old bytes and new, which
        // is all that Java promises it.
        unsafe { core::slice::from_raw_parts(start, length) }
    }

    /// Copies bytes from outside the heap.
    #[inline]
    pub fn write(&self, object: Ref, offset: u32, bytes: &[u8]) {
        let start = self.pointer(object.address().wrapping_add(offset), bytes.len());
        // SAFETY: the place is inside the mapping, and `copy_from` allows an overlap.
        unsafe { start.copy_from(bytes.as_ptr(), bytes.len()) }
    }

    /// Copies bytes between objects, or within one.
    #[inline]
    pub fn copy(&self, from: (Ref, u32), to: (Ref, u32), length: usize) {
        let place = |(object, offset): (Ref, u32)| self.pointer(object.address() + offset, length);
        // SAFETY: both places are inside the mapping, and `copy_from` allows an overlap.
        unsafe { place(to).copy_from(place(from), length) }
    }

    /// Like [`copy`](Self::copy), but no other thread can see half a word, or half a reference.
    pub fn copy_words(&self, from: (Ref, u32), to: (Ref, u32), count: u32) {
        let pairs = core::iter::zip(
            self.words(from.0, from.1, count),
            self.words(to.0, to.1, count),
        );
        let copy = |(from, to): (&AtomicU32, &AtomicU32)| to.store(from.load(Relaxed), Relaxed);
        fence(Release);
        if from.0 == to.0 && from.1 < to.1 {
            pairs.rev().for_each(copy);
        } else {
            pairs.for_each(copy);
        }
    }

    /// Clears memory in which no object lives.
    pub(super) fn zero(&self, range: Range<u32>) {
        // SAFETY: it is inside the mapping, and nothing refers to it.
        unsafe {
            self.pointer(range.start, range.len())
                .write_bytes(0, range.len())
        }
    }

    /// Gives the kernel back the whole pages of a range in which no object lives.
    pub(super) fn discard(&self, range: Range<u32>) {
        let offset = |address| (address - FIRST_ADDRESS) as usize;
        let start = offset(range.start).next_multiple_of(PAGE_SIZE);
        let end = offset(range.end) / PAGE_SIZE * PAGE_SIZE;
        if start < end {
            // SAFETY: nothing refers to those pages.
            unsafe { self.0.discard(start..end) }
        }
    }
}
