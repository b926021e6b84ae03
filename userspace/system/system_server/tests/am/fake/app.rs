//! An app that answers as `IApplicationThread.aidl` says, and panics at a call that makes no sense
//! in the state that it is in.

use std::collections::BTreeMap;
use std::sync::Arc;

use content::{ActivityInfo, ApplicationInfo, Bundle, Intent};
use content::{ProviderInfo, ServiceInfo};
use interfaces::{Broadcast, Configuration, ContentProviderHolder, ResultInfo};
use interfaces::{IApplicationThread, IIntentReceiver};
use parcel::{Binder, Interface, Result, Strong};
use sys::process::Pid;
use system_server::am::model::Caller;

use super::{Device, Fake};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stage {
    Resumed,
    Paused,
    Stopped,
}

pub struct App {
    pub caller: Caller,
    /// The class and stage of each activity, by its token.
    pub activities: BTreeMap<Binder, (String, Stage)>,
    pub services: BTreeMap<Binder, String>,
}

impl App {
    pub fn main(device: &mut Device, pid: Pid, uid: u32, start_seq: i64) {
        let caller = Caller::new(pid, uid);
        let app = App {
            caller,
            activities: BTreeMap::new(),
            services: BTreeMap::new(),
        };
        device.apps.insert(pid, app);
        let thread =
            Strong::<dyn IApplicationThread>::new(Arc::new(Thread(device.fake.clone(), pid)));
        device
            .manager
            .attach_application(caller, &thread, start_seq)
            .unwrap();
    }
}

/// One message being handled by one app.
pub(super) struct Turn<'a> {
    pub device: &'a mut Device,
    caller: Caller,
    token: Binder,
}

impl Turn<'_> {
    fn app(&mut self) -> &mut App {
        self.device.apps.get_mut(&self.caller.pid).unwrap()
    }

    fn stage(&mut self) -> &mut Stage {
        let token = self.token.clone();
        &mut self.app().activities.get_mut(&token).expect("it exists").1
    }

    fn call(&mut self, callbacks: &str) {
        let token = self.token.clone();
        let app = self.app();
        let activity = app.activities.get(&token).map(|entry| &entry.0);
        let class = activity.or(app.services.get(&token)).unwrap().clone();
        let calls = callbacks
            .split_whitespace()
            .map(|callback| format!("{class}.{callback}"));
        self.device.calls.extend(calls);
    }

    /// Makes the callbacks that lead to `stage`.
    fn go_to(&mut self, stage: Stage) {
        let callbacks = match (std::mem::replace(self.stage(), stage), stage) {
            (Stage::Paused, Stage::Resumed) => "onResume",
            (Stage::Stopped, Stage::Resumed) => "onRestart onStart onResume",
            (Stage::Resumed, Stage::Paused) => "onPause",
            (Stage::Stopped, Stage::Paused) => "onRestart onStart",
            (Stage::Paused, Stage::Stopped) => "onStop",
            (old, new) => panic!("{old:?} cannot become {new:?}"),
        };
        self.call(callbacks);
    }

    fn resume(&mut self) {
        self.go_to(Stage::Resumed);
        self.when_idle();
    }

    fn when_idle(&mut self) {
        let thread = Thread(self.device.fake.clone(), self.caller.pid);
        let _ = thread.post(&self.token, |turn| {
            turn.device.manager.on_windows_drawn(&turn.token);
            turn.device.manager.activity_idle(turn.caller, &turn.token);
        });
    }

    /// Pauses a resumed activity for the callbacks.
    fn deliver(&mut self, callbacks: &str) {
        match *self.stage() {
            Stage::Resumed => self.call(&format!("onPause {callbacks} onResume")),
            _ => self.call(callbacks),
        }
    }

    fn create(&mut self, restores: bool, pending: &str, not_resumed: bool) {
        *self.stage() = Stage::Paused;
        self.call(if restores {
            "onCreate(state) onStart"
        } else {
            "onCreate onStart"
        });
        self.call(pending);
        self.resume();
        if not_resumed {
            self.go_to(Stage::Paused);
        }
    }

    fn done(&mut self, start_id: i32, result: i32) {
        self.device
            .manager
            .service_done_executing(self.caller, &self.token, start_id, result);
    }

    /// Appends the receiver's name to the result, and aborts if the extra `abort` names it.
    pub fn receive(&mut self, name: &str, broadcast: &Broadcast) {
        self.device.calls.push(format!("{name}.onReceive"));
        let mut result = broadcast.result.clone();
        *result.data.get_or_insert_default() += name;
        let abort = broadcast.intent.extras.get_string("abort") == Some(name);
        if let Some(token) = &broadcast.token {
            self.device
                .manager
                .finish_receiver(self.caller, token, &result, abort)
                .unwrap();
        }
    }

    fn publish(&mut self, providers: Vec<ProviderInfo>) {
        for info in providers {
            let call = format!("{}.onCreate", info.name.simple_class_name());
            self.device.calls.push(call);
            let provider = Binder::token();
            let holders = [ContentProviderHolder { info, provider }];
            self.device
                .manager
                .publish_content_providers(self.caller, &holders);
        }
    }
}

