//! The bytes of each block. The fields' names and places are those of Linux's `fs/ext4/ext4.h`
//! and `include/linux/jbd2.h`. A field that is not named here is zero.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;
use core::time::Duration;

use crate::layout::{BLOCKS_PER_GROUP, DIRECT, FIRST_INODE, Group, INDIRECT, INODE_SIZE, Layout};
use crate::{BLOCK_SIZE, SUPERBLOCK_AT};

const ROOT_INODE: u32 = 2;
const JOURNAL_INODE: u32 = 8;
const DESCRIPTOR_SIZE: usize = 32;
/// How much of an inode is used past its first 128 bytes. The nanoseconds are there.
const EXTRA_ISIZE: u16 = 32;
const S_IFDIR: u16 = 0o040_000;
const S_IFREG: u16 = 0o100_000;

const COMPAT_HAS_JOURNAL: u32 = 4;
const INCOMPAT_FILETYPE: u32 = 2;
const RO_COMPAT_SPARSE_SUPER: u32 = 1;
const RO_COMPAT_LARGE_FILE: u32 = 2;

pub struct Records {
    pub layout: Layout,
    pub uuid: [u8; 16],
    pub now: Duration,
}

/// A record that is being filled in. Numbers are little-endian, but for the journal's.
struct Fields<'a>(&'a mut [u8]);

impl Fields<'_> {
    fn bytes(&mut self, at: usize, bytes: &[u8]) {
        self.0[at..][..bytes.len()].copy_from_slice(bytes);
    }

    fn u16(&mut self, at: usize, value: u16) {
        self.bytes(at, &value.to_le_bytes());
    }

    fn u32(&mut self, at: usize, value: u32) {
        self.bytes(at, &value.to_le_bytes());
    }

    fn big_endian(&mut self, at: usize, value: u32) {
        self.bytes(at, &value.to_be_bytes());
    }

    fn list(&mut self, at: usize, values: impl IntoIterator<Item = u32>) {
        for (index, value) in values.into_iter().enumerate() {
            self.u32(at + 4 * index, value);
        }
    }
}

impl Records {
    /// The first block of `group`, which has the superblock or a spare copy.
    pub fn superblock(&self, group: Group) -> Vec<u8> {
        let layout = self.layout;
        let total = |free: fn(Group) -> Range<u32>| -> u32 {
            layout.groups().map(|group| free(group).len() as u32).sum()
        };
        let inodes = layout.groups().len() as u32 * layout.inodes_per_group;
        let now = self.now.as_secs() as u32;

        let mut block = vec![0; BLOCK_SIZE];
        let start = if group.number == 0 { SUPERBLOCK_AT } else { 0 };
        let mut s = Fields(&mut block[start..]);
        s.u32(0x00, inodes); // s_inodes_count
        s.u32(0x04, layout.blocks); // s_blocks_count_lo
        s.u32(0x08, layout.blocks / 32); // s_r_blocks_count_lo: not for apps
        s.u32(0x0c, total(Group::free_blocks)); // s_free_blocks_count_lo
        s.u32(0x10, total(Group::free_inodes)); // s_free_inodes_count
        s.u32(0x18, BLOCK_SIZE.ilog2() - 10); // s_log_block_size
        s.u32(0x1c, BLOCK_SIZE.ilog2() - 10); // s_log_cluster_size
        s.u32(0x20, BLOCKS_PER_GROUP); // s_blocks_per_group
        s.u32(0x24, BLOCKS_PER_GROUP); // s_clusters_per_group
        s.u32(0x28, layout.inodes_per_group); // s_inodes_per_group
        s.u32(0x30, now); // s_wtime
        s.u16(0x36, u16::MAX); // s_max_mnt_count: no check is ever due
        s.u16(0x38, 0xef53); // s_magic
        s.u16(0x3a, 1); // s_state: clean
        s.u16(0x3c, 2); // s_errors: after one, only read
        s.u32(0x40, now); // s_lastcheck
        s.u32(0x4c, 1); // s_rev_level
        s.u32(0x54, FIRST_INODE); // s_first_ino
        s.u16(0x58, INODE_SIZE as u16); // s_inode_size
        s.u16(0x5a, group.number as u16); // s_block_group_nr
        s.u32(0x5c, COMPAT_HAS_JOURNAL);
        s.u32(0x60, INCOMPAT_FILETYPE);
        s.u32(0x64, RO_COMPAT_SPARSE_SUPER | RO_COMPAT_LARGE_FILE);
        s.bytes(0x68, &self.uuid); // s_uuid
        s.bytes(0x78, b"data"); // s_volume_name
        s.u32(0xe0, JOURNAL_INODE); // s_journal_inum
        s.bytes(0xfd, &[1]); // s_jnl_backup_type: s_jnl_blocks is filled in
        s.u32(0x108, now); // s_mkfs_time
        s.list(0x10c, self.journal_pointers()); // s_jnl_blocks: for e2fsck, if inode 8 is lost
        s.u32(0x14c, layout.journal().len() as u32 * BLOCK_SIZE as u32); // and its size
        s.u16(0x15c, EXTRA_ISIZE); // s_min_extra_isize
        s.u16(0x15e, EXTRA_ISIZE); // s_want_extra_isize
        block
    }

