//! The package manager's tables and rules, with no I/O.
//!
//! What a manifest says is in [`Installed`], and is read anew at each boot. What has been decided
//! since, such as a uid or a granted permission, is in [`Settings`], and is saved.

mod admit;
mod claims;
mod permissions;
mod resolve;
mod settings;
pub mod system_config;

pub use resolve::Choice;
pub use settings::{InstallTimes, PackageSetting, Preference, Settings, UserState};

use alloc::{collections::BTreeMap, format, string::String, sync::Arc, vec::Vec};
use apk::{Component, Declared, Kind};
use content::pm::*;
use content::{ComponentName, user_handle};

pub(super) const TAG: &str = "PackageManager";

/// A package and its file.
#[derive(Clone, Debug)]
pub struct Installed {
    /// What its manifest declares.
    pub manifest: apk::Package,
    /// Its APK.
    pub path: String,
    /// It came with the system image, or updates a package that did.
    pub is_system: bool,
    /// Its code is DEX, and not a library.
    pub is_java: bool,
}

impl Installed {
    /// The package's name.
    pub fn name(&self) -> &str {
        &self.manifest.info.package_name
    }
}

/// All packages. A copy shares their manifests, so it costs little to try a change on one.
#[derive(Clone, Default)]
pub struct Packages {
    installed: BTreeMap<String, Arc<Installed>>,
    /// The system image's versions of the packages that have been updated.
    hidden: BTreeMap<String, Arc<Installed>>,
    claims: claims::Claims,
    app_ids: claims::AppIds,
    /// It has an entry for each installed package, and for each whose data was kept.
    pub settings: Settings,
}

/// A package as one user has it.
#[derive(Clone, Copy)]
pub struct View<'a> {
    /// The package.
    pub package: &'a Installed,
    /// The user's settings for it.
    pub state: &'a UserState,
    /// What it runs as.
    pub uid: u32,
}

impl Packages {
    /// No packages yet, and the settings that the last system_server left.
    pub fn new(settings: Settings) -> Self {
        Self {
            app_ids: claims::AppIds::of(&settings),
            settings,
            ..Self::default()
        }
    }

    /// One package.
    pub fn get(&self, name: &str) -> Option<&Installed> {
        self.installed.get(name).map(Arc::as_ref)
    }

    /// All of them, by name.
    pub fn all(&self) -> impl Iterator<Item = &Installed> {
        self.installed.values().map(Arc::as_ref)
    }

    /// One package, if the user has it.
    pub fn view(&self, name: &str, user_id: i32) -> Option<View<'_>> {
        let view = self.any_view(name, user_id)?;
        view.state.is_available().then_some(view)
    }

    /// The same, even if it is hidden from this user or uninstalled for them.
    pub fn any_view(&self, name: &str, user_id: i32) -> Option<View<'_>> {
        let setting = self.settings.packages.get(name)?;
        Some(View {
            package: self.installed.get(name)?,
            state: setting.users.get(&user_id)?,
            uid: user_handle::uid(user_id, setting.app_id),
        })
    }

    /// All of a user's packages.
    pub fn views(&self, user_id: i32) -> impl Iterator<Item = View<'_>> {
        self.installed
            .keys()
            .filter_map(move |name| self.view(name, user_id))
    }

    /// The packages that run as `uid`.
    pub fn views_of_uid(&self, uid: u32) -> impl Iterator<Item = View<'_>> {
        self.views(user_handle::user_id(uid))
            .filter(move |view| view.uid == uid)
    }

    /// A user's settings for an installed package.
    pub fn state_mut(&mut self, name: &str, user_id: i32) -> Option<&mut UserState> {
        self.installed.get(name)?;
        let setting = self.settings.packages.get_mut(name)?;
        setting.users.get_mut(&user_id)
    }

    /// The record of one component, if `flags` let it be found.
    pub fn component(
        &self,
        kind: Kind,
        name: &ComponentName,
        flags: i32,
        user_id: i32,
    ) -> Option<Declared> {
        let view = self.view(&name.package, user_id)?;
        let found = view
            .components(kind, flags)
            .find(|component| component.declared.info().name == *name);
        found.map(|component| view.record(component))
    }

    /// The providers that `flags` find and that are `wanted`.
    pub fn providers(
        &self,
        flags: i32,
        user_id: i32,
        wanted: impl Fn(&ProviderInfo, u32) -> bool,
    ) -> Vec<ProviderInfo> {
        let mut found = Vec::new();
        for view in self.views(user_id) {
            for component in view.components(Kind::Provider, flags) {
                if matches!(&component.declared, Declared::Provider(info) if wanted(info, view.uid))
                    && let Declared::Provider(record) = view.record(component)
                {
                    found.push(record);
                }
            }
        }
        found
    }

    /// The provider of an authority.
    pub fn provider(&self, authority: &str, flags: i32, user_id: i32) -> Option<ProviderInfo> {
        let serves =
            |provider: &ProviderInfo, _| provider.authorities.iter().any(|own| own == authority);
        self.providers(flags, user_id, serves).pop()
    }

    /// Whether only the system may broadcast `action`.
    pub fn is_protected_broadcast(&self, action: &str) -> bool {
        let system = self.all().filter(|package| package.is_system);
        system
            .flat_map(|package| &package.manifest.protected_broadcasts)
            .any(|own| own == action)
    }
}

