//! Finding, adding and removing an entry without reading the whole directory. Linux: `dir_index`.
//!
//! Differs from Linux, which keeps a hashed tree on the disk: the index is in memory. It is built
//! by one reading of the directory, and kept for the few that were used last.

use alloc::collections::{BTreeSet, VecDeque};

use crate::directory::{Head, record_size};
use crate::error::{Error, Result};
use crate::inode::{HASHED, Inode};
use crate::layout::BLOCK_SIZE;
use crate::{Disk, Filesystem};

const KEPT: usize = 16;
/// It bounds an index at about 1 MiB.
const MAX_ENTRIES: usize = 65_000;
/// The index of a directory with fewer pages is built however little memory there is.
const FEW_PAGES: u32 = 16;

#[derive(Default)]
struct Index {
    directory: u32,
    /// The hash of each name but the dots, with the position of its record.
    names: BTreeSet<(u32, u32)>,
    /// The slack of each record that has enough for some name, with its position.
    gaps: BTreeSet<(u16, u32)>,
}

/// FNV-1a.
fn hash(name: &[u8]) -> u32 {
    let mix = |hash: u32, &byte: &u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    name.iter().fold(0x811c_9dc5, mix)
}

impl Index {
    fn add_gap(&mut self, position: u32, head: Head) {
        if head.slack() >= record_size(1) {
            self.gaps.insert((head.slack() as u16, position));
        }
    }

    fn remove_gap(&mut self, position: u32, head: Head) {
        self.gaps.remove(&(head.slack() as u16, position));
    }
}

/// The one that was used last is first.
#[derive(Default)]
pub struct Indexes(VecDeque<Index>);

impl Indexes {
    pub fn forget(&mut self, directory: u32) {
        self.0.retain(|index| index.directory != directory);
    }
}

/// An entry that has been found.
#[derive(Clone, Copy)]
pub struct Found {
    pub inode: u32,
    position: u32,
}

/// A record with enough slack for a name.
pub struct Gap(u32);

impl<D: Disk> Filesystem<D> {
    /// Frees the memory that can be had again from the disk.
    pub fn shrink(&mut self) {
        self.indexes.0.clear();
    }

    fn index(&mut self, directory: &Inode) -> Result<&mut Index> {
        let is_its = |index: &Index| index.directory == directory.number;
        match self.indexes.0.iter().position(is_its) {
            Some(0) => {}
            place => {
                let index = match place.and_then(|place| self.indexes.0.remove(place)) {
                    Some(index) => index,
                    None => self.build_index(directory)?,
                };
                self.indexes.0.truncate(KEPT - 1);
                self.indexes.0.push_front(index);
            }
        }
        Ok(&mut self.indexes.0[0])
    }

    fn build_index(&mut self, directory: &Inode) -> Result<Index> {
        let mut index = Index {
            directory: directory.number,
            ..Index::default()
        };
        for page in 0..directory.pages() {
            if page >= FEW_PAGES && self.cache.disk.is_short_of_memory() {
                return Err(Error::NoMemory);
            }
            self.scan(directory, page, |position, head, name| {
                if head.inode != 0 && !matches!(name, b"." | b"..") {
                    index.names.insert((hash(name), position));
                }
                index.add_gap(position, head);
            })?;
        }
        Ok(index)
    }

    pub(crate) fn is_empty(&mut self, directory: &Inode) -> Result<bool> {
        Ok(self.index(directory)?.names.is_empty())
    }

    /// Linux: `ext4_find_entry`.
    pub(crate) fn find_entry(&mut self, directory: &Inode, name: &[u8]) -> Result<Option<Found>> {
        let (hash, mut lowest) = (hash(name), 0);
        // Other names may have the same hash.
        while let Some(&(found, position)) =
            self.index(directory)?.names.range((hash, lowest)..).next()
            && found == hash
        {
            let (number, offset) = self.place_of(directory, position)?;
            let block = self.cache.read(number)?;
            let head = Head::read(block, offset, number)?;
            if head.name(block, offset) == name {
                let inode = head.inode;
                return Ok(Some(Found { inode, position }));
            }
            lowest = position + 1;
        }
        Ok(None)
    }