fn describe_results(results: &[ResultInfo]) -> String {
    let call = |result: &ResultInfo| {
        format!(
            "onActivityResult({},{}) ",
            result.request_code, result.result_code
        )
    };
    results.iter().map(call).collect()
}

pub(super) struct Thread(pub Arc<Fake>, pub Pid);

impl Thread {
    pub fn post(
        &self,
        token: &Binder,
        work: impl FnOnce(&mut Turn) + Send + 'static,
    ) -> Result<()> {
        let token = token.clone();
        self.0.state().post(self.1, move |device, pid| {
            let caller = device.apps[&pid].caller;
            work(&mut Turn {
                device,
                caller,
                token,
            });
        })
    }
}

impl Interface for Thread {}

impl IApplicationThread for Thread {
    fn bind_application(
        &self,
        _process_name: &str,
        _info: &ApplicationInfo,
        providers: &[ProviderInfo],
        _config: &Configuration,
    ) -> Result<()> {
        let providers = providers.to_vec();
        self.post(&Binder::token(), |turn| turn.publish(providers))
    }

    fn schedule_launch_activity(
        &self,
        token: &Binder,
        _intent: &Intent,
        info: &ActivityInfo,
        state: Option<&Bundle>,
        results: &[ResultInfo],
        intents: &[Intent],
        not_resumed: bool,
    ) -> Result<()> {
        let is_it = |known: &system_server::wm::internal::AppToken| {
            known.token == *token && known.pid == Some(self.1)
        };
        assert!(
            self.0.state().tokens.iter().any(is_it),
            "its token is listed first"
        );
        let class = info.real_activity().simple_class_name().to_string();
        let pending = describe_results(results) + &"onNewIntent ".repeat(intents.len());
        let restores = state.is_some();
        self.post(token, move |turn| {
            let (token, entry) = (turn.token.clone(), (class, Stage::Paused));
            assert_eq!(turn.app().activities.insert(token, entry), None);
            turn.create(restores, &pending, not_resumed);
        })
    }

    fn schedule_pause_activity(&self, token: &Binder, _: bool, user_leaving: bool) -> Result<()> {
        self.post(token, move |turn| {
            assert_eq!(*turn.stage(), Stage::Resumed);
            turn.call(if user_leaving { "onUserLeaveHint" } else { "" });
            turn.go_to(Stage::Paused);
            turn.device
                .manager
                .activity_paused(turn.caller, &turn.token);
        })
    }

    fn schedule_resume_activity(&self, token: &Binder) -> Result<()> {
        self.post(token, |turn| turn.resume())
    }

    fn schedule_stop_activity(&self, token: &Binder) -> Result<()> {
        self.post(token, |turn| {
            turn.go_to(Stage::Stopped);
            let state = Some(&Bundle::new());
            turn.device
                .manager
                .activity_stopped(turn.caller, &turn.token, state)
                .unwrap();
        })
    }

    fn schedule_window_visibility(&self, token: &Binder, _visible: bool) -> Result<()> {
        self.post(token, |turn| {
            assert_eq!(*turn.stage(), Stage::Stopped);
            turn.go_to(Stage::Paused);
        })
    }

    fn schedule_send_result(&self, token: &Binder, results: &[ResultInfo]) -> Result<()> {
        let calls = describe_results(results);
        self.post(token, move |turn| turn.deliver(&calls))
    }

    fn schedule_new_intent(&self, token: &Binder, intents: &[Intent]) -> Result<()> {
        let calls = "onNewIntent ".repeat(intents.len());
        self.post(token, move |turn| turn.deliver(&calls))
    }

    fn schedule_destroy_activity(&self, token: &Binder, _finished: bool) -> Result<()> {
        self.post(token, |turn| {
            if *turn.stage() != Stage::Stopped {
                turn.go_to(Stage::Stopped);
            }
            turn.call("onDestroy");
            let token = turn.token.clone();
            turn.app().activities.remove(&token);
            turn.device.manager.activity_destroyed(turn.caller, &token);
        })
    }

