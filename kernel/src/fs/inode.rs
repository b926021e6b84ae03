//! A file, apart from any use of it. Linux: `struct inode`, with a dentry's parent and name.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::sync::{Arc, Weak};
use alloc::vec::Vec;

use machine::{PAGE_SIZE, SpinLock};

use super::device::DeviceNumber;
use super::directory::Directory;
use super::disk::Pages;
use super::generated::{Link, Opener, Target};
use super::locks::Locks;
use super::space::Record;
use super::{Contents, Volume};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::ipc::pipe::Pipe;
use crate::ipc::socket::Socket;
use crate::memory::Census;
use crate::task;
use crate::time::{Duration, wall_clock};

/// One part of a path: any bytes but `/` and NUL.
pub type Name = Arc<[u8]>;

pub enum Kind {
    /// A regular file that is only in memory.
    Regular(Contents),
    /// A regular file on the disk.
    OnDisk(Pages),
    Directory(Directory),
    Symlink(Vec<u8>),
    /// Its pipe, which lives while it is open.
    Fifo(SpinLock<Weak<Pipe>>),
    /// The socket that is bound to it.
    Socket(SpinLock<Weak<Socket>>),
    Device(DeviceNumber),
    BlockDevice(DeviceNumber),
    /// A file of `/proc` or `/sys`.
    Generated(Box<Opener>),
    /// A link of `/proc`.
    GeneratedLink(Box<Link>),
    /// An eventfd or the like, with what `/proc/PID/fd` calls it.
    Anonymous(&'static str),
}

impl Kind {
    /// An empty regular file for a volume.
    pub fn regular(volume: &Arc<Volume>) -> Self {
        match volume.store {
            Some(_) => Self::OnDisk(Pages::new(0)),
            None => Self::Regular(Contents::new(volume, false)),
        }
    }

    /// What `mknod` makes for an `S_IFMT` value. It makes no block devices.
    pub fn node(file_type: u32, device: DeviceNumber, volume: &Arc<Volume>) -> Result<Self> {
        Ok(match file_type {
            0 | S_IFREG => Self::regular(volume),
            S_IFIFO => Self::Fifo(SpinLock::default()),
            S_IFSOCK => Self::Socket(SpinLock::default()),
            S_IFCHR => Self::Device(device),
            S_IFDIR | S_IFBLK => return Err(Errno::EPERM),
            _ => return Err(Errno::EINVAL),
        })
    }
}

/// What `stat` tells, and `chmod`, `chown` and `utimensat` change.
#[derive(Clone, Copy)]
pub struct Attributes {
    pub permissions: u32,
    pub uid: u32,
    pub gid: u32,
    pub links: u32,
    /// What it takes of the disk.
    pub blocks: u32,
    pub accessed: Duration,
    pub modified: Duration,
    pub changed: Duration,
}

/// Where an inode is. A file with several names has the one that was last looked up.
#[derive(Clone)]
pub struct Place {
    pub parent: Arc<Inode>,
    pub name: Name,
}

pub struct Inode {
    pub volume: Arc<Volume>,
    pub number: u64,
    pub kind: Kind,
    pub attributes: SpinLock<Attributes>,
    pub locks: Locks,
    /// A parent and its entries hold each other, until `unlink` or `umount` parts them.
    pub(super) place: SpinLock<Option<Place>>,
    /// `None` for one that the kernel has made for itself.
    pub(super) record: Option<Record>,
}

impl Inode {
    /// One of root's, which is in no directory yet.
    pub fn new(volume: &Arc<Volume>, kind: Kind, permissions: u32) -> Self {
        let now = wall_clock();
        let attributes = Attributes {
            permissions,
            uid: 0,
            gid: 0,
            links: if matches!(kind, Kind::Directory(_)) {
                2
            } else {
                1
            },
            blocks: 0,
            accessed: now,
            modified: now,
            changed: now,
        };
        Self {
            volume: volume.clone(),
            number: volume.next_inode_number(),
            kind,
            attributes: SpinLock::new(attributes),
            locks: Locks::default(),
            place: SpinLock::new(None),
            record: None,
        }
    }

    pub fn owned_by(mut self, uid: u32, gid: u32) -> Self {
        let attributes = self.attributes.get_mut();
        attributes.uid = uid;
        attributes.gid = gid;
        self
    }

    /// One of the current user's, which will never be in a directory.
    pub fn unnamed(kind: Kind, permissions: u32) -> Arc<Self> {
        let who = task::current().credentials();
        let inode = Self::new(Volume::internal(), kind, permissions);
        Arc::new(inode.owned_by(who.uid.effective, who.gid.effective))
    }

    /// The `S_IFMT` bits of `st_mode`.
    pub fn file_type(&self) -> u32 {
        match self.kind {
            Kind::Regular(_) | Kind::OnDisk(_) | Kind::Generated(_) => S_IFREG,
            Kind::Directory(_) => S_IFDIR,
            Kind::Symlink(_) | Kind::GeneratedLink(_) => S_IFLNK,
            Kind::Fifo(_) => S_IFIFO,
            Kind::Socket(_) => S_IFSOCK,
            Kind::Device(_) => S_IFCHR,
            Kind::BlockDevice(_) => S_IFBLK,
            Kind::Anonymous(_) => 0,
        }
    }

