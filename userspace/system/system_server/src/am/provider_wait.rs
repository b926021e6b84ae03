//! The one call in which a binder thread waits for an app: getting a provider whose process has yet
//! to start. Android: the end of `getContentProviderImpl`.

use crate::am::ActivityManagerService;
use crate::am::binder_api::caller;
use crate::am::model::{Caller, Hold, ProviderLookup};
use crate::common::local;
use crate::common::permission::{enforce_calling, handle_incoming_user};
use alloc::format;
use content::permission::ACCESS_CONTENT_PROVIDERS_EXTERNALLY;
use interfaces::ContentProviderHolder;
use parcel::{Binder, Error, Result};

/// How many binder threads one uid may keep waiting for providers, and all uids together. The
/// rest of the pool stays free for the answers.
const MAX_WAITING_PER_UID: usize = 4;
const MAX_WAITING: usize = 10;

type Found = Result<Option<ContentProviderHolder>>;

impl ActivityManagerService {
    pub(super) fn acquire_provider(&self, authority: &str, hold: Hold) -> Found {
        let caller = caller();
        match self.update(|manager| manager.get_content_provider_impl(caller, authority, hold))? {
            ProviderLookup::Ready(holder) => Ok(Some(holder)),
            ProviderLookup::Starting => self.wait_for_provider(caller, authority, hold),
            ProviderLookup::Absent => Ok(None),
        }
    }

    pub(super) fn acquire_provider_externally(
        &self,
        name: &str,
        user: i32,
        token: &Binder,
    ) -> Found {
        let action = "getContentProviderExternal()";
        enforce_calling(ACCESS_CONTENT_PROVIDERS_EXTERNALLY, action)?;
        let caller = caller().as_user(handle_incoming_user(user, action)?);
        let dying = token.clone();
        let release = move || {
            local::get::<Self>().update(|manager| manager.remove_content_provider_external(&dying));
        };
        self.update(|manager| {
            // Under the lock, so that a death cannot be heard of before the handle exists.
            let link = token.link_to_death(release)?;
            manager.get_content_provider_external(caller, name, (token, link))
        })?;
        self.wait_for_provider(caller, name, Hold::Unstable)
    }

    /// Waits until a provider is published or its process is gone, which a time-out ensures.
    fn wait_for_provider(&self, caller: Caller, authority: &str, hold: Hold) -> Found {
        let mut state = self.state.lock();
        loop {
            match state.manager.poll_content_provider(caller, authority) {
                ProviderLookup::Ready(holder) => return Ok(Some(holder)),
                ProviderLookup::Absent => return Ok(None),
                ProviderLookup::Starting => {}
            }
            let own = state.waiting_uids.iter().filter(|&&uid| uid == caller.uid);
            if own.count() >= MAX_WAITING_PER_UID || state.waiting_uids.len() >= MAX_WAITING {
                state
                    .manager
                    .remove_content_provider(caller, authority, hold);
                let why = format!("Too many threads wait for providers to start: {authority}");
                return Err(Error::IllegalState(why));
            }
            state.waiting_uids.push(caller.uid);
            state = self.changed.wait(state);
            if let Some(index) = state.waiting_uids.iter().position(|&uid| uid == caller.uid) {
                state.waiting_uids.swap_remove(index);
            }
        }
    }
}
