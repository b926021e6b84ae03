//! Home is whichever activity takes MAIN + HOME. Android: `startHomeActivityLocked`.
//!
//! Differs from Android, which starts Home again at once however often it is killed: one that is
//! killed again and again waits for memory, or else for longer each time. The Home key never waits.

use content::pm::PLATFORM_PACKAGE;
use content::{Intent, user_handle::USER_ALL};
use core::time::Duration;
use sys::process::Pid;

use super::ActivityId;
use crate::am::model::timeouts::Timeout;
use crate::am::model::{ActivityManager, Caller, TAG};
use crate::common::permission::is_system;
use crate::wm::internal::SYSTEM_UI;

/// A Home that is killed this soon after its launch is in a loop of kills.
const SHORT_LIFE: Duration = Duration::from_secs(10);
/// So many kills in a row are answered at once, if there is memory.
const FORGIVEN_KILLS: u32 = 5;
/// After those the pause doubles, up to this power of two in seconds.
const MAX_BACK_OFF: u32 = 6;
/// What Home and its window need, with the memory that the kernel holds back.
const HOME_NEEDS_KB: u64 = 8 * 1024;

/// What is known of the kills of Home.
#[derive(Default)]
pub(super) struct HomeKills {
    in_a_row: u32,
    awaits_memory: bool,
}

impl ActivityManager {
    /// Whether a start is one of Home. Only the system, Recents and the chooser may name the
    /// activity, or any app could make itself Home.
    /// Android: `ActivityRecord.isHomeIntent` and `canLaunchHomeActivity`.
    pub(super) fn starts_home(&self, uid: u32, asked: &Intent, source: Option<ActivityId>) -> bool {
        let is_home_intent = asked.has_action(Intent::ACTION_MAIN)
            && asked.has_category(Intent::CATEGORY_HOME)
            && asked.categories.len() == 1
            && asked.data.is_none()
            && asked.mime_type.is_none();
        let may_name = || {
            let packages = self.system.packages().packages_for_uid(uid);
            is_system(uid)
                || packages.iter().any(|package| package == SYSTEM_UI)
                || source.is_some_and(|id| self.stack[id].info.name.package == PLATFORM_PACKAGE)
        };
        is_home_intent && (asked.component.is_none() || may_name())
    }

    /// A process has died without our doing. If it is Home in front, and not for the first time,
    /// this keeps it from being started again at once.
    pub(crate) fn break_loop_of_home_kills(&mut self, pid: Pid) {
        let top = self.top_activity().filter(|top| top.pid == Some(pid));
        let Some(home) = top.filter(|top| self.stack.task_of(top.id).is_home()) else {
            return;
        };
        let in_a_row = if self.system.uptime() - home.last_launch < SHORT_LIFE {
            self.supervisor.home_kills.in_a_row.saturating_add(1)
        } else {
            1
        };
        let awaits_memory = in_a_row > 1 && self.lacks_memory_for_home();
        self.supervisor.home_kills = HomeKills {
            in_a_row,
            awaits_memory,
        };
        if !awaits_memory && in_a_row <= FORGIVEN_KILLS {
            return;
        }
        let seconds = 1 << in_a_row.saturating_sub(FORGIVEN_KILLS).min(MAX_BACK_OFF);
        let killed = format_args!("Home was killed {in_a_row} times in a row");
        if awaits_memory {
            log::warn!(target: TAG, "{killed}: it waits for {HOME_NEEDS_KB}kB of memory");
        } else {
            log::warn!(target: TAG, "{killed}: it waits for {seconds}s");
        }
        // With no activity left, nothing asks for its process until the pause is over.
        for id in self.stack.select(|record| record.pid == Some(pid)) {
            self.remove_activity(id);
        }
        self.supervisor.home_is_unproven = true;
        self.set_delay(Timeout::RestartHome, seconds);
    }

    fn lacks_memory_for_home(&self) -> bool {
        self.system
            .available_memory_kb()
            .is_some_and(|available| available < HOME_NEEDS_KB)
    }

