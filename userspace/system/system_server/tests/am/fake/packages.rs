//! A package manager that is told what is installed.

use std::collections::BTreeSet;
use std::sync::Mutex;

use content::user_handle::{self, FIRST_APPLICATION_UID};
use content::{ActivityInfo, ApplicationInfo, ComponentInfo, Intent, IntentFilter, LaunchMode};
use content::{PermissionInfo, ProviderInfo, ResolveInfo, ServiceInfo, pm::Protection};
use system_server::pm::internal::PackageManagerInternal;

use super::name;

#[derive(Default)]
pub struct Packages {
    pub apps: Vec<ApplicationInfo>,
    pub activities: Vec<ActivityInfo>,
    pub receivers: Vec<(ActivityInfo, IntentFilter)>,
    pub services: Vec<ServiceInfo>,
    pub providers: Vec<ProviderInfo>,
    /// Each package with a permission that it holds.
    pub granted: Vec<(&'static str, &'static str)>,
    stopped: Mutex<BTreeSet<String>>,
}

impl Packages {
    /// Standard activities with these names.
    pub fn with(classes: &str) -> Self {
        let add = |packages: Self, class| packages.activity(class, super::plain);
        classes.split_whitespace().fold(Self::default(), add)
    }

    /// Changes an application. It must come before its components.
    pub fn app(mut self, package: &str, change: impl FnOnce(&mut ApplicationInfo)) -> Self {
        change(self.application(package));
        self
    }

    /// Has an application's code opt in to the limits. It must come before its components.
    pub fn limited(self, package: &str) -> Self {
        self.app(package, |app| app.follows_target_sdk = true)
    }

    pub fn activity(mut self, class: &str, change: impl FnOnce(&mut ActivityInfo)) -> Self {
        let mut info = ActivityInfo::default();
        info.component = self.component(class);
        info.task_affinity = Some(info.name.package.clone());
        info.screen_orientation = -1;
        change(&mut info);
        self.activities.push(info);
        self
    }

    pub fn mode(self, class: &str, mode: LaunchMode) -> Self {
        self.activity(class, |info| info.launch_mode = mode)
    }

    pub fn home(self) -> Self {
        self.activity("home/Home", |info| {
            info.launch_mode = LaunchMode::SingleTask;
            info.state_not_needed = true;
        })
    }

    pub fn service(mut self, class: &str, change: impl FnOnce(&mut ServiceInfo)) -> Self {
        let mut info = ServiceInfo::default();
        info.component = self.component(class);
        change(&mut info);
        self.services.push(info);
        self
    }

    pub fn receiver(mut self, class: &str, filter: IntentFilter) -> Self {
        let mut info = ActivityInfo::default();
        info.component = self.component(class);
        self.receivers.push((info, filter));
        self
    }

    /// A provider whose authority is its package's name.
    pub fn provider(mut self, class: &str, change: impl FnOnce(&mut ProviderInfo)) -> Self {
        let mut info = ProviderInfo::default();
        info.component = self.component(class);
        info.authorities = vec![info.name.package.clone()];
        change(&mut info);
        self.providers.push(info);
        self
    }

    pub fn grant(mut self, package: &'static str, permission: &'static str) -> Self {
        self.granted.push((package, permission));
        self
    }

    fn application(&mut self, package: &str) -> &mut ApplicationInfo {
        let known = self.apps.iter().position(|app| app.package_name == package);
        let index = known.unwrap_or_else(|| {
            let mut app = ApplicationInfo::default();
            app.package_name = package.into();
            app.process_name = package.into();
            app.uid = FIRST_APPLICATION_UID + self.apps.len() as u32;
            app.target_sdk_version = 28;
            self.apps.push(app);
            self.apps.len() - 1
        });
        &mut self.apps[index]
    }

    fn component(&mut self, class: &str) -> ComponentInfo {
        let mut info = ComponentInfo::default();
        info.name = name(class);
        info.application = self.application(&info.name.package).clone();
        info.process_name = info.application.process_name.clone();
        info.exported = true;
        info
    }

    fn for_user<T>(&self, info: &T, user_id: i32) -> T
    where
        T: Clone + std::ops::DerefMut<Target = ComponentInfo>,
    {
        let mut info = info.clone();
        let app = &mut info.application;
        app.uid = user_handle::uid(user_id, app.uid);
        app.stopped = self.stopped.lock().unwrap().contains(&app.package_name);
        info
    }
}

