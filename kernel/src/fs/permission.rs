//! Who may do what to an inode. Linux: `generic_permission` and `setattr_prepare`.
//!
//! These rules, with one uid for each app, are Android's sandbox. SELinux, its second wall, is
//! absent.

use super::Inode;
use super::disk::Locked;
use super::inode::Attributes;
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::task::Credentials;
use crate::time::{Duration, wall_clock};

bitflags::bitflags! {
    /// One `rwx` of a mode.
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub struct Access: u32 {
        const READ = 4;
        const WRITE = 2;
        /// To run a file, or to search a directory.
        const EXECUTE = 1;
    }
}

impl Attributes {
    fn is_owned_by(&self, who: &Credentials) -> bool {
        self.uid == who.uid.effective || who.can(CAP_FOWNER)
    }
}

fn permitted(condition: bool) -> Result<()> {
    if condition { Ok(()) } else { Err(Errno::EPERM) }
}

impl Inode {
    /// Whether `who` has `wanted` access.
    pub fn check(&self, who: &Credentials, wanted: Access) -> Result<()> {
        if wanted.contains(Access::WRITE) && matches!(self.file_type(), S_IFREG | S_IFDIR) {
            self.volume.check_writable()?;
        }
        let Attributes {
            permissions,
            uid,
            gid,
            ..
        } = *self.attributes.lock();
        let shift = if uid == who.uid.effective {
            6
        } else if who.in_group(gid) {
            3
        } else {
            0
        };
        let mut granted = Access::from_bits_truncate(permissions >> shift);
        if who.can(CAP_DAC_OVERRIDE) {
            granted = Access::all();
            // Even root cannot run a file that nobody may run.
            granted.set(
                Access::EXECUTE,
                self.is_directory() || permissions & 0o111 != 0,
            );
        } else if who.can(CAP_DAC_READ_SEARCH) {
            granted |= Access::READ;
            if self.is_directory() {
                granted |= Access::EXECUTE;
            }
        }
        if granted.contains(wanted) {
            Ok(())
        } else {
            Err(Errno::EACCES)
        }
    }

    /// The uid and gid that a program gets from this file's set-ID bits. Linux: `bprm_fill_uid`.
    pub fn lent_ids(&self) -> (Option<u32>, Option<u32>) {
        let attributes = *self.attributes.lock();
        let lends =
            |bits| attributes.permissions & bits == bits && !self.volume.has_flag(MS_NOSUID);
        (
            lends(S_ISUID).then_some(attributes.uid),
            lends(S_ISGID | S_IXGRP).then_some(attributes.gid),
        )
    }

    pub fn check_owner(&self, who: &Credentials) -> Result<()> {
        permitted(self.attributes.lock().is_owned_by(who))
    }

    /// Whether `who` may add a name to this directory.
    pub(super) fn check_add(&self, who: &Credentials) -> Result<()> {
        if self.is_removed() {
            return Err(Errno::ENOENT);
        }
        self.check(who, Access::WRITE | Access::EXECUTE)?;
        permitted(self.volume.format.stores_files)
    }

    /// Whether `who` may take `entry` out of this directory. A sticky one protects others' files.
    pub(super) fn check_remove(&self, who: &Credentials, entry: &Inode) -> Result<()> {
        self.check_add(who)?;
        if self.attributes.lock().permissions & S_ISVTX == 0 {
            return Ok(());
        }
        self.check_owner(who).or_else(|_| entry.check_owner(who))
    }

    /// `chmod`.
    pub fn set_permissions(&self, who: &Credentials, mode: u32) -> Result<()> {
        self.change(|attributes| {
            permitted(attributes.is_owned_by(who))?;
            attributes.permissions = mode & 0o7777;
            if !who.in_group(attributes.gid) && !who.can(CAP_FSETID) {
                attributes.permissions &= !S_ISGID;
            }
            Ok(())
        })
    }

    /// `chown`. An owner may only move a file between their own groups.
    pub fn set_owner(&self, who: &Credentials, uid: Option<u32>, gid: Option<u32>) -> Result<()> {
        self.change(|attributes| {
            let owns = attributes.uid == who.uid.effective;
            let uid_allowed = uid.is_none_or(|uid| owns && uid == attributes.uid);
            let is_own_group = |gid| gid == attributes.gid || who.in_group(gid);
            let gid_allowed = gid.is_none_or(|gid| owns && is_own_group(gid));
            permitted((uid_allowed && gid_allowed) || who.can(CAP_CHOWN))?;
            let runs_as_group = attributes.permissions & S_IXGRP != 0;
            let set_id = S_ISUID | if runs_as_group { S_ISGID } else { 0 };
            if !self.is_directory() && attributes.permissions & set_id != 0 {
                // These bits must go, and that takes the right to `chmod`.
                permitted(attributes.is_owned_by(who))?;
                attributes.permissions &= !set_id;
            }
            attributes.uid = uid.unwrap_or(attributes.uid);
            attributes.gid = gid.unwrap_or(attributes.gid);
            Ok(())
        })
    }

    /// `utimensat`, once the caller's right has been checked.
    pub fn set_times(&self, accessed: Option<Duration>, modified: Option<Duration>) -> Result<()> {
        self.change(|attributes| {
            attributes.accessed = accessed.unwrap_or(attributes.accessed);
            attributes.modified = modified.unwrap_or(attributes.modified);
            Ok(())
        })
    }

    fn change(&self, change: impl FnOnce(&mut Attributes) -> Result<()>) -> Result<()> {
        self.volume.check_writable()?;
        let disk = self
            .volume
            .store
            .as_ref()
            .map(|_| Locked::new(&self.volume));
        let (disk, now) = (disk.transpose()?, wall_clock());
        let mut attributes = self.attributes.lock();
        let before = *attributes;
        change(&mut attributes)?;
        attributes.changed = now;
        drop(attributes);
        let saved = disk.map_or(Ok(()), |mut disk| disk.save(self));
        saved.inspect_err(|_| *self.attributes.lock() = before)
    }
}
