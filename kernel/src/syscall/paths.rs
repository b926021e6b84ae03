//! The calls that open, make, move and remove names. Linux: `fs/open.c` and `fs/namei.c`.

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::sync::atomic::Ordering::Relaxed;

use super::descriptors::{check_flags, install};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::device::DeviceNumber;
use crate::fs::generated::Target;
use crate::fs::path::{self, Follow, Location};
use crate::fs::tree::{self, Taken};
use crate::fs::{self, Access, Fd, Inode, Kind};
use crate::memory::UserAddr;
use crate::task::{self, Credentials};

pub(super) fn caller() -> Arc<Credentials> {
    task::current().credentials()
}

fn read_path(path: UserAddr) -> Result<Vec<u8>> {
    path.read_c_string(PATH_MAX as usize)
}

/// Where `path` starts from, if it is relative.
fn start(dir: Fd, path: &[u8]) -> Result<Arc<Inode>> {
    let thread = task::current();
    match dir {
        _ if path.starts_with(b"/") => Ok(fs::root().clone()),
        AT_FDCWD => Ok(thread.process.files.directory()),
        _ => Ok(thread.process.files.get_any(dir)?.inode.clone()),
    }
}

/// Where the name in `path` is, or would be.
fn locate(dir: Fd, path: UserAddr) -> Result<Location> {
    let path = read_path(path)?;
    path::resolve(&caller(), start(dir, &path)?, &path, Follow::Never)
}

/// What `path` names, under the flags `AT_SYMLINK_NOFOLLOW` and `AT_EMPTY_PATH`.
pub(super) fn find(dir: Fd, path: UserAddr, flags: u32) -> Result<Arc<Inode>> {
    find_as(&caller(), dir, path, flags)
}

pub(super) fn find_as(
    who: &Credentials,
    dir: Fd,
    path: UserAddr,
    flags: u32,
) -> Result<Arc<Inode>> {
    let path = read_path(path)?;
    let start = start(dir, &path)?;
    if path.is_empty() && flags & AT_EMPTY_PATH != 0 {
        return Ok(start);
    }
    let follow = if flags & AT_SYMLINK_NOFOLLOW == 0 {
        Follow::Always
    } else {
        Follow::BeforeSlash
    };
    path::resolve(who, start, &path, follow)?.existing()
}

fn masked(mode: u32) -> u32 {
    mode & 0o7777 & !task::current().process.files.umask.load(Relaxed)
}

pub fn umask(mask: u32) -> Result<usize> {
    let files = &task::current().process.files;
    Ok(files.umask.swap(mask & 0o777, Relaxed) as usize)
}

pub fn openat(dir: Fd, path: UserAddr, flags: u32, mode: u32) -> Result<Fd> {
    // Alone among the calls, this one ignores flags that it does not know.
    const KNOWN: u32 = (__O_TMPFILE << 1) - 1 - 0o74;
    if flags & __O_TMPFILE != 0 {
        return Err(Errno::EOPNOTSUPP);
    }
    let path = read_path(path)?;
    install(
        fs::open(
            start(dir, &path)?,
            &path,
            flags & KNOWN | O_LARGEFILE,
            masked(mode),
        )?,
        flags,
    )
}

pub fn mkdirat(dir: Fd, path: UserAddr, mode: u32) -> Result<()> {
    let kind = Kind::Directory(Default::default());
    tree::create(&caller(), &locate(dir, path)?, kind, masked(mode & 0o1777)).map(drop)
}

pub fn mknodat(dir: Fd, path: UserAddr, mode: u32, device: u32) -> Result<()> {
    let (who, at) = (caller(), locate(dir, path)?);
    let kind = Kind::node(
        mode & S_IFMT,
        DeviceNumber::decode(device),
        &at.directory.volume,
    )?;
    if matches!(kind, Kind::Device(_)) && !who.can(CAP_MKNOD) {
        return Err(Errno::EPERM);
    }
    tree::create(&who, &at, kind, masked(mode)).map(drop)
}

pub fn symlinkat(target: UserAddr, dir: Fd, path: UserAddr) -> Result<()> {
    let mut target = read_path(target)?;
    if target.is_empty() {
        return Err(Errno::ENOENT);
    }
    target.shrink_to_fit();
    tree::create(&caller(), &locate(dir, path)?, Kind::Symlink(target), 0o777).map(drop)
}

pub fn linkat(old_dir: Fd, old: UserAddr, new_dir: Fd, new: UserAddr, flags: u32) -> Result<()> {
    check_flags(flags, AT_SYMLINK_FOLLOW | AT_EMPTY_PATH)?;
    let who = caller();
    if flags & AT_EMPTY_PATH != 0 && !who.can(CAP_DAC_READ_SEARCH) {
        return Err(Errno::ENOENT);
    }
    let no_follow = if flags & AT_SYMLINK_FOLLOW == 0 {
        AT_SYMLINK_NOFOLLOW
    } else {
        0
    };
    tree::link(
        &who,
        &find(old_dir, old, flags | no_follow)?,
        &locate(new_dir, new)?,
    )
}

