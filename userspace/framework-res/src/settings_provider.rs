//! `content://settings/TABLE[/NAME]`, whose rows have a `name` and a `value`. Android:
//! `SettingsProvider`. The settings themselves are kept by the service `settings`.

use sdk::content::permission::{WRITE_SECURE_SETTINGS, WRITE_SETTINGS};
use sdk::interfaces::SettingsTable;
use sdk::{os, prelude::*};

pub struct SettingsProvider(BaseContext);

/// The table that a URI names, and the setting if it names one.
fn parse(uri: &Uri) -> Result<(SettingsTable, Option<String>)> {
    let mut segments = uri.path_segments().into_iter();
    let table = match segments.next().as_deref() {
        Some("system") if segments.len() <= 1 => SettingsTable::System,
        Some("secure") if segments.len() <= 1 => SettingsTable::Secure,
        Some("global") if segments.len() <= 1 => SettingsTable::Global,
        _ => return Err(Error::IllegalArgument(format!("Invalid URI: {uri}"))),
    };
    Ok((table, segments.next()))
}

impl SettingsProvider {
    /// Writes in the caller's name, and gives the setting's name and whether it had a value.
    fn put(&self, uri: &Uri, name: Option<&str>, value: Option<&str>) -> Result<(String, bool)> {
        let (table, in_uri) = parse(uri)?;
        // The service would see only this process, which may do anything.
        let is_system = table == SettingsTable::System;
        let needed = if is_system {
            WRITE_SETTINGS
        } else {
            WRITE_SECURE_SETTINGS
        };
        if !self.0.check_permission(needed, os::calling_uid())? {
            return Err(Error::Security(format!(
                "Permission Denial: writing {uri} requires {needed}"
            )));
        }
        let nameless = || Error::IllegalArgument(format!("{uri} names no setting"));
        let name = in_uri.or(name.map(String::from)).ok_or_else(nameless)?;
        let settings = self.0.settings()?;
        let existed = settings.get(table, &name)?.is_some();
        settings.put(table, &name, value).map(|()| (name, existed))
    }

    fn put_row(&self, uri: &Uri, row: &Bundle) -> Result<String> {
        let valueless = || Error::IllegalArgument("the row has no string `value`".into());
        let value = row.get_string("value").ok_or_else(valueless)?;
        Ok(self.put(uri, row.get_string("name"), Some(value))?.0)
    }
}

impl ContentProvider for SettingsProvider {
    fn on_create(cx: &BaseContext) -> Self {
        Self(cx.clone())
    }

    fn query(&self, uri: &Uri, _: &Bundle) -> Result<Vec<Bundle>> {
        let (table, wanted) = parse(uri)?;
        let all = self.0.settings()?.list(table)?;
        let chosen = all
            .iter()
            .filter(|setting| wanted.as_ref().is_none_or(|name| name == setting.0));
        let rows = chosen.map(|(name, value)| {
            Bundle::new()
                .with("name", name)
                .with("value", value.clone())
        });
        Ok(rows.collect())
    }

    fn insert(&self, uri: &Uri, row: &Bundle) -> Result<Option<Uri>> {
        let name = self.put_row(uri, row)?;
        Ok(Some(parse(uri)?.1.map_or_else(
            || uri.with_appended_path(&name),
            |_| uri.clone(),
        )))
    }

    fn update(&self, uri: &Uri, row: &Bundle) -> Result<i32> {
        self.put_row(uri, row).map(|_| 1)
    }

    fn delete(&self, uri: &Uri) -> Result<i32> {
        Ok(self.put(uri, None, None)?.1.into())
    }
}
