//! The apps and icons that have been loaded. Android: `AllAppsList` and `IconCache`.

use alloc::collections::{BTreeMap, BTreeSet};
use sdk::Picture;
use sdk::interfaces::{ILauncherApps, LauncherActivityInfo};
use sdk::prelude::*;

/// An app, ready to show.
#[derive(Clone)]
pub struct AppInfo {
    pub component: ComponentName,
    pub label: String,
    pub icon: Picture,
}

/// Asks the system only for what it does not hold, or what has changed.
#[derive(Default)]
pub struct AllAppsList {
    by_package: BTreeMap<String, Vec<LauncherActivityInfo>>,
    icons: BTreeMap<ComponentName, Picture>,
    /// Whether the whole list has been asked for.
    is_loaded: bool,
    changed: BTreeSet<String>,
}

impl AllAppsList {
    pub fn invalidate(&mut self, package: &str) {
        self.by_package.remove(package);
        self.icons
            .retain(|component, _| component.package != package);
        self.changed.insert(package.into());
    }

    pub fn of_package(
        &mut self,
        service: &dyn ILauncherApps,
        package: &str,
    ) -> Result<Vec<LauncherActivityInfo>> {
        if !self.by_package.contains_key(package) {
            self.by_package
                .insert(package.into(), service.get_activity_list(Some(package))?);
        }
        Ok(self.by_package[package].clone())
    }

    /// All apps, by label whatever its case.
    pub fn sorted(&mut self, service: &dyn ILauncherApps) -> Result<Vec<LauncherActivityInfo>> {
        if !self.is_loaded {
            self.by_package.clear();
            for app in service.get_activity_list(None)? {
                self.by_package
                    .entry(app.component.package.clone())
                    .or_default()
                    .push(app);
            }
            self.is_loaded = true;
        }
        while let Some(package) = self.changed.pop_first() {
            self.of_package(service, &package)?;
        }
        let mut apps = Vec::from_iter(self.by_package.values().flatten().cloned());
        apps.sort_by_cached_key(|app| (app.label.trim().to_lowercase(), app.component.clone()));
        Ok(apps)
    }

    pub fn with_icon(
        &mut self,
        service: &dyn ILauncherApps,
        app: &LauncherActivityInfo,
    ) -> AppInfo {
        let load = || Picture::new(service.get_activity_icon(&app.component).ok().flatten());
        AppInfo {
            icon: self
                .icons
                .entry(app.component.clone())
                .or_insert_with(load)
                .clone(),
            component: app.component.clone(),
            label: app.label.clone(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use sdk::content::Drawable;
    use sdk::interfaces::IOnAppsChangedListener;
    use std::sync::Mutex;

    /// Each app's package is its label. The second list is what has been asked.
    struct Installed(Mutex<Vec<&'static str>>, Mutex<Vec<String>>);

    impl Interface for Installed {}

    impl ILauncherApps for Installed {
        fn get_activity_list(&self, package: Option<&str>) -> Result<Vec<LauncherActivityInfo>> {
            self.1
                .lock()
                .unwrap()
                .push(format!("list {}", package.unwrap_or("all")));
            let app = |label: &str| LauncherActivityInfo {
                component: ComponentName::new(label, ".Main"),
                label: label.into(),
                icon: None,
                version_code: 1,
                system: false,
            };
            let labels = self.0.lock().unwrap().clone().into_iter();
            Ok(labels
                .filter(|label| package.is_none_or(|name| name == *label))
                .map(app)
                .collect())
        }

        fn get_activity_icon(&self, component: &ComponentName) -> Result<Option<Drawable>> {
            self.1
                .lock()
                .unwrap()
                .push(format!("icon {}", component.package));
            Ok(None)
        }

        fn is_activity_enabled(&self, _: &ComponentName) -> Result<bool> {
            Err(Error::UnknownTransaction)
        }

        fn add_on_apps_changed_listener(
            &self,
            _: &Strong<dyn IOnAppsChangedListener>,
        ) -> Result<()> {
            Err(Error::UnknownTransaction)
        }

        fn remove_on_apps_changed_listener(
            &self,
            _: &Strong<dyn IOnAppsChangedListener>,
        ) -> Result<()> {
            Err(Error::UnknownTransaction)
        }
    }

    #[test]
    fn apps_are_sorted_by_label_and_only_what_has_changed_is_loaded_again() {
        let system = Installed(Mutex::new(vec!["Zoo", "bee", "Ant"]), Mutex::default());
        let load = |list: &mut AllAppsList| {
            let sorted = list.sorted(&system).unwrap();
            let labels =
                Vec::from_iter(sorted.iter().map(|app| list.with_icon(&system, app).label));
            (
                labels.join(" "),
                core::mem::take(&mut *system.1.lock().unwrap()).join(", "),
            )
        };
        let mut list = AllAppsList::default();
        let all = "list all, icon Ant, icon bee, icon Zoo";
        assert_eq!(load(&mut list), ("Ant bee Zoo".into(), all.into()));
        assert_eq!(load(&mut list), ("Ant bee Zoo".into(), "".into()));

        *system.0.lock().unwrap() = vec!["Zoo", "Ant", "Cat"];
        list.invalidate("bee");
        list.invalidate("Cat");
        assert_eq!(
            load(&mut list),
            ("Ant Cat Zoo".into(), "list Cat, list bee, icon Cat".into())
        );
    }
}
