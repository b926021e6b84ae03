//! A name in a folder that is open: Linux's `*at` calls.
//!
//! Unlike a path, a place may lie at any depth, and its name need not be UTF-8.

use super::{File, LONGEST_PATH, Metadata, metadata::stat};
use crate::abi::*;
use crate::fd::{OwnedFd, RawFd};
use crate::{Result, calls};
use alloc::{ffi::CString, vec};
use core::ffi::CStr;

/// Where a file is, or could be. Each method does what the function of its name does for a path.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub(super) folder: RawFd,
    /// Its name in the folder.
    pub name: &'a CStr,
}

#[allow(missing_docs)]
impl<'a> Place<'a> {
    /// The place that a path leads to.
    pub fn of(path: &'a CStr) -> Self {
        Self {
            folder: AT_FDCWD,
            name: path,
        }
    }

    pub fn metadata(self) -> Result<Metadata> {
        stat(self.folder, self.name, 0)
    }

    pub fn symlink_metadata(self) -> Result<Metadata> {
        stat(self.folder, self.name, AT_SYMLINK_NOFOLLOW)
    }

    pub fn open_with(self, flags: u32, mode: u32) -> Result<File> {
        let flags = flags | O_CLOEXEC;
        let fd = calls::openat(self.folder, self.name, flags, mode)?;
        Ok(OwnedFd::from_result(fd).into())
    }

    pub fn create_dir(self, mode: u32) -> Result<()> {
        calls::mkdirat(self.folder, self.name, mode).map(drop)
    }

    pub fn remove_dir(self) -> Result<()> {
        calls::unlinkat(self.folder, self.name, AT_REMOVEDIR).map(drop)
    }

    pub fn remove_file(self) -> Result<()> {
        calls::unlinkat(self.folder, self.name, 0).map(drop)
    }

    pub fn symlink(self, target: &CStr) -> Result<()> {
        calls::symlinkat(target, self.folder, self.name).map(drop)
    }

    pub fn read_link(self) -> Result<CString> {
        let mut target = vec![0; LONGEST_PATH];
        let length = calls::readlinkat(self.folder, self.name, &mut target)?;
        CString::new(&target[..length]).or(Err(crate::Errno::EINVAL))
    }

    pub fn set_permissions(self, mode: u32) -> Result<()> {
        calls::fchmodat(self.folder, self.name, mode).map(drop)
    }

    pub fn chown(self, uid: u32, gid: u32) -> Result<()> {
        calls::fchownat(self.folder, self.name, uid, gid, AT_SYMLINK_NOFOLLOW).map(drop)
    }
}
