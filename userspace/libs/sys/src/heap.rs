//! The heap. Android: bionic's `malloc`.
//!
//! | size | comes from | goes back to |
//! | --- | --- | --- |
//! | up to 2 KiB | the free list of its size, refilled a page at a time | that list |
//! | below 128 KiB | a first-fit list over memory from `brk` | that list |
//! | more | a mapping of its own, which grows with no copy | the kernel |

use crate::abi;
use crate::mem::{Mapping, PAGE_SIZE};
use crate::sync::{Mutex, MutexGuard};
use core::alloc::{GlobalAlloc, Layout};
use core::ptr::{self, NonNull};

const SMALLEST: usize = 16;
const CLASSES: usize = 8;
const MAPPED_FROM: usize = 128 * 1024;
const GROWTH: usize = 256 * 1024;

/// The allocator that [`main!`](crate::main) installs.
pub struct Allocator;

pub(crate) struct Heap {
    /// For each power of two, a list linked through the first word of its free blocks.
    free: [*mut u8; CLASSES],
    first_fit: linked_list_allocator::Heap,
}

// SAFETY: the pointers lead to free blocks, which belong to the heap and to no thread.
unsafe impl Send for Heap {}

static HEAP: Mutex<Heap> = Mutex::new(Heap {
    free: [ptr::null_mut(); CLASSES],
    first_fit: linked_list_allocator::Heap::empty(),
});

/// Held across `fork`, so that the child's heap is never caught half changed.
#[inline]
pub(crate) fn lock() -> MutexGuard<'static, Heap> {
    HEAP.lock()
}

#[derive(PartialEq)]
enum Source {
    Class(usize),
    FirstFit,
    Kernel,
}

impl Source {
    #[inline]
    fn of(layout: Layout) -> Self {
        let size = layout.size().max(layout.align());
        if size <= SMALLEST << (CLASSES - 1) {
            // How often the smallest size must be doubled to hold this one.
            let doublings = usize::BITS - ((size - 1) / SMALLEST).leading_zeros();
            Self::Class(doublings as usize)
        } else if size < MAPPED_FROM || layout.align() > PAGE_SIZE {
            Self::FirstFit
        } else {
            Self::Kernel
        }
    }
}

impl Heap {
    #[inline]
    fn pop(&mut self, class: usize) -> Option<NonNull<u8>> {
        if self.free[class].is_null() {
            self.refill(class)?;
        }
        let block = self.free[class];
        // SAFETY: the list is not empty, and `push` wrote the link.
        self.free[class] = unsafe { block.cast::<*mut u8>().read() };
        NonNull::new(block)
    }

    /// Cuts a new page into blocks of `class`.
    #[cold]
    fn refill(&mut self, class: usize) -> Option<()> {
        let page = self.fit(Layout::from_size_align(PAGE_SIZE, PAGE_SIZE).ok()?)?;
        for offset in (0..PAGE_SIZE).step_by(SMALLEST << class).rev() {
            // SAFETY: each block is a separate, aligned part of the new page.
            unsafe { self.push(class, page.as_ptr().add(offset)) };
        }
        Some(())
    }

    /// # Safety
    /// `block` must be unused memory of the size and alignment of `class`.
    #[inline]
    unsafe fn push(&mut self, class: usize, block: *mut u8) {
        // SAFETY: the caller's promise.
        unsafe { block.cast::<*mut u8>().write(self.free[class]) };
        self.free[class] = block;
    }

    fn fit(&mut self, layout: Layout) -> Option<NonNull<u8>> {
        self.first_fit.allocate_first_fit(layout).ok().or_else(|| {
            self.grow((layout.size() + layout.align()).next_multiple_of(GROWTH))?;
            self.first_fit.allocate_first_fit(layout).ok()
        })
    }

    fn grow(&mut self, size: usize) -> Option<()> {
        // SAFETY: only the heap moves the break, and only upward, so the memory between the
        // old break and the new one is unused and follows what the heap has.
        unsafe {
            let is_first = self.first_fit.size() == 0;
            let end = if is_first {
                syscall!(__NR_brk, 0).ok()?.next_multiple_of(PAGE_SIZE)
            } else {
                self.first_fit.top() as usize
            };
            // A refusal is no error: the break just stays where it was.
            if syscall!(__NR_brk, end + size).ok()? < end + size {
                return None;
            }
            if is_first {
                self.first_fit.init(end as *mut u8, size);
            } else {
                self.first_fit.extend(size);
            }
        }
        Some(())
    }
}

// SAFETY: a layout always leads to the same source, and each source hands a block out once.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let block = match Source::of(layout) {
            Source::Class(class) => lock().pop(class),
            Source::FirstFit => lock().fit(layout),
            Source::Kernel => Mapping::anonymous(layout.size()).ok().map(Mapping::leak),
        };
        block.map_or(ptr::null_mut(), NonNull::as_ptr)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the block is new and of this size. The kernel's pages are zero already.
        unsafe {
            let block = self.alloc(layout);
            if !block.is_null() && Source::of(layout) != Source::Kernel {
                block.write_bytes(0, layout.size());
            }
            block
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller gives up a block that `alloc` took from this same source.
        unsafe {
            match Source::of(layout) {
                Source::Class(class) => lock().push(class, block),
                Source::FirstFit => {
                    lock()
                        .first_fit
                        .deallocate(NonNull::new_unchecked(block), layout);
                }
                Source::Kernel => {
                    let _ = syscall!(__NR_munmap, block as usize, layout.size());
                }
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, old: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises a live block and a size that suits its alignment.
        unsafe {
            let new = Layout::from_size_align_unchecked(size, old.align());
            match (Source::of(old), Source::of(new)) {
                (Source::Class(before), Source::Class(after)) if before == after => return block,
                (Source::Kernel, Source::Kernel) => {
                    let (start, may_move) = (block as usize, abi::MREMAP_MAYMOVE);
                    // If it fails, the block is as it was, and a copy may still succeed.
                    if let Ok(address) = syscall!(__NR_mremap, start, old.size(), size, may_move) {
                        return address as *mut u8;
                    }
                }
                _ => {}
            }
            let moved = self.alloc(new);
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, old.size().min(size));
                self.dealloc(block, old);
            }
            moved
        }
    }
}
