//! `IPackageManager`: checks who is calling, and asks the model.

use crate::common::permission::{enforce_calling, handle_incoming_user};
use crate::pm::changes::unknown_package;
use crate::pm::internal::PackageManagerInternal;
use crate::pm::{PackageManagerService, TAG};
use alloc::{format, string::String, vec::Vec};
use apk::{Apk, Declared, Kind};
use content::permission::*;
use content::pm::*;
use content::{ComponentName, Drawable, Intent};
use interfaces::IPackageManager;
use parcel::{Error, Result};

fn user(user_id: i32) -> Result<i32> {
    handle_incoming_user(user_id, "a call to the package manager")
}

fn verdict(is_held: bool) -> i32 {
    if is_held {
        PERMISSION_GRANTED
    } else {
        PERMISSION_DENIED
    }
}

impl PackageManagerService {
    /// Lets a caller act on its own packages, and on others if it holds `permission`.
    fn enforce_owner_or(&self, permission: &str, package: &str, user_id: i32) -> Result<()> {
        if self.uid_of(package, user_id)? == binder::calling_uid() {
            return Ok(());
        }
        enforce_calling(permission, &format!("changing {package}"))
    }

    fn activity_info(
        &self,
        kind: Kind,
        name: &ComponentName,
        flags: i32,
        user_id: i32,
    ) -> Result<Option<ActivityInfo>> {
        let user_id = user(user_id)?;
        Ok(
            match self.packages.lock().component(kind, name, flags, user_id) {
                Some(Declared::Activity(info) | Declared::Receiver(info)) => Some(info),
                _ => None,
            },
        )
    }

    fn query(
        &self,
        kind: Kind,
        intent: &Intent,
        flags: i32,
        user_id: i32,
    ) -> Result<Vec<ResolveInfo>> {
        let user_id = user(user_id)?;
        Ok(self.packages.lock().query(kind, intent, flags, user_id))
    }
}

impl IPackageManager for PackageManagerService {
    fn get_package_info(
        &self,
        name: &str,
        flags: i32,
        user_id: i32,
    ) -> Result<Option<PackageInfo>> {
        let user_id = user(user_id)?;
        let packages = self.packages.lock();
        let view = packages.view(name, user_id);
        Ok(view.map(|view| view.package_info(flags)))
    }

    fn get_application_info(
        &self,
        name: &str,
        _flags: i32,
        user_id: i32,
    ) -> Result<Option<ApplicationInfo>> {
        Ok(self
            .get_package_info(name, 0, user_id)?
            .map(|info| info.application))
    }

    fn get_installed_packages(&self, flags: i32, user_id: i32) -> Result<Vec<PackageInfo>> {
        let user_id = user(user_id)?;
        let packages = self.packages.lock();
        let views = packages.views(user_id);
        let views = views.filter(|view| view.package.is_system || flags & MATCH_SYSTEM_ONLY == 0);
        Ok(views.map(|view| view.package_info(flags)).collect())
    }

    fn get_packages_for_uid(&self, uid: i32) -> Result<Vec<String>> {
        Ok(self.packages_for_uid(uid as u32))
    }

    fn get_activity_info(
        &self,
        name: &ComponentName,
        flags: i32,
        user_id: i32,
    ) -> Result<Option<ActivityInfo>> {
        self.activity_info(Kind::Activity, name, flags, user_id)
    }

    fn get_receiver_info(
        &self,
        name: &ComponentName,
        flags: i32,
        user_id: i32,
    ) -> Result<Option<ActivityInfo>> {
        self.activity_info(Kind::Receiver, name, flags, user_id)
    }

    fn get_service_info(
        &self,
        name: &ComponentName,
        flags: i32,
        user_id: i32,
    ) -> Result<Option<ServiceInfo>> {
        let mut found = self.query(
            Kind::Service,
            &Intent::for_component(name.clone()),
            flags,
            user_id,
        )?;
        Ok(found.pop().and_then(|found| found.service_info))
    }

