//! A directory's entries, and an open directory. Linux: `fs/libfs.c` and `fs/readdir.c`.
//!
//! A reader remembers the last name that it was given, so it sees each lasting entry once, whatever
//! is added or removed meanwhile.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::string::ToString;
use alloc::sync::Arc;
use core::ops::Bound::{Excluded, Unbounded};

use machine::SpinLock;
use zerocopy::{Immutable, IntoBytes};

use super::disk::Locked;
use super::generated::Generator;
use super::space::Record;
use super::{File, Inode, Io, Name, UserBuffer, partial, seek_target};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::task;

pub(super) struct Entry {
    pub inode: Arc<Inode>,
    /// `None` for one that the kernel has made for itself, or that is on the disk.
    pub record: Option<Record>,
}

#[derive(Default)]
pub struct Directory {
    /// On the disk there may be more than these.
    pub(super) entries: SpinLock<BTreeMap<Name, Entry>>,
    /// Makes up further entries.
    pub(super) generator: Option<Box<dyn Generator>>,
    /// The root of the volume that covers this directory.
    pub(super) mounted: SpinLock<Option<Arc<Inode>>>,
}

impl Inode {
    /// The entry called `name`, if it is among those that are kept in memory.
    #[inline]
    pub(super) fn kept_entry(self: &Arc<Self>, name: &[u8]) -> Result<Option<Arc<Inode>>> {
        let entries = self.directory()?.entries.lock();
        Ok(entries.get_key_value(name).map(|(name, entry)| {
            if !entry.inode.is_directory() {
                entry.inode.set_place(self, name.clone());
            }
            entry.inode.clone()
        }))
    }

    /// The entry called `name`, whatever is mounted on it. On the disk it may sleep.
    pub(super) fn entry(self: &Arc<Self>, name: &[u8]) -> Result<Option<Arc<Inode>>> {
        if let Some(inode) = self.kept_entry(name)? {
            return Ok(Some(inode));
        } else if self.volume.store.is_some() {
            return Locked::new(&self.volume)?.look_up(self, name);
        }
        let generator = self.directory()?.generator.as_ref();
        let made = generator.and_then(|generator| generator.find(self, name));
        Ok(made
            .map(Arc::new)
            .inspect(|inode| inode.set_place(self, name.into())))
    }

    /// Adds an entry for the kernel itself, with no checks.
    pub fn add(self: &Arc<Self>, name: &[u8], inode: Inode) -> Arc<Inode> {
        let inode = Arc::new(inode);
        self.attach(name, &inode, None);
        inode
    }

    /// Enters `inode` as `name`, and returns the entry that had that name.
    pub(super) fn attach(
        self: &Arc<Self>,
        name: &[u8],
        inode: &Arc<Inode>,
        record: Option<Record>,
    ) -> Option<Entry> {
        let name = Name::from(name);
        inode.set_place(self, name.clone());
        let entry = Entry {
            inode: inode.clone(),
            record,
        };
        let old = self.directory().ok()?.entries.lock().insert(name, entry);
        let lost = old.as_ref().is_some_and(|old| old.inode.is_directory());
        let mut attributes = self.attributes.lock();
        attributes.links = attributes.links + u32::from(inode.is_directory()) - u32::from(lost);
        drop(attributes);
        self.touch();
        old
    }

    /// The root of the volume that is mounted here.
    pub(super) fn cover(&self) -> Option<Arc<Inode>> {
        self.directory().ok()?.mounted.lock().clone()
    }

    pub(super) fn detach(&self, name: &[u8]) -> Result<Entry> {
        let entry = self.directory()?.entries.lock().remove(name);
        let entry = entry.ok_or(Errno::ENOENT)?;
        self.attributes.lock().links -= u32::from(entry.inode.is_directory());
        self.touch();
        Ok(entry)
    }
}

/// What a reader was given last. The order is the dots, the stored entries, then the generated.
#[derive(Clone, Default)]
enum Last {
    #[default]
    Nothing,
    Dot,
    Name(Name),
    Fixed(usize),
    Number(u32),
}

/// An entry. A generated one has no inode if it is hidden or has just gone.
type Listed = (Last, Name, Option<Arc<Inode>>);

#[derive(Default)]
struct Cursor {
    last: Last,
    /// How many entries have been given, which is what `lseek` counts in.
    count: u64,
    /// How many to pass over after a seek.
    skip: u64,
}

