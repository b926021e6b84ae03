//! Making, removing and moving names. Linux: `vfs_create`, `vfs_unlink` and `vfs_rename`.
//!
//! One lock orders all changes to the volumes in memory, and the disk's own lock those to the disk.
//! A path is resolved before that is taken, so each change looks at its last name again. Then it is
//! checked, made on the disk if it belongs there, and at last made in memory, which cannot fail.

use alloc::sync::Arc;

use machine::{SpinGuard, SpinLock};

use super::directory::Entry;
use super::disk::Locked;
use super::path::Location;
use super::space::Record;
use super::{Access, Inode, Kind, Volume};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::task::Credentials;
use crate::time::wall_clock;

pub(super) static TREE: SpinLock<()> = SpinLock::new(());

/// The right to change the names on a volume.
pub(super) enum Tree<'a> {
    Memory(#[expect(dead_code, reason = "it is only held")] SpinGuard<'static, ()>),
    Disk(Locked<'a>),
}

impl<'a> Tree<'a> {
    pub fn lock(volume: &'a Arc<Volume>) -> Result<Self> {
        Ok(match volume.store {
            Some(_) => Self::Disk(Locked::new(volume)?),
            None => Self::Memory(TREE.lock()),
        })
    }

    /// What has the name now. It stays among its directory's entries while the tree is locked.
    fn entry(&mut self, at: &Location) -> Result<Option<Arc<Inode>>> {
        match self {
            Self::Disk(disk) => disk.look_up(&at.directory, &at.name),
            Self::Memory(_) => at.directory.entry(&at.name),
        }
    }

    fn on_disk(&mut self, change: impl FnOnce(&mut Locked) -> Result<()>) -> Result<()> {
        match self {
            Self::Disk(disk) => change(disk),
            Self::Memory(_) => Ok(()),
        }
    }

    /// Passes on the new times of the inodes that a change has touched.
    fn save(&mut self, inodes: &[&Inode]) -> Result<()> {
        self.on_disk(|disk| inodes.iter().try_for_each(|inode| disk.save(inode)))
    }
}

/// Makes a new inode at `at`. The caller has applied the umask.
pub fn create(
    who: &Credentials,
    at: &Location,
    kind: Kind,
    mut permissions: u32,
) -> Result<Arc<Inode>> {
    let is_directory = matches!(kind, Kind::Directory(_));
    let mut tree = Tree::lock(&at.directory.volume)?;
    check_free(&mut tree, who, at, is_directory)?;
    let parent = *at.directory.attributes.lock();
    let mut gid = who.gid.effective;
    if parent.permissions & S_ISGID != 0 {
        gid = parent.gid;
        permissions |= if is_directory { S_ISGID } else { 0 };
    }
    let volume = &at.directory.volume;
    let mut inode = Inode::new(volume, kind, permissions).owned_by(who.uid.effective, gid);
    let (inode, record) = if let Tree::Disk(disk) = &mut tree {
        (disk.create(at, inode)?, None)
    } else {
        inode.record = Some(Record::inode(volume, inode.size() as usize)?);
        (Arc::new(inode), Some(Record::name(volume)?))
    };
    at.directory.attach(&at.name, &inode, record);
    tree.save(&[&at.directory])?;
    Ok(inode)
}

/// Gives `inode` one more name.
pub fn link(who: &Credentials, inode: &Arc<Inode>, at: &Location) -> Result<()> {
    let mut tree = Tree::lock(&at.directory.volume)?;
    check_free(&mut tree, who, at, false)?;
    if !Arc::ptr_eq(&inode.volume, &at.directory.volume) {
        return Err(Errno::EXDEV);
    }
    // As with Linux's `protected_hardlinks`, nobody can pin a file that they could not change.
    let may_change = inode.is_regular() && inode.check(who, Access::READ | Access::WRITE).is_ok();
    if inode.is_directory() || !(may_change || inode.check_owner(who).is_ok()) {
        return Err(Errno::EPERM);
    }
    if inode.is_removed() {
        return Err(Errno::ENOENT);
    }
    let record = match &mut tree {
        Tree::Disk(disk) => disk.link(at, inode).map(|()| None)?,
        Tree::Memory(_) => Some(Record::name(&inode.volume)?),
    };
    at.directory.attach(&at.name, inode, record);
    count_links(inode, |links| links + 1);
    tree.save(&[&at.directory, inode])
}

/// `unlink`, or `rmdir` if a directory is meant.
pub fn remove(who: &Credentials, at: &Location, is_directory: bool) -> Result<()> {
    if !at.is_entry() {
        return Err(match &at.name[..] {
            _ if !is_directory => Errno::EISDIR,
            b"." => Errno::EINVAL,
            b".." => Errno::ENOTEMPTY,
            _ => Errno::EBUSY,
        });
    }
    let mut tree = Tree::lock(&at.directory.volume)?;
    let inode = existing(&mut tree, at)?;
    at.directory.check_remove(who, &inode)?;
    check_removable(&inode, is_directory)?;
    tree.on_disk(|disk| disk.remove(at, &inode))?;
    forget(at.directory.detach(&at.name)?);
    tree.save(&[&at.directory, &inode])
}

/// What `rename` does if the new name is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Taken {
    Replace,
    Fail,
    Exchange,
}

