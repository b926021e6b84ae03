//! Which packages may be added, and what adding and removing one does to the tables.
//! Android: `installPackageLI`, `scanPackageLI` and `deletePackageLIF`.

use super::TAG;
use super::claims::{AppIds, Claim};
use super::system_config::LIBRARIES;
use super::{InstallTimes, Installed, PackageSetting, Packages, UserState};
use alloc::sync::Arc;
use alloc::{collections::BTreeSet, string::String, vec::Vec};
use apk::{Kind, Reason, Result, SDK_VERSION};
use content::pm::PLATFORM_PACKAGE;
use content::user_handle::{FIRST_APPLICATION_UID, LAST_APPLICATION_UID, SHELL_UID, SYSTEM_UID};

/// The shared users that have a fixed uid, for packages of the system image.
const FIXED_USERS: [(&str, u32); 2] = [
    ("android.uid.system", SYSTEM_UID),
    ("android.uid.shell", SHELL_UID),
];

impl Installed {
    /// What only an install checks. The scan must still take what an earlier release has let in.
    pub fn check_needs(&self, may_be_test: bool) -> Result<()> {
        let name = self.name();
        if let Some(refusal) = &self.manifest.refusal {
            return Err(refusal.clone());
        }
        if self.manifest.info.application.test_only && !may_be_test {
            let why = format_args!("{name} is marked android:testOnly, so it needs -t");
            return Err(Reason::TEST_ONLY.because(why));
        }
        let required = self.manifest.uses_libraries.iter().filter(|it| it.required);
        let mut names = required.map(|library| library.name.as_str());
        match names.find(|library| !LIBRARIES.contains(library)) {
            Some(library) => Err(Reason::MISSING_SHARED_LIBRARY.because(format_args!(
                "Package {name} requires unavailable shared library {library}; failing!"
            ))),
            None => Ok(()),
        }
    }

    fn shared_user(&self) -> Option<&str> {
        self.manifest.info.shared_user_id.as_deref()
    }
}

impl Packages {
    /// Checks a package against those that are installed, and returns the app id that it would get.
    /// If it is an update, it is marked as the system's or not as the version before it was.
    pub fn admit(&self, new: &mut Installed, may_downgrade: bool) -> Result<u32> {
        let needed = new.manifest.min_sdk_version;
        if needed > SDK_VERSION {
            let why = format_args!("Requires newer sdk version #{needed} (this is #{SDK_VERSION})");
            return Err(Reason::OLDER_SDK.because(why));
        }
        if let Some(old) = self.get(new.name()) {
            if new.name() == PLATFORM_PACKAGE {
                let why = "The package android cannot be replaced";
                return Err(Reason::DUPLICATE_PACKAGE.because(why));
            }
            let [from, to] = [old, &*new].map(|package| package.manifest.info.version_code);
            if to < from && !may_downgrade {
                let why = format_args!("Version code {to} is older than the current {from}");
                return Err(Reason::VERSION_DOWNGRADE.because(why));
            }
            new.is_system = old.is_system;
        }
        self.check_authorities(new)?;
        self.drop_foreign_declarations(new);
        self.app_id_for(new)
    }

    fn check_authorities(&self, new: &Installed) -> Result<()> {
        for claim in new.claims() {
            if let Claim::Authority(name) = &claim
                && let Some(owner) = self
                    .claims
                    .owners(&claim)
                    .find(|owner| *owner != new.name())
            {
                let why = format_args!("The provider name {name} is already used by {owner}");
                return Err(Reason::CONFLICTING_PROVIDER.because(why));
            }
        }
        Ok(())
    }

    /// Who owns a permission that `new` declares, if that is a package of the other signer. As on
    /// Android, packages of one signer may each declare it.
    fn foreign_owner(&self, new: &Installed, permission: &str) -> Option<&str> {
        let is_system = self.get(new.name()).unwrap_or(new).is_system;
        let (_, owner) = self.permission(permission)?;
        (owner.is_system != is_system).then(|| owner.name())
    }

    /// Refuses to install what declares another's permission. The platform's are exempt, since an
    /// app may be older than they are.
    pub fn check_declarations(&self, new: &Installed) -> Result<()> {
        for name in new.manifest.info.permissions.iter().map(|it| &it.name) {
            let owner = self.foreign_owner(new, name);
            if let Some(owner) = owner.filter(|owner| *owner != PLATFORM_PACKAGE) {
                let why = format_args!("The permission {name} is already owned by {owner}");
                return Err(Reason::DUPLICATE_PERMISSION.because(why));
            }
        }
        Ok(())
    }

    /// A new system image may declare what an installed app does. That app must stay.
    fn drop_foreign_declarations(&self, new: &mut Installed) {
        let mut declared = core::mem::take(&mut new.manifest.info.permissions);
        declared.retain(|permission| {
            let (name, package) = (&permission.name, new.name());
            let owner = self.foreign_owner(new, name);
            if let Some(owner) = owner {
                log::warn!(target: TAG, "Ignoring {package}'s permission {name}: {owner} owns it");
            }
            owner.is_none()
        });
        new.manifest.info.permissions = declared;
    }

