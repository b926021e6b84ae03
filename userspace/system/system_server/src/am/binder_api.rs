//! `IActivityManager`: each call learns from the kernel who is calling, and goes to the model.

use crate::am::ActivityManagerService;
use crate::am::model::{ActivityManager, BroadcastOptions, Caller, Hold, StartOptions};
use crate::common::permission::enforce_calling;
use alloc::{format, string::String, vec::Vec};
use binder::pieces::one_way::Outbox;
use content::{Bundle, ComponentName, Intent, IntentFilter, Uri, permission};
use interfaces::{BroadcastResult, Configuration, ContentProviderHolder, IActivityController};
use interfaces::{IActivityManager, IApplicationThread, IIntentReceiver, IIntentSender};
use interfaces::{IServiceConnection, ITaskStackListener, RunningAppProcessInfo, RunningTaskInfo};
use interfaces::{MemoryState, Notification};
use parcel::{Binder, Error, Result, Strong};

pub(crate) fn caller() -> Caller {
    Caller::new(binder::calling_pid(), binder::calling_uid())
}

fn start_options(source: Option<&Binder>, request_code: i32) -> StartOptions {
    StartOptions {
        source: source.cloned(),
        request_code: (request_code >= 0).then_some(request_code),
        ..Default::default()
    }
}

impl ActivityManagerService {
    /// Gives the manager an input from the caller of the present binder call.
    fn call<T>(&self, input: impl FnOnce(&mut ActivityManager, Caller) -> T) -> Result<T> {
        self.try_call(|manager, caller| Ok(input(manager, caller)))
    }

    fn try_call<T>(
        &self,
        input: impl FnOnce(&mut ActivityManager, Caller) -> Result<T>,
    ) -> Result<T> {
        let caller = caller();
        self.update(|manager| input(manager, caller))
    }
}

impl IActivityManager for ActivityManagerService {
    #[inline(never)]
    fn attach_application(&self, thread: &Strong<dyn IApplicationThread>, seq: i64) -> Result<()> {
        if thread.as_binder().handle().is_none() {
            return Err(Error::IllegalArgument("That is not an app's thread".into()));
        }
        let thread = Outbox::to(thread.as_binder(), binder::calling_uid()).into_interface();
        self.try_call(|manager, caller| manager.attach_application(caller, &thread, seq))
    }

    fn handle_application_crash(&self, message: &str, file: &str, line: i32) -> Result<()> {
        self.call(|manager, caller| manager.handle_application_crash(caller, message, (file, line)))
    }

    /// AOSP: `ActivityManagerService.startActivity`, `ActivityManagerService.startActivityAsUser`,
    /// `ActivityTaskManagerService.startActivity` (10). The user is always the caller's own.
    #[inline(never)]
    fn start_activity(&self, intent: &Intent, source: Option<&Binder>, code: i32) -> Result<i32> {
        caller().enforce_not_isolated("startActivity")?;
        self.try_call(|manager, caller| {
            let caller = if source.is_none() {
                manager.on_screen(caller)
            } else {
                caller
            };
            manager.start_activity(caller, intent, start_options(source, code))
        })
    }

    fn start_activity_if_needed(&self, intent: &Intent, source: &Binder, code: i32) -> Result<i32> {
        caller().enforce_not_isolated("startActivity")?;
        let mut options = start_options(Some(source), code);
        options.only_if_needed = true;
        self.try_call(|manager, caller| manager.start_activity(caller, intent, options))
    }

    fn start_activity_intent_sender(
        &self,
        sender: &Strong<dyn IIntentSender>,
        fill_in: Option<&Intent>,
        source: Option<&Binder>,
        code: i32,
    ) -> Result<i32> {
        caller().enforce_not_isolated("startActivityIntentSender")?;
        let options = start_options(source, code);
        self.try_call(|manager, caller| {
            manager.start_activity_intent_sender(caller, sender.as_binder(), fill_in, options)
        })
    }

    fn start_activity_as_caller(&self, intent: &Intent, token: &Binder) -> Result<i32> {
        self.try_call(|manager, caller| manager.start_activity_as_caller(caller, intent, token))
    }

