//! Takes a package from one user, and gives it back. Its APK stays where it is.
//! Android: `markPackageUninstalledForUserLPw`, `installExistingPackageAsUser` and
//! `setApplicationHiddenSettingAsUser`.
//!
//! This is how `pm uninstall --user 0` gets rid of an app of the read-only system image.

use crate::am::activity_manager;
use crate::pm::changes::{package_intent, unknown_package};
use crate::pm::model::UserState;
use crate::pm::{PackageManagerService, installer};
use alloc::{format, vec};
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
        self.change_availability(name, user_id, !keeps_data, |state| {
            if !keeps_data {
                *state = UserState::default();
            }
            (state.uninstalled, state.stopped) = (true, true);
        })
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
        self.change_availability(name, user_id, false, |state| {
            (state.uninstalled, state.hidden) = (false, false);
        })
    }

    /// A hidden package counts as uninstalled, but keeps its data and its settings.
    pub(crate) fn set_hidden(&self, name: &str, user_id: i32, hidden: bool) -> Result<()> {
        let _installing = self.installing.lock();
        self.change_availability(name, user_id, false, |state| state.hidden = hidden)
    }

    fn change_availability(
        &self,
        name: &str,
        user_id: i32,
        removes_data: bool,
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
            let now = state.is_available();
            if state.uninstalled {
                packages.clear_preferences(name, user_id);
            }
            Some((uid, before, now))
        })?;
        let (uid, before, now) = changed.ok_or_else(|| unknown_package(name))?;
        let is_theirs = |user: &i32| *user == user_id;
        let intent = |action| package_intent(action, name, uid, user_id);
        if before && !now {
            activity_manager().force_stop_package(name, user_id, "deletePackageX");
            self.launchers
                .broadcast_to(is_theirs, |launcher| launcher.on_package_removed(name));
            let mut actions = vec![Intent::ACTION_PACKAGE_REMOVED];
            if removes_data {
                installer::try_call(|installd| installd.destroy_app_data(name, user_id));
                actions.push(Intent::ACTION_PACKAGE_FULLY_REMOVED);
            }
            for action in actions {
                let intent = intent(action).with_extra(Intent::EXTRA_DATA_REMOVED, removes_data);
                activity_manager().broadcast(&intent, None, user_id);
            }
        } else if now && !before {
            self.launchers
                .broadcast_to(is_theirs, |launcher| launcher.on_package_added(name));
            activity_manager().broadcast(&intent(Intent::ACTION_PACKAGE_ADDED), None, user_id);
        }
        Ok(())
    }
}
