//! Takes a package from one user, and gives it back. Its APK stays where it is.
//! Android: `markPackageUninstalledForUserLPw`, `installExistingPackageAsUser` and
//! `setApplicationHiddenSettingAsUser`.
//!
//! This is how `pm uninstall --user 0` gets rid of an app of the read-only system image.

use crate::am::activity_manager;
use crate::pm::changes::{package_intent, unknown_package};
use crate::pm::model::UserState;
use crate::pm::{PackageManagerService, installer};
use alloc::format;
use content::{Intent, pm::PLATFORM_PACKAGE, user_handle};
use parcel::{Error, Result};

impl PackageManagerService {
    /// Whether the package has to stay, even if this user gives it up.
    pub(crate) fn is_wanted_beyond(&self, name: &str, user_id: i32) -> bool {
        let packages = self.packages.lock();
        let others = packages.settings.users.iter().filter(|&&id| id != user_id);
        let mut views = others.filter_map(|&id| packages.any_view(name, id));
        packages.get(name).is_some_and(|package| package.is_system)
            || views.any(|view| !view.state.uninstalled)
    }

    pub(crate) fn uninstall_for(&self, name: &str, user_id: i32, keeps_data: bool) -> Result<()> {
        let _installing = self.installing.lock();
        self.change_availability(name, user_id, |state| {
            if !keeps_data {
                *state = UserState::default();
            }
            (state.uninstalled, state.stopped) = (true, true);
        })?;
        if keeps_data {
            return Ok(());
        }
        installer::call(|installd| installd.destroy_app_data(name, user_id))
    }

    pub(crate) fn install_existing(&self, name: &str, user_id: i32) -> Result<()> {
        let _installing = self.installing.lock();
        let uid = self
            .packages
            .lock()
            .any_view(name, user_id)
            .map(|it| it.uid);
        let app_id = user_handle::app_id(uid.ok_or_else(|| unknown_package(name))?);
        installer::create_data(name, app_id, &[user_id])?;
        self.change_availability(name, user_id, |state| {
            (state.uninstalled, state.hidden) = (false, false);
        })
    }

    /// A hidden package counts as uninstalled, but keeps its data and its settings.
    pub(crate) fn set_hidden(&self, name: &str, user_id: i32, hidden: bool) -> Result<()> {
        let _installing = self.installing.lock();
        self.change_availability(name, user_id, |state| state.hidden = hidden)
    }

    fn change_availability(
        &self,
        name: &str,
        user_id: i32,
        change: impl FnOnce(&mut UserState),
    ) -> Result<()> {
        if name == PLATFORM_PACKAGE {
            let why = format!("Cannot change the state of the package {name}");
            return Err(Error::IllegalArgument(why));
        }
        let changed = self.edit(|packages| {
            let uid = packages.any_view(name, user_id)?.uid;
            let state = packages.state_mut(name, user_id)?;
            let before = state.is_available();
            change(state);
            Some((uid, before, state.is_available()))
        })?;
        let (uid, before, now) = changed.ok_or_else(|| unknown_package(name))?;
        let is_theirs = |user: &i32| *user == user_id;
        let action = match (before, now) {
            (true, false) => {
                activity_manager().force_stop_package(name, user_id, "deletePackageX");
                self.launchers
                    .broadcast_to(is_theirs, |launcher| launcher.on_package_removed(name));
                Intent::ACTION_PACKAGE_REMOVED
            }
            (false, true) => {
                self.launchers
                    .broadcast_to(is_theirs, |launcher| launcher.on_package_added(name));
                Intent::ACTION_PACKAGE_ADDED
            }
            _ => return Ok(()),
        };
        activity_manager().broadcast(&package_intent(action, name, uid, user_id), None, user_id);
        Ok(())
    }
}
