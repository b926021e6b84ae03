//! Changing a file on the disk. Linux: `generic_perform_write`, `ext4_setattr`, `ext4_fallocate`.

use core::ops::Range;

use ext4::MAX_FILE_SIZE;
use machine::{Frame, PAGE_SIZE};

use super::pages::PAGE;
use super::{Locked, Pages};
use crate::errno::{Errno, Result};
use crate::fs::{Inode, UserBuffer};
use crate::memory;

impl Locked<'_> {
    /// Writes up to `limit` bytes at `offset`, or at the end, and moves `offset` past them.
    pub(super) fn write(
        &mut self,
        inode: &Inode,
        offset: &mut u64,
        append: bool,
        buffer: &mut UserBuffer,
        limit: usize,
    ) -> Result<()> {
        let start = if append { inode.size() } else { *offset };
        if start >= MAX_FILE_SIZE {
            return Err(Errno::EFBIG);
        }
        self.leave_room();
        if start > inode.size() {
            self.clear_tail(inode)?;
        }
        let end = MAX_FILE_SIZE.min(start + buffer.len().min(limit) as u64);
        let (mut at, mut outcome) = (start, Ok(()));
        while at < end && outcome.is_ok() {
            let stop = end.min((at / PAGE + 1) * PAGE);
            outcome = self.write_in_page(inode, at..stop, buffer);
            at = outcome.map_or(at, |()| stop);
        }
        if at > start {
            *offset = at;
            inode.touch();
            self.save(inode)?;
        }
        outcome
    }

    /// Either step may fail: the copy at a bad or absent page, and `ext4` on a full disk. They are
    /// ordered so that the cache never has bytes that the disk will not get.
    fn write_in_page(
        &mut self,
        inode: &Inode,
        bytes: Range<u64>,
        buffer: &mut UserBuffer,
    ) -> Result<()> {
        let (pages, number) = (&Pages::of(inode).0, inode.on_disk());
        let (index, within) = ((bytes.start / PAGE) as u32, (bytes.start % PAGE) as usize);
        let len = (bytes.end - bytes.start) as usize;
        let size = inode.size();
        // A page need not be read if none of its old bytes will be left.
        let old = if within == 0 && (len == PAGE_SIZE || bytes.end >= size) {
            pages.lock().get(index)
        } else {
            self.page(inode, index)?
        };
        if let Some(frame) = old {
            // Others see this page, so it must have a block before it changes.
            self.ext4.write_page(number, index, &frame, size)?;
            buffer.take_frame(&frame, within, len)?;
            if bytes.end > size {
                self.ext4.write_page(number, index, &frame, bytes.end)?;
            }
        } else {
            // Nobody sees this one yet, and it must be whole before it stands for an old block.
            let (frame, mut rest) = (Frame::zeroed()?, *buffer);
            rest.take_frame(&frame, within, len)?;
            self.ext4.write_page(number, index, &frame, bytes.end)?;
            pages.lock().insert(index, frame);
            *buffer = rest;
        }
        pages.lock().size = size.max(bytes.end);
        Ok(())
    }

    /// Zeroes the rest of a file's last page, which a longer file would show.
    fn clear_tail(&mut self, inode: &Inode) -> Result<()> {
        let (size, number) = (inode.size(), inode.on_disk());
        let index = (size / PAGE) as u32;
        if let Some(frame) = self.page(inode, index)? {
            frame.zero((size % PAGE) as usize..PAGE_SIZE);
            if self.ext4.is_stored(number, index)? {
                self.ext4.write_page(number, index, &frame, size)?;
            }
        }
        Ok(())
    }

    /// Sets a file's size, and takes the pages past it out of every mapping.
    pub fn truncate(&mut self, inode: &Inode, size: u64) -> Result<()> {
        let before = inode.size();
        if size > before {
            self.clear_tail(inode)?;
        }
        self.ext4.resize(inode.on_disk(), size)?;
        let mut cached = Pages::of(inode).0.lock();
        cached.resize(size);
        let is_mapped = cached.mappings > 0;
        drop(cached);
        inode.touch();
        self.save(inode)?;
        if size < before && is_mapped {
            memory::unmap_pages(inode.identity(), size.div_ceil(PAGE));
        }
        if size < before && !size.is_multiple_of(PAGE) {
            // Linux relies on a tail of zeros. But data is written ahead of a commit, so without
            // this one a power cut could leave the file its old length, with zeros in the middle.
            self.commit()?;
            self.clear_tail(inode)?;
        }
        Ok(())
    }

    /// Gives a block of zeros to each hole in a short range, and grows the file to its end.
    pub(super) fn fill_holes(&mut self, inode: &Inode, bytes: Range<u64>) -> Result<()> {
        let (pages, number) = (&Pages::of(inode).0, inode.on_disk());
        self.leave_room();
        if bytes.end > inode.size() {
            self.clear_tail(inode)?;
        }
        let mut fill = |index: u32| {
            let size = (inode.size()).max(bytes.end.min(u64::from(index + 1) * PAGE));
            if self.ext4.is_stored(number, index)? {
                self.ext4.resize(number, size)?;
            } else {
                let cached = pages.lock().get(index);
                let frame = cached.map_or_else(Frame::zeroed, Ok)?;
                self.ext4.write_page(number, index, &frame, size)?;
            }
            pages.lock().size = size;
            Ok(())
        };
        let filled =
            ((bytes.start / PAGE) as u32..bytes.end.div_ceil(PAGE) as u32).try_for_each(&mut fill);
        self.save(inode).and(filled)
    }
}