    fn schedule_relaunch_activity(&self, token: &Binder, not_resumed: bool) -> Result<()> {
        self.post(token, move |turn| {
            for (from, to) in [
                (Stage::Resumed, Stage::Paused),
                (Stage::Paused, Stage::Stopped),
            ] {
                if *turn.stage() == from {
                    turn.go_to(to);
                }
            }
            turn.call("onDestroy");
            turn.create(true, "", not_resumed);
        })
    }

    fn schedule_configuration_changed(&self, _config: &Configuration) -> Result<()> {
        Ok(())
    }

    fn schedule_activity_configuration_changed(
        &self,
        it: &Binder,
        _: &Configuration,
    ) -> Result<()> {
        self.post(it, |turn| turn.call("onConfigurationChanged"))
    }

    fn schedule_create_service(&self, token: &Binder, info: &ServiceInfo) -> Result<()> {
        let class = info.name.simple_class_name().to_string();
        self.post(token, |turn| {
            let token = turn.token.clone();
            assert_eq!(turn.app().services.insert(token, class), None);
            turn.call("onCreate");
            turn.done(0, 0);
        })
    }

    /// Answers with the intent's extra `result`, or else START_STICKY.
    fn schedule_service_args(
        &self,
        token: &Binder,
        intent: Option<&Intent>,
        flags: i32,
        start_id: i32,
    ) -> Result<()> {
        let result = intent.and_then(|intent| intent.extras.get_int("result"));
        let intent = if intent.is_some() { "intent" } else { "null" };
        self.post(token, move |turn| {
            turn.call(&format!("onStartCommand({intent},{flags},{start_id})"));
            turn.done(start_id, result.unwrap_or(1));
        })
    }

    fn schedule_bind_service(&self, token: &Binder, intent: &Intent, rebind: bool) -> Result<()> {
        let intent = intent.clone();
        self.post(token, move |turn| {
            turn.call(if rebind { "onRebind" } else { "onBind" });
            if rebind {
                return turn.done(0, 0);
            }
            let object = Binder::token();
            let binder = Some(&object).filter(|_| !intent.extras.contains_key("null"));
            turn.device
                .manager
                .publish_service(turn.caller, &turn.token, &intent, binder);
        })
    }

    /// Asks for onRebind if the intent has the extra `rebind`.
    fn schedule_unbind_service(&self, token: &Binder, intent: &Intent) -> Result<()> {
        let intent = intent.clone();
        self.post(token, move |turn| {
            turn.call("onUnbind");
            let again = intent.extras.contains_key("rebind");
            turn.device
                .manager
                .unbind_finished(turn.caller, &turn.token, &intent, again);
        })
    }

    fn schedule_stop_service(&self, token: &Binder) -> Result<()> {
        self.post(token, |turn| {
            turn.call("onDestroy");
            let token = turn.token.clone();
            turn.app().services.remove(&token);
            turn.done(0, 0);
        })
    }

    fn schedule_receiver(&self, info: &ActivityInfo, broadcast: &Broadcast) -> Result<()> {
        let (class, broadcast) = (info.name.simple_class_name().to_string(), broadcast.clone());
        self.post(&Binder::token(), move |turn| {
            turn.receive(&class, &broadcast)
        })
    }

    fn schedule_registered_receiver(
        &self,
        receiver: &Strong<dyn IIntentReceiver>,
        broadcast: &Broadcast,
    ) -> Result<()> {
        receiver.perform_receive(broadcast)
    }

    fn schedule_install_provider(&self, info: &ProviderInfo) -> Result<()> {
        let providers = vec![info.clone()];
        self.post(&Binder::token(), |turn| turn.publish(providers))
    }

    fn schedule_task_removed(&self, token: &Binder, _root: &Intent, start_id: i32) -> Result<()> {
        self.post(token, move |turn| {
            turn.call("onTaskRemoved");
            turn.done(
                start_id,
                interfaces::i_activity_manager::START_TASK_REMOVED_COMPLETE,
            );
        })
    }

    fn schedule_trim_memory(&self, level: i32) -> Result<()> {
        self.0.state().trims.entry(self.1).or_default().push(level);
        Ok(())
    }

    fn schedule_low_memory(&self) -> Result<()> {
        self.schedule_trim_memory(-1)
    }

    fn schedule_crash(&self, message: &str) -> Result<()> {
        let message = message.to_string();
        self.post(&Binder::token(), move |turn| {
            turn.device
                .manager
                .handle_application_crash(turn.caller, &message, ("", 0));
        })
    }
}
