//! The text of `dumpsys activity`, in Android 9's shape with fewer details. Each section has a file.

mod activities;
mod broadcasts;
mod command;
mod intents;
mod permissions;
mod processes;
mod providers;
mod services;
mod span;
mod stacks;

pub(crate) use span::Span;
pub use stacks::StackInfo;

use alloc::{format, string::String, vec::Vec};
use content::ComponentName;
use core::fmt::{Result, Write};
use interfaces::IApplicationThread;
use parcel::{Binder, Strong};

use crate::am::model::ActivityManager;

/// What the words of `dumpsys activity` ask of a section.
#[derive(Clone, Debug, Default)]
pub struct DumpOptions {
    /// `-a`: every detail.
    pub all: bool,
    /// Only what concerns this package: `-p PACKAGE`, or the word after some sections' names.
    pub package: Option<String>,
    /// The words after the section's name.
    pub names: Vec<String>,
}

impl DumpOptions {
    /// Whether what belongs to `package` is wanted.
    pub fn shows(&self, package: &str) -> bool {
        self.package.as_deref().is_none_or(|only| only == package)
    }
}

/// A service or a provider that a command has named, and the way to ask its app about it.
pub struct ComponentDump {
    /// What the manager knows of it.
    pub text: String,
    /// Its process, and what that knows it by, if it runs.
    pub client: Option<(Strong<dyn IApplicationThread>, ClientName)>,
}

/// What an app knows one of its components by.
pub enum ClientName {
    /// Its token.
    Service(Binder),
    /// Its name.
    Provider(ComponentName),
}

/// Whether a COMP_SPEC means a record: by its whole name, a part of that, or its number.
/// Android: `ItemMatcher`.
fn matches(spec: &str, name: &ComponentName, id: u32) -> bool {
    match (
        ComponentName::unflatten_from_string(spec),
        u32::from_str_radix(spec, 16),
    ) {
        (Some(component), _) => component == *name,
        (None, Ok(number)) => number == id,
        (None, Err(_)) => name.flatten_to_string().contains(spec),
    }
}

/// One part of the dump.
pub struct Section {
    /// What follows `dumpsys activity`.
    pub name: &'static str,
    /// The same, for short.
    pub short_name: &'static str,
    title: &'static str,
    write: fn(&ActivityManager, &mut String, &DumpOptions) -> Result,
}

impl Section {
    /// All of them, in Android's order.
    #[rustfmt::skip]
    pub const ALL: &[Self] = &[
        Self::new("intents", "i", "PENDING INTENTS", ActivityManager::dump_pending_intents),
        Self::new("broadcasts", "b", "BROADCAST STATE", ActivityManager::dump_broadcasts),
        Self::new("providers", "prov", "CONTENT PROVIDERS", ActivityManager::dump_providers),
        Self::new("permissions", "perm", "URI PERMISSIONS", ActivityManager::dump_uri_grants),
        Self::new("services", "s", "SERVICES", ActivityManager::dump_services),
        Self::new("recents", "r", "RECENT TASKS", ActivityManager::dump_recents),
        Self::new("lastanr", "lastanr", "LAST ANR", ActivityManager::dump_last_anr),
        Self::new("starter", "starter", "STARTER", ActivityManager::dump_starter),
        Self::new("activities", "a", "ACTIVITIES", ActivityManager::dump_activities),
        Self::new("lru", "lru", "LRU PROCESSES", ActivityManager::dump_lru),
        Self::new("oom", "o", "OOM", ActivityManager::dump_oom),
        Self::new("processes", "p", "RUNNING PROCESSES", ActivityManager::dump_processes),
    ];

    const fn new(
        name: &'static str,
        short_name: &'static str,
        title: &'static str,
        write: fn(&ActivityManager, &mut String, &DumpOptions) -> Result,
    ) -> Self {
        Self {
            name,
            short_name,
            title,
            write,
        }
    }

    /// Describes this part of the manager's state.
    pub fn dump(
        &self,
        manager: &ActivityManager,
        out: &mut String,
        options: &DumpOptions,
    ) -> Result {
        let Self { name, title, .. } = self;
        writeln!(out, "ACTIVITY MANAGER {title} (dumpsys activity {name})")?;
        let length = out.len();
        (self.write)(manager, out, options)?;
        if out.len() == length {
            writeln!(out, "  (nothing)")?;
        }
        Ok(())
    }
}

impl ActivityManager {
    fn process_name(&self, pid: Option<i32>) -> String {
        match pid.and_then(|pid| self.processes.get(pid)) {
            Some(process) => format!("ProcessRecord{{{:x} {process}}}", process.start_seq),
            None => "null".into(),
        }
    }
}
