//! Home is whichever activity takes MAIN + HOME. Android: `startHomeActivityLocked`.

use content::{Intent, user_handle::USER_ALL};

use crate::timeouts::Timeout;
use crate::{ActivityManager, Caller, TAG};

impl ActivityManager {
    /// There is no activity to resume.
    pub(super) fn resume_home_activity(&mut self) {
        if !core::mem::replace(&mut self.supervisor.home_is_unproven, true) {
            self.start_home_activity(Intent::FLAG_ACTIVITY_NEW_TASK);
        } else if !self.timeouts.is_set(Timeout::RestartHome) {
            // A Home that ends as it starts must not take the whole CPU.
            self.set_delay(Timeout::RestartHome, 1);
        }
    }

    pub(crate) fn retry_home(&mut self) {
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
        self.set_delay(Timeout::AllowAppSwitches, 1);
        self.start_home_activity(
            Intent::FLAG_ACTIVITY_NEW_TASK | Intent::FLAG_ACTIVITY_RESET_TASK_IF_NEEDED,
        );
    }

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
    pub(super) fn move_home_to_front(&mut self, user_id: i32) {
        let home = (self.stack.running_tasks(user_id)).find(|task| task.is_home());
        if let Some(id) = home.map(|task| task.id) {
            self.stack.move_task_to_front(id);
        }
    }
}
