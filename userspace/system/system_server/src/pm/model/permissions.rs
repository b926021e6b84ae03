//! Who holds which permission. Android: `PermissionManagerService`.
//!
//! Only the user's answers are stored. The rest follows from the manifests, whenever it is asked.

use super::{Installed, Packages, UserState, View, claims::Claim};
use alloc::{collections::BTreeMap, format, string::String, vec::Vec};
use apk::Reason;
use content::pm::{FLAG_PERMISSION_USER_FIXED, FLAG_PERMISSION_USER_SET, RUNTIME_PERMISSIONS_SDK};
use content::pm::{PLATFORM_PACKAGE, PermissionGroupInfo, PermissionInfo, Protection};
use content::user_handle::{self, ROOT_UID, SHELL_UID, SYSTEM_UID};

impl Installed {
    /// It was written before an app could ask at run time.
    fn is_legacy(&self) -> bool {
        self.manifest.info.application.target_sdk_version < RUNTIME_PERMISSIONS_SDK
    }

    fn requests(&self, permission: &str) -> bool {
        let requested = &self.manifest.info.requested_permissions;
        requested.iter().any(|asked| asked == permission)
    }
}

/// What the user is asked about, for a permission.
#[derive(PartialEq)]
pub(super) enum Group {
    /// Nothing, as no package declares the permission.
    Unknown,
    /// The permission itself.
    Alone,
    Declared(String),
}

