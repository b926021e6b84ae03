//! A process's birth: zygote forks it, and then it attaches. Android: `ActivityManagerService`.
//!
//! Differs from Android 9: zygote is asked on the calling thread, as up to Android 8.

use alloc::format;
use content::{ApplicationInfo, ComponentInfo, user_handle};
use interfaces::IApplicationThread;
use parcel::{Error, Result, Strong};
use sys::process::Pid;

use super::ProcessRecord;
use crate::am::model::timeouts::Timeout;
use crate::am::model::{ActivityManager, Caller, TAG};

/// What a process is started for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Hosting {
    Activity,
    Service,
    Broadcast,
    Provider,
    Persistent,
}

impl Hosting {
    fn name(self) -> &'static str {
        match self {
            Self::Activity => "activity",
            Self::Service => "service",
            Self::Broadcast => "broadcast",
            Self::Provider => "content provider",
            Self::Persistent => "added application",
        }
    }
}

impl ActivityManager {
    /// Records system_server as the process of the package `android`.
    pub fn set_system_process(&mut self, pid: Pid, android: &ApplicationInfo) {
        let mut process = ProcessRecord::new(pid, &android.process_name, android, 0);
        process.persistent = true;
        self.processes.lru.push(process);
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
        let Some(process) = processes.find(|process| process.hosts(component)) else {
            let name = format!("{}", component.name);
            return self.start_process(&component.process_name, app, why, &name);
        };
        if process.is_system_server() {
            let why = "no component can run in system_server's own process";
            return Err(Error::UnsupportedOperation(why.into()));
        }
        if !(process.apps.iter()).any(|known| known.package_name == *package) {
            process.apps.push(app.clone());
        }
        let pid = process.pid;
        self.processes.touch(pid);
        Ok(pid)
    }

    /// Asks zygote for a process.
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
        let key = (name.into(), app.uid);
        if !self.is_system_ready() {
            return refuse("the system is not ready");
        } else if why == Hosting::Activity {
            self.processes.bad.remove(&key);
            self.processes.last_crash.remove(&key);
        } else if self.processes.bad.contains(&key) {
            return refuse("process is bad");
        }
        let start_seq = self.next_id().into();
        let pid = match self.system.fork(name, app, start_seq) {
            Ok(pid) => pid,
            Err(error) => return refuse(&format!("zygote failed: {error}")),
        };
        // The kernel has given the pid out again, so its last owner is dead.
        self.handle_app_died(pid);
        let process = ProcessRecord::new(pid, name, app, start_seq);
        let (user_id, why) = (process.user_id(), why.name());
        event!(
            self,
            am_proc_start,
            user_id,
            pid,
            app.uid,
            name,
            why,
            component
        );
        log::info!(target: TAG, "Start proc {process} for {why} {component}");
        self.processes.lru.push(process);
        self.set_timeout(Timeout::Attach(pid));
        Ok(pid)
    }

    /// A new process reports for work, and is given all that has been waiting for it.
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
        let providers = self.providers_for_new_process(pid, &name, app.uid);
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
    pub(crate) fn start_persistent_apps(&mut self) {
        if self.boot.factory_test {
            return;
        }
        for app in self.system.packages().persistent_applications() {
            let name = &app.process_name;
            let is_it = |process: &ProcessRecord| process.name == *name && process.uid() == app.uid;
            if !self.processes.iter().any(is_it)
                && let Err(error) = self.start_process(name, &app, Hosting::Persistent, name)
            {
                log::error!(target: TAG, "{error}");
                self.set_delay(Timeout::RestartPersistent, 1);
            }
        }
    }
}
