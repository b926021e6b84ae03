//! The object through which system_server drives this process. Android: `ApplicationThread`.
//!
//! It is no thread: its calls arrive on a binder thread, and each is posted to the main one.

use alloc::{borrow::ToOwned, string::String};
use content::{
    ActivityInfo, ApplicationInfo, Bundle, ComponentName, Intent, ProviderInfo, ServiceInfo,
};
use interfaces::{Broadcast, Configuration, IApplicationThread, IIntentReceiver, ResultInfo};
use parcel::{Binder, Interface, Result, Strong};
use sys::looper::Handler;

use crate::activity_thread::{
    ActivityThread, activities::Launch, callbacks::Answer, handle_message,
};

pub struct ApplicationThread(pub Handler);

impl ApplicationThread {
    /// AOSP: `ActivityThread.sendMessage`, `ActivityThread.queueOrSendMessage` (2.3).
    #[inline(never)]
    fn send_message(
        &self,
        message: impl FnOnce(&ActivityThread) -> Result<()> + Send + 'static,
    ) -> Result<()> {
        self.0.post(|| handle_message(message));
        Ok(())
    }
}

impl Interface for ApplicationThread {}

impl IApplicationThread for ApplicationThread {
    /// Step 25. AOSP: `ApplicationThread.bindApplication`.
    #[inline(never)]
    fn bind_application(
        &self,
        process_name: &str,
        info: &ApplicationInfo,
        providers: &[ProviderInfo],
        _: &Configuration,
    ) -> Result<()> {
        liblog::step!("ApplicationThread.bindApplication");
        let (name, info, providers) = (process_name.to_owned(), info.clone(), providers.to_vec());
        self.send_message(move |thread| thread.handle_bind_application(name, &info, &providers))
    }

    /// Step 27. AOSP: `ApplicationThread.scheduleLaunchActivity` (8),
    /// `ApplicationThread.scheduleTransaction`. In 9 a transaction also carries each other change,
    /// and we have a call for each.
    #[inline(never)]
    fn schedule_launch_activity(
        &self,
        token: &Binder,
        intent: &Intent,
        info: &ActivityInfo,
        state: Option<&Bundle>,
        pending_results: &[ResultInfo],
        pending_new_intents: &[Intent],
        not_resumed: bool,
    ) -> Result<()> {
        liblog::step!("ApplicationThread.scheduleLaunchActivity");
        let launch = Launch {
            token: token.clone(),
            intent: intent.clone(),
            info: info.clone(),
            state: state.cloned(),
            results: pending_results.into(),
            new_intents: pending_new_intents.into(),
            not_resumed,
        };
        self.send_message(|thread| thread.handle_launch_activity(launch))
    }

    /// Step 35. AOSP: `ApplicationThread.schedulePauseActivity` (8).
    #[inline(never)]
    fn schedule_pause_activity(&self, token: &Binder, finished: bool, leaving: bool) -> Result<()> {
        liblog::step!("ApplicationThread.schedulePauseActivity");
        let token = token.clone();
        self.send_message(move |thread| thread.handle_pause_activity(&token, finished, leaving))
    }

    /// AOSP: `ApplicationThread.scheduleResumeActivity` (8).
    #[inline(never)]
    fn schedule_resume_activity(&self, token: &Binder) -> Result<()> {
        let token = token.clone();
        self.send_message(move |thread| thread.handle_resume_activity(&token, false))
    }

    /// AOSP: `ApplicationThread.scheduleStopActivity` (8).
    #[inline(never)]
    fn schedule_stop_activity(&self, token: &Binder) -> Result<()> {
        let token = token.clone();
        self.send_message(move |thread| thread.handle_stop_activity(&token))
    }

    fn schedule_window_visibility(&self, token: &Binder, visible: bool) -> Result<()> {
        let token = token.clone();
        self.send_message(move |thread| thread.handle_window_visibility(&token, visible))
    }

    fn schedule_send_result(&self, token: &Binder, results: &[ResultInfo]) -> Result<()> {
        let (token, results) = (token.clone(), results.to_vec());
        self.send_message(move |thread| thread.handle_send_result(&token, &results))
    }

    fn schedule_new_intent(&self, token: &Binder, intents: &[Intent]) -> Result<()> {
        let (token, intents) = (token.clone(), intents.to_vec());
        self.send_message(move |thread| thread.handle_new_intent(&token, &intents))
    }

