//! Finds who gets a broadcast. Android: `broadcastIntentLocked` and `registerReceiver`.
//!
//! Registered receivers get an ordinary broadcast all at once. The receivers of manifests, whose
//! processes may have to start, and all receivers of an ordered broadcast, take turns in a
//! [`queue`].

mod queue;

pub(crate) use queue::Queue;

use crate::common::permission::is_system;
use alloc::{collections::VecDeque, string::String, vec::Vec};
use content::user_handle::{self, USER_ALL};
use content::{ActivityInfo, Intent, IntentFilter};
use interfaces::{Broadcast, BroadcastResult, IIntentReceiver};
use parcel::{Binder, Result, Strong};
use sys::process::Pid;

use crate::am::model::limits::{self, MAX_QUEUED_BROADCASTS, MAX_RECEIVERS, parcel_size};
use crate::am::model::users::is_of_user;
use crate::am::model::{ActivityManager, Caller, TAG};
use queue::{BroadcastRecord, Receiver};

/// From this API level on, an implicit broadcast does not start an app.
const BACKGROUND_LIMITS_SDK: i32 = 26;

/// What goes with a broadcast's intent.
#[derive(Clone, Debug, Default)]
pub struct BroadcastOptions {
    /// What a receiver must hold.
    pub permission: Option<String>,
    /// Receivers take turns by priority, and each may change the result or abort.
    pub ordered: bool,
    /// What the first receiver sees.
    pub result: BroadcastResult,
    /// Who gets the result that the last one leaves.
    pub result_to: Option<Strong<dyn IIntentReceiver>>,
}

/// One filter that a running process has registered. Android: `BroadcastFilter`.
pub(crate) struct Registration {
    pub pid: Pid,
    uid: u32,
    receiver: Strong<dyn IIntentReceiver>,
    pub filter: IntentFilter,
    /// What a sender must hold.
    permission: Option<String>,
}

#[derive(Default)]
pub(crate) struct Broadcasts {
    pub registered: Vec<Registration>,
    /// The last of each kind, for receivers that register later.
    pub sticky: Vec<Intent>,
    pub queues: [VecDeque<BroadcastRecord>; 2],
}

impl ActivityManager {
    /// Sends matching broadcasts to `receiver` from now on, beginning with the sticky ones. The
    /// first of those is also returned.
    pub fn register_receiver(
        &mut self,
        caller: Caller,
        receiver: Option<&Strong<dyn IIntentReceiver>>,
        filter: &IntentFilter,
        permission: Option<&str>,
    ) -> Result<Option<Intent>> {
        self.admit(caller.uid, "filter", filter)?;
        self.admit(caller.uid, "permission", &permission.map(String::from))?;
        let mut sticky = self.broadcasts.sticky.clone();
        sticky.retain(|intent| filter.matches(intent).is_ok());
        if let Some(receiver) = receiver {
            let pid = self.calling_process(caller, "registerReceiver()")?.pid;
            let registered = &mut self.broadcasts.registered;
            let count = registered.iter().filter(|known| known.pid == pid).count();
            limits::check_room("registered receivers", count, MAX_RECEIVERS)?;
            limits::shared::RECEIVERS.check(count, registered.len())?;
            registered.push(Registration {
                pid,
                uid: caller.uid,
                receiver: receiver.clone(),
                filter: filter.clone(),
                permission: permission.map(String::from),
            });
            for intent in &sticky {
                let mut broadcast = plain(intent, BroadcastResult::default());
                broadcast.initial_sticky = true;
                self.perform_receive(pid, receiver, &broadcast);
            }
        }
        Ok(sticky.into_iter().next())
    }

    /// Forgets all the filters of one of the caller's receivers.
    pub fn unregister_receiver(&mut self, caller: Caller, receiver: &Binder) {
        let is_it = |known: &Registration| known.receiver.as_binder() == receiver;
        self.broadcasts
            .registered
            .retain(|known| known.pid != caller.pid || !is_it(known));
    }

    /// Sends a broadcast for a caller who may not be the system.
    #[inline(never)]
    pub fn broadcast_intent(
        &mut self,
        caller: Caller,
        intent: &Intent,
        options: BroadcastOptions,
    ) -> Result<()> {
        self.admit(caller.uid, "intent", intent)?;
        self.admit(caller.uid, "result", &options.result)?;
        self.admit(caller.uid, "permission", &options.permission)?;
        if let Some(action) = intent.action.as_deref()
            && !is_system(caller.uid)
            && self.system.packages().is_protected_broadcast(action)
        {
            let action = format_args!("sending broadcast {action}");
            return Err(caller.denial(action, "is only for the system"));
        }
        let queued = self.broadcasts.queues.iter().flatten();
        let count = queued
            .filter(|record| record.sender.uid == caller.uid)
            .count();
        limits::check_room("waiting broadcasts", count, MAX_QUEUED_BROADCASTS)?;
        self.enqueue_broadcast(caller, intent, options);
        Ok(())
    }

    /// Sends a broadcast to every user, and keeps it in place of the last of its kind.
    pub fn broadcast_sticky(&mut self, intent: &Intent) {
        self.broadcasts
            .sticky
            .retain(|kept| !kept.filter_equals(intent));
        self.broadcasts.sticky.push(intent.clone());
        self.enqueue_broadcast(Caller::system(USER_ALL), intent, Default::default());
    }

    /// Forgets the sticky broadcasts of an action.
    pub fn remove_sticky(&mut self, action: &str) {
        self.broadcasts
            .sticky
            .retain(|kept| !kept.has_action(action));
    }

