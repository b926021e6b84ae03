//! A regular file's bytes: a sparse set of pages. Linux: `mm/shmem.c`.
//!
//! `mmap` maps these very pages, so mappings, `read` and `write` always agree. A page fault takes
//! the lock on them, so user memory is copied outside it, to and from a counted [`Frame`].

use alloc::collections::BTreeMap;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;

use machine::{Frame, PAGE_SIZE, SpinLock};

use super::payers::{PAGE_COST, Payers};
use super::quota::{Charge, Resource};
use super::space::{INDEX_BYTES, INODE_BYTES};
use super::{UserBuffer, Volume};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::memory::{Census, Stamp};
use crate::task;

const PAGE: u64 = PAGE_SIZE as u64;
const MAX_SIZE: u64 = i64::MAX as u64;
const WRITE_SEALS: u32 = F_SEAL_WRITE | F_SEAL_FUTURE_WRITE;
const ALL_SEALS: u32 = F_SEAL_SEAL | F_SEAL_SHRINK | F_SEAL_GROW | WRITE_SEALS;

pub struct Contents {
    /// Held across a whole change, so that appends do not overlap and seals cannot be outrun.
    changing: SpinLock<()>,
    state: SpinLock<State>,
    stamp: Stamp,
}

struct State {
    /// Bytes past the size are zero, unless a mapping has written there.
    pages: BTreeMap<u64, Frame>,
    size: u64,
    seals: u32,
    mappings: usize,
    writable_mappings: usize,
    volume: Arc<Volume>,
    payers: Payers,
}

/// A part of one page.
struct Piece<Page> {
    page: Page,
    within: usize,
    len: usize,
}

/// The bytes from `offset` up to `end`, or to the end of their page, which is given by its index.
fn locate(offset: u64, end: u64) -> Piece<u64> {
    let within = offset % PAGE;
    Piece {
        page: offset / PAGE,
        within: within as usize,
        len: (PAGE - within).min(end - offset) as usize,
    }
}

impl Contents {
    /// An empty file.
    pub fn new(volume: &Arc<Volume>, sealable: bool) -> Self {
        let state = State {
            pages: BTreeMap::new(),
            size: 0,
            seals: if sealable { 0 } else { F_SEAL_SEAL },
            mappings: 0,
            writable_mappings: 0,
            volume: volume.clone(),
            payers: if volume.format.stores_files {
                Payers::Maker(Charge::empty(Resource::FilePages))
            } else {
                Payers::Writers(Vec::new())
            },
        };
        Self {
            changing: SpinLock::new(()),
            state: SpinLock::new(state),
            stamp: Stamp::default(),
        }
    }

    pub fn size(&self) -> u64 {
        self.state.lock().size
    }

    pub fn page_count(&self) -> usize {
        self.state.lock().pages.len()
    }

    /// Counts its pages, unless the census has met them before.
    pub(super) fn count_in(&self, census: &mut Census) {
        if census.is_new(&self.stamp) {
            let state = self.state.lock();
            let paid = census.uid().map_or(0, |uid| state.payers.paid_by(uid));
            census.add_charged(paid);
            census.add(INODE_BYTES + state.pages.len() * PAGE_COST - paid);
        }
    }

    /// The page to map, which is made if it was a hole.
    pub fn page(&self, index: u64) -> Result<Frame> {
        let mut state = self.state.lock();
        if index >= state.size.div_ceil(PAGE) {
            return Err(Errno::EFAULT);
        }
        state.page(index)
    }

    /// Adds up to a page to the end of a file that is being unpacked.
    pub fn push_page(&self, frame: Frame, len: usize) -> Result<()> {
        let mut state = self.state.lock();
        let index = state.size / PAGE;
        state.insert(index, frame)?;
        state.size += len as u64;
        Ok(())
    }

    /// The piece at `offset`, with its frame. A hole has none.
    fn piece(&self, offset: u64) -> Option<Piece<Option<Frame>>> {
        let state = self.state.lock();
        (offset < state.size).then(|| {
            let Piece { page, within, len } = locate(offset, state.size);
            let page = state.pages.get(&page).cloned();
            Piece { page, within, len }
        })
    }

    /// Reads into the kernel's memory, and returns how much there was.
    pub fn read_bytes(&self, offset: u64, bytes: &mut [u8]) -> usize {
        let mut done = 0;
        while done < bytes.len()
            && let Some(Piece { page, within, len }) =
                self.piece(offset.saturating_add(done as u64))
        {
            let len = len.min(bytes.len() - done);
            match page {
                Some(frame) => frame.read(within, &mut bytes[done..done + len]),
                None => bytes[done..done + len].fill(0),
            }
            done += len;
        }
        done
    }

    /// Reads up to `limit` bytes at `offset`, and moves that on. Returns whether the file ended.
    pub fn read(&self, offset: &mut u64, buffer: &mut UserBuffer, limit: usize) -> Result<bool> {
        let end = offset.saturating_add(buffer.len().min(limit) as u64);
        while *offset < end {
            let Some(Piece { page, within, len }) = self.piece(*offset) else {
                return Ok(true);
            };
            *offset += match page {
                Some(frame) => buffer.put_frame(&frame, within, len)?,
                None => buffer.put_zeros(len)?,
            } as u64;
        }
        Ok(false)
    }

