//! The calls to a service that its app must answer in time. Android: `bumpServiceExecutingLocked`
//! and `serviceDoneExecutingLocked`.

use alloc::format;
use interfaces::IApplicationThread;
use parcel::{Binder, Result};
use sys::process::Pid;

use super::ServiceId;
use crate::am::model::timeouts::Timeout;
use crate::am::model::{ActivityManager, Caller};

impl ActivityManager {
    /// Whether the user waits for a callback that this process is in.
    pub(crate) fn is_executing_for_foreground(&self, pid: Pid) -> bool {
        let foreground = true;
        (self.timeouts).is_set(Timeout::ExecuteService { pid, foreground })
    }

    /// Makes a call to the instance, if there is one, which its app must answer in time.
    pub(super) fn execute(
        &mut self,
        id: ServiceId,
        call: impl FnOnce(&dyn IApplicationThread, &Binder) -> Result<()>,
    ) {
        self.execute_for(self.services[&id].for_foreground, id, call);
    }

    /// The same, where `foreground` says whether the user waits for the answer.
    pub(super) fn execute_for(
        &mut self,
        foreground: bool,
        id: ServiceId,
        call: impl FnOnce(&dyn IApplicationThread, &Binder) -> Result<()>,
    ) {
        let service = &self.services[&id];
        let name = format!("{}", service.info.name);
        let Some((pid, token)) = service.instance.clone() else {
            return;
        };
        let Some(process) = self.processes.get_mut(pid) else {
            return;
        };
        process.executing.push((token.clone(), name));
        let timeout = Timeout::ExecuteService { pid, foreground };
        if !self.timeouts.is_set(timeout) {
            self.set_timeout(timeout);
        }
        self.schedule(pid, |app| call(app, &token));
    }

    /// Notes an answer to [`execute`](Self::execute), and finds its service if that still exists.
    pub(super) fn done_executing(&mut self, caller: Caller, token: &Binder) -> Option<ServiceId> {
        let pid = caller.pid;
        let executing = &mut self.processes.get_mut(pid)?.executing;
        executing.remove(executing.iter().position(|call| call.0 == *token)?);
        if executing.is_empty() {
            self.cancel_service_timeouts(pid);
        }
        for foreground in [true, false] {
            let timeout = Timeout::ExecuteService { pid, foreground };
            if self.timeouts.is_set(timeout) {
                self.set_timeout(timeout);
            }
        }
        self.service_of(caller, token)
    }

    pub(crate) fn cancel_service_timeouts(&mut self, pid: Pid) {
        for foreground in [true, false] {
            self.timeouts
                .cancel(Timeout::ExecuteService { pid, foreground });
        }
    }

    pub(crate) fn service_timeout(&mut self, pid: Pid) {
        let oldest = self
            .processes
            .get(pid)
            .and_then(|process| process.executing.first());
        if let Some(reason) = oldest.map(|(_, name)| format!("executing service {name}")) {
            self.app_not_responding(pid, &reason);
        }
    }
}
