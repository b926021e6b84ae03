//! Making, removing and moving names. Linux: `fs/ext4/namei.c`.
//!
//! The rules that all file systems share are the caller's, as they are the VFS's on Linux: that a
//! new name is free, that a directory replaces only a directory and never moves below itself, who
//! may do what, and which times change.

use zerocopy::IntoBytes;

use crate::directory::{Head, record_size};
use crate::error::{Error, Result, ensure};
use crate::index::Found;
use crate::inode::{Attributes, DIRECTORY, INLINE_TARGET, Inode, Status};
use crate::layout::BLOCK_SIZE;
use crate::space::Amount;
use crate::{Disk, Filesystem};

/// `EXT4_LINK_MAX`.
const MAX_LINKS: u16 = 65_000;

/// A name in a directory.
#[derive(Clone, Copy)]
pub struct Name<'a> {
    /// The directory's inode.
    pub directory: u32,
    /// From 1 to 255 bytes, and neither `.` nor `..`.
    pub name: &'a [u8],
}

/// What a new inode holds.
#[derive(Clone, Copy)]
pub enum Content<'a> {
    /// Nothing, or for a directory its dots.
    Empty,
    /// Where a symbolic link leads, which is shorter than a block.
    Target(&'a [u8]),
    /// A device's `dev_t`.
    Device(u32),
}

fn check_links(inode: &Inode) -> Result<()> {
    let has_room = inode.record.links < MAX_LINKS;
    has_room.then_some(()).ok_or(Error::TooManyLinks)
}

impl<D: Disk> Filesystem<D> {
    /// The inode that has a name, with what is known of it.
    pub fn look_up(&mut self, at: Name) -> Result<Option<(u32, Status)>> {
        self.watch(|this| {
            let directory = this.inode(at.directory)?;
            let found = this.named(&directory, at.name)?;
            Ok(found.map(|(_, inode)| (inode.number, inode.status())))
        })
    }

    fn named(&mut self, directory: &Inode, name: &[u8]) -> Result<Option<(Found, Inode)>> {
        let Some(entry) = self.find_entry(directory, name)? else {
            return Ok(None);
        };
        let inode = self.inode(entry.inode)?;
        // A directory that agrees on who its parent is cannot be part of a loop.
        let is_sound = inode.number >= self.geometry.first_inode
            && inode.record.links > 0
            && (!inode.is_directory() || self.parent_entry(&inode)?.0.inode == directory.number);
        ensure(is_sound, "a stray name for inode", inode.number)?;
        Ok(Some((entry, inode)))
    }

    /// Makes an inode of the kind that its mode says, and returns its number.
    pub fn create(&mut self, at: Name, attributes: &Attributes, content: Content) -> Result<u32> {
        self.change(|this| {
            let mut parent = this.inode(at.directory)?;
            let is_directory = attributes.mode >> 12 == DIRECTORY;
            if is_directory {
                check_links(&parent)?;
            }
            // If the rest is refused, a directory that has grown is none the worse for it.
            let gap = this.find_gap(&mut parent, at.name)?;
            let is_long = matches!(content, Content::Target(to) if to.len() >= INLINE_TARGET);
            let blocks = (is_directory || is_long).into();
            this.afford(attributes.uid, Amount { blocks, inodes: 1 })?;

            let mut inode = this.new_inode(attributes)?;
            inode.record.links = 1;
            if is_directory {
                this.add_dots(&mut inode, &mut parent)?;
            }
            this.fill(&mut inode, content)?;
            this.save(&inode)?;
            this.add_entry(&mut parent, gap, at.name, &inode)?;
            Ok(inode.number)
        })
    }

    fn add_dots(&mut self, directory: &mut Inode, parent: &mut Inode) -> Result<()> {
        let number = self.ensure_block(directory, 0)?;
        let (block, first) = (self.cache.create(number), record_size(1));
        Head::write(block, 0, first, b".", directory);
        Head::write(block, first, BLOCK_SIZE - first, b"..", parent);
        directory.set_size(BLOCK_SIZE as u64);
        directory.record.links += 1;
        parent.record.links += 1;
        self.save(parent)
    }

