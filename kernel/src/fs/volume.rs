//! One mounted file system. Linux: `super_block` and `vfsmount`, which are one here because a
//! volume is mounted once.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize, Ordering::Relaxed};

use spin::Once;

use super::Space;
use super::disk::Store;
use crate::abi::*;
use crate::errno::{Errno, Result};

/// What a kind of file system is called, and whether users can make files on it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Format {
    pub name: &'static str,
    /// `f_type` in `statfs`.
    pub magic: u32,
    pub stores_files: bool,
}

pub struct Volume {
    pub format: Format,
    /// `st_dev`.
    pub id: u32,
    /// `MS_RDONLY`, `MS_NOEXEC` and the like.
    pub flags: AtomicU32,
    /// What its files take of memory, unless they are on the disk.
    pub space: Space,
    pub store: Option<Box<Store>>,
    /// While there are any, it cannot be unmounted.
    pub open_files: AtomicUsize,
    last_inode: AtomicU64,
}

impl Volume {
    pub fn new(format: Format, flags: u32, space: Space) -> Arc<Self> {
        Self::with(format, flags, space, None)
    }

    pub(super) fn on_disk(format: Format, flags: u32, store: Box<Store>) -> Arc<Self> {
        Self::with(format, flags, Space::unlimited(), Some(store))
    }

    fn with(format: Format, flags: u32, space: Space, store: Option<Box<Store>>) -> Arc<Self> {
        static NEXT_ID: AtomicU32 = AtomicU32::new(1);
        Arc::new(Self {
            format,
            id: NEXT_ID.fetch_add(1, Relaxed),
            flags: flags.into(),
            space,
            store,
            open_files: 0.into(),
            last_inode: 0.into(),
        })
    }

    /// The volume of what has no name: pipes, sockets and shared memory.
    pub fn internal() -> &'static Arc<Self> {
        static INTERNAL: Once<Arc<Volume>> = Once::new();
        let format = Format {
            name: "internal",
            magic: ANON_INODE_FS_MAGIC,
            stores_files: false,
        };
        INTERNAL.call_once(|| Self::new(format, 0, Space::unlimited()))
    }

    pub fn has_flag(&self, flag: u32) -> bool {
        self.flags.load(Relaxed) & flag != 0
    }

    pub fn check_writable(&self) -> Result<()> {
        if self.has_flag(MS_RDONLY) {
            Err(Errno::EROFS)
        } else {
            Ok(())
        }
    }

    pub(super) fn next_inode_number(&self) -> u64 {
        self.last_inode.fetch_add(1, Relaxed) + 1
    }
}