    fn app_id_for(&self, new: &Installed) -> Result<u32> {
        let shared_id = match new.shared_user() {
            Some(name) => self.shared_app_id(name, new.is_system)?,
            None => None,
        };
        match self.settings.packages.get(new.name()) {
            Some(old) if old.shared_user.as_deref() == new.shared_user() => Ok(old.app_id),
            Some(_) => {
                let why = "An update cannot change its sharedUserId";
                Err(Reason::SHARED_USER_INCOMPATIBLE.because(why))
            }
            None => shared_id
                .or(self.app_ids.lowest_free())
                .ok_or_else(|| Reason::INSUFFICIENT_STORAGE.because("All uids are taken")),
        }
    }

    /// The app id of a shared user, if it has one yet.
    fn shared_app_id(&self, name: &str, is_system: bool) -> Result<Option<u32>> {
        let fixed = FIXED_USERS.iter().find(|user| user.0 == name);
        let mut peers = self.all().filter(|peer| peer.shared_user() == Some(name));
        if (fixed.is_some() && !is_system) || peers.any(|peer| peer.is_system != is_system) {
            let why = "Only a package of the system image can share a uid with one";
            return Err(Reason::SHARED_USER_INCOMPATIBLE.because(why));
        }
        // The same holds for a package that has only a setting, as before the scan has met it.
        let peer = self.settings.packages.values().find(|setting| {
            setting.shared_user.as_deref() == Some(name)
                && setting.image_version.is_some() == is_system
        });
        Ok(fixed.map(|&(_, id)| id).or(peer.map(|peer| peer.app_id)))
    }

    /// Makes `new` the installed version of a package, and returns the one that was.
    fn replace(&mut self, name: &str, new: Option<Arc<Installed>>) -> Option<Arc<Installed>> {
        let old = self.installed.remove(name);
        old.iter().for_each(|old| self.claims.remove(old));
        if let Some(new) = new {
            self.claims.add(&new);
            self.installed.insert(name.into(), new);
        }
        old
    }

    /// Adds a package that has been [admitted](Self::admit), and returns the one that it replaces.
    pub fn add(&mut self, mut new: Installed, app_id: u32) -> Option<Arc<Installed>> {
        if !new.is_system {
            // Or any app could make itself the only choice, for Home too.
            let activities = new.manifest.components.iter_mut();
            let activities =
                activities.filter(|component| component.declared.kind() == Kind::Activity);
            for filter in activities.flat_map(|activity| &mut activity.filters) {
                filter.filter.priority = filter.filter.priority.min(0);
            }
        }
        let name = String::from(new.name());
        let setting = self
            .settings
            .packages
            .entry(name.clone())
            .or_insert(PackageSetting {
                app_id,
                shared_user: new.manifest.info.shared_user_id.clone(),
                ..PackageSetting::default()
            });
        setting.code_path.clone_from(&new.path);
        if new.is_in_image() {
            setting.image_version = Some(new.manifest.info.version_code);
        } else if !new.is_system {
            setting.image_version = None;
        }
        for &user_id in &self.settings.users {
            setting.users.entry(user_id).or_insert(UserState::new(&new));
        }
        self.app_ids.take(app_id);
        let old = self.replace(&name, Some(Arc::new(new)))?;
        if old.is_in_image() {
            self.hidden.insert(name, old.clone());
        }
        Some(old)
    }

    /// [`Self::add`] for an install, which also squares the users' grants with the new manifest.
    pub fn install(&mut self, new: Installed, app_id: u32) -> Option<Arc<Installed>> {
        let name = String::from(new.name());
        self.keep_install_grants(&name);
        let groups = self.groups_of_grants();
        let old = self.add(new, app_id);
        self.revoke_unrequested(&name);
        self.revoke_if_group_changed(&groups);
        self.join_shared_user(&name);
        old
    }

    /// Remembers that a version of a package has come at `time`, and from whom.
    pub fn note_install(&mut self, name: &str, time: u64, installer: Option<String>) {
        if let Some(setting) = self.settings.packages.get_mut(name) {
            setting.installer = installer;
            setting.times = Some(InstallTimes {
                first_install: setting.times.map_or(time, |times| times.first_install),
                last_update: time,
            });
        }
    }

    /// Gives its file's time to each APK that nobody has seen come, or that came before times were
    /// kept. The scan does that last, when it knows whether the image's APK or an update counts.
    pub fn date_unseen(&mut self, saved: &super::Settings, written_at: impl Fn(&str) -> u64) {
        for (name, package) in self.installed.clone() {
            let setting = &self.settings.packages[&name];
            let is_same = saved.packages.get(&name).is_some_and(|old| {
                old.code_path == package.path
                    && (!package.is_in_image() || old.image_version == setting.image_version)
            });
            if setting.times.is_none() || !is_same {
                let installer = setting.installer.clone();
                self.note_install(&name, written_at(&package.path), installer);
            }
        }
    }

