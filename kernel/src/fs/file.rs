//! What a descriptor refers to. Linux: `struct file` and its `file_operations`.
//!
//! A [`File`] is the behaviour: a pipe's end, a socket, a device. An [`OpenFile`] adds what every
//! kind has, and is shared by `dup`, `fork` and descriptor passing. The last close is `Drop`, which
//! may wake others and close further files: never drop a [`FileRef`] while holding a lock.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::any::Any;
use core::ops::Range;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::disk::Pages;
use super::quota::{Charge, Resource};
use super::{Events, Inode, Kind, Readiness, UserBuffer};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::memory::{Backing, Census, UserAddr};

/// One kind of open file. The defaults are Linux's answers for a file that lacks the operation.
pub trait File: Any + Send + Sync {
    /// Fills `buffer`, and returns how much of it. Blocks with [`Readiness::retry`].
    fn read(&self, _buffer: &mut UserBuffer, _io: Io) -> Result<usize> {
        Err(Errno::EINVAL)
    }

    /// Drains `buffer`, and returns how much of it.
    fn write(&self, _buffer: &mut UserBuffer, _io: Io) -> Result<usize> {
        Err(Errno::EINVAL)
    }

    /// `getdents64`.
    fn list(&self, _buffer: &mut UserBuffer) -> Result<usize> {
        Err(Errno::ENOTDIR)
    }

    /// `fallocate`: fills the holes in a range, and grows the file to its end unless told not to.
    fn allocate(&self, _range: Range<u64>, _keep_size: bool) -> Result<()> {
        Err(Errno::ENODEV)
    }

    /// `fsync`: returns when a power cut would leave it as it is.
    fn sync(&self) -> Result<()> {
        Err(Errno::EINVAL)
    }

    /// Moves the position, and returns the new one.
    fn seek(&self, _offset: i64, _whence: u32) -> Result<u64> {
        Err(Errno::ESPIPE)
    }

    /// Whether `pread` and `pwrite` make sense.
    fn has_position(&self) -> bool {
        false
    }

    /// Serves a request that only this kind of file knows.
    fn ioctl(&self, _request: u32, _argument: UserAddr, _io: Io) -> Result<usize> {
        Err(Errno::ENOTTY)
    }

    /// The pages to map.
    fn mmap(&self, _request: &MapRequest) -> Result<Arc<dyn Backing>> {
        Err(Errno::ENODEV)
    }

    /// What would not block now. It is called with no lock held.
    fn poll(&self) -> Events {
        Events::IN | Events::OUT
    }

    /// Where changes to [`poll`](Self::poll) are announced. A file without one never blocks.
    fn readiness(&self) -> Option<&Readiness> {
        None
    }

    /// Counts what it keeps in memory that may be on nobody's account, or on another user's.
    fn count_in(&self, _census: &mut Census) {}
}

/// How one operation is to be done.
#[derive(Clone, Copy, Debug)]
pub struct Io {
    /// The file's `O_*` flags.
    pub flags: u32,
    /// Where `pread` and `pwrite` work, in place of the file's position.
    pub offset: Option<u64>,
}

impl Io {
    /// Whether the caller may be put to sleep.
    pub fn may_block(self) -> bool {
        self.flags & O_NONBLOCK == 0
    }
}

/// What `mmap` asks of a file.
#[derive(Clone, Copy, Debug)]
pub struct MapRequest {
    pub offset: u64,
    pub len: usize,
    /// `MAP_SHARED`.
    pub shared: bool,
    /// `PROT_WRITE`.
    pub writable: bool,
    /// Whether the file was opened for writing, so that `mprotect` may add `PROT_WRITE` later.
    pub may_write: bool,
}

/// A counted reference to an open file.
pub type FileRef = Arc<OpenFile>;

/// An open file description.
pub struct OpenFile {
    flags: AtomicU32,
    /// What `fstat` describes and `/proc/PID/fd` names.
    pub inode: Arc<Inode>,
    pub file: Box<dyn File>,
    _charge: Charge,
}

