//! From `systemReady` to `BOOT_COMPLETED`. Android: `ActivityManagerService`.

use content::{Intent, permission};

use crate::am::model::timeouts::Timeout;
use crate::am::model::{ActivityManager, BroadcastOptions, Caller, Notice, TAG};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    /// No app may run yet.
    #[default]
    Starting,
    WaitingForHome,
    Booted,
}

#[derive(Default)]
pub(crate) struct Boot {
    pub stage: Stage,
    /// `ro.factorytest=1`: the factory's test takes Home's place, and no persistent app starts.
    pub factory_test: bool,
}

impl ActivityManager {
    /// All services have started, so apps may: first the persistent ones, and then Home, because
    /// there is no activity to resume.
    #[inline(never)]
    pub fn system_ready(&mut self, factory_test: bool) {
        let stage = Stage::WaitingForHome;
        self.boot = Boot {
            stage,
            factory_test,
        };
        self.set_timeout(Timeout::Boot);
        self.start_persistent_apps();
        self.resume_top_activity();
        self.process_broadcasts();
    }

    /// Whether apps may run.
    pub fn is_system_ready(&self) -> bool {
        self.boot.stage > Stage::Starting
    }

    /// The boot is over when the first activity is idle and drawn, or there is none to wait for.
    ///
    /// AOSP: `ActivityStackSupervisor.checkFinishBootingLocked`.
    #[inline(never)]
    pub(crate) fn check_finish_booting(&mut self) {
        let is_over = match self.top_activity() {
            Some(top) => top.idle && top.drawn,
            None => self.supervisor.home_is_missing,
        };
        if is_over && self.boot.stage == Stage::WaitingForHome {
            self.finish_booting();
        }
    }

    pub(crate) fn boot_timeout(&mut self) {
        log::warn!(target: TAG, "Home has not drawn: finishing the boot without it");
        self.finish_booting();
    }

    fn finish_booting(&mut self) {
        self.boot.stage = Stage::Booted;
        self.timeouts.cancel(Timeout::Boot);
        self.system.notify(Notice::FinishBooting);
    }

    /// Tells a user's apps that the boot is over.
    pub fn boot_completed(&mut self, user_id: i32) {
        if self.boot.factory_test {
            return;
        }
        let intent = Intent::new(Intent::ACTION_BOOT_COMPLETED)
            .with_flags(Intent::FLAG_RECEIVER_NO_ABORT | Intent::FLAG_RECEIVER_INCLUDE_BACKGROUND)
            .with_extra(Intent::EXTRA_USER_HANDLE, user_id);
        let options = BroadcastOptions {
            permission: Some(permission::RECEIVE_BOOT_COMPLETED.into()),
            ordered: true,
            ..Default::default()
        };
        self.enqueue_broadcast(Caller::system(user_id), &intent, options);
    }
}
