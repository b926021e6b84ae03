//! The page cache: those of a file's pages that are in memory. Linux: `mm/filemap.c`.
//!
//! `read`, `write` and all mappings use these very pages. None has a mark for being dirty or
//! mapped, since its count of owners says enough: `ext4` owns it too until it has been written, and
//! so does each page table that maps it. A page that only the cache owns can go at any time.

use alloc::collections::BTreeMap;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use machine::{Frame, PAGE_SIZE, SpinLock};

use super::Locked;
use crate::errno::Result;
use crate::fs::{Inode, Kind};

pub(super) const PAGE: u64 = PAGE_SIZE as u64;
/// A page that is missed brings along the others of such a block: 128 KiB, as on Linux.
const READ_AHEAD: u32 = 32;

/// The pages of all files together.
pub(super) static CACHED: AtomicUsize = AtomicUsize::new(0);

/// A regular file on the disk. Its size and its set of pages change only while the disk is locked.
pub struct Pages(pub(super) SpinLock<Cached>);

pub(super) struct Cached {
    pub size: u64,
    /// None lies wholly past the size.
    frames: BTreeMap<u32, Frame>,
    /// Those that mappings may write to without a fault. Being owned twice keeps them here.
    pub open_to_mappings: BTreeMap<u32, Frame>,
    pub mappings: usize,
}

impl Pages {
    pub fn new(size: u64) -> Self {
        Self(SpinLock::new(Cached {
            size,
            frames: BTreeMap::new(),
            open_to_mappings: BTreeMap::new(),
            mappings: 0,
        }))
    }

    pub fn size(&self) -> u64 {
        self.0.lock().size
    }

    pub(super) fn of(inode: &Inode) -> &Self {
        match &inode.kind {
            Kind::OnDisk(pages) => pages,
            _ => unreachable!("only a regular file is opened or mapped as one"),
        }
    }
}

impl Cached {
    pub fn page_count(&self) -> u32 {
        self.size.div_ceil(PAGE) as u32
    }

    pub fn is_empty(&self) -> bool {
        self.frames.is_empty()
    }

    pub fn get(&self, index: u32) -> Option<Frame> {
        self.frames.get(&index).cloned()
    }

    /// Adds a page that was missing.
    pub fn insert(&mut self, index: u32, frame: Frame) {
        self.frames.insert(index, frame);
        CACHED.fetch_add(1, Relaxed);
    }

    /// Sets the size, and drops the pages past it.
    pub fn resize(&mut self, size: u64) {
        self.size = size;
        let end = self.page_count();
        self.open_to_mappings.split_off(&end);
        CACHED.fetch_sub(self.frames.split_off(&end).len(), Relaxed);
    }

    /// Drops up to `most` pages that nobody else owns, from `first` on. If it stops short of the
    /// end, it says where.
    pub fn evict(&mut self, first: u32, most: usize) -> Option<u32> {
        let idle = (self.frames).extract_if(first.., |_, frame| !frame.is_shared());
        let (mut count, mut next) = (0, first);
        for (index, _) in idle.take(most) {
            count += 1;
            next = index + 1;
        }
        CACHED.fetch_sub(count, Relaxed);
        (count == most).then_some(next)
    }

    /// The missing pages in a row around `index`, within its block of [`READ_AHEAD`].
    fn gap_around(&self, index: u32) -> Range<u32> {
        let start = index / READ_AHEAD * READ_AHEAD;
        let end = (start + READ_AHEAD).min(self.page_count());
        let before = self.frames.range(start..index).next_back();
        let after = self.frames.range(index..end).next();
        before.map_or(start, |(index, _)| index + 1)..after.map_or(end, |(&index, _)| index)
    }
}

impl Drop for Cached {
    fn drop(&mut self) {
        CACHED.fetch_sub(self.frames.len(), Relaxed);
    }
}

impl Locked<'_> {
    /// A page, which is read with its neighbours if it is missing. `None` past the file's end.
    /// Linux: `filemap_get_pages`.
    pub(super) fn page(&mut self, inode: &Inode, index: u32) -> Result<Option<Frame>> {
        let cached = Pages::of(inode).0.lock();
        if index >= cached.page_count() {
            return Ok(None);
        } else if let Some(frame) = cached.get(index) {
            return Ok(Some(frame));
        }
        let (gap, size) = (cached.gap_around(index), cached.size);
        drop(cached);

        self.leave_room();
        let frames = gap.clone().map(|_| Frame::zeroed());
        let mut frames = frames.collect::<Result<Vec<_>, _>>()?;
        (self.ext4).read_pages(inode.on_disk(), gap.start, &mut frames)?;
        if u64::from(gap.end) * PAGE > size {
            // The disk may have bytes of a write whose new size was never committed.
            frames[frames.len() - 1].zero((size % PAGE) as usize..PAGE_SIZE);
        }
        let mut cached = Pages::of(inode).0.lock();
        for (index, frame) in gap.zip(frames) {
            cached.insert(index, frame);
        }
        Ok(cached.get(index))
    }
}

/// What a file has at an offset: a part of one page.
pub(super) struct Piece {
    pub frame: Frame,
    pub within: usize,
    pub len: usize,
}

/// The bytes from `offset` to the end of their page or of the file. `None` past that.
pub(super) fn piece(inode: &Inode, offset: u64) -> Result<Option<Piece>> {
    let cached = Pages::of(inode).0.lock();
    if offset >= cached.size {
        return Ok(None);
    }
    let (index, within) = ((offset / PAGE) as u32, offset % PAGE);
    let len = (PAGE - within).min(cached.size - offset) as usize;
    let mut frame = cached.get(index);
    drop(cached);
    if frame.is_none() {
        frame = Locked::new(&inode.volume)?.page(inode, index)?;
    }
    let within = within as usize;
    Ok(frame.map(|frame| Piece { frame, within, len }))
}

impl Pages {
    /// Reads into the kernel's memory, and returns how much there was.
    pub fn read_bytes(inode: &Arc<Inode>, offset: u64, bytes: &mut [u8]) -> Result<usize> {
        let mut done = 0;
        while done < bytes.len()
            && let Some(piece) = piece(inode, offset.saturating_add(done as u64))?
        {
            let len = piece.len.min(bytes.len() - done);
            piece.frame.read(piece.within, &mut bytes[done..][..len]);
            done += len;
        }
        Ok(done)
    }
}