    fn fill(&mut self, inode: &mut Inode, content: Content) -> Result<()> {
        match content {
            Content::Empty => {}
            Content::Device(device) => inode.record.pointers[usize::from(device > 0xffff)] = device,
            Content::Target(target) => {
                inode.set_size(target.len() as u64);
                let room = if inode.has_tree() {
                    let block = self.ensure_block(inode, 0)?;
                    self.cache.create(block).bytes_mut()
                } else {
                    inode.record.pointers.as_mut_bytes()
                };
                room[..target.len()].copy_from_slice(target);
            }
        }
        Ok(())
    }

    /// Gives one more name to an inode that has one, and is no directory.
    pub fn link(&mut self, at: Name, number: u32) -> Result<()> {
        self.change(|this| {
            let (mut directory, mut inode) = (this.inode(at.directory)?, this.inode(number)?);
            check_links(&inode)?;
            let gap = this.find_gap(&mut directory, at.name)?;
            inode.record.links += 1;
            this.save(&inode)?;
            this.add_entry(&mut directory, gap, at.name, &inode)
        })
    }

    /// Removes a name. An inode that loses its last stays until it is [released](Self::release).
    pub fn remove(&mut self, at: Name) -> Result<()> {
        self.change(|this| {
            let directory = this.inode(at.directory)?;
            let (entry, inode) = this.named(&directory, at.name)?.ok_or(Error::NotFound)?;
            this.check_empty(&inode)?;
            this.remove_entry(&directory, entry)?;
            this.drop_link(inode, at.directory)
        })
    }

    /// Moves a name. If another inode has the new one, it loses that, or with `exchange` gets the
    /// old one. It is all one transaction, so no power cut leaves the new name missing.
    pub fn rename(&mut self, from: Name, to: Name, exchange: bool) -> Result<()> {
        self.change(|this| {
            let (source, mut target) = (this.inode(from.directory)?, this.inode(to.directory)?);
            let (old_entry, moved) = this.named(&source, from.name)?.ok_or(Error::NotFound)?;
            let other = this.named(&target, to.name)?;
            // The `..` of a directory is a link to its parent.
            let other_is_directory = other.as_ref().is_some_and(|other| other.1.is_directory());
            if from.directory != to.directory && moved.is_directory() != other_is_directory {
                check_links(if other_is_directory { &source } else { &target })?;
            }
            match other {
                None => {
                    let gap = this.find_gap(&mut target, to.name)?;
                    this.add_entry(&mut target, gap, to.name, &moved)?;
                    this.remove_entry(&source, old_entry)?;
                }
                Some((new_entry, other)) if exchange => {
                    this.redirect(&target, new_entry, &moved)?;
                    this.redirect(&source, old_entry, &other)?;
                    this.change_parent(&other, to.directory, from.directory)?;
                }
                Some((new_entry, other)) => {
                    this.check_empty(&other)?;
                    this.redirect(&target, new_entry, &moved)?;
                    this.remove_entry(&source, old_entry)?;
                    this.drop_link(other, to.directory)?;
                }
            }
            this.change_parent(&moved, from.directory, to.directory)
        })
    }

    fn check_empty(&mut self, inode: &Inode) -> Result<()> {
        let may_go = !inode.is_directory() || self.is_empty(inode)?;
        may_go.then_some(()).ok_or(Error::NotEmpty)
    }

    fn change_parent(&mut self, inode: &Inode, old: u32, new: u32) -> Result<()> {
        if !inode.is_directory() || old == new {
            return Ok(());
        }
        let (_, block, offset) = self.parent_entry(inode)?;
        self.cache.modify(block)?.at_mut::<Head>(offset).inode = new;
        self.count_links(old, -1)?;
        self.count_links(new, 1)
    }

    /// Notes that `inode` has lost its name in `parent`.
    fn drop_link(&mut self, mut inode: Inode, parent: u32) -> Result<()> {
        inode.record.links -= 1;
        if inode.is_directory() {
            inode.record.links = 0;
            self.count_links(parent, -1)?;
        }
        match inode.record.links {
            0 => self.add_orphan(&mut inode),
            _ => self.save(&inode),
        }
    }

    fn count_links(&mut self, number: u32, more: i16) -> Result<()> {
        let mut inode = self.inode(number)?;
        inode.record.links = inode.record.links.saturating_add_signed(more);
        self.save(&inode)
    }
}
