//! Where everything goes. The disk is cut into groups of 128 MiB, and each starts like this:
//!
//! ```text
//! superblock  descriptors │ block bitmap  inode bitmap  inodes │ /  lost+found  map  journal
//!  in groups 0, 1, and    │           in every group           │     in group 0 only
//!  powers of 3, 5 and 7   │                                    │
//! ```

use core::ops::Range;

use crate::{BLOCK_SIZE, MAX_SIZE, MIN_SIZE, TooSmall};

/// As many as one block of bitmap has bits.
pub const BLOCKS_PER_GROUP: u32 = 8 * BLOCK_SIZE as u32;
pub const INODE_SIZE: usize = 256;
const INODES_PER_BLOCK: u32 = (BLOCK_SIZE / INODE_SIZE) as u32;
/// Half as many inodes as `mke2fs` makes, since each format has to clear them all.
const BLOCKS_PER_INODE: u32 = 8;
/// Inodes 1 to 10 are reserved, and `lost+found` is the first of the others.
pub const FIRST_INODE: u32 = 11;
/// An inode names this many blocks itself, and an indirect block that many more.
pub const DIRECT: u32 = 12;
pub const INDIRECT: u32 = BLOCK_SIZE as u32 / 4;

#[derive(Clone, Copy)]
pub struct Layout {
    pub blocks: u32,
    pub inodes_per_group: u32,
}

#[derive(Clone, Copy)]
pub struct Group {
    layout: Layout,
    pub number: u32,
    /// Its first block.
    pub start: u32,
}

impl Layout {
    pub fn new(size: u64) -> Result<Self, TooSmall> {
        if size < MIN_SIZE {
            return Err(TooSmall);
        }
        let mut blocks = (size.min(MAX_SIZE) / BLOCK_SIZE as u64) as u32;
        // A last group that its own tables would almost fill is left out.
        let rest = blocks % BLOCKS_PER_GROUP;
        if rest < 512 {
            blocks -= rest;
        }
        let inodes = blocks.min(BLOCKS_PER_GROUP) / BLOCKS_PER_INODE;
        let inodes_per_group = inodes.next_multiple_of(INODES_PER_BLOCK);
        Ok(Self {
            blocks,
            inodes_per_group,
        })
    }

    pub fn group(self, number: u32) -> Group {
        Group {
            layout: self,
            number,
            start: number * BLOCKS_PER_GROUP,
        }
    }

    pub fn groups(self) -> impl ExactSizeIterator<Item = Group> {
        (0..self.blocks.div_ceil(BLOCKS_PER_GROUP)).map(move |number| self.group(number))
    }

    /// The one block of the root folder.
    pub fn root(self) -> u32 {
        self.group(0).inode_table().end
    }

    pub fn lost_and_found(self) -> u32 {
        self.root() + 1
    }

    /// The journal is a file, and these blocks say where its own are: an indirect block and, for
    /// a longer journal, a doubly indirect one followed by those that it names.
    pub fn journal_map(self) -> Range<u32> {
        let start = self.lost_and_found() + 1;
        match self.journal_length().saturating_sub(DIRECT + INDIRECT) {
            0 => start..start + 1,
            rest => start..start + 2 + rest.div_ceil(INDIRECT),
        }
    }

    pub fn journal(self) -> Range<u32> {
        let start = self.journal_map().end;
        start..start + self.journal_length()
    }

    /// What `mke2fs` chooses for disks up to 1 GiB. Linux takes no fewer than 1,024 blocks.
    fn journal_length(self) -> u32 {
        if self.blocks < BLOCKS_PER_GROUP {
            1024
        } else {
            4096
        }
    }
}

impl Group {
    /// Whether it has the superblock and the descriptors, or spare copies: `sparse_super`.
    pub fn has_superblock(self) -> bool {
        let is_power_of = |base: u32| base.pow(self.number.ilog(base)) == self.number;
        self.number == 0 || [3, 5, 7].into_iter().any(is_power_of)
    }

    pub fn block_bitmap(self) -> u32 {
        self.start + if self.has_superblock() { 2 } else { 0 }
    }

    pub fn inode_bitmap(self) -> u32 {
        self.block_bitmap() + 1
    }

    pub fn inode_table(self) -> Range<u32> {
        let start = self.inode_bitmap() + 1;
        start..start + self.layout.inodes_per_group / INODES_PER_BLOCK
    }

    /// Its free blocks, counted from its start.
    pub fn free_blocks(self) -> Range<u32> {
        let first_free = match self.number {
            0 => self.layout.journal().end,
            _ => self.inode_table().end,
        };
        first_free - self.start..BLOCKS_PER_GROUP.min(self.layout.blocks - self.start)
    }

    /// Its free inodes, counted from 0.
    pub fn free_inodes(self) -> Range<u32> {
        let used = if self.number == 0 { FIRST_INODE } else { 0 };
        used..self.layout.inodes_per_group
    }
}
