//! How much the files of a volume may hold. Linux: `shmem_sb_info`'s `max_blocks` and `max_inodes`.
//!
//! Files are memory that no killer can win back. So each volume has a limit of its own, and all
//! volumes together leave enough for the system to run in.
//!
//! Differs from Linux: inodes, names and the index of a file's pages count against the same limit
//! as its bytes, as on a disk. Linux has no common limit.

use alloc::sync::Arc;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use machine::{PAGE_SIZE, SpinLock};

use super::Volume;
use super::quota::{Charge, Resource};
use crate::errno::{Errno, Result};

/// What a page takes of the heap, in its file's index.
pub const INDEX_BYTES: usize = 64;
/// What an inode takes, with the first node of its index or of its entries.
pub const INODE_BYTES: usize = 1536;
/// What a directory's entry takes, with the longest name.
pub const NAME_BYTES: usize = 640;
/// The first records cost nothing, so that a tiny volume holds as many bytes as its size says.
const FREE_RECORD_BYTES: usize = 16 << 10;
/// The pages of each volume that are outside the common limit, so that a full one leaves `/dev`
/// room for its sockets.
const OWN_PAGES: usize = 256;
/// Files leave this much of memory, or an eighth if that is more: enough for Home and a few apps.
const LEFT_FOR_PROGRAMS: usize = 24 << 20;

/// How many more pages all volumes together may take.
static COMMON_ROOM: AtomicUsize = AtomicUsize::new(usize::MAX);
/// The pages of all files together.
static FILE_PAGES: AtomicUsize = AtomicUsize::new(0);

/// The use of one volume.
pub struct Space(SpinLock<Usage>);

#[derive(Clone, Copy)]
struct Usage {
    data_pages: usize,
    record_bytes: usize,
    /// These two are in pages.
    limit: usize,
    own: usize,
}

impl Usage {
    fn pages(&self) -> usize {
        let charged_bytes = self.record_bytes.saturating_sub(FREE_RECORD_BYTES);
        self.data_pages + charged_bytes.div_ceil(PAGE_SIZE)
    }

    fn common_pages(&self) -> usize {
        self.pages().saturating_sub(self.own)
    }
}

impl Space {
    /// Room for `limit` pages.
    pub fn new(limit: usize) -> Self {
        Self::with_own_pages(limit, OWN_PAGES)
    }

    /// For files that end with the processes that hold them, which the killer can see to.
    pub fn unlimited() -> Self {
        Self::with_own_pages(usize::MAX, usize::MAX)
    }

    fn with_own_pages(limit: usize, own: usize) -> Self {
        Self(SpinLock::new(Usage {
            data_pages: 0,
            record_bytes: 0,
            limit,
            own,
        }))
    }

    /// The initrd has been unpacked here. It may grow by `room` pages, and the common limit begins.
    pub fn close_initrd(&self, room: usize) {
        let mut usage = self.0.lock();
        usage.limit = usage.pages() + room;
        usage.own = usage.pages() + OWN_PAGES;
        let free = machine::memory_usage().free;
        let room = free.saturating_sub(LEFT_FOR_PROGRAMS.max(free / 8));
        COMMON_ROOM.store(room / PAGE_SIZE, Relaxed);
    }

    pub fn set_limit(&self, limit: usize) -> Result<()> {
        let mut usage = self.0.lock();
        if limit < usage.pages() {
            return Err(Errno::EINVAL);
        }
        usage.limit = limit;
        Ok(())
    }

    pub fn data_pages(&self) -> usize {
        self.0.lock().data_pages
    }

    /// The pages in use, and how many more can be had. `None` if it has no limit of its own.
    pub fn used_and_free(&self) -> Option<[usize; 2]> {
        let usage = *self.0.lock();
        let used = usage.pages();
        let own_room = usage.own.saturating_sub(used);
        let common = own_room.saturating_add(COMMON_ROOM.load(Relaxed));
        (usage.limit < usize::MAX).then(|| [used, common.min(usage.limit - used)])
    }

    pub(super) fn take(&self, pages: usize, record_bytes: usize) -> Result<()> {
        let mut usage = self.0.lock();
        let mut after = *usage;
        after.data_pages += pages;
        after.record_bytes += record_bytes;
        let take = |room: usize| room.checked_sub(after.common_pages() - usage.common_pages());
        if after.pages() > after.limit || COMMON_ROOM.fetch_update(Relaxed, Relaxed, take).is_err()
        {
            return Err(Errno::ENOSPC);
        }
        *usage = after;
        FILE_PAGES.fetch_add(pages, Relaxed);
        Ok(())
    }

    pub(super) fn give_back(&self, pages: usize, record_bytes: usize) {
        let mut usage = self.0.lock();
        let before = usage.common_pages();
        usage.data_pages -= pages;
        usage.record_bytes -= record_bytes;
        COMMON_ROOM.fetch_add(before - usage.common_pages(), Relaxed);
        FILE_PAGES.fetch_sub(pages, Relaxed);
    }

    /// How many pages files and shared memory hold, on all volumes.
    pub fn all_pages() -> usize {
        FILE_PAGES.load(Relaxed)
    }
}

/// What an inode or a name costs its maker and its volume, until this is dropped.
pub struct Record {
    _charge: Charge,
    volume: Arc<Volume>,
    bytes: usize,
}

impl Record {
    /// For an inode. `target` is the length of a symbolic link, and else 0.
    pub fn inode(volume: &Arc<Volume>, target: usize) -> Result<Self> {
        // A long symlink takes as much of the heap as several inodes.
        let charge = Charge::new(Resource::Inodes, 1 + target / 256)?;
        Self::new(charge, volume, INODE_BYTES + machine::heap_cost(target))
    }

    pub fn name(volume: &Arc<Volume>) -> Result<Self> {
        Self::new(Charge::new(Resource::Names, 1)?, volume, NAME_BYTES)
    }

    fn new(_charge: Charge, volume: &Arc<Volume>, bytes: usize) -> Result<Self> {
        volume.space.take(0, bytes)?;
        Ok(Self {
            _charge,
            volume: volume.clone(),
            bytes,
        })
    }
}

impl Drop for Record {
    fn drop(&mut self) {
        self.volume.space.give_back(0, self.bytes);
    }
}
