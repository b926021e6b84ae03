//! The calls that make, copy and close descriptors. Linux: `fs/file.c` and `fs/fcntl.c`.

use alloc::vec::Vec;

use linux_raw_sys::ioctl::{FIOCLEX, FIONBIO, FIONCLEX};
use zerocopy::{FromBytes, IntoBytes};

use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::{self, Fd, FileRef, OpenFile};
use crate::ipc::pipe;
use crate::memory::{UserAddr, UserPtr};
use crate::task;

/// The longest name that a memfd can have, with its NUL.
const MAX_MEMFD_NAME: usize = 250;

/// The caller's file `fd`.
#[inline]
pub(super) fn file(fd: Fd) -> Result<FileRef> {
    task::current().process.files.get(fd)
}

/// Gives the caller `file`. Of `flags`, only `O_CLOEXEC` counts.
pub(super) fn install(file: FileRef, flags: u32) -> Result<Fd> {
    let files = &task::current().process.files;
    files.install(file, flags & O_CLOEXEC != 0)
}

/// Gives the caller both files, or neither.
pub(super) fn install_pair([a, b]: [FileRef; 2], flags: u32, fds: UserPtr<[Fd; 2]>) -> Result<()> {
    let first = install(a, flags)?;
    let second = install(b, flags).inspect_err(|_| _ = close(first))?;
    fds.write(&[first, second])
        .inspect_err(|_| _ = (close(first), close(second)))
}

/// Copies in an array whose length the caller has bounded.
pub(super) fn read_array<T: FromBytes + IntoBytes>(from: UserPtr<T>, len: usize) -> Result<Vec<T>> {
    let mut array = Vec::new();
    array.try_reserve_exact(len)?;
    array.resize_with(len, T::new_zeroed);
    from.addr().read_bytes(array.as_mut_bytes())?;
    Ok(array)
}

/// Refuses any flag that is not `known`.
pub(super) fn check_flags(flags: u32, known: u32) -> Result<()> {
    if flags & !known == 0 {
        Ok(())
    } else {
        Err(Errno::EINVAL)
    }
}

pub fn close(fd: Fd) -> Result<()> {
    task::current().process.files.close(fd)
}

pub fn close_range(first: u32, last: u32, flags: u32) -> Result<()> {
    const ONLY_ON_EXEC: u32 = 4;
    check_flags(flags, ONLY_ON_EXEC)?;
    if first > last {
        return Err(Errno::EINVAL);
    }
    let thread = task::current();
    let lowest = first.try_into().unwrap_or(Fd::MAX);
    let open = thread.process.files.numbers(lowest);
    for fd in open.take_while(|&fd| fd as u32 <= last) {
        _ = if flags == 0 {
            close(fd)
        } else {
            set_close_on_exec(fd, true).map(drop)
        };
    }
    Ok(())
}

pub fn dup(fd: Fd) -> Result<Fd> {
    install(task::current().process.files.get_any(fd)?, 0)
}

pub fn dup3(old: Fd, new: Fd, flags: u32) -> Result<Fd> {
    check_flags(flags, O_CLOEXEC)?;
    if old == new {
        return Err(Errno::EINVAL);
    }
    let thread = task::current();
    let files = &thread.process.files;
    files
        .replace(new, files.get_any(old)?, flags != 0)
        .map(|()| new)
}

fn set_close_on_exec(fd: Fd, close: bool) -> Result<usize> {
    let files = &task::current().process.files;
    files.with(fd, |descriptor| descriptor.close_on_exec = close)?;
    Ok(0)
}

pub fn fcntl(fd: Fd, command: u32, argument: usize) -> Result<usize> {
    let (pointer, argument) = (UserAddr(argument), argument as u32);
    let thread = task::current();
    let files = &thread.process.files;
    let open = files.get_any(fd)?;
    let pipe = || open.downcast::<pipe::End>().ok_or(Errno::EBADF);
    let contents = || open.inode.contents().ok_or(Errno::EINVAL);
    match command {
        F_DUPFD | F_DUPFD_CLOEXEC if argument as usize >= files.limit() => Err(Errno::EINVAL),
        F_DUPFD | F_DUPFD_CLOEXEC => {
            Ok(files.install_from(argument as usize, open, command == F_DUPFD_CLOEXEC)? as usize)
        }
        F_GETFD => files.with(fd, |descriptor| descriptor.close_on_exec.into()),
        F_SETFD => set_close_on_exec(fd, argument & FD_CLOEXEC != 0),
        F_GETFL => Ok(open.flags() as usize),
        _ if open.flags() & O_PATH != 0 => Err(Errno::EBADF),
        F_SETFL => {
            open.set_flags(O_APPEND | O_NONBLOCK | O_NOATIME, argument);
            Ok(0)
        }
        F_GETLK | F_SETLK | F_SETLKW | F_OFD_GETLK | F_OFD_SETLK | F_OFD_SETLKW => {
            super::locks::lock_range(fd, command, pointer.cast()).map(|()| 0)
        }
        F_GETPIPE_SZ => Ok(pipe()?.capacity()),
        F_SETPIPE_SZ => pipe()?.set_capacity(argument as usize),
        F_GET_SEALS => Ok(contents()?.seals() as usize),
        F_ADD_SEALS if !open.is_writable() => Err(Errno::EPERM),
        F_ADD_SEALS => contents()?.add_seals(argument).map(|()| 0),
        _ => Err(Errno::EINVAL),
    }
}

pub fn ioctl(fd: Fd, request: u32, argument: UserAddr) -> Result<usize> {
    let open = file(fd)?;
    match request {
        FIOCLEX | FIONCLEX => set_close_on_exec(fd, request == FIOCLEX),
        FIONBIO => {
            let on = argument.cast::<i32>().read()? != 0;
            open.set_flags(O_NONBLOCK, if on { O_NONBLOCK } else { 0 });
            Ok(0)
        }
        _ => open.file.ioctl(request, argument, open.io()),
    }
}

pub fn pipe2(fds: UserPtr<[Fd; 2]>, flags: u32) -> Result<()> {
    check_flags(flags, O_CLOEXEC | O_NONBLOCK)?;
    install_pair(pipe::pair(flags)?, flags, fds)
}

pub fn memfd_create(name: UserAddr, flags: u32) -> Result<Fd> {
    check_flags(flags, MFD_CLOEXEC | MFD_ALLOW_SEALING)?;
    let name = match name.read_c_string(MAX_MEMFD_NAME) {
        Err(Errno::ENAMETOOLONG) => return Err(Errno::EINVAL),
        name => [b"memfd:", &name?[..]].concat(),
    };
    let open = fs::memory_file(&name, flags & MFD_ALLOW_SEALING != 0).open(O_RDWR | O_LARGEFILE)?;
    install(
        open,
        if flags & MFD_CLOEXEC != 0 {
            O_CLOEXEC
        } else {
            0
        },
    )
}

/// Gives the caller a file that has no place in the tree.
pub(super) fn install_anonymous(name: &'static str, file: impl fs::File, flags: u32) -> Result<Fd> {
    install(
        OpenFile::anonymous(name, file, O_RDWR | flags & O_NONBLOCK)?,
        flags,
    )
}