    /// Whether it is a file of stored bytes, which can be mapped and run.
    pub fn is_regular(&self) -> bool {
        matches!(self.kind, Kind::Regular(_) | Kind::OnDisk(_))
    }

    pub fn is_directory(&self) -> bool {
        matches!(self.kind, Kind::Directory(_))
    }

    pub fn directory(&self) -> Result<&Directory> {
        match &self.kind {
            Kind::Directory(directory) => Ok(directory),
            _ => Err(Errno::ENOTDIR),
        }
    }

    pub fn contents(&self) -> Option<&Contents> {
        match &self.kind {
            Kind::Regular(contents) => Some(contents),
            _ => None,
        }
    }

    pub fn size(&self) -> u64 {
        match &self.kind {
            Kind::Regular(contents) => contents.size(),
            Kind::OnDisk(pages) => pages.size(),
            Kind::Symlink(target) => target.len() as u64,
            _ => (self.page_count() * PAGE_SIZE) as u64,
        }
    }

    /// What it takes of its volume.
    pub fn page_count(&self) -> usize {
        match &self.kind {
            Kind::Regular(contents) => contents.page_count(),
            _ => self.attributes.lock().blocks as usize,
        }
    }

    /// A number that no other inode has while this one lives.
    pub fn identity(&self) -> usize {
        core::ptr::from_ref(self).addr()
    }

    /// Where it leads, if it is a link.
    pub fn target(&self) -> Option<Result<Target>> {
        match &self.kind {
            Kind::Symlink(path) => Some(Ok(Target::Path(path.clone()))),
            Kind::GeneratedLink(link) => Some(link()),
            _ => None,
        }
    }

    pub fn is_removed(&self) -> bool {
        self.attributes.lock().links == 0
    }

    /// Counts a file that has no name, since that goes with the last of those who hold it.
    pub fn count_in(&self, census: &mut Census) {
        if let Some(contents) = self.contents()
            && self.is_removed()
        {
            contents.count_in(census);
        }
    }

    /// Notes that its contents have changed.
    pub fn touch(&self) {
        let now = wall_clock();
        let mut attributes = self.attributes.lock();
        attributes.modified = now;
        attributes.changed = now;
    }

    pub fn place(&self) -> Option<Place> {
        self.place.lock().clone()
    }

    pub(super) fn set_place(&self, parent: &Arc<Inode>, name: Name) {
        let parent = parent.clone();
        let _old = self.place.lock().replace(Place { parent, name });
    }

    /// Where `..` leads.
    pub fn parent(self: &Arc<Self>) -> Arc<Self> {
        self.place()
            .map_or_else(|| self.clone(), |place| place.parent)
    }

    /// Its path from the root.
    pub fn path(&self) -> Result<Vec<u8>> {
        let mut reversed = Vec::new();
        let mut next = self.place();
        while let Some(Place { parent, name }) = next {
            if reversed.len() + name.len() + 1 >= PATH_MAX as usize {
                return Err(Errno::ENAMETOOLONG);
            }
            reversed.try_reserve(name.len() + 1)?;
            reversed.extend(name.iter().rev().chain(b"/"));
            next = parent.place();
        }
        if reversed.is_empty() {
            reversed.push(b'/');
        }
        reversed.reverse();
        Ok(reversed)
    }

    /// What `/proc/PID/maps` calls it.
    pub(super) fn name_of_mapping(&self) -> String {
        // As text it may be three times as long, and must still fit in a page.
        let name = self.describe().unwrap_or_default();
        String::from_utf8_lossy(&name[..name.len().min(PAGE_SIZE / 4)]).into()
    }

    /// What `/proc` calls it.
    pub fn describe(&self) -> Result<Vec<u8>> {
        let unnamed = self.place.lock().is_none();
        Ok(match self.kind {
            Kind::Fifo(_) if unnamed => format!("pipe:[{}]", self.number).into(),
            Kind::Socket(_) if unnamed => format!("socket:[{}]", self.number).into(),
            Kind::Anonymous(name) => format!("anon_inode:[{name}]").into(),
            _ if self.is_removed() || self.has_lost_its_place() => {
                let (mut path, mark) = (self.path()?, b" (deleted)");
                path.try_reserve_exact(mark.len())?;
                path.extend(mark);
                path
            }
            _ => self.path()?,
        })
    }

    /// The name by which it was last found is gone, and only others are left: see `tree::forget`.
    fn has_lost_its_place(&self) -> bool {
        let is_elsewhere = |place: Place| !Arc::ptr_eq(&place.parent.volume, &self.volume);
        self.volume.store.is_some()
            && !self.is_directory()
            && self.place().is_some_and(is_elsewhere)
    }
}

impl Drop for Inode {
    fn drop(&mut self) {
        if let Some(store) = &self.volume.store {
            store.forget(self.number as u32, self.attributes.get_mut().links == 0);
        }
        // A chain of directories is freed in a loop, as recursion could outgrow the stack.
        let mut next = self.place.get_mut().take();
        while let Some(mut parent) = next.and_then(|place| Arc::into_inner(place.parent)) {
            next = parent.place.get_mut().take();
        }
    }
}
