//! The service `activity`. Android: `ActivityManagerService`.
//!
//! The rules are in [`model`]. This module puts one lock around them and connects them to the
//! world: binder calls come in through `binder_api`, `am` through `shell_command`, the other
//! services through `local_service`, and requests go out through `system`.

mod binder_api;
mod component_dump;
pub(crate) mod internal;
mod local_service;
mod meminfo;
pub mod model;
mod native_crashes;
mod notices;
mod process_info;
mod provider_wait;
mod shell_command;
mod strays;
mod system;

use crate::am::internal::ActivityObserver;
use crate::am::model::ActivityManager;
use crate::common::publishing::publish;
use crate::common::service_manager::start_service;
use crate::common::{Listeners, SystemService, local, service_thread, stub, watchdog};
use crate::pm::package_manager;
use crate::wm::window_manager;
use alloc::{string::String, vec::Vec};
use content::{pm::PLATFORM_PACKAGE, user_handle::USER_SYSTEM};
use interfaces::{IActivityManager, ITaskStackListener};
use parcel::{Binder, Interface, Result, Shell};
use sys::looper::{Handler, MessageId};
use sys::sync::{Arc, Condvar, Mutex};
use sys::time::{Duration, uptime};

const TAG: &str = "ActivityManager";

/// The activity manager, as the other services call it.
pub(crate) fn activity_manager() -> &'static dyn internal::ActivityManagerInternal {
    local::get::<ActivityManagerService>()
}

/// The activity manager, as a service.
pub(crate) struct ActivityManagerService {
    state: Mutex<State>,
    /// Signalled after each change, for the callers that wait for one.
    changed: Condvar,
    /// Runs the time-outs, and passes notices on.
    handler: Handler,
    observers: Mutex<Vec<&'static dyn ActivityObserver>>,
    task_listeners: Listeners<dyn ITaskStackListener>,
}

struct State {
    manager: ActivityManager,
    /// When the handler will next look for time-outs.
    alarm: Option<(Duration, MessageId)>,
    /// The uid of each binder thread that waits for a provider.
    waiting_uids: Vec<u32>,
}

impl Interface for ActivityManagerService {}

impl SystemService for ActivityManagerService {
    const NAME: &str = "activity";
    const DUMP_VERB: &str = "dumping";
    /// Apps cannot reach it before [`Self::set_system_process`].
    const IS_PUBLISHED_AT_START: bool = false;
    const ALLOWS_ISOLATED: bool = true;

    /// AOSP: `ActivityManagerService.main` (2.3).
    #[inline(never)]
    fn new() -> Self {
        Self {
            state: Mutex::new(State {
                manager: ActivityManager::new(Arc::new(system::RealSystem::default())),
                alarm: None,
                waiting_uids: Vec::new(),
            }),
            changed: Condvar::new(),
            handler: service_thread::spawn("ActivityManager"),
            observers: Mutex::default(),
            task_listeners: Listeners::new(),
        }
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn IActivityManager>(self)
    }

    fn on_start(&'static self) {
        watchdog::add_monitor("ActivityManagerService", || drop(self.state.lock()));
    }

    fn dump(&self, out: &mut String, args: &[String]) -> Result<()> {
        // These two ask the app, which must not be waited for under the lock.
        let (all, words) = match args {
            [option, words @ ..] if option == "-a" => (true, words),
            words => (false, words),
        };
        if let [kind, words @ ..] = words
            && ["service", "provider"].contains(&kind.as_str())
        {
            return self.dump_components(out, kind, words, all);
        }
        self.read(|manager| manager.dump(out, args))
    }

    fn on_shell_command(&self, shell: &mut Shell, args: &[String]) -> Result<i32> {
        shell_command::run(self, shell, args)
    }
}

impl ActivityManagerService {
    /// Publishes `activity`, `meminfo`, `cpuinfo` and `permission`, and records this process as
    /// that of the package `android`.
    ///
    /// Step 15. AOSP: `ActivityManagerService.setSystemProcess`.
    ///
    /// Only in AOSP: `ActivityThread.installSystemApplicationInfo`. It loads the package `android`
    /// into system_server's own `ActivityThread`, and ours has none. Only the activity manager's
    /// record of that process is made.
    ///
    /// Only in AOSP: `ActivityManagerService.installSystemProviders`. Our settings are a service,
    /// which starts with the others.
    #[inline(never)]
    pub fn set_system_process(&self) {
        liblog::step!("ActivityManagerService.setSystemProcess");
        publish::<Self>();
        start_service::<meminfo::MemInfo>();
        start_service::<process_info::CpuInfo>();
        start_service::<process_info::PermissionController>();
        let android = package_manager().application_info(PLATFORM_PACKAGE, USER_SYSTEM);
        let android = android.expect("framework-res.apk holds the package `android`");
        self.update(|manager| manager.set_system_process(sys::process::id(), &android));
    }

    /// Lets the other services get ready for apps through `going_callback`, and then starts Home.
    ///
    /// Step 16. AOSP: `ActivityManagerService.systemReady`.
    #[inline(never)]
    pub fn system_ready(&self, going_callback: impl FnOnce()) {
        liblog::step!("ActivityManagerService.systemReady");
        log::info!(target: TAG, "System now ready");
        liblog::event!(boot_progress_ams_ready, sys::time::uptime_millis());
        going_callback();
        native_crashes::listen();
        let factory_test = properties::get("ro.factorytest").is_some_and(|mode| mode == "1");
        self.update(|manager| {
            manager.update_configuration(window_manager().configuration());
            manager.system_ready(factory_test);
        });
    }

    /// Asks the manager something.
    fn read<T>(&self, ask: impl FnOnce(&ActivityManager) -> T) -> T {
        ask(&self.state.lock().manager)
    }

    /// Gives the manager one input, and lets it settle.
    fn update<T>(&self, input: impl FnOnce(&mut ActivityManager) -> T) -> T {
        // What the manager asks of other services, it asks as the system.
        let _identity = binder::clear_calling_identity();
        let mut state = self.state.lock();
        let result = input(&mut state.manager);
        state.manager.settle();
        self.set_alarm(&mut state);
        drop(state);
        self.changed.notify_all();
        result
    }

    fn set_alarm(&self, state: &mut State) {
        let deadline = state.manager.next_deadline();
        if deadline == state.alarm.map(|alarm| alarm.0) {
            return;
        }
        if let Some((_, message)) = state.alarm {
            self.handler.remove(message);
        }
        state.alarm = deadline.map(|deadline| {
            let delay = deadline.saturating_sub(uptime());
            let ring = |this: &Self| this.update(ActivityManager::run_timeouts);
            (deadline, self.post(delay, ring))
        });
    }

    fn post(&self, delay: Duration, work: impl FnOnce(&Self) + Send + 'static) -> MessageId {
        self.handler.post_delayed(delay, move || work(local::get()))
    }
}
