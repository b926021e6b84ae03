//! A clock that stands still, a zygote that forks nothing, and a binder that is a queue.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, Weak};
use std::time::Duration;

use content::{ApplicationInfo, Intent};
use interfaces::{Configuration, IIntentSender};
use liblog::events::{Field, Tag};
use parcel::{Binder, DeathLink, Error, Interface, Result, Strong};
use sys::process::Pid;
use system_server::am::model::{
    ErrorDialog, Notice, NotificationChange, System, settings::Setting,
};
use system_server::pm::internal::PackageManagerInternal;
use system_server::wm::internal::{Alert, AppToken};

use super::{App, Device, Packages};

type Work = Box<dyn FnOnce(&mut Device, Pid) + Send>;

/// Stands for the kernel and the window manager, which never hang or die.
const SYSTEM: Pid = 0;

/// `screenOrientation="landscape"`, and the screen that it leads to.
pub const WANTS_LANDSCAPE: i32 = 0;
pub const LANDSCAPE: Configuration = Configuration {
    orientation: 2,
    screen_width: 800,
    screen_height: 0,
    density_dpi: 0,
};

#[derive(Default)]
pub struct State {
    pub now: Duration,
    /// The `start_seq` of each process that lives.
    pub alive: BTreeMap<Pid, i64>,
    pub hung: BTreeSet<Pid>,
    /// New processes hang before they attach.
    pub forks_hang: bool,
    pub forks_fail: bool,
    pub available_memory_kb: Option<u64>,
    pub forks: usize,
    pub adj: BTreeMap<Pid, i32>,
    pub tokens: Vec<AppToken>,
    pub notices: Vec<Notice>,
    pub events: Vec<Tag>,
    pub settings: BTreeMap<&'static str, i32>,
    /// Those that are gone have been dropped.
    pub dialogs: Vec<Weak<ErrorDialog>>,
    /// The ids of the services' notifications, and whether each is still held by its service.
    pub notifications: BTreeMap<i32, bool>,
    /// Each process's onTrimMemory levels, with -1 for onLowMemory.
    pub trims: BTreeMap<Pid, Vec<i32>>,
    /// The id of the last pending intent that was made.
    pub last_sender: u32,
    messages: VecDeque<(Pid, Work)>,
}

impl State {
    pub fn post(
        &mut self,
        pid: Pid,
        work: impl FnOnce(&mut Device, Pid) + Send + 'static,
    ) -> Result<()> {
        if pid != SYSTEM && !self.alive.contains_key(&pid) {
            return Err(Error::DeadObject);
        }
        self.messages.push_back((pid, Box::new(work)));
        Ok(())
    }

    /// Each process takes its messages in order, but any process may be the next to run.
    pub fn next_message(&mut self, choice: usize) -> Option<(Pid, Work)> {
        let runnable = self.messages.iter().map(|message| message.0);
        let runnable: Vec<_> = runnable.filter(|pid| !self.hung.contains(pid)).collect();
        let pid = *runnable.get(choice % runnable.len().max(1))?;
        let index = self.messages.iter().position(|message| message.0 == pid)?;
        self.messages.remove(index)
    }

    pub fn kill(&mut self, pid: Pid) {
        if let Some(start_seq) = self.alive.remove(&pid) {
            self.messages.retain(|message| message.0 != pid);
            let report = move |device: &mut Device, _| {
                if device.apps.remove(&pid).is_some() {
                    device.manager.app_died(pid, start_seq);
                }
            };
            self.post(SYSTEM, report).unwrap();
        }
    }
}

pub struct Fake {
    pub packages: Packages,
    state: Mutex<State>,
}

impl Fake {
    pub fn new(packages: Packages) -> Arc<Self> {
        if log::set_logger(&Logger).is_ok() {
            log::set_max_level(log::LevelFilter::Debug);
        }
        let state = Mutex::default();
        Arc::new(Self { packages, state })
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }
}

impl System for Fake {
    fn uptime(&self) -> Duration {
        self.state().now
    }

