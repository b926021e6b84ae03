//! `am`, which is `cmd activity`. Android: `ActivityManagerShellCommand`.
//!
//! Differs from Android: a command that fails says so in its exit code.

mod broadcast;
mod help;
mod monitor;
mod services;
mod start;
mod tasks;
mod users;

use crate::am::model::{ActivityManager, Caller};
use crate::common::watchdog;
use crate::pm::package_manager;
use alloc::{format, string::String, vec::Vec};
use content::user_handle::USER_ALL;
use content::{ArgumentError, Arguments, Intent};
use core::{fmt::Write, str::FromStr};
use parcel::{Error, Result, Shell};
use sys::options::Options;

use crate::am::ActivityManagerService;
use help::HELP;

/// One run of `am`.
struct Command<'a> {
    service: &'a ActivityManagerService,
    shell: &'a mut Shell,
    /// Its user is the one that `--user` names, or else the one in front.
    caller: Caller,
}

pub fn run(service: &ActivityManagerService, shell: &mut Shell, args: &[String]) -> Result<i32> {
    let caller =
        crate::am::binder_api::caller().as_user(service.read(ActivityManager::current_user));
    let mut command = Command {
        service,
        shell,
        caller,
    };
    let words: Vec<_> = args.iter().map(String::as_str).collect();
    match command.dispatch(&words) {
        Err(Error::IllegalArgument(why)) => command.fail(&why),
        outcome => outcome,
    }
}

fn number<T: FromStr>(word: &str) -> Result<T> {
    word.parse()
        .map_err(|_| Error::IllegalArgument(format!("Bad number: {word}")))
}

