//! Where things are on the disk. Linux: `fs/ext4/ext4.h`.
//!
//! The disk is cut into groups of blocks. Each has a share of the inodes, and a bitmap for each.
//!
//! ```text
//! group 0   superblock │ descriptors │ block bitmap │ inode bitmap │ inode table │ data…
//! group 1   (a spare copy of those)  │ block bitmap │ inode bitmap │ inode table │ data…
//! ```
//!
//! Numbers are little-endian, as on every machine that this runs on. The journal's are not.

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

use crate::error::{Error, Result, ensure};

/// The size of a block, which is that of a page.
pub const BLOCK_SIZE: usize = 4096;
/// What marks a superblock.
pub const MAGIC: u16 = 0xef53;
/// The inode of the top directory.
pub const ROOT: u32 = 2;
pub const JOURNAL: u32 = 8;
pub const INODE_SIZE: usize = 256;
pub const INODES_PER_BLOCK: u32 = (BLOCK_SIZE / INODE_SIZE) as u32;
/// In block 0, after the room for a boot loader.
pub const SUPERBLOCK_OFFSET: usize = 1024;
const BITS_PER_BLOCK: u32 = 8 * BLOCK_SIZE as u32;
const GROUPS_PER_BLOCK: u32 = (BLOCK_SIZE / size_of::<Group>()) as u32;
/// 1 TiB, so that an inode can count its sectors in 32 bits.
const MAX_BLOCKS: u32 = 1 << 28;

/// The start of `struct ext4_super_block`.
#[derive(Clone, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Superblock {
    pub inodes: u32,
    pub blocks: u32,
    pub reserved_blocks: u32,
    pub free_blocks: u32,
    pub free_inodes: u32,
    first_block: u32,
    /// The size is 1,024 shifted left by this.
    block_size_shift: u32,
    _cluster_size_shift: u32,
    blocks_per_group: u32,
    _clusters_per_group: u32,
    inodes_per_group: u32,
    _times_and_mounts: [u32; 3],
    magic: u16,
    state: u16,
    _checks_and_creator: [u32; 4],
    revision: u32,
    pub reserve_uid: u16,
    _reserve_gid: u16,
    first_inode: u32,
    inode_size: u16,
    _own_group: u16,
    /// Features that a kernel may ignore, those that it must know, and those it needs to write.
    compatible: u32,
    pub incompatible: u32,
    read_only_compatible: u32,
    pub uuid: [u8; 16],
    _names_and_hints: [u32; 26],
    journal_inode: u32,
    _journal_device: u32,
    pub first_orphan: u32,
}

const HAS_JOURNAL: u32 = 0x4;
/// `ext_attr`, `resize_inode` and `dir_index`. What they have put on a disk does us no harm.
const HARMLESS: u32 = 0x8 | 0x10 | 0x20;
const FILETYPE: u32 = 0x2;
/// Set while the disk is mounted for writing. Whoever finds it set must replay the journal.
pub const NEEDS_RECOVERY: u32 = 0x4;
const SPARSE_SUPER: u32 = 0x1;
const LARGE_FILE: u32 = 0x2;
const EXTRA_ISIZE: u32 = 0x40;
const STATE_SOUND: u16 = 1;

