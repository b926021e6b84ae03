//! The calls that move a file's bytes. Linux: `fs/read_write.c`.

use alloc::vec::Vec;

use super::descriptors::{check_flags, file, read_array};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::{Fd, Io, IoVec, OpenFile, UserBuffer, disk};
use crate::memory::{UserAddr, UserPtr};

#[inline]
fn io(open: &OpenFile, is_allowed: bool, offset: Option<i64>) -> Result<Io> {
    match offset {
        Some(..0) => Err(Errno::EINVAL),
        Some(_) if !open.file.has_position() => Err(Errno::ESPIPE),
        _ if !is_allowed => Err(Errno::EBADF),
        _ => Ok(Io {
            flags: open.flags(),
            offset: offset.map(|offset| offset as u64),
        }),
    }
}

#[inline]
fn read_into(fd: Fd, mut buffer: UserBuffer, offset: Option<i64>) -> Result<usize> {
    let open = file(fd)?;
    open.file
        .read(&mut buffer, io(&open, open.is_readable(), offset)?)
}

#[inline]
fn write_from(fd: Fd, mut buffer: UserBuffer, offset: Option<i64>) -> Result<usize> {
    let open = file(fd)?;
    open.file
        .write(&mut buffer, io(&open, open.is_writable(), offset)?)
}

fn pieces(from: UserPtr<IoVec>, count: usize) -> Result<Vec<IoVec>> {
    if count > UIO_MAXIOV as usize {
        Err(Errno::EINVAL)
    } else {
        read_array(from, count)
    }
}

pub fn read(fd: Fd, buffer: UserAddr, len: usize) -> Result<usize> {
    read_into(fd, UserBuffer::new(buffer, len)?, None)
}

pub fn write(fd: Fd, buffer: UserAddr, len: usize) -> Result<usize> {
    write_from(fd, UserBuffer::new(buffer, len)?, None)
}

pub fn pread64(fd: Fd, buffer: UserAddr, len: usize, offset: i64) -> Result<usize> {
    read_into(fd, UserBuffer::new(buffer, len)?, Some(offset))
}

pub fn pwrite64(fd: Fd, buffer: UserAddr, len: usize, offset: i64) -> Result<usize> {
    write_from(fd, UserBuffer::new(buffer, len)?, Some(offset))
}

pub fn readv(fd: Fd, vector: UserPtr<IoVec>, count: usize) -> Result<usize> {
    read_into(fd, UserBuffer::scattered(&pieces(vector, count)?)?, None)
}

pub fn writev(fd: Fd, vector: UserPtr<IoVec>, count: usize) -> Result<usize> {
    write_from(fd, UserBuffer::scattered(&pieces(vector, count)?)?, None)
}

pub fn preadv(fd: Fd, vector: UserPtr<IoVec>, count: usize, offset: i64) -> Result<usize> {
    read_into(
        fd,
        UserBuffer::scattered(&pieces(vector, count)?)?,
        Some(offset),
    )
}

pub fn pwritev(fd: Fd, vector: UserPtr<IoVec>, count: usize, offset: i64) -> Result<usize> {
    write_from(
        fd,
        UserBuffer::scattered(&pieces(vector, count)?)?,
        Some(offset),
    )
}

/// Linux answers so for a pair of files that it cannot join, and callers then read and write.
pub fn sendfile(to: Fd, from: Fd) -> Result<usize> {
    file(to).and(file(from)).and(Err(Errno::EINVAL))
}

pub fn lseek(fd: Fd, offset: i64, whence: u32) -> Result<usize> {
    Ok(file(fd)?.file.seek(offset, whence)? as usize)
}

pub fn getdents64(fd: Fd, buffer: UserAddr, len: u32) -> Result<usize> {
    let open = file(fd)?;
    open.file.list(&mut UserBuffer::new(buffer, len as usize)?)
}

pub fn ftruncate(fd: Fd, size: i64) -> Result<()> {
    let size = u64::try_from(size).map_err(|_| Errno::EINVAL)?;
    let open = file(fd)?;
    if open.is_writable() {
        open.inode.truncate(size)
    } else {
        Err(Errno::EINVAL)
    }
}

pub fn fallocate(fd: Fd, mode: u32, offset: i64, len: i64) -> Result<()> {
    let open = file(fd)?;
    if offset < 0 || len <= 0 {
        return Err(Errno::EINVAL);
    }
    check_flags(mode, FALLOC_FL_KEEP_SIZE).map_err(|_| Errno::EOPNOTSUPP)?;
    io(&open, open.is_writable(), None)?;
    let end = offset.checked_add(len).ok_or(Errno::EFBIG)?;
    if open.inode.is_regular() {
        open.inode.volume.check_writable()?;
    }
    open.file.allocate(offset as u64..end as u64, mode != 0)
}

pub fn fsync(fd: Fd) -> Result<()> {
    file(fd)?.file.sync()
}

pub use fsync as fdatasync;

pub fn syncfs(fd: Fd) -> Result<()> {
    match file(fd)?.inode.volume.store {
        Some(_) => disk::sync(),
        None => Ok(()),
    }
}

/// It has no way to report an error.
pub fn sync() -> Result<()> {
    disk::sync().or(Ok(()))
}