    fn scale(&self, timeout: Duration) -> Duration {
        timeout
    }

    fn packages(&self) -> &dyn PackageManagerInternal {
        &self.packages
    }

    fn check_permission(&self, permission: &str, uid: u32) -> bool {
        let is_granted = |package: &String| self.packages.granted.contains(&(package, permission));
        uid <= 2000 || self.packages.packages_for_uid(uid).iter().any(is_granted)
    }

    fn fork(&self, _name: &str, app: &ApplicationInfo, start_seq: i64) -> sys::Result<Pid> {
        let mut state = self.state();
        state.forks += 1;
        if state.forks_fail {
            return Err(sys::Errno::ENOMEM);
        }
        let (pid, uid) = (100 + state.forks as Pid, app.uid);
        state.alive.insert(pid, start_seq);
        if state.forks_hang {
            state.hung.insert(pid);
        }
        let main = move |device: &mut Device, pid| App::main(device, pid, uid, start_seq);
        state.post(pid, main).unwrap();
        Ok(pid)
    }

    fn link_to_death(&self, thread: &Binder, _pid: Pid, _start_seq: i64) -> Result<DeathLink> {
        thread.link_to_death(|| {})
    }

    fn kill(&self, pid: Pid) {
        self.state().kill(pid);
    }

    fn kill_strays(&self, _uid: u32) {}

    fn set_oom_adj(&self, pid: Pid, _uid: u32, adj: i32) {
        self.state().adj.insert(pid, adj);
    }

    fn total_memory(&self) -> usize {
        256 << 20
    }

    fn available_memory_kb(&self) -> Option<u64> {
        self.state().available_memory_kb
    }

    fn set_app_tokens(&self, tokens: &[AppToken]) {
        self.state().tokens = tokens.into();
    }

    fn request_orientation(&self, orientation: i32) -> Configuration {
        match orientation {
            WANTS_LANDSCAPE => LANDSCAPE,
            _ => Configuration::default(),
        }
    }

    fn new_intent_sender(&self, id: u32) -> Strong<dyn IIntentSender> {
        self.state().last_sender = id;
        Strong::<dyn IIntentSender>::new(Arc::new(Sender))
    }

    fn event(&self, tag: Tag, _fields: &[&dyn Field]) {
        self.state().events.push(tag);
    }

    fn notify(&self, notice: Notice) {
        if let Notice::NotResponding(anr) = notice.clone() {
            let dump = move |device: &mut Device, _| {
                log::info!("dumped the threads of {}", anr.pid);
                device.manager.finish_anr(&anr);
            };
            self.state().post(SYSTEM, dump).unwrap();
        }
        self.state().notices.push(notice);
    }

    fn change_notification(&self, _: Pid, _: &ApplicationInfo, id: i32, to: NotificationChange) {
        let shown = &mut self.state().notifications;
        match to {
            NotificationChange::Post(_) => shown.insert(id, true),
            NotificationChange::Release => shown.insert(id, false),
            NotificationChange::Cancel => shown.remove(&id),
        };
    }

    fn setting(&self, (_, name): Setting) -> Option<i32> {
        self.state().settings.get(name).copied()
    }

    fn show_error_dialog(&self, dialog: ErrorDialog) -> Alert {
        let alert = Arc::new(dialog);
        self.state().dialogs.push(Arc::downgrade(&alert));
        Box::new(alert)
    }
}

struct Sender;

impl Interface for Sender {}

impl IIntentSender for Sender {
    fn send(&self, _code: i32, _fill_in: Option<&Intent>) -> Result<i32> {
        unreachable!("the tests call the manager with `last_sender`")
    }
}

thread_local! {
    static LOG: RefCell<String> = const { RefCell::new(String::new()) };
}

/// What this test has logged since it last asked.
pub fn take_log() -> String {
    LOG.take()
}

struct Logger;

impl log::Log for Logger {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, record: &log::Record) {
        let line = format!("{}\n", record.args());
        LOG.with_borrow_mut(|log| *log += &line);
    }

    fn flush(&self) {}
}
