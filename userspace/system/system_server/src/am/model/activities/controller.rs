//! Lets a test tool veto starts and dialogs, as `monkey -p` does. Android: `mController`.

use content::{ActivityInfo, Intent};
use interfaces::IActivityController;
use parcel::Strong;
use sys::process::Pid;

use crate::am::model::{ActivityManager, TAG};

impl ActivityManager {
    /// From now on `controller` is asked before each start, until it dies or is replaced.
    pub fn set_activity_controller(&mut self, controller: Option<Strong<dyn IActivityController>>) {
        self.supervisor.controller = controller;
    }

    /// As on Android, the controller is the one process that the manager waits for, lock held.
    pub(super) fn controller_allows(&mut self, intent: &Intent, target: &ActivityInfo) -> bool {
        let Some(controller) = &self.supervisor.controller else {
            return true;
        };
        match controller.activity_starting(intent, &target.name.package) {
            Ok(true) => true,
            Ok(false) => {
                log::info!(target: TAG, "{} is ABORTED by the activity controller", target.name);
                false
            }
            Err(_) => {
                self.supervisor.controller = None;
                true
            }
        }
    }

    /// Whether a crash may get its dialog. Android: `handleAppCrashInActivityController`.
    pub(crate) fn tell_controller_of_crash(&self, name: &str, pid: Pid, message: &str) -> bool {
        let controller = self.supervisor.controller.as_ref();
        controller.is_none_or(|controller| controller.app_crashed(name, pid, message) != Ok(false))
    }

    /// Below 0 the process is to be killed, above 0 waited for, and at 0 treated as usual.
    pub(crate) fn tell_controller_of_anr(&self, name: &str, pid: Pid, reason: &str) -> i32 {
        let controller = self.supervisor.controller.as_ref();
        let answer = controller.map(|controller| controller.app_not_responding(name, pid, reason));
        answer.and_then(Result::ok).unwrap_or(0)
    }
}
