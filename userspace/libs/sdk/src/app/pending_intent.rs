//! The right to send one intent as this app, for others to use later. Android: `PendingIntent`.

use interfaces::IIntentSender;
use interfaces::i_activity_manager::*;

use super::process::activity_manager;
use crate::{Error, Intent, Result, Strong};

/// An intent that an alarm or a notification sends on this app's behalf, even after its death.
///
/// Two that have equal request codes and intents that differ only in their extras are the same
/// one, and it has the later extras: Android's `FLAG_UPDATE_CURRENT`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PendingIntent(pub Strong<dyn IIntentSender>);

impl PendingIntent {
    /// One that starts an activity.
    pub fn activity(request_code: i32, intent: &Intent) -> Result<Self> {
        Self::get(INTENT_SENDER_ACTIVITY, request_code, intent)
    }

    /// One that sends a broadcast.
    pub fn broadcast(request_code: i32, intent: &Intent) -> Result<Self> {
        Self::get(INTENT_SENDER_BROADCAST, request_code, intent)
    }

    /// One that starts a service.
    pub fn service(request_code: i32, intent: &Intent) -> Result<Self> {
        Self::get(INTENT_SENDER_SERVICE, request_code, intent)
    }

    /// One that starts a service which must then call `start_foreground`.
    pub fn foreground_service(request_code: i32, intent: &Intent) -> Result<Self> {
        Self::get(INTENT_SENDER_FOREGROUND_SERVICE, request_code, intent)
    }

    fn get(kind: i32, request_code: i32, intent: &Intent) -> Result<Self> {
        let made =
            activity_manager().get_intent_sender(kind, request_code, intent, FLAG_UPDATE_CURRENT);
        made?.map(Self).ok_or(Error::DeadObject)
    }

    /// Sends it now.
    pub fn send(&self) -> Result<()> {
        match self.0.send(0, None)? {
            0.. => Ok(()),
            code => Err(Error::ServiceSpecific(
                code,
                "the pending intent cannot be sent".into(),
            )),
        }
    }

    /// Makes it useless to all who hold it.
    pub fn cancel(self) -> Result<()> {
        activity_manager().cancel_intent_sender(&self.0)
    }
}