    fn finish_activity(
        &self,
        token: &Binder,
        code: i32,
        data: Option<&Intent>,
        task: bool,
    ) -> Result<bool> {
        self.try_call(|manager, caller| manager.finish_activity(caller, token, (code, data), task))
    }

    fn finish_activity_affinity(&self, token: &Binder) -> Result<bool> {
        self.call(|manager, caller| manager.finish_activity_affinity(caller, token))
    }

    fn finish_sub_activity(&self, token: &Binder, request_code: i32) -> Result<()> {
        self.call(|manager, caller| manager.finish_sub_activity(caller, token, request_code))
    }

    fn activity_idle(&self, token: &Binder) -> Result<()> {
        self.call(|manager, caller| manager.activity_idle(caller, token))
    }

    fn activity_paused(&self, token: &Binder) -> Result<()> {
        self.call(|manager, caller| manager.activity_paused(caller, token))
    }

    fn activity_stopped(&self, token: &Binder, state: Option<&Bundle>) -> Result<()> {
        self.try_call(|manager, caller| manager.activity_stopped(caller, token, state))
    }

    fn activity_destroyed(&self, token: &Binder) -> Result<()> {
        self.call(|manager, caller| manager.activity_destroyed(caller, token))
    }

    fn get_task_for_activity(&self, token: &Binder) -> Result<i32> {
        Ok(self.read(|manager| manager.task_for_activity(caller(), token).unwrap_or(-1)))
    }

    fn get_calling_package(&self, token: &Binder) -> Result<Option<String>> {
        Ok(self.read(|manager| manager.calling_package(caller(), token)))
    }

    fn move_activity_task_to_back(&self, token: &Binder, non_root: bool) -> Result<bool> {
        self.call(|manager, caller| manager.move_task_to_back(caller, token, non_root))
    }

    fn request_activity_relaunch(&self, token: &Binder) -> Result<()> {
        self.call(|manager, caller| manager.request_relaunch(caller, token))
    }

    fn set_requested_orientation(&self, token: &Binder, orientation: i32) -> Result<()> {
        self.call(|manager, caller| manager.set_requested_orientation(caller, token, orientation))
    }

    fn get_tasks(&self, max_count: i32) -> Result<Vec<RunningTaskInfo>> {
        let max_count = max_count.max(0) as usize;
        Ok(self.read(|manager| manager.front_tasks(manager.on_screen(caller()), max_count)))
    }

    fn get_recent_tasks(&self, max_count: i32) -> Result<Vec<RunningTaskInfo>> {
        let max_count = max_count.max(0) as usize;
        Ok(self.read(|manager| manager.recent_tasks(manager.on_screen(caller()), max_count)))
    }

    fn start_activity_from_recents(&self, task_id: i32) -> Result<i32> {
        enforce_calling(permission::REORDER_TASKS, "startActivityFromRecents()")?;
        enforce_calling(permission::REAL_GET_TASKS, "startActivityFromRecents()")?;
        self.try_call(|manager, caller| {
            manager.start_activity_from_recents(manager.on_screen(caller), task_id)
        })
    }

    fn move_task_to_front(&self, task_id: i32) -> Result<()> {
        enforce_calling(permission::REORDER_TASKS, "moveTaskToFront()")?;
        self.call(|manager, caller| {
            manager.move_task_to_front(manager.on_screen(caller), task_id);
        })
    }

    fn remove_task(&self, task_id: i32) -> Result<bool> {
        enforce_calling(permission::REMOVE_TASKS, "removeTask()")?;
        self.call(|manager, caller| manager.remove_task(manager.on_screen(caller), task_id))
    }

    fn set_activity_controller(
        &self,
        controller: Option<&Strong<dyn IActivityController>>,
    ) -> Result<()> {
        enforce_calling(permission::SET_ACTIVITY_WATCHER, "setActivityController()")?;
        self.call(|manager, _| manager.set_activity_controller(controller.cloned()))
    }

    fn register_task_stack_listener(
        &self,
        listener: &Strong<dyn ITaskStackListener>,
    ) -> Result<()> {
        self.task_listeners
            .register(listener, binder::calling_uid(), ())
    }

    /// AOSP: `ActivityManagerService.startService`.
    #[inline(never)]
    fn start_service(&self, service: &Intent) -> Result<Option<ComponentName>> {
        self.try_call(|manager, caller| manager.start_service(caller, service))
    }

