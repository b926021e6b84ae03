//! The smaller changes to a package: enabling it, granting it a permission, clearing its data.
//!
//! Each first changes the tables and only then kills, so that what restarts sees the new state.

use crate::am::activity_manager;
use crate::pm::model::UserState;
use crate::pm::{PackageManagerService, installer};
use alloc::{collections::BTreeSet, format, string::String, vec, vec::Vec};
use content::pm::*;
use content::{Intent, Value, user_handle};
use parcel::{Error, Result};

/// A broadcast about a package.
pub fn package_intent(action: &str, package: &str, app_id: u32, user_id: i32) -> Intent {
    // An app may have its own files to tidy after these two, so they reach any manifest.
    let flags = match action {
        Intent::ACTION_PACKAGE_DATA_CLEARED | Intent::ACTION_PACKAGE_FULLY_REMOVED => {
            Intent::FLAG_RECEIVER_INCLUDE_BACKGROUND
        }
        _ => 0,
    };
    Intent::new(action)
        .with_flags(flags)
        .with_data(format!("package:{package}").as_str())
        .with_extra(Intent::EXTRA_UID, user_handle::uid(user_id, app_id) as i32)
        .with_extra(Intent::EXTRA_USER_HANDLE, user_id)
}

pub fn unknown_package(name: &str) -> Error {
    Error::IllegalArgument(format!("Unknown package: {name}"))
}

impl PackageManagerService {
    pub(crate) fn uid_of(&self, package: &str, user_id: i32) -> Result<u32> {
        let packages = self.packages.lock();
        let uid = packages.view(package, user_id).map(|view| view.uid);
        uid.ok_or_else(|| unknown_package(package))
    }

    /// The app ids that are taken.
    pub(crate) fn app_ids(&self) -> BTreeSet<u32> {
        let packages = self.packages.lock();
        let settings = packages.settings.packages.values();
        settings.map(|setting| setting.app_id).collect()
    }

    /// Enables or disables a package, or one `class` of it.
    pub(crate) fn set_enabled(
        &self,
        package: &str,
        class: Option<&str>,
        state: i32,
        flags: i32,
        user_id: i32,
    ) -> Result<()> {
        let last = match class {
            Some(_) => COMPONENT_ENABLED_STATE_DISABLED,
            None => COMPONENT_ENABLED_STATE_DISABLED_UNTIL_USED,
        };
        let refuse = |why| Err(Error::IllegalArgument(why));
        if !(COMPONENT_ENABLED_STATE_DEFAULT..=last).contains(&state) {
            return refuse(format!("Invalid new component state: {state}"));
        } else if package == PLATFORM_PACKAGE {
            return refuse(format!("Cannot change the state of the package {package}"));
        }
        let uid = self.uid_of(package, user_id)?;
        let old = self.edit(|packages| {
            let mut components = packages.get(package)?.manifest.components.iter();
            if class.is_some_and(|class| {
                !components.any(|component| component.declared.info().name.class == class)
            }) {
                return None;
            }
            let user = packages.state_mut(package, user_id)?;
            let setting = match class {
                Some(class) => user.components.entry(class.into()).or_default(),
                None => &mut user.enabled,
            };
            Some(core::mem::replace(setting, state))
        })?;
        let changed = class.unwrap_or(package);
        match old {
            None => {
                return refuse(format!(
                    "Component class {changed} does not exist in {package}"
                ));
            }
            Some(old) if old == state => return Ok(()),
            Some(_) => {}
        }
        let spares = flags & DONT_KILL_APP != 0;
        if !spares {
            activity_manager().kill_package(package, user_id, "pkg changed");
        }
        let list = Value::Strings(vec![String::from(changed)]);
        let intent = package_intent(Intent::ACTION_PACKAGE_CHANGED, package, uid, user_id)
            .with_extra(Intent::EXTRA_CHANGED_COMPONENT_NAME_LIST, list)
            .with_extra(Intent::EXTRA_DONT_KILL_APP, spares);
        activity_manager().broadcast(&intent, None, user_id);
        let is_theirs = |user: &i32| *user == user_id;
        self.launchers
            .broadcast_to(is_theirs, |launcher| launcher.on_package_changed(package));
        Ok(())
    }

    pub(crate) fn set_granted(
        &self,
        package: &str,
        name: &str,
        user_id: i32,
        granted: bool,
    ) -> Result<()> {
        let has_changed =
            self.edit(|packages| packages.set_granted(package, name, user_id, granted))?;
        if has_changed.map_err(Error::IllegalArgument)? && !granted {
            // The app may hold on to what it got with the permission.
            let losers = self.packages.lock().sharing_uid_with(package);
            for loser in losers {
                activity_manager().kill_processes_of(&loser, user_id, "permissions revoked");
            }
        }
        Ok(())
    }

    /// Takes back all that any user has granted to any package.
    pub(crate) fn reset_permissions(&self) -> Result<()> {
        let mut losers = Vec::new();
        self.edit(|packages| {
            for (name, setting) in &mut packages.settings.packages {
                for (&user_id, state) in &mut setting.users {
                    losers.extend((!state.granted.is_empty()).then(|| (name.clone(), user_id)));
                    state.reset_permissions();
                }
            }
        })?;
        for (name, user_id) in losers {
            activity_manager().kill_processes_of(&name, user_id, "permissions revoked");
        }
        Ok(())
    }

    pub(crate) fn set_installer(&self, package: &str, installer: &str) -> Result<()> {
        self.edit(|packages| {
            packages
                .get(installer)
                .ok_or_else(|| unknown_package(installer))?;
            let setting = packages.settings.packages.get_mut(package);
            setting.ok_or_else(|| unknown_package(package))?.installer = Some(installer.into());
            Ok(())
        })?
    }

    /// Leaves a package as it was when new: with no data, and no permissions from the user.
    pub(crate) fn clear_data(&self, package: &str, user_id: i32) -> Result<()> {
        let _installing = self.installing.lock();
        let uid = self.uid_of(package, user_id)?;
        if package == PLATFORM_PACKAGE {
            return Err(Error::IllegalArgument(format!(
                "Cannot clear the package {package}"
            )));
        }
        self.edit(|packages| {
            packages
                .state_mut(package, user_id)
                .map(UserState::reset_permissions)
        })?;
        activity_manager().force_stop_package(package, user_id, "clear data");
        // Unlike one call that does both, each of these can be repeated if installd dies in it.
        installer::call(|installd| installd.destroy_app_data(package, user_id))?;
        installer::create_data(package, user_handle::app_id(uid), &[user_id])?;
        let intent = package_intent(Intent::ACTION_PACKAGE_DATA_CLEARED, package, uid, user_id);
        activity_manager().broadcast(&intent, None, user_id);
        Ok(())
    }
}