    pub fn descriptors(&self) -> Vec<u8> {
        let mut block = vec![0; BLOCK_SIZE];
        for (group, bytes) in self.layout.groups().zip(block.chunks_mut(DESCRIPTOR_SIZE)) {
            let mut bg = Fields(bytes);
            bg.u32(0x00, group.block_bitmap());
            bg.u32(0x04, group.inode_bitmap());
            bg.u32(0x08, group.inode_table().start);
            bg.u16(0x0c, group.free_blocks().len() as u16);
            bg.u16(0x0e, group.free_inodes().len() as u16);
            bg.u16(0x10, if group.number == 0 { 2 } else { 0 }); // bg_used_dirs_count_lo
        }
        block
    }

    pub fn block_bitmap(&self, group: Group) -> Vec<u8> {
        bitmap(group.free_blocks())
    }

    pub fn inode_bitmap(&self, group: Group) -> Vec<u8> {
        bitmap(group.free_inodes())
    }

    /// The first block of the first table, which has all the inodes that are in use.
    pub fn first_inodes(&self) -> Vec<u8> {
        let layout = self.layout;
        let mut block = vec![0; BLOCK_SIZE];
        let mut inode = |number: u32, mode, links, length: usize, map: usize, pointers: &[u32]| {
            let mut i = Fields(&mut block[(number as usize - 1) * INODE_SIZE..]);
            i.u16(0x00, mode);
            i.u32(0x04, (length * BLOCK_SIZE) as u32); // i_size_lo
            i.u16(0x1a, links);
            i.u32(0x1c, ((length + map) * BLOCK_SIZE / 512) as u32); // i_blocks_lo, in sectors
            i.list(0x28, pointers.iter().copied()); // i_block
            i.u16(0x80, EXTRA_ISIZE);
            self.stamp(&mut i);
        };
        inode(ROOT_INODE, S_IFDIR | 0o771, 3, 1, 0, &[layout.root()]);
        let lost = [layout.lost_and_found()];
        inode(FIRST_INODE, S_IFDIR | 0o700, 2, 1, 0, &lost);
        let (length, map) = (layout.journal().len(), layout.journal_map().len());
        let pointers = self.journal_pointers();
        inode(JOURNAL_INODE, S_IFREG | 0o600, 1, length, map, &pointers);
        block
    }

    /// Sets an inode's times of access, change, modification and creation. Each is a signed
    /// number of seconds, and an extra field of nanoseconds and two more bits, for after 2038.
    fn stamp(&self, inode: &mut Fields) {
        let seconds = self.now.as_secs();
        let epoch = ((seconds + (1 << 31)) >> 32) as u32 & 3;
        for (at, extra_at) in [(0x08, 0x8c), (0x0c, 0x84), (0x10, 0x88), (0x90, 0x94)] {
            inode.u32(at, seconds as u32);
            inode.u32(extra_at, self.now.subsec_nanos() << 2 | epoch);
        }
    }