    fn resolve_content_provider(
        &self,
        authority: &str,
        flags: i32,
        user_id: i32,
    ) -> Result<Option<ProviderInfo>> {
        let user_id = user(user_id)?;
        Ok(self.packages.lock().provider(authority, flags, user_id))
    }

    fn resolve_intent(
        &self,
        intent: &Intent,
        flags: i32,
        user_id: i32,
    ) -> Result<Option<ResolveInfo>> {
        let user_id = user(user_id)?;
        Ok(self.packages.lock().resolve(intent, flags, user_id))
    }

    /// Step 32. AOSP: `PackageManagerService.queryIntentActivities`.
    #[inline(never)]
    fn query_intent_activities(
        &self,
        intent: &Intent,
        flags: i32,
        user_id: i32,
    ) -> Result<Vec<ResolveInfo>> {
        liblog::step!("PackageManagerService.queryIntentActivities");
        self.query(Kind::Activity, intent, flags, user_id)
    }

    fn query_intent_receivers(
        &self,
        intent: &Intent,
        flags: i32,
        user_id: i32,
    ) -> Result<Vec<ResolveInfo>> {
        self.query(Kind::Receiver, intent, flags, user_id)
    }

    fn query_intent_services(
        &self,
        intent: &Intent,
        flags: i32,
        user_id: i32,
    ) -> Result<Vec<ResolveInfo>> {
        self.query(Kind::Service, intent, flags, user_id)
    }

    fn load_icon(&self, package: &str, icon: &str) -> Result<Option<Drawable>> {
        let Some(path) = self
            .packages
            .lock()
            .get(package)
            .map(|package| package.path.clone())
        else {
            return Ok(None);
        };
        let drawable = Apk::open_path(&path).and_then(|apk| apk.load_drawable(icon));
        Ok(drawable
            .inspect_err(|why| log::debug!(target: TAG, "No icon for {package}: {why}"))
            .ok())
    }

    fn check_permission(&self, permission: &str, package: &str, user_id: i32) -> Result<i32> {
        let uid = self.uid_of(package, user(user_id)?);
        Ok(verdict(uid.is_ok_and(|uid| {
            self.packages.lock().uid_holds(permission, uid)
        })))
    }

    fn check_uid_permission(&self, permission: &str, uid: i32) -> Result<i32> {
        Ok(verdict(
            self.packages.lock().uid_holds(permission, uid as u32),
        ))
    }

    fn get_permission_info(&self, permission: &str) -> Result<Option<PermissionInfo>> {
        let packages = self.packages.lock();
        let declared = packages.permission(permission);
        Ok(declared.map(|(info, _)| info.clone()))
    }

    fn get_permission_group_info(&self, group: &str) -> Result<Option<PermissionGroupInfo>> {
        Ok(self.packages.lock().permission_group(group).cloned())
    }

    fn get_permission_flags(&self, permission: &str, package: &str, user_id: i32) -> Result<i32> {
        enforce_calling(GRANT_RUNTIME_PERMISSIONS, "getPermissionFlags()")?;
        let user_id = user(user_id)?;
        Ok(self
            .packages
            .lock()
            .permission_flags(package, permission, user_id))
    }

    fn update_permission_flags(
        &self,
        permission: &str,
        package: &str,
        mask: i32,
        values: i32,
        user_id: i32,
    ) -> Result<()> {
        enforce_calling(GRANT_RUNTIME_PERMISSIONS, "updatePermissionFlags()")?;
        let user_id = user(user_id)?;
        Ok(self.edit(|packages| {
            packages.update_permission_flags(package, permission, user_id, (mask, values));
        })?)
    }

    fn should_show_request_permission_rationale(
        &self,
        permission: &str,
        package: &str,
        user_id: i32,
    ) -> Result<bool> {
        let user_id = user(user_id)?;
        // What the user has told another app is not the caller's business.
        let is_own = self.uid_of(package, user_id) == Ok(binder::calling_uid());
        Ok(is_own
            && self
                .packages
                .lock()
                .should_show_rationale(package, permission, user_id))
    }

