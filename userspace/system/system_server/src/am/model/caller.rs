//! Who is asking, and whether they may. Android: `checkComponentPermission`.

use crate::common::permission::is_system;
use alloc::format;
use content::ComponentInfo;
use content::user_handle::{self, FIRST_APPLICATION_UID, SYSTEM_UID};
use core::fmt::Display;
use parcel::{Error, Result};
use sys::process::Pid;

use crate::am::model::{ActivityManager, TAG};

/// On whose behalf something is done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Caller {
    /// The calling process, or 0 if no process is calling.
    pub pid: Pid,
    /// Whose permissions count.
    pub uid: u32,
    /// The user whose components are meant.
    pub user_id: i32,
}

impl Caller {
    /// A process, acting as its own user.
    pub fn new(pid: Pid, uid: u32) -> Self {
        let user_id = user_handle::user_id(uid);
        Self { pid, uid, user_id }
    }

    /// The system itself, acting for a user.
    pub fn system(user_id: i32) -> Self {
        Self::new(0, SYSTEM_UID).as_user(user_id)
    }

    /// The same caller, acting for another user.
    pub fn as_user(self, user_id: i32) -> Self {
        Self { user_id, ..self }
    }

    pub(crate) fn is_app(self) -> bool {
        user_handle::app_id(self.uid) >= FIRST_APPLICATION_UID
    }

    /// An isolated process may answer for its one service, and ask for nothing.
    pub(crate) fn enforce_not_isolated(self, method: &str) -> Result<()> {
        if user_handle::is_isolated(self.uid) {
            let why = format!("Isolated process not allowed to call {method}");
            return Err(Error::Security(why));
        }
        Ok(())
    }

    /// A SecurityException, which the log gets too.
    pub(crate) fn denial(self, action: impl Display, why: impl Display) -> Error {
        let Self { pid, uid, .. } = self;
        let message = format!("Permission Denial: {action} from pid={pid}, uid={uid} {why}");
        log::warn!(target: TAG, "{message}");
        Error::Security(message)
    }
}

impl ActivityManager {
    /// Fails unless the caller is the component's own uid or the system, or the component is
    /// exported and the caller holds its permission.
    pub(crate) fn check_component_permission(
        &self,
        caller: Caller,
        component: &ComponentInfo,
        action: impl Display,
    ) -> Result<()> {
        let owner = component.application.uid;
        if caller.uid == owner || is_system(caller.uid) {
            return Ok(());
        }
        if !component.exported {
            return Err(caller.denial(action, format_args!("not exported from uid {owner}")));
        }
        match component.permission.as_deref() {
            Some(permission) if !self.holds(caller.uid, Some(permission)) => {
                Err(caller.denial(action, format_args!("requires {permission}")))
            }
            _ => Ok(()),
        }
    }

    /// Whether `uid` holds `permission`, if one is asked for.
    pub(crate) fn holds(&self, uid: u32, permission: Option<&str>) -> bool {
        permission.is_none_or(|permission| self.system.check_permission(permission, uid))
    }
}
