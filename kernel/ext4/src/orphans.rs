//! Files whose blocks are still to be freed. Linux: `fs/ext4/orphan.c`.
//!
//! A file that is open outlives its last name, and a long one shrinks over several transactions.
//! A power cut would lose their blocks for good. So the superblock heads a list of such inodes, and
//! the next mount finishes the job.

use alloc::collections::BTreeMap;
use core::mem;

use crate::error::{Result, ensure};
use crate::inode::Inode;
use crate::{Disk, Filesystem};

#[derive(Default)]
pub struct Orphans {
    /// For each, the one before it in the list, or 0. The disk has only the way forwards.
    previous: BTreeMap<u32, u32>,
    /// Whether they are left from the last mount, so that nobody has them open.
    are_inherited: bool,
}

impl<D: Disk> Filesystem<D> {
    /// Frees a file whose last name has gone, now that nobody has it open.
    /// Linux: `ext4_evict_inode`.
    pub fn release(&mut self, number: u32) -> Result<()> {
        self.change(|this| this.finish_orphan(number))
    }

    pub(crate) fn read_orphans(&mut self, first: u32) -> Result<()> {
        let (mut before, mut number) = (0, first);
        while number != 0 {
            let is_new = self.orphans.previous.insert(number, before).is_none();
            let is_sound = is_new && number >= self.geometry.first_inode && self.is_used(number)?;
            ensure(is_sound, "a bad list of orphans at inode", number)?;
            before = number;
            number = self.inode(number)?.record.next_orphan;
        }
        self.orphans.are_inherited = true;
        Ok(())
    }

    /// Linux: `ext4_orphan_cleanup`.
    pub(crate) fn finish_orphans(&mut self) -> Result<()> {
        if mem::take(&mut self.orphans.are_inherited) {
            while let Some((&number, _)) = self.orphans.previous.first_key_value() {
                self.make_room()?;
                self.finish_orphan(number)?;
            }
        }
        Ok(())
    }

    fn finish_orphan(&mut self, number: u32) -> Result<()> {
        let mut inode = self.inode(number)?;
        let is_named = inode.record.links > 0;
        if inode.has_tree() {
            let kept = if is_named { inode.pages() } else { 0 };
            self.prune(&mut inode, kept)?;
        }
        self.remove_orphan(&mut inode)?;
        if is_named {
            return Ok(());
        }
        self.indexes.forget(number);
        self.delete_inode(inode)
    }

    /// Puts an inode at the head of the list, unless it is listed, and saves it.
    pub(crate) fn add_orphan(&mut self, inode: &mut Inode) -> Result<()> {
        if !self.orphans.previous.contains_key(&inode.number) {
            let next = mem::replace(&mut self.superblock_mut()?.first_orphan, inode.number);
            inode.record.next_orphan = next;
            self.orphans.previous.insert(inode.number, 0);
            if let Some(before_next) = self.orphans.previous.get_mut(&next) {
                *before_next = inode.number;
            }
        }
        self.save(inode)
    }

    /// Takes an inode off the list, and saves it.
    pub(crate) fn remove_orphan(&mut self, inode: &mut Inode) -> Result<()> {
        let Some(before) = self.orphans.previous.remove(&inode.number) else {
            return Ok(());
        };
        let next = mem::take(&mut inode.record.next_orphan);
        if let Some(before_next) = self.orphans.previous.get_mut(&next) {
            *before_next = before;
        }
        if before == 0 {
            self.superblock_mut()?.first_orphan = next;
        } else {
            let mut before = self.inode(before)?;
            before.record.next_orphan = next;
            self.save(&before)?;
        }
        self.save(inode)
    }
}
