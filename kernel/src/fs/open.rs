//! From an inode to an open file. Linux: `do_open` and `may_open`.

use alloc::boxed::Box;
use alloc::sync::Arc;

use super::directory::DirectoryFile;
use super::disk::{DiskDirectory, DiskFile};
use super::file::PathOnly;
use super::path::{self, Follow};
use super::regular::RegularFile;
use super::{Access, File, FileRef, Inode, Kind, OpenFile, device, tree};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::ipc::pipe;
use crate::task::{self, Credentials};

/// `openat`. A file that it makes gets `permissions`, to which the umask has been applied.
pub fn open(start: Arc<Inode>, path: &[u8], mut flags: u32, permissions: u32) -> Result<FileRef> {
    if flags & O_PATH != 0 {
        flags &= O_PATH | O_DIRECTORY | O_NOFOLLOW;
    }
    let has = |flag| flags & flag == flag;
    if has(O_CREAT | O_DIRECTORY) {
        return Err(Errno::EINVAL);
    }
    let follow = if has(O_NOFOLLOW) || has(O_CREAT | O_EXCL) {
        Follow::BeforeSlash
    } else {
        Follow::Always
    };
    let who = task::current().credentials();
    let inode = loop {
        let at = path::resolve(&who, start.clone(), path, follow)?;
        match at.inode {
            _ if !has(O_CREAT) => break at.existing()?,
            _ if at.trailing_slash => return Err(Errno::EISDIR),
            Some(_) if has(O_EXCL) => return Err(Errno::EEXIST),
            Some(inode) => break inode,
            None => {}
        }
        let kind = Kind::regular(&at.directory.volume);
        match tree::create(&who, &at, kind, permissions) {
            // Another thread made it first.
            Err(Errno::EEXIST) if !has(O_EXCL) => task::checkpoint()?,
            made => return made?.open(flags),
        }
    };
    if has(O_DIRECTORY) {
        inode.directory()?;
    }
    if has(O_PATH) {
        return OpenFile::new(inode, Box::new(PathOnly), flags);
    }
    check_open(&who, &inode, flags)?;
    let file = inode.open(flags)?;
    if has(O_TRUNC) && inode.is_regular() {
        inode.truncate(0)?;
    }
    Ok(file)
}

fn check_open(who: &Credentials, inode: &Inode, flags: u32) -> Result<()> {
    let mut wanted = Access::empty();
    wanted.set(Access::READ, flags & O_ACCMODE != O_WRONLY);
    wanted.set(Access::WRITE, flags & (O_ACCMODE | O_TRUNC) != O_RDONLY);
    match inode.file_type() {
        S_IFLNK => Err(Errno::ELOOP),
        S_IFDIR if wanted != Access::READ || flags & O_CREAT != 0 => Err(Errno::EISDIR),
        S_IFCHR | S_IFBLK if inode.volume.has_flag(MS_NODEV) => Err(Errno::EACCES),
        _ => inode.check(who, wanted),
    }
}

/// Opens a program for `execve`, which needs the right to run it but not to read it.
pub fn open_executable(path: &[u8]) -> Result<FileRef> {
    let thread = task::current();
    let (who, start) = (thread.credentials(), thread.process.files.directory());
    let inode = path::resolve(&who, start, path, Follow::Always)?.existing()?;
    if !inode.is_regular() || inode.volume.has_flag(MS_NOEXEC) {
        return Err(Errno::EACCES);
    }
    inode.check(&who, Access::EXECUTE)?;
    inode.open(O_RDONLY)
}

impl Inode {
    /// Opens it, with no checks.
    pub fn open(self: &Arc<Self>, flags: u32) -> Result<FileRef> {
        let file: Box<dyn File> = match &self.kind {
            Kind::Regular(_) => Box::new(RegularFile::new(self.clone())),
            Kind::OnDisk(_) => Box::new(DiskFile::new(self.clone())),
            Kind::Directory(_) if self.volume.store.is_some() => {
                Box::new(DiskDirectory::new(self.clone()))
            }
            Kind::Directory(_) => Box::new(DirectoryFile::new(self.clone())),
            Kind::Fifo(pipe) => Box::new(pipe::open_fifo(pipe, flags, self.place().is_some())?),
            Kind::Device(number) => device::open(*number, false, flags)?,
            Kind::BlockDevice(number) => device::open(*number, true, flags)?,
            Kind::Generated(open) => open()?,
            Kind::Symlink(_) | Kind::GeneratedLink(_) => return Err(Errno::ELOOP),
            Kind::Socket(_) | Kind::Anonymous(_) => return Err(Errno::ENXIO),
        };
        OpenFile::new(self.clone(), file, flags)
    }
}
