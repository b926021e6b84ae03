//! Who has each page of RAM. Linux: `mem_map` and `page_alloc.c`.
//!
//! A table has a count for each page. Free pages are in a buddy allocator, which can give runs of
//! them. Single pages, which is nearly all that is asked for, come back to a plain list in front of
//! it. When no run is left, the buddy allocator is built anew from the table, with all free pages.
//! Both keep their links in the free pages themselves, so neither needs the heap.
//!
//! The last pages are held back, in two steps:
//!
//! ```text
//! free: 0 ── only the heap ── RESERVE ── the kernel kills a process ── LOW ── all is well ──▶
//! ```

use core::alloc::Layout;
use core::ops::Range;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicU32, AtomicUsize, fence};

use buddy_system_allocator::Heap as Buddy;

use super::{PAGE_SIZE, PhysAddr, translation};
use crate::SpinLock;

/// Pages that only the heap's small objects may take, since those cannot fail.
pub const RESERVE: usize = 256;
/// With fewer free pages than this, memory is low.
pub const LOW: usize = 3 * RESERVE;

/// A page's count is `FREE`, or else one more than it has owners. So a page whose last owner is
/// just giving it back is not yet taken for a free one.
const FREE: u32 = 0;
const ONE_OWNER: u32 = 2;

/// There is not enough memory.
#[derive(Clone, Copy, Debug)]
pub struct NoMemory;

struct FreePages {
    /// The physical address of the first single page, which holds the next one's, or 0.
    singles: usize,
    runs: Buddy<32>,
    ram: Range<usize>,
}

static PAGES: SpinLock<FreePages> = SpinLock::new(FreePages {
    singles: 0,
    runs: Buddy::new(),
    ram: 0..0,
});
/// Changed under the lock, and read without it.
static FREE_COUNT: AtomicUsize = AtomicUsize::new(0);
/// Where the count of physical page 0 would be.
static COUNTS: AtomicUsize = AtomicUsize::new(0);

/// # Safety
/// Once only. Nothing uses RAM but for the `taken` ranges, each of which becomes an owner.
pub unsafe fn init(ram: Range<usize>, taken: &[Range<usize>]) {
    translation::map_ram(ram.clone());
    let size = ram.len() / PAGE_SIZE * size_of::<u32>();
    let is_clear = |start: usize| {
        taken
            .iter()
            .all(|range| range.end <= start || start + size <= range.start)
    };
    let mut places = taken
        .iter()
        .map(|range| range.end.next_multiple_of(PAGE_SIZE));
    let table =
        places.find(|&start| start >= ram.start && start + size <= ram.end && is_clear(start));
    let table = PhysAddr(table.expect("RAM has room for its own table"));
    // SAFETY: that place is in RAM, and nobody uses it.
    unsafe { table.to_virt().write_bytes(0, size) };
    let skipped = ram.start / PAGE_SIZE * size_of::<u32>();
    COUNTS.store(table.to_virt_address() - skipped, Relaxed);

    let table_range = table.0..table.0 + size;
    for range in taken.iter().cloned().chain([table_range]) {
        for page in pages_of(range).filter(|page| ram.contains(&page.0)) {
            // SAFETY: the page is in RAM.
            let count = unsafe { count(page) };
            count.store(count.load(Relaxed).max(1) + 1, Relaxed);
        }
    }
    let mut pages = PAGES.lock();
    pages.ram = ram;
    FREE_COUNT.store(pages.rebuild(), Relaxed);
}

/// The pages that a range touches.
pub fn pages_of(range: Range<usize>) -> impl Iterator<Item = PhysAddr> {
    let start = range.start / PAGE_SIZE * PAGE_SIZE;
    (start..range.end).step_by(PAGE_SIZE).map(PhysAddr)
}

/// # Safety
/// The page is in RAM.
#[inline(always)]
unsafe fn count(page: PhysAddr) -> &'static AtomicU32 {
    let address = COUNTS.load(Relaxed) + page.0 / PAGE_SIZE * size_of::<u32>();
    // SAFETY: the table has an entry for each page of RAM.
    unsafe { &*(address as *const AtomicU32) }
}

impl FreePages {
    /// Puts every free page into the buddy allocator, and returns how many there are.
    fn rebuild(&mut self) -> usize {
        self.singles = 0;
        self.runs = Buddy::new();
        let mut run_start = self.ram.start;
        for page in (self.ram.start..=self.ram.end).step_by(PAGE_SIZE) {
            // SAFETY: the first test leaves out the one address that is past RAM.
            if page == self.ram.end || unsafe { count(PhysAddr(page)) }.load(Relaxed) != FREE {
                if run_start < page {
                    let [start, end] =
                        [run_start, page].map(|address| PhysAddr(address).to_virt_address());
                    // SAFETY: these pages are free, and both lists were emptied above.
                    unsafe { self.runs.add_to_heap(start, end) };
                }
                run_start = page + PAGE_SIZE;
            }
        }
        self.runs.stats_total_bytes() / PAGE_SIZE
    }

