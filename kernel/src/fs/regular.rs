//! An open regular file, and a mapping of one. Linux: `shmem_file_operations`.
//!
//! A memfd, which is what Android's ashmem has become, is such a file without a name.

use alloc::string::String;
use alloc::sync::Arc;
use core::ops::Range;

use machine::{Frame, PAGE_SIZE, SpinLock};

use super::disk::Locked;
use super::{Contents, File, Inode, Io, Kind, MapRequest, UserBuffer, Volume};
use super::{partial, seek_target};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::memory::{self, Backing, Census, UserAddr, patiently};
use crate::task;

/// How much is moved in one piece, between which other threads may run.
pub(super) const ATOMIC_TRANSFER: usize = 256 << 10;

pub struct RegularFile {
    inode: Arc<Inode>,
    position: SpinLock<u64>,
}

fn contents(inode: &Inode) -> &Contents {
    inode
        .contents()
        .expect("only a regular file is opened or mapped as one")
}

impl RegularFile {
    pub fn new(inode: Arc<Inode>) -> Self {
        Self {
            inode,
            position: SpinLock::new(0),
        }
    }

    /// Repeats `step` at the right offset until the buffer is done or `step` says true.
    fn transfer(
        &self,
        buffer: &mut UserBuffer,
        mut offset: Option<u64>,
        step: impl Fn(&mut u64, &mut UserBuffer) -> Result<bool>,
    ) -> Result<usize> {
        let wanted = buffer.len();
        let mut run = || {
            while !buffer.is_empty() {
                let ended = patiently(|| match &mut offset {
                    Some(offset) => step(offset, buffer),
                    None => step(&mut self.position.lock(), buffer),
                })?;
                if ended || buffer.is_empty() {
                    break;
                }
                task::checkpoint()?;
            }
            Ok(())
        };
        let outcome = run();
        partial(wanted - buffer.len(), outcome)
    }
}

impl File for RegularFile {
    fn read(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        self.transfer(buffer, io.offset, |offset, buffer| {
            contents(&self.inode).read(offset, buffer, ATOMIC_TRANSFER)
        })
    }

    fn write(&self, buffer: &mut UserBuffer, io: Io) -> Result<usize> {
        self.inode.volume.check_writable()?;
        let append = io.flags & O_APPEND != 0;
        if append {
            buffer.fetch(ATOMIC_TRANSFER);
        }
        let written = self.transfer(buffer, io.offset, |offset, buffer| {
            contents(&self.inode).write(offset, append, buffer, ATOMIC_TRANSFER)?;
            Ok(false)
        })?;
        if written > 0 {
            self.inode.touch();
        }
        Ok(written)
    }

    fn allocate(&self, range: Range<u64>, keep_size: bool) -> Result<()> {
        let contents = contents(&self.inode);
        let available = machine::memory_usage().free + super::disk::cached_bytes();
        if (range.end - range.start) as usize > available + contents.page_count() * PAGE_SIZE {
            return Err(Errno::ENOSPC);
        }
        contents.allocate(range, keep_size)
    }

    /// There is nowhere to write it back to.
    fn sync(&self) -> Result<()> {
        Ok(())
    }

    fn seek(&self, offset: i64, whence: u32) -> Result<u64> {
        let (contents, mut position) = (contents(&self.inode), self.position.lock());
        *position = match whence {
            SEEK_DATA | SEEK_HOLE => contents.find(offset as u64, whence == SEEK_DATA)?,
            _ => seek_target(*position, contents.size(), offset, whence)?,
        };
        Ok(*position)
    }

    fn has_position(&self) -> bool {
        true
    }

    fn ioctl(&self, request: u32, argument: UserAddr, _: Io) -> Result<usize> {
        if request != linux_raw_sys::ioctl::FIONREAD {
            return Err(Errno::ENOTTY);
        }
        let left = self.inode.size().wrapping_sub(*self.position.lock());
        argument.cast().write(&(left as i32)).map(|()| 0)
    }

    fn mmap(&self, request: &MapRequest) -> Result<Arc<dyn Backing>> {
        let may_write = request.shared && request.may_write;
        match Mapping::of(&self.inode, may_write) {
            // The file is sealed, which still lets it be read.
            Err(_) if !request.writable => Mapping::of(&self.inode, false),
            mapping => mapping,
        }
    }
}

struct Mapping {
    inode: Arc<Inode>,
    may_write: bool,
}

impl Mapping {
    fn of(inode: &Arc<Inode>, may_write: bool) -> Result<Arc<dyn Backing>> {
        contents(inode).add_mapping(may_write)?;
        let inode = inode.clone();
        Ok(Arc::new(Self { inode, may_write }))
    }
}

impl Backing for Mapping {
    fn count_in(&self, census: &mut Census) {
        census.add(machine::heap_cost(size_of::<Self>()));
        self.inode.count_in(census);
    }

    fn page(&self, index: u64) -> Result<Frame> {
        contents(&self.inode).page(index)
    }

    fn name(&self) -> String {
        self.inode.name_of_mapping()
    }

    fn identity(&self) -> usize {
        self.inode.identity()
    }

    fn may_write(&self) -> bool {
        self.may_write
    }

    fn may_execute(&self) -> bool {
        !self.inode.volume.has_flag(MS_NOEXEC)
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        contents(&self.inode).remove_mapping(self.may_write);
    }
}

impl Inode {
    /// Sets a regular file's size, and takes the pages past it out of every mapping.
    pub fn truncate(&self, size: u64) -> Result<()> {
        self.volume.check_writable()?;
        if let Kind::OnDisk(_) = self.kind {
            return Locked::new(&self.volume)?.truncate(self, size);
        }
        if self.contents().ok_or(Errno::EINVAL)?.resize(size)? {
            memory::unmap_pages(self.identity(), size.div_ceil(PAGE_SIZE as u64));
        }
        self.touch();
        Ok(())
    }
}

/// An empty file in no directory, which `/proc` shows as `/NAME (deleted)`.
pub fn memory_file(name: &[u8], sealable: bool) -> Arc<Inode> {
    let contents = Contents::new(Volume::internal(), sealable);
    let inode = Inode::unnamed(Kind::Regular(contents), 0o777);
    inode.attributes.lock().links = 0;
    inode.set_place(super::root(), name.into());
    inode
}

/// The pages behind `MAP_SHARED | MAP_ANONYMOUS`.
pub fn shared_memory(len: usize) -> Result<Arc<dyn Backing>> {
    let inode = memory_file(b"dev/zero", false);
    contents(&inode).resize(len as u64)?;
    Mapping::of(&inode, true)
}
