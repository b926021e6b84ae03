//! The tables of settings, and their file. Android: `SettingsState`, and `settings_system.xml`.
//!
//! ```text
//! TABLE  USER  NAME  VALUE
//! ```

use crate::common::checks::{in_range, short_text};
use crate::settings::known;
use alloc::string::{String, ToString};
use alloc::{collections::BTreeMap, format, vec::Vec};
use content::user_handle::USER_SYSTEM;
use interfaces::SettingsTable;
use parcel::{Error, Result};
use state_file::records::{self, Writer};

/// A load checks each line as a change is checked. So a narrower range in [`known`], or a new name
/// there, needs a new version whose load lets the old values pass.
const VERSION: u32 = 1;
const MAX_SETTINGS: usize = 200;
const MAX_NAME: usize = 128;
const MAX_VALUE: usize = 1024;

pub const TABLES: [(SettingsTable, &str); 3] = [
    (SettingsTable::System, "system"),
    (SettingsTable::Secure, "secure"),
    (SettingsTable::Global, "global"),
];

/// One table of one user.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub table: SettingsTable,
    pub user_id: i32,
}

impl Key {
    /// There is only one global table, which is the first user's.
    pub fn new(table: SettingsTable, user_id: i32) -> Self {
        let user_id = if table == SettingsTable::Global {
            USER_SYSTEM
        } else {
            user_id
        };
        Self { table, user_id }
    }
}

/// The table that has this name.
pub fn table_named(name: &str) -> Result<SettingsTable> {
    let mut tables = TABLES.into_iter();
    let found = tables.find(|(_, own)| own.eq_ignore_ascii_case(name));
    let why = || format!("Invalid namespace '{name}': it must be system, secure or global");
    let (table, _) = found.ok_or_else(|| Error::IllegalArgument(why()))?;
    Ok(table)
}

/// All that has been set.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Store(BTreeMap<Key, BTreeMap<String, String>>);

impl Store {
    pub fn get(&self, key: Key, name: &str) -> Option<String> {
        let set = self.0.get(&key).and_then(|table| table.get(name)).cloned();
        set.or_else(|| Some(known::find(key.table, name)?.default.to_string()))
    }

    /// A table with its defaults, by name.
    pub fn list(&self, key: Key) -> BTreeMap<String, String> {
        let known = known::ALL.iter().filter(|known| known.table == key.table);
        let defaults = known.map(|known| (known.name.into(), known.default.to_string()));
        defaults
            .chain(self.0.get(&key).cloned().unwrap_or_default())
            .collect()
    }

    /// Sets or deletes a setting, and says whether that changed what it reads as.
    pub fn put(&mut self, key: Key, name: &str, value: Option<&str>) -> Result<bool> {
        if short_text("a name", name, MAX_NAME)?.is_empty() || name.contains('=') {
            return Err(Error::IllegalArgument(
                "a name must not be empty, or hold =".into(),
            ));
        }
        let before = self.get(key, name);
        let table = self.0.entry(key).or_default();
        match (value, known::find(key.table, name)) {
            (None, _) => _ = table.remove(name),
            (Some(value), Some(known)) => {
                let why = || format!("{name} must be a whole number");
                let number = value.parse().map_err(|_| Error::IllegalArgument(why()))?;
                table.insert(
                    name.into(),
                    in_range(name, number, known.range.clone())?.to_string(),
                );
            }
            (Some(value), None) => {
                in_range("a value's length", value.len(), 0..=MAX_VALUE)?;
                let own = table
                    .keys()
                    .filter(|name| known::find(key.table, name).is_none());
                if before.is_none() && own.count() >= MAX_SETTINGS {
                    let why = format!("the table has {MAX_SETTINGS} settings, which is the most");
                    return Err(Error::IllegalState(why));
                }
                table.insert(name.into(), value.into());
            }
        }
        Ok(self.get(key, name) != before)
    }

    pub fn remove_user(&mut self, user_id: i32) {
        self.0.retain(|key, _| key.user_id != user_id);
    }

    /// Reads what it can of a [text](Self::to_text), and says what is wrong with the rest.
    pub fn parse(text: &str) -> (Self, Vec<String>) {
        let mut store = Self::default();
        let problems = records::read(text, VERSION, |fields| {
            let [table, user_id, name, value] = *fields else {
                return None;
            };
            let key = Key::new(table_named(table).ok()?, user_id.parse().ok()?);
            store.put(key, name, Some(value)).ok().map(drop)
        });
        (store, problems)
    }

    pub fn to_text(&self) -> String {
        let mut text = Writer::new(VERSION);
        for (key, table) in &self.0 {
            for (name, value) in table {
                text.record(&[&TABLES[key.table as usize].1, &key.user_id, name, value]);
            }
        }
        text.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use SettingsTable::*;

    const OWNER: Key = Key {
        table: System,
        user_id: 0,
    };

    #[test]
    fn any_value_comes_back_from_the_file() {
        let mut store = Store::default();
        let values = ["", "a\tb", "one\r\ntwo\n", "\\n", "\\\n", "\\\\r\\", " é "];
        for (number, value) in values.iter().enumerate() {
            let key = Key::new(TABLES[number % 3].0, 10);
            assert_eq!(
                store.put(key, &format!("name {number}"), Some(value)),
                Ok(true)
            );
        }
        let text = store.to_text();
        let as_saved_on_windows = format!("\u{feff}{}\r\n", text.replace('\n', "\r\n"));
        assert_eq!(Store::parse(&as_saved_on_windows), Store::parse(&text));
        assert_eq!(Store::parse(&text), (store, Vec::new()));
    }

    #[test]
    fn a_bad_line_costs_only_itself() {
        let text = "version\t1\nsystem\t0\tuser_rotation\t9\nrubbish\nsystem\t0\ta\tb\n";
        let (store, problems) = Store::parse(text);
        assert_eq!(store.get(OWNER, "a").unwrap(), "b");
        assert_eq!(store.get(OWNER, "user_rotation").unwrap(), "0");
        assert!(problems[0].starts_with("line 2") && problems[1].starts_with("line 3"));
    }

    #[test]
    fn users_share_only_the_global_table() {
        let mut store = Store::default();
        for table in [System, Global] {
            store.put(Key::new(table, 10), "a", Some("b")).unwrap();
        }
        assert_eq!(store.get(OWNER, "a"), None);
        store.remove_user(10);
        assert_eq!(store.get(Key::new(System, 10), "a"), None);
        assert_eq!(store.get(Key::new(Global, 11), "a").unwrap(), "b");
    }

    #[test]
    fn a_full_table_still_takes_the_systems_settings() {
        let mut store = Store::default();
        for number in 0..MAX_SETTINGS {
            store.put(OWNER, &number.to_string(), Some("")).unwrap();
        }
        assert!(store.put(OWNER, "more", Some("")).is_err());
        assert_eq!(store.put(OWNER, "7", Some("changed")), Ok(true));
        assert_eq!(store.put(OWNER, "volume_music", Some("+9")), Ok(true));
        assert_eq!(store.get(OWNER, "volume_music").unwrap(), "9");
    }
}
