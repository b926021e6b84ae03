//! Finds who gets a broadcast. Android: `broadcastIntentLocked` and `registerReceiver`.
//!
//! Registered receivers get an ordinary broadcast all at once. The receivers of manifests, whose
//! processes may have to start, and all receivers of an ordered broadcast, take turns in a
//! [`queue`].

mod queue;
mod sticky;

pub(crate) use queue::Queue;

use crate::common::permission::is_system;
use alloc::{collections::VecDeque, string::String, vec::Vec};
use content::pm::{PermissionInfo, Protection};
use content::user_handle;
use content::{ActivityInfo, Intent, IntentFilter};
use interfaces::{Broadcast, BroadcastResult, IIntentReceiver};
use parcel::{Binder, Result, Strong};
use sys::process::Pid;

use crate::am::model::limits::{self, MAX_QUEUED_BROADCASTS, MAX_RECEIVERS, parcel_size};
use crate::am::model::processes::BACKGROUND_LIMITS_SDK;
use crate::am::model::users::is_of_user;
use crate::am::model::{ActivityManager, Caller, TAG};
use queue::{BroadcastRecord, Receiver};

/// These reach the manifest of any app, whoever sends them. Android: the `allow-implicit-broadcast`
/// lines of `framework-sysconfig.xml`.
const BACKGROUND_LAUNCH_BROADCASTS: [&str; 3] = [
    Intent::ACTION_PACKAGE_CHANGED,
    "android.intent.action.SIM_STATE_CHANGED",
    "android.intent.action.MEDIA_SCANNER_SCAN_FILE",
];

/// A package is not told these about itself, or it could start as soon as it is installed, or again
/// as soon as it is stopped.
const NOT_FOR_THE_PACKAGE_ITSELF: [&str; 3] = [
    Intent::ACTION_PACKAGE_ADDED,
    Intent::ACTION_PACKAGE_RESTARTED,
    Intent::ACTION_PACKAGE_DATA_CLEARED,
];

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
    pub uid: u32,
    pub receiver: Strong<dyn IIntentReceiver>,
    pub filter: IntentFilter,
    /// What a sender must hold.
    pub permission: Option<String>,
}

#[derive(Default)]
pub(crate) struct Broadcasts {
    pub registered: Vec<Registration>,
    /// The last of each kind, for receivers that register later.
    pub sticky: Vec<sticky::Sticky>,
    pub queues: [VecDeque<BroadcastRecord>; 2],
    /// For each queue, the latest that have been through it, newest first.
    pub history: [VecDeque<queue::Summary>; 2],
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
        caller.enforce_not_isolated("registerReceiver")?;
        self.admit(caller.uid, "filter", filter)?;
        self.admit(caller.uid, "permission", &permission.map(String::from))?;
        let sticky = self.sticky_intents(caller, filter, permission);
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
        caller.enforce_not_isolated("broadcastIntent")?;
        self.admit(caller.uid, "intent", intent)?;
        self.admit(caller.uid, "result", &options.result)?;
        self.admit(caller.uid, "permission", &options.permission)?;
        if let Some(action) = intent.action.as_deref()
            && !is_system(caller.uid)
            && !self
                .processes
                .get(caller.pid)
                .is_some_and(|it| it.persistent)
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
        let mut intent = intent.clone();
        if caller.is_app() {
            intent.flags &= !Intent::FLAG_RECEIVER_FROM_SHELL;
        }
        self.enqueue_broadcast(caller, &intent, options);
        Ok(())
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
        if !options.ordered && !receivers.is_empty() {
            self.add_broadcast_to_history(sender, intent);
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
            let has_package = |name: &String| process.has_package(name);
            intent.component.is_none()
                && known.filter.is_candidate_for(intent)
                && known.filter.matches(intent).is_ok()
                && intent.package.as_ref().is_none_or(has_package)
                && (is_of_user(known.uid, sender.user_id) || process.is_system_server())
                && self.holds_for_broadcast(
                    sender.uid,
                    known.permission.as_deref(),
                    "broadcasting",
                    intent,
                )
                && self.holds_for_broadcast(known.uid, permission, "receiving", intent)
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
        let subject = intent.data.as_ref().map(|uri| uri.scheme_specific_part());
        if NOT_FOR_THE_PACKAGE_ITSELF
            .iter()
            .any(|it| intent.has_action(it))
            && subject.is_some_and(|subject| subject == name.package)
        {
            return false;
        }
        let action = format_args!("broadcasting {intent} to {name}");
        if self
            .check_component_permission(sender, info, action)
            .is_err()
            || !self.holds_for_broadcast(app.uid, permission, "receiving", intent)
        {
            return false;
        }
        // This holds even while the app is in the foreground, where it should register instead.
        let is_limited = app.target_sdk_version >= BACKGROUND_LIMITS_SDK
            && (app.follows_target_sdk || !app.persistent);
        if is_limited && !self.may_start_apps(intent, permission) {
            let action = format_args!("receiving {intent} to {name}");
            log::warn!(target: TAG, "Background execution not allowed: {action}");
            return false;
        }
        true
    }

    /// Whether a broadcast is for so few, or so rare, that it may start modern apps.
    fn may_start_apps(&self, intent: &Intent, permission: Option<&str>) -> bool {
        let is_signature = |name| {
            let info = self.system.packages().permission_info(name);
            info.is_some_and(|info| {
                info.protection == Protection::Signature
                    && info.protection_flags & PermissionInfo::PROTECTION_FLAG_PRIVILEGED == 0
            })
        };
        !intent.has_flags(Intent::FLAG_RECEIVER_EXCLUDE_BACKGROUND)
            && (intent.component.is_some()
                || intent.package.is_some()
                || intent.has_flags(Intent::FLAG_RECEIVER_INCLUDE_BACKGROUND)
                || BACKGROUND_LAUNCH_BROADCASTS
                    .iter()
                    .any(|it| intent.has_action(it))
                || permission.is_some_and(is_signature))
    }

    /// Neither side hears that a receiver was passed by for a permission, so the log says it.
    fn holds_for_broadcast(
        &self,
        uid: u32,
        permission: Option<&str>,
        verb: &str,
        intent: &Intent,
    ) -> bool {
        let lacking = permission.filter(|_| !self.holds(uid, permission));
        if let Some(name) = lacking {
            let action = format_args!("{verb} {intent} (uid={uid})");
            log::warn!(target: TAG, "Permission Denial: {action} requires {name}");
        }
        lacking.is_none()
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
        let sticky = self.broadcasts.sticky.iter();
        let sticky = sticky.filter(|kept| counts(kept.sender.uid));
        let sticky = sticky.map(|kept| parcel_size(&kept.intent));
        filters.chain(queued).chain(sticky).sum()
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
