//! The apps' processes. Android: `ProcessRecord` and `mLruProcesses`.
//!
//! A process is started because a component needs it, and stays for as long as memory allows.

pub mod adj;
mod death;
mod errors;
mod hosted;
mod lru;
mod memory;
mod not_responding;
mod oom_adjuster;
mod standing;
mod start;
mod state;
mod uids;

pub(crate) use errors::AppErrors;
pub use errors::{Choice, ErrorDialog};
pub(crate) use memory::MemoryLevel;
pub use not_responding::Anr;
pub(crate) use start::Hosting;
pub use state::ProcessState;
pub(crate) use state::SchedGroup;
pub(crate) use uids::{BACKGROUND_LIMITS_SDK, format_uid, is_held_to};

use crate::wm::internal::Alert;
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{format, string::String, vec, vec::Vec};
use content::{ApplicationInfo, ComponentInfo, permission, user_handle};
use core::{fmt, time::Duration};
use interfaces::{IApplicationThread, RunningAppProcessInfo};
use parcel::{Binder, DeathLink, Error, Result, Strong};
use sys::process::Pid;

use crate::am::model::{ActivityManager, Caller, TAG};

pub(crate) struct ProcessRecord {
    pub pid: Pid,
    pub name: String,
    /// Its app's, unless it is isolated.
    uid: u32,
    /// If it is isolated, the uid against whose limit it counts.
    isolated_for: Option<u32>,
    /// The app that it was started for, and after it any others of the same uid that joined.
    pub apps: Vec<ApplicationInfo>,
    /// Tells it from an earlier process with the same pid. It is 0 for system_server.
    pub start_seq: i64,
    /// The way to it, once it has attached.
    pub thread: Option<Strong<dyn IApplicationThread>>,
    pub death_link: Option<DeathLink>,
    pub persistent: bool,
    /// The token and name of each call to a service that it has yet to answer, oldest first.
    pub executing: Vec<(Binder, String)>,
    /// It shows while the user decides whether to wait for it.
    anr_dialog: Option<Alert>,
    /// It has an ANR whose stacks are being taken.
    awaits_stacks: bool,
    pub adj: i32,
    /// Why it has that score.
    pub adj_type: &'static str,
    /// The client to which it owes that score.
    pub adj_source: Option<Pid>,
    pub state: ProcessState,
    pub sched_group: SchedGroup,
    has_activities: bool,
    /// Another process, which has activities, has bound one of its services.
    has_client_activities: bool,
    /// It has an activity that shows, or has yet to stop.
    pub foreground_activities: bool,
    pub foreground_services: bool,
    /// It has had an activity at some time.
    pub has_shown_ui: bool,
    /// It is owed TRIM_MEMORY_UI_HIDDEN when it goes to the background.
    pending_ui_clean: bool,
    pub trim_memory_level: i32,
    /// It is in the upper part of the list.
    is_among_activities: bool,
    /// The higher, the later it had the resumed activity.
    last_visible: u32,
    pub last_activity_time: Duration,
    last_low_memory: Duration,
    /// When a client that mattered last let go of one of its providers.
    pub last_provider_time: Option<Duration>,
    /// Why it is to be killed as soon as it is in the background.
    waiting_to_kill: Option<&'static str>,
    /// It is killed along with its package, which may be about to change.
    removed: bool,
}

impl ProcessRecord {
    fn new(pid: Pid, name: &str, app: &ApplicationInfo, start_seq: i64, now: Duration) -> Self {
        Self {
            pid,
            name: name.into(),
            uid: app.uid,
            isolated_for: None,
            apps: vec![app.clone()],
            start_seq,
            thread: None,
            death_link: None,
            persistent: app.persistent
                && app.process_name == name
                && user_handle::user_id(app.uid) == user_handle::USER_SYSTEM,
            executing: Vec::new(),
            anr_dialog: None,
            awaits_stacks: false,
            adj: adj::UNKNOWN,
            adj_type: "starting",
            adj_source: None,
            state: ProcessState::CachedEmpty,
            sched_group: SchedGroup::Background,
            has_activities: false,
            has_client_activities: false,
            foreground_activities: false,
            foreground_services: false,
            has_shown_ui: false,
            pending_ui_clean: false,
            trim_memory_level: 0,
            is_among_activities: false,
            last_visible: 0,
            last_activity_time: now,
            last_low_memory: now,
            last_provider_time: None,
            waiting_to_kill: None,
            removed: false,
        }
    }

    pub fn uid(&self) -> u32 {
        self.uid
    }

    /// Whether it runs one service, under a uid that has no permissions and no files.
    pub fn is_isolated(&self) -> bool {
        user_handle::is_isolated(self.uid)
    }

    /// Whether all the code in it has opted in to Android's limits.
    fn has_opted_in(&self) -> bool {
        self.apps.iter().all(|app| app.follows_target_sdk)
    }