    /// Writes up to `limit` bytes at `offset`, or at the end, and moves `offset` past them.
    pub fn write(
        &self,
        offset: &mut u64,
        append: bool,
        buffer: &mut UserBuffer,
        limit: usize,
    ) -> Result<()> {
        let _changing = self.changing.lock();
        let state = self.state.lock();
        let start = if append { state.size } else { *offset };
        let end = start
            .saturating_add(buffer.len().min(limit) as u64)
            .min(MAX_SIZE);
        state.check_seals(WRITE_SEALS | if end > state.size { F_SEAL_GROW } else { 0 })?;
        if start >= MAX_SIZE {
            return Err(Errno::EFBIG);
        }
        state.clear_tail(start);
        drop(state);
        *offset = start;
        while *offset < end {
            let Piece { page, within, len } = locate(*offset, end);
            let frame = self.state.lock().page(page)?;
            *offset += buffer.take_frame(&frame, within, len)? as u64;
            let mut state = self.state.lock();
            state.size = state.size.max(*offset);
        }
        Ok(())
    }

    /// Sets the size. Returns whether any mapping may hold pages that it has lost.
    pub fn resize(&self, size: u64) -> Result<bool> {
        let _changing = self.changing.lock();
        let mut state = self.state.lock();
        let shrinks = size < state.size;
        if size != state.size {
            state.check_seals(if shrinks { F_SEAL_SHRINK } else { F_SEAL_GROW })?;
        }
        state.clear_tail(size);
        state.size = size;
        state.clear_tail(u64::MAX);
        let lost = state.pages.split_off(&size.div_ceil(PAGE)).len();
        state.release(lost);
        Ok(shrinks && state.mappings > 0)
    }

    /// `fallocate`: fills the holes in `range`, and grows the file to its end unless told not to.
    pub fn allocate(&self, range: Range<u64>, keep_size: bool) -> Result<()> {
        // In pieces, so that the killer can act between them. The last is first, for its seals.
        const PIECE: u64 = 64 * PAGE;
        for index in (range.start / PIECE..range.end.div_ceil(PIECE)).rev() {
            let piece = range.start.max(index * PIECE)..range.end.min((index + 1) * PIECE);
            self.allocate_at_once(piece, true)?;
            task::checkpoint()?;
        }
        self.allocate_at_once(range.end - 1..range.end, keep_size)
    }

    fn allocate_at_once(&self, range: Range<u64>, keep_size: bool) -> Result<()> {
        let _changing = self.changing.lock();
        let mut state = self.state.lock();
        if range.end > state.size {
            state.check_seals(F_SEAL_GROW)?;
        }
        for index in range.start / PAGE..range.end.div_ceil(PAGE) {
            state.page(index)?;
        }
        if !keep_size {
            state.clear_tail(range.end);
            state.size = state.size.max(range.end);
        }
        Ok(())
    }

    /// `SEEK_DATA` and `SEEK_HOLE`. The end of the file counts as a hole.
    pub fn find(&self, offset: u64, data: bool) -> Result<u64> {
        let state = self.state.lock();
        let mut present = state.pages.range(offset / PAGE..).map(|(&index, _)| index);
        let index = if data {
            present.next()
        } else {
            (offset / PAGE..).find(|&index| present.next() != Some(index))
        };
        match index.map(|index| offset.max(index * PAGE)) {
            Some(found) if found < state.size => Ok(found),
            _ if !data && offset < state.size => Ok(state.size),
            _ => Err(Errno::ENXIO),
        }
    }

    pub fn seals(&self) -> u32 {
        self.state.lock().seals
    }

    /// `F_ADD_SEALS`: how a compositor knows that a client's buffer cannot shrink under it.
    pub fn add_seals(&self, seals: u32) -> Result<()> {
        if seals & !ALL_SEALS != 0 {
            return Err(Errno::EINVAL);
        }
        let _changing = self.changing.lock();
        let mut state = self.state.lock();
        state.check_seals(F_SEAL_SEAL)?;
        if seals & F_SEAL_WRITE != 0 && state.writable_mappings > 0 {
            return Err(Errno::EBUSY);
        }
        state.seals |= seals;
        Ok(())
    }

    /// Counts a mapping. One that can write to the file needs the seals to allow that.
    pub(super) fn add_mapping(&self, writes: bool) -> Result<()> {
        let mut state = self.state.lock();
        state.check_seals(if writes { WRITE_SEALS } else { 0 })?;
        state.mappings += 1;
        state.writable_mappings += usize::from(writes);
        Ok(())
    }

    pub(super) fn remove_mapping(&self, writes: bool) {
        let mut state = self.state.lock();
        state.mappings -= 1;
        state.writable_mappings -= usize::from(writes);
    }
}

impl State {
    fn page(&mut self, index: u64) -> Result<Frame> {
        if let Some(frame) = self.pages.get(&index) {
            return Ok(frame.clone());
        }
        let frame = Frame::zeroed()?;
        self.insert(index, frame.clone())?;
        Ok(frame)
    }

    fn insert(&mut self, index: u64, frame: Frame) -> Result<()> {
        self.payers.add_page()?;
        let taken = self.volume.space.take(1, INDEX_BYTES);
        taken.inspect_err(|_| self.payers.remove_pages(1))?;
        self.pages.insert(index, frame);
        Ok(())
    }

    fn release(&mut self, pages: usize) {
        self.payers.remove_pages(pages);
        self.volume.space.give_back(pages, pages * INDEX_BYTES);
    }

    /// Zeroes the rest of the last page, if the file is about to reach past its end to `offset`.
    fn clear_tail(&self, offset: u64) {
        if offset > self.size
            && let Some(frame) = self.pages.get(&(self.size / PAGE))
        {
            frame.zero((self.size % PAGE) as usize..PAGE_SIZE);
        }
    }

    fn check_seals(&self, seals: u32) -> Result<()> {
        if self.seals & seals == 0 {
            Ok(())
        } else {
            Err(Errno::EPERM)
        }
    }
}

impl Drop for State {
    fn drop(&mut self) {
        self.release(self.pages.len());
    }
}
