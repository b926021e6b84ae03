//! How changes reach the disk: all of them, or none. Linux: `fs/jbd2/commit.c`, in `data=ordered`.
//!
//! Changed metadata is first copied to the journal, which is a file of the disk's own. Only when a
//! commit block vouches for the copies do the blocks go to their homes. A power cut before that
//! loses them all, and after it [`recovery`](crate::recovery) finishes the job.
//!
//! ```text
//! header │ descriptor, copies…, commit │ descriptor, copies…, commit │ unused
//!    └─ names the newer of these two ─┘
//! ```
//!
//! Differs from Linux, whose journal is a ring of many transactions: two places take turns. Only
//! the newest transaction is ever replayed, so no record is needed to revoke an older one's blocks.

use alloc::vec::Vec;
use core::mem;

use zerocopy::big_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

use crate::cache::{Block, SLOTS};
use crate::error::Result;
use crate::{Disk, Filesystem, Source};

/// What each of the journal's own blocks begins with.
pub const MAGIC: [u8; 4] = [0xc0, 0x3b, 0x39, 0x98];
pub const DESCRIPTOR: u32 = 1;
pub const COMMIT: u32 = 2;
pub const HEADER: u32 = 4;
pub const REVOKE: u32 = 5;

/// The copy's first bytes have been cleared, since they were [`MAGIC`].
pub const ESCAPED: u16 = 1;
/// No UUID follows this tag.
pub const SAME_UUID: u16 = 2;
pub const LAST_TAG: u16 = 8;

/// The blocks of one of the two places.
pub const PLACE_SIZE: u32 = SLOTS as u32 + 2;
/// A transaction ends at this many blocks. The rest of the cache is for the operation that passes
/// the mark, which changes fewer than 30, and for reading.
const FULL: usize = SLOTS - 96;

/// `journal_header_t`.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Heading {
    pub magic: [u8; 4],
    pub kind: U32,
    pub sequence: U32,
}

/// The start of `journal_superblock_t`.
#[derive(FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Header {
    pub heading: Heading,
    pub block_size: U32,
    pub blocks: U32,
    pub first: U32,
    /// The number of the first transaction to replay, and its block. That is 0 if there is none.
    pub sequence: U32,
    pub start: U32,
    pub error: U32,
    pub compatible: U32,
    pub incompatible: U32,
    pub read_only_compatible: U32,
    pub uuid: [u8; 16],
}

/// `journal_block_tag_t`: where a copy belongs.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Tag {
    pub home: U32,
    pub checksum: U16,
    pub flags: U16,
}

pub struct Journal {
    /// Where on the disk its first blocks are: the header, and the two places.
    pub blocks: Vec<u32>,
    pub header: Block,
    /// For a descriptor, and then for the commit block.
    pub scratch: Block,
    /// The number of the running transaction.
    pub sequence: u32,
    pub has_unflushed_pages: bool,
}

impl Journal {
    pub fn new() -> Result<Self> {
        Ok(Self {
            blocks: Vec::new(),
            header: Block::zeroed()?,
            scratch: Block::zeroed()?,
            sequence: 0,
            has_unflushed_pages: false,
        })
    }

    /// Says in the header where a replay would start.
    pub fn set_start(&mut self, start: u32) {
        let header = self.header.at_mut::<Header>(0);
        header.start.set(start);
        header.sequence.set(self.sequence);
    }

    fn begin_block(&mut self, kind: u32) {
        self.scratch.words_mut().fill(0);
        *self.scratch.at_mut(0) = Heading {
            magic: MAGIC,
            kind: kind.into(),
            sequence: self.sequence.into(),
        };
    }

    /// Makes the descriptor, which says where each copy belongs.
    fn describe(&mut self, tags: &[Tag]) {
        self.begin_block(DESCRIPTOR);
        let mut offset = size_of::<Heading>();
        for (index, &tag) in tags.iter().enumerate() {
            let written = self.scratch.at_mut::<Tag>(offset);
            *written = tag;
            offset += size_of::<Tag>();
            if index + 1 == tags.len() {
                written.flags |= LAST_TAG;
            }
            if index > 0 {
                written.flags |= SAME_UUID;
            } else {
                *self.scratch.at_mut(offset) = self.header.at::<Header>(0).uuid;
                offset += 16;
            }
        }
    }
}

