//! The disk's side of each change to the tree. Linux: ext4's `inode_operations`.
//!
//! [`tree`](crate::fs::tree) checks a change, has it made here, and then makes it in memory.

use alloc::sync::Arc;

use ext4::{Content, Status};
use machine::SpinLock;

use super::{Locked, Pages};
use crate::abi::*;
use crate::errno::Result;
use crate::fs::device::DeviceNumber;
use crate::fs::directory::{Directory, Entry};
use crate::fs::inode::Attributes;
use crate::fs::path::Location;
use crate::fs::{Inode, Kind, Name};

fn name_at(at: &Location) -> ext4::Name<'_> {
    ext4::Name {
        directory: at.directory.on_disk(),
        name: &at.name,
    }
}

fn attributes_of(inode: &Inode) -> ext4::Attributes {
    let attributes = *inode.attributes.lock();
    ext4::Attributes {
        mode: (inode.file_type() | attributes.permissions) as u16,
        uid: attributes.uid,
        gid: attributes.gid,
        accessed: attributes.accessed,
        modified: attributes.modified,
        changed: attributes.changed,
    }
}

impl Locked<'_> {
    /// Reads an entry that is not in memory, and keeps it there. Linux: `ext4_lookup`.
    pub fn look_up(&mut self, parent: &Arc<Inode>, name: &[u8]) -> Result<Option<Arc<Inode>>> {
        // Another thread may have read it while we waited for the lock.
        if let Some(inode) = parent.kept_entry(name)? {
            return Ok(Some(inode));
        }
        let directory = parent.on_disk();
        let Some((number, status)) = self.ext4.look_up(ext4::Name { directory, name })? else {
            return Ok(None);
        };
        let (inode, name) = (self.bring_in(number, status)?, Name::from(name));
        inode.set_place(parent, name.clone());
        let entry = Entry {
            inode: inode.clone(),
            record: None,
        };
        parent.directory()?.entries.lock().insert(name, entry);
        Ok(Some(inode))
    }

    /// The inode with this number, which is made unless it is in memory. Linux: `iget_locked`.
    pub(super) fn bring_in(&mut self, number: u32, status: Status) -> Result<Arc<Inode>> {
        let known = (self.store.inodes.lock().get(&number)).and_then(|inode| inode.upgrade());
        if let Some(inode) = known {
            return Ok(inode);
        }
        let (stored, device) = (status.attributes, DeviceNumber::decode(status.device));
        let kind = match u32::from(stored.mode) & S_IFMT {
            S_IFREG => Kind::OnDisk(Pages::new(status.size)),
            S_IFDIR => Kind::Directory(Directory::default()),
            S_IFLNK => Kind::Symlink(self.ext4.read_link(number)?),
            S_IFIFO => Kind::Fifo(SpinLock::default()),
            S_IFSOCK => Kind::Socket(SpinLock::default()),
            S_IFCHR => Kind::Device(device),
            _ => Kind::BlockDevice(device),
        };
        let mut inode = Inode::new(self.volume, kind, 0);
        *inode.attributes.get_mut() = Attributes {
            permissions: u32::from(stored.mode) & 0o7777,
            uid: stored.uid,
            gid: stored.gid,
            links: status.links,
            blocks: status.blocks,
            accessed: stored.accessed,
            modified: stored.modified,
            changed: stored.changed,
        };
        Ok(self.enter(number, inode))
    }

    fn enter(&mut self, number: u32, mut inode: Inode) -> Arc<Inode> {
        inode.number = number.into();
        let inode = Arc::new(inode);
        let mut inodes = self.store.inodes.lock();
        inodes.insert(number, Arc::downgrade(&inode));
        drop(inodes);
        inode
    }

    /// Stores a new inode under a name.
    pub fn create(&mut self, at: &Location, mut inode: Inode) -> Result<Arc<Inode>> {
        let content = match &inode.kind {
            Kind::Symlink(target) => Content::Target(target),
            Kind::Device(number) => Content::Device(number.encode()),
            _ => Content::Empty,
        };
        let number = (self.ext4).create(name_at(at), &attributes_of(&inode), content)?;
        inode.attributes.get_mut().blocks = self.ext4.status(number)?.blocks;
        Ok(self.enter(number, inode))
    }

    pub fn link(&mut self, at: &Location, inode: &Inode) -> Result<()> {
        Ok(self.ext4.link(name_at(at), inode.on_disk())?)
    }

    pub fn remove(&mut self, at: &Location, inode: &Inode) -> Result<()> {
        // Being listed there would keep it, and its blocks, until the next commit.
        if self.open_to_mappings.contains_key(&inode.on_disk()) {
            self.collect_mapped_writes()?;
        }
        Ok(self.ext4.remove(name_at(at))?)
    }

    /// A program may write a new file, and rename it over the old with no `fsync`. That is safe
    /// here, since a commit makes all data last before any name. Linux: `auto_da_alloc`.
    pub fn rename(&mut self, from: &Location, to: &Location, exchange: bool) -> Result<()> {
        // Only what has been written through mappings is not yet known to the journal.
        self.collect_mapped_writes()?;
        Ok(self.ext4.rename(name_at(from), name_at(to), exchange)?)
    }

    /// Passes on an inode's owner, permissions and times. Linux: `ext4_mark_inode_dirty`.
    pub fn save(&mut self, inode: &Inode) -> Result<()> {
        let status = (self.ext4).set_attributes(inode.on_disk(), &attributes_of(inode))?;
        inode.attributes.lock().blocks = status.blocks;
        Ok(())
    }
}