    /// Sends a broadcast that has been checked, or is the system's own.
    pub fn enqueue_broadcast(
        &mut self,
        sender: Caller,
        intent: &Intent,
        options: BroadcastOptions,
    ) {
        let permission = options.permission.as_deref();
        let mut receivers = self.registered_receivers(sender, intent, permission);
        if !options.ordered {
            let broadcast = plain(intent, options.result.clone());
            for (_, receiver) in receivers.drain(..) {
                if let Receiver::Registered(pid, receiver) = receiver {
                    self.perform_receive(pid, &receiver, &broadcast);
                }
            }
        }
        receivers.extend(self.manifest_receivers(sender, intent, permission));
        // The sort is stable, so at equal priority the registered ones come first.
        receivers.sort_by_key(|&(priority, _)| core::cmp::Reverse(priority));
        if !receivers.is_empty() || options.result_to.is_some() {
            let receivers = receivers.into_iter().map(|entry| entry.1).collect();
            self.push_broadcast(BroadcastRecord::new(sender, intent, options, receivers));
        }
    }

    fn registered_receivers(
        &self,
        sender: Caller,
        intent: &Intent,
        permission: Option<&str>,
    ) -> Vec<(i32, Receiver)> {
        let takes_it = |known: &&Registration| {
            let Some(process) = self.processes.get(known.pid) else {
                return false;
            };
            let has_package =
                |name: &String| process.apps.iter().any(|app| app.package_name == *name);
            intent.component.is_none()
                && known.filter.is_candidate_for(intent)
                && known.filter.matches(intent).is_ok()
                && intent.package.as_ref().is_none_or(has_package)
                && (is_of_user(known.uid, sender.user_id) || process.is_system_server())
                && self.holds(sender.uid, known.permission.as_deref())
                && self.holds(known.uid, permission)
        };
        let mut found: Vec<(i32, Receiver)> = Vec::new();
        for known in self.broadcasts.registered.iter().filter(takes_it) {
            let receiver = Receiver::Registered(known.pid, known.receiver.clone());
            if !found.iter().any(|entry| entry.1 == receiver) {
                found.push((known.filter.priority, receiver));
            }
        }
        found.sort_by_key(|&(priority, _)| core::cmp::Reverse(priority));
        found
    }

    fn manifest_receivers(
        &self,
        sender: Caller,
        intent: &Intent,
        permission: Option<&str>,
    ) -> Vec<(i32, Receiver)> {
        if intent.has_flags(Intent::FLAG_RECEIVER_REGISTERED_ONLY) {
            return Vec::new();
        }
        let users = self.users.started.iter();
        let users = users.filter(|&&user| is_of_user(user_handle::uid(user, 0), sender.user_id));
        users
            .flat_map(|&user| self.system.packages().query_receivers(intent, user))
            .filter_map(|found| Some((found.priority, found.activity_info?)))
            .filter(|(_, info)| self.may_receive(sender, intent, permission, info))
            .map(|(priority, info)| (priority, Receiver::Manifest(info.into())))
            .collect()
    }

    fn may_receive(
        &self,
        sender: Caller,
        intent: &Intent,
        permission: Option<&str>,
        info: &ActivityInfo,
    ) -> bool {
        let (app, name) = (&info.application, &info.name);
        let wakes_stopped =
            intent.component.is_some() || intent.has_flags(Intent::FLAG_INCLUDE_STOPPED_PACKAGES);
        if app.stopped && !app.system && !wakes_stopped {
            return false;
        }
        let is_implicit = intent.component.is_none() && intent.package.is_none();
        if is_implicit
            && app.target_sdk_version >= BACKGROUND_LIMITS_SDK
            && !app.persistent
            && !intent.has_flags(Intent::FLAG_RECEIVER_INCLUDE_BACKGROUND)
        {
            let action = format_args!("receiving {intent} to {name}");
            log::warn!(target: TAG, "Background execution not allowed: {action}");
            return false;
        }
        let action = format_args!("broadcasting {intent} to {name}");
        self.check_component_permission(sender, info, action)
            .is_ok()
            && self.holds(app.uid, permission)
    }

    /// The bytes of a uid's filters, and of its broadcasts that wait.
    pub(crate) fn broadcast_bytes_of(&self, counts: &dyn Fn(u32) -> bool) -> usize {
        let filters = self
            .broadcasts
            .registered
            .iter()
            .filter(|known| counts(known.uid))
            .map(|known| parcel_size(&known.filter) + parcel_size(&known.permission));
        let queued = self
            .broadcasts
            .queues
            .iter()
            .flatten()
            .filter(|record| counts(record.sender.uid))
            .map(BroadcastRecord::size);
        filters.chain(queued).sum()
    }

    /// Hands a broadcast to a registered receiver. False if it could not be sent.
    fn perform_receive(
        &self,
        pid: Pid,
        receiver: &Strong<dyn IIntentReceiver>,
        broadcast: &Broadcast,
    ) -> bool {
        if !self.processes.is_attached(pid) {
            return receiver.perform_receive(broadcast).is_ok();
        }
        self.schedule(pid, |app| {
            app.schedule_registered_receiver(receiver, broadcast)
        })
    }
}

/// A broadcast for which no answer is due.
fn plain(intent: &Intent, result: BroadcastResult) -> Broadcast {
    Broadcast {
        intent: intent.clone(),
        result,
        ordered: false,
        initial_sticky: false,
        token: None,
    }
}
