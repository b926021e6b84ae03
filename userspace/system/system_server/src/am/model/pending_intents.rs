//! The right to send one intent as another app. Android: `PendingIntentRecord`.
//!
//! The intent stays here and the app gets only a binder, so no holder can forge or alter it. It
//! outlives its maker's process, and lasts until it is cancelled or nobody holds the binder.

use alloc::{format, string::String};
use content::Intent;
use interfaces::{BroadcastResult, IIntentSender};
use parcel::{Binder, Error, Result, Strong};

use crate::am::model::limits::{self, MAX_PENDING_INTENTS};
use crate::am::model::{ActivityManager, BroadcastOptions, Caller, StartOptions, am};

pub(crate) struct PendingIntentRecord {
    pub id: u32,
    sender: Strong<dyn IIntentSender>,
    pub uid: u32,
    pub package: String,
    pub kind: i32,
    pub request_code: i32,
    pub intent: Intent,
    pub flags: i32,
}

impl ActivityManager {
    /// Makes a pending intent, or finds the one that differs at most in its extras.
    pub fn get_intent_sender(
        &mut self,
        caller: Caller,
        (kind, request_code): (i32, i32),
        intent: &Intent,
        flags: i32,
    ) -> Result<Option<Strong<dyn IIntentSender>>> {
        caller.enforce_not_isolated("getIntentSender")?;
        self.admit(caller.uid, "intent", intent)?;
        let kinds = [
            am::INTENT_SENDER_BROADCAST,
            am::INTENT_SENDER_ACTIVITY,
            am::INTENT_SENDER_SERVICE,
            am::INTENT_SENDER_FOREGROUND_SERVICE,
        ];
        if !kinds.contains(&kind) {
            return Err(Error::IllegalArgument(format!(
                "Unknown kind of pending intent: {kind}"
            )));
        }
        let process = self.calling_process(caller, "getIntentSender()")?;
        let package = process.apps[0].package_name.clone();
        let has = |flag| flags & flag != 0;
        let lasting = flags & (am::FLAG_ONE_SHOT | am::FLAG_IMMUTABLE);
        let records = &mut self.pending_intents;
        records.retain(|record| record.sender.as_binder().is_shared());
        let known = records.iter().position(|known| {
            (known.uid, known.kind, known.request_code) == (caller.uid, kind, request_code)
                && known.flags == lasting
                && known.intent.filter_equals(intent)
        });
        match known {
            Some(index) if has(am::FLAG_CANCEL_CURRENT) => drop(records.remove(index)),
            Some(index) => {
                if has(am::FLAG_UPDATE_CURRENT) {
                    records[index].intent.extras = intent.extras.clone();
                }
                return Ok(Some(records[index].sender.clone()));
            }
            None => {}
        }
        if has(am::FLAG_NO_CREATE) {
            return Ok(None);
        }
        let count = records
            .iter()
            .filter(|record| record.uid == caller.uid)
            .count();
        limits::check_room("pending intents", count, MAX_PENDING_INTENTS)?;
        limits::shared::PENDING_INTENTS.check(count, records.len())?;
        let id = self.next_id();
        let sender = self.system.new_intent_sender(id);
        self.pending_intents.push(PendingIntentRecord {
            id,
            sender: sender.clone(),
            uid: caller.uid,
            package,
            kind,
            request_code,
            intent: intent.clone(),
            flags: lasting,
        });
        Ok(Some(sender))
    }

    fn pending_intent(&self, sender: &Binder) -> Option<&PendingIntentRecord> {
        self.pending_intents
            .iter()
            .find(|record| record.sender.as_binder() == sender)
    }

    /// The uid and package that made a pending intent, unless it is forged or cancelled.
    pub fn creator_of(&self, sender: &Binder) -> Option<(u32, String)> {
        self.pending_intent(sender)
            .map(|record| (record.uid, record.package.clone()))
    }

    /// Only the uid that made a pending intent may cancel it.
    pub fn cancel_intent_sender(&mut self, caller: Caller, sender: &Binder) -> Result<()> {
        if self
            .pending_intent(sender)
            .is_some_and(|record| record.uid != caller.uid)
        {
            return Err(caller.denial("cancelIntentSender()", "is only for the app that made it"));
        }
        self.pending_intents
            .retain(|record| record.sender.as_binder() != sender);
        Ok(())
    }

