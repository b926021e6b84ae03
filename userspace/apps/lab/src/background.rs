//! The components that have no screen.

use sdk::os::{self, Mutex};
use sdk::{Restart, prelude::*};

use crate::ILab;
use crate::instance::Instance;

pub struct LabApplication;

impl Application for LabApplication {
    fn on_create(cx: &Context<Self>) -> Self {
        Instance::new(cx).log("onCreate");
        Self
    }
}

pub struct LabService(Instance);

impl Service for LabService {
    fn on_create(cx: &Context<Self>) -> Self {
        let instance = Instance::new(cx);
        instance.log("onCreate");
        Self(instance)
    }

    /// The extra `restart` chooses the answer, and `stop` has the service stop itself.
    fn on_start_command(
        &mut self,
        cx: &Context<Self>,
        intent: Option<&Intent>,
        _: i32,
        start_id: i32,
    ) -> Restart {
        let intent = intent.cloned().unwrap_or_default();
        self.0.obey(&intent);
        self.0.log("onStartCommand");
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
}
