//! Which packages may be added, and what adding and removing one does to the tables.
//! Android: `installPackageLI`, `scanPackageLI` and `deletePackageLIF`.

use super::{Installed, PackageSetting, Packages, UserState};
use alloc::{collections::BTreeSet, string::String, vec::Vec};
use apk::{Declared, Kind, Reason, Result, SDK_VERSION};
use content::pm::PLATFORM_PACKAGE;
use content::user_handle::{FIRST_APPLICATION_UID, LAST_APPLICATION_UID, SHELL_UID, SYSTEM_UID};

/// The shared users that have a fixed uid, for packages of the system image.
const FIXED_USERS: [(&str, u32); 2] = [
    ("android.uid.system", SYSTEM_UID),
    ("android.uid.shell", SHELL_UID),
];

impl Installed {
    fn authorities(&self) -> impl Iterator<Item = &String> {
        (self.manifest.components.iter()).flat_map(|component| match &component.declared {
            Declared::Provider(provider) => &provider.authorities[..],
            _ => &[],
        })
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
            let [from, to] = [old, &*new].map(|it| it.manifest.info.version_code);
            if to < from && !may_downgrade {
                let why = format_args!("Version code {to} is older than the current {from}");
                return Err(Reason::VERSION_DOWNGRADE.because(why));
            }
            new.is_system = old.is_system;
        }
        self.check_conflicts(new)?;
        self.app_id_for(new)
    }

    fn check_conflicts(&self, new: &Installed) -> Result<()> {
        let authorities = BTreeSet::from_iter(new.authorities());
        let permissions =
            BTreeSet::from_iter(new.manifest.info.permissions.iter().map(|it| &it.name));
        for other in self.all().filter(|other| other.name() != new.name()) {
            let owner = other.name();
            if let Some(name) = other.authorities().find(|it| authorities.contains(it)) {
                let why = format_args!("The provider name {name} is already used by {owner}");
                return Err(Reason::CONFLICTING_PROVIDER.because(why));
            }
            // As on Android, packages of one signer may each declare a permission.
            let mut declared = other.manifest.info.permissions.iter().map(|it| &it.name);
            if other.is_system != new.is_system
                && let Some(name) = declared.find(|it| permissions.contains(it))
            {
                let why = format_args!("The permission {name} is already owned by {owner}");
                return Err(Reason::DUPLICATE_PERMISSION.because(why));
            }
        }
        Ok(())
    }

    fn app_id_for(&self, new: &Installed) -> Result<u32> {
        let (settings, shared) = (&self.settings.packages, new.shared_user());
        let refuse = |why: &str| Err(Reason::SHARED_USER_INCOMPATIBLE.because(why));
        let fixed = FIXED_USERS.iter().find(|user| Some(user.0) == shared);
        let mut peers = self
            .all()
            .filter(|it| shared.is_some() && it.shared_user() == shared);
        if (fixed.is_some() && !new.is_system) || peers.any(|it| it.is_system != new.is_system) {
            return refuse("Only a package of the system image can share a uid with one");
        }
        if let Some(old) = settings.get(new.name()) {
            return match old.shared_user.as_deref() == shared {
                true => Ok(old.app_id),
                false => refuse("An update cannot change its sharedUserId"),
            };
        }
        let peer =
            (settings.values()).find(|it| shared.is_some() && it.shared_user.as_deref() == shared);
        let taken = BTreeSet::from_iter(settings.values().map(|it| it.app_id));
        let free = (FIRST_APPLICATION_UID..=LAST_APPLICATION_UID).find(|id| !taken.contains(id));
        let id = fixed.map(|it| it.1).or(peer.map(|it| it.app_id)).or(free);
        id.ok_or_else(|| Reason::INSUFFICIENT_STORAGE.because("All uids are taken"))
    }

    /// Adds a package that has been [admitted](Self::admit), and returns the one that it replaces.
    pub fn add(&mut self, mut new: Installed, app_id: u32) -> Option<Installed> {
        if !new.is_system {
            // Or any app could make itself the only choice, for Home too.
            let activities = new.manifest.components.iter_mut();
            let activities = activities.filter(|it| it.declared.kind() == Kind::Activity);
            for filter in activities.flat_map(|it| &mut it.filters) {
                filter.filter.priority = filter.filter.priority.min(0);
            }
        }
        let name = String::from(new.name());
        let setting = (self.settings.packages.entry(name.clone())).or_insert(PackageSetting {
            app_id,
            shared_user: new.manifest.info.shared_user_id.clone(),
            users: Default::default(),
        });
        for &user_id in &self.settings.users {
            let state = setting.users.entry(user_id).or_insert(UserState::new(&new));
            (state.granted).retain(|it| new.manifest.info.requested_permissions.contains(it));
        }
        let old = self.installed.insert(name.clone(), new)?;
        if old.is_in_image() {
            self.hidden.insert(name, old.clone());
        }
        Some(old)
    }

    /// Takes a package out. If it was an update of the system image's, that version comes back.
    pub fn remove(&mut self, name: &str, keeps_data: bool) {
        if let Some(original) = self.hidden.remove(name) {
            self.installed.insert(name.into(), original);
            return;
        }
        self.installed.remove(name);
        self.settings
            .preferences
            .retain(|it| it.activity.package != name);
        if !keeps_data {
            self.settings.packages.remove(name);
        }
        // A grant must not pass to a permission that someone else declares by the same name.
        let declared = BTreeSet::from_iter(self.permissions().map(|it| it.name.clone()));
        for state in self
            .settings
            .packages
            .values_mut()
            .flat_map(|it| it.users.values_mut())
        {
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
        self.settings.preferences.retain(|it| it.user_id != user_id);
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
