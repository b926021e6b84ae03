//! The apps' processes. Android: `ProcessRecord` and `mLruProcesses`.
//!
//! A process is started because a component needs it, and stays for as long as memory allows.

pub mod adj;
mod death;
mod errors;
mod not_responding;
mod oom_adjuster;
mod start;

pub(crate) use errors::AppErrors;
pub use errors::{Choice, ErrorDialog};
pub(crate) use start::Hosting;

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
    pub adj: i32,
    /// Why it has that score.
    pub adj_type: &'static str,
}

impl ProcessRecord {
    fn new(pid: Pid, name: &str, app: &ApplicationInfo, start_seq: i64) -> Self {
        Self {
            pid,
            name: name.into(),
            apps: vec![app.clone()],
            start_seq,
            thread: None,
            death_link: None,
            persistent: app.persistent
                && app.process_name == name
                && user_handle::user_id(app.uid) == user_handle::USER_SYSTEM,
            executing: Vec::new(),
            anr_dialog: None,
            adj: adj::UNKNOWN,
            adj_type: "starting",
        }
    }

    pub fn uid(&self) -> u32 {
        self.apps[0].uid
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

/// `1234:org.example/u0a57`.
impl fmt::Display for ProcessRecord {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (user, app_id) = (self.user_id(), user_handle::app_id(self.uid()));
        let uid = match app_id.checked_sub(user_handle::FIRST_APPLICATION_UID) {
            Some(app) => format!("u{user}a{app}"),
            None if user == 0 => format!("{app_id}"),
            None => format!("u{user}s{app_id}"),
        };
        write!(f, "{}:{}/{uid}", self.pid, self.name)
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
    last_crash: BTreeMap<ProcessKey, Duration>,
    /// Those that crashed twice in a row. Only an activity starts them again.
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

    /// Makes a process the most recently used. Android: `updateLruProcessLocked`.
    pub fn touch(&mut self, pid: Pid) {
        self.lru.sort_by_key(|process| process.pid == pid);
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
