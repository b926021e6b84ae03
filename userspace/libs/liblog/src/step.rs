//! Names each step of the boot and of a launch as it happens. Not in Android.
//!
//! With `steps` on the kernel's command line, the log shows which process and thread runs which of
//! AOSP's functions, so that it can be read beside AOSP's source.

use crate::trace::Slice;
use crate::{Buffer, Priority};
use alloc::format;

/// Set by init when the kernel's command line has `steps`.
pub const PROPERTY: &str = "ro.boot.steps";

/// The numbers of `docs/tour.md`, each with the ends of the names that belong to it.
#[rustfmt::skip]
const TOUR: &[(u8, &[&str])] = &[
    (5, &["property_init", "start_property_service"]),
    (6, &["LoadBootScripts"]),
    (7, &["Service.Start"]),
    (8, &["app_main.main"]),
    (9, &["ZygoteInit.main", "registerServerSocket"]),
    (10, &["preload"]),
    (11, &["forkSystemServer"]),
    (12, &["runSelectLoop"]),
    (13, &["SystemServer.run"]),
    (14, &["PackageManagerService.main", "scanDirLI"]),
    (15, &["setSystemProcess"]),
    (16, &["systemReady"]),
    (17, &["startHomeActivityLocked"]),
    (18, &["ActivityStarter.startActivity", "resolveIntent"]),
    (19, &["resumeTopActivityLocked"]),
    (20, &["startSpecificActivityLocked"]),
    (21, &["startProcessLocked"]),
    (22, &["processOneCommand"]),
    (23, &["ActivityThread.main", "ActivityThread.attach"]),
    (24, &["attachApplication"]),
    (25, &["bindApplication", "handleBindApplication", "makeApplication"]),
    (26, &["realStartActivityLocked"]),
    (27, &["scheduleLaunchActivity"]),
    (28, &["handleLaunchActivity", "performLaunchActivity", "OnCreate", "onCreate"]),
    (29, &["addWindow", "finishDrawingWindow"]),
    (30, &["finishBooting"]),
    (31, &["startLoader", "loadWorkspace", "loadAllApps"]),
    (32, &["getLauncherActivities", "queryIntentActivities"]),
    (33, &["bindAllApplications"]),
    (34, &["startActivitySafely"]),
    (35, &["startPausingLocked", "schedulePauseActivity", "handlePauseActivity"]),
    (36, &["activityPaused"]),
    (37, &["completePauseLocked"]),
    (38, &["handleResumeActivity"]),
    (39, &["activityIdle", "stopActivityLocked"]),
];

/// Logs that this thread has reached a function, given by its name in AOSP. In a trace, the rest
/// of the enclosing block is a slice of that name.
///
/// ```
/// liblog::step!("ActivityStarter.startActivity");
/// ```
#[macro_export]
macro_rules! step {
    ($name:expr) => {
        let _slice = $crate::step::begin($name);
    };
}

/// What [`step!`](crate::step!) calls.
pub fn begin(name: &str) -> Option<Slice> {
    if let Some(line) = line(name) {
        crate::write(Buffer::Main, Priority::Info, "step", &line);
    }
    Slice::begin(|| name.into())
}

/// The message for a step, if steps are shown: `24 system_server/Binder:42_1: NAME`.
pub fn line(name: &str) -> Option<alloc::string::String> {
    properties::get_bool(PROPERTY)?.then(|| {
        let (process, thread) = (sys::env::program_name(), sys::thread::name());
        let is_main = sys::thread::id() == sys::process::id();
        let thread = if is_main { "main" } else { &thread };
        let function = name.split('(').next().unwrap_or(name);
        let step = TOUR
            .iter()
            .find(|step| step.1.iter().any(|end| function.ends_with(end)));
        let number = step.map_or("--".into(), |step| format!("{:2}", step.0));
        format!("{number} {process}/{thread}: {name}")
    })
}
