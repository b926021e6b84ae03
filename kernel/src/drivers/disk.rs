//! `/dev/vda`: the disk's bare bytes, through which init formats it. Linux: `block/fops.c`.
//!
//! Differs from Linux: nothing is cached, and it cannot be written while it is mounted.

use alloc::vec::Vec;
use core::ops::Deref;
use core::sync::atomic::{AtomicBool, Ordering::SeqCst};

use machine::virtio::Piece;
use machine::{Frame, PAGE_SIZE};
use spin::Once;

use super::virtio::block::BlockDevice;
use crate::errno::{Errno, Result};
use crate::fs::device::{self, DeviceNumber};
use crate::fs::{File, Io, UserBuffer, partial, seek_target};
use crate::memory::patiently;
use crate::task::{self, Mutex};

const NUMBER: DeviceNumber = DeviceNumber(254, 0);
const PAGE: u64 = PAGE_SIZE as u64;
/// How much is moved in one piece.
const PIECE: u64 = 256 << 10;

static DISK: Once<&BlockDevice> = Once::new();
static IS_CLAIMED: AtomicBool = AtomicBool::new(false);

pub(super) fn register(disk: &'static BlockDevice) {
    DISK.call_once(|| disk);
    device::register_block("vda", NUMBER, 0o600, move |_| {
        let position = Mutex::new(0);
        Ok(DiskFile { disk, position })
    });
}

pub fn exists() -> bool {
    DISK.is_completed()
}

/// How much has been read from it, and how much written.
pub fn bytes_moved() -> [u64; 2] {
    let moved = |disk: &&BlockDevice| disk.blocks_moved.each_ref().map(|n| n.load(SeqCst) * PAGE);
    DISK.get().map(moved).unwrap_or_default()
}

/// The disk, for the one file system that may have it.
pub struct Claim(&'static BlockDevice);

impl Claim {
    pub fn new(number: DeviceNumber) -> Result<Self> {
        let disk = DISK.get().filter(|_| number == NUMBER);
        let disk = disk.ok_or(Errno::ENXIO)?;
        if IS_CLAIMED.swap(true, SeqCst) {
            return Err(Errno::EBUSY);
        }
        Ok(Self(disk))
    }
}

impl Deref for Claim {
    type Target = BlockDevice;

    fn deref(&self) -> &BlockDevice {
        self.0
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        IS_CLAIMED.store(false, SeqCst);
    }
}

struct DiskFile {
    disk: &'static BlockDevice,
    position: Mutex<u64>,
}

/// A block, and the part of it that a transfer is about.
struct Part {
    block: u64,
    frame: Frame,
    within: usize,
    len: usize,
}

impl DiskFile {
    fn size(&self) -> u64 {
        self.disk.blocks * PAGE
    }

    /// Calls `step` with the blocks of each piece, until the buffer or the disk ends.
    fn transfer(
        &self,
        buffer: &mut UserBuffer,
        io: Io,
        step: impl Fn(&[Part], &mut UserBuffer) -> Result<()>,
    ) -> Result<usize> {
        let mut position = self.position.lock("f_pos_lock");
        let start = io.offset.unwrap_or(*position);
        let (mut at, end) = (start, self.size().min(start + buffer.len() as u64));
        let mut run = || {
            while at < end {
                let stop = end.min(at / PAGE * PAGE + PIECE);
                let parts = (at / PAGE..stop.div_ceil(PAGE)).map(|block| {
                    let first = at.max(block * PAGE);
                    Ok(Part {
                        block,
                        frame: Frame::zeroed()?,
                        within: (first % PAGE) as usize,
                        len: (stop.min((block + 1) * PAGE) - first) as usize,
                    })
                });
                step(&parts.collect::<Result<Vec<_>>>()?, buffer)?;
                at = stop;
                task::checkpoint()?;
            }
            Ok(())
        };
        let outcome = run();
        if io.offset.is_none() {
            *position = at;
        }
        partial((at - start) as usize, outcome)
    }

    fn fill<'a>(&self, parts: impl Iterator<Item = &'a Part>) -> Result<()> {
        let blocks = parts.map(|part| (part.block, Piece::FillPage(&part.frame)));
        self.disk.read(blocks)
    }
}

impl File for DiskFile {
    fn read(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        self.transfer(buffer, io, |parts, buffer| {
            self.fill(parts.iter())?;
            for part in parts {
                patiently(|| buffer.put_frame(&part.frame, part.within, part.len))?;
            }
            Ok(())
        })
    }

    fn write(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        if self.disk.is_read_only() {
            return Err(Errno::EPERM);
        }
        let _claim = Claim::new(NUMBER)?;
        let written = self.transfer(buffer, io, |parts, buffer| {
            self.fill(parts.iter().filter(|part| part.len < PAGE_SIZE))?;
            for part in parts {
                patiently(|| buffer.take_frame(&part.frame, part.within, part.len))?;
            }
            let parts = parts.iter();
            (self.disk).write(parts.map(|part| (part.block, Piece::GivePage(&part.frame))))
        })?;
        if written == 0 && !buffer.is_empty() {
            return Err(Errno::ENOSPC);
        }
        Ok(written)
    }

    fn sync(&self) -> Result<()> {
        self.disk.flush()
    }

    fn seek(&self, offset: i64, whence: u32) -> Result<u64> {
        let mut position = self.position.lock("f_pos_lock");
        let target = seek_target(*position, self.size(), offset, whence)?;
        if target > self.size() {
            return Err(Errno::EINVAL);
        }
        *position = target;
        Ok(target)
    }

    fn has_position(&self) -> bool {
        true
    }
}