    /// There is no activity to resume.
    ///
    /// AOSP: `ActivityStackSupervisor.resumeHomeStackTask`.
    #[inline(never)]
    pub(super) fn resume_home_activity(&mut self) {
        if !core::mem::replace(&mut self.supervisor.home_is_unproven, true) {
            self.start_home_activity(Intent::FLAG_ACTIVITY_NEW_TASK);
        } else if !self.timeouts.is_set(Timeout::RestartHome) {
            // A Home that ends as it starts must not take the whole CPU.
            self.set_delay(Timeout::RestartHome, 1);
        }
    }

    pub(crate) fn retry_home(&mut self) {
        // The kernel gives no word when memory comes back, so it is looked at once a second.
        let is_wanted = self.top_activity().is_none();
        if self.supervisor.home_kills.awaits_memory && is_wanted && self.lacks_memory_for_home() {
            return self.set_delay(Timeout::RestartHome, 1);
        }
        self.supervisor.home_kills.awaits_memory = false;
        self.supervisor.home_is_unproven = false;
        self.resume_top_activity();
    }

    /// A package has changed, so there may be a Home where there was none.
    pub fn look_for_missing_home(&mut self) {
        if self.supervisor.home_is_missing {
            self.retry_home();
        }
    }

    /// The Home key. For a while, apps in the background cannot take the screen back.
    pub fn go_home(&mut self) {
        if !self.is_system_ready() {
            return;
        }
        let close = Intent::new(Intent::ACTION_CLOSE_SYSTEM_DIALOGS)
            .with_flags(Intent::FLAG_RECEIVER_REGISTERED_ONLY)
            .with_extra("reason", "homekey");
        self.enqueue_broadcast(Caller::system(USER_ALL), &close, Default::default());
        self.cancel_crash_dialogs(|_| true);
        self.set_delay(Timeout::AllowAppSwitches, 1);
        self.start_home_activity(
            Intent::FLAG_ACTIVITY_NEW_TASK | Intent::FLAG_ACTIVITY_RESET_TASK_IF_NEEDED,
        );
    }

    /// Step 17. AOSP: `ActivityManagerService.startHomeActivityLocked`,
    /// `ActivityStartController.startHomeActivity`,
    /// `RootWindowContainer.startHomeOnTaskDisplayArea` (11).
    #[inline(never)]
    fn start_home_activity(&mut self, flags: u32) {
        liblog::step!("ActivityManagerService.startHomeActivityLocked");
        let caller = Caller::system(self.users.current);
        let Some(intent) = self.resolve_home(caller.user_id) else {
            self.supervisor.home_is_missing = true;
            self.supervisor.home_is_unproven = false;
            return;
        };
        self.supervisor.home_is_missing = false;
        if let Err(error) =
            self.start_activity_as(caller, &intent.with_flags(flags), Default::default())
        {
            log::error!(target: TAG, "Cannot start Home: {error}");
        }
    }

    /// AOSP: `ActivityManagerService.getHomeIntent`, `ActivityManagerService.resolveActivityInfo`.
    #[inline(never)]
    fn resolve_home(&self, user_id: i32) -> Option<Intent> {
        let packages = self.system.packages();
        if !self.boot.factory_test {
            let home = packages.resolve_activity(&Intent::home(), user_id);
            if home.is_none() {
                log::error!(target: TAG, "No home screen found for {}", Intent::home());
            }
            return Some(Intent::home().with_component(home?.name.clone()));
        }
        let intent = Intent::new(Intent::ACTION_FACTORY_TEST);
        let problem = match packages.resolve_activity(&intent, user_id) {
            Some(test) if test.application.system => {
                return Some(intent.with_component(test.name.clone()));
            }
            Some(_) => "the FACTORY_TEST action is only for packages in /system/app",
            None => "no package provides the FACTORY_TEST action",
        };
        log::error!(target: TAG, "Factory test failed: {problem}");
        None
    }

    /// Puts Home's task, if it has one, in front of the others.
    ///
    /// AOSP: `ActivityStackSupervisor.moveHomeStackTaskToTop`.
    #[inline(never)]
    pub(super) fn move_home_to_front(&mut self, user_id: i32) {
        let home = self
            .stack
            .running_tasks(user_id)
            .find(|task| task.is_home());
        if let Some(id) = home.map(|task| task.id) {
            self.stack.move_task_to_front(id);
        }
    }
}