pub fn unlinkat(dir: Fd, path: UserAddr, flags: u32) -> Result<()> {
    check_flags(flags, AT_REMOVEDIR)?;
    tree::remove(&caller(), &locate(dir, path)?, flags != 0)
}

pub fn renameat(old_dir: Fd, old: UserAddr, new_dir: Fd, new: UserAddr) -> Result<()> {
    renameat2(old_dir, old, new_dir, new, 0)
}

pub fn renameat2(old_dir: Fd, old: UserAddr, new_dir: Fd, new: UserAddr, flags: u32) -> Result<()> {
    let taken = match flags {
        0 => Taken::Replace,
        RENAME_NOREPLACE => Taken::Fail,
        RENAME_EXCHANGE => Taken::Exchange,
        _ => return Err(Errno::EINVAL),
    };
    tree::rename(
        &caller(),
        &locate(old_dir, old)?,
        &locate(new_dir, new)?,
        taken,
    )
}

pub fn readlinkat(dir: Fd, path: UserAddr, buffer: UserAddr, room: i32) -> Result<usize> {
    if room <= 0 {
        return Err(Errno::EINVAL);
    }
    let target = match find(dir, path, AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH)?.target() {
        Some(target) => target?,
        None if read_path(path)?.is_empty() => return Err(Errno::ENOENT),
        None => return Err(Errno::EINVAL),
    };
    let text = match target {
        Target::Path(path) => path,
        Target::Inode(inode) => inode.describe()?,
    };
    let len = text.len().min(room as usize);
    buffer.write_bytes(&text[..len]).map(|()| len)
}

pub fn truncate(path: UserAddr, size: i64) -> Result<()> {
    let size = u64::try_from(size).map_err(|_| Errno::EINVAL)?;
    let inode = find(AT_FDCWD, path, 0)?;
    if inode.is_directory() {
        return Err(Errno::EISDIR);
    }
    inode.check(&caller(), Access::WRITE)?;
    inode.truncate(size)
}

pub fn chdir(path: UserAddr) -> Result<()> {
    enter(find(AT_FDCWD, path, 0)?)
}

pub fn fchdir(fd: Fd) -> Result<()> {
    enter(task::current().process.files.get_any(fd)?.inode.clone())
}

fn enter(directory: Arc<Inode>) -> Result<()> {
    directory.directory()?;
    directory.check(&caller(), Access::EXECUTE)?;
    task::current().process.files.set_directory(directory)
}

pub fn getcwd(buffer: UserAddr, room: usize) -> Result<usize> {
    let directory = task::current().process.files.directory();
    if directory.is_removed() {
        return Err(Errno::ENOENT);
    }
    let path = [&directory.path()?[..], b"\0"].concat();
    if path.len() > room {
        return Err(Errno::ERANGE);
    }
    buffer.write_bytes(&path).map(|()| path.len())
}

fn check_administrator() -> Result<()> {
    if caller().can(CAP_SYS_ADMIN) {
        Ok(())
    } else {
        Err(Errno::EPERM)
    }
}

pub fn mount(
    source: UserAddr,
    target: UserAddr,
    format: UserAddr,
    flags: u32,
    options: UserAddr,
) -> Result<()> {
    let text = |from: UserAddr| {
        if from.is_null() {
            Ok(String::new())
        } else {
            String::from_utf8(read_path(from)?).map_err(|_| Errno::EINVAL)
        }
    };
    let (source, point) = (text(source)?, find(AT_FDCWD, target, 0)?);
    check_administrator()?;
    // Old programs put a magic number in the upper half.
    let flags = if flags & MS_MGC_MSK == MS_MGC_VAL {
        flags & !MS_MGC_MSK
    } else {
        flags
    };
    let source = if source.is_empty() { "none" } else { &source };
    fs::mount::mount(source, &point, &text(format)?, flags, &text(options)?)
}

pub fn umount2(target: UserAddr, flags: u32) -> Result<()> {
    const FORCE: u32 = 1;
    const DETACH: u32 = 2;
    const NO_FOLLOW: u32 = 8;
    check_flags(flags, FORCE | DETACH | NO_FOLLOW)?;
    let root = find(
        AT_FDCWD,
        target,
        if flags & NO_FOLLOW != 0 {
            AT_SYMLINK_NOFOLLOW
        } else {
            0
        },
    )?;
    check_administrator()?;
    fs::mount::unmount(&root, flags & DETACH != 0)
}
