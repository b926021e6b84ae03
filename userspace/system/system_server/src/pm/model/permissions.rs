//! Who holds which permission. Android: `PermissionManagerService`.
//!
//! Only the user's grants are stored. The rest follows from the manifests, whenever it is asked.

use super::{Installed, Packages, View, claims::Claim};
use alloc::{format, string::String};
use content::pm::{PLATFORM_PACKAGE, PermissionInfo, Protection};
use content::user_handle::{self, ROOT_UID, SHELL_UID, SYSTEM_UID};

/// Android 6.0. An app written for an earlier one cannot ask at run time.
const RUNTIME_PERMISSIONS_SDK: i32 = 23;

impl Packages {
    /// Every `<permission>`.
    pub fn permissions(&self) -> impl Iterator<Item = &PermissionInfo> {
        self.all()
            .flat_map(|package| &package.manifest.info.permissions)
    }

    /// The declaration of a permission, and the package that makes it. The platform's counts first.
    pub fn permission(&self, name: &str) -> Option<(&PermissionInfo, &Installed)> {
        let owners = self.claims.owners(&Claim::Permission(name.into()));
        let owner = self.get(owners.min_by_key(|owner| *owner != PLATFORM_PACKAGE)?)?;
        let mut declared = owner.manifest.info.permissions.iter();
        Some((declared.find(|permission| permission.name == name)?, owner))
    }

    /// Whether a package has asked for a permission and been given it.
    pub fn holds(&self, view: View, name: &str) -> bool {
        let info = &view.package.manifest.info;
        if !info.requested_permissions.iter().any(|asked| asked == name) {
            return false;
        }
        self.permission(name)
            .is_some_and(|(permission, owner)| match permission.protection {
                Protection::Normal => true,
                Protection::Dangerous => {
                    info.application.target_sdk_version < RUNTIME_PERMISSIONS_SDK
                        || view.state.granted.contains(name)
                }
                _ => view.package.is_system == owner.is_system,
            })
    }

    /// Whether any package that runs as `uid` holds a permission.
    pub fn uid_holds(&self, name: &str, uid: u32) -> bool {
        match user_handle::app_id(uid) {
            SYSTEM_UID => true,
            _ if uid == ROOT_UID => true,
            // On Android, the app Shell asks for nearly all of them.
            SHELL_UID => self
                .permission(name)
                .is_some_and(|(_, owner)| owner.name() == PLATFORM_PACKAGE),
            _ => self.views_of_uid(uid).any(|view| self.holds(view, name)),
        }
    }

    /// Grants or revokes a dangerous permission. True if that changed anything.
    pub fn set_granted(
        &mut self,
        package: &str,
        name: &str,
        user_id: i32,
        granted: bool,
    ) -> Result<bool, String> {
        let unknown = || format!("Unknown package: {package}");
        let info = &self.get(package).ok_or_else(unknown)?.manifest.info;
        let (permission, _) = self
            .permission(name)
            .ok_or(format!("Unknown permission: {name}"))?;
        if !info.requested_permissions.iter().any(|asked| asked == name) {
            return Err(format!(
                "Package {package} has not requested permission {name}"
            ));
        } else if permission.protection != Protection::Dangerous {
            return Err(format!(
                "Permission {name} is not a changeable permission type"
            ));
        } else if info.application.target_sdk_version < RUNTIME_PERMISSIONS_SDK && !granted {
            return Err(format!(
                "Package {package} is older than run-time permissions"
            ));
        }
        let state = self.state_mut(package, user_id).ok_or_else(unknown)?;
        let grants = &mut state.granted;
        Ok(if granted {
            grants.insert(name.into())
        } else {
            grants.remove(name)
        })
    }
}
