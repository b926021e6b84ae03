//! The activity that stands behind every name.

use sdk::content::pm;
use sdk::interfaces::{Configuration, ITaskStackListener, ResultInfo, RunningTaskInfo};
use sdk::os::Mutex;
use sdk::prelude::*;
use sdk::{Connection, Registration};

use crate::instance::Instance;
use crate::{commands, screen};

/// The activity that draws the tasks as they change: the last one to be resumed.
static WATCHER: Mutex<Option<Context<LabActivity>>> = Mutex::new(None);

const MAX_TASKS: i32 = 16;

pub struct LabActivity {
    pub instance: Instance,
    /// The activities of this package, which get a button each.
    pub siblings: Vec<ComponentName>,
    /// The flags that those buttons use. They are the state that is saved.
    pub flags: u32,
    pub for_result: bool,
    pub task_id: i32,
    pub tasks: Vec<RunningTaskInfo>,
    pub connection: Option<Connection>,
    /// Memory that it was told to hold.
    pub ballast: Vec<u8>,
    /// Only a resumed activity takes commands.
    commands: Option<Registration>,
}

impl Activity for LabActivity {
    fn on_create(cx: &Context<Self>, _: Option<&Bundle>) -> Self {
        let mut instance = Instance::new(cx);
        instance.obey(&cx.intent());
        instance.log("onCreate");
        Self {
            instance,
            siblings: siblings(cx).unwrap_or_default(),
            flags: 0,
            for_result: false,
            task_id: -1,
            tasks: Vec::new(),
            connection: None,
            ballast: Vec::new(),
            commands: None,
        }
    }

    fn view(&self, _: &Context<Self>) -> View<Self> {
        screen::view(self)
    }

    fn on_start(&mut self, _: &Context<Self>) {
        self.instance.log("onStart");
    }

    fn on_restore_instance_state(&mut self, _: &Context<Self>, saved: &Bundle) {
        self.instance.log("onRestoreInstanceState");
        self.instance.note(format_args!("restored {saved}"));
        self.flags = saved.get_int("flags").unwrap_or(0) as u32;
        self.for_result = saved.get_bool("forResult") == Some(true);
    }

    fn on_post_create(&mut self, _: &Context<Self>) {
        self.instance.log("onPostCreate");
    }

    fn on_resume(&mut self, cx: &Context<Self>) {
        // Before the log line, so that whoever has read that can send a command.
        let filter = IntentFilter::new(commands::ACTION_DO);
        self.commands = cx.register_receiver(&filter, commands::on_receive).ok();
        self.instance.log("onResume");
        if WATCHER.lock().replace(cx.clone()).is_none() {
            let listener = Strong::<dyn ITaskStackListener>::new(Arc::new(TaskListener));
            _ = cx
                .activity_manager()
                .register_task_stack_listener(&listener);
        }
        self.load_tasks(cx);
    }

    fn on_user_leave_hint(&mut self, _: &Context<Self>) {
        self.instance.log("onUserLeaveHint");
    }

    fn on_pause(&mut self, _: &Context<Self>) {
        self.commands = None;
        self.instance.log("onPause");
    }

    fn on_stop(&mut self, _: &Context<Self>) {
        self.instance.log("onStop");
    }

    fn on_save_instance_state(&mut self, _: &Context<Self>, state: &mut Bundle) {
        self.instance.log("onSaveInstanceState");
        state.put("savedBy", self.instance.to_string());
        state.put("flags", self.flags as i32);
        state.put("forResult", self.for_result);
    }

    fn on_restart(&mut self, _: &Context<Self>) {
        self.instance.log("onRestart");
    }

    fn on_trim_memory(&mut self, _: &Context<Self>, level: i32) {
        self.instance.log_trim(level);
    }

    fn on_low_memory(&mut self, _: &Context<Self>) {
        self.instance.log("onLowMemory");
    }

    fn on_destroy(&mut self, _: &Context<Self>) {
        self.instance.log("onDestroy");
    }

    fn on_new_intent(&mut self, _: &Context<Self>, intent: &Intent) {
        self.instance.obey(intent);
        self.instance.log("onNewIntent");
    }

    fn on_activity_result(&mut self, _: &Context<Self>, result: &ResultInfo) {
        self.instance.log("onActivityResult");
        self.instance
            .note(format_args!("result {}", result.result_code));
    }

    fn on_request_permissions_result(&mut self, cx: &Context<Self>, answers: &[(String, bool)]) {
        crate::permissions::on_result(self, cx, answers);
    }

    fn on_configuration_changed(&mut self, _: &Context<Self>, _: &Configuration) {
        self.instance.log("onConfigurationChanged");
    }
}

impl LabActivity {
    fn load_tasks(&mut self, cx: &Context<Self>) {
        if self.commands.is_some() {
            self.task_id = cx.task_id();
            self.tasks = cx
                .activity_manager()
                .get_tasks(MAX_TASKS)
                .unwrap_or_default();
        }
    }
}

fn siblings(cx: &BaseContext) -> Option<Vec<ComponentName>> {
    let manager = cx.package_manager().ok()?;
    let package = manager.get_package_info(cx.package_name(), pm::GET_ACTIVITIES, cx.user_id());
    Some(
        package
            .ok()??
            .activities
            .iter()
            .map(|info| info.name.clone())
            .collect(),
    )
}

struct TaskListener;

impl Interface for TaskListener {}

impl ITaskStackListener for TaskListener {
    fn on_task_stack_changed(&self) -> Result<()> {
        WATCHER
            .lock()
            .as_ref()
            .map(|cx| cx.post(LabActivity::load_tasks));
        Ok(())
    }
}
