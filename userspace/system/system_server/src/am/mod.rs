//! The service `activity`. Android: `ActivityManagerService`.
//!
//! The rules are in `activity_model`. This crate puts one lock around them and connects them to
//! the world: binder calls come in through [`binder_api`], `am` through [`shell_command`], the
//! other services through [`internal`], and requests go out through [`system`].

mod binder_api;
pub mod internal;
mod local_service;
pub mod model;
mod notices;
mod process_info;
mod shell_command;
mod strays;
mod system;

use crate::am::model::ActivityManager;
use crate::common::local::{self, ActivityObserver};
use crate::common::{Handler, Listeners, MessageId, SystemService, SystemServiceManager, watchdog};
use alloc::vec::Vec;
use content::{pm::PLATFORM_PACKAGE, user_handle::USER_SYSTEM};
use interfaces::{IActivityManager, ITaskStackListener};
use parcel::Strong;
use sys::sync::{Arc, Condvar, Mutex, Weak};
use sys::time::{Duration, uptime};

const TAG: &str = "ActivityManager";

/// The activity manager, as a service.
pub struct ActivityManagerService {
    this: Weak<Self>,
    state: Mutex<State>,
    /// Signalled after each change, for the callers that wait for one.
    changed: Condvar,
    /// Runs the time-outs, and passes notices on.
    handler: Handler,
    services: Arc<SystemServiceManager>,
    observers: Mutex<Vec<Arc<dyn ActivityObserver>>>,
    task_listeners: Listeners<dyn ITaskStackListener>,
}

struct State {
    manager: ActivityManager,
    /// When the handler will next look for time-outs.
    alarm: Option<(Duration, MessageId)>,
    /// The uid of each binder thread that waits for a provider.
    waiting_uids: Vec<u32>,
}

impl SystemService for ActivityManagerService {}

impl ActivityManagerService {
    /// Makes the service. Apps cannot reach it before [`Self::set_system_process`].
    #[inline(never)]
    pub fn start(services: &Arc<SystemServiceManager>) -> Arc<Self> {
        let service = Arc::new_cyclic(|this| Self {
            this: this.clone(),
            state: Mutex::new(State {
                manager: ActivityManager::new(Arc::new(system::RealSystem::new(this.clone()))),
                alarm: None,
                waiting_uids: Vec::new(),
            }),
            changed: Condvar::new(),
            handler: Handler::spawn("ActivityManager"),
            services: services.clone(),
            observers: Mutex::default(),
            task_listeners: Listeners::new(),
        });
        local::ACTIVITY.add(Arc::new(local_service::LocalService(service.clone())));
        let watched = service.clone();
        watchdog::add_monitor("ActivityManagerService", move || drop(watched.state.lock()));
        service
    }

    /// Publishes `activity`, `meminfo`, `cpuinfo` and `permission`, and records this process as
    /// that of the package `android`.
    #[inline(never)]
    pub fn set_system_process(self: &Arc<Self>) {
        liblog::step!("ActivityManagerService.setSystemProcess");
        let activity = Strong::<dyn IActivityManager>::new(self.clone());
        crate::common::publish("activity", activity.as_binder());
        process_info::publish(self);
        let android = (local::PACKAGE.get()).application_info(PLATFORM_PACKAGE, USER_SYSTEM);
        let android = android.expect("framework-res.apk holds the package `android`");
        self.update(|manager| manager.set_system_process(sys::process::id(), &android));
    }

    /// Lets the other services get ready for apps through `going_callback`, and then starts Home.
    #[inline(never)]
    pub fn system_ready(&self, going_callback: impl FnOnce()) {
        liblog::step!("ActivityManagerService.systemReady");
        log::info!(target: TAG, "System now ready");
        liblog::event!(boot_progress_ams_ready, sys::time::uptime_millis());
        going_callback();
        let factory_test = properties::get("ro.factorytest").is_some_and(|mode| mode == "1");
        self.update(|manager| {
            manager.update_configuration(local::WINDOW.get().configuration());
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
            self.handler.cancel(message);
        }
        state.alarm = deadline.map(|deadline| {
            let delay = deadline.saturating_sub(uptime());
            let ring = |this: &Self| this.update(ActivityManager::run_timeouts);
            (deadline, self.post(delay, ring))
        });
    }

    fn post(&self, delay: Duration, work: impl FnOnce(&Self) + Send + 'static) -> MessageId {
        let this = self.this.clone();
        self.handler.post_delayed(delay, move || {
            if let Some(this) = this.upgrade() {
                work(&this);
            }
        })
    }
}
