//! The commands of `am` that are about services and processes.

use crate::am::model::ServiceStart;
use crate::pm::package_manager;
use alloc::format;
use content::user_handle::USER_SYSTEM;
use interfaces::i_activity_manager as am;
use parcel::{Error, Result};
use sys::options::Options;

use super::{Command, number};

pub const HELP: &str = "\
  start-service | start-foreground-service | stop-service [--user USER] <INTENT>
      An app in the background can be started only as a foreground service.
  send-trim-memory [--user USER] PROCESS | PID LEVEL
      Call onTrimMemory. LEVEL is a number, or HIDDEN, RUNNING_MODERATE,
      RUNNING_LOW, RUNNING_CRITICAL, BACKGROUND, MODERATE or COMPLETE.
  make-uid-idle [--user USER | all] PACKAGE
      If it is in the background, stop its services now and not after a minute.
  get-uid-state UID
      Print the state of its most important process.
";

const TRIM_LEVELS: [(&str, i32); 7] = [
    ("RUNNING_MODERATE", am::TRIM_MEMORY_RUNNING_MODERATE),
    ("RUNNING_LOW", am::TRIM_MEMORY_RUNNING_LOW),
    ("RUNNING_CRITICAL", am::TRIM_MEMORY_RUNNING_CRITICAL),
    ("HIDDEN", am::TRIM_MEMORY_UI_HIDDEN),
    ("BACKGROUND", am::TRIM_MEMORY_BACKGROUND),
    ("MODERATE", am::TRIM_MEMORY_MODERATE),
    ("COMPLETE", am::TRIM_MEMORY_COMPLETE),
];

/// Android's number for a uid that has no process.
const NONEXISTENT: (i32, &str) = (19, "NONEXISTENT");

impl Command<'_> {
    /// None if `name` is no command of this file's.
    pub(super) fn run_service_command(
        &mut self,
        name: &str,
        words: &[&str],
    ) -> Option<Result<i32>> {
        Some(match name {
            "startservice" | "start-service" => self.start_service(words, false),
            "start-foreground-service"
            | "startforegroundservice"
            | "start-fg-service"
            | "startfgservice" => self.start_service(words, true),
            "stopservice" | "stop-service" => self.stop_service(words),
            "send-trim-memory" => self.send_trim_memory(words),
            "make-uid-idle" => self.make_uid_idle(words),
            "get-uid-state" => self.get_uid_state(words),
            _ => return None,
        })
    }

    fn start_service(&mut self, words: &[&str], for_foreground: bool) -> Result<i32> {
        let intent = self.parse_intent(words, false, |_, _| Ok(false))?;
        self.print(&format!("Starting service: {intent}"))?;
        let (service, caller) = (self.service, self.caller);
        match service.update(|manager| manager.start_service_as(caller, &intent, for_foreground))? {
            ServiceStart::Started(_) => Ok(0),
            ServiceStart::NotFound => self.fail("Not found; no service started."),
            ServiceStart::InBackground(why) => self.fail(&why),
        }
    }

    fn stop_service(&mut self, words: &[&str]) -> Result<i32> {
        let intent = self.parse_intent(words, false, |_, _| Ok(false))?;
        self.print(&format!("Stopping service: {intent}"))?;
        let (service, caller) = (self.service, self.caller);
        if service.update(|manager| manager.stop_service(caller, &intent))? {
            self.print("Service stopped")
        } else {
            self.fail("Service not stopped: was not running.")
        }
    }

    fn send_trim_memory(&mut self, mut words: &[&str]) -> Result<i32> {
        let options: Options = Options::take_leading(&mut words, "user:");
        let user_id = self.parse_user(options.value("user").unwrap_or("current"), false)?;
        let [process, word] = operands(words, "send-trim-memory [--user USER] PROCESS LEVEL")?;
        let named = TRIM_LEVELS.iter().find(|level| level.0 == word);
        let Some(level) = named.map(|level| level.1).or(word.parse().ok()) else {
            return self.fail(&format!("Unknown level option: {word}"));
        };
        let service = self.service;
        service.update(|manager| manager.set_process_memory_trim_level(process, user_id, level))?;
        Ok(0)
    }

    fn make_uid_idle(&mut self, mut words: &[&str]) -> Result<i32> {
        let options: Options = Options::take_leading(&mut words, "user:");
        let user_id = self.parse_user(options.value("user").unwrap_or("all"), true)?;
        let [package] = operands(words, "make-uid-idle [--user USER] PACKAGE")?;
        let Some(app) = package_manager().application_info(package, user_id.max(USER_SYSTEM))
        else {
            return self.fail(&format!("Unknown package name {package}"));
        };
        // A script that has just pressed Home means the app that is leaving.
        self.wait_for_activity_switch()?;
        let service = self.service;
        service.update(|manager| manager.make_package_idle(&app, user_id));
        Ok(0)
    }

    fn get_uid_state(&mut self, words: &[&str]) -> Result<i32> {
        let [uid] = operands(words, "get-uid-state UID")?;
        let uid = number(uid)?;
        let state = self.service.read(|manager| manager.uid_state(uid));
        let (number, name) = state.map_or(NONEXISTENT, |state| (state as i32, state.names().0));
        self.print(&format!("{number} ({name})"))
    }
}

/// Exactly `N` words, of which the first is no option.
fn operands<'a, const N: usize>(words: &[&'a str], usage: &str) -> Result<[&'a str; N]> {
    if let Some(option) = words.first().filter(|word| word.starts_with('-')) {
        return Err(Error::IllegalArgument(format!("Unknown option: {option}")));
    }
    let misfit = |_| Error::IllegalArgument(format!("usage: am {usage}"));
    words.try_into().map_err(misfit)
}
