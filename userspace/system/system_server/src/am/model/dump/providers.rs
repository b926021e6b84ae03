//! `dumpsys activity providers` and `provider`. Android: `ProviderMap` and
//! `ContentProviderRecord.dump`.

use alloc::{collections::BTreeSet, format, string::String, vec::Vec};
use content::user_handle::user_id;
use core::fmt::{Result, Write};

use super::{ClientName, ComponentDump, DumpOptions, matches};
use crate::am::model::ActivityManager;
use crate::am::model::providers::ProviderRecord;

fn user_of(provider: &ProviderRecord) -> i32 {
    user_id(provider.info.application.uid)
}

fn describe(provider: &ProviderRecord) -> String {
    let (id, user, name) = (provider.id, user_of(provider), &provider.info.name);
    format!("ContentProviderRecord{{{id:x} u{user} {name}}}")
}

impl ActivityManager {
    pub(super) fn dump_providers(&self, out: &mut String, options: &DumpOptions) -> Result {
        let is_shown = |provider: &&ProviderRecord| {
            let (names, name) = (&options.names, &provider.info.name);
            options.shows(&name.package)
                && (names.is_empty() || names.iter().any(|it| matches(it, name, provider.id)))
        };
        let shown = self.providers.iter().filter(is_shown);
        let (published, launching): (Vec<_>, Vec<_>) = shown.partition(|it| it.binder.is_some());
        for user in BTreeSet::from_iter(published.iter().map(|it| user_of(it))) {
            let own = || published.iter().filter(|it| user_of(it) == user);
            writeln!(out, "  Published user {user} content providers (by class):")?;
            for provider in own() {
                writeln!(out, "  * {}", describe(provider))?;
                self.dump_provider(out, provider)?;
            }
            writeln!(out, "\n  User {user} authority to provider mappings:")?;
            for provider in own() {
                for authority in &provider.info.authorities {
                    writeln!(
                        out,
                        "  {authority}: {:x}/{}",
                        provider.id, provider.info.name
                    )?;
                }
            }
        }
        if !launching.is_empty() {
            writeln!(out, "  Launching content providers:")?;
        }
        for (index, provider) in launching.into_iter().enumerate() {
            writeln!(out, "  Launching #{index}: {}", describe(provider))?;
        }
        Ok(())
    }

    /// The providers that `word` names.
    pub fn dump_named_providers(&self, word: &str, all: bool) -> Vec<ComponentDump> {
        let named = self.providers.iter();
        let named = named
            .filter(|provider| word == "all" || matches(word, &provider.info.name, provider.id));
        let dump = |provider: &ProviderRecord| {
            let mut text = format!("PROVIDER {} pid={}\n", describe(provider), provider.pid);
            if all {
                _ = self.dump_provider(&mut text, provider);
            }
            let process = self.processes.get(provider.pid);
            let name = ClientName::Provider(provider.info.name.clone());
            let client = process.and_then(|process| Some((process.thread.clone()?, name)));
            ComponentDump { text, client }
        };
        named.map(dump).collect()
    }

    fn dump_provider(&self, out: &mut String, provider: &ProviderRecord) -> Result {
        let info = &provider.info;
        writeln!(
            out,
            "    package={} process={}",
            info.name.package, info.process_name
        )?;
        writeln!(out, "    proc={}", self.process_name(Some(provider.pid)))?;
        writeln!(out, "    uid={}", info.application.uid)?;
        writeln!(out, "    authority={}", info.authorities.join(";"))?;
        if !provider.external_handles.is_empty() {
            writeln!(
                out,
                "    externals: w/token={}",
                provider.external_handles.len()
            )?;
        }
        if !provider.clients.is_empty() {
            writeln!(out, "    Connections:")?;
        }
        for (&pid, [unstable, stable]) in &provider.clients {
            if let Some(client) = self.processes.get(pid) {
                writeln!(out, "      -> {client} s{stable} u{unstable}")?;
            }
        }
        Ok(())
    }
}
