//! `am broadcast`, which is always ordered, so that it can wait for the last receiver.
//!
//! Differs from Android: it first lets a change of activity come to its end.

use crate::am::model::BroadcastOptions;
use alloc::{format, string::String};
use interfaces::{Broadcast, BroadcastResult, IIntentReceiver};
use parcel::{Interface, Result, Strong};
use sys::sync::{Arc, Condvar, Mutex};
use sys::time::Duration;

use super::Command;

const SWITCH_TIMEOUT: Duration = Duration::from_secs(2);

#[derive(Default)]
struct LastReceiver {
    result: Mutex<Option<BroadcastResult>>,
    arrived: Condvar,
}

impl Interface for LastReceiver {}

impl IIntentReceiver for LastReceiver {
    fn perform_receive(&self, broadcast: &Broadcast) -> Result<()> {
        *self.result.lock() = Some(broadcast.result.clone());
        self.arrived.notify_one();
        Ok(())
    }
}

impl Command<'_> {
    /// An activity that registers a receiver in onResume would miss a broadcast that a script sends
    /// straight after starting it.
    pub(super) fn wait_for_activity_switch(&self) -> Result<()> {
        binder::caller::wait_while(
            &self.service.changed,
            self.service.state.lock(),
            Some(crate::common::scaled_timeout(SWITCH_TIMEOUT)),
            |state| state.manager.is_switching_activity(),
        )
        .map(drop)
    }

    /// Android: `ActivityManagerService.waitForBroadcastIdle`.
    pub(super) fn wait_for_broadcast_idle(&mut self) -> Result<i32> {
        let (changed, state) = (&self.service.changed, self.service.state.lock());
        let idle = binder::caller::wait_while(changed, state, None, |state| {
            state.manager.has_queued_broadcasts()
        });
        drop(idle?);
        self.print("All broadcast queues are idle!")
    }

    pub(super) fn broadcast(&mut self, words: &[&str]) -> Result<i32> {
        let mut permission = None;
        let intent = self.parse_intent(words, true, |option, arguments| {
            if option == "--receiver-permission" {
                permission = Some(String::from(arguments.value()?));
            }
            Ok(option == "--receiver-permission")
        })?;
        let intent = intent.with_flags(content::Intent::FLAG_RECEIVER_FROM_SHELL);
        self.print(&format!("Broadcasting: {intent}"))?;

        self.wait_for_activity_switch()?;
        let last = Arc::new(LastReceiver::default());
        let options = BroadcastOptions {
            permission,
            ordered: true,
            result: BroadcastResult::default(),
            result_to: Some(Strong::<dyn IIntentReceiver>::new(last.clone())),
        };
        self.service
            .update(|manager| manager.broadcast_intent(self.caller, &intent, options))?;
        let is_pending = |result: &mut Option<BroadcastResult>| result.is_none();
        let result =
            binder::caller::wait_while(&last.arrived, last.result.lock(), None, is_pending)?.take();
        let BroadcastResult { code, data, extras } = result.unwrap_or_default();
        let data = data.map_or_else(String::new, |data| format!(", data=\"{data}\""));
        let extras = extras.map_or_else(String::new, |extras| format!(", extras: {extras}"));
        self.print(&format!("Broadcast completed: result={code}{data}{extras}"))
    }
}
