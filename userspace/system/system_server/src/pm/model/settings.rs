//! What must outlast a boot, and its file. Android: `Settings`, and `packages.xml`.
//!
//! A record belongs to the one above it that is indented less here. Those with a 2 are new in
//! that version, so a file of version 1 is one that has none of them.
//!
//! ```text
//! package        NAME  APP_ID  SHARED_USER  CODE_PATH
//!   image        VERSION_CODE
//!   times        FIRST_INSTALL  LAST_UPDATE              2
//!   installer    PACKAGE                                 2
//!   state        USER  ENABLED  STOPPED
//!     uninstalled                                        2
//!     hidden                                             2
//!     component  CLASS  ENABLED
//!     grant      PERMISSION
//!     flags      PERMISSION  BITS                        2
//! prefer         USER  TOPIC  ACTIVITY  SEEN...
//! ```

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{string::String, vec::Vec};
use content::ComponentName;
use content::user_handle::{LAST_APPLICATION_UID, SYSTEM_UID, USER_SYSTEM};
use core::fmt::Display;
use state_file::records::{self, Writer};

const VERSION: u32 = 2;

/// All that is saved.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// The users that have a state. Which users there are is for the user manager to say.
    pub users: BTreeSet<i32>,
    /// By the package's name.
    pub packages: BTreeMap<String, PackageSetting>,
    /// The chooser's saved answers.
    pub preferences: Vec<Preference>,
}

/// What a package keeps through its updates.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PackageSetting {
    /// Its uid, less the user's part.
    pub app_id: u32,
    /// Its `sharedUserId`.
    pub shared_user: Option<String>,
    /// The APK that counts. Empty if the package has gone, and only its data is kept.
    pub code_path: String,
    /// The version code of the system image's APK of it, if there is one.
    pub image_version: Option<i32>,
    /// Unknown until the scan has met its APK.
    pub times: Option<InstallTimes>,
    /// The package that it is said to come from.
    pub installer: Option<String>,
    /// By the user's id.
    pub users: BTreeMap<i32, UserState>,
}

/// In seconds since 1970.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct InstallTimes {
    /// When its first version came.
    pub first_install: u64,
    /// When its latest did.
    pub last_update: u64,
}

/// What one user has decided about one package.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct UserState {
    /// A `COMPONENT_ENABLED_STATE_*`.
    pub enabled: i32,
    /// See `ApplicationInfo::stopped`.
    pub stopped: bool,
    /// The same states, for the classes that have one.
    pub components: BTreeMap<String, i32>,
    /// Dangerous permissions.
    pub granted: BTreeSet<String>,
    /// The `FLAG_PERMISSION_*` bits of the permissions that have any.
    pub permission_flags: BTreeMap<String, i32>,
    /// Only others have the package, or only the system image does.
    pub uninstalled: bool,
    /// `pm hide`.
    pub hidden: bool,
}

impl UserState {
    /// Whether the package exists, as far as this user can tell.
    pub fn is_available(&self) -> bool {
        !self.uninstalled && !self.hidden
    }

    /// Forgets each answer that the user has given about a permission.
    pub fn reset_permissions(&mut self) {
        self.granted.clear();
        self.permission_flags.clear();
    }
}

/// One "Always". Android: `PreferredActivity`.
#[derive(Clone, Debug, PartialEq)]
pub struct Preference {
    /// Who said it.
    pub user_id: i32,
    /// The kind of intent that it is about.
    pub topic: String,
    /// What was chosen.
    pub activity: ComponentName,
    /// What there was to choose from.
    pub seen: Vec<ComponentName>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            users: [USER_SYSTEM].into(),
            packages: BTreeMap::new(),
            preferences: Vec::new(),
        }
    }
}

/// The last package and user that the file has named.
#[derive(Default)]
struct Place {
    package: String,
    user_id: i32,
}

impl Settings {
    /// Reads what it can of a [text](Self::to_text), and says what is wrong with the rest.
    pub fn parse(text: &str) -> (Self, Vec<String>) {
        let (mut settings, mut place) = (Self::default(), Place::default());
        let version = records::version(text).filter(|found| (1..VERSION).contains(found));
        let problems = records::read(text, version.unwrap_or(VERSION), |fields| {
            let added = settings.add(fields, &mut place);
            if added.is_none() {
                // That line may have begun another package, whose grants are not this one's.
                place = Place::default();
            }
            added
        });
        (settings, problems)
    }

