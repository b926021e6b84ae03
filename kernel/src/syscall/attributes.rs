//! The calls that read and change what is known about a file. Linux: `fs/stat.c` and `fs/attr.c`.

use alloc::sync::Arc;
use core::sync::atomic::Ordering::Relaxed;

use machine::PAGE_SIZE;
use zerocopy::{FromZeros, Immutable, IntoBytes};

use super::descriptors::{check_flags, file};
use super::paths::{caller, find, find_as};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::fs::{Access, Fd, Inode, Kind, Volume, disk};
use crate::memory::{UserAddr, UserPtr};
use crate::task;
use crate::time::{Duration, Timespec, wall_clock};

/// `struct stat`.
#[derive(IntoBytes, Immutable)]
#[repr(C)]
pub struct Stat {
    volume: u64,
    inode: u64,
    mode: u32,
    links: u32,
    uid: u32,
    gid: u32,
    device: [u64; 2],
    size: u64,
    block_size: u64,
    sectors: u64,
    times: [Timespec; 3],
    unused: u64,
}

/// `struct statfs`.
#[derive(FromZeros, IntoBytes, Immutable)]
#[repr(C)]
pub struct StatFs {
    magic: u64,
    block_size: usize,
    blocks: usize,
    free: usize,
    available: usize,
    inodes: [u64; 2],
    id: u64,
    name_len: u64,
    fragment_size: usize,
    flags: u64,
    unused: [u64; 4],
}

fn stat(inode: &Inode) -> Stat {
    let attributes = *inode.attributes.lock();
    let device = if let Kind::Device(number) | Kind::BlockDevice(number) = inode.kind {
        number.encode()
    } else {
        0
    };
    Stat {
        volume: inode.volume.id.into(),
        inode: inode.number,
        mode: inode.file_type() | attributes.permissions,
        links: attributes.links,
        uid: attributes.uid,
        gid: attributes.gid,
        device: [device.into(), 0],
        size: inode.size(),
        block_size: PAGE_SIZE as u64,
        sectors: (inode.page_count() * PAGE_SIZE / 512) as u64,
        times: [attributes.accessed, attributes.modified, attributes.changed].map(Timespec::from),
        unused: 0,
    }
}

pub fn newfstatat(dir: Fd, path: UserAddr, result: UserPtr<Stat>, flags: u32) -> Result<()> {
    check_flags(flags, AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH | AT_NO_AUTOMOUNT)?;
    result.write(&stat(&*find(dir, path, flags)?))
}

pub fn fstat(fd: Fd, result: UserPtr<Stat>) -> Result<()> {
    result.write(&stat(&task::current().process.files.get_any(fd)?.inode))
}

fn stat_volume(volume: &Arc<Volume>) -> Result<StatFs> {
    const FLAGS_ARE_VALID: u32 = 0x20;
    let pages = volume.space.used_and_free();
    let [used, free] = pages
        .filter(|_| volume.format.stores_files)
        .unwrap_or_default();
    let flags = volume.flags.load(Relaxed) & (MS_RDONLY | MS_NOSUID | MS_NODEV | MS_NOEXEC);
    let mut status = StatFs {
        magic: volume.format.magic.into(),
        block_size: PAGE_SIZE,
        blocks: used + free,
        free,
        available: free,
        id: volume.id.into(),
        name_len: NAME_MAX.into(),
        fragment_size: PAGE_SIZE,
        flags: (flags | FLAGS_ARE_VALID).into(),
        ..StatFs::new_zeroed()
    };
    if volume.store.is_some() {
        let totals = disk::Locked::new(volume)?.totals();
        status.blocks = totals.blocks as usize;
        status.free = totals.free_blocks as usize;
        status.available = totals.available_blocks as usize;
        status.inodes = [totals.inodes, totals.free_inodes].map(u64::from);
    }
    Ok(status)
}

pub fn statfs(path: UserAddr, result: UserPtr<StatFs>) -> Result<()> {
    result.write(&stat_volume(&find(AT_FDCWD, path, 0)?.volume)?)
}

pub fn fstatfs(fd: Fd, result: UserPtr<StatFs>) -> Result<()> {
    result.write(&stat_volume(
        &task::current().process.files.get_any(fd)?.inode.volume,
    )?)
}

pub fn faccessat(dir: Fd, path: UserAddr, mode: u32) -> Result<()> {
    faccessat2(dir, path, mode, 0)
}

pub fn faccessat2(dir: Fd, path: UserAddr, mode: u32, flags: u32) -> Result<()> {
    check_flags(flags, AT_EACCESS | AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH)?;
    let wanted = Access::from_bits(mode).ok_or(Errno::EINVAL)?;
    let mut who = (*caller()).clone();
    if flags & AT_EACCESS == 0 {
        who.uid.effective = who.uid.real;
        who.gid.effective = who.gid.real;
        who.effective = if who.uid.real == 0 { who.permitted } else { 0 };
    }
    let inode = find_as(&who, dir, path, flags)?;
    if wanted.contains(Access::EXECUTE) && inode.is_regular() && inode.volume.has_flag(MS_NOEXEC) {
        return Err(Errno::EACCES);
    }
    inode.check(&who, wanted)
}

pub fn fchmod(fd: Fd, mode: u32) -> Result<()> {
    file(fd)?.inode.set_permissions(&caller(), mode)
}

pub fn fchmodat(dir: Fd, path: UserAddr, mode: u32) -> Result<()> {
    find(dir, path, 0)?.set_permissions(&caller(), mode)
}

/// An id of -1 leaves that one as it is.
fn given(id: u32) -> Option<u32> {
    (id != u32::MAX).then_some(id)
}

pub fn fchown(fd: Fd, uid: u32, gid: u32) -> Result<()> {
    file(fd)?.inode.set_owner(&caller(), given(uid), given(gid))
}

pub fn fchownat(dir: Fd, path: UserAddr, uid: u32, gid: u32, flags: u32) -> Result<()> {
    check_flags(flags, AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH)?;
    find(dir, path, flags)?.set_owner(&caller(), given(uid), given(gid))
}

pub fn utimensat(dir: Fd, path: UserAddr, times: UserPtr<[[i64; 2]; 2]>, flags: u32) -> Result<()> {
    const NOW: i64 = UTIME_NOW as i64;
    const OMIT: i64 = UTIME_OMIT as i64;
    check_flags(flags, AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH)?;
    let times = times.read_optional()?.unwrap_or([[0, NOW]; 2]);
    let [accessed, modified] = times.map(|[seconds, nanos]| match nanos {
        NOW => Ok(Some(wall_clock())),
        OMIT => Ok(None),
        0..1_000_000_000 => Ok(Some(Duration::new(seconds.max(0) as u64, nanos as u32))),
        _ => Err(Errno::EINVAL),
    });
    let inode = if path.is_null() && dir != AT_FDCWD {
        file(dir)?.inode.clone()
    } else {
        find(dir, path, flags)?
    };
    let (who, accessed, modified) = (caller(), accessed?, modified?);
    match times {
        [[_, OMIT], [_, OMIT]] => return Ok(()),
        // Whoever may write a file may touch it.
        [[_, NOW], [_, NOW]] => inode
            .check_owner(&who)
            .or_else(|_| inode.check(&who, Access::WRITE))?,
        _ => inode.check_owner(&who)?,
    }
    inode.set_times(accessed, modified)
}
