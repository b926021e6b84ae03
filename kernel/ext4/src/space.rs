//! Who has which block and inode, and who may have more. Linux: `balloc.c`, `ialloc.c` and quotas.
//!
//! The lowest free one is always taken. So what is written together lies together, and the host's
//! sparse file stays small.
//!
//! Differs from Linux: quotas are not stored, but counted at the mount, and are the same for all.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

use crate::error::{Error, Result, ensure};
use crate::layout::{BLOCK_SIZE, Group};
use crate::{Disk, Filesystem};

/// A user may own this part of the blocks, and of the inodes.
const QUOTA_DIVISOR: u32 = 4;
/// No operation takes more blocks than this.
const MOST_BLOCKS_AT_ONCE: u32 = 8;

/// So many blocks and so many inodes.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Amount {
    pub blocks: u32,
    pub inodes: u32,
}

impl Amount {
    pub fn blocks(blocks: u32) -> Self {
        Self { blocks, inodes: 0 }
    }
}

/// What `statfs` tells.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Totals {
    /// The blocks that files have or could have.
    pub blocks: u32,
    /// Those that nobody has.
    pub free_blocks: u32,
    /// Those less the reserve.
    pub available_blocks: u32,
    /// All inodes.
    pub inodes: u32,
    /// Those that nobody has.
    pub free_inodes: u32,
}

#[derive(Default)]
pub struct Space {
    pub free: Amount,
    /// What each user owns.
    owned: BTreeMap<u32, Amount>,
    pub reserved_blocks: u32,
    pub reserve_uid: u32,
    /// The user for whom operations are done.
    actor: u32,
    /// For each group, a bitmap of the blocks that the running transaction has freed. A power cut
    /// would give them back to their files, so nothing may be written to them yet.
    held: BTreeMap<u32, Vec<u64>>,
    held_count: u32,
    /// Nothing below these can be had. Inodes count from 0 here.
    next_block: u32,
    next_inode: u32,
}

impl Space {
    /// Whether blocks are running out that a commit would bring.
    pub fn waits_for_commit(&self) -> bool {
        self.held_count > 0 && self.free.blocks < self.held_count + MOST_BLOCKS_AT_ONCE
    }

    pub fn release_held(&mut self) {
        if self.held_count > 0 {
            self.held.clear();
            self.held_count = 0;
            self.next_block = 0;
        }
    }

    pub fn charge(&mut self, owner: u32, amount: Amount) {
        let owned = self.owned.entry(owner).or_default();
        owned.blocks = owned.blocks.saturating_add(amount.blocks);
        owned.inodes = owned.inodes.saturating_add(amount.inodes);
    }

    pub fn refund(&mut self, owner: u32, amount: Amount) {
        let owned = self.owned.entry(owner).or_default();
        owned.blocks = owned.blocks.saturating_sub(amount.blocks);
        owned.inodes = owned.inodes.saturating_sub(amount.inodes);
        if owned.inodes == 0 {
            self.owned.remove(&owner);
        }
    }

    fn is_privileged(&self, uid: u32) -> bool {
        uid == 0 || uid == self.reserve_uid
    }
}

/// The first bit in `range` that is clear in `word(index)`.
fn first_clear(range: Range<u32>, word: impl Fn(usize) -> u64) -> Option<u32> {
    let mut skipped = (1 << (range.start % 64)) - 1;
    let found = (range.start / 64..range.end.div_ceil(64)).find_map(|index| {
        let taken = word(index as usize) | core::mem::take(&mut skipped);
        (taken != !0).then(|| index * 64 + taken.trailing_ones())
    });
    found.filter(|bit| range.contains(bit))
}

/// Flips a bit, and says whether it was set.
pub fn flip(bitmap: &mut [u64], bit: u32) -> bool {
    let (word, mask) = (&mut bitmap[bit as usize / 64], 1 << (bit % 64));
    *word ^= mask;
    *word & mask == 0
}

impl<D: Disk> Filesystem<D> {
    /// Names the user for whom the next operations are done.
    pub fn act_for(&mut self, uid: u32) {
        self.space.actor = uid;
    }

    /// How full it is.
    pub fn totals(&self) -> Totals {
        let (free, owned) = (self.space.free, self.space.owned.values());
        Totals {
            blocks: owned.fold(free.blocks, |sum, owned| sum.saturating_add(owned.blocks)),
            free_blocks: free.blocks,
            available_blocks: free.blocks.saturating_sub(self.space.reserved_blocks),
            inodes: self.geometry.inodes,
            free_inodes: free.inodes,
        }
    }

    /// Whether `owner` can have `wanted` more. After this, allocating them cannot be refused.
    pub(crate) fn afford(&self, owner: u32, wanted: Amount) -> Result<()> {
        let (space, all) = (&self.space, &self.geometry);
        let mut reserve = Amount::default();
        if !space.is_privileged(space.actor) {
            let owned = space.owned.get(&owner).copied().unwrap_or_default();
            let passes = |owned: u32, wanted: u32, all: u32| {
                wanted > 0 && owned.saturating_add(wanted) > all / QUOTA_DIVISOR
            };
            let is_over = passes(owned.blocks, wanted.blocks, all.blocks)
                || passes(owned.inodes, wanted.inodes, all.inodes);
            if is_over && !space.is_privileged(owner) {
                return Err(Error::OverQuota);
            }
            // The system keeps the same share of the inodes as of the blocks.
            let inodes = u64::from(all.inodes) * u64::from(space.reserved_blocks);
            reserve.inodes = (inodes / u64::from(all.blocks)) as u32;
            reserve.blocks = space.reserved_blocks;
        }
        let has_room = wanted.blocks <= space.free.blocks.saturating_sub(reserve.blocks)
            && wanted.inodes <= space.free.inodes.saturating_sub(reserve.inodes);
        has_room.then_some(()).ok_or(Error::NoSpace)
    }