    fn add(&mut self, fields: &[&str], place: &mut Place) -> Option<()> {
        let package = self.packages.get_mut(&place.package);
        let user = |text: &str| text.parse::<u16>().ok().map(i32::from);
        match *fields {
            ["package", name, app_id, shared_user, code_path] if !name.is_empty() => {
                let is_usable = |id: &u32| (SYSTEM_UID..=LAST_APPLICATION_UID).contains(id);
                let setting = PackageSetting {
                    app_id: app_id.parse().ok().filter(is_usable)?,
                    shared_user: (!shared_user.is_empty()).then(|| shared_user.into()),
                    code_path: code_path.into(),
                    ..PackageSetting::default()
                };
                place.package = name.into();
                self.packages.insert(name.into(), setting);
            }
            ["image", version] => package?.image_version = Some(version.parse().ok()?),
            ["times", first, last] => {
                package?.times = Some(InstallTimes {
                    first_install: first.parse().ok()?,
                    last_update: last.parse().ok()?,
                });
            }
            ["installer", name] => package?.installer = Some(name.into()),
            ["uninstalled"] => package?.users.get_mut(&place.user_id)?.uninstalled = true,
            ["hidden"] => package?.users.get_mut(&place.user_id)?.hidden = true,
            ["flags", name, bits] => {
                let state = package?.users.get_mut(&place.user_id)?;
                state
                    .permission_flags
                    .insert(name.into(), bits.parse().ok()?);
            }
            ["state", user_id, enabled, stopped] => {
                let state = UserState {
                    enabled: enabled.parse().ok()?,
                    stopped: stopped.parse().ok()?,
                    ..UserState::default()
                };
                place.user_id = user(user_id)?;
                package?.users.insert(place.user_id, state);
                self.users.insert(place.user_id);
            }
            ["component", class, enabled] => {
                let state = package?.users.get_mut(&place.user_id)?;
                state.components.insert(class.into(), enabled.parse().ok()?);
            }
            ["grant", name] => {
                let state = package?.users.get_mut(&place.user_id)?;
                state.granted.insert(name.into());
            }
            ["prefer", user_id, topic, activity, ref seen @ ..] => {
                let seen = seen
                    .iter()
                    .map(|name| ComponentName::unflatten_from_string(name));
                self.preferences.push(Preference {
                    user_id: user(user_id)?,
                    topic: topic.into(),
                    activity: ComponentName::unflatten_from_string(activity)?,
                    seen: seen.collect::<Option<_>>()?,
                });
            }
            _ => return None,
        }
        Some(())
    }

    /// The file.
    pub fn to_text(&self) -> String {
        let mut text = Writer::new(VERSION);
        for (name, setting) in &self.packages {
            let shared_user = setting.shared_user.as_deref().unwrap_or_default();
            let (app_id, code_path) = (setting.app_id, &setting.code_path);
            text.record(&[&"package", name, &app_id, &shared_user, code_path]);
            if let Some(version) = setting.image_version {
                text.record(&[&"image", &version]);
            }
            if let Some(times) = setting.times {
                text.record(&[&"times", &times.first_install, &times.last_update]);
            }
            if let Some(installer) = &setting.installer {
                text.record(&[&"installer", installer]);
            }
            for (user_id, state) in &setting.users {
                text.record(&[&"state", user_id, &state.enabled, &state.stopped]);
                if state.uninstalled {
                    text.record(&[&"uninstalled"]);
                }
                if state.hidden {
                    text.record(&[&"hidden"]);
                }
                for (class, enabled) in &state.components {
                    text.record(&[&"component", class, enabled]);
                }
                for name in &state.granted {
                    text.record(&[&"grant", name]);
                }
                for (name, bits) in &state.permission_flags {
                    text.record(&[&"flags", name, bits]);
                }
            }
        }
        for preference in &self.preferences {
            let names = [&preference.activity].into_iter().chain(&preference.seen);
            let names = Vec::from_iter(names.map(ComponentName::flatten_to_string));
            let head: [&dyn Display; 3] = [&"prefer", &preference.user_id, &preference.topic];
            let names = names.iter().map(|name| name as &dyn Display);
            text.record(&Vec::from_iter(head.into_iter().chain(names)));
        }
        text.finish()
    }
}