    fn start_foreground_service(&self, service: &Intent) -> Result<Option<ComponentName>> {
        self.try_call(|manager, caller| manager.start_service_as(caller, service, true))?
            .for_app(service)
    }

    fn set_service_foreground(
        &self,
        token: &Binder,
        id: i32,
        notification: Option<&Notification>,
        flags: i32,
    ) -> Result<()> {
        match (id, notification) {
            (0, _) => self.call(|manager, caller| manager.stop_foreground(caller, token, flags)),
            (_, Some(it)) => {
                self.try_call(|manager, by| manager.start_foreground(by, token, id, it))
            }
            (_, None) => Err(Error::IllegalArgument("null notification".into())),
        }
    }

    fn stop_service(&self, service: &Intent) -> Result<bool> {
        self.try_call(|manager, caller| manager.stop_service(caller, service))
    }

    fn stop_service_token(&self, token: &Binder, start_id: i32) -> Result<bool> {
        let start_id = (start_id >= 0).then_some(start_id);
        self.call(|manager, caller| manager.stop_self(caller, token, start_id))
    }

    /// AOSP: `ActivityManagerService.bindService`.
    #[inline(never)]
    fn bind_service(
        &self,
        activity: Option<&Binder>,
        service: &Intent,
        connection: &Strong<dyn IServiceConnection>,
        flags: i32,
    ) -> Result<bool> {
        self.try_call(|manager, caller| {
            manager.bind_service(caller, activity, service, connection, flags)
        })
    }

    fn unbind_service(&self, connection: &Strong<dyn IServiceConnection>) -> Result<bool> {
        self.call(|manager, caller| manager.unbind_service(caller, connection))
    }

    fn publish_service(
        &self,
        token: &Binder,
        intent: &Intent,
        service: Option<&Binder>,
    ) -> Result<()> {
        self.call(|manager, caller| manager.publish_service(caller, token, intent, service))
    }

    fn unbind_finished(&self, token: &Binder, intent: &Intent, do_rebind: bool) -> Result<()> {
        self.call(|manager, caller| manager.unbind_finished(caller, token, intent, do_rebind))
    }

    fn service_done_executing(&self, token: &Binder, start_id: i32, result: i32) -> Result<()> {
        self.call(|manager, caller| manager.service_done_executing(caller, token, start_id, result))
    }

    /// AOSP: `ActivityManagerService.registerReceiver`.
    #[inline(never)]
    fn register_receiver(
        &self,
        receiver: Option<&Strong<dyn IIntentReceiver>>,
        filter: &IntentFilter,
        permission: Option<&str>,
    ) -> Result<Option<Intent>> {
        self.try_call(|manager, caller| {
            manager.register_receiver(caller, receiver, filter, permission)
        })
    }

    fn unregister_receiver(&self, receiver: &Strong<dyn IIntentReceiver>) -> Result<()> {
        self.call(|manager, caller| manager.unregister_receiver(caller, receiver.as_binder()))
    }

    /// AOSP: `ActivityManagerService.broadcastIntent`.
    #[inline(never)]
    fn broadcast_intent(
        &self,
        intent: &Intent,
        result_to: Option<&Strong<dyn IIntentReceiver>>,
        result: &BroadcastResult,
        permission: Option<&str>,
        ordered: bool,
    ) -> Result<()> {
        let options = BroadcastOptions {
            permission: permission.map(String::from),
            ordered,
            result: result.clone(),
            result_to: result_to.cloned(),
        };
        self.try_call(|manager, caller| manager.broadcast_intent(caller, intent, options))
    }

    fn broadcast_sticky_intent(&self, intent: &Intent) -> Result<()> {
        self.try_call(|manager, caller| manager.broadcast_sticky_intent(caller, intent))
    }

    fn unbroadcast_intent(&self, intent: &Intent) -> Result<()> {
        self.try_call(|manager, caller| manager.unbroadcast_intent(caller, intent))
    }

    fn finish_receiver(&self, token: &Binder, result: &BroadcastResult, abort: bool) -> Result<()> {
        self.try_call(|manager, caller| manager.finish_receiver(caller, token, result, abort))
    }

