//! Who a thread is, and what it may do. Linux: `struct cred`, credentials(7) and capabilities(7).
//!
//! This is Android's sandbox: each app has a uid of its own, and no capability. Root's powers are
//! split into capabilities, so that system_server can keep a few, such as `CAP_KILL`, as uid 1000.
//!
//! Differs from Linux: a file has no capabilities, and a write leaves its set-user-ID bit on.

use alloc::vec::Vec;

use crate::abi::*;
use crate::errno::{Errno, Result};

pub const ALL_CAPABILITIES: u64 = (2 << CAP_LAST_CAP) - 1;

/// A user's or a group's three ids.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ids {
    pub real: u32,
    /// The one that access is checked with.
    pub effective: u32,
    /// One that the thread may go back to.
    pub saved: u32,
}

impl Ids {
    pub fn all(&self) -> [u32; 3] {
        [self.real, self.effective, self.saved]
    }

    /// Sets those that are given. Without privilege, they can only trade places.
    fn set(&mut self, wanted: [Option<u32>; 3], privileged: bool) -> Result<()> {
        if !privileged && wanted.iter().flatten().any(|id| !self.all().contains(id)) {
            return Err(Errno::EPERM);
        }
        let places = [&mut self.real, &mut self.effective, &mut self.saved];
        for (place, id) in places.into_iter().zip(wanted) {
            *place = id.unwrap_or(*place);
        }
        Ok(())
    }
}

#[derive(Clone, Debug, Default)]
pub struct Credentials {
    pub uid: Ids,
    pub gid: Ids,
    pub groups: Vec<u32>,
    /// The capabilities that count now.
    pub effective: u64,
    /// Those that it may turn on.
    pub permitted: u64,
    /// Those that it may make ambient.
    pub inheritable: u64,
    /// Those that last through `exec`.
    pub ambient: u64,
    /// The most that root gets at `exec`.
    pub bounding: u64,
    /// `PR_SET_KEEPCAPS`: the permitted ones outlast being root.
    pub keep_capabilities: bool,
    /// `PR_SET_NO_NEW_PRIVS`: `exec` adds none.
    pub no_new_privileges: bool,
}

impl Credentials {
    pub fn root() -> Self {
        Self {
            effective: ALL_CAPABILITIES,
            permitted: ALL_CAPABILITIES,
            bounding: ALL_CAPABILITIES,
            ..Self::default()
        }
    }

    pub fn can(&self, capability: u32) -> bool {
        self.effective & 1 << capability != 0
    }

    /// `EPERM` without the capability.
    pub fn require(&self, capability: u32) -> Result<()> {
        self.can(capability).then_some(()).ok_or(Errno::EPERM)
    }

    pub fn in_group(&self, gid: u32) -> bool {
        self.gid.effective == gid || self.groups.contains(&gid)
    }

    pub fn set_gids(&mut self, wanted: [Option<u32>; 3]) -> Result<()> {
        self.gid.set(wanted, self.can(CAP_SETGID))
    }

    /// Whoever stops being root loses root's capabilities.
    pub fn set_uids(&mut self, wanted: [Option<u32>; 3]) -> Result<()> {
        let before = self.uid;
        self.uid.set(wanted, self.can(CAP_SETUID))?;
        if before.all().contains(&0) && !self.uid.all().contains(&0) {
            self.ambient = 0;
            if !self.keep_capabilities {
                self.permitted = 0;
                self.effective = 0;
            }
        }
        match (before.effective, self.uid.effective) {
            (0, 1..) => self.effective = 0,
            (1.., 0) => self.effective = self.permitted,
            _ => {}
        }
        Ok(())
    }

    /// `capset`. A capability that was given up cannot be had again.
    pub fn set_capabilities(
        &mut self,
        [effective, permitted, inheritable]: [u64; 3],
    ) -> Result<()> {
        let is_within = |part: u64, whole: u64| part & !whole == 0;
        let may_pass_on = if self.can(CAP_SETPCAP) {
            self.bounding
        } else {
            self.bounding & self.permitted
        };
        if !is_within(permitted, self.permitted)
            || !is_within(effective, permitted)
            || !is_within(inheritable, self.inheritable | may_pass_on)
        {
            return Err(Errno::EPERM);
        }
        self.effective = effective;
        self.permitted = permitted;
        self.inheritable = inheritable;
        self.ambient &= permitted & inheritable;
        Ok(())
    }

    /// What a new program starts with, if its file lends it this `owner` and `group`.
    pub fn after_exec(&self, owner: Option<u32>, group: Option<u32>) -> Self {
        let mut new = self.clone();
        if !self.no_new_privileges {
            new.uid.effective = owner.unwrap_or(self.uid.effective);
            new.gid.effective = group.unwrap_or(self.gid.effective);
        }
        if (new.uid.effective, new.gid.effective) != (self.uid.effective, self.gid.effective) {
            new.ambient = 0;
        }
        let is_root = new.uid.real == 0 || new.uid.effective == 0;
        new.permitted = new.ambient
            | if is_root {
                self.bounding | self.inheritable
            } else {
                0
            };
        if self.no_new_privileges {
            new.permitted &= self.permitted;
        }
        new.effective = match new.uid.effective {
            0 => new.permitted,
            _ => new.ambient,
        };
        new.uid.saved = new.uid.effective;
        new.gid.saved = new.gid.effective;
        new.keep_capabilities = false;
        new
    }
}
