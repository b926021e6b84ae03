//! A mapping of a file on the disk. Linux: `filemap_fault` and `ext4_page_mkwrite`.
//!
//! The hardware does not say which pages a program has written to. So a shared page is mapped
//! read-only at first. The first write faults, which gives the page a block and opens it to all
//! mappings. Before each commit the open pages are closed again, and handed to `ext4`.

use alloc::collections::LinkedList;
use alloc::string::String;
use alloc::sync::Arc;
use core::mem;
use core::sync::atomic::Ordering::Relaxed;

use machine::Frame;

use super::{Locked, Pages, writeback};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::Inode;
use crate::memory::{self, Backing, Census};

pub struct Mapping {
    inode: Arc<Inode>,
    may_write: bool,
}

impl Mapping {
    pub fn of(inode: &Arc<Inode>, may_write: bool) -> Arc<dyn Backing> {
        Pages::of(inode).0.lock().mappings += 1;
        inode.volume.open_files.fetch_add(1, Relaxed);
        let inode = inode.clone();
        Arc::new(Self { inode, may_write })
    }
}

impl Backing for Mapping {
    fn page(&self, index: u64) -> Result<Frame> {
        let cached = Pages::of(&self.inode).0.lock();
        if index >= cached.page_count().into() {
            return Err(Errno::EFAULT);
        }
        cached.get(index as u32).ok_or(Errno::EABSENT)
    }

    fn is_open_to_writes(&self, index: u64) -> bool {
        let cached = Pages::of(&self.inode).0.lock();
        cached.open_to_mappings.contains_key(&(index as u32))
    }

    fn fetch(&self, index: u64, is_for_writing: bool) -> Result<()> {
        let mut disk = Locked::new(&self.inode.volume)?;
        let frame = disk.page(&self.inode, index as u32)?.ok_or(Errno::EFAULT)?;
        if is_for_writing {
            disk.open_to_mappings(&self.inode, index as u32, frame)?;
        }
        Ok(())
    }

    fn is_on_disk(&self) -> bool {
        true
    }

    fn identity(&self) -> usize {
        self.inode.identity()
    }

    fn count_in(&self, census: &mut Census) {
        census.add(machine::heap_cost(size_of::<Self>()));
    }

    fn name(&self) -> String {
        self.inode.name_of_mapping()
    }

    fn may_write(&self) -> bool {
        self.may_write
    }

    fn may_execute(&self) -> bool {
        !self.inode.volume.has_flag(MS_NOEXEC)
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        Pages::of(&self.inode).0.lock().mappings -= 1;
        self.inode.volume.open_files.fetch_sub(1, Relaxed);
    }
}

impl Locked<'_> {
    fn open_to_mappings(&mut self, inode: &Arc<Inode>, index: u32, frame: Frame) -> Result<()> {
        if self.pages_open_to_mappings >= writeback::most_dirty_pages() {
            self.collect_mapped_writes()?;
        }
        // If the disk is full the program must hear of it now, by `SIGBUS`.
        let number = inode.on_disk();
        self.ext4.write_page(number, index, &frame, inode.size())?;
        inode.touch();
        self.save(inode)?;
        (Pages::of(inode).0.lock().open_to_mappings).insert(index, frame);
        self.open_to_mappings.insert(number, inode.clone());
        self.pages_open_to_mappings += 1;
        self.is_a_removed_file_listed |= inode.is_removed();
        Ok(())
    }

    /// Hands `ext4` all pages that mappings may have written to. Linux: `clear_page_dirty_for_io`.
    pub(super) fn collect_mapped_writes(&mut self) -> Result<()> {
        if mem::take(&mut self.pages_open_to_mappings) == 0 {
            return Ok(());
        }
        // First no fault can make a page writable any more, and then none is. A write that comes
        // after that waits for our lock, and opens its page for the next round.
        let close = |(_, inode): (u32, Arc<Inode>)| {
            let pages = mem::take(&mut Pages::of(&inode).0.lock().open_to_mappings);
            (inode, pages)
        };
        let files = mem::take(&mut self.open_to_mappings).into_iter();
        self.is_a_removed_file_listed = false;
        let closed: LinkedList<_> = files.map(close).collect();
        memory::protect_disk_pages();
        for (inode, pages) in closed {
            for (index, frame) in pages {
                (self.ext4).write_page(inode.on_disk(), index, &frame, inode.size())?;
            }
        }
        Ok(())
    }
}
