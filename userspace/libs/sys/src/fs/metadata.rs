//! What a file is, who owns it, and who may use it.

use super::Place;
use crate::abi::*;
use crate::raw::c_string;
use crate::time::{Duration, Timespec};
use crate::{Result, calls, fd::Fd};
use zerocopy::{FromBytes, FromZeros};

/// arm64's `struct stat`.
#[derive(Clone, Debug, FromBytes)]
#[repr(C)]
pub struct Metadata {
    /// The file system that holds the file.
    pub dev: u64,
    /// Its number there.
    pub ino: u64,
    /// Its type (`abi::S_IFMT`) and permissions.
    pub mode: u32,
    /// How many names it has.
    pub nlink: u32,
    /// Its owner.
    pub uid: u32,
    /// Its group.
    pub gid: u32,
    /// Which device it is, if it is one.
    pub rdev: u64,
    _padding: u64,
    /// Its length in bytes.
    pub size: u64,
    _block_size: [u32; 2],
    /// The space that it takes, in units of 512 bytes.
    pub blocks: u64,
    _accessed: Timespec,
    modified: Timespec,
    _changed: Timespec,
    _unused: [u32; 2],
}

impl Metadata {
    /// Whether it is a directory.
    pub fn is_dir(&self) -> bool {
        self.mode & S_IFMT == S_IFDIR
    }

    /// Whether it is a regular file.
    pub fn is_file(&self) -> bool {
        self.mode & S_IFMT == S_IFREG
    }

    /// Whether it is a symbolic link.
    pub fn is_symlink(&self) -> bool {
        self.mode & S_IFMT == S_IFLNK
    }

    /// The mode without the type.
    pub fn permissions(&self) -> u32 {
        self.mode & !S_IFMT
    }

    /// When it was last written, since 1970.
    pub fn modified(&self) -> Duration {
        self.modified.into()
    }
}

impl Fd {
    /// Describes the open file.
    pub fn metadata(self) -> Result<Metadata> {
        stat(self.0, c"", AT_EMPTY_PATH)
    }
}

pub(super) fn stat(directory: i32, path: &core::ffi::CStr, flags: u32) -> Result<Metadata> {
    let mut metadata = Metadata::new_zeroed();
    calls::newfstatat(directory, path, &mut metadata, flags)?;
    Ok(metadata)
}

/// Describes the file that `path` leads to.
pub fn metadata(path: &str) -> Result<Metadata> {
    stat(AT_FDCWD, &c_string(path)?, 0)
}

/// Like [`metadata`], but describes a symbolic link itself.
pub fn symlink_metadata(path: &str) -> Result<Metadata> {
    stat(AT_FDCWD, &c_string(path)?, AT_SYMLINK_NOFOLLOW)
}

/// Whether `path` leads to something.
pub fn exists(path: &str) -> bool {
    metadata(path).is_ok()
}

/// Checks that the caller may use a file as `abi::R_OK`, `W_OK` and `X_OK` say.
pub fn access(path: &str, uses: u32) -> Result<()> {
    calls::faccessat(AT_FDCWD, &c_string(path)?, uses).map(drop)
}

/// Changes a file's permissions: `chmod`.
pub fn set_permissions(path: &str, mode: u32) -> Result<()> {
    Place::of(&c_string(path)?).set_permissions(mode)
}

/// Changes a file's owner and group. `u32::MAX` leaves one as it is. A link is not followed.
pub fn chown(path: &str, uid: u32, gid: u32) -> Result<()> {
    Place::of(&c_string(path)?).chown(uid, gid)
}

/// The room in a file system, in bytes.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Space {
    pub total: u64,
    pub available: u64,
}

/// The room in the file system that holds `path`: `statfs`.
pub fn space(path: &str) -> Result<Space> {
    let mut fields = [0; 15];
    calls::statfs(&c_string(path)?, &mut fields)?;
    let [_kind, block_size, blocks, _free, available, ..] = fields;
    Ok(Space {
        total: blocks * block_size,
        available: available * block_size,
    })
}

/// Sets a file's times to now.
pub fn touch(path: &str) -> Result<()> {
    calls::utimensat(AT_FDCWD, &c_string(path)?, None).map(drop)
}

/// Sets a file's times to this long after 1970.
pub fn set_modified(path: &str, time: Duration) -> Result<()> {
    let times = [Timespec::from(time); 2];
    calls::utimensat(AT_FDCWD, &c_string(path)?, Some(&times)).map(drop)
}