impl Command<'_> {
    fn dispatch(&mut self, words: &[&str]) -> Result<i32> {
        let (service, caller) = (self.service, self.caller);
        if let [name, rest @ ..] = words
            && let Some(outcome) = self.run_service_command(name, rest)
        {
            return outcome;
        }
        match *words {
            [] | ["help" | "-h" | "--help"] => {
                self.print(&format!("{HELP}{}{}", services::HELP, Intent::ARGS_HELP))
            }
            ["start" | "start-activity", ref rest @ ..] => self.start_activity(rest),
            ["broadcast", ref rest @ ..] => self.broadcast(rest),
            [verb @ ("force-stop" | "kill" | "crash"), ref rest @ ..] => self.end_app(verb, rest),
            ["kill-all"] => {
                service.update(ActivityManager::kill_all_background_processes);
                Ok(0)
            }
            ["wait-for-broadcast-idle"] => self.wait_for_broadcast_idle(),
            ["stack", ref rest @ ..] => self.stack(rest),
            ["task", ref rest @ ..] => self.task(rest),
            ["monitor"] => self.monitor(),
            ["to-uri", ref rest @ ..] => self.print_uri(rest, 0),
            ["to-intent-uri", ref rest @ ..] => self.print_uri(rest, Intent::URI_INTENT_SCHEME),
            ["to-app-uri", ref rest @ ..] => self.print_uri(rest, Intent::URI_ANDROID_APP_SCHEME),
            [
                verb @ ("switch-user"
                | "start-user"
                | "stop-user"
                | "is-user-stopped"
                | "get-started-user-state"),
                ref rest @ ..,
            ] => self.act_on_user(verb, rest),
            ["supports-multiwindow" | "supports-split-screen-multi-window" | "no-home-screen"] => {
                self.print("false")
            }
            ["get-current-user"] => self.print(&format!("{}", caller.user_id)),
            ["get-config"] => self.print_configuration(),
            ["hang"] | ["hang", "--allow-restart"] => self.hang(),
            ["restart"] => {
                self.print("Restart the system...")?;
                sys::signal::die_of(sys::signal::Signal::KILL)
            }
            [
                verb @ ("monitor"
                | "get-config"
                | "hang"
                | "restart"
                | "kill-all"
                | "wait-for-broadcast-idle"),
                word,
                ..,
            ] => self.refuse(word, verb),
            [word, ..] => {
                let unknown = || format!("Unknown command: {word}. Try `am help`.");
                self.fail(&help::refusal(word).unwrap_or_else(unknown))
            }
        }
    }

    /// Names a word that `verb` does not take.
    fn refuse(&mut self, word: &str, verb: &str) -> Result<i32> {
        self.fail(&help::refusal(word).unwrap_or_else(|| match word {
            _ if word.starts_with('-') => format!("Unknown option: {word}"),
            _ => format!("Bad or missing arguments: am {verb} {word}. Try `am help`."),
        }))
    }

    fn print_uri(&mut self, words: &[&str], flags: u32) -> Result<i32> {
        let intent = self.parse_intent(words, false, |_, _| Ok(false))?;
        match intent.to_uri(flags) {
            Ok(uri) => self.print(&uri),
            Err(error) => self.fail(&error.0),
        }
    }

    fn end_app(&mut self, verb: &str, mut words: &[&str]) -> Result<i32> {
        let options: Options = Options::take_leading(&mut words, "user:");
        let package = match *words {
            [word, ..] if word.starts_with('-') => return self.refuse(word, verb),
            [package] => package,
            _ => return self.fail(&format!("usage: am {verb} [--user USER] PACKAGE")),
        };
        let user_id = self.parse_user(options.value("user").unwrap_or("all"), true)?;
        let packages = package_manager();
        let mut users = packages.known_users().into_iter();
        let is_known = users.any(|user| packages.application_info(package, user).is_some());
        let reason = format!("from pid {}", self.caller.pid);
        let found = self.service.update(|manager| {
            match verb {
                "crash" => return manager.crash_application(package, user_id),
                "kill" => manager.kill_background_processes(package, user_id),
                _ if is_known => manager.force_stop_package(package, user_id, &reason),
                _ => {}
            }
            is_known
        });
        match (found, verb) {
            (true, _) => Ok(0),
            (false, "crash") => self.fail(&format!("No process of {package} is running")),
            (false, _) => self.fail(&format!("Unknown package: {package}")),
        }
    }

    fn print_configuration(&mut self) -> Result<i32> {
        let config = self.service.read(ActivityManager::configuration);
        let (width, height, dpi) = (
            config.screen_width,
            config.screen_height,
            config.density_dpi,
        );
        let shape = if width > height { "land" } else { "port" };
        let [wide, high] = [width, height].map(|pixels| pixels * 160 / dpi.max(1));
        let size = format!("sw{}dp-w{wide}dp-h{high}dp", wide.min(high));
        let density = match dpi {
            120 => "ldpi".into(),
            160 => "mdpi".into(),
            213 => "tvdpi".into(),
            240 => "hdpi".into(),
            320 => "xhdpi".into(),
            480 => "xxhdpi".into(),
            640 => "xxxhdpi".into(),
            _ => format!("{dpi}dpi"),
        };
        let pixels = format!("{}x{}", width.max(height), width.min(height));
        self.print(&format!(
            "config: en-rUS-ldltr-{size}-{shape}-{density}-finger-{pixels}-v28"
        ))?;
        self.print("abi: arm64-v8a")
    }

    fn hang(&mut self) -> Result<i32> {
        self.print("Hanging the system...")?;
        let _held = self.service.state.lock();
        let pid = self.caller.pid;
        log::warn!(target: crate::am::TAG, "Hanging system process at request of pid {pid}");
        watchdog::check_now();
        loop {
            binder::caller::sleep(watchdog::TIMEOUT)?;
        }
    }

    /// Reads an intent among whose options are `--user` and those that `other` knows.
    fn parse_intent(
        &mut self,
        words: &[&str],
        allows_all: bool,
        mut other: impl FnMut(&str, &mut Arguments) -> Result<bool, ArgumentError>,
    ) -> Result<Intent> {
        let mut user = None;
        let intent = Intent::parse_command_args(words, |option, arguments| match option {
            "--user" => {
                user = Some(String::from(arguments.value()?));
                Ok(true)
            }
            _ if other(option, arguments)? => Ok(true),
            _ => help::refusal(option).map_or(Ok(false), |why| Err(ArgumentError(why))),
        });
        if let Some(user) = user {
            self.caller.user_id = self.parse_user(&user, allows_all)?;
        }
        intent.map_err(|error| Error::IllegalArgument(error.0))
    }

    fn parse_user(&self, word: &str, allows_all: bool) -> Result<i32> {
        let user_id = match word {
            "all" if allows_all => return Ok(USER_ALL),
            "current" | "cur" => self.caller.user_id,
            _ => number(word)?,
        };
        if self.service.read(|manager| manager.has_user(user_id)) {
            Ok(user_id)
        } else {
            Err(Error::IllegalArgument(format!("No such user: {user_id}")))
        }
    }

    fn print(&mut self, text: &str) -> Result<i32> {
        let line = format!("{}\n", text.trim_end());
        self.shell.out.write_str(&line)?;
        Ok(0)
    }

    fn fail(&mut self, why: &str) -> Result<i32> {
        self.shell.err.write_str(&format!("Error: {why}\n"))?;
        Ok(1)
    }
}
