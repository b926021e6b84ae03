//! Content providers: the manager introduces a client, who then calls the provider directly.
//! Android: `getContentProviderImpl` and `ContentProviderRecord`.
//!
//! A client that is in the middle of a write cannot know how far a dead provider got, and so is
//! killed with it. One that only reads gets an error.

use alloc::{collections::BTreeMap, format, string::String, vec::Vec};
use content::ProviderInfo;
use interfaces::ContentProviderHolder;
use parcel::{Binder, DeathLink, Result};
use sys::process::Pid;

use crate::am::model::processes::{Hosting, ProcessRecord, ProcessState, adj};
use crate::am::model::timeouts::Timeout;
use crate::am::model::{ActivityManager, Caller, TAG};

/// A provider that a process runs, or is about to.
pub(crate) struct ProviderRecord {
    pub id: u32,
    pub info: ProviderInfo,
    pub pid: Pid,
    /// Its `IContentProvider`, once it is published.
    pub binder: Option<Binder>,
    /// How often each process has got it and not yet removed it.
    pub clients: BTreeMap<Pid, References>,
    /// The tokens of the programs that hold it and are no apps, such as `content`.
    pub external_handles: Vec<(Binder, DeathLink)>,
}

/// How an app holds a provider.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hold {
    /// It can cope with the provider's death.
    Unstable,
    /// It is killed if the provider dies.
    Stable,
}

/// A count for each [`Hold`].
pub(crate) type References = [u32; 2];

impl ProviderRecord {
    fn serves(&self, authority: &str, user_id: i32) -> bool {
        crate::am::model::users::is_of_user(self.info.application.uid, user_id)
            && self.info.authorities.iter().any(|own| own == authority)
    }
}

/// How the search for a provider stands.
#[derive(Debug)]
#[allow(clippy::large_enum_variant)] // It is returned, and never stored.
pub enum ProviderLookup {
    /// It runs.
    Ready(ContentProviderHolder),
    /// Its process has yet to publish it: ask [`ActivityManager::poll_content_provider`] again.
    Starting,
    /// There is none, or its process died first.
    Absent,
}

impl ActivityManager {
    /// Makes the caller a client of the provider of `authority`, which is started if need be.
    pub fn get_content_provider(
        &mut self,
        caller: Caller,
        authority: &str,
    ) -> Result<ProviderLookup> {
        self.get_content_provider_impl(caller, authority, Hold::Unstable)
    }

    /// The same, for a program that is no app. It holds the provider until `token` is given to
    /// [`remove_content_provider_external`](Self::remove_content_provider_external).
    pub fn get_content_provider_external(
        &mut self,
        caller: Caller,
        authority: &str,
        (token, link): (&Binder, DeathLink),
    ) -> Result<ProviderLookup> {
        let lookup = self.get_content_provider(caller, authority)?;
        if let Some(provider) = self.provider_mut(authority, caller.user_id)
            && provider.external_handles.iter().all(|it| it.0 != *token)
        {
            provider.external_handles.push((token.clone(), link));
        }
        Ok(lookup)
    }

    /// The program that this token stands for has ended.
    pub fn remove_content_provider_external(&mut self, token: &Binder) {
        for provider in &mut self.providers {
            provider.external_handles.retain(|it| it.0 != *token);
        }
    }

    /// [`get_content_provider`](Self::get_content_provider), with either kind of hold.
    #[inline(never)]
    pub fn get_content_provider_impl(
        &mut self,
        caller: Caller,
        authority: &str,
        hold: Hold,
    ) -> Result<ProviderLookup> {
        caller.enforce_not_isolated("getContentProvider")?;
        let Some(info) = self
            .system
            .packages()
            .resolve_provider(authority, caller.user_id)
        else {
            return Ok(ProviderLookup::Absent);
        };
        self.check_provider_access(caller, &info)?;
        let pid = match self.process_for(&info, Hosting::Provider) {
            Ok(pid) => pid,
            Err(error) => {
                log::warn!(target: TAG, "Unable to launch provider {}: {error}", info.name);
                return Ok(ProviderLookup::Absent);
            }
        };
        if self.add_provider(pid, &info) && self.processes.is_attached(pid) {
            self.set_timeout(Timeout::PublishProviders(pid));
            self.schedule(pid, |app| app.schedule_install_provider(&info));
        }
        if let Some(client_adj) = self.processes.get(caller.pid).map(|client| client.adj)
            && let Some(provider) = self.provider_mut(authority, caller.user_id)
        {
            let count = &mut provider.clients.entry(caller.pid).or_default()[hold as usize];
            *count = count.saturating_add(1);
            if client_adj <= adj::PERCEPTIBLE {
                self.update_lru_process(pid, false, None);
            }
        }
        Ok(self.poll_content_provider(caller, authority))
    }

