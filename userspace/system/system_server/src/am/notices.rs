//! Passes the manager's news on, on its own thread and with no lock held.

use crate::am::internal::ActivityObserver;
use crate::am::model::{Anr, Notice};
use crate::am::{ActivityManagerService, TAG};
use crate::common::service_manager::{self, Event};
use crate::common::{BootPhase, local, watchdog};
use crate::wm::window_manager;
use content::user_handle::USER_SYSTEM;
use sys::looper::{self, Handler};
use sys::sync::Mutex;

impl ActivityManagerService {
    pub(crate) fn dispatch(&self, notice: Notice) {
        let tell = |call: &dyn Fn(&dyn ActivityObserver)| {
            let observers = self.observers.lock().clone();
            observers.into_iter().for_each(call);
        };
        match notice {
            Notice::FinishBooting => self.finish_booting(),
            Notice::Resumed(name, user) => {
                tell(&|observer| observer.on_resumed_activity(name.as_ref(), user))
            }
            Notice::ForceStopped(package, user) => {
                tell(&|observer| observer.on_force_stop(&package, user))
            }
            Notice::ProcessDied(pid, uid) => tell(&|observer| observer.on_process_died(pid, uid)),
            Notice::NotResponding(anr) => self.take_stacks(anr),
            Notice::UserSwitched(user) => service_manager::tell_all(Event::SwitchUser(user)),
            Notice::TasksChanged => {
                self.task_listeners
                    .broadcast(|listener, _| listener.on_task_stack_changed());
            }
        }
    }

    /// A stuck app can make this slow, so it has a thread that the watchdog does not watch.
    fn take_stacks(&self, anr: Anr) {
        static DUMPER: Mutex<Option<Handler>> = Mutex::new(None);
        let mut dumper = DUMPER.lock();
        *dumper = dumper.take().or_else(|| looper::spawn("AnrDumper").ok());
        let Some(dumper) = dumper.as_ref() else {
            log::warn!(target: TAG, "No thread to take the stacks of pid {}", anr.pid);
            return self.update(|manager| manager.finish_anr(&anr));
        };
        dumper.post(move || {
            let service = local::get::<Self>();
            if service.read(|manager| manager.is_still_running(&anr)) {
                watchdog::dump_threads(anr.pid);
            }
            service.update(|manager| manager.finish_anr(&anr));
        });
    }

    /// Home is on the screen.
    ///
    /// Step 30. AOSP: `ActivityManagerService.finishBooting`.
    #[inline(never)]
    fn finish_booting(&self) {
        liblog::step!("ActivityManagerService.finishBooting");
        liblog::event!(boot_progress_enable_screen, sys::time::uptime_millis());
        window_manager().enable_screen();
        service_manager::start_boot_phase(BootPhase::BootCompleted);
        let is_restart = properties::get_bool("sys.boot_completed") == Some(true);
        for name in ["sys.boot_completed", "dev.bootcomplete"] {
            if let Err(error) = properties::set(name, "1") {
                log::error!(target: TAG, "Cannot set {name}: {error}");
            }
        }
        let note = if is_restart {
            " since power-on: the framework has restarted"
        } else {
            ""
        };
        log::info!(target: TAG, "Boot completed in {} ms{note}", sys::time::uptime_millis());
        self.update(|manager| manager.boot_completed(USER_SYSTEM));
    }
}
