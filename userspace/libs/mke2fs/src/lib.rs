//! Makes an empty ext4 file system. On Android this is e2fsprogs' `mke2fs`, which init runs.
//!
//! It does no I/O: [`format`] returns the [`Step`]s, and the caller takes them in order. The
//! power may fail at any point, so there are three stages, with a flush after each:
//!
//! 1. A mark goes where the superblock belongs. A disk writes one sector whole or not at all.
//! 2. All is written but the superblock.
//! 3. The superblock replaces the mark.
//!
//! So a disk is as it was, or marked, or finished, and a marked one is formatted again. A factory
//! reset is the first stage alone: [`wipe`].
//!
//! Differs from Android: the only features are `has_journal`, `filetype`, `sparse_super` and
//! `large_file`.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod layout;
mod records;

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;
use core::time::Duration;

use layout::Layout;
use records::Records;

/// The size of a block, in bytes.
pub const BLOCK_SIZE: usize = 4096;
/// A disk is blank if this many bytes at its start are zero.
pub const BLANK_SIZE: usize = 1 << 20;
/// The smallest disk, in bytes. The journal takes half of it.
pub const MIN_SIZE: u64 = 8 << 20;
/// How many bytes of a larger disk are used. One block then describes all the groups.
pub const MAX_SIZE: u64 = 16 << 30;

/// Where the superblock starts in block 0.
const SUPERBLOCK_AT: usize = 1024;
/// It is shorter than the way to the superblock's magic number, so nothing mounts a marked disk.
const MARK: &[u8] = b"Morula is to format this disk.\n";

/// One thing to do to the disk. Those between two flushes never overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// Write one block.
    Write {
        /// Its number.
        block: u32,
        /// Its [`BLOCK_SIZE`] bytes.
        bytes: Vec<u8>,
    },
    /// Make these blocks zero. They are tables of inodes, where an earlier file system's would
    /// come back to life. To keep a sparse file sparse, read them, and write only what is not zero.
    Clear(Range<u32>),
    /// Wait until all that came before is durable.
    Flush,
}

/// The disk has fewer than [`MIN_SIZE`] bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooSmall;

impl fmt::Display for TooSmall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the disk is smaller than {} MiB", MIN_SIZE >> 20)
    }
}

impl core::error::Error for TooSmall {}

/// The steps that format a disk of `size` bytes, whatever it holds. `now` counts from 1970.
///
/// `uuid` must be random: it also keeps what an earlier journal left from being replayed.
pub fn format(size: u64, uuid: [u8; 16], now: Duration) -> Result<Vec<Step>, TooSmall> {
    let layout = Layout::new(size)?;
    let records = Records { layout, uuid, now };
    let mut steps = Vec::from(wipe());
    let mut write = |block, bytes| steps.push(Step::Write { block, bytes });

    for group in layout.groups() {
        if group.has_superblock() {
            write(group.start + 1, records.descriptors());
            if group.number > 0 {
                write(group.start, records.superblock(group));
            }
        }
        write(group.block_bitmap(), records.block_bitmap(group));
        write(group.inode_bitmap(), records.inode_bitmap(group));
    }
    let first = layout.group(0);
    write(first.inode_table().start, records.first_inodes());
    write(layout.root(), records.root());
    write(layout.lost_and_found(), records.lost_and_found());
    for (block, bytes) in layout.journal_map().zip(records.journal_map()) {
        write(block, bytes);
    }
    write(layout.journal().start, records.journal_superblock());

    for group in layout.groups() {
        let table = group.inode_table();
        let written = u32::from(group.number == 0);
        steps.push(Step::Clear(table.start + written..table.end));
    }
    let bytes = records.superblock(first);
    steps.extend([Step::Flush, Step::Write { block: 0, bytes }, Step::Flush]);
    Ok(steps)
}

/// The steps that give up a disk's file system, and leave it marked to be formatted.
pub fn wipe() -> [Step; 2] {
    let mut bytes = alloc::vec![0; BLOCK_SIZE];
    bytes[SUPERBLOCK_AT..][..MARK.len()].copy_from_slice(MARK);
    [Step::Write { block: 0, bytes }, Step::Flush]
}

/// Whether the disk that starts with `first_block` was wiped, or its formatting was cut off.
pub fn is_marked(first_block: &[u8]) -> bool {
    let superblock = first_block.get(SUPERBLOCK_AT..);
    superblock.is_some_and(|bytes| bytes.starts_with(MARK))
}