    /// Sends a pending intent as the app that made it, and returns a `START_*` code.
    #[inline(never)]
    pub fn send_pending_intent(
        &mut self,
        id: u32,
        code: i32,
        fill_in: Option<&Intent>,
    ) -> Result<i32> {
        let Some((creator, kind, intent)) = self.use_pending_intent(id, fill_in)? else {
            return Ok(am::START_CANCELED);
        };
        let mut outcome = am::START_SUCCESS;
        match kind {
            am::INTENT_SENDER_ACTIVITY => {
                outcome = self.start_activity_as(creator, &intent, StartOptions::default())?;
            }
            am::INTENT_SENDER_SERVICE | am::INTENT_SENDER_FOREGROUND_SERVICE => {
                // If its app is in the background, only the log tells of the refusal.
                let for_foreground = kind == am::INTENT_SENDER_FOREGROUND_SERVICE;
                self.start_service_as(creator, &intent, for_foreground)?;
            }
            _ => {
                let options = BroadcastOptions {
                    result: BroadcastResult {
                        code,
                        ..Default::default()
                    },
                    ..Default::default()
                };
                self.broadcast_intent(creator, &intent, options)?;
            }
        }
        self.spend_if_one_shot(id);
        Ok(outcome)
    }

    /// One whose sending was refused is not spent, so that it can be tried again.
    fn spend_if_one_shot(&mut self, id: u32) {
        let is_spent = |record: &PendingIntentRecord| record.flags & am::FLAG_ONE_SHOT != 0;
        self.pending_intents
            .retain(|record| record.id != id || !is_spent(record));
    }

    /// Starts a pending intent's activity from one of the caller's own.
    pub fn start_activity_intent_sender(
        &mut self,
        caller: Caller,
        sender: &Binder,
        fill_in: Option<&Intent>,
        options: StartOptions,
    ) -> Result<i32> {
        let id = match self.pending_intent(sender) {
            Some(record) if record.kind == am::INTENT_SENDER_ACTIVITY => record.id,
            Some(_) => return Ok(am::START_NOT_ACTIVITY),
            None => return Ok(am::START_CANCELED),
        };
        match self.use_pending_intent(id, fill_in)? {
            // A task holds the activities of one user only.
            Some((creator, _, intent)) if creator.user_id == caller.user_id => {
                let pid = caller.pid;
                let outcome =
                    self.start_activity_as(Caller { pid, ..creator }, &intent, options)?;
                self.spend_if_one_shot(id);
                Ok(outcome)
            }
            Some(_) => Ok(am::START_PERMISSION_DENIED),
            None => Ok(am::START_CANCELED),
        }
    }

    /// Its creator, its kind, and its intent as it is to be sent.
    fn use_pending_intent(
        &self,
        id: u32,
        fill_in: Option<&Intent>,
    ) -> Result<Option<(Caller, i32, Intent)>> {
        let Some(record) = self.pending_intents.iter().find(|record| record.id == id) else {
            return Ok(None);
        };
        let mut intent = record.intent.clone();
        if let Some(fill_in) = fill_in.filter(|_| record.flags & am::FLAG_IMMUTABLE == 0) {
            fill(&mut intent, fill_in);
            self.admit(record.uid, "intent", &intent)?;
        }
        Ok(Some((Caller::new(0, record.uid), record.kind, intent)))
    }
}

/// Supplies what `intent` lacks, but never a target or flags. Android: `Intent.fillIn`.
fn fill(intent: &mut Intent, other: &Intent) {
    intent.action = intent.action.take().or_else(|| other.action.clone());
    if intent.data.is_none() && intent.mime_type.is_none() {
        intent.data = other.data.clone();
        intent.mime_type = other.mime_type.clone();
    }
    if intent.categories.is_empty() {
        intent.categories = other.categories.clone();
    }
    let own = core::mem::replace(&mut intent.extras, other.extras.clone());
    intent.extras.put_all(&own);
}
