//! The file of the `persist.*` properties. Android: `persistent_properties.cpp`.
//!
//! ```text
//! NAME  VALUE
//! ```

use alloc::{collections::BTreeMap, string::String, vec::Vec};
use properties::Error;
use state_file::records::{self, Writer};
use state_file::{Found, StateFile};

static FILE: StateFile = StateFile::new("/data/property/persistent_properties");
const VERSION: u32 = 1;

pub fn is_persistent(name: &str) -> bool {
    name.starts_with("persist.")
}

/// What the file holds.
#[derive(Clone, Default)]
pub struct Persistent {
    pub values: BTreeMap<String, String>,
}

impl Persistent {
    pub fn load() -> Self {
        let (saved, found) = FILE.load(Self::parse);
        if found == Found::Damaged {
            let _logged = saved.write();
        }
        saved
    }

    /// Saves a value or its absence, and returns what was saved before.
    pub fn save(&mut self, name: &str, value: Option<&str>) -> Result<Option<String>, Error> {
        let mut changed = self.clone();
        let before = match value {
            Some(value) => changed.values.insert(name.into(), value.into()),
            None => changed.values.remove(name),
        };
        changed.write()?;
        *self = changed;
        Ok(before)
    }

    fn parse(text: &str) -> (Self, Vec<String>) {
        let mut values = BTreeMap::new();
        let problems = records::read(text, VERSION, |fields| match *fields {
            [name, value] if is_persistent(name) && properties::check(name, value).is_ok() => {
                values.insert(name.into(), value.into());
                Some(())
            }
            _ => None,
        });
        (Self { values }, problems)
    }

    fn write(&self) -> Result<(), Error> {
        let mut text = Writer::new(VERSION);
        for (name, value) in &self.values {
            text.record(&[name, value]);
        }
        FILE.save(&text.finish()).map_err(|error| {
            log::error!("Cannot write {}: {error}", FILE.path);
            Error::NotSaved
        })
    }
}