impl OpenFile {
    /// Opens `file`, at the current user's expense.
    pub fn new(inode: Arc<Inode>, file: Box<dyn File>, flags: u32) -> Result<FileRef> {
        let _charge = Charge::new(Resource::OpenFiles, 1)?;
        let only_for_opening = O_CREAT | O_EXCL | O_NOCTTY | O_TRUNC | O_CLOEXEC;
        inode.volume.open_files.fetch_add(1, Relaxed);
        Ok(Arc::new(Self {
            flags: AtomicU32::new(flags & !only_for_opening),
            inode,
            file,
            _charge,
        }))
    }

    /// Opens a file that has no place in the tree, such as an eventfd.
    pub fn anonymous(name: &'static str, file: impl File, flags: u32) -> Result<FileRef> {
        let inode = Inode::unnamed(Kind::Anonymous(name), 0o600);
        Self::new(inode, Box::new(file), flags)
    }

    /// The access mode and the status flags, as `F_GETFL` gives them.
    pub fn flags(&self) -> u32 {
        self.flags.load(Relaxed)
    }

    /// Gives the flags in `mask` the values that they have in `flags`.
    pub fn set_flags(&self, mask: u32, flags: u32) {
        self.flags.fetch_and(flags | !mask, Relaxed);
        self.flags.fetch_or(flags & mask, Relaxed);
    }

    pub fn is_readable(&self) -> bool {
        matches!(self.flags() & (O_ACCMODE | O_PATH), O_RDONLY | O_RDWR)
    }

    pub fn is_writable(&self) -> bool {
        matches!(self.flags() & (O_ACCMODE | O_PATH), O_WRONLY | O_RDWR)
    }

    /// An operation at the file's own position.
    pub fn io(&self) -> Io {
        Io {
            flags: self.flags(),
            offset: None,
        }
    }

    /// The file, if it is a `T`.
    pub fn downcast<T: File>(&self) -> Option<&T> {
        (&*self.file as &dyn Any).downcast_ref()
    }

    /// Counts what it keeps in memory, for one who holds it.
    pub fn count_in(&self, census: &mut Census) {
        self.inode.count_in(census);
        self.file.count_in(census);
    }

    /// Reads a regular file into the kernel's memory, and returns how much there was.
    pub fn read_at(&self, offset: u64, bytes: &mut [u8]) -> Result<usize> {
        match &self.inode.kind {
            Kind::Regular(contents) => Ok(contents.read_bytes(offset, bytes)),
            Kind::OnDisk(_) => Pages::read_bytes(&self.inode, offset, bytes),
            _ => Err(Errno::EINVAL),
        }
    }

    /// The pages for a mapping of `len` bytes, if the way that the file was opened allows it.
    pub fn mmap(
        &self,
        offset: u64,
        len: usize,
        shared: bool,
        writable: bool,
    ) -> Result<Arc<dyn Backing>> {
        let may_write = self.is_writable();
        if !self.is_readable() || (shared && writable && !may_write) {
            return Err(Errno::EACCES);
        }
        self.file.mmap(&MapRequest {
            offset,
            len,
            shared,
            writable,
            may_write,
        })
    }
}

impl Drop for OpenFile {
    fn drop(&mut self) {
        if let Some(readiness) = self.file.readiness() {
            readiness.file_closed(self);
        }
        self.inode.locks.release(|| self.lock_owners());
        self.inode.volume.open_files.fetch_sub(1, Relaxed);
    }
}

/// A file that only stands for its place in the tree: `O_PATH`, and the working directory.
pub struct PathOnly;

impl File for PathOnly {}

/// Where `lseek` leads from `position` in a file of `size` bytes.
pub fn seek_target(position: u64, size: u64, offset: i64, whence: u32) -> Result<u64> {
    let base = match whence {
        SEEK_SET => 0,
        SEEK_CUR => position,
        SEEK_END => size,
        _ => return Err(Errno::EINVAL),
    };
    let target = (base as i64).checked_add(offset);
    target
        .and_then(|target| target.try_into().ok())
        .ok_or(Errno::EINVAL)
}

/// A transfer that fails after it has moved some bytes reports those bytes.
#[inline]
pub fn partial(done: usize, outcome: Result<()>) -> Result<usize> {
    match outcome {
        Err(error) if done == 0 => Err(error),
        _ => Ok(done),
    }
}
