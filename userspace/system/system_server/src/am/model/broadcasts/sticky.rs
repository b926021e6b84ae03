//! Broadcasts that are kept for receivers that register later. Android: `mStickyBroadcasts`.

use alloc::{format, vec::Vec};
use content::permission::BROADCAST_STICKY;
use content::user_handle::USER_ALL;
use content::{Intent, IntentFilter};
use parcel::{Error, Result};

use crate::am::model::limits::{self, MAX_STICKY_BROADCASTS};
use crate::am::model::users::is_of_user;
use crate::am::model::{ActivityManager, Caller};

/// The last of its kind, for one user or for all.
pub(crate) struct Sticky {
    pub sender: Caller,
    pub intent: Intent,
}

impl ActivityManager {
    /// Sends a broadcast of the system's to every user, and keeps it in place of the last of its
    /// kind.
    pub fn broadcast_sticky(&mut self, intent: &Intent) {
        let sender = Caller::system(USER_ALL);
        self.keep_sticky(sender, intent);
        self.enqueue_broadcast(sender, intent, Default::default());
    }

    /// The same for an app, and its own user.
    pub fn broadcast_sticky_intent(&mut self, caller: Caller, intent: &Intent) -> Result<()> {
        self.check_sticky_permission(caller, "broadcastIntent() requesting a sticky broadcast")?;
        if intent.component.is_some() {
            let why = "Sticky broadcasts can't target a specific component";
            return Err(Error::Security(why.into()));
        }
        let all = self.broadcasts.sticky.iter();
        let (same, others): (Vec<_>, _) = all.partition(|kept| kept.intent.filter_equals(intent));
        if same.iter().any(|kept| kept.sender.user_id == USER_ALL) {
            let why = format!("Sticky broadcast {intent} conflicts with existing global broadcast");
            return Err(Error::IllegalArgument(why));
        }
        let own = others.iter().filter(|kept| kept.sender.uid == caller.uid);
        limits::check_room("sticky broadcasts", own.count(), MAX_STICKY_BROADCASTS)?;
        self.broadcast_intent(caller, intent, Default::default())?;
        self.keep_sticky(caller, intent);
        Ok(())
    }

    /// Forgets a sticky broadcast of the caller's user, whoever sent it.
    pub fn unbroadcast_intent(&mut self, caller: Caller, intent: &Intent) -> Result<()> {
        self.check_sticky_permission(caller, "unbroadcastIntent()")?;
        self.forget_sticky(caller.user_id, intent);
        Ok(())
    }

    /// Forgets the sticky broadcasts of an action.
    pub fn remove_sticky(&mut self, action: &str) {
        let all = &mut self.broadcasts.sticky;
        all.retain(|kept| !kept.intent.has_action(action));
    }

    /// If `news` says that a uid has lost its last package, forgets that uid's sticky broadcasts.
    /// The next app to get the uid must not seem to have sent them.
    pub fn remove_sticky_of_uninstalled(&mut self, package: &str, news: &Intent) {
        let is_gone = news.has_action(Intent::ACTION_PACKAGE_REMOVED)
            && news.extras.get_bool(Intent::EXTRA_REPLACING) != Some(true);
        let Some(uid) = news.extras.get_int(Intent::EXTRA_UID).filter(|_| is_gone) else {
            return;
        };
        let sharers = self.system.packages().packages_for_uid(uid as u32);
        if sharers.iter().all(|sharer| sharer == package) {
            let all = &mut self.broadcasts.sticky;
            all.retain(|kept| kept.sender.uid != uid as u32);
        }
    }

    /// What a new receiver gets at once, from senders that hold `permission`.
    pub(super) fn sticky_intents(
        &self,
        caller: Caller,
        filter: &IntentFilter,
        permission: Option<&str>,
    ) -> Vec<Intent> {
        let is_for_it = |Sticky { sender, intent }: &&Sticky| {
            is_of_user(caller.uid, sender.user_id)
                && filter.matches(intent).is_ok()
                && self.holds(sender.uid, permission)
        };
        let found = self.broadcasts.sticky.iter().filter(is_for_it);
        found.map(|kept| kept.intent.clone()).collect()
    }

    fn check_sticky_permission(&self, caller: Caller, action: &str) -> Result<()> {
        if self.holds(caller.uid, Some(BROADCAST_STICKY)) {
            Ok(())
        } else {
            Err(caller.denial(action, format_args!("requires {BROADCAST_STICKY}")))
        }
    }

    fn keep_sticky(&mut self, sender: Caller, intent: &Intent) {
        self.forget_sticky(sender.user_id, intent);
        let intent = intent.clone();
        self.broadcasts.sticky.push(Sticky { sender, intent });
    }

    fn forget_sticky(&mut self, user_id: i32, intent: &Intent) {
        let all = &mut self.broadcasts.sticky;
        all.retain(|kept| kept.sender.user_id != user_id || !kept.intent.filter_equals(intent));
    }
}