    pub(crate) fn group(&mut self, group: u32) -> Result<Group> {
        let (block, offset) = Group::place(group);
        let found = *self.cache.read(block)?.at::<Group>(offset);
        let starts = [found.block_bitmap, found.inode_bitmap, found.inode_table];
        let is_sound = starts.iter().all(|&at| self.geometry.checked(at).is_ok());
        ensure(is_sound, "a bad descriptor of group", group).map(|()| found)
    }

    fn group_mut(&mut self, group: u32) -> Result<&mut Group> {
        let (block, offset) = Group::place(group);
        Ok(self.cache.modify(block)?.at_mut(offset))
    }

    pub(crate) fn allocate_block(&mut self) -> Result<u32> {
        let per_group = self.geometry.blocks_per_group;
        for group in self.space.next_block / per_group..self.geometry.groups() {
            let first = group * per_group;
            let bits = self.space.next_block.saturating_sub(first)..self.geometry.blocks_in(group);
            let descriptor = self.group(group)?;
            if descriptor.free_blocks == 0 {
                continue;
            }
            let used = self.cache.read(descriptor.block_bitmap)?.words();
            let held = self.space.held.get(&group);
            let taken = |index: usize| used[index] | held.map_or(0, |held| held[index]);
            if let Some(bit) = first_clear(bits, taken) {
                flip(self.cache.modify(descriptor.block_bitmap)?.words_mut(), bit);
                self.group_mut(group)?.free_blocks = descriptor.free_blocks - 1;
                self.space.free.blocks = self.space.free.blocks.saturating_sub(1);
                self.space.next_block = first + bit + 1;
                return self.geometry.checked(first + bit);
            }
        }
        let problem = "its bitmaps lack free blocks, in number";
        Err(Error::Damaged(problem, self.space.free.blocks))
    }

    /// Frees blocks in a row, which lie in one group.
    pub(crate) fn free_blocks(&mut self, blocks: Range<u32>) -> Result<()> {
        let (per_group, count) = (self.geometry.blocks_per_group, blocks.end - blocks.start);
        let group = blocks.start / per_group;
        let bitmap = self.group(group)?.block_bitmap;
        let used = self.cache.modify(bitmap)?.words_mut();
        let held = self.space.held.entry(group);
        let held = held.or_insert_with(|| alloc::vec![0; BLOCK_SIZE / 8]);
        for block in blocks.clone() {
            let was_used = flip(used, block % per_group);
            ensure(was_used, "a file has the free block", block)?;
            flip(held, block % per_group);
        }
        self.dirty_pages
            .extract_if(blocks, |_, _| true)
            .for_each(drop);
        let free = &mut self.group_mut(group)?.free_blocks;
        *free = free.wrapping_add(count as u16);
        self.space.free.blocks += count;
        self.space.held_count += count;
        Ok(())
    }

    pub(crate) fn allocate_inode(&mut self, is_directory: bool) -> Result<u32> {
        let per_group = self.geometry.inodes_per_group;
        let lowest = self.space.next_inode.max(self.geometry.first_inode - 1);
        for group in lowest / per_group..self.geometry.groups() {
            let (first, bitmap) = (group * per_group, self.group(group)?.inode_bitmap);
            let used = self.cache.read(bitmap)?.words();
            let bits = lowest.saturating_sub(first)..per_group;
            if let Some(bit) = first_clear(bits, |index| used[index]) {
                flip(self.cache.modify(bitmap)?.words_mut(), bit);
                self.count_inode(group, is_directory, 1)?;
                self.space.next_inode = first + bit + 1;
                return Ok(first + bit + 1);
            }
        }
        let problem = "its bitmaps lack free inodes, in number";
        Err(Error::Damaged(problem, self.space.free.inodes))
    }

    pub(crate) fn free_inode(&mut self, number: u32, is_directory: bool) -> Result<()> {
        let (index, per_group) = (number - 1, self.geometry.inodes_per_group);
        let bitmap = self.group(index / per_group)?.inode_bitmap;
        let was_used = flip(self.cache.modify(bitmap)?.words_mut(), index % per_group);
        ensure(was_used, "a file has the free inode", number)?;
        self.space.next_inode = self.space.next_inode.min(index);
        self.count_inode(index / per_group, is_directory, -1)
    }

    fn count_inode(&mut self, group: u32, is_directory: bool, more: i16) -> Result<()> {
        self.space.free.inodes = self.space.free.inodes.saturating_add_signed((-more).into());
        let group = self.group_mut(group)?;
        group.free_inodes = group.free_inodes.wrapping_add_signed(-more);
        if is_directory {
            group.directories = group.directories.wrapping_add_signed(more);
        }
        Ok(())
    }

    /// Brings the superblock's sums up to date. Only tools read them.
    pub(crate) fn record_totals(&mut self) -> Result<()> {
        let (free, superblock) = (self.space.free, self.superblock()?);
        if (superblock.free_blocks, superblock.free_inodes) != (free.blocks, free.inodes) {
            let superblock = self.superblock_mut()?;
            superblock.free_blocks = free.blocks;
            superblock.free_inodes = free.inodes;
        }
        Ok(())
    }
}
