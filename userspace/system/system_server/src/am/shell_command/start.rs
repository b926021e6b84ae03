//! `am start`.

use crate::am::model::{ActivityManager, LaunchTime};
use crate::common::scaled_timeout;
use crate::pm::package_manager;
use alloc::{format, string::String};
use content::{ComponentName, Intent, pm::PLATFORM_PACKAGE};
use core::fmt::Write;
use interfaces::i_activity_manager::*;
use parcel::{Error, Result};
use sys::time::{Duration, Instant};

use super::Command;

/// How long `-W` waits for a frame.
const LAUNCH_TIMEOUT: Duration = Duration::from_secs(10);

/// What `am` says about a result other than success.
fn explain(result: i32, intent: &Intent) -> Option<String> {
    let not_started = |kind, why| format!("{kind}: Activity not started, {why}");
    Some(match result {
        START_SUCCESS => return None,
        START_TASK_TO_FRONT => {
            not_started("Warning", "its current task has been brought to the front")
        }
        START_DELIVERED_TO_TOP => not_started(
            "Warning",
            "intent has been delivered to currently running top-most instance.",
        ),
        START_RETURN_LOCK_TASK_MODE_VIOLATION => not_started("Error", "another task is locked"),
        START_INTENT_NOT_RESOLVED => not_started("Error", &format!("unable to resolve {intent}")),
        START_CLASS_NOT_FOUND => {
            let name = intent
                .component
                .as_ref()
                .map(ComponentName::flatten_to_string);
            let name = name.unwrap_or_default();
            format!("Error type 3\nError: Activity class {{{name}}} does not exist.")
        }
        _ => not_started("Error", &format!("unknown error code {result}")),
    })
}

impl Command<'_> {
    pub(super) fn start_activity(&mut self, words: &[&str]) -> Result<i32> {
        let (mut waits, mut stops, mut count) = (false, false, 1_u32);
        let intent = self.parse_intent(words, false, |option, arguments| {
            match option {
                "-W" => waits = true,
                "-S" => stops = true,
                "-R" => count = arguments.number()?,
                // There is one display, and each activity fills it. 0 leaves the choice to us.
                "--display" => return Ok(arguments.number::<i32>()? == 0),
                "--windowingMode" | "--activityType" => return Ok(arguments.number::<u32>()? <= 1),
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        for round in 0..count.max(1) {
            if round > 0 {
                self.service.update(ActivityManager::unhandled_back);
            }
            if stops {
                self.stop_target(&intent)?;
            }
            if !self.start_once(intent.clone(), waits)? {
                return Ok(1);
            }
        }
        Ok(0)
    }

    fn stop_target(&mut self, intent: &Intent) -> Result<()> {
        let user_id = self.caller.user_id;
        if let Some(target) = package_manager().resolve_activity(intent, user_id) {
            let package = &target.name.package;
            // The chooser stands in for several.
            if package == PLATFORM_PACKAGE
                && target.name.simple_class_name() == "ResolverActivity"
                && intent.component.is_none()
            {
                let why = format!("Intent matches multiple activities; can't stop: {intent}");
                return Err(Error::IllegalArgument(why));
            }
            self.print(&format!("Stopping: {package}"))?;
            self.service
                .update(|manager| manager.force_stop_package(package, user_id, "am -S"));
        }
        Ok(())
    }

    fn start_once(&mut self, intent: Intent, waits: bool) -> Result<bool> {
        self.print(&format!("Starting: {intent}"))?;
        let (service, caller, start) = (self.service, self.caller, Instant::now());
        let intent = intent.with_flags(Intent::FLAG_ACTIVITY_NEW_TASK);
        let result = service
            .update(|manager| manager.start_activity(caller, &intent, Default::default()))?;
        if let Some(text) = explain(result, &intent) {
            let stream = if waits {
                &mut self.shell.out
            } else {
                &mut self.shell.err
            };
            stream.write_str(&format!("{text}\n"))?;
        }
        let launched = (START_SUCCESS..=START_DELIVERED_TO_TOP).contains(&result);
        if launched && waits {
            return self.wait_for_launch(start);
        }
        Ok(launched)
    }

    fn wait_for_launch(&mut self, start: Instant) -> Result<bool> {
        let state = binder::caller::wait_while(
            &self.service.changed,
            self.service.state.lock(),
            Some(scaled_timeout(LAUNCH_TIMEOUT)),
            |state| state.manager.activity_on_screen().is_none(),
        )?;
        let activity = state.manager.activity_on_screen();
        let times = |launch: &LaunchTime| (launch.this_time, launch.total_time);
        let (this, total) = state.manager.last_launch().map(times).unwrap_or_default();
        drop(state);
        let mut text = String::new();
        match &activity {
            Some(activity) => {
                writeln!(text, "Status: ok\nActivity: {activity}")?;
                writeln!(text, "ThisTime: {}", this.as_millis())?;
                writeln!(text, "TotalTime: {}", total.as_millis())?;
            }
            None => writeln!(text, "Status: timeout")?,
        }
        writeln!(text, "WaitTime: {}\nComplete", start.elapsed().as_millis())?;
        self.print(&text)?;
        Ok(activity.is_some())
    }
}
