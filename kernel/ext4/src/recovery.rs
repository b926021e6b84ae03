//! Finishes what a power cut has interrupted. Linux: `fs/jbd2/recovery.c`.
//!
//! The journal may be Linux's, with many transactions in a ring. Reading it writes nothing: it only
//! tells the cache which blocks to take from there. So the disk can be checked as it will be, and a
//! damaged one is left as it was.

use alloc::collections::BTreeMap;
use core::mem;

use zerocopy::big_endian::U32;

use crate::cache::Block;
use crate::error::{Error, Result, ensure};
use crate::inode::Inode;
use crate::journal::*;
use crate::layout::{BLOCK_SIZE, JOURNAL};
use crate::{Disk, Filesystem};

/// The one feature of a journal that we know. Linux sets it when it first revokes a block.
const FEATURE_REVOKE: u32 = 1;

/// Where the journal has a block's content.
#[derive(Clone, Copy)]
pub struct LoggedCopy {
    block: u32,
    is_escaped: bool,
}

impl LoggedCopy {
    pub fn read(self, disk: &mut impl Disk, into: &mut Block) -> Result<()> {
        disk.read(self.block, into.bytes_mut())?;
        if self.is_escaped {
            *into.at_mut(0) = MAGIC;
        }
        Ok(())
    }
}

/// A place in the ring.
struct Cursor {
    journal: Inode,
    position: u32,
    size: u32,
    /// How many blocks may still be read before it has gone all the way round.
    left: u32,
}

/// What a transaction says of each block: its copy, or `None` if it is revoked.
type Verdicts = BTreeMap<u32, Option<LoggedCopy>>;

impl<D: Disk> Filesystem<D> {
    /// Reads the journal, and notes the newest committed copy of each block.
    pub(crate) fn read_journal(&mut self, needs_recovery: bool) -> Result<()> {
        let journal = self.inode(JOURNAL)?;
        for index in 0..=2 * PLACE_SIZE {
            let block = self.journal_block(&journal, index)?;
            self.journal.blocks.push(block);
        }
        let (first, header) = (self.journal.blocks[0], &mut self.journal.header);
        self.cache.disk.read(first, header.bytes_mut())?;
        let header = header.at::<Header>(0);
        let (size, start) = (header.blocks.get(), header.start.get());
        let is_sound = header.heading.magic == MAGIC
            && header.heading.kind == HEADER
            && header.block_size == BLOCK_SIZE as u32
            && header.first == 1
            && (2 * PLACE_SIZE + 1..self.geometry.blocks).contains(&size)
            && u64::from(size) * BLOCK_SIZE as u64 <= journal.size()
            && start < size
            && (start == 0 || needs_recovery);
        ensure(is_sound, "a bad header of the journal in block", first)?;
        let error = header.error.get();
        ensure(error == 0, "its journal records error", error)?;
        let features = header.compatible | header.read_only_compatible;
        if features != 0 || header.incompatible.get() & !FEATURE_REVOKE != 0 {
            return Err(Error::Unsupported("a feature of its journal"));
        }
        self.journal.sequence = header.sequence.get();
        if start == 0 {
            return Ok(());
        }

        let mut cursor = Cursor {
            journal,
            position: start,
            size,
            left: size,
        };
        // Kept from the cache until the end, since the way through the journal is read through it.
        let mut logged = BTreeMap::new();
        while let Some(verdicts) = self.read_transaction(&mut cursor)? {
            for (home, verdict) in verdicts {
                match verdict {
                    Some(copy) => logged.insert(home, copy),
                    None => logged.remove(&home),
                };
            }
            self.journal.sequence = self.journal.sequence.wrapping_add(1);
        }
        self.cache.logged = logged;
        self.cache.forget_all();
        Ok(())
    }

    /// The next transaction, unless it has no commit block. Linux: `do_one_pass`.
    fn read_transaction(&mut self, cursor: &mut Cursor) -> Result<Option<Verdicts>> {
        let mut verdicts = Verdicts::new();
        loop {
            if self.cache.disk.is_short_of_memory() {
                return Err(Error::NoMemory);
            }
            let number = self.advance(cursor)?;
            let block = &mut self.journal.scratch;
            self.cache.disk.read(number, block.bytes_mut())?;
            // Nothing marks the end. What follows it is a copy, or is left from an earlier round.
            let heading = *block.at::<Heading>(0);
            if heading.magic != MAGIC || heading.sequence != self.journal.sequence {
                return Ok(None);
            }
            match heading.kind.get() {
                DESCRIPTOR => self.read_tags(cursor, &mut verdicts)?,
                REVOKE => {
                    // These blocks were freed, and may hold data now. Old copies would ruin it.
                    let end = block.at::<U32>(size_of::<Heading>()).get() as usize;
                    ensure(end <= BLOCK_SIZE, "a bad revocation in block", number)?;
                    for offset in (size_of::<Heading>() + 4..end / 4 * 4).step_by(4) {
                        verdicts.insert(block.at::<U32>(offset).get(), None);
                    }
                }
                COMMIT => return Ok(Some(verdicts)),
                _ => return Ok(None),
            }
        }
    }

    /// Notes the copies that follow the descriptor which has just been read.
    fn read_tags(&mut self, cursor: &mut Cursor, verdicts: &mut Verdicts) -> Result<()> {
        let mut offset = size_of::<Heading>();
        while offset + size_of::<Tag>() <= BLOCK_SIZE {
            let tag = *self.journal.scratch.at::<Tag>(offset);
            let has = |flag| tag.flags.get() & flag != 0;
            let copy = LoggedCopy {
                block: self.advance(cursor)?,
                is_escaped: has(ESCAPED),
            };
            // A revocation outweighs a copy in the same transaction, whichever comes first.
            verdicts.entry(tag.home.get()).or_insert(Some(copy));
            if has(LAST_TAG) {
                break;
            }
            offset += size_of::<Tag>() + if has(SAME_UUID) { 0 } else { 16 };
        }
        Ok(())
    }

    /// Steps over a block of the ring, and says where on the disk it is.
    fn advance(&mut self, cursor: &mut Cursor) -> Result<u32> {
        ensure(cursor.left > 0, "an endless journal in inode", JOURNAL)?;
        cursor.left -= 1;
        let next = cursor.position % (cursor.size - 1) + 1;
        let index = mem::replace(&mut cursor.position, next);
        self.journal_block(&cursor.journal, index)
    }

    fn journal_block(&mut self, journal: &Inode, index: u32) -> Result<u32> {
        let block = self.find_block(journal, index)?;
        block.ok_or(Error::Damaged("the journal lacks its block", index))
    }

    /// Writes home what the journal has, and leaves it empty.
    pub(crate) fn replay(&mut self) -> Result<()> {
        for (home, copy) in mem::take(&mut self.cache.logged) {
            copy.read(&mut self.cache.disk, &mut self.journal.scratch)?;
            self.cache.write_past(home, &self.journal.scratch)?;
        }
        // A transaction that was cut off may have left blocks with the next number.
        self.journal.sequence = self.journal.sequence.wrapping_add(1);
        self.empty_journal()
    }

    /// Says that there is nothing to replay, once all that has been written home is there for good.
    pub(crate) fn empty_journal(&mut self) -> Result<()> {
        self.cache.disk.flush()?;
        self.journal.set_start(0);
        let journal = &self.journal;
        self.cache.write_past(journal.blocks[0], &journal.header)?;
        self.cache.disk.flush()
    }
}
