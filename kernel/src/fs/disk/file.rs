//! An open regular file on the disk. Linux: `ext4_file_operations`.

use alloc::sync::Arc;
use core::ops::Range;

use super::Locked;
use super::mapping::Mapping;
use super::pages::{PAGE, Piece, piece};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::regular::ATOMIC_TRANSFER;
use crate::fs::{File, Inode, Io, MapRequest, UserBuffer, partial, seek_target};
use crate::memory::{Backing, UserAddr, patiently};
use crate::task::{self, Mutex};

pub struct DiskFile {
    inode: Arc<Inode>,
    position: Mutex<u64>,
}

impl DiskFile {
    pub fn new(inode: Arc<Inode>) -> Self {
        let position = Mutex::new(0);
        Self { inode, position }
    }

    /// Repeats `step` at the right offset until the buffer is done or `step` says true.
    fn transfer(
        &self,
        buffer: &mut UserBuffer,
        mut offset: Option<u64>,
        step: impl Fn(&mut u64, &mut UserBuffer) -> Result<bool>,
    ) -> Result<usize> {
        let wanted = buffer.len();
        let mut run = || {
            while !buffer.is_empty() {
                let ended = match &mut offset {
                    Some(offset) => step(offset, buffer)?,
                    None => step(&mut self.position.lock("f_pos_lock"), buffer)?,
                };
                if ended || buffer.is_empty() {
                    break;
                }
                task::checkpoint()?;
            }
            Ok(())
        };
        let outcome = run();
        partial(wanted - buffer.len(), outcome)
    }

    /// `SEEK_DATA` and `SEEK_HOLE`. The end of the file counts as a hole.
    fn find(&self, offset: u64, data: bool) -> Result<u64> {
        let mut disk = Locked::new(&self.inode.volume)?;
        let size = self.inode.size();
        if offset >= size {
            return Err(Errno::ENXIO);
        }
        let index = (disk.ext4).seek_page(self.inode.on_disk(), (offset / PAGE) as u32, data)?;
        match offset.max(u64::from(index) * PAGE) {
            found if data && found >= size => Err(Errno::ENXIO),
            found => Ok(found.min(size)),
        }
    }
}

impl File for DiskFile {
    fn read(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        self.transfer(buffer, io.offset, |offset, buffer| {
            let end = offset.saturating_add(buffer.len().min(ATOMIC_TRANSFER) as u64);
            while *offset < end {
                let Some(Piece { frame, within, len }) = piece(&self.inode, *offset)? else {
                    return Ok(true);
                };
                *offset += patiently(|| buffer.put_frame(&frame, within, len))? as u64;
            }
            Ok(false)
        })
    }

    fn write(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        let (inode, append) = (&self.inode, io.flags & O_APPEND != 0);
        inode.volume.check_writable()?;
        let written = self.transfer(buffer, io.offset, |offset, buffer| {
            if append {
                buffer.fetch(ATOMIC_TRANSFER);
            }
            // The bytes may come from a mapping of the disk, even of this file.
            patiently(|| {
                Locked::new(&inode.volume)?.write(inode, offset, append, buffer, ATOMIC_TRANSFER)
            })?;
            Ok(false)
        })?;
        if io.flags & O_DSYNC != 0 {
            self.sync()?;
        }
        Ok(written)
    }

    fn allocate(&self, range: Range<u64>, keep_size: bool) -> Result<()> {
        const PIECE: u64 = ATOMIC_TRANSFER as u64;
        if range.end > ext4::MAX_FILE_SIZE {
            return Err(Errno::EFBIG);
        }
        // A file is not grown until the disk is full, if it is plain that there is no room.
        let free = Locked::new(&self.inode.volume)?.totals().free_blocks;
        let growth = range.end.saturating_sub(range.start.max(self.inode.size()));
        if !keep_size && growth / PAGE > free.into() {
            return Err(Errno::ENOSPC);
        }
        for index in range.start / PIECE..range.end.div_ceil(PIECE) {
            let mut disk = Locked::new(&self.inode.volume)?;
            // Only a file with extents can have blocks past its end.
            if keep_size && range.end > self.inode.size() {
                return Err(Errno::EOPNOTSUPP);
            }
            let piece = range.start.max(index * PIECE)..range.end.min((index + 1) * PIECE);
            disk.fill_holes(&self.inode, piece)?;
            drop(disk);
            task::checkpoint()?;
        }
        Ok(())
    }

    fn sync(&self) -> Result<()> {
        Locked::new(&self.inode.volume)?.commit()
    }

    fn seek(&self, offset: i64, whence: u32) -> Result<u64> {
        let mut position = self.position.lock("f_pos_lock");
        let target = match whence {
            SEEK_DATA | SEEK_HOLE => self.find(offset as u64, whence == SEEK_DATA)?,
            _ => seek_target(*position, self.inode.size(), offset, whence)?,
        };
        if target > ext4::MAX_FILE_SIZE {
            return Err(Errno::EINVAL);
        }
        *position = target;
        Ok(target)
    }

    fn has_position(&self) -> bool {
        true
    }

    fn ioctl(&self, request: u32, argument: UserAddr, _: Io) -> Result<usize> {
        if request != linux_raw_sys::ioctl::FIONREAD {
            return Err(Errno::ENOTTY);
        }
        let position = *self.position.lock("f_pos_lock");
        let left = self.inode.size().wrapping_sub(position);
        argument.cast().write(&(left as i32)).map(|()| 0)
    }

    fn mmap(&self, request: &MapRequest) -> Result<Arc<dyn Backing>> {
        Ok(Mapping::of(
            &self.inode,
            request.shared && request.may_write,
        ))
    }
}
