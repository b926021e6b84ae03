//! The content of files and links. Linux: `fs/ext4/inode.c`.
//!
//! The caller has the cache of pages. It lends a page that it has changed, which is kept here until
//! it has been written. So a page that only the cache has is clean.

use alloc::vec::Vec;

use zerocopy::IntoBytes;

use crate::error::{Error, Result, ensure};
use crate::inode::{Inode, REGULAR};
use crate::layout::BLOCK_SIZE;
use crate::tree::MAX_PAGES;
use crate::{Disk, Filesystem};

/// Just under 2 TiB. It is Linux's limit for a disk with these features.
pub const MAX_FILE_SIZE: u64 = 2_196_873_666_560;

impl<D: Disk> Filesystem<D> {
    fn file(&mut self, number: u32) -> Result<Inode> {
        let inode = self.inode(number)?;
        ensure(inode.kind() == REGULAR, "no file in inode", number).map(|()| inode)
    }

    /// Fills pages of zeros with a file's content, from its page `first` on. One that has not been
    /// written yet is exchanged for the page that was lent. Bytes past the end may be anything.
    pub fn read_pages(&mut self, number: u32, first: u32, pages: &mut [D::Page]) -> Result<()> {
        self.watch(|this| {
            let inode = this.file(number)?;
            let mut wanted = Vec::with_capacity(pages.len());
            for (index, page) in (first..inode.pages()).zip(pages) {
                if let Some(block) = this.find_block(&inode, index)? {
                    match this.dirty_pages.get(&block) {
                        Some(newer) => *page = newer.clone(),
                        None => wanted.push((block, page)),
                    }
                }
            }
            this.cache.disk.read_pages(&mut wanted)
        })
    }

    /// Takes a page to be written, and makes the file at least `size` long, which must reach into
    /// that page. Its block is allocated now, so a full disk is met here and not later.
    pub fn write_page(&mut self, number: u32, index: u32, page: &D::Page, size: u64) -> Result<()> {
        self.change(|this| {
            if size > MAX_FILE_SIZE || index >= MAX_PAGES {
                return Err(Error::TooLarge);
            }
            let mut inode = this.file(number)?;
            let before = (inode.size(), inode.blocks());
            let block = this.ensure_block(&mut inode, index)?;
            this.dirty_pages.insert(block, page.clone());
            inode.set_size(size.max(inode.size()));
            if (inode.size(), inode.blocks()) == before {
                return Ok(());
            }
            this.save(&inode)
        })
    }

    /// Sets a file's size. The caller sees to the rest of its last page. Linux: `ext4_truncate`.
    pub fn resize(&mut self, number: u32, size: u64) -> Result<()> {
        self.change(|this| {
            if size > MAX_FILE_SIZE {
                return Err(Error::TooLarge);
            }
            let mut inode = this.file(number)?;
            let pages_before = inode.pages();
            inode.set_size(size);
            this.save(&inode)?;
            if inode.pages() >= pages_before {
                return Ok(());
            }
            // If the power fails half-way, the next mount frees the rest.
            this.add_orphan(&mut inode)?;
            this.prune(&mut inode, size.div_ceil(BLOCK_SIZE as u64) as u32)?;
            if inode.record.links > 0 {
                this.remove_orphan(&mut inode)?;
            }
            Ok(())
        })
    }

    /// The first page from `first` on that is stored, or else that is a hole. At most the end.
    pub fn seek_page(&mut self, number: u32, first: u32, is_stored: bool) -> Result<u32> {
        self.watch(|this| {
            let inode = this.file(number)?;
            this.find_page(&inode, first, is_stored)
        })
    }

    /// Whether a page of a file has a block.
    pub fn is_stored(&mut self, number: u32, index: u32) -> Result<bool> {
        self.watch(|this| {
            let inode = this.file(number)?;
            Ok(index < inode.pages() && this.find_block(&inode, index)?.is_some())
        })
    }

    /// Where a symbolic link leads.
    pub fn read_link(&mut self, number: u32) -> Result<Vec<u8>> {
        self.watch(|this| {
            let inode = this.inode(number)?;
            let bytes = if inode.has_tree() {
                let block = this.geometry.checked(inode.record.pointers[0])?;
                this.cache.read(block)?.bytes()
            } else {
                inode.record.pointers.as_bytes()
            };
            let target = bytes.get(..inode.size() as usize).unwrap_or_default();
            let is_sound = !target.is_empty() && !target.contains(&0);
            ensure(is_sound, "a bad target in link", number).map(|()| target.to_vec())
        })
    }
}