impl PackageManagerInternal for Packages {
    fn resolve_activity(&self, intent: &Intent, user_id: i32) -> Option<ActivityInfo> {
        let wanted = match &intent.component {
            Some(component) => component.clone(),
            None if intent.has_category(Intent::CATEGORY_HOME) => name("home/Home"),
            None if intent.has_action(Intent::ACTION_FACTORY_TEST) => name("factory/Test"),
            None => return None,
        };
        let info = self.activities.iter().find(|info| info.name == wanted)?;
        Some(self.for_user(info, user_id))
    }

    fn query_receivers(&self, intent: &Intent, user_id: i32) -> Vec<ResolveInfo> {
        let takes_it = |(info, filter): &&(ActivityInfo, IntentFilter)| match &intent.component {
            Some(component) => *component == info.name,
            None => {
                filter.matches(intent).is_ok()
                    && intent
                        .package
                        .as_ref()
                        .is_none_or(|package| *package == info.name.package)
            }
        };
        let describe = |(info, filter): &(ActivityInfo, IntentFilter)| {
            let mut found = ResolveInfo::default();
            found.activity_info = Some(self.for_user(info, user_id));
            found.priority = filter.priority;
            found
        };
        self.receivers
            .iter()
            .filter(takes_it)
            .map(describe)
            .collect()
    }

    fn resolve_service(&self, intent: &Intent, user_id: i32) -> Option<ServiceInfo> {
        let is_it = |info: &&ServiceInfo| Some(&info.name) == intent.component.as_ref();
        Some(self.for_user(self.services.iter().find(is_it)?, user_id))
    }

    fn resolve_provider(&self, authority: &str, user_id: i32) -> Option<ProviderInfo> {
        let is_it = |info: &&ProviderInfo| info.authorities[0] == authority;
        Some(self.for_user(self.providers.iter().find(is_it)?, user_id))
    }

    fn query_providers(&self, process_name: &str, uid: u32) -> Vec<ProviderInfo> {
        let own = self
            .providers
            .iter()
            .filter(|info| info.process_name == process_name);
        own.map(|info| self.for_user(info, user_handle::user_id(uid)))
            .collect()
    }

    fn application_info(&self, package: &str, _user_id: i32) -> Option<ApplicationInfo> {
        self.apps
            .iter()
            .find(|app| app.package_name == package)
            .cloned()
    }

    fn persistent_applications(&self) -> Vec<ApplicationInfo> {
        self.apps
            .iter()
            .filter(|app| app.persistent)
            .cloned()
            .collect()
    }

    fn packages_for_uid(&self, uid: u32) -> Vec<String> {
        let own = self
            .apps
            .iter()
            .filter(|app| app.uid == user_handle::app_id(uid));
        own.map(|app| app.package_name.clone()).collect()
    }

    /// A permission is as its name says: `signature`, `signature|privileged`, or else normal.
    fn permission_info(&self, name: &str) -> Option<PermissionInfo> {
        let mut info = PermissionInfo::default();
        if name.starts_with("signature") {
            info.protection = Protection::Signature;
        }
        if name.ends_with("privileged") {
            info.protection_flags = PermissionInfo::PROTECTION_FLAG_PRIVILEGED;
        }
        Some(info)
    }

    fn is_protected_broadcast(&self, action: &str) -> bool {
        action == Intent::ACTION_BOOT_COMPLETED
    }

    fn set_package_stopped(&self, package: &str, _user_id: i32, stopped: bool) {
        let mut all = self.stopped.lock().unwrap();
        if stopped {
            all.insert(package.into())
        } else {
            all.remove(package)
        };
    }

    fn clear_preferred_activities(&self, package: &str, _user_id: i32) {
        log::info!("cleared the preferred activities of {package}");
    }

    fn known_users(&self) -> Vec<i32> {
        vec![0]
    }

    fn has_settings_for(&self, _: &str, _: i32) -> bool {
        unreachable!("only the usage statistics ask")
    }

    fn create_user(&self, _user_id: i32) {}

    fn remove_user(&self, _user_id: i32) {}
}
