//! What all components of this library share: the far end of the runtime's `loaded_apk`.

use alloc::{boxed::Box, string::String, string::ToString};
use app_abi::{IRuntime, Sink, table};
use content::ApplicationInfo;
use interfaces::IActivityManager;
use parcel::Object;

use crate::os::Mutex;
use crate::{Binder, Strong};

pub struct Process {
    pub runtime: Strong<dyn IRuntime>,
    pub activity_manager: Strong<dyn IActivityManager>,
    pub name: String,
    pub info: ApplicationInfo,
}

static PROCESS: Mutex<Option<&'static Process>> = Mutex::new(None);

pub fn attach(runtime: &Strong<dyn IRuntime>, name: &str, info: &ApplicationInfo) {
    let activity_manager = get_service("activity").expect("it has started this process");
    let process = Box::leak(Box::new(Process {
        runtime: runtime.clone(),
        activity_manager: activity_manager.into_interface(),
        name: name.into(),
        info: info.clone(),
    }));
    *PROCESS.lock() = Some(process);
    if log::set_logger(process).is_ok() {
        log::set_max_level(log::LevelFilter::Trace);
    }
}

pub fn get() -> &'static Process {
    PROCESS.lock().expect("this works only in an app's process")
}

/// AOSP: `ActivityManager.getService`, `ActivityManagerNative.getDefault` (2.3).
#[inline(never)]
pub fn activity_manager() -> &'static dyn IActivityManager {
    &*get().activity_manager
}

pub fn get_service(name: &str) -> Option<Binder> {
    let ((), mut found) = Sink::collect_objects(|sink| (table().get_service)(name.into(), sink));
    match found.pop()? {
        Object::Binder(service) => Some(service),
        Object::File(_) => None,
    }
}

/// A line's tag is its `target:`, or else the app's label.
impl log::Log for Process {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, record: &log::Record) {
        let is_untagged = record.module_path() == Some(record.target());
        let tag = if is_untagged {
            &self.info.label
        } else {
            record.target()
        };
        // `log` counts from Error = 1 to Trace = 5, and Android from 6 down to 2.
        let priority = 7 - record.level() as u32;
        (table().log)(
            priority,
            tag.into(),
            record.args().to_string().as_str().into(),
        );
    }

    fn flush(&self) {}
}
