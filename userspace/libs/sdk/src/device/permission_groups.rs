//! An app's dangerous permissions as the user sees them: by group. The system's dialog and
//! Settings both use this. Android: the package installer's `AppPermissionGroup`.

use alloc::{string::String, vec::Vec};
use content::pm::{FLAG_PERMISSION_USER_FIXED, FLAG_PERMISSION_USER_SET};
use content::pm::{PERMISSION_GRANTED, PackageInfo, PermissionInfo, Protection};

use crate::{BaseContext, Result};

/// The permissions of one group that one app's manifest names. To read or change them needs
/// `GRANT_RUNTIME_PERMISSIONS` and `REVOKE_RUNTIME_PERMISSIONS`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AppPermissionGroup {
    /// The group's name. A permission that has no group is one by itself.
    pub name: String,
    /// Its name for people.
    pub label: String,
    /// What it lets an app do.
    pub description: String,
    /// What [`Self::grant`] and [`Self::revoke`] act on.
    pub permissions: Vec<PermissionInfo>,
    /// The app holds at least one of them.
    pub is_granted: bool,
    /// The `FLAG_PERMISSION_*` that any of them has.
    pub flags: i32,
    package: String,
    /// It is a `<permission-group>`, and not a lone permission, which could take a group's name.
    is_declared: bool,
}

impl AppPermissionGroup {
    /// The groups of a package that was looked up with `GET_PERMISSIONS`, by label.
    pub fn all_of(cx: &BaseContext, app: &PackageInfo) -> Result<Vec<Self>> {
        let (manager, package, user_id) = (cx.package_manager()?, &app.package_name, cx.user_id());
        let mut groups: Vec<Self> = Vec::new();
        for name in &app.requested_permissions {
            let info = manager.get_permission_info(name)?;
            let Some(info) = info.filter(|info| info.protection == Protection::Dangerous) else {
                continue;
            };
            let own = Self::of(cx, package, &info)?;
            let is_same = |it: &Self| (it.is_declared, &it.name) == (own.is_declared, &own.name);
            let place = groups.iter().position(is_same);
            let place = place.unwrap_or_else(|| {
                groups.push(own);
                groups.len() - 1
            });
            let group = &mut groups[place];
            group.is_granted |=
                manager.check_permission(name, package, user_id)? == PERMISSION_GRANTED;
            group.flags |= manager.get_permission_flags(name, package, user_id)?;
            group.permissions.push(info);
        }
        groups.sort_by(|one, other| one.label.cmp(&other.label));
        Ok(groups)
    }

    /// The group of a permission, with nothing in it yet.
    fn of(cx: &BaseContext, package: &str, permission: &PermissionInfo) -> Result<Self> {
        let declared = match &permission.group {
            Some(name) => cx.package_manager()?.get_permission_group_info(name)?,
            None => None,
        };
        let (name, label, description) = match &declared {
            Some(group) => (&group.name, &group.label, &group.description),
            None => (&permission.name, &permission.label, &permission.description),
        };
        Ok(Self {
            name: name.clone(),
            label: label.clone(),
            description: description.as_ref().unwrap_or(label).clone(),
            permissions: Vec::new(),
            is_granted: false,
            flags: 0,
            package: package.into(),
            is_declared: declared.is_some(),
        })
    }

    /// Grants them, and forgets that they were ever denied.
    pub fn grant(&self, cx: &BaseContext) -> Result<()> {
        let manager = cx.package_manager()?;
        for permission in &self.permissions {
            manager.grant_runtime_permission(&self.package, &permission.name, cx.user_id())?;
        }
        self.set_flags(cx, 0)
    }

    /// Denies them, which kills the app if it held one. `for_good` is "Don't ask again".
    pub fn revoke(&self, cx: &BaseContext, for_good: bool) -> Result<()> {
        let manager = cx.package_manager()?;
        for permission in &self.permissions {
            manager.revoke_runtime_permission(&self.package, &permission.name, cx.user_id())?;
        }
        if for_good {
            self.set_flags(cx, FLAG_PERMISSION_USER_FIXED)
        } else {
            self.set_flags(cx, FLAG_PERMISSION_USER_SET)
        }
    }

    fn set_flags(&self, cx: &BaseContext, flags: i32) -> Result<()> {
        let (manager, user_id) = (cx.package_manager()?, cx.user_id());
        let mask = FLAG_PERMISSION_USER_SET | FLAG_PERMISSION_USER_FIXED;
        self.permissions.iter().try_for_each(|permission| {
            manager.update_permission_flags(&permission.name, &self.package, mask, flags, user_id)
        })
    }
}