impl<D: Disk> Filesystem<D> {
    /// Makes every change so far last. Linux: `jbd2_journal_commit_transaction`.
    pub fn commit(&mut self) -> Result<()> {
        if self.is_writing || self.failure.is_some() {
            self.change(Self::commit_now)
        } else {
            Ok(())
        }
    }

    /// Writes the dirty pages of files, and lets go of them. They may not last yet.
    pub fn write_pages(&mut self) -> Result<()> {
        self.change(Self::write_pages_now)
    }

    /// How many pages wait to be written.
    pub fn dirty_pages(&self) -> usize {
        self.dirty_pages.len()
    }

    /// Makes sure that one more operation fits. The metadata must be in a sound state.
    pub(crate) fn make_room(&mut self) -> Result<()> {
        if self.cache.dirty_count() >= FULL || self.space.waits_for_commit() {
            self.commit_now()
        } else if self.dirty_pages.len() >= self.most_dirty_pages {
            // This is what slows a writer down to the speed of the disk.
            self.write_pages_now()
        } else {
            Ok(())
        }
    }

    fn write_pages_now(&mut self) -> Result<()> {
        let pages = &mut self.dirty_pages;
        self.journal.has_unflushed_pages |= !pages.is_empty();
        let blocks = pages.iter().map(|(&to, page)| (to, Source::Page(page)));
        // If this fails the pages must stay, as their blocks still hold another file's old bytes.
        self.cache.disk.write(blocks)?;
        pages.clear();
        Ok(())
    }

    /// A disk may carry out writes in any order, so each step that relies on another follows a
    /// flush.
    pub(crate) fn commit_now(&mut self) -> Result<()> {
        // Data goes first, which is what "ordered" means. No committed inode points at a block that
        // still has somebody's old bytes, and no rename lasts without the file that it renamed.
        self.write_pages_now()?;
        let has_new_data = mem::take(&mut self.journal.has_unflushed_pages);
        if self.cache.dirty_count() == 0 {
            return if has_new_data {
                self.cache.disk.flush()
            } else {
                Ok(())
            };
        }
        self.record_totals()?;
        let places = self.cache.dirty_places();
        // The other place has the last transaction, whose blocks may not be home for good yet.
        let start = 1 + self.journal.sequence % 2 * PLACE_SIZE;
        self.write_copies(&places, start as usize)?;
        self.cache.disk.flush()?;

        // Now they are, so the header can move on. If a cut keeps only one of these two writes, the
        // old transaction is replayed once more or none is, and either way this one never was.
        let journal = &mut self.journal;
        journal.begin_block(COMMIT);
        journal.set_start(start);
        let end = journal.blocks[start as usize + 1 + places.len()];
        let both = [
            (journal.blocks[0], &journal.header),
            (end, &journal.scratch),
        ];
        let both = both.map(|(to, block)| (to, Source::Bytes(block.bytes())));
        self.cache.disk.write(both.into_iter())?;
        self.cache.disk.flush()?;

        // It has happened. No replay can bring back a file that it removed, so that file's blocks
        // may be used again. The writes below need no flush, as a replay would repeat them.
        journal.sequence = journal.sequence.wrapping_add(1);
        self.space.release_held();
        self.cache.write_home(&places)
    }

    /// Writes the descriptor and the copies, from the journal's block `start` on.
    fn write_copies(&mut self, places: &[usize], start: usize) -> Result<()> {
        let slots = &mut self.cache.slots;
        let mut tags = Vec::with_capacity(places.len());
        for &place in places {
            // A replay must not take a copy for one of the journal's own blocks.
            let first_bytes = slots[place].block.at_mut::<[u8; 4]>(0);
            let needs_escape = *first_bytes == MAGIC;
            if needs_escape {
                *first_bytes = [0; 4];
            }
            tags.push(Tag {
                home: slots[place].number.into(),
                checksum: 0.into(),
                flags: if needs_escape { ESCAPED } else { 0 }.into(),
            });
        }
        self.journal.describe(&tags);

        let copies = places.iter().map(|&place| &slots[place].block);
        let blocks = [&self.journal.scratch].into_iter().chain(copies);
        let sources = blocks.map(|block| Source::Bytes(block.bytes()));
        let targets = self.journal.blocks[start..].iter().copied();
        let written = self.cache.disk.write(targets.zip(sources));

        for (&place, tag) in places.iter().zip(tags) {
            if tag.flags == ESCAPED {
                *slots[place].block.at_mut(0) = MAGIC;
            }
        }
        written
    }
}