    /// Looks again for a provider that was [`ProviderLookup::Starting`].
    pub fn poll_content_provider(&mut self, caller: Caller, authority: &str) -> ProviderLookup {
        match self.provider_mut(authority, caller.user_id) {
            Some(ProviderRecord {
                info,
                binder: Some(binder),
                ..
            }) => {
                let (info, provider) = (info.clone(), binder.clone());
                ProviderLookup::Ready(ContentProviderHolder { info, provider })
            }
            Some(_) => ProviderLookup::Starting,
            None => ProviderLookup::Absent,
        }
    }

    /// Undoes one [`get_content_provider_impl`](Self::get_content_provider_impl).
    pub fn remove_content_provider(&mut self, caller: Caller, authority: &str, hold: Hold) {
        let Some(provider) = self.provider_mut(authority, caller.user_id) else {
            return;
        };
        let Some(counts) = provider.clients.get_mut(&caller.pid) else {
            return;
        };
        counts[hold as usize] = counts[hold as usize].saturating_sub(1);
        if *counts != References::default() {
            return;
        }
        provider.clients.remove(&caller.pid);
        let server = provider.pid;
        let client = self.processes.get(caller.pid);
        if client.is_some_and(|client| client.state < ProcessState::LastActivity)
            && let Some(server) = self.processes.get_mut(server)
        {
            server.last_provider_time = Some(self.system.uptime());
        }
    }

    /// A process has created providers. Only those that it was asked for count.
    pub fn publish_content_providers(&mut self, caller: Caller, holders: &[ContentProviderHolder]) {
        let mut all_published = true;
        for provider in self
            .providers
            .iter_mut()
            .filter(|provider| provider.pid == caller.pid)
        {
            if let Some(holder) = holders
                .iter()
                .find(|holder| holder.info.name == provider.info.name)
            {
                provider.binder = Some(holder.provider.clone());
            }
            all_published &= provider.binder.is_some();
        }
        if all_published {
            self.timeouts.cancel(Timeout::PublishProviders(caller.pid));
        }
    }

    /// A process creates all its providers as it starts, whatever it was started for.
    pub(crate) fn providers_for_new_process(
        &mut self,
        pid: Pid,
        name: &str,
        uid: u32,
    ) -> Vec<ProviderInfo> {
        let mut declared = self.system.packages().query_providers(name, uid);
        declared.sort_by_key(|info| core::cmp::Reverse(info.init_order));
        // One that a client has asked for is known already, but must keep its place in that order.
        let (early, others) = self.providers.drain(..).partition(|it| it.pid == pid);
        let mut early: Vec<ProviderRecord> = early;
        self.providers = others;
        for info in declared {
            let known = early.extract_if(.., |known| known.info.name == info.name);
            self.providers.extend(known);
            self.add_provider(pid, &info);
        }
        self.providers.append(&mut early);
        let own = self.providers.iter().filter(|provider| provider.pid == pid);
        let infos: Vec<_> = own.map(|provider| provider.info.clone()).collect();
        if !infos.is_empty() {
            self.set_timeout(Timeout::PublishProviders(pid));
        }
        infos
    }

    /// False if it was known already.
    fn add_provider(&mut self, pid: Pid, info: &ProviderInfo) -> bool {
        let is_it = |known: &ProviderRecord| known.pid == pid && known.info.name == info.name;
        let is_new = !self.providers.iter().any(is_it);
        if is_new {
            let id = self.next_id();
            self.providers.push(ProviderRecord {
                id,
                info: info.clone(),
                pid,
                binder: None,
                clients: BTreeMap::new(),
                external_handles: Vec::new(),
            });
        }
        is_new
    }

    fn provider_mut(&mut self, authority: &str, user_id: i32) -> Option<&mut ProviderRecord> {
        self.providers
            .iter_mut()
            .find(|provider| provider.serves(authority, user_id))
    }

    /// Forgets a dead process's providers. Returns the clients that must die too, and why.
    /// Android: `removeDyingProviderLocked`.
    pub(crate) fn clean_up_providers(&mut self, dead: &ProcessRecord) -> Vec<(Pid, String)> {
        for provider in &mut self.providers {
            provider.clients.remove(&dead.pid);
        }
        let mut doomed = Vec::new();
        for provider in self.providers.extract_if(.., |it| it.pid == dead.pid) {
            let (info, process, adj) = (&provider.info, &dead.name, dead.adj);
            let name = format!("{}", info.name);
            if provider.binder.is_none() {
                let (package, uid) = (&info.name.package, info.application.uid);
                event!(
                    self,
                    am_provider_lost_process,
                    dead.user_id(),
                    package,
                    uid,
                    name
                );
                continue;
            }
            for (&pid, counts) in &provider.clients {
                let client = self.processes.get(pid);
                if counts[Hold::Stable as usize] > 0
                    && client.is_some_and(|it| !it.persistent && it.apps[0].follows_target_sdk)
                {
                    let why =
                        format!("depends on provider {name} in dying proc {process} (adj {adj})");
                    doomed.push((pid, why));
                }
            }
        }
        doomed
    }
}
