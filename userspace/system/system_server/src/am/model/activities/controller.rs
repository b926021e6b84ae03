//! Lets a test tool veto starts, as `monkey -p` does. Android: `mController`.

use content::{ActivityInfo, Intent};
use interfaces::IActivityController;
use parcel::Strong;

use crate::am::model::{ActivityManager, TAG};

impl ActivityManager {
    /// From now on `controller` is asked before each start, until it dies or is replaced.
    pub fn set_activity_controller(&mut self, controller: Option<Strong<dyn IActivityController>>) {
        self.supervisor.controller = controller;
    }

    /// As on Android, this is the one call that the manager waits for with its lock held.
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
}
