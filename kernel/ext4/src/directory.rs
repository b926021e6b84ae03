//! The blocks of a directory. Linux: `fs/ext4/dir.c`, and `struct ext4_dir_entry_2`.
//!
//! Each block is a chain of records. A record may be longer than its name needs, and that slack is
//! all the free space there is: a new entry splits a record, and a removed one joins the record
//! before it.
//!
//! ```text
//! │ inode, length, "." │ inode, length, ".." │ inode, length, "notes"    slack    │
//! ```

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

use crate::cache::Block;
use crate::error::{Error, Result, ensure};
use crate::inode::*;
use crate::layout::BLOCK_SIZE;
use crate::{Disk, Filesystem};

/// The kinds of file, in the order of the codes that entries have for them.
const KINDS: [u16; 8] = [
    0,
    REGULAR,
    DIRECTORY,
    CHARACTER_DEVICE,
    BLOCK_DEVICE,
    FIFO,
    SOCKET,
    SYMLINK,
];

/// What comes before a name.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Head {
    /// 0 if the record is unused.
    pub inode: u32,
    pub len: u16,
    name_len: u8,
    kind_code: u8,
}

/// The bytes that a record needs for a name of this length.
pub const fn record_size(name_len: usize) -> usize {
    (size_of::<Head>() + name_len).next_multiple_of(4)
}

impl Head {
    /// The head at `offset` of the block `number`, if it and its name lie within the block.
    pub fn read(block: &Block, offset: usize, number: u32) -> Result<Self> {
        let fits = offset + record_size(1) <= BLOCK_SIZE;
        let head = fits.then(|| *block.at::<Self>(offset)).filter(|head| {
            let (len, least) = (usize::from(head.len), head.name_len.max(1));
            len.is_multiple_of(4)
                && (record_size(least.into())..=BLOCK_SIZE - offset).contains(&len)
        });
        head.ok_or(Error::Damaged(
            "a bad entry of a directory in block",
            number,
        ))
    }

    pub fn name(self, block: &Block, offset: usize) -> &[u8] {
        &block.bytes()[offset + size_of::<Self>()..][..self.name_len.into()]
    }

    /// The bytes at its end that another entry could have.
    pub fn slack(self) -> usize {
        match self.inode {
            0 => self.len.into(),
            _ => usize::from(self.len) - record_size(self.name_len.into()),
        }
    }

    pub fn point_at(&mut self, inode: &Inode) {
        let code = KINDS.iter().position(|&kind| kind == inode.kind());
        self.inode = inode.number;
        self.kind_code = code.unwrap_or(0) as u8;
    }

    /// Writes a record of `len` bytes, and returns its head.
    pub fn write(block: &mut Block, offset: usize, len: usize, name: &[u8], inode: &Inode) -> Self {
        block.bytes_mut()[offset + size_of::<Self>()..][..name.len()].copy_from_slice(name);
        let head = block.at_mut::<Self>(offset);
        head.len = len as u16;
        head.name_len = name.len() as u8;
        head.point_at(inode);
        *head
    }
}

/// An entry of a directory.
pub struct Entry<'a> {
    /// Any bytes but `/` and NUL.
    pub name: &'a [u8],
    /// What it names.
    pub inode: u32,
    /// The top four bits of that inode's mode.
    pub kind: u16,
    /// The position from which a listing would go on after it.
    pub next: u64,
}

impl<D: Disk> Filesystem<D> {
    /// Shows `visit` each entry from `position` on, the dots included, for as long as it says true.
    /// Entries never move, so each that lasts is seen once. Linux: `ext4_readdir`.
    pub fn list(
        &mut self,
        directory: u32,
        position: u64,
        mut visit: impl FnMut(Entry) -> bool,
    ) -> Result<()> {
        self.watch(|this| {
            let directory = this.inode(directory)?;
            let first = (position / BLOCK_SIZE as u64).min(directory.pages().into());
            let mut goes_on = true;
            for page in first as u32..directory.pages() {
                // The record at `position` may have been joined to another, so all are walked.
                this.scan(&directory, page, |at, head, name| {
                    if goes_on && head.inode != 0 && u64::from(at) >= position {
                        goes_on = visit(Entry {
                            name,
                            inode: head.inode,
                            kind: *KINDS.get(usize::from(head.kind_code)).unwrap_or(&0),
                            next: u64::from(at) + u64::from(head.len),
                        });
                    }
                })?;
                if !goes_on {
                    break;
                }
            }
            Ok(())
        })
    }

    /// Shows `visit` each record of one page, with its position in the directory and its name.
    pub(crate) fn scan(
        &mut self,
        directory: &Inode,
        page: u32,
        mut visit: impl FnMut(u32, Head, &[u8]),
    ) -> Result<()> {
        let start = page * BLOCK_SIZE as u32;
        let (number, mut offset) = self.place_of(directory, start)?;
        let block = self.cache.read(number)?;
        let mut count = 0;
        while offset < BLOCK_SIZE {
            let head = Head::read(block, offset, number)?;
            let name = head.name(block, offset);
            let is_sound = match (page, count) {
                (0, 0) => name == b"." && head.inode == directory.number && head.slack() == 0,
                (0, 1) => name == b".." && head.inode != 0,
                _ if head.inode == 0 => true,
                _ => !matches!(name, b"" | b"." | b"..") && name.iter().all(|&byte| is_plain(byte)),
            };
            ensure(is_sound, "a bad name in directory", directory.number)?;
            visit(start + offset as u32, head, name);
            offset += usize::from(head.len);
            count += 1;
        }
        Ok(())
    }

    /// The block that has a position of a directory, and the offset in it.
    pub(crate) fn place_of(&mut self, directory: &Inode, position: u32) -> Result<(u32, usize)> {
        ensure(
            directory.is_directory(),
            "no directory in inode",
            directory.number,
        )?;
        let block = self.find_block(directory, position / BLOCK_SIZE as u32)?;
        let block = block.ok_or(Error::Damaged("a hole in directory", directory.number))?;
        Ok((block, position as usize % BLOCK_SIZE))
    }

    /// The head of a directory's `..`, and its place.
    pub(crate) fn parent_entry(&mut self, directory: &Inode) -> Result<(Head, u32, usize)> {
        let (number, offset) = self.place_of(directory, record_size(1) as u32)?;
        let head = Head::read(self.cache.read(number)?, offset, number)?;
        Ok((head, number, offset))
    }
}

fn is_plain(byte: u8) -> bool {
    byte != 0 && byte != b'/'
}