    /// Gives a package that has been added to one user, or to all. An update takes it from nobody,
    /// and does not force it on those who have uninstalled it unless it names them.
    pub fn install_for(&mut self, name: &str, only: Option<i32>, is_new: bool) {
        let setting = self.settings.packages.get_mut(name);
        for (&user_id, state) in setting.into_iter().flat_map(|setting| &mut setting.users) {
            if is_new || only == Some(user_id) {
                state.uninstalled = only.is_some_and(|only| only != user_id);
            }
        }
    }

    /// Takes back each grant that the installed version of a package does not ask for. The scan
    /// does that last, as it meets the system image's version of a package before the update.
    pub fn revoke_unrequested(&mut self, name: &str) {
        let setting = self.settings.packages.get_mut(name);
        if let Some((package, setting)) = self.installed.get(name).zip(setting) {
            let requested = &package.manifest.info.requested_permissions;
            for state in setting.users.values_mut() {
                state.granted.retain(|name| requested.contains(name));
                state
                    .permission_flags
                    .retain(|name, _| requested.contains(name));
            }
        }
    }

    /// Keeps an app id for a package that has data but no setting, as if after `pm uninstall -k`.
    pub fn reserve(&mut self, name: &str, app_id: u32) {
        let is_apps = (FIRST_APPLICATION_UID..=LAST_APPLICATION_UID).contains(&app_id);
        if is_apps && !self.settings.packages.contains_key(name) {
            let setting = PackageSetting {
                app_id,
                ..PackageSetting::default()
            };
            self.settings.packages.insert(name.into(), setting);
            self.app_ids.take(app_id);
        }
    }

    /// Lets a package that is about to be added have a new uid, if it cannot have its old one.
    /// Returns the setting that it had, which must be put back if the package is then refused.
    pub fn accept_shared_user(&mut self, new: &Installed) -> Option<PackageSetting> {
        let (name, shared_user) = (new.name(), new.shared_user());
        let old = self.settings.packages.get(name);
        let old = old
            .filter(|old| old.shared_user.as_deref() != shared_user)?
            .clone();
        let peers_id = shared_user.and_then(|user| self.shared_app_id(user, new.is_system).ok()?);
        // One that was only reserved has not said which shared user it has.
        if old.users.is_empty() && peers_id.is_none_or(|id| id == old.app_id) {
            self.settings.packages.get_mut(name)?.shared_user = shared_user.map(String::from);
        } else {
            self.settings.packages.remove(name);
        }
        Some(old)
    }

    /// Takes a package out. If it was an update of the system image's, that version comes back.
    pub fn remove(&mut self, name: &str, keeps_data: bool) {
        let groups = self.groups_of_grants();
        let original = self.hidden.remove(name);
        if let Some(setting) = self.settings.packages.get_mut(name) {
            let path = original.as_ref().map(|original| original.path.clone());
            setting.code_path = path.unwrap_or_default();
        }
        if original.is_some() {
            self.replace(name, original);
            self.revoke_if_group_changed(&groups);
            return;
        }
        self.replace(name, None);
        self.revoke_if_group_changed(&groups);
        self.settings
            .preferences
            .retain(|preference| preference.activity.package != name);
        if !keeps_data {
            self.settings.packages.remove(name);
            self.app_ids = AppIds::of(&self.settings);
        }
        // A grant must not pass to a permission that someone else declares by the same name.
        let declared =
            BTreeSet::from_iter(self.permissions().map(|permission| permission.name.clone()));
        let settings = self.settings.packages.values_mut();
        for state in settings.flat_map(|setting| setting.users.values_mut()) {
            state.granted.retain(|name| declared.contains(name));
        }
    }

    /// Gives a user every package, and returns each with its app id.
    pub fn add_user(&mut self, user_id: i32) -> Vec<(String, u32)> {
        self.settings.users.insert(user_id);
        let settings = self.settings.packages.iter_mut();
        let added = settings.filter_map(|(name, setting)| {
            let state = UserState::new(self.installed.get(name)?);
            setting.users.entry(user_id).or_insert(state);
            Some((name.clone(), setting.app_id))
        });
        added.collect()
    }

    /// Forgets a user.
    pub fn remove_user(&mut self, user_id: i32) {
        self.settings.users.remove(&user_id);
        self.settings
            .preferences
            .retain(|preference| preference.user_id != user_id);
        for setting in self.settings.packages.values_mut() {
            setting.users.remove(&user_id);
        }
    }
}

impl Installed {
    /// Whether this very file came with the system image, and so cannot be removed.
    pub fn is_in_image(&self) -> bool {
        !self.path.starts_with("/data/")
    }
}

impl UserState {
    /// An app that the user has never opened is stopped, so that it cannot start itself.
    fn new(package: &Installed) -> Self {
        Self {
            stopped: !package.is_system,
            ..Self::default()
        }
    }
}