    fn schedule_destroy_activity(&self, token: &Binder, finished: bool) -> Result<()> {
        let token = token.clone();
        self.send_message(move |thread| thread.handle_destroy_activity(&token, finished))
    }

    fn schedule_relaunch_activity(&self, token: &Binder, not_resumed: bool) -> Result<()> {
        let token = token.clone();
        self.send_message(move |thread| thread.handle_relaunch_activity(token, not_resumed))
    }

    fn schedule_configuration_changed(&self, _: &Configuration) -> Result<()> {
        self.send_message(|thread| thread.handle_configuration_changed())
    }

    fn schedule_activity_configuration_changed(
        &self,
        token: &Binder,
        config: &Configuration,
    ) -> Result<()> {
        let (token, config) = (token.clone(), *config);
        self.send_message(move |thread| {
            thread.handle_activity_configuration_changed(&token, &config)
        })
    }

    fn schedule_create_service(&self, token: &Binder, info: &ServiceInfo) -> Result<()> {
        let (token, info) = (token.clone(), info.clone());
        self.send_message(move |thread| thread.handle_create_service(token, &info))
    }

    fn schedule_service_args(
        &self,
        token: &Binder,
        intent: Option<&Intent>,
        flags: i32,
        start_id: i32,
    ) -> Result<()> {
        let (token, intent) = (token.clone(), intent.cloned());
        self.send_message(move |thread| {
            thread.handle_service_args(&token, intent.as_ref(), flags, start_id)
        })
    }

    fn schedule_bind_service(&self, token: &Binder, intent: &Intent, rebind: bool) -> Result<()> {
        let (token, intent) = (token.clone(), intent.clone());
        self.send_message(move |thread| thread.handle_bind_service(&token, &intent, rebind))
    }

    fn schedule_unbind_service(&self, token: &Binder, intent: &Intent) -> Result<()> {
        let (token, intent) = (token.clone(), intent.clone());
        self.send_message(move |thread| thread.handle_unbind_service(&token, &intent))
    }

    fn schedule_stop_service(&self, token: &Binder) -> Result<()> {
        let token = token.clone();
        self.send_message(move |thread| thread.handle_stop_service(&token))
    }

    fn schedule_receiver(&self, info: &ActivityInfo, broadcast: &Broadcast) -> Result<()> {
        let (info, broadcast) = (info.clone(), broadcast.clone());
        self.send_message(move |thread| thread.handle_receiver(&info, &broadcast))
    }

    fn schedule_registered_receiver(
        &self,
        receiver: &Strong<dyn IIntentReceiver>,
        broadcast: &Broadcast,
    ) -> Result<()> {
        // It is an object of this process, and posts to the main thread itself.
        receiver.perform_receive(broadcast)
    }

    fn schedule_install_provider(&self, info: &ProviderInfo) -> Result<()> {
        let info = info.clone();
        self.send_message(move |thread| thread.install_content_providers(&[info]))
    }

    fn schedule_crash(&self, message: &str) -> Result<()> {
        let message = message.to_owned();
        self.send_message(move |_| crate::crash::fatal(&message, "", 0))
    }

    fn schedule_task_removed(&self, token: &Binder, root: &Intent, start_id: i32) -> Result<()> {
        let (token, root) = (token.clone(), root.clone());
        self.send_message(move |thread| thread.handle_task_removed(&token, &root, start_id))
    }

    fn schedule_trim_memory(&self, level: i32) -> Result<()> {
        self.send_message(move |thread| thread.handle_trim_memory(level))
    }

    fn schedule_low_memory(&self) -> Result<()> {
        self.send_message(|thread| thread.handle_low_memory())
    }

    fn dump_service(&self, token: &Binder, args: &[String], answer: &Answer) -> Result<()> {
        let (token, args, answer) = (token.clone(), args.to_vec(), answer.clone());
        self.send_message(move |thread| thread.handle_dump_service(&token, &args, &answer))
    }

    fn dump_provider(&self, name: &ComponentName, args: &[String], answer: &Answer) -> Result<()> {
        let (name, args, answer) = (name.clone(), args.to_vec(), answer.clone());
        self.send_message(move |thread| thread.handle_dump_provider(&name, &args, &answer))
    }
}
