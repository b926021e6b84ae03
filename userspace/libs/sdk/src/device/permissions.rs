//! Asking the user for a dangerous permission. Android: `Activity.requestPermissions`.
//!
//! The dialog is an activity of the system's, started for a result. That is how it knows who asks.

use alloc::{string::String, vec::Vec};
use content::pm::PLATFORM_PACKAGE;
use interfaces::ResultInfo;

use crate::{Activity, BaseContext, Context, Intent, Result, os};

pub use super::permission_groups::AppPermissionGroup;

/// The action of the dialog. The keys of the intent's extras are the permissions, and each
/// value is its place in the request. The result has a boolean for each.
pub const ACTION_REQUEST_PERMISSIONS: &str = "android.content.pm.action.REQUEST_PERMISSIONS";
/// The request code whose result goes to [`Activity::on_request_permissions_result`].
pub const REQUEST_CODE: i32 = i32::MAX;

impl BaseContext {
    /// Whether this app holds a permission.
    pub fn check_self_permission(&self, permission: &str) -> Result<bool> {
        self.check_permission(permission, os::my_uid())
    }

    /// Whether to explain a permission before asking for it: the user has denied it, but has not
    /// chosen "Don't ask again".
    pub fn should_show_request_permission_rationale(&self, permission: &str) -> Result<bool> {
        let (package, user_id) = (self.package_name(), self.user_id());
        self.package_manager()?
            .should_show_request_permission_rationale(permission, package, user_id)
    }
}

impl<A: Activity> Context<A> {
    /// Asks the user for those of `permissions` that the manifest names and the app lacks. The
    /// answer comes to [`Activity::on_request_permissions_result`].
    pub fn request_permissions(&self, permissions: &[&str]) -> Result<()> {
        let mut intent = Intent::new(ACTION_REQUEST_PERMISSIONS).with_package(PLATFORM_PACKAGE);
        for (place, permission) in permissions.iter().enumerate().rev() {
            intent.extras.put(permission, place as i32);
        }
        self.start_activity_for_result(&intent, REQUEST_CODE)
    }
}

/// Each permission of a result, and whether it is held.
pub(crate) fn answers(result: &ResultInfo) -> Vec<(String, bool)> {
    let Some(Intent { extras, .. }) = &result.data else {
        return Vec::new();
    };
    let answer = |name: &str| (name.into(), extras.get_bool(name) == Some(true));
    extras.iter().map(|(name, _)| answer(name)).collect()
}
