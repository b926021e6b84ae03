//! The calls of the other services. Android: `PackageManagerInternalImpl`.

use crate::pm::internal::PackageManagerInternal;
use crate::pm::{PackageManagerService, TAG, installer};
use alloc::{string::String, vec::Vec};
use apk::Kind;
use content::pm::*;
use content::{Intent, user_handle};

impl PackageManagerInternal for PackageManagerService {
    /// Step 18. AOSP: `PackageManagerService.resolveIntent`.
    #[inline(never)]
    fn resolve_activity(&self, intent: &Intent, user_id: i32) -> Option<ActivityInfo> {
        liblog::step!("PackageManagerService.resolveIntent");
        let packages = self.packages.lock();
        let best = packages.resolve(intent, MATCH_DEFAULT_ONLY, user_id)?;
        best.activity_info
    }

    fn query_receivers(&self, intent: &Intent, user_id: i32) -> Vec<ResolveInfo> {
        let packages = self.packages.lock();
        packages.query(Kind::Receiver, intent, 0, user_id)
    }

    fn resolve_service(&self, intent: &Intent, user_id: i32) -> Option<ServiceInfo> {
        let packages = self.packages.lock();
        let found = packages.query(Kind::Service, intent, 0, user_id);
        found.into_iter().next()?.service_info
    }

    fn resolve_provider(&self, authority: &str, user_id: i32) -> Option<ProviderInfo> {
        self.packages.lock().provider(authority, 0, user_id)
    }

    fn query_providers(&self, process_name: &str, uid: u32) -> Vec<ProviderInfo> {
        let runs_there =
            |provider: &ProviderInfo, own| own == uid && provider.process_name == process_name;
        self.packages
            .lock()
            .providers(0, user_handle::user_id(uid), runs_there)
    }

    fn application_info(&self, package: &str, user_id: i32) -> Option<ApplicationInfo> {
        let info = self.packages.lock().view(package, user_id)?.application();
        info.enabled.then_some(info)
    }

    fn persistent_applications(&self) -> Vec<ApplicationInfo> {
        let packages = self.packages.lock();
        let all = packages
            .views(user_handle::USER_SYSTEM)
            .map(|view| view.application());
        all.filter(|app| app.persistent && app.enabled).collect()
    }

    fn permission_info(&self, name: &str) -> Option<content::PermissionInfo> {
        Some(self.packages.lock().permission(name)?.0.clone())
    }

    fn packages_for_uid(&self, uid: u32) -> Vec<String> {
        let packages = self.packages.lock();
        let views = packages.views_of_uid(uid);
        views.map(|view| view.package.name().into()).collect()
    }

    fn is_protected_broadcast(&self, action: &str) -> bool {
        self.packages.lock().is_protected_broadcast(action)
    }

    fn set_package_stopped(&self, package: &str, user_id: i32, stopped: bool) {
        let old = self
            .packages
            .lock()
            .view(package, user_id)
            .map(|view| view.state.stopped);
        if old == Some(!stopped) {
            self.note(|packages| {
                packages
                    .state_mut(package, user_id)
                    .map(|state| state.stopped = stopped)
            });
        }
    }

    fn clear_preferred_activities(&self, package: &str, user_id: i32) {
        self.note(|packages| packages.clear_preferences(package, user_id));
    }

    fn known_users(&self) -> Vec<i32> {
        self.users()
    }

    fn has_settings_for(&self, package: &str, user_id: i32) -> bool {
        let packages = self.packages.lock();
        let setting = packages.settings.packages.get(package);
        setting.is_some_and(|setting| setting.users.contains_key(&user_id))
    }

    fn create_user(&self, user_id: i32) {
        for (package, app_id) in self.note(|packages| packages.add_user(user_id)) {
            if let Err(error) = installer::create_data(&package, app_id, &[user_id]) {
                log::error!(target: TAG, "No folder for {package} of user {user_id}: {error}");
            }
        }
    }

    fn remove_user(&self, user_id: i32) {
        self.note(|packages| packages.remove_user(user_id));
        for app_id in self.app_ids() {
            installer::retire_uid(user_id, app_id);
        }
        installer::try_call(|installd| installd.destroy_user_data(user_id));
    }
}