    /// AOSP: `ActivityManagerService.getContentProvider`.
    #[inline(never)]
    fn get_content_provider(&self, authority: &str) -> Result<Option<ContentProviderHolder>> {
        self.acquire_provider(authority, Hold::Unstable)
    }

    fn get_stable_content_provider(&self, name: &str) -> Result<Option<ContentProviderHolder>> {
        self.acquire_provider(name, Hold::Stable)
    }

    fn get_content_provider_external(
        &self,
        authority: &str,
        user_id: i32,
        token: &Binder,
    ) -> Result<Option<ContentProviderHolder>> {
        self.acquire_provider_externally(authority, user_id, token)
    }

    fn remove_content_provider(&self, name: &str) -> Result<()> {
        self.call(|manager, caller| manager.remove_content_provider(caller, name, Hold::Unstable))
    }

    fn remove_stable_content_provider(&self, name: &str) -> Result<()> {
        self.call(|manager, caller| manager.remove_content_provider(caller, name, Hold::Stable))
    }

    fn publish_content_providers(&self, providers: &[ContentProviderHolder]) -> Result<()> {
        self.call(|manager, caller| manager.publish_content_providers(caller, providers))
    }

    fn check_uri_permission(&self, uri: &Uri, uid: i32, mode: i32) -> Result<bool> {
        caller().enforce_not_isolated("checkUriPermission")?;
        Ok(self.read(|manager| manager.check_uri_permission(uri, uid as u32, mode as u32)))
    }

    fn grant_uri_permission(&self, package: &str, uri: &Uri, mode: i32) -> Result<()> {
        self.try_call(|manager, caller| {
            manager.grant_uri_permission(caller, package, uri, mode as u32)
        })
    }

    fn revoke_uri_permission(&self, uri: &Uri, mode: i32) -> Result<()> {
        self.try_call(|manager, caller| manager.revoke_uri_permission(caller, uri, mode as u32))
    }

    fn get_intent_sender(
        &self,
        kind: i32,
        request_code: i32,
        intent: &Intent,
        flags: i32,
    ) -> Result<Option<Strong<dyn IIntentSender>>> {
        self.try_call(|manager, caller| {
            manager.get_intent_sender(caller, (kind, request_code), intent, flags)
        })
    }

    fn cancel_intent_sender(&self, sender: &Strong<dyn IIntentSender>) -> Result<()> {
        self.try_call(|manager, caller| manager.cancel_intent_sender(caller, sender.as_binder()))
    }

    fn get_package_for_intent_sender(
        &self,
        sender: &Strong<dyn IIntentSender>,
    ) -> Result<Option<String>> {
        let creator = self.read(|manager| manager.creator_of(sender.as_binder()));
        Ok(creator.map(|(_, package)| package))
    }

    fn get_configuration(&self) -> Result<Configuration> {
        Ok(self.read(ActivityManager::configuration))
    }

    fn get_running_app_processes(&self) -> Result<Vec<RunningAppProcessInfo>> {
        caller().enforce_not_isolated("getRunningAppProcesses")?;
        Ok(self.read(|manager| manager.running_app_processes(caller())))
    }

    fn get_my_memory_state(&self) -> Result<MemoryState> {
        self.read(|manager| manager.get_my_memory_state(caller()))
    }

    fn force_stop_package(&self, package: &str) -> Result<()> {
        enforce_calling(permission::FORCE_STOP_PACKAGES, "forceStopPackage()")?;
        self.call(|manager, Caller { pid, user_id, .. }| {
            manager.force_stop_package(package, user_id, &format!("from pid {pid}"));
        })
    }

    fn kill_background_processes(&self, package: &str) -> Result<()> {
        enforce_calling(
            permission::KILL_BACKGROUND_PROCESSES,
            "killBackgroundProcesses()",
        )?;
        self.call(|manager, caller| manager.kill_background_processes(package, caller.user_id))
    }

    fn get_current_user_id(&self) -> Result<i32> {
        Ok(self.read(ActivityManager::current_user))
    }

    fn switch_user(&self, user_id: i32) -> Result<bool> {
        enforce_calling(permission::MANAGE_USERS, "switchUser()")?;
        self.call(|manager, _| manager.switch_user(user_id))
    }
}
