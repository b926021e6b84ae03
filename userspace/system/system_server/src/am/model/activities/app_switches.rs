//! Keeps an app in the background from jumping in front just after the user has left it.
//! Android: `stopAppSwitches`, `checkAppSwitchAllowedLocked` and `PendingActivityLaunch`.
//!
//! The Home key begins a wait of five seconds. A start that comes meanwhile is not lost: it is
//! held until the wait is over, or until a start that is allowed ends the wait.

use content::{Intent, permission};
use parcel::Result;

use super::StartOptions;
use crate::am::model::limits::{self, MAX_ACTIVITIES};
use crate::am::model::timeouts::Timeout;
use crate::am::model::{ActivityManager, Caller, TAG, am};

/// A start from the background that waits, because the user has just pressed Home.
pub(crate) struct HeldStart {
    pub caller: Caller,
    pub intent: Intent,
    options: StartOptions,
}

impl ActivityManager {
    /// The wait does not hold back the system, the app in front, or one with STOP_APP_SWITCHES. Nor
    /// does it hold back a pending intent, which does not come this way.
    pub(super) fn must_hold(&self, caller: Caller) -> bool {
        self.timeouts.is_set(Timeout::AllowAppSwitches)
            && caller.is_app()
            && self
                .top_activity()
                .is_none_or(|top| top.uid() != caller.uid)
            && !self.holds(caller.uid, Some(permission::STOP_APP_SWITCHES))
    }

    /// Keeps a start for later, and returns its `START_*` code.
    pub(super) fn hold_start(
        &mut self,
        caller: Caller,
        intent: &Intent,
        options: StartOptions,
    ) -> Result<i32> {
        // A start that can never succeed is refused now, while its caller still waits to hear.
        let may_start = |info| {
            self.check_start_any_activity_permission(caller, intent, &info)
                .is_ok()
        };
        if !self.resolve_activity(caller, intent).is_some_and(may_start) {
            return self.start_activity_as(caller, intent, options);
        }
        let held = &mut self.supervisor.held_starts;
        let its_own = held.iter().filter(|start| start.caller.uid == caller.uid);
        limits::check_room(
            "starts from the background",
            its_own.count(),
            MAX_ACTIVITIES,
        )?;
        log::warn!(target: TAG, "Activity start request from {} stopped", caller.uid);
        held.push(HeldStart {
            caller,
            intent: intent.clone(),
            options,
        });
        Ok(am::START_SWITCHES_CANCELED)
    }

    /// Ends the wait, and starts what was held, in the order that it came.
    pub(crate) fn start_held_activities(&mut self) {
        self.timeouts.cancel(Timeout::AllowAppSwitches);
        for start in core::mem::take(&mut self.supervisor.held_starts) {
            // Its caller has had an answer already, and a refusal is in the log.
            let _ = self.start_activity_as(start.caller, &start.intent, start.options);
        }
    }
}