    pub fn root(&self) -> Vec<u8> {
        let lost = ("lost+found", FIRST_INODE);
        folder(&[(".", ROOT_INODE), ("..", ROOT_INODE), lost])
    }

    pub fn lost_and_found(&self) -> Vec<u8> {
        folder(&[(".", FIRST_INODE), ("..", ROOT_INODE)])
    }

    /// The journal's `i_block`: its first blocks, then the indirect and the doubly indirect one.
    fn journal_pointers(&self) -> Vec<u32> {
        let direct = self.layout.journal().take(DIRECT as usize);
        direct.chain(self.layout.journal_map().take(2)).collect()
    }

    /// The contents of the blocks of [`Layout::journal_map`].
    pub fn journal_map(&self) -> Vec<Vec<u8>> {
        let pointers = |blocks: &[u32]| {
            let mut block = vec![0; BLOCK_SIZE];
            Fields(&mut block).list(0, blocks.iter().copied());
            block
        };
        let rest = Vec::from_iter(self.layout.journal().skip(DIRECT as usize));
        let mut map = Vec::from_iter(rest.chunks(INDIRECT as usize).map(pointers));
        if map.len() > 1 {
            let indirect = Vec::from_iter(self.layout.journal_map().skip(2));
            map.insert(1, pointers(&indirect));
        }
        map
    }

    /// The rest of the journal is not cleared. A replay takes only blocks that bear the number of
    /// the transaction that it expects, so the numbers start at random, far from any old ones.
    pub fn journal_superblock(&self) -> Vec<u8> {
        let [a, b, c, d, ..] = self.uuid;
        let first_transaction = 1 + (u32::from_le_bytes([a, b, c, d]) >> 2);
        let mut block = vec![0; BLOCK_SIZE];
        let mut s = Fields(&mut block);
        s.big_endian(0x00, 0xc03b_3998); // h_magic
        s.big_endian(0x04, 4); // h_blocktype: a superblock of version 2
        s.big_endian(0x0c, BLOCK_SIZE as u32); // s_blocksize
        s.big_endian(0x10, self.layout.journal().len() as u32); // s_maxlen
        s.big_endian(0x14, 1); // s_first
        s.big_endian(0x18, first_transaction); // s_sequence
        s.bytes(0x30, &self.uuid); // s_uuid
        s.big_endian(0x40, 1); // s_nr_users
        block
    }
}

/// A bitmap in which all is in use but `free`. So are the bits past the group's end, as they must.
fn bitmap(free: Range<u32>) -> Vec<u8> {
    let (start, end) = (free.start as usize, free.end as usize);
    let mut block = vec![0xff; BLOCK_SIZE];
    block[start.div_ceil(8)..end / 8].fill(0);
    for bit in (start..start.next_multiple_of(8)).chain(end / 8 * 8..end) {
        block[bit / 8] &= !(1 << (bit % 8));
    }
    block
}

/// A folder of folders, by their names and inodes. The last entry reaches to the block's end.
fn folder(entries: &[(&str, u32)]) -> Vec<u8> {
    const FT_DIR: u8 = 2;
    let mut block = vec![0; BLOCK_SIZE];
    let mut at = 0;
    for (index, (name, inode)) in entries.iter().enumerate() {
        let length = if index + 1 == entries.len() {
            BLOCK_SIZE - at
        } else {
            8 + name.len().next_multiple_of(4)
        };
        let mut entry = Fields(&mut block[at..]);
        entry.u32(0, *inode);
        entry.u16(4, length as u16); // rec_len
        entry.bytes(6, &[name.len() as u8, FT_DIR]);
        entry.bytes(8, name.as_bytes());
        at += length;
    }
    block
}
