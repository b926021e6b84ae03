//! What a launcher lists. Android: `LauncherAppsService`.

use crate::common::{SystemService, local, stub};
use crate::pm::PackageManagerService;
use alloc::vec::Vec;
use content::user_handle::{self, USER_CURRENT};
use content::{ComponentName, Drawable, Intent};
use interfaces::{ILauncherApps, IOnAppsChangedListener, IPackageManager, LauncherActivityInfo};
use parcel::{Binder, Interface, Result, Strong};
use sys::sync::Arc;

/// The service `launcherapps`.
pub struct LauncherAppsService(&'static PackageManagerService);

impl Interface for LauncherAppsService {}

impl SystemService for LauncherAppsService {
    const NAME: &str = "launcherapps";

    fn new() -> Self {
        Self(local::get())
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn ILauncherApps>(self)
    }
}

impl ILauncherApps for LauncherAppsService {
    /// Step 32. AOSP: `LauncherAppsService.getLauncherActivities`. The Launcher reaches it through
    /// `LauncherApps.getActivityList`.
    #[inline(never)]
    fn get_activity_list(&self, package: Option<&str>) -> Result<Vec<LauncherActivityInfo>> {
        liblog::step!("LauncherAppsService.getLauncherActivities");
        let mut intent = Intent::launcher();
        intent.package = package.map(Into::into);
        let found = self.0.query_intent_activities(&intent, 0, USER_CURRENT)?;
        let packages = self.0.packages.lock();
        let entries = found.into_iter().filter_map(|found| {
            let activity = found.activity_info?.component;
            let package = packages.get(&activity.name.package)?;
            Some(LauncherActivityInfo {
                version_code: package.manifest.info.version_code,
                system: activity.application.system,
                component: activity.name,
                label: activity.label,
                icon: activity.icon,
            })
        });
        Ok(entries.collect())
    }

    fn get_activity_icon(&self, name: &ComponentName) -> Result<Option<Drawable>> {
        let activity = self.0.get_activity_info(name, 0, USER_CURRENT)?;
        let icon = activity.and_then(|activity| activity.component.icon);
        icon.map_or(Ok(None), |icon| self.0.load_icon(&name.package, &icon))
    }

    fn is_activity_enabled(&self, name: &ComponentName) -> Result<bool> {
        Ok(self.0.get_activity_info(name, 0, USER_CURRENT)?.is_some())
    }

    fn add_on_apps_changed_listener(
        &self,
        listener: &Strong<dyn IOnAppsChangedListener>,
    ) -> Result<()> {
        let uid = binder::calling_uid();
        self.0
            .launchers
            .register(listener, uid, user_handle::user_id(uid))
    }

    fn remove_on_apps_changed_listener(
        &self,
        listener: &Strong<dyn IOnAppsChangedListener>,
    ) -> Result<()> {
        self.0.launchers.unregister(listener.as_binder());
        Ok(())
    }
}
