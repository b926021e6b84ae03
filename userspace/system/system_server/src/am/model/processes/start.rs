//! A process's birth: zygote forks it, and then it attaches. Android: `ActivityManagerService`.
//!
//! Differs from Android 9: zygote is asked on the calling thread, as up to Android 8.

use alloc::{format, vec::Vec};
use content::user_handle::{FIRST_ISOLATED_UID, LAST_ISOLATED_UID};
use content::{ApplicationInfo, ComponentInfo, user_handle};
use interfaces::IApplicationThread;
use parcel::{Error, Result, Strong};
use sys::process::Pid;

use super::ProcessRecord;
use crate::am::model::boot::Stage;
use crate::am::model::limits::{self, MAX_ISOLATED_PROCESSES};
use crate::am::model::timeouts::Timeout;
use crate::am::model::{ActivityManager, Caller, TAG};

/// What a process is started for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Hosting {
    Activity,
    /// With whether its intent has FLAG_FROM_BACKGROUND.
    Service {
        from_background: bool,
    },
    /// With the uid that it counts against: its app's, or the client's of an `externalService`.
    IsolatedService {
        owner: u32,
    },
    Broadcast,
    Provider,
    Persistent,
    Restart,
}

impl Hosting {
    fn name(self) -> &'static str {
        match self {
            Self::Activity => "activity",
            Self::Service { .. } | Self::IsolatedService { .. } => "service",
            Self::Broadcast => "broadcast",
            Self::Provider => "content provider",
            Self::Persistent => "added application",
            Self::Restart => "restart",
        }
    }

    fn isolated_for(self) -> Option<u32> {
        match self {
            Self::IsolatedService { owner } => Some(owner),
            _ => None,
        }
    }

    /// Whether nobody has asked for this app in particular.
    fn is_from_background(self) -> bool {
        match self {
            Self::Service { from_background } => from_background,
            why => why == Self::Broadcast,
        }
    }
}

impl ActivityManager {
    /// Records system_server as the process of the package `android`.
    pub fn set_system_process(&mut self, pid: Pid, android: &ApplicationInfo) {
        let now = self.system.uptime();
        let mut process = ProcessRecord::new(pid, &android.process_name, android, 0, now);
        process.persistent = true;
        self.processes.add(process);
    }

    /// The process in which `component` is to run, which is started if need be. It may not have
    /// attached yet.
    pub(crate) fn process_for(&mut self, component: &ComponentInfo, why: Hosting) -> Result<Pid> {
        let app = &component.application;
        let (package, user_id) = (&app.package_name, user_handle::user_id(app.uid));
        if app.stopped {
            self.system
                .packages()
                .set_package_stopped(package, user_id, false);
        }
        let mut processes = self.processes.lru.iter_mut();
        let running = processes.find(|process| process.hosts(component));
        let Some(process) = running.filter(|_| why.isolated_for().is_none()) else {
            let name = format!("{}", component.name);
            return self.start_process(&component.process_name, app, why, &name);
        };
        if process.is_system_server() {
            let why = "no component can run in system_server's own process";
            return Err(Error::UnsupportedOperation(why.into()));
        }
        if !process.has_package(package) {
            process.apps.push(app.clone());
        }
        Ok(process.pid)
    }

    /// Asks zygote for a process.
    ///
    /// Step 21. AOSP: `ActivityManagerService.startProcessLocked`.
    #[inline(never)]
    fn start_process(
        &mut self,
        name: &str,
        app: &ApplicationInfo,
        why: Hosting,
        component: &str,
    ) -> Result<Pid> {
        liblog::step!("ActivityManagerService.startProcessLocked");
        let refuse = |why| Err(Error::IllegalState(format!("no process for {name}: {why}")));
        if !self.is_system_ready() {
            return refuse("the system is not ready");
        }
        // This is whom zygote is told to make it.
        let mut identity = app.clone();
        if let Some(owner) = why.isolated_for() {
            let own = self.processes.iter();
            let own = own.filter(|it| it.isolated_for == Some(owner));
            limits::check_room("isolated processes", own.count(), MAX_ISOLATED_PROCESSES)?;
            let Some(uid) = self.next_isolated_uid(user_handle::user_id(app.uid)) else {
                return refuse("all isolated uids are in use");
            };
            identity.uid = uid;
            identity.data_dir.clear();
        } else if !self.forgive_crashes(name, app.uid, why) {
            return refuse("process is bad");
        }
        let start_seq = self.next_id().into();
        let pid = match self.system.fork(name, &identity, start_seq) {
            Ok(pid) => pid,
            Err(error) => return refuse(&format!("zygote failed: {error}")),
        };
        // The kernel has given the pid out again, so its last owner is dead.
        self.handle_app_died(pid);
        let mut process = ProcessRecord::new(pid, name, app, start_seq, self.system.uptime());
        process.uid = identity.uid;
        process.isolated_for = why.isolated_for();
        process.persistent &= !process.is_isolated();
        let (user_id, why) = (process.user_id(), why.name());
        event!(
            self,
            am_proc_start,
            user_id,
            pid,
            identity.uid,
            name,
            why,
            component
        );
        log::info!(target: TAG, "Start proc {process} for {why} {component}");
        self.processes.add(process);
        self.set_timeout(Timeout::Attach(pid));
        Ok(pid)
    }

