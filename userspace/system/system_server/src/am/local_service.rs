//! The calls of the other services. Android: `ActivityManagerService.LocalService`.

use crate::am::ActivityManagerService;
use crate::am::internal::{ActivityManagerInternal, ActivityObserver};
use crate::am::model::{ActivityManager, BroadcastOptions, Caller};
use crate::wm::window_manager;
use alloc::{boxed::Box, string::String};
use content::{Intent, user_handle::USER_ALL};
use interfaces::{Broadcast, IIntentReceiver, IIntentSender};
use parcel::{Binder, Interface, Result, Strong};
use sys::{process::Pid, sync::Arc, time::Duration};

struct AfterLastReceiver(Box<dyn Fn() + Send + Sync>);

impl Interface for AfterLastReceiver {}

impl IIntentReceiver for AfterLastReceiver {
    fn perform_receive(&self, _: &Broadcast) -> Result<()> {
        (self.0)();
        Ok(())
    }
}

impl ActivityManagerInternal for ActivityManagerService {
    fn broadcast(&self, intent: &Intent, permission: Option<&str>, user_id: i32) {
        let options = BroadcastOptions {
            permission: permission.map(String::from),
            ..Default::default()
        };
        self.update(|manager| {
            manager.enqueue_broadcast(Caller::system(user_id), intent, options);
            if let Some(uri) = intent
                .data
                .as_ref()
                .filter(|_| intent.scheme() == Some("package"))
            {
                let keeps_tasks = !intent.has_action(Intent::ACTION_PACKAGE_DATA_CLEARED);
                manager.forget_package(&uri.scheme_specific_part(), user_id, keeps_tasks);
                manager.remove_sticky_of_uninstalled(&uri.scheme_specific_part(), intent);
                manager.look_for_missing_home();
            }
        });
    }

    fn broadcast_ordered(&self, intent: &Intent, done: Box<dyn Fn() + Send + Sync>) {
        let options = BroadcastOptions {
            ordered: true,
            result_to: Some(Strong::new(Arc::new(AfterLastReceiver(done)))),
            ..Default::default()
        };
        self.update(|manager| manager.enqueue_broadcast(Caller::system(USER_ALL), intent, options));
    }

    fn broadcast_sticky(&self, intent: &Intent) {
        self.update(|manager| manager.broadcast_sticky(intent));
    }

    fn remove_sticky(&self, action: &str) {
        self.update(|manager| manager.remove_sticky(action));
    }

    fn start_activity(&self, intent: &Intent) -> Result<i32> {
        self.update(|manager| {
            let caller = Caller::system(manager.current_user());
            manager.start_activity(caller, intent, Default::default())
        })
    }

    fn start_home(&self) {
        self.update(ActivityManager::go_home);
    }

    fn kill_package(&self, package: &str, user_id: i32, reason: &str) {
        self.update(|manager| manager.kill_package(package, user_id, reason));
    }

    fn kill_processes_of(&self, package: &str, user_id: i32, reason: &str) {
        self.update(|manager| manager.kill_processes_of(package, user_id, reason));
    }

    fn force_stop_package(&self, package: &str, user_id: i32, reason: &str) {
        self.update(|manager| manager.force_stop_package(package, user_id, reason));
    }

    fn on_windows_drawn(&self, token: &Binder) {
        self.update(|manager| manager.on_windows_drawn(token));
    }

    fn input_dispatching_timed_out(&self, pid: Pid, reason: &str) {
        self.update(|manager| manager.input_dispatching_timed_out(pid, reason));
    }

    fn set_sleeping(&self, sleeping: bool) {
        self.update(|manager| manager.set_sleeping(sleeping));
    }

    fn update_configuration(&self) {
        // It is read under the lock, so that two changes cannot arrive in the wrong order.
        self.update(|manager| manager.update_configuration(window_manager().configuration()));
    }

    fn current_user(&self) -> i32 {
        self.read(ActivityManager::current_user)
    }

    fn is_user_running(&self, user_id: i32) -> bool {
        self.read(|manager| manager.is_user_running(user_id))
    }

    fn add_user(&self, user_id: i32) {
        self.update(|manager| manager.add_user(user_id));
    }

    fn remove_user(&self, user_id: i32) -> bool {
        self.update(|manager| manager.remove_user(user_id))
    }

    fn uid_of_intent_sender(&self, sender: &Strong<dyn IIntentSender>) -> Option<u32> {
        let (uid, ..) = self.read(|manager| manager.creator_of(sender.as_binder()))?;
        Some(uid)
    }

    fn temp_whitelist_uid(&self, uid: u32, duration: Duration) {
        self.update(|manager| manager.temp_whitelist_uid(uid, duration));
    }

    fn add_observer(&self, observer: &'static dyn ActivityObserver) {
        self.observers.lock().push(observer);
    }
}
