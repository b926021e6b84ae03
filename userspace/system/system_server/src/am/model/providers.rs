//! Content providers: the manager introduces a client, who then calls the provider directly.
//! Android: `getContentProviderImpl` and `ContentProviderRecord`.
//!
//! Differs from Android: a client is not killed when its provider dies. Its next call fails.

use alloc::{collections::BTreeMap, vec::Vec};
use content::ProviderInfo;
use interfaces::ContentProviderHolder;
use parcel::{Binder, Result};
use sys::process::Pid;

use crate::am::model::processes::Hosting;
use crate::am::model::timeouts::Timeout;
use crate::am::model::{ActivityManager, Caller, TAG};

/// A provider that a process runs, or is about to.
pub(crate) struct ProviderRecord {
    pub info: ProviderInfo,
    pub pid: Pid,
    /// Its `IContentProvider`, once it is published.
    pub binder: Option<Binder>,
    /// How often each process has got it and not yet removed it.
    pub clients: BTreeMap<Pid, u32>,
}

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
    #[inline(never)]
    pub fn get_content_provider(
        &mut self,
        caller: Caller,
        authority: &str,
    ) -> Result<ProviderLookup> {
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
        if self.processes.get(caller.pid).is_some()
            && let Some(provider) = self.provider_mut(authority, caller.user_id)
        {
            *provider.clients.entry(caller.pid).or_default() += 1;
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

    /// Undoes one [`get_content_provider`](Self::get_content_provider).
    pub fn remove_content_provider(&mut self, caller: Caller, authority: &str) {
        if let Some(provider) = self.provider_mut(authority, caller.user_id)
            && let Some(count) = provider.clients.remove(&caller.pid)
            && count > 1
        {
            provider.clients.insert(caller.pid, count - 1);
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
        for info in self.system.packages().query_providers(name, uid) {
            self.add_provider(pid, &info);
        }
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
            self.providers.push(ProviderRecord {
                info: info.clone(),
                pid,
                binder: None,
                clients: BTreeMap::new(),
            });
        }
        is_new
    }

    fn provider_mut(&mut self, authority: &str, user_id: i32) -> Option<&mut ProviderRecord> {
        self.providers
            .iter_mut()
            .find(|provider| provider.serves(authority, user_id))
    }

    pub(crate) fn clean_up_providers(&mut self, pid: Pid) {
        self.providers.retain_mut(|provider| {
            provider.clients.remove(&pid);
            provider.pid != pid
        });
    }

    /// The client and the server of each provider in use.
    pub(crate) fn provider_clients(&self) -> impl Iterator<Item = (Pid, Pid)> {
        self.providers.iter().flat_map(|provider| {
            provider
                .clients
                .keys()
                .map(|&client| (client, provider.pid))
        })
    }
}