impl Superblock {
    /// The first thing that it asks for and we lack. Features go by `mke2fs`'s names.
    fn lacking(&self) -> Option<&'static str> {
        let compatible = self.compatible & !(HAS_JOURNAL | HARMLESS);
        let incompatible = self.incompatible & !(FILETYPE | NEEDS_RECOVERY);
        let for_writing = self.read_only_compatible & !(SPARSE_SUPER | LARGE_FILE | EXTRA_ISIZE);
        let needs = [
            (self.revision != 1, "a revision other than 1"),
            (incompatible & 0x40 != 0, "the feature extent"),
            (incompatible & 0x80 != 0, "the feature 64bit"),
            (incompatible & 0x200 != 0, "the feature flex_bg"),
            (incompatible & 0x8000 != 0, "the feature inline_data"),
            (incompatible & 0x1_0000 != 0, "the feature encrypt"),
            (incompatible != 0, "an incompatible feature"),
            (for_writing & 0x8 != 0, "the feature huge_file"),
            (for_writing & 0x10 != 0, "the feature uninit_bg"),
            (for_writing & 0x100 != 0, "the feature quota"),
            (for_writing & 0x400 != 0, "the feature metadata_csum"),
            (for_writing != 0, "a read-only compatible feature"),
            (compatible != 0, "a compatible feature"),
            (
                self.compatible & HAS_JOURNAL == 0,
                "working with no journal",
            ),
            (self.journal_inode != JOURNAL, "a journal elsewhere"),
            (
                self.incompatible & FILETYPE == 0,
                "working with no filetype",
            ),
            (
                self.read_only_compatible & LARGE_FILE == 0,
                "working with no large_file",
            ),
            (self.block_size_shift != 2, "blocks other than of 4 KiB"),
            (
                usize::from(self.inode_size) != INODE_SIZE,
                "inodes other than of 256 bytes",
            ),
            (self.blocks > MAX_BLOCKS, "a size above 1 TiB"),
        ];
        needs.into_iter().find(|need| need.0).map(|need| need.1)
    }

    /// Its sizes, if they are sound and fit a device of `device_blocks`.
    pub fn geometry(&self, device_blocks: u64) -> Result<Geometry> {
        if self.magic != MAGIC {
            return Err(Error::NotExt4);
        } else if let Some(what) = self.lacking() {
            return Err(Error::Unsupported(what));
        }
        let (state, blocks) = (self.state, self.blocks);
        let problem = "it is marked for e2fsck, with state";
        ensure(state == STATE_SOUND, problem, state.into())?;
        let problem = "it is cut short, and should end at block";
        ensure(u64::from(blocks) <= device_blocks, problem, blocks)?;
        let fits_bitmap = |count: u32, unit: u32| {
            (unit..=BITS_PER_BLOCK).contains(&count) && count.is_multiple_of(unit)
        };
        let is_sound = self.first_block == 0
            && fits_bitmap(self.blocks_per_group, 8)
            && fits_bitmap(self.inodes_per_group, INODES_PER_BLOCK)
            && self.reserved_blocks < blocks
            && (JOURNAL + 1..self.inodes).contains(&self.first_inode)
            && (blocks.div_ceil(self.blocks_per_group)).checked_mul(self.inodes_per_group)
                == Some(self.inodes);
        ensure(is_sound, "impossible sizes in block", 0)?;
        Ok(Geometry {
            blocks,
            inodes: self.inodes,
            blocks_per_group: self.blocks_per_group,
            inodes_per_group: self.inodes_per_group,
            first_inode: self.first_inode,
        })
    }
}

/// The sizes that never change.
#[derive(Clone, Copy)]
pub struct Geometry {
    pub blocks: u32,
    /// They count from 1.
    pub inodes: u32,
    pub blocks_per_group: u32,
    pub inodes_per_group: u32,
    /// Those below it are the file system's own.
    pub first_inode: u32,
}

impl Geometry {
    pub fn groups(&self) -> u32 {
        self.inodes / self.inodes_per_group
    }

    /// The last group may be short.
    pub fn blocks_in(&self, group: u32) -> u32 {
        (self.blocks - group * self.blocks_per_group).min(self.blocks_per_group)
    }

    /// The first block after the superblock and the descriptors.
    pub fn first_usable(&self) -> u32 {
        1 + self.groups().div_ceil(GROUPS_PER_BLOCK)
    }

    /// A block's number that was read from the disk, if it can be one.
    pub fn checked(&self, block: u32) -> Result<u32> {
        let is_sound = (self.first_usable()..self.blocks).contains(&block);
        ensure(is_sound, "a pointer to the impossible block", block).map(|()| block)
    }
}

/// `struct ext4_group_desc`, in its short form.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Group {
    pub block_bitmap: u32,
    pub inode_bitmap: u32,
    pub inode_table: u32,
    pub free_blocks: u16,
    pub free_inodes: u16,
    pub directories: u16,
    _unused: [u16; 7],
}

impl Group {
    /// The block that has a group's descriptor, and the offset in it.
    pub fn place(group: u32) -> (u32, usize) {
        let offset = (group % GROUPS_PER_BLOCK) as usize * size_of::<Self>();
        (1 + group / GROUPS_PER_BLOCK, offset)
    }
}