/// The fixed part of `struct linux_dirent64`.
#[derive(IntoBytes, Immutable)]
#[repr(C, packed)]
pub(super) struct Dirent {
    inode: u64,
    next: u64,
    len: u16,
    file_type: u8,
}

impl Dirent {
    pub fn new(inode: u64, next: u64, file_type: u8, name: &[u8]) -> Self {
        let len = (size_of::<Self>() + name.len() + 1).next_multiple_of(8) as u16;
        Self {
            inode,
            next,
            len,
            file_type,
        }
    }

    /// With the name, its NUL and padding.
    pub fn len(&self) -> usize {
        self.len.into()
    }

    /// Writes it and the name over zeros.
    pub fn write(&self, name: &[u8], record: &mut [u8]) {
        let (head, rest) = record.split_at_mut(size_of::<Self>());
        head.copy_from_slice(self.as_bytes());
        rest[..name.len()].copy_from_slice(name);
    }
}

pub struct DirectoryFile {
    inode: Arc<Inode>,
    cursor: SpinLock<Cursor>,
}

impl DirectoryFile {
    pub fn new(inode: Arc<Inode>) -> Self {
        Self {
            inode,
            cursor: SpinLock::default(),
        }
    }

    fn list_one(&self, buffer: &mut UserBuffer) -> Result<bool> {
        let mut cursor = self.cursor.lock();
        let Some((last, name, inode)) = self.next(&cursor.last)? else {
            return Ok(false);
        };
        if cursor.skip > 0 {
            cursor.skip -= 1;
        } else if let Some(inode) = inode {
            let file_type = (inode.file_type() >> 12) as u8;
            let head = Dirent::new(inode.number, cursor.count + 1, file_type, &name);
            if head.len() > buffer.len() {
                return Err(Errno::EINVAL);
            }
            let mut record = [0; size_of::<Dirent>() + NAME_MAX as usize + 8];
            head.write(&name, &mut record);
            buffer.put(&record[..head.len()])?;
        }
        cursor.last = last;
        cursor.count += 1;
        Ok(true)
    }

    /// The entry after `last`.
    fn next(&self, last: &Last) -> Result<Option<Listed>> {
        let (this, directory) = (&self.inode, self.inode.directory()?);
        let (fixed, number) = match last {
            Last::Nothing => return Ok(Some((Last::Dot, (*b".").into(), Some(this.clone())))),
            Last::Dot => {
                let before_all = Last::Name(Name::default());
                return Ok(Some((before_all, (*b"..").into(), Some(this.parent()))));
            }
            Last::Name(last) => {
                let entries = directory.entries.lock();
                let mut later = entries.range::<Name, _>((Excluded(last), Unbounded));
                if let Some((name, entry)) = later.next() {
                    let inode = Some(entry.inode.clone());
                    return Ok(Some((Last::Name(name.clone()), name.clone(), inode)));
                }
                (0, 0)
            }
            Last::Fixed(index) => (index + 1, 0),
            Last::Number(number) => (usize::MAX, number + 1),
        };
        let Some(generator) = &directory.generator else {
            return Ok(None);
        };
        let (last, name): (_, Name) = if let Some(name) = generator.name(fixed) {
            (Last::Fixed(fixed), name.as_bytes().into())
        } else if let Some(number) = generator.number_from(number) {
            (Last::Number(number), number.to_string().as_bytes().into())
        } else {
            return Ok(None);
        };
        let inode = this.entry(&name)?;
        Ok(Some((last, name, inode)))
    }
}

impl File for DirectoryFile {
    fn read(&self, _: &mut UserBuffer, _: Io) -> Result<usize> {
        Err(Errno::EISDIR)
    }

    fn list(&self, buffer: &mut UserBuffer) -> Result<usize> {
        if self.inode.is_removed() {
            return Err(Errno::ENOENT);
        }
        let room = buffer.len();
        let mut run = || {
            while self.list_one(buffer)? {
                task::checkpoint()?;
            }
            Ok(())
        };
        let outcome = run();
        partial(room - buffer.len(), outcome)
    }

    /// There is nowhere to write it back to.
    fn sync(&self) -> Result<()> {
        Ok(())
    }

    fn seek(&self, offset: i64, whence: u32) -> Result<u64> {
        let mut cursor = self.cursor.lock();
        let position = cursor.count + cursor.skip;
        let skip = seek_target(position, 0, offset, whence)?;
        if skip != position {
            *cursor = Cursor {
                skip,
                ..Cursor::default()
            };
        }
        Ok(skip)
    }

    fn has_position(&self) -> bool {
        true
    }
}
