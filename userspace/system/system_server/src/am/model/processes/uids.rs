//! Whether an app as a whole is in the background. Android: `UidRecord`, `idleUids` and
//! `getAppStartModeLocked`.
//!
//! ```text
//!              ┌───── any of its processes comes to the foreground ─────┐
//!              ▼                                                        │
//! no record ─ active ─ the last leaves it ─▶ active, for 60 s more ─▶ idle
//! ```
//!
//! An idle uid, like one with no process, may not have started services.

use alloc::{collections::BTreeMap, format, string::String, vec::Vec};
use content::ApplicationInfo;
use core::time::Duration;

use super::ProcessState;
use crate::am::model::dump::Span;
use crate::am::model::timeouts::Timeout;
use crate::am::model::users::is_of_user;
use crate::am::model::{ActivityManager, TAG};

/// Android 8, from which on the background is limited.
pub(crate) const BACKGROUND_LIMITS_SDK: i32 = 26;

pub(crate) struct UidRecord {
    /// That of its most important process.
    pub state: ProcessState,
    pub idle: bool,
    /// Since when it has been in the background, if it is and has been anywhere else.
    background_since: Option<Duration>,
}

/// Whether a rule that Android brought in at API level `since` holds for an app.
pub(crate) fn is_held_to(app: &ApplicationInfo, since: i32) -> bool {
    app.follows_target_sdk && app.target_sdk_version >= since
}

/// `u0a57`. Android: `UserHandle.formatUid`.
pub(crate) fn format_uid(uid: u32) -> String {
    use content::user_handle::{FIRST_APPLICATION_UID, FIRST_ISOLATED_UID, app_id, user_id};
    match (user_id(uid), app_id(uid)) {
        (user, id @ FIRST_ISOLATED_UID..) => format!("u{user}i{}", id - FIRST_ISOLATED_UID),
        (user, id @ FIRST_APPLICATION_UID..) => format!("u{user}a{}", id - FIRST_APPLICATION_UID),
        (0, id) => format!("{id}"),
        (user, id) => format!("u{user}s{id}"),
    }
}

impl ActivityManager {
    /// Follows the processes' states.
    pub(super) fn update_uids(&mut self) {
        let mut states = BTreeMap::new();
        for process in self.processes.iter() {
            let state = states.entry(process.uid()).or_insert(process.state);
            *state = process.state.min(*state);
        }
        let is_gone = |uid: &u32, _: &mut UidRecord| !states.contains_key(uid);
        for (uid, _) in Vec::from_iter(self.processes.uids.extract_if(.., is_gone)) {
            event!(self, am_uid_stopped, uid);
            self.timeouts.cancel(Timeout::IdleUid(uid));
        }
        for (uid, state) in states {
            self.update_uid(uid, state);
        }
    }

    fn update_uid(&mut self, uid: u32, state: ProcessState) {
        let is_active = !state.is_background() || self.is_on_temp_whitelist(uid);
        let is_new = !self.processes.uids.contains_key(&uid);
        let record = self.processes.uids.entry(uid).or_insert(UidRecord {
            state,
            idle: true,
            background_since: None,
        });
        record.state = state;
        if is_new {
            event!(self, am_uid_running, uid);
        }
        if is_active {
            record.background_since = None;
            if core::mem::take(&mut record.idle) {
                event!(self, am_uid_active, uid);
            }
            self.timeouts.cancel(Timeout::IdleUid(uid));
        } else if !record.idle && record.background_since.is_none() {
            record.background_since = Some(self.system.uptime());
            self.set_delay(Timeout::IdleUid(uid), 1);
        } else if is_new {
            // It is idle from the start, but may have been started to bring a service back.
            self.set_delay(Timeout::IdleUid(uid), 1);
        }
    }

    /// A uid has been in the background for long enough.
    pub(crate) fn idle_uid(&mut self, uid: u32) {
        self.timeouts.cancel(Timeout::IdleUid(uid));
        if let Some(record) = self.processes.uids.get_mut(&uid)
            && !core::mem::replace(&mut record.idle, true)
        {
            event!(self, am_uid_idle, uid);
        }
        self.stop_in_background(uid);
    }

    /// Cuts short the time that an app has left in the background, as `am make-uid-idle` does.
    pub fn make_package_idle(&mut self, app: &ApplicationInfo, user_id: i32) {
        let app_id = content::user_handle::app_id;
        let mut uids = Vec::from_iter(self.processes.uids.keys().copied());
        uids.retain(|&uid| app_id(uid) == app_id(app.uid) && is_of_user(uid, user_id));
        uids.retain(|&uid| self.timeouts.is_set(Timeout::IdleUid(uid)));
        for uid in uids {
            let (name, package) = (format_uid(uid), &app.package_name);
            log::warn!(target: TAG, "Idling uid {name} from package {package} user {user_id}");
            self.idle_uid(uid);
        }
    }

    /// Lets a uid count as in the foreground for a while, whatever its processes do.
    pub fn temp_whitelist_uid(&mut self, uid: u32, duration: Duration) {
        let timeout = Timeout::TempWhitelist(uid);
        let end = self.system.uptime() + self.system.scale(duration);
        let end = end.max(self.timeouts.due(timeout).unwrap_or_default());
        self.timeouts.set(timeout, end);
    }

    fn is_on_temp_whitelist(&self, uid: u32) -> bool {
        self.timeouts.is_set(Timeout::TempWhitelist(uid))
    }

    /// Whether an app may now have services that are merely started.
    pub(crate) fn may_run_in_background(&self, app: &ApplicationInfo) -> bool {
        let record = self.processes.uids.get(&app.uid);
        record.is_some_and(|record| !record.idle)
            || !is_held_to(app, BACKGROUND_LIMITS_SDK)
            || app.persistent
            || self.is_on_temp_whitelist(app.uid)
    }

    /// The state of a uid, if it has a process.
    pub fn uid_state(&self, uid: u32) -> Option<ProcessState> {
        Some(self.processes.uids.get(&uid)?.state)
    }

    /// `UidRecord{2739 u0a41 LAST bg:+3s12ms procs:1}`, or `null`.
    pub(crate) fn describe_uid(&self, uid: u32) -> String {
        let Some(record) = self.processes.uids.get(&uid) else {
            return "null".into();
        };
        let processes = || self.processes.iter().filter(|it| it.uid() == uid);
        let (name, state) = (format_uid(uid), record.state.names().1);
        let mut text = format!("UidRecord{{{uid:x} {name} {state}");
        if processes().any(|process| process.foreground_services) {
            text += " fgServices";
        }
        if self.is_on_temp_whitelist(uid) {
            text += " whitelist";
        }
        if let Some(since) = record.background_since {
            text += &format!(" bg:{}", Span::between(since, self.system.uptime()));
        }
        let idle = if record.idle { " idle" } else { "" };
        format!("{text}{idle} procs:{}}}", processes().count())
    }
}