    /// Finds room for a name. If there is none the directory grows, and is saved.
    pub(crate) fn find_gap(&mut self, directory: &mut Inode, name: &[u8]) -> Result<Gap> {
        let (index, needed) = (self.index(directory)?, record_size(name.len()) as u16);
        if index.names.len() >= MAX_ENTRIES {
            return Err(Error::NoSpace);
        } else if let Some(&(_, position)) = index.gaps.range((needed, 0)..).next() {
            return Ok(Gap(position));
        }
        let position = directory.size() as u32;
        let block = self.ensure_block(directory, directory.pages())?;
        let head = self.cache.create(block).at_mut::<Head>(0);
        head.len = BLOCK_SIZE as u16;
        let head = *head;
        directory.set_size(u64::from(position) + BLOCK_SIZE as u64);
        // Linux's index does not know this block. Without the flag, Linux reads them all too.
        directory.record.flags &= !HASHED;
        self.save(directory)?;
        self.index(directory)?.add_gap(position, head);
        Ok(Gap(position))
    }

    /// Linux: `add_dirent_to_buf`.
    pub(crate) fn add_entry(
        &mut self,
        directory: &mut Inode,
        Gap(position): Gap,
        name: &[u8],
        inode: &Inode,
    ) -> Result<()> {
        if directory.record.flags & HASHED != 0 {
            directory.record.flags &= !HASHED;
            self.save(directory)?;
        }
        let (number, offset) = self.place_of(directory, position)?;
        let block = self.cache.modify(number)?;
        let old = Head::read(block, offset, number)?;
        if old.slack() < record_size(name.len()) {
            return Err(Error::Damaged("a directory has changed in block", number));
        }
        // The old record keeps what it needs. If it is unused that is nothing, and it is replaced.
        let kept = usize::from(old.len) - old.slack();
        block.at_mut::<Head>(offset).len = kept as u16;
        let new = Head::write(block, offset + kept, old.slack(), name, inode);

        let index = self.index(directory)?;
        index.remove_gap(position, old);
        index.add_gap(position + kept as u32, new);
        index.names.insert((hash(name), position + kept as u32));
        Ok(())
    }

    /// Lets an entry name another inode. Linux: `ext4_setent`.
    pub(crate) fn redirect(&mut self, directory: &Inode, entry: Found, to: &Inode) -> Result<()> {
        let (number, offset) = self.place_of(directory, entry.position)?;
        let block = self.cache.modify(number)?;
        block.at_mut::<Head>(offset).point_at(to);
        Ok(())
    }

    /// Linux: `ext4_generic_delete_entry`.
    pub(crate) fn remove_entry(&mut self, directory: &Inode, entry: Found) -> Result<()> {
        let (number, offset) = self.place_of(directory, entry.position)?;
        let start = entry.position - offset as u32;
        let block = self.cache.modify(number)?;
        let removed = Head::read(block, offset, number)?;
        let hash = hash(removed.name(block, offset));
        // The record before it gets its bytes. The first of a block has none, and stays as unused.
        let (mut before, mut old) = (0, Head::read(block, 0, number)?);
        while before + usize::from(old.len) < offset {
            before += usize::from(old.len);
            old = Head::read(block, before, number)?;
        }
        block.at_mut::<Head>(offset).inode = 0;
        block.at_mut::<Head>(before).len = (offset - before) as u16 + removed.len;
        let joined = Head::read(block, before, number)?;

        let index = self.index(directory)?;
        index.names.remove(&(hash, entry.position));
        index.remove_gap(entry.position, removed);
        index.remove_gap(start + before as u32, old);
        index.add_gap(start + before as u32, joined);
        Ok(())
    }
}