    #[inline(never)]
    fn take_run(&mut self, pages: usize) -> Option<PhysAddr> {
        let layout = Layout::from_size_align(pages * PAGE_SIZE, PAGE_SIZE).ok()?;
        let run = self.runs.alloc(layout).or_else(|()| {
            self.rebuild();
            self.runs.alloc(layout)
        });
        super::to_phys(run.ok()?.as_ptr())
    }
}

/// Takes a run of pages, a power of two of them, unless that would leave fewer than `keep`.
#[inline]
pub fn allocate(pages: usize, keep: usize) -> Result<PhysAddr, NoMemory> {
    if keep > 0 && super::injection::should_fail() {
        return Err(NoMemory);
    }
    let mut free = PAGES.lock();
    let left = FREE_COUNT.load(Relaxed).checked_sub(pages);
    let left = left.filter(|&left| left >= keep).ok_or(NoMemory)?;
    let first = match PhysAddr(free.singles) {
        single if pages == 1 && single.0 != 0 => {
            // SAFETY: a page on the list begins with the next one's address.
            free.singles = unsafe { single.to_virt().cast::<usize>().read() };
            single
        }
        _ => free.take_run(pages).ok_or(NoMemory)?,
    };
    for index in 0..pages {
        // SAFETY: the run is in RAM.
        unsafe { count(PhysAddr(first.0 + index * PAGE_SIZE)) }.store(ONE_OWNER, Relaxed);
    }
    FREE_COUNT.store(left, Relaxed);
    Ok(first)
}

/// Gives back a whole run.
///
/// # Safety
/// `allocate` gave exactly this run, and nobody uses it any more.
pub unsafe fn free_run(first: PhysAddr, pages: usize) {
    let mut free = PAGES.lock();
    // SAFETY: the caller's promise. The buddy allocator's own sums may be those of a later rebuild,
    // so the run is added as new memory; the next rebuild joins it with its neighbours.
    unsafe {
        for page in pages_of(first.0..first.0 + pages * PAGE_SIZE) {
            count(page).store(FREE, Relaxed);
        }
        let start = first.to_virt_address();
        free.runs.add_to_heap(start, start + pages * PAGE_SIZE);
    }
    FREE_COUNT.store(FREE_COUNT.load(Relaxed) + pages, Relaxed);
}

/// Adds an owner.
///
/// # Safety
/// The caller is an owner already.
#[inline(always)]
pub unsafe fn share(page: PhysAddr) {
    // SAFETY: a page that has an owner is in RAM.
    unsafe { count(page) }.fetch_add(1, Relaxed);
}

/// How many owners a page has.
///
/// # Safety
/// The caller is one of them.
#[inline(always)]
pub unsafe fn owners(page: PhysAddr) -> usize {
    // SAFETY: a page that has an owner is in RAM.
    unsafe { count(page) }.load(Acquire) as usize - 1
}

/// Takes an owner away, and frees the page after the last.
///
/// # Safety
/// The caller is an owner, and leaves the page alone from now on.
#[inline(always)]
pub unsafe fn disown(page: PhysAddr) {
    // SAFETY: the caller's promise.
    unsafe {
        if count(page).fetch_sub(1, Release) == ONE_OWNER {
            free_single(page);
        }
    }
}

unsafe fn free_single(page: PhysAddr) {
    fence(Acquire);
    let mut free = PAGES.lock();
    // SAFETY: nobody owns the page, so it can hold the link.
    unsafe {
        count(page).store(FREE, Relaxed);
        page.to_virt().cast::<usize>().write(free.singles);
    }
    free.singles = page.0;
    FREE_COUNT.store(FREE_COUNT.load(Relaxed) + 1, Relaxed);
}

/// Gives up one of the ranges that `init` took.
///
/// # Safety
/// Once only, and nothing refers to it but through frames of its own.
pub unsafe fn release(range: Range<usize>) {
    let ram = PAGES.lock().ram.clone();
    for page in pages_of(range).filter(|page| ram.contains(&page.0)) {
        // SAFETY: `init` made the range an owner of each.
        unsafe { disown(page) };
    }
}

/// How many pages nobody has.
#[inline]
pub fn free_pages() -> usize {
    FREE_COUNT.load(Relaxed)
}

/// Whether it is time to get memory back by force.
#[inline(always)]
pub fn memory_is_low() -> bool {
    FREE_COUNT.load(Relaxed) < LOW
}

/// Whether half of the way from low memory to the reserve is gone too.
pub fn memory_is_critical() -> bool {
    FREE_COUNT.load(Relaxed) < RESERVE.midpoint(LOW)
}

/// What RAM is used for, in bytes.
#[derive(Clone, Copy, Debug)]
pub struct MemoryUsage {
    /// All of it.
    pub total: usize,
    /// What nobody has.
    pub free: usize,
    /// The kernel's heap.
    pub heap: usize,
    /// The threads' kernel stacks.
    pub stacks: usize,
}

/// What RAM is used for now.
pub fn memory_usage() -> MemoryUsage {
    let total = PAGES.lock().ram.len();
    MemoryUsage {
        total,
        free: FREE_COUNT.load(Relaxed) * PAGE_SIZE,
        heap: super::heap::size(),
        stacks: super::stack::total_size(),
    }
}
