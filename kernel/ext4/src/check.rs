//! Checks a whole disk before anything is written to it. Android: `e2fsck`, which `fs_mgr` runs.
//!
//! It reads every inode and directory once, and repairs nothing. On the way it counts what is free
//! and what each user owns. It cannot see damage to a file's own bytes, which have no checksum.

use alloc::collections::BTreeMap;

use crate::cache::Block;
use crate::error::{Error, Result, ensure};
use crate::inode::{Inode, SYMLINK};
use crate::layout::{Geometry, INODES_PER_BLOCK, JOURNAL, ROOT};
use crate::space::flip;
use crate::tree::{Branch, FAN_OUT, Table};
use crate::{Disk, Filesystem};

/// What has been seen so far.
struct Audit {
    geometry: Geometry,
    /// For each group, a bitmap of the blocks that something points at.
    claimed: BTreeMap<u32, Block>,
    /// Each name adds its inode's fingerprint, and each inode takes its own away for each link that
    /// it counts. So this ends at 0 if all counts are right, and needs no table of them.
    balance: u64,
}

/// A number that is unlike that of any other inode, or of this one if it were of another kind.
fn fingerprint(inode: u32, kind: u16) -> u64 {
    let mixed = (u64::from(inode) << 4 | u64::from(kind)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

fn count_set(bitmap: &Block, bits: u32) -> u32 {
    let (whole, rest) = bitmap.words().split_at(bits as usize / 64);
    let last = rest
        .first()
        .map_or(0, |word| word & ((1 << (bits % 64)) - 1));
    whole.iter().map(|word| word.count_ones()).sum::<u32>() + last.count_ones()
}

impl Audit {
    /// Notes a use of a block, and says whether it is the first.
    fn note(&mut self, block: u32) -> Result<bool> {
        let per_group = self.geometry.blocks_per_group;
        let bitmap = match self.claimed.get_mut(&(block / per_group)) {
            Some(bitmap) => bitmap,
            None => (self.claimed.entry(block / per_group)).or_insert(Block::zeroed()?),
        };
        let was_claimed = flip(bitmap.words_mut(), block % per_group);
        if was_claimed {
            flip(bitmap.words_mut(), block % per_group);
        }
        Ok(!was_claimed)
    }

    fn claim(&mut self, block: u32) -> Result<()> {
        let is_first = self.note(self.geometry.checked(block)?)?;
        ensure(is_first, "two owners of block", block)
    }
}

impl<D: Disk> Filesystem<D> {
    pub(crate) fn check(&mut self) -> Result<()> {
        let mut audit = Audit {
            geometry: self.geometry,
            claimed: BTreeMap::new(),
            balance: 0,
        };
        for block in 0..self.geometry.first_usable() {
            audit.note(block)?;
        }
        for number in [ROOT, JOURNAL] {
            ensure(self.is_used(number)?, "it lacks inode", number)?;
        }
        let root = self.inode(ROOT)?;
        let is_top = root.record.links > 0 && self.parent_entry(&root)?.0.inode == ROOT;
        ensure(is_top, "no top directory in inode", ROOT)?;

        for group in 0..self.geometry.groups() {
            self.check_inodes(group, &mut audit)?;
        }
        let problem = "names and link counts disagree, below inode";
        ensure(audit.balance == 0, problem, ROOT)?;
        // A file may have blocks in any group, so these come last.
        (0..self.geometry.groups()).try_for_each(|group| self.check_blocks(group, &audit))
    }

    pub(crate) fn is_used(&mut self, number: u32) -> Result<bool> {
        if !(1..=self.geometry.inodes).contains(&number) {
            return Ok(false);
        }
        let (index, per_group) = (number - 1, self.geometry.inodes_per_group);
        let (bitmap, bit) = (
            self.group(index / per_group)?.inode_bitmap,
            index % per_group,
        );
        Ok(self.cache.read(bitmap)?.words()[bit as usize / 64] >> (bit % 64) & 1 != 0)
    }

    fn check_inodes(&mut self, group: u32, audit: &mut Audit) -> Result<()> {
        let (descriptor, per_group) = (self.group(group)?, self.geometry.inodes_per_group);
        let table = descriptor.inode_table..descriptor.inode_table + per_group / INODES_PER_BLOCK;
        for block in table.chain([descriptor.block_bitmap, descriptor.inode_bitmap]) {
            audit.claim(block)?;
        }
        let mut left = count_set(self.cache.read(descriptor.inode_bitmap)?, per_group);
        let is_sound = u32::from(descriptor.free_inodes) == per_group - left;
        ensure(is_sound, "a wrong count of free inodes in group", group)?;
        self.space.free.inodes += per_group - left;

        for index in 0..per_group.div_ceil(64) {
            if self.cache.disk.is_short_of_memory() {
                return Err(Error::NoMemory);
            } else if left == 0 {
                break;
            }
            let mut word = self.cache.read(descriptor.inode_bitmap)?.words()[index as usize];
            while word != 0 && left > 0 {
                let number = group * per_group + index * 64 + word.trailing_zeros() + 1;
                word &= word - 1;
                left -= 1;
                if number >= self.geometry.first_inode || number == ROOT || number == JOURNAL {
                    self.check_inode(number, audit)?;
                }
            }
        }
        Ok(())
    }

    fn check_inode(&mut self, number: u32, audit: &mut Audit) -> Result<()> {
        let inode = self.inode(number)?;
        let mut blocks = 0;
        if inode.has_tree() {
            for root in Branch::roots() {
                blocks += self.check_tree(inode.record.pointers[root.slot], root.depth, audit)?;
            }
        }
        if inode.record.attribute_block != 0 {
            audit.note(self.geometry.checked(inode.record.attribute_block)?)?;
            blocks += 1;
        }
        let problem = "a wrong count of blocks in inode";
        ensure(blocks == inode.blocks(), problem, number)?;
        if number == JOURNAL {
            return Ok(());
        }
        self.space.charge(inode.owner(), inode.cost());
        let links = u64::from(inode.record.links);
        let counted = links.wrapping_mul(fingerprint(number, inode.kind()));
        audit.balance = audit.balance.wrapping_sub(counted);
        match inode.kind() {
            // It is an orphan, and may be half gone.
            _ if links == 0 => Ok(()),
            SYMLINK => self.read_link(number).map(drop),
            _ if inode.is_directory() => self.check_directory(&inode, audit),
            _ => Ok(()),
        }
    }

    /// Claims a block and all below it, and says how many they are.
    fn check_tree(&mut self, block: u32, depth: u32, audit: &mut Audit) -> Result<u32> {
        if block == 0 {
            return Ok(0);
        }
        audit.claim(block)?;
        let mut blocks = 1;
        if depth == 1 {
            for &page in self.cache.read(block)?.at::<Table>(0) {
                if page != 0 {
                    audit.claim(page)?;
                    blocks += 1;
                }
            }
        } else if depth > 1 {
            for slot in 0..FAN_OUT {
                let child = self.cache.read(block)?.at::<Table>(0)[slot];
                blocks += self.check_tree(child, depth - 1, audit)?;
            }
        }
        Ok(blocks)
    }

    fn check_directory(&mut self, directory: &Inode, audit: &mut Audit) -> Result<()> {
        self.list(directory.number, 0, |entry| {
            let named = fingerprint(entry.inode, entry.kind);
            audit.balance = audit.balance.wrapping_add(named);
            true
        })
    }

    fn check_blocks(&mut self, group: u32, audit: &Audit) -> Result<()> {
        let (descriptor, blocks) = (self.group(group)?, self.geometry.blocks_in(group));
        let bitmap = self.cache.read(descriptor.block_bitmap)?;
        let claimed = audit.claimed.get(&group).map_or(&[][..], Block::words);
        // More may be marked than we know of, such as the spare superblocks.
        let mut pairs = claimed.iter().zip(bitmap.words());
        let are_marked = pairs.all(|(claimed, marked)| claimed & !marked == 0);
        ensure(are_marked, "used blocks are marked free in group", group)?;
        let free = blocks - count_set(bitmap, blocks);
        let is_sound = u32::from(descriptor.free_blocks) == free;
        ensure(is_sound, "a wrong count of free blocks in group", group)?;
        self.space.free.blocks += free;
        Ok(())
    }
}