pub fn rename(who: &Credentials, from: &Location, to: &Location, taken: Taken) -> Result<()> {
    if !Arc::ptr_eq(&from.directory.volume, &to.directory.volume) {
        return Err(Errno::EXDEV);
    }
    if !from.is_entry() || !to.is_entry() {
        return Err(Errno::EBUSY);
    }
    let mut tree = Tree::lock(&from.directory.volume)?;
    let (moved, other) = (existing(&mut tree, from)?, tree.entry(to)?);
    match (&other, taken) {
        (Some(_), Taken::Fail) => return Err(Errno::EEXIST),
        (None, Taken::Exchange) => return Err(Errno::ENOENT),
        _ if to.trailing_slash && !moved.is_directory() => return Err(Errno::ENOTDIR),
        (Some(other), _) if Arc::ptr_eq(other, &moved) => return Ok(()),
        _ => {}
    }
    check_movable(who, &moved, from, to)?;
    match &other {
        None => to.directory.check_add(who)?,
        Some(other) if taken == Taken::Exchange => check_movable(who, other, to, from)?,
        Some(other) => {
            to.directory.check_remove(who, other)?;
            check_removable(other, moved.is_directory())?;
        }
    }

    tree.on_disk(|disk| disk.rename(from, to, taken == Taken::Exchange))?;
    // The new name is overwritten in one step, so that a lookup never finds it missing.
    let record = from.directory.detach(&from.name)?.record;
    match to.directory.attach(&to.name, &moved, record) {
        Some(Entry { inode, record }) if taken == Taken::Exchange => {
            from.directory.attach(&from.name, &inode, record);
        }
        Some(replaced) => forget(replaced),
        None => {}
    }
    count_links(&moved, |links| links);
    tree.save(&[&from.directory, &to.directory, &moved])?;
    other.map_or(Ok(()), |other| tree.save(&[&other]))
}

fn existing(tree: &mut Tree, at: &Location) -> Result<Arc<Inode>> {
    let inode = tree.entry(at)?.ok_or(Errno::ENOENT)?;
    if at.trailing_slash {
        inode.directory()?;
    }
    Ok(inode)
}

fn check_free(tree: &mut Tree, who: &Credentials, at: &Location, is_directory: bool) -> Result<()> {
    if !at.is_entry() || tree.entry(at)?.is_some() {
        return Err(Errno::EEXIST);
    }
    if at.trailing_slash && !is_directory {
        return Err(Errno::ENOENT);
    }
    at.directory.check_add(who)
}

fn check_removable(inode: &Inode, as_directory: bool) -> Result<()> {
    match inode.directory() {
        Err(_) if as_directory => Err(Errno::ENOTDIR),
        Ok(_) if !as_directory => Err(Errno::EISDIR),
        Ok(_) if inode.cover().is_some() => Err(Errno::EBUSY),
        Ok(directory) if !directory.entries.lock().is_empty() => Err(Errno::ENOTEMPTY),
        _ => Ok(()),
    }
}

fn check_movable(
    who: &Credentials,
    inode: &Arc<Inode>,
    from: &Location,
    to: &Location,
) -> Result<()> {
    if inode.is_directory() && to.directory.is_within(inode) {
        return Err(Errno::EINVAL);
    }
    from.directory.check_remove(who, inode)?;
    if inode.is_directory() && !Arc::ptr_eq(&from.directory, &to.directory) {
        // Its `..` will change.
        inode.check(who, Access::WRITE)?;
    }
    if inode.cover().is_some() {
        Err(Errno::EBUSY)
    } else {
        Ok(())
    }
}

/// Notes that an entry has gone. Its inode lives on while it is open or mapped.
pub(super) fn forget(Entry { inode, .. }: Entry) {
    count_links(
        &inode,
        |links| if inode.is_directory() { 0 } else { links - 1 },
    );
    // Its place is the name that has gone, and would keep that directory's blocks in use. The next
    // lookup of another name gives it a true one.
    let has_other_names = inode.volume.store.is_some() && !inode.is_removed();
    if let Some(place) = inode.place().filter(|_| has_other_names) {
        inode.set_place(super::root(), place.name);
    }
}

fn count_links(inode: &Inode, count: impl FnOnce(u32) -> u32) {
    let now = wall_clock();
    let mut attributes = inode.attributes.lock();
    attributes.links = count(attributes.links);
    attributes.changed = now;
}

impl Inode {
    /// Whether this is `ancestor`, or lies below it.
    pub(super) fn is_within(self: &Arc<Self>, ancestor: &Arc<Self>) -> bool {
        let parent = |inode: &Arc<Self>| inode.place().map(|place| place.parent);
        core::iter::successors(Some(self.clone()), parent)
            .any(|inode| Arc::ptr_eq(&inode, ancestor))
    }
}
