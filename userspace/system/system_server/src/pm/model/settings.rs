//! What must outlast system_server, and its file. Android: `Settings`, and `packages.xml`.
//!
//! The file has a record on each line, with tabs between the fields. A record of a `state` belongs
//! to the `package` above it, and a `component` or a `grant` to the `state` above it.
//!
//! ```text
//! version    1
//! user       USER
//! package    NAME  APP_ID  SHARED_USER
//! state      USER  ENABLED  STOPPED
//! component  CLASS  ENABLED
//! grant      PERMISSION
//! prefer     USER  TOPIC  ACTIVITY  SEEN...
//! ```

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{format, string::String, vec::Vec};
use content::{ComponentName, user_handle::USER_SYSTEM};
use core::fmt;

const VERSION: &str = "version\t1";

/// All that is saved.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// The ids of the users.
    pub users: BTreeSet<i32>,
    /// By the package's name.
    pub packages: BTreeMap<String, PackageSetting>,
    /// The chooser's saved answers.
    pub preferences: Vec<Preference>,
}

/// What a package keeps through its updates.
#[derive(Clone, Debug, PartialEq)]
pub struct PackageSetting {
    /// Its uid, less the user's part.
    pub app_id: u32,
    /// Its `sharedUserId`.
    pub shared_user: Option<String>,
    /// By the user's id.
    pub users: BTreeMap<i32, UserState>,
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

/// Names come from manifests and intents, and must not be able to end a field or a line.
const ESCAPES: [(char, &str); 4] = [('%', "%25"), ('\t', "%09"), ('\n', "%0a"), ('\r', "%0d")];

fn escape(text: &str) -> String {
    let encode = |text: String, &(plain, code)| text.replace(plain, code);
    ESCAPES.iter().fold(text.into(), encode)
}

fn unescape(text: &str) -> String {
    let decode = |text: String, &(plain, code)| text.replace(code, &format!("{plain}"));
    ESCAPES.iter().rev().fold(text.into(), decode)
}

impl Settings {
    /// Reads what [`Display`](fmt::Display) wrote.
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut lines = text.lines();
        if lines.next() != Some(VERSION) {
            return Err("not a version that this system knows".into());
        }
        let (mut settings, mut place) = (Self::default(), (String::new(), 0));
        for (number, line) in (2..).zip(lines) {
            let fields = Vec::from_iter(line.split('\t').map(unescape));
            let fields = Vec::from_iter(fields.iter().map(String::as_str));
            settings
                .add(&fields, &mut place)
                .ok_or_else(|| format!("line {number} is damaged"))?;
        }
        Ok(settings)
    }

    /// `place` is the last package and user that were named.
    fn add(&mut self, fields: &[&str], place: &mut (String, i32)) -> Option<()> {
        let package = self.packages.get_mut(&place.0);
        let users = package.map(|package| &mut package.users);
        match *fields {
            ["user", id] => drop(self.users.insert(id.parse::<u16>().ok()?.into())),
            ["package", name, app_id, shared_user] => {
                place.0 = name.into();
                let setting = PackageSetting {
                    app_id: app_id.parse().ok()?,
                    shared_user: (!shared_user.is_empty()).then(|| shared_user.into()),
                    users: BTreeMap::new(),
                };
                self.packages.insert(name.into(), setting);
            }
            ["state", user_id, enabled, stopped] => {
                place.1 = user_id.parse().ok().filter(|id| self.users.contains(id))?;
                let state = users?.entry(place.1).or_default();
                state.enabled = enabled.parse().ok()?;
                state.stopped = stopped.parse().ok()?;
            }
            ["component", class, enabled] => {
                let state = users?.get_mut(&place.1)?;
                state.components.insert(class.into(), enabled.parse().ok()?);
            }
            ["grant", name] => drop(users?.get_mut(&place.1)?.granted.insert(name.into())),
            ["prefer", user_id, topic, activity, ref seen @ ..] => {
                let seen = seen
                    .iter()
                    .map(|name| ComponentName::unflatten_from_string(name));
                self.preferences.push(Preference {
                    user_id: user_id.parse().ok()?,
                    topic: topic.into(),
                    activity: ComponentName::unflatten_from_string(activity)?,
                    seen: seen.collect::<Option<_>>()?,
                });
            }
            _ => return None,
        }
        Some(())
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{VERSION}")?;
        self.users
            .iter()
            .try_for_each(|id| writeln!(f, "user\t{id}"))?;
        for (name, setting) in &self.packages {
            let shared_user = setting.shared_user.as_deref().unwrap_or_default();
            writeln!(f, "package\t{name}\t{}\t{shared_user}", setting.app_id)?;
            for (user_id, state) in &setting.users {
                writeln!(f, "state\t{user_id}\t{}\t{}", state.enabled, state.stopped)?;
                for (class, enabled) in &state.components {
                    writeln!(f, "component\t{}\t{enabled}", escape(class))?;
                }
                for name in &state.granted {
                    writeln!(f, "grant\t{}", escape(name))?;
                }
            }
        }
        for preference in &self.preferences {
            write!(
                f,
                "prefer\t{}\t{}",
                preference.user_id,
                escape(&preference.topic)
            )?;
            for name in [&preference.activity].into_iter().chain(&preference.seen) {
                write!(f, "\t{}", escape(&name.flatten_to_string()))?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}