fn is_enabled(state: i32, in_manifest: bool) -> bool {
    match state {
        COMPONENT_ENABLED_STATE_DEFAULT => in_manifest,
        _ => state == COMPONENT_ENABLED_STATE_ENABLED,
    }
}

impl<'a> View<'a> {
    /// Whether the package may run.
    pub fn is_enabled(self) -> bool {
        is_enabled(
            self.state.enabled,
            self.package.manifest.info.application.enabled,
        )
    }

    fn enables(self, component: &ComponentInfo) -> bool {
        let state = self.state.components.get(&component.name.class).copied();
        is_enabled(state.unwrap_or_default(), component.enabled)
    }

    /// The components of one kind that the `MATCH_*` `flags` find.
    pub fn components(self, kind: Kind, flags: i32) -> impl Iterator<Item = &'a Component> {
        let components = self.package.manifest.components.iter();
        components.filter(move |component| {
            let is_usable = self.is_enabled() && self.enables(component.declared.info());
            component.declared.kind() == kind
                && (is_usable || flags & MATCH_DISABLED_COMPONENTS != 0)
                && (self.package.is_system || flags & MATCH_SYSTEM_ONLY == 0)
        })
    }

    /// The application's record, filled in for this user.
    pub fn application(self) -> ApplicationInfo {
        let mut info = self.package.manifest.info.application.clone();
        info.uid = self.uid;
        info.source_dir = self.package.path.clone();
        info.data_dir = format!(
            "/data/user/{}/{}",
            user_handle::user_id(self.uid),
            info.package_name
        );
        info.system = self.package.is_system;
        info.persistent &= info.system;
        info.enabled = self.is_enabled();
        info.stopped = self.state.stopped;
        info
    }

    /// A component's record, filled in for this user.
    pub fn record(self, component: &Component) -> Declared {
        let mut declared = component.declared.clone();
        let info = declared.info_mut();
        info.enabled = self.enables(info);
        info.application = self.application();
        declared
    }

    /// The package's record, with the lists that the `GET_*` `flags` ask for.
    pub fn package_info(self, flags: i32) -> PackageInfo {
        let mut info = self.package.manifest.info.clone();
        info.application = self.application();
        if flags & GET_PERMISSIONS == 0 {
            info.permissions = Default::default();
            info.requested_permissions = Default::default();
        }
        let kinds = [
            (GET_ACTIVITIES, Kind::Activity),
            (GET_RECEIVERS, Kind::Receiver),
            (GET_SERVICES, Kind::Service),
            (GET_PROVIDERS, Kind::Provider),
        ];
        let kinds = kinds.into_iter().filter(|(flag, _)| flags & flag != 0);
        for component in kinds.flat_map(|(_, kind)| self.components(kind, flags)) {
            match self.record(component) {
                Declared::Activity(record) => info.activities.push(record),
                Declared::Receiver(record) => info.receivers.push(record),
                Declared::Service(record) => info.services.push(record),
                Declared::Provider(record) => info.providers.push(record),
            }
        }
        info
    }
}