    /// A process that crashed twice is bad, until someone asks for it on purpose. False if it
    /// may not be started.
    fn forgive_crashes(&mut self, name: &str, uid: u32, why: Hosting) -> bool {
        let key = (name.into(), uid);
        if why.is_from_background() {
            return !self.processes.bad.contains(&key);
        }
        self.processes.last_crash.remove(&key);
        if self.processes.bad.remove(&key) {
            event!(self, am_proc_good, user_handle::user_id(uid), uid, name);
        }
        true
    }

    /// The next isolated uid that no process has. They go round, so that one is not soon reused.
    fn next_isolated_uid(&mut self, user_id: i32) -> Option<u32> {
        const COUNT: u32 = LAST_ISOLATED_UID - FIRST_ISOLATED_UID + 1;
        let list = &mut self.processes;
        (0..COUNT).find_map(|_| {
            let uid = user_handle::uid(user_id, FIRST_ISOLATED_UID + list.isolated_count % COUNT);
            list.isolated_count = list.isolated_count.wrapping_add(1);
            list.iter().all(|it| it.uid() != uid).then_some(uid)
        })
    }

    /// A process has not attached in time. Another would most likely fare no better.
    pub(crate) fn process_start_timed_out(&mut self, pid: Pid) {
        if let Some(process) = self.processes.get(pid) {
            let (user_id, uid, name) = (process.user_id(), process.uid(), &process.name);
            log::warn!(target: TAG, "Process {process} failed to attach");
            event!(self, am_process_start_timeout, user_id, pid, uid, name);
        }
        self.give_up_services_waiting_for(pid);
        self.kill_process(pid, "start timeout");
    }

    /// A new process reports for work, and is given all that has been waiting for it.
    ///
    /// Step 24. AOSP: `ActivityManagerService.attachApplication`,
    /// `ActivityManagerService.attachApplicationLocked`.
    #[inline(never)]
    pub fn attach_application(
        &mut self,
        caller: Caller,
        thread: &Strong<dyn IApplicationThread>,
        start_seq: i64,
    ) -> Result<()> {
        liblog::step!("ActivityManagerService.attachApplication");
        let pid = caller.pid;
        // A pid can be used again. The sequence number, which went through zygote with the
        // request, shows that this is the very process that was asked for.
        let is_expected = |process: &&mut ProcessRecord| {
            (process.start_seq, process.uid()) == (start_seq, caller.uid)
                && process.thread.is_none()
                && !process.is_system_server()
        };
        let Some(process) = self.processes.get_mut(pid).filter(is_expected) else {
            return Err(caller.denial("attachApplication()", "has no pending application record"));
        };
        // From here on, binder says when the process dies.
        let link = self
            .system
            .link_to_death(thread.as_binder(), pid, start_seq);
        process.death_link = Some(link?);
        process.thread = Some(thread.clone());
        let (name, app) = (process.name.clone(), process.apps[0].clone());
        event!(self, am_proc_bound, caller.user_id, pid, name);
        self.timeouts.cancel(Timeout::Attach(pid));

        // Until this call the process is a copy of zygote that does not know which app it is.
        let providers = if user_handle::is_isolated(caller.uid) {
            Vec::new()
        } else {
            self.providers_for_new_process(pid, &name, app.uid)
        };
        self.schedule(pid, |thread| {
            thread.bind_application(&name, &app, &providers, &self.configuration)
        });
        // Nothing remembers why it was started. It is given whatever now waits for it.
        if let Some(top) = self.next_to_resume()
            && self
                .processes
                .get(pid)
                .is_some_and(|process| process.hosts(&self.stack[top].info))
        {
            self.real_start_activity(top, pid);
        }
        self.attach_services(pid);
        self.process_broadcasts();
        Ok(())
    }

    /// Starts each persistent app that is not running.
    ///
    /// AOSP: `ActivityManagerService.startPersistentApps`, `ActivityManagerService.addAppLocked`,
    /// `SystemServer.startSystemUi`. Our SystemUI is only a persistent app. Android's is also
    /// started by its service's name.
    #[inline(never)]
    pub(crate) fn start_persistent_apps(&mut self) {
        if self.boot.factory_test {
            return;
        }
        let why = match self.boot.stage {
            Stage::Booted => Hosting::Restart,
            _ => Hosting::Persistent,
        };
        for app in self.system.packages().persistent_applications() {
            let name = &app.process_name;
            let is_it = |process: &ProcessRecord| process.name == *name && process.uid() == app.uid;
            if !self.processes.iter().any(is_it)
                && let Err(error) = self.start_process(name, &app, why, name)
            {
                log::error!(target: TAG, "{error}");
                self.set_delay(Timeout::RestartPersistent, 1);
            }
        }
    }
}
