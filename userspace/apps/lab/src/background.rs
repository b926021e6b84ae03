//! The components that have no screen.

use sdk::os::{self, Mutex};
use sdk::{Notification, Restart, StopForeground, prelude::*};

use crate::ILab;
use crate::instance::Instance;

pub struct LabApplication(Instance);

impl Application for LabApplication {
    fn on_create(cx: &Context<Self>) -> Self {
        let instance = Instance::new(cx);
        instance.log("onCreate");
        Self(instance)
    }

    fn on_trim_memory(&mut self, _: &Context<Self>, level: i32) {
        self.0.log_trim(level);
    }

    fn on_low_memory(&mut self, _: &Context<Self>) {
        self.0.log("onLowMemory");
    }
}

pub struct LabService(Instance);

impl LabService {
    fn set_foreground(&self, cx: &Context<Self>, is_wanted: bool) {
        let (call, result) = if is_wanted {
            let text = format!("{} is in the foreground", self.0);
            let notification = Notification::new(icons::BELL, &cx.application_info().label, &text);
            ("startForeground", cx.start_foreground(1, &notification))
        } else {
            ("stopForeground", cx.stop_foreground(StopForeground::Remove))
        };
        match result {
            Ok(()) => self.0.note(call),
            Err(error) => self.0.note(format_args!("cannot {call}: {error}")),
        }
    }
}

impl Service for LabService {
    fn on_create(cx: &Context<Self>) -> Self {
        let instance = Instance::new(cx);
        instance.log("onCreate");
        Self(instance)
    }

    /// The extra `restart` chooses the answer, `foreground` moves the service there or back, and
    /// `stop` has it stop itself.
    fn on_start_command(
        &mut self,
        cx: &Context<Self>,
        intent: Option<&Intent>,
        flags: i32,
        start_id: i32,
    ) -> Restart {
        let given = intent.map_or("null".into(), Intent::to_string);
        let intent = intent.cloned().unwrap_or_default();
        self.0.obey(&intent);
        self.0.log("onStartCommand");
        self.0
            .note(format_args!("start {start_id}, flags {flags}, {given}"));
        if let Some(is_wanted) = intent.extras.get_bool("foreground") {
            self.set_foreground(cx, is_wanted);
        }
        if intent.extras.get_bool("stop") == Some(true) {
            _ = cx.stop_self(Some(start_id));
        }
        match intent.extras.get_string("restart") {
            Some("not-sticky") => Restart::NotSticky,
            Some("redeliver") => Restart::RedeliverIntent,
            _ => Restart::Sticky,
        }
    }

    fn on_bind(&mut self, _: &Context<Self>, intent: &Intent) -> Option<Binder> {
        self.0.obey(intent);
        self.0.log("onBind");
        Some(
            Strong::<dyn ILab>::new(Arc::new(self.0.clone()))
                .as_binder()
                .clone(),
        )
    }

    fn on_unbind(&mut self, _: &Context<Self>, _: &Intent) -> bool {
        self.0.log("onUnbind");
        true
    }

    fn on_rebind(&mut self, _: &Context<Self>, _: &Intent) {
        self.0.log("onRebind");
    }

    fn on_task_removed(&mut self, _: &Context<Self>, root_intent: &Intent) {
        self.0.log("onTaskRemoved");
        self.0
            .note(format_args!("the task began with {root_intent}"));
    }

    fn on_trim_memory(&mut self, _: &Context<Self>, level: i32) {
        self.0.log_trim(level);
    }

    fn on_low_memory(&mut self, _: &Context<Self>) {
        self.0.log("onLowMemory");
    }

    /// Says who it is, and tries what an isolated process may not do.
    fn on_dump(&mut self, cx: &Context<Self>, _: &[String]) -> String {
        let outcome =
            |result: Result<()>| result.map_or_else(|it| it.to_string(), |()| "ok".into());
        let files = outcome(os::fs::read_dir(cx.data_dir()).map(drop));
        let packages = outcome(cx.package_manager().map(drop));
        let sticky = outcome(cx.sticky_broadcast(&IntentFilter::default()).map(drop));
        let (name, uid) = (&self.0, os::my_uid());
        format!("{name} has uid {uid}\nfiles: {files}\npackages: {packages}\nbroadcasts: {sticky}")
    }

    fn on_destroy(&mut self, _: &Context<Self>) {
        self.0.log("onDestroy");
    }
}

impl Interface for Instance {}

impl ILab for Instance {
    fn describe(&self) -> Result<String> {
        Ok(format!(
            "{self} in pid {} answers uid {}",
            os::my_pid(),
            os::calling_uid()
        ))
    }
}

/// Counts itself into the result and adds its name. It aborts if the extra `abort` is that name.
pub fn on_receive(cx: &BaseContext, mut received: Received) {
    let (mut instance, class) = (Instance::new(cx), cx.component_name().simple_class_name());
    instance.obey(&received.intent);
    instance.log("onReceive");
    let earlier = received.result.data.take();
    received.result.data = Some(earlier.map_or(class.into(), |names| format!("{names},{class}")));
    received.result.code = received.result.code.wrapping_add(1);
    if received.intent.extras.get_string("abort") == Some(class) {
        received.abort();
    }
}

/// One table, in memory, whatever the URI's path.
pub struct LabProvider(Instance, Mutex<Vec<Bundle>>);

impl ContentProvider for LabProvider {
    fn on_create(cx: &BaseContext) -> Self {
        let instance = Instance::new(cx);
        instance.log("onCreate");
        Self(instance, Mutex::default())
    }

    fn query(&self, _: &Uri, _: &Bundle) -> Result<Vec<Bundle>> {
        self.0.log("query");
        Ok(self.1.lock().clone())
    }

    fn insert(&self, uri: &Uri, values: &Bundle) -> Result<Option<Uri>> {
        self.0.log("insert");
        let mut rows = self.1.lock();
        rows.push(values.clone());
        Ok(Some(uri.with_appended_path(&rows.len().to_string())))
    }

    fn update(&self, _: &Uri, values: &Bundle) -> Result<i32> {
        self.0.log("update");
        let mut rows = self.1.lock();
        rows.iter_mut().for_each(|row| row.put_all(values));
        Ok(rows.len() as i32)
    }

    fn delete(&self, _: &Uri) -> Result<i32> {
        self.0.log("delete");
        Ok(core::mem::take(&mut *self.1.lock()).len() as i32)
    }

    fn get_type(&self, _: &Uri) -> Option<String> {
        self.0.log("getType");
        Some("vnd.android.cursor.dir/vnd.org.morula.lab.row".into())
    }

    /// Answers with what it was given. The method `crash` does that instead.
    fn call(&self, method: &str, extras: &Bundle) -> Result<Bundle> {
        self.0.log("call");
        if method == "crash" {
            self.0.crash();
        }
        Ok(extras.clone().with("method", method))
    }

    fn on_trim_memory(&self, level: i32) {
        self.0.log_trim(level);
    }

    fn on_low_memory(&self) {
        self.0.log("onLowMemory");
    }

    fn on_dump(&self, _: &[String]) -> String {
        format!("{} has {} rows", self.0, self.1.lock().len())
    }
}
