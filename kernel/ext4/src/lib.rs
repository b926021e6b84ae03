//! ext4, in the smallest form that Linux mounts and e2fsck accepts. Linux: `fs/ext4` and `fs/jbd2`.
//!
//! ```text
//! names, file           what the kernel calls: create, rename, write_page, truncate
//!   directory, orphans  what those are made of
//!     inode, tree       an inode, and the tree of its blocks
//!       space           who has which block, and who may have more
//!         journal       how changes reach the disk, all or none
//!           cache       the blocks of metadata that are in memory
//! ```
//!
//! An operation changes only memory. It leaves the metadata in a sound state, so the journal may
//! commit between any two. All that it can be refused for is settled before its first change.
//!
//! This crate does no I/O: it is given a [`Disk`]. In the tests that is one which loses writes. Its
//! bytes may be anything, and none of them makes this code panic.
//!
//! Differs from Linux: there are no extents, checksums or hashed directories. A block is allocated
//! when it is written to, and every commit includes all files, as in ext3.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod cache;
mod check;
mod directory;
mod error;
mod file;
mod index;
mod inode;
mod journal;
mod layout;
mod mount;
mod names;
mod orphans;
mod recovery;
mod space;
mod tree;

use alloc::collections::BTreeMap;

pub use directory::Entry;
pub use error::{Error, Result};
pub use file::MAX_FILE_SIZE;
pub use inode::{Attributes, Status};
pub use layout::{BLOCK_SIZE, MAGIC, ROOT};
pub use mount::Options;
pub use names::{Content, Name};
pub use space::Totals;

/// What a file system lies on. Each call returns when the device has answered.
pub trait Disk {
    /// A counted reference to a page of a file, which the caller's cache has too.
    type Page: Clone;

    /// Its size.
    fn blocks(&self) -> u64;

    /// Reads a block of metadata.
    fn read(&mut self, block: u32, bytes: &mut [u8]) -> Result<()>;

    /// Reads blocks of a file.
    fn read_pages(&mut self, pages: &mut [(u32, &mut Self::Page)]) -> Result<()>;

    /// Writes blocks. Until the next flush, a power cut may lose any of them.
    fn write<'a>(
        &mut self,
        blocks: impl Iterator<Item = (u32, Source<'a, Self::Page>)>,
    ) -> Result<()>
    where
        Self::Page: 'a;

    /// Makes all that has been written last.
    fn flush(&mut self) -> Result<()>;

    /// Whether a table that grows with the disk's content had better give up.
    fn is_short_of_memory(&self) -> bool;
}

/// What a block is written from.
pub enum Source<'a, Page> {
    /// Metadata.
    Bytes(&'a [u8]),
    /// A file's data.
    Page(&'a Page),
}

/// A mounted disk.
pub struct Filesystem<D: Disk> {
    cache: cache::Cache<D>,
    geometry: layout::Geometry,
    journal: journal::Journal,
    space: space::Space,
    indexes: index::Indexes,
    orphans: orphans::Orphans,
    /// The pages of files that are newer than their blocks, by block.
    dirty_pages: BTreeMap<u32, D::Page>,
    most_dirty_pages: usize,
    is_writing: bool,
    /// The first damage or failed transfer. Nothing is written after it.
    failure: Option<Error>,
}

impl<D: Disk> Filesystem<D> {
    /// What has stopped all writing, if anything has.
    pub fn failure(&self) -> Option<Error> {
        self.failure
    }

    /// Whether a commit would have anything to do.
    pub fn is_dirty(&self) -> bool {
        let has_changes = self.cache.dirty_count() > 0 || !self.dirty_pages.is_empty();
        self.failure.is_none() && (has_changes || self.journal.has_unflushed_pages)
    }

    /// Runs an operation. If it meets damage it may stop half-way, so that must never be committed.
    fn watch<T>(&mut self, operation: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        operation(self).inspect_err(|&error| {
            if error.is_fatal() {
                self.failure.get_or_insert(error);
            }
        })
    }

    /// Runs an operation that changes something. Linux: `ext4_journal_start` and `_stop`.
    fn change<T>(&mut self, operation: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        match self.failure {
            Some(_) => Err(Error::Io),
            None if !self.is_writing => Err(Error::ReadOnly),
            None => self.watch(|this| this.make_room().and_then(|()| operation(this))),
        }
    }
}
