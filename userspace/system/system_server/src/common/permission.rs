//! Checks whether a caller holds a permission. Android: `Context.enforceCallingPermission`.
//!
//! Root and the system hold them all. For the rest the package manager answers, so do not check
//! while holding a lock that it might want.

use super::local;
use alloc::format;
use content::permission::INTERACT_ACROSS_USERS;
use content::user_handle::{self, ROOT_UID, SHELL_UID, SYSTEM_UID, USER_CURRENT};
use parcel::{Error, Result};

/// Who knows what each uid holds: the package manager. Before it starts, no app holds anything.
pub trait PermissionChecker: Sync {
    fn uid_holds(&self, permission: &str, uid: u32) -> bool;
}

/// Whether `uid` is root's or, for any user, the system's.
pub fn is_system(uid: u32) -> bool {
    uid == ROOT_UID || user_handle::app_id(uid) == SYSTEM_UID
}

/// Whether `uid` holds `permission`.
pub fn check(permission: &str, uid: u32) -> bool {
    let holds = |checker: &dyn PermissionChecker| checker.uid_holds(permission, uid);
    is_system(uid) || local::try_get().is_some_and(holds)
}

/// Whether the caller of the present binder call holds `permission`.
pub fn check_calling(permission: &str) -> bool {
    check(permission, binder::calling_uid())
}

/// Fails with a SecurityException that names `permission`, unless the caller holds it.
/// `action` says what was asked for, such as `forceStopPackage()`.
pub fn enforce_calling(permission: &str, action: &str) -> Result<()> {
    if check_calling(permission) {
        return Ok(());
    }
    Err(denial(action, &format!("requires {permission}")))
}

/// Fails unless the caller is root, the system or the shell, as `cmd` needs.
pub(super) fn enforce_shell() -> Result<()> {
    let uid = binder::calling_uid();
    if is_system(uid) || uid == SHELL_UID {
        return Ok(());
    }
    Err(denial("a shell command", "is only for root and the shell"))
}

/// The user that a call is about. USER_CURRENT stands for the caller's own, and any other needs
/// INTERACT_ACROSS_USERS. Android: `handleIncomingUser`.
pub fn handle_incoming_user(user_id: i32, action: &str) -> Result<i32> {
    let own = user_handle::user_id(binder::calling_uid());
    if user_id == own || user_id == USER_CURRENT {
        return Ok(own);
    }
    enforce_calling(INTERACT_ACROSS_USERS, action).map(|()| user_id)
}

fn denial(action: &str, why: &str) -> Error {
    let (pid, uid) = (binder::calling_pid(), binder::calling_uid());
    Error::Security(format!(
        "Permission Denial: {action} from pid={pid}, uid={uid} {why}"
    ))
}
