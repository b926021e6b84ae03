//! The blocks of metadata that are in memory. Linux: the buffer cache.
//!
//! All of its memory is taken at the mount, so no operation runs out of it half-way. A changed
//! block stays until the journal has committed it. The changed ones *are* the running transaction.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

use crate::error::{Error, Result};
use crate::layout::BLOCK_SIZE;
use crate::recovery::LoggedCopy;
use crate::{Disk, Source};

/// How many blocks it holds: 1 MiB.
pub const SLOTS: usize = 256;

/// What can be read in place from any bytes, and written back.
pub trait Plain: FromBytes + IntoBytes + Immutable + KnownLayout {}

impl<T: FromBytes + IntoBytes + Immutable + KnownLayout> Plain for T {}

/// A block's bytes, aligned for any record.
pub struct Block(Vec<u64>);

impl Block {
    pub fn zeroed() -> Result<Self> {
        let mut words = Vec::new();
        words.try_reserve_exact(BLOCK_SIZE / 8)?;
        words.resize(BLOCK_SIZE / 8, 0);
        Ok(Self(words))
    }

    pub fn bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        self.0.as_mut_bytes()
    }

    /// It as a bitmap.
    pub fn words(&self) -> &[u64] {
        &self.0
    }

    pub fn words_mut(&mut self) -> &mut [u64] {
        &mut self.0
    }

    /// The record at `offset`, which the caller knows to be aligned and to fit.
    pub fn at<T: Plain>(&self, offset: usize) -> &T {
        let record = T::ref_from_prefix(&self.bytes()[offset..]).ok();
        record.expect("it is aligned, and fits").0
    }

    pub fn at_mut<T: Plain>(&mut self, offset: usize) -> &mut T {
        let record = T::mut_from_prefix(&mut self.bytes_mut()[offset..]).ok();
        record.expect("it is aligned, and fits").0
    }
}

pub struct Slot {
    pub number: u32,
    pub block: Block,
    is_dirty: bool,
    /// Whether it has been used since the hand last came by.
    is_recent: bool,
}

pub struct Cache<D> {
    pub disk: D,
    pub slots: Vec<Slot>,
    /// Which slot has which block.
    places: BTreeMap<u32, usize>,
    dirty_count: usize,
    /// Where the search for a slot to reuse goes on.
    hand: usize,
    /// The blocks whose newest content is still in the journal, after a power cut.
    pub logged: BTreeMap<u32, LoggedCopy>,
}

impl<D: Disk> Cache<D> {
    pub fn new(disk: D) -> Result<Self> {
        let mut slots = Vec::new();
        slots.try_reserve_exact(SLOTS)?;
        for _ in 0..SLOTS {
            if disk.is_short_of_memory() {
                return Err(Error::NoMemory);
            }
            slots.push(Slot {
                number: 0,
                block: Block::zeroed()?,
                is_dirty: false,
                is_recent: false,
            });
        }
        Ok(Self {
            disk,
            slots,
            places: BTreeMap::new(),
            dirty_count: 0,
            hand: 0,
            logged: BTreeMap::new(),
        })
    }

    pub fn read(&mut self, number: u32) -> Result<&Block> {
        let place = self.find_or_load(number)?;
        Ok(&self.slots[place].block)
    }

    /// A block, which joins the running transaction. Linux: `ext4_journal_get_write_access`.
    pub fn modify(&mut self, number: u32) -> Result<&mut Block> {
        let place = self.find_or_load(number)?;
        Ok(self.make_dirty(place))
    }

    /// The same for one that has just been allocated. It is all zeros.
    pub fn create(&mut self, number: u32) -> &mut Block {
        self.forget(number);
        let place = self.vacate();
        self.occupy(place, number);
        let block = self.make_dirty(place);
        block.words_mut().fill(0);
        block
    }

    /// Drops a block that has been freed. It may next hold a file's data, which the journal must
    /// not write over.
    pub fn forget(&mut self, number: u32) {
        if let Some(place) = self.places.remove(&number) {
            let slot = &mut self.slots[place];
            self.dirty_count -= usize::from(slot.is_dirty);
            slot.is_dirty = false;
            slot.is_recent = false;
        }
    }

    /// Drops all blocks, none of which may be dirty.
    pub fn forget_all(&mut self) {
        self.places.clear();
    }

    pub fn dirty_count(&self) -> usize {
        self.dirty_count
    }

    /// The slots of the dirty blocks, in the order of the disk.
    pub fn dirty_places(&self) -> Vec<usize> {
        let places = self.places.values().copied();
        places.filter(|&place| self.slots[place].is_dirty).collect()
    }

    /// Writes dirty blocks to where they belong.
    pub fn write_home(&mut self, places: &[usize]) -> Result<()> {
        let slots = places.iter().map(|&place| &self.slots[place]);
        let blocks = slots.map(|slot| (slot.number, Source::Bytes(slot.block.bytes())));
        self.disk.write(blocks)?;
        for &place in places {
            self.slots[place].is_dirty = false;
        }
        self.dirty_count -= places.len();
        Ok(())
    }

    /// Writes one block that is not in the cache.
    pub fn write_past(&mut self, number: u32, block: &Block) -> Result<()> {
        let source = Source::Bytes(block.bytes());
        self.disk.write([(number, source)].into_iter())
    }

    #[inline]
    fn find_or_load(&mut self, number: u32) -> Result<usize> {
        match self.places.get(&number) {
            Some(&place) => {
                self.slots[place].is_recent = true;
                Ok(place)
            }
            None => self.load(number),
        }
    }

    #[inline(never)]
    fn load(&mut self, number: u32) -> Result<usize> {
        let place = self.vacate();
        let block = &mut self.slots[place].block;
        match self.logged.get(&number) {
            Some(copy) => copy.read(&mut self.disk, block)?,
            None => self.disk.read(number, block.bytes_mut())?,
        }
        self.occupy(place, number);
        Ok(place)
    }

    /// Empties a clean slot that has not been used of late. The journal sees to it that some are
    /// always clean.
    fn vacate(&mut self) -> usize {
        loop {
            self.hand = (self.hand + 1) % SLOTS;
            let slot = &mut self.slots[self.hand];
            if !core::mem::take(&mut slot.is_recent) && !slot.is_dirty {
                if self.places.get(&slot.number) == Some(&self.hand) {
                    self.places.remove(&slot.number);
                }
                return self.hand;
            }
        }
    }

    fn occupy(&mut self, place: usize, number: u32) {
        self.slots[place].number = number;
        self.slots[place].is_recent = true;
        self.places.insert(number, place);
    }

    fn make_dirty(&mut self, place: usize) -> &mut Block {
        let slot = &mut self.slots[place];
        self.dirty_count += usize::from(!slot.is_dirty);
        slot.is_dirty = true;
        &mut slot.block
    }
}