    fn grant_runtime_permission(
        &self,
        package: &str,
        permission: &str,
        user_id: i32,
    ) -> Result<()> {
        enforce_calling(GRANT_RUNTIME_PERMISSIONS, "grantRuntimePermission()")?;
        self.set_granted(package, permission, user(user_id)?, true)
    }

    fn revoke_runtime_permission(
        &self,
        package: &str,
        permission: &str,
        user_id: i32,
    ) -> Result<()> {
        enforce_calling(REVOKE_RUNTIME_PERMISSIONS, "revokeRuntimePermission()")?;
        self.set_granted(package, permission, user(user_id)?, false)
    }

    fn set_application_enabled_setting(
        &self,
        package: &str,
        state: i32,
        flags: i32,
        user_id: i32,
    ) -> Result<()> {
        let user_id = user(user_id)?;
        self.enforce_owner_or(CHANGE_COMPONENT_ENABLED_STATE, package, user_id)?;
        self.set_enabled(package, None, state, flags, user_id)
    }

    fn set_component_enabled_setting(
        &self,
        name: &ComponentName,
        state: i32,
        flags: i32,
        user_id: i32,
    ) -> Result<()> {
        let user_id = user(user_id)?;
        self.enforce_owner_or(CHANGE_COMPONENT_ENABLED_STATE, &name.package, user_id)?;
        self.set_enabled(&name.package, Some(&name.class), state, flags, user_id)
    }

    fn get_application_enabled_setting(&self, package: &str, user_id: i32) -> Result<i32> {
        let user_id = user(user_id)?;
        let state = self
            .packages
            .lock()
            .view(package, user_id)
            .map(|view| view.state.enabled);
        state.ok_or_else(|| unknown_package(package))
    }

    fn get_component_enabled_setting(&self, name: &ComponentName, user_id: i32) -> Result<i32> {
        let user_id = user(user_id)?;
        let packages = self.packages.lock();
        let view = packages.view(&name.package, user_id);
        let states = &view
            .ok_or_else(|| unknown_package(&name.package))?
            .state
            .components;
        Ok(states.get(&name.class).copied().unwrap_or_default())
    }

    fn add_preferred_activity(
        &self,
        intent: &Intent,
        activity: &ComponentName,
        user_id: i32,
    ) -> Result<()> {
        enforce_calling(SET_PREFERRED_APPLICATIONS, "addPreferredActivity()")?;
        let user_id = user(user_id)?;
        if self.edit(|packages| packages.prefer(intent, activity, user_id))? {
            return Ok(());
        }
        let why = format!("{activity} does not take {intent}");
        Err(Error::IllegalArgument(why))
    }

    fn clear_package_preferred_activities(&self, package: &str, user_id: i32) -> Result<()> {
        let user_id = user(user_id)?;
        self.enforce_owner_or(SET_PREFERRED_APPLICATIONS, package, user_id)?;
        Ok(self.edit(|packages| packages.clear_preferences(package, user_id))?)
    }

    fn delete_package(&self, package: &str, flags: i32) -> Result<()> {
        enforce_calling(DELETE_PACKAGES, "deletePackage()")?;
        self.uninstall(package, flags & DELETE_KEEP_DATA != 0)
            .map_err(Error::IllegalState)
    }

    fn clear_application_user_data(&self, package: &str, user_id: i32) -> Result<()> {
        enforce_calling(CLEAR_APP_USER_DATA, "clearApplicationUserData()")?;
        self.clear_data(package, user(user_id)?)
    }

    fn get_preferred_activity(
        &self,
        intent: &Intent,
        user_id: i32,
    ) -> Result<Option<ComponentName>> {
        let user_id = user(user_id)?;
        let packages = self.packages.lock();
        let found = packages.query(Kind::Activity, intent, MATCH_DEFAULT_ONLY, user_id);
        let preferred = packages.preferred(intent, &found, user_id);
        Ok(preferred.and_then(|found| Some(found.component_info()?.name.clone())))
    }
}