    pub fn has_package(&self, package: &str) -> bool {
        self.apps.iter().any(|app| app.package_name == package)
    }

    pub fn user_id(&self) -> i32 {
        user_handle::user_id(self.uid())
    }

    pub fn is_system_server(&self) -> bool {
        self.start_seq == 0
    }

    /// Whether this is where `component` runs.
    pub fn hosts(&self, component: &ComponentInfo) -> bool {
        self.name == component.process_name && self.uid() == component.application.uid
    }
}

/// `1234:org.example/u0a57`, with `i3` added for the isolated uid 99003.
impl fmt::Display for ProcessRecord {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let owner = format_uid(self.apps[0].uid);
        write!(f, "{}:{}/{owner}", self.pid, self.name)?;
        let app_id = user_handle::app_id(self.uid);
        let isolated = app_id.checked_sub(user_handle::FIRST_ISOLATED_UID);
        isolated.map_or(Ok(()), |number| write!(f, "i{number}"))
    }
}

/// A process by its name and uid, whether or not it runs.
type ProcessKey = (String, u32);

#[derive(Default)]
pub(crate) struct ProcessList {
    /// Least recently used first.
    lru: Vec<ProcessRecord>,
    /// The process of the last activity that the user left, other than Home.
    pub previous: Option<Pid>,
    /// Its `last_visible` at the time.
    previous_visible: u32,
    pub home: Option<Pid>,
    /// The uids that have a process.
    pub uids: BTreeMap<u32, uids::UidRecord>,
    pub memory: memory::Memory,
    /// How many isolated uids have been given out.
    isolated_count: u32,
    last_crash: BTreeMap<ProcessKey, Duration>,
    /// Those that crashed twice in a row. A broadcast does not start them again.
    bad: BTreeSet<ProcessKey>,
}

impl ProcessList {
    /// Most recently used first.
    pub fn iter(&self) -> impl Iterator<Item = &ProcessRecord> {
        self.lru.iter().rev()
    }

    pub fn get(&self, pid: Pid) -> Option<&ProcessRecord> {
        self.iter().find(|process| process.pid == pid)
    }

    pub fn get_mut(&mut self, pid: Pid) -> Option<&mut ProcessRecord> {
        self.lru.iter_mut().find(|process| process.pid == pid)
    }

    pub fn is_attached(&self, pid: Pid) -> bool {
        self.get(pid)
            .is_some_and(|process| process.thread.is_some())
    }
}

impl ActivityManager {
    /// Makes a one-way call to an app. False if it could not be sent, and then its death will be
    /// reported: an app that has missed a call is killed, since it no longer agrees with us.
    pub(crate) fn schedule(
        &self,
        pid: Pid,
        call: impl FnOnce(&dyn IApplicationThread) -> Result<()>,
    ) -> bool {
        let Some(process) = self.processes.get(pid) else {
            return false;
        };
        let Some(thread) = &process.thread else {
            return false;
        };
        let result = call(&**thread);
        if let Some(error) = result
            .as_ref()
            .err()
            .filter(|&error| *error != Error::DeadObject)
        {
            self.send_kill(process, &format!("a call to it failed: {error}"));
        }
        result.is_ok()
    }

    fn send_kill(&self, process: &ProcessRecord, reason: &str) {
        let ProcessRecord { pid, name, adj, .. } = process;
        log::info!(target: TAG, "Killing {process} (adj {adj}): {reason}");
        event!(self, am_kill, process.user_id(), pid, name, adj, reason);
        self.system.kill(*pid);
    }

    /// Whether it has crashed twice in a row.
    pub(crate) fn is_bad(&self, process: &ProcessRecord) -> bool {
        (self.processes.bad).contains(&(process.name.clone(), process.uid))
    }

    /// The caller's record. Only a process that has one can hold what must end when it dies.
    pub(crate) fn calling_process(&self, caller: Caller, action: &str) -> Result<&ProcessRecord> {
        let process = self.processes.get(caller.pid);
        process.ok_or_else(|| caller.denial(action, "is only for an app's process"))
    }

    /// The processes, most recently used first. Without REAL_GET_TASKS, only the caller's own.
    pub fn running_app_processes(&self, caller: Caller) -> Vec<RunningAppProcessInfo> {
        let sees_all = self.holds(caller.uid, Some(permission::REAL_GET_TASKS));
        let describe = |process: &ProcessRecord| RunningAppProcessInfo {
            process_name: process.name.clone(),
            pid: process.pid,
            uid: process.uid() as i32,
            packages: process
                .apps
                .iter()
                .map(|app| app.package_name.clone())
                .collect(),
            adj: process.adj,
            adj_type: process.adj_type.into(),
        };
        let seen = self
            .processes
            .iter()
            .filter(|process| sees_all || process.uid() == caller.uid);
        seen.map(describe).collect()
    }
}
