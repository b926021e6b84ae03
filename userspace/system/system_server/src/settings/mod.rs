//! The service `settings`: names and values that last, and news of their changes. Android:
//! `SettingsProvider`, which is an app that runs inside system_server.
//!
//! The services here follow the settings of the user in front. `content://settings` is served by
//! the package `android`, which passes each call on to this.

pub mod known;
mod store;

use crate::common::checks::number;
use crate::common::{Listeners, SystemService, atomic_file, permission, stub, unknown_command};
use crate::pm::package_manager;
use alloc::string::{String, ToString};
use alloc::{format, vec::Vec};
use content::permission::{WRITE_SECURE_SETTINGS, WRITE_SETTINGS};
use content::{Bundle, pm::PLATFORM_PACKAGE, user_handle};
use core::{fmt::Write, sync::atomic::AtomicI32, sync::atomic::Ordering::Relaxed};
use interfaces::{ISettingsObserver, ISettingsProvider, SettingsTable};
use parcel::{Binder, Error, Interface, Result, Strong};
use state_file::{Found, StateFile};
use store::{Key, Store, TABLES, table_named};
use sys::sync::{Arc, Mutex};

static FILE: StateFile = StateFile::new("/data/system/settings");

/// The service `settings`.
pub struct SettingsProvider {
    store: Mutex<Store>,
    current_user: AtomicI32,
    /// Each with its user.
    observers: Listeners<dyn ISettingsObserver, i32>,
    services: Mutex<Vec<Arc<dyn Fn() + Send + Sync>>>,
}

fn load() -> Store {
    let (store, found) = FILE.load(Store::parse);
    if found == Found::Damaged {
        let _logged = save(&store);
    }
    store
}

fn save(store: &Store) -> Result<()> {
    Ok(atomic_file::write(&FILE, &store.to_text())?)
}

fn callers_key(table: SettingsTable) -> Key {
    Key::new(table, user_handle::user_id(binder::calling_uid()))
}

impl SettingsProvider {
    /// One of the [`known`] settings, of the user in front.
    pub(crate) fn int(&self, name: &str) -> i32 {
        self.int_for_user(name, self.current_user.load(Relaxed))
    }

    pub(crate) fn int_for_user(&self, name: &str, user_id: i32) -> i32 {
        let known = known::named(name);
        let value = self.store.lock().get(Key::new(known.table, user_id), name);
        value
            .and_then(|text| text.parse().ok())
            .unwrap_or(known.default)
    }

    /// Any setting of the user in front, if it is set to a number.
    pub(crate) fn number(&self, table: SettingsTable, name: &str) -> Option<i32> {
        let key = Key::new(table, self.current_user.load(Relaxed));
        self.store.lock().get(key, name)?.parse().ok()
    }

    pub(crate) fn set_int(&self, name: &str, value: i32) -> Result<()> {
        let key = Key::new(known::named(name).table, self.current_user.load(Relaxed));
        self.change(key, name, Some(&value.to_string())).map(drop)
    }

    /// A setting that holds for all users, and so is kept as the first one's.
    pub(crate) fn get_for_device(&self, table: SettingsTable, name: &str) -> Option<String> {
        self.store
            .lock()
            .get(Key::new(table, user_handle::USER_SYSTEM), name)
    }

    pub(crate) fn set_for_device(
        &self,
        table: SettingsTable,
        name: &str,
        value: Option<&str>,
    ) -> Result<()> {
        self.change(Key::new(table, user_handle::USER_SYSTEM), name, value)
            .map(drop)
    }

    /// Has a service's `update` run whenever a known setting may read differently.
    pub(crate) fn observe(&self, update: impl Fn() + Send + Sync + 'static) {
        self.services.lock().push(Arc::new(update));
    }

    fn tell_services(&self) {
        let services = self.services.lock().clone();
        services.iter().for_each(|update| update());
    }

    fn change(&self, key: Key, name: &str, value: Option<&str>) -> Result<bool> {
        let mut store = self.store.lock();
        let mut changed = store.clone();
        if !changed.put(key, name, value)? {
            return Ok(false);
        }
        save(&changed)?;
        *store = changed;
        drop(store);
        if known::find(key.table, name).is_some() {
            self.tell_services();
        }
        self.observers.broadcast_to(
            |&user_id| Key::new(key.table, user_id) == key,
            |observer| observer.on_change(key.table, name),
        );
        Ok(true)
    }

