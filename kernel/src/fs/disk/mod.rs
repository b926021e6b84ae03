//! Files on the disk. Linux: the page cache, the inode and dentry caches, and their ties to ext4.
//!
//! The format and its journal are in the crate `ext4`. Here is what is kept in memory:
//!
//! | what | where | comes | goes |
//! | --- | --- | --- | --- |
//! | a name, with its [`Inode`] | its directory's entries | in [`names`] | in [`reclaim`] |
//! | a page | its file's [`Pages`] | in [`pages`] | in [`reclaim`] |
//!
//! To find either there takes only spin locks, as on a tmpfs. All else takes the one sleeping lock,
//! and each change is passed on to `ext4` at once. So the cache never knows more than `ext4` does,
//! but for what programs write through their mappings.

mod drive;
mod file;
mod listing;
mod mapping;
mod mount;
mod names;
mod pages;
mod reclaim;
mod writeback;
mod writing;

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::sync::{Arc, Weak};
use core::ops::{Deref, DerefMut};
use core::sync::atomic::Ordering::Relaxed;

use ext4::Filesystem;
pub(super) use file::DiskFile;
pub(super) use listing::DiskDirectory;
use machine::SpinLock;
pub(super) use mount::{FORMAT, mount, remount, unmount};
pub use pages::Pages;
pub use reclaim::{cached_bytes, drop_caches, reclaim, reclaimable_bytes};
pub use writeback::{dirty_bytes, sync};

use super::{Inode, Volume};
use crate::errno::{Errno, Result};
use crate::task::{self, Mutex, MutexGuard};

/// The volume that is on the disk. There is only one disk.
static MOUNTED: SpinLock<Option<Arc<Volume>>> = SpinLock::new(None);

fn mounted() -> Option<Arc<Volume>> {
    MOUNTED.lock().clone()
}

/// What a volume has if it is on the disk.
pub struct Store {
    /// `None` once it has been unmounted.
    state: Mutex<Option<State>>,
    /// The inodes that are in memory, so that all names of a file lead to the same one.
    inodes: SpinLock<BTreeMap<u32, Weak<Inode>>>,
    /// Files that have lost their last name and their last user. That may happen under a spin lock,
    /// so they are freed by whoever next locks the disk.
    released: SpinLock<BTreeSet<u32>>,
}

pub struct State {
    ext4: Filesystem<drive::Drive>,
    /// The files that have pages which mappings may write to, and how many pages those are.
    open_to_mappings: BTreeMap<u32, Arc<Inode>>,
    pages_open_to_mappings: usize,
    /// One of those files has no name, so that being listed may be all that keeps its blocks.
    is_a_removed_file_listed: bool,
    hand: reclaim::Hand,
    reserve_uid: Option<u32>,
    is_device_read_only: bool,
    has_reported_failure: bool,
}

/// The disk, for one thread. Nothing may be copied from or to a program under it, unless the copy
/// fails at an absent page: to fetch that would need the lock again.
pub struct Locked<'a> {
    volume: &'a Arc<Volume>,
    store: &'a Store,
    state: MutexGuard<'a, Option<State>>,
}

impl<'a> Locked<'a> {
    /// Locks a volume that is on the disk. It sleeps.
    pub fn new(volume: &'a Arc<Volume>) -> Result<Self> {
        let store = volume.store.as_deref().ok_or(Errno::EINVAL)?;
        let mut state = store.state.lock("ext4_lock");
        let mounted = state.as_mut().ok_or(Errno::EIO)?;
        if mounted.is_a_removed_file_listed {
            let is_in_use = |inode: &Arc<Inode>| Arc::strong_count(inode) > 1;
            (mounted.open_to_mappings).retain(|_, inode| is_in_use(inode) || !inode.is_removed());
        }
        let ext4 = &mut mounted.ext4;
        ext4.act_for(task::current().euid());
        let next_released = || store.released.lock().pop_first();
        while let Some(number) = next_released() {
            if ext4.release(number) == Err(ext4::Error::ReadOnly) {
                store.released.lock().insert(number);
                break;
            }
        }
        Ok(Self {
            volume,
            store,
            state,
        })
    }

    /// What `statfs` tells.
    pub fn totals(&self) -> ext4::Totals {
        self.ext4.totals()
    }
}

impl Deref for Locked<'_> {
    type Target = State;

    fn deref(&self) -> &State {
        self.state.as_ref().expect("it was mounted when locked")
    }
}

impl DerefMut for Locked<'_> {
    fn deref_mut(&mut self) -> &mut State {
        self.state.as_mut().expect("it was mounted when locked")
    }
}

impl Drop for Locked<'_> {
    fn drop(&mut self) {
        if let Some(state) = &mut *self.state {
            state.report_failure();
            let dirty_pages = state.ext4.dirty_pages().max(state.pages_open_to_mappings);
            writeback::DIRTY_PAGES.store(dirty_pages, Relaxed);
            if state.ext4.is_dirty() || state.pages_open_to_mappings > 0 {
                writeback::schedule();
            }
        }
    }
}

impl State {
    /// Linux: `ext4_error`, under `errors=remount-ro`.
    fn report_failure(&mut self) {
        if let Some(failure) = self.ext4.failure()
            && !core::mem::replace(&mut self.has_reported_failure, true)
        {
            log::error!("EXT4-fs (vda): {failure}; nothing more is written to it");
        }
    }
}

impl Store {
    /// Notes that an inode has left memory. Linux: `iput_final`.
    pub(super) fn forget(&self, number: u32, is_removed: bool) {
        let mut inodes = self.inodes.lock();
        // A lookup may have found it dying, and have put a successor here.
        let is_gone = |inode: &Weak<Inode>| inode.strong_count() == 0;
        if inodes.get(&number).is_some_and(is_gone) {
            inodes.remove(&number);
        }
        drop(inodes);
        if is_removed {
            self.released.lock().insert(number);
            writeback::schedule();
        }
    }

    /// The first inode in memory whose number is at least `lowest`.
    fn inode_from(&self, lowest: u32) -> Option<Arc<Inode>> {
        let inodes = self.inodes.lock();
        inodes
            .range(lowest..)
            .find_map(|(_, inode)| inode.upgrade())
    }

    /// Those in memory, by number. No lock is held between them, so the caller may drop any.
    fn all_inodes(&self) -> impl Iterator<Item = Arc<Inode>> {
        let next = |inode: &Arc<Inode>| self.inode_from(inode.on_disk() + 1);
        core::iter::successors(self.inode_from(0), next)
    }
}

impl Inode {
    fn on_disk(&self) -> u32 {
        self.number as u32
    }
}

impl From<ext4::Error> for Errno {
    fn from(error: ext4::Error) -> Self {
        use ext4::Error::*;
        match error {
            NotExt4 | Unsupported(_) => Self::EINVAL,
            Damaged(..) | Io => Self::EIO,
            NoMemory => Self::ENOMEM,
            NoSpace => Self::ENOSPC,
            OverQuota => Self::EDQUOT,
            ReadOnly => Self::EROFS,
            NotFound => Self::ENOENT,
            NotEmpty => Self::ENOTEMPTY,
            TooManyLinks => Self::EMLINK,
            TooLarge => Self::EFBIG,
        }
    }
}
