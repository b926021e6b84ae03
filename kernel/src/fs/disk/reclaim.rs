//! Giving the cache's memory back. Linux: `mm/vmscan.c`, and the shrinkers of inodes and dentries.
//!
//! The cache grows into whatever memory is free. When that runs short, a hand goes round the inodes
//! by number. It takes from each file the pages that nobody else owns, and from each directory the
//! names of the files that have no pages left. So what has been there longest tends to go first.
//!
//! Differs from Linux: there is no `kswapd` and no list by age. Whoever needs the memory does this.

use core::sync::atomic::Ordering::Relaxed;

use machine::{LOW_PAGES, PAGE_SIZE, free_pages};

use super::pages::CACHED;
use super::{Locked, mounted};
use crate::errno::Result;
use crate::fs::{Inode, Kind};
use crate::memory;

/// The cache stops growing when only so many pages are free, so that programs seldom wait for it.
const LEFT_FREE: usize = 2 * LOW_PAGES;
/// How many more than the least are freed at a time.
const BATCH: usize = 256;
/// It never shrinks below this. With less, programs would do nothing but fault their code back in,
/// and it is better to kill one.
const KEPT: usize = 512;
/// About what a name and its inode take of the heap.
const INODE_BYTES: usize = 768;

/// The inode and the page at which the search goes on.
#[derive(Default)]
pub struct Hand {
    inode: u32,
    page: u32,
}

pub fn cached_bytes() -> usize {
    CACHED.load(Relaxed) * PAGE_SIZE
}

/// What [`reclaim`] could free: of pages, and of the heap.
pub fn reclaimable_bytes() -> [usize; 2] {
    let inodes = mounted().and_then(|volume| Some(volume.store.as_ref()?.inodes.lock().len()));
    [spare_pages() * PAGE_SIZE, inodes.unwrap_or(0) * INODE_BYTES]
}

fn spare_pages() -> usize {
    CACHED.load(Relaxed).saturating_sub(KEPT)
}

/// Memory is low. Frees some, by ever dearer means, and says whether that was enough.
/// Linux: `try_to_free_pages`.
#[cold]
pub fn reclaim() -> bool {
    if machine::memory_is_low()
        && let Some(volume) = mounted()
        && let Ok(mut disk) = Locked::new(&volume)
    {
        let goal = LOW_PAGES + BATCH;
        if !disk.sweep(goal) {
            disk.drop_names();
            // Dirty pages can go once they have been written.
            _ = disk.collect_mapped_writes();
            if disk.ext4.dirty_pages() > 0 {
                _ = disk.ext4.write_pages();
            }
        }
        if !disk.sweep(goal) && spare_pages() > 0 {
            memory::unmap_disk_pages();
        }
        if !disk.sweep(goal) {
            disk.ext4.shrink();
        }
    }
    !machine::memory_is_low()
}

/// `/proc/sys/vm/drop_caches`: frees all that is clean, so that it must be read again.
pub fn drop_caches() -> Result<()> {
    if let Some(volume) = mounted() {
        let mut disk = Locked::new(&volume)?;
        memory::unmap_disk_pages();
        disk.sweep_leaving(0, usize::MAX);
        disk.drop_names();
        disk.ext4.shrink();
    }
    Ok(())
}

/// Whether an inode has something that would be lost or missed if it left memory.
fn is_worth_keeping(inode: &Inode) -> bool {
    match &inode.kind {
        Kind::OnDisk(pages) => !pages.0.lock().is_empty(),
        Kind::Socket(bound) => bound.lock().strong_count() > 0,
        _ => false,
    }
}

/// An inode that is open or mapped lives on without its name, and is found again by its number.
fn drop_names_in(inode: &Inode) {
    if let Kind::Directory(directory) = &inode.kind {
        let mut entries = directory.entries.lock();
        entries.retain(|_, entry| is_worth_keeping(&entry.inode));
    }
}

impl Locked<'_> {
    /// The cache is about to grow. If memory is short, it does so at its own expense.
    pub(super) fn leave_room(&mut self) {
        if free_pages() < LEFT_FREE && spare_pages() > 0 {
            self.sweep(LEFT_FREE + BATCH);
        }
    }

    /// Moves the hand until `goal` pages are free, and says whether they are.
    fn sweep(&mut self, goal: usize) -> bool {
        self.sweep_leaving(KEPT, goal)
    }

    fn sweep_leaving(&mut self, kept: usize, goal: usize) -> bool {
        let spare = || CACHED.load(Relaxed).saturating_sub(kept);
        // It starts anywhere, so it has seen all when it has passed the end twice. With nothing
        // left to take it stays where it is, or the same files would always be the first to lose.
        let mut rounds = 0;
        while free_pages() < goal && spare() > 0 && rounds < 2 {
            let Some(inode) = self.store.inode_from(self.hand.inode) else {
                self.hand = Hand::default();
                rounds += 1;
                continue;
            };
            let is_resumed = inode.on_disk() == self.hand.inode;
            let first = if is_resumed { self.hand.page } else { 0 };
            let wanted = goal.saturating_sub(free_pages()).min(spare());
            drop_names_in(&inode);
            let stopped_at = match &inode.kind {
                Kind::OnDisk(pages) => pages.0.lock().evict(first, wanted),
                _ => None,
            };
            self.hand = Hand {
                inode: inode.on_disk() + u32::from(stopped_at.is_none()),
                page: stopped_at.unwrap_or(0),
            };
        }
        free_pages() >= goal
    }

    fn drop_names(&self) {
        self.store
            .all_inodes()
            .for_each(|inode| drop_names_in(&inode));
    }
}