    fn run_for_user(&self, user_id: i32, words: &[&str], out: &mut String) -> Result<()> {
        let key = |table| table_named(table).map(|table| Key::new(table, user_id));
        match *words {
            ["get", table, name] => {
                let value = self.store.lock().get(key(table)?, name);
                writeln!(out, "{}", value.as_deref().unwrap_or("null"))?;
            }
            ["put", table, name, value] => _ = self.change(key(table)?, name, Some(value))?,
            ["delete", table, name] => {
                let rows = i32::from(self.change(key(table)?, name, None)?);
                writeln!(out, "Deleted {rows} rows")?;
            }
            ["list", table] => {
                for (name, value) in self.store.lock().list(key(table)?) {
                    writeln!(out, "{name}={value}")?;
                }
            }
            _ => return unknown_command::<Self>(words),
        }
        Ok(())
    }
}

impl ISettingsProvider for SettingsProvider {
    fn get(&self, table: SettingsTable, name: &str) -> Result<Option<String>> {
        Ok(self.store.lock().get(callers_key(table), name))
    }

    fn put(&self, table: SettingsTable, name: &str, value: Option<&str>) -> Result<()> {
        let is_system = table == SettingsTable::System;
        let needed = if is_system {
            WRITE_SETTINGS
        } else {
            WRITE_SECURE_SETTINGS
        };
        permission::enforce_calling(needed, "writing to settings")?;
        self.change(callers_key(table), name, value).map(drop)
    }

    fn list(&self, table: SettingsTable) -> Result<Bundle> {
        let settings = self.store.lock().list(callers_key(table)).into_iter();
        Ok(settings.fold(Bundle::new(), |all, (name, value)| all.with(&name, value)))
    }

    fn register_observer(&self, observer: &Strong<dyn ISettingsObserver>) -> Result<()> {
        let uid = binder::calling_uid();
        self.observers
            .register(observer, uid, user_handle::user_id(uid))
    }

    fn unregister_observer(&self, observer: &Strong<dyn ISettingsObserver>) -> Result<()> {
        self.observers.unregister(observer.as_binder());
        Ok(())
    }
}

impl Interface for SettingsProvider {}

impl SystemService for SettingsProvider {
    const NAME: &str = "settings";
    const USAGE: &str = "\
Settings provider (settings) commands:
  get [--user ID|current] NAMESPACE KEY
  put [--user ID|current] NAMESPACE KEY VALUE
  delete [--user ID|current] NAMESPACE KEY
  list [--user ID|current] NAMESPACE
NAMESPACE is system, secure or global.";

    fn new() -> Self {
        Self {
            store: Mutex::new(load()),
            current_user: AtomicI32::new(user_handle::USER_SYSTEM),
            observers: Listeners::new(),
            services: Mutex::default(),
        }
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn ISettingsProvider>(self)
    }

    fn on_switch_user(&self, user_id: i32) {
        self.current_user.store(user_id, Relaxed);
        self.tell_services();
    }

    fn on_remove_user(&self, user_id: i32) {
        let mut store = self.store.lock();
        store.remove_user(user_id);
        // If this fails, the next change saves both. No new user gets this id meanwhile.
        let _logged = save(&store);
    }

    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        for (table, title) in TABLES {
            let key = Key::new(table, self.current_user.load(Relaxed));
            writeln!(
                out,
                "{} SETTINGS (user {})",
                title.to_uppercase(),
                key.user_id
            )?;
            for (name, value) in self.store.lock().list(key) {
                writeln!(out, "  {name}={value}")?;
            }
        }
        self.observers.dump(out, "Observers", |_| String::new())
    }

    fn run_command(&self, words: &[&str], out: &mut String) -> Result<()> {
        let (user, words) = match *words {
            ["--user", user, verb, ref rest @ ..] | [verb, "--user", user, ref rest @ ..] => {
                (user, [&[verb], rest].concat())
            }
            _ => ("current", words.into()),
        };
        let user_id = match user {
            "current" => self.current_user.load(Relaxed),
            _ => number(user)?,
        };
        if package_manager()
            .application_info(PLATFORM_PACKAGE, user_id)
            .is_none()
        {
            return Err(Error::IllegalArgument(format!(
                "there is no user {user_id}"
            )));
        }
        self.run_for_user(user_id, &words, out)
    }
}