fn is_for_development(permission: &PermissionInfo) -> bool {
    permission.protection == Protection::Signature
        && permission.protection_flags & PermissionInfo::PROTECTION_FLAG_DEVELOPMENT != 0
}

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
        if !view.package.requests(name) {
            return false;
        }
        let Some((permission, owner)) = self.permission(name) else {
            return false;
        };
        let (app, is_granted) = (view.package, view.state.granted.contains(name));
        let has_flag = |flags| permission.protection_flags & flags != 0;
        let of_image = PermissionInfo::PROTECTION_FLAG_PRIVILEGED
            | PermissionInfo::PROTECTION_FLAG_PREINSTALLED;
        match permission.protection {
            Protection::Normal => true,
            Protection::Dangerous => app.is_legacy() || is_granted,
            _ => {
                app.is_system == owner.is_system
                    || app.is_system && has_flag(of_image)
                    || app.is_legacy() && has_flag(PermissionInfo::PROTECTION_FLAG_PRE23)
                    || is_granted && is_for_development(permission)
            }
        }
    }

    /// The declaration of a group. The platform's counts first.
    pub fn permission_group(&self, name: &str) -> Option<&PermissionGroupInfo> {
        let groups = self
            .all()
            .flat_map(|package| &package.manifest.permission_groups);
        let named = groups.filter(|group| group.name == name);
        named.min_by_key(|group| group.package_name != PLATFORM_PACKAGE)
    }

    fn group_of(&self, name: &str) -> Group {
        let Some((permission, _)) = self.permission(name) else {
            return Group::Unknown;
        };
        match &permission.group {
            Some(group) if self.permission_group(group).is_some() => Group::Declared(group.clone()),
            _ => Group::Alone,
        }
    }

    /// Each permission that anyone has been granted, and its group.
    pub(super) fn groups_of_grants(&self) -> BTreeMap<String, Group> {
        let states = self
            .settings
            .packages
            .values()
            .flat_map(|it| it.users.values());
        let names = states.flat_map(|state| &state.granted);
        names
            .map(|name| (name.clone(), self.group_of(name)))
            .collect()
    }

    /// One grant opens the rest of its group, so it must not move to a group that the user was
    /// never asked about. Android: `revokeRuntimePermissionsIfGroupChanged`.
    pub(super) fn revoke_if_group_changed(&mut self, before: &BTreeMap<String, Group>) {
        for (name, group) in before {
            if self.group_of(name) != *group {
                let settings = self.settings.packages.values_mut();
                for state in settings.flat_map(|setting| setting.users.values_mut()) {
                    state.granted.remove(name);
                }
            }
        }
    }

    /// A package and all that share its uid, those of which only data is left too.
    pub fn sharing_uid_with(&self, package: &str) -> Vec<String> {
        let app_id = self.settings.packages.get(package).map(|it| it.app_id);
        let all = self.settings.packages.iter();
        let peers = all.filter(|(_, setting)| Some(setting.app_id) == app_id);
        peers.map(|(name, _)| name.clone()).collect()
    }

    /// The user answers for a uid, so a package takes on the answers that its peers have got.
    pub(super) fn join_shared_user(&mut self, package: &str) {
        let Some(app) = self.installed.get(package).cloned() else {
            return;
        };
        for peer in self.sharing_uid_with(package) {
            for (user_id, theirs) in self.settings.packages[&peer].users.clone() {
                if let Some(own) = self.state_mut(package, user_id) {
                    let granted = theirs.granted.into_iter();
                    own.granted
                        .extend(granted.filter(|name| app.requests(name)));
                    let flags = theirs.permission_flags.into_iter();
                    own.permission_flags
                        .extend(flags.filter(|(name, _)| app.requests(name)));
                }
            }
        }
    }

    /// Changes a user's answer about a permission, in each package of the uid that may keep one.
    fn edit_answers(
        &mut self,
        package: &str,
        name: &str,
        user_id: i32,
        mut edit: impl FnMut(&mut UserState),
    ) {
        for peer in self.sharing_uid_with(package) {
            // What has only data left may come back, and must not bring an old answer with it.
            if self.get(&peer).is_none_or(|app| app.requests(name))
                && let Some(setting) = self.settings.packages.get_mut(&peer)
                && let Some(state) = setting.users.get_mut(&user_id)
            {
                edit(state);
            }
        }
    }

    /// The `FLAG_PERMISSION_*` of one of a package's permissions.
    pub fn permission_flags(&self, package: &str, name: &str, user_id: i32) -> i32 {
        let view = self.view(package, user_id);
        let flags = view.and_then(|view| view.state.permission_flags.get(name));
        flags.copied().unwrap_or(0)
    }

    /// Sets the flags of `mask` as they are in `values`, if the package asks for the permission.
    pub fn update_permission_flags(
        &mut self,
        package: &str,
        name: &str,
        user_id: i32,
        (mask, values): (i32, i32),
    ) {
        let flags = self.permission_flags(package, name, user_id) & !mask | values & mask;
        if self.get(package).is_some_and(|app| app.requests(name)) {
            self.edit_answers(package, name, user_id, |state| {
                state.permission_flags.insert(name.into(), flags);
                state.permission_flags.retain(|_, flags| *flags != 0);
            });
        }
    }

    /// Whether the user has denied a permission, and may be asked again.
    pub fn should_show_rationale(&self, package: &str, name: &str, user_id: i32) -> bool {
        let flags = self.permission_flags(package, name, user_id);
        let view = self.view(package, user_id);
        view.is_some_and(|view| !self.holds(view, name))
            && flags & (FLAG_PERMISSION_USER_SET | FLAG_PERMISSION_USER_FIXED)
                == FLAG_PERMISSION_USER_SET
    }

    /// Refuses an update that would take back the user's say by claiming to be older.
    pub fn check_permission_model(&self, new: &Installed) -> apk::Result<()> {
        let app = &new.manifest.info.application;
        let has_opted_in = |old: &Installed| {
            old.manifest.info.application.follows_target_sdk || app.follows_target_sdk
        };
        match self.get(new.name()) {
            Some(old) if !old.is_legacy() && new.is_legacy() && has_opted_in(old) => {
                let [old, new] =
                    [old, new].map(|it| it.manifest.info.application.target_sdk_version);
                Err(Reason::PERMISSION_MODEL_DOWNGRADE.because(format_args!(
                    "Package {} new target SDK {new} doesn't support runtime permissions but the \
                     old target SDK {old} does.",
                    app.package_name
                )))
            }
            _ => Ok(()),
        }
    }

    /// Before an update: what a legacy version has from its install becomes the users' grant, so
    /// that the app keeps it. Android: `GRANT_UPGRADE`.
    pub fn keep_install_grants(&mut self, package: &str) {
        let Some(old) = self.get(package).filter(|old| old.is_legacy()) else {
            return;
        };
        let is_dangerous = |name: &&String| {
            let declared = self.permission(name);
            declared.is_some_and(|(it, _)| it.protection == Protection::Dangerous)
        };
        let requested = old.manifest.info.requested_permissions.iter();
        let held = Vec::from_iter(requested.filter(is_dangerous).cloned());
        let setting = self.settings.packages.get_mut(package);
        for state in setting.into_iter().flat_map(|it| it.users.values_mut()) {
            state.granted.extend(held.iter().cloned());
        }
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

    /// Grants or revokes a dangerous permission, or one for development, for the package's whole
    /// uid. True if that changed anything.
    pub fn set_granted(
        &mut self,
        package: &str,
        name: &str,
        user_id: i32,
        granted: bool,
    ) -> Result<bool, String> {
        let unknown = || format!("Unknown package: {package}");
        let app = self.get(package).ok_or_else(unknown)?;
        let (permission, _) = self
            .permission(name)
            .ok_or(format!("Unknown permission: {name}"))?;
        if !app.requests(name) {
            return Err(format!(
                "Package {package} has not requested permission {name}"
            ));
        } else if permission.protection != Protection::Dangerous && !is_for_development(permission)
        {
            return Err(format!(
                "Permission {name} is not a changeable permission type"
            ));
        } else if app.is_legacy() && !granted && !is_for_development(permission) {
            return Err(format!(
                "Package {package} is older than run-time permissions"
            ));
        }
        self.any_view(package, user_id).ok_or_else(unknown)?;
        let mut has_changed = false;
        self.edit_answers(package, name, user_id, |state| {
            has_changed |= if granted {
                state.granted.insert(name.into())
            } else {
                state.granted.remove(name)
            };
        });
        Ok(has_changed)
    }
}
