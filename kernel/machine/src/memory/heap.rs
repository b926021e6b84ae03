//! The kernel's heap. Linux: `kmalloc`.
//!
//! A small object is rounded up to a power of two. Each size has pages of its own, and each page
//! is a little linked-list heap, which goes back to the allocator when it is empty. A short list of
//! freed objects stands in front. Anything larger takes whole pages.
//!
//! Up to one page may come out of the allocator's reserve, since `Box::new` cannot fail. Whatever
//! can be larger must use `try_reserve`.

use core::alloc::{GlobalAlloc, Layout};
use core::ptr::{NonNull, null_mut};
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{PAGE_SIZE, allocator, to_phys};
use crate::SpinLock;

const SMALLEST: usize = 32;
const LARGEST: usize = 1024;
const SIZES: usize = (LARGEST / SMALLEST).ilog2() as usize + 1;
const ALIGNMENT: usize = 16;
/// How many freed objects of each size are kept at hand.
const KEPT: usize = 16;

/// The start of a page of small objects.
#[repr(align(16))]
struct Page {
    heap: linked_list_allocator::Heap,
    /// Its neighbours among the pages that have room.
    next: *mut Page,
    previous: *mut Page,
}

/// All objects of one size.
struct Pool {
    freed: [*mut u8; KEPT],
    freed_count: usize,
    with_room: *mut Page,
}

// SAFETY: the pointers lead to memory that only this pool uses.
unsafe impl Send for Pool {}

struct Heap([SpinLock<Pool>; SIZES]);

#[global_allocator]
static HEAP: Heap = Heap([const { SpinLock::new(Pool::EMPTY) }; SIZES]);
static PAGES: AtomicUsize = AtomicUsize::new(0);

pub fn size() -> usize {
    PAGES.load(Relaxed) * PAGE_SIZE
}

/// What an object of `size` bytes takes, once it is rounded up.
pub const fn heap_cost(size: usize) -> usize {
    match size {
        0 => 0,
        1..=SMALLEST => SMALLEST,
        _ if size <= LARGEST => size.next_power_of_two(),
        _ => size.div_ceil(PAGE_SIZE).next_power_of_two() * PAGE_SIZE,
    }
}

impl Heap {
    /// The pool for a small object, and the layout that all of its objects have.
    fn pool(&self, layout: Layout) -> Option<(&SpinLock<Pool>, Layout)> {
        let size = layout.size().max(SMALLEST).next_power_of_two();
        let pool = self.0.get((size / SMALLEST).ilog2() as usize)?;
        let rounded = Layout::from_size_align(size, ALIGNMENT).ok()?;
        (layout.align() <= ALIGNMENT).then_some((pool, rounded))
    }
}

fn pages_for(layout: Layout) -> usize {
    let size = layout.size().max(layout.align());
    size.div_ceil(PAGE_SIZE).next_power_of_two()
}

fn take_pages(pages: usize) -> Option<NonNull<u8>> {
    let keep = if pages == 1 { 0 } else { allocator::RESERVE };
    let first = allocator::allocate(pages, keep).ok()?;
    PAGES.fetch_add(pages, Relaxed);
    NonNull::new(first.to_virt())
}

/// # Safety
/// `take_pages` gave exactly these, and they are no longer used.
unsafe fn give_pages(start: *mut u8, pages: usize) {
    let first = to_phys(start).expect("the heap is in the linear map");
    PAGES.fetch_sub(pages, Relaxed);
    // SAFETY: the caller's promise.
    unsafe {
        match pages {
            1 => allocator::disown(first),
            _ => allocator::free_run(first, pages),
        }
    }
}

impl Pool {
    const EMPTY: Self = Self {
        freed: [null_mut(); KEPT],
        freed_count: 0,
        with_room: null_mut(),
    };

    fn take(&mut self, layout: Layout) -> Option<NonNull<u8>> {
        if self.freed_count > 0 {
            self.freed_count -= 1;
            return NonNull::new(self.freed[self.freed_count]);
        }
        // SAFETY: a new page is ours alone, and the list holds only pages that were set up here.
        unsafe {
            if self.with_room.is_null() {
                let page = take_pages(1)?.cast::<Page>().as_ptr();
                let room = PAGE_SIZE - size_of::<Page>();
                let heap = linked_list_allocator::Heap::new(page.add(1).cast(), room);
                let (next, previous) = (null_mut(), null_mut());
                page.write(Page {
                    heap,
                    next,
                    previous,
                });
                self.link(page);
            }
            let page = self.with_room;
            let object = (*page).heap.allocate_first_fit(layout).ok();
            if (*page).heap.free() < layout.size() {
                self.unlink(page);
            }
            object
        }
    }

    /// # Safety
    /// `take` gave this object, with this layout.
    unsafe fn give(&mut self, object: *mut u8, layout: Layout) {
        if self.freed_count < KEPT {
            self.freed[self.freed_count] = object;
            self.freed_count += 1;
            return;
        }
        let page = object
            .map_addr(|address| address & !(PAGE_SIZE - 1))
            .cast::<Page>();
        // SAFETY: the object lies in one of our pages, which is in the list if it has room.
        unsafe {
            if (*page).heap.free() < layout.size() {
                self.link(page);
            }
            (*page)
                .heap
                .deallocate(NonNull::new_unchecked(object), layout);
            if (*page).heap.used() == 0 {
                self.unlink(page);
                give_pages(page.cast(), 1);
            }
        }
    }

    unsafe fn link(&mut self, page: *mut Page) {
        // SAFETY: the callers pass one of our pages that is not in the list.
        unsafe {
            (*page).previous = null_mut();
            (*page).next = self.with_room;
            if !self.with_room.is_null() {
                (*self.with_room).previous = page;
            }
        }
        self.with_room = page;
    }

    unsafe fn unlink(&mut self, page: *mut Page) {
        // SAFETY: the callers pass a page that is in the list.
        unsafe {
            let Page { next, previous, .. } = *page;
            if previous.is_null() {
                self.with_room = next;
            } else {
                (*previous).next = next;
            }
            if !next.is_null() {
                (*next).previous = previous;
            }
        }
    }
}

// SAFETY: each object is at least as large and as aligned as asked, and is given out once.
unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let object = match self.pool(layout) {
            Some((pool, layout)) => pool.lock().take(layout),
            None => take_pages(pages_for(layout)),
        };
        object.map_or(null_mut(), NonNull::as_ptr)
    }

    unsafe fn dealloc(&self, object: *mut u8, layout: Layout) {
        // SAFETY: the same layout leads to the same place as in `alloc`.
        unsafe {
            match self.pool(layout) {
                Some((pool, layout)) => pool.lock().give(object, layout),
                None => give_pages(object, pages_for(layout)),
            }
        }
    }
}
