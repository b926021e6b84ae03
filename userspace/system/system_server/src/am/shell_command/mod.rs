//! `am`, which is `cmd activity`. Android: `ActivityManagerShellCommand`.
//!
//! Differs from Android: a command that fails says so in its exit code.

mod broadcast;
mod start;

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

const HELP: &str = "\
Activity manager (activity) commands:
  start [-W] [-S] [-R COUNT] [--user USER] <INTENT>
      Start an activity. -W waits until it has drawn, -S force-stops its
      package first, and -R does it all COUNT times.
  start-service | stop-service [--user USER] <INTENT>
  broadcast [--user USER | all] [--receiver-permission PERMISSION] <INTENT>
      Send an ordered broadcast, and print its result.
  force-stop [--user USER | all] PACKAGE
      End all that the package has running or scheduled.
  kill [--user USER | all] PACKAGE
      Kill its processes if they are in the background. Its tasks stay.
  kill-all
      Kill all cached processes.
  crash [--user USER] PACKAGE | PID
  stack list
  task focus | remove | lock TASK_ID
  task lock stop
  switch-user USER
  get-current-user
  get-config
  hang [--allow-restart]
      Hold the activity manager's lock until Ctrl-C, or until the watchdog restarts
      system_server.
  restart
      End system_server, which restarts the framework.

USER is a number, or `current`.

";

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
        match *words {
            [] | ["help" | "-h" | "--help"] => self.print(&format!("{HELP}{}", Intent::ARGS_HELP)),
            ["start" | "start-activity", ref rest @ ..] => self.start_activity(rest),
            ["startservice" | "start-service", ref rest @ ..] => self.start_service(rest),
            ["stopservice" | "stop-service", ref rest @ ..] => self.stop_service(rest),
            ["broadcast", ref rest @ ..] => self.broadcast(rest),
            [verb @ ("force-stop" | "kill" | "crash"), ref rest @ ..] => self.end_app(verb, rest),
            ["kill-all"] => {
                service.update(ActivityManager::kill_all_background_processes);
                Ok(0)
            }
            ["stack", "list"] => self.list_tasks(),
            ["task", "lock", "stop"] => {
                service.update(|manager| manager.lock_task(caller, None));
                Ok(0)
            }
            ["task", verb @ ("focus" | "remove" | "lock"), id] => {
                self.act_on_task(verb, number(id)?)
            }
            ["switch-user", user] => {
                let user_id = self.parse_user(user, false)?;
                service.update(|manager| manager.switch_user(user_id));
                Ok(0)
            }
            ["get-current-user"] => self.print(&format!("{}", caller.user_id)),
            ["get-config"] => self.print_configuration(),
            ["hang"] | ["hang", "--allow-restart"] => self.hang(),
            ["restart"] => {
                self.print("Restart the system...")?;
                sys::signal::die_of(sys::signal::Signal::KILL)
            }
            _ => self.fail(&format!(
                "Unknown command: {}. Try `am help`.",
                words.join(" ")
            )),
        }
    }

    fn end_app(&mut self, verb: &str, mut words: &[&str]) -> Result<i32> {
        let options: Options = Options::take_leading(&mut words, "user:");
        let &[package] = words else {
            return self.fail(&format!("usage: am {verb} [--user USER] PACKAGE"));
        };
        let user_id = self.parse_user(options.value("user").unwrap_or("all"), true)?;
        let packages = package_manager();
        let is_known = packages
            .application_info(package, self.caller.user_id)
            .is_some();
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

    fn list_tasks(&mut self) -> Result<i32> {
        for task in self.service.read(|manager| manager.tasks(self.caller)) {
            let names: Vec<_> = task
                .activities
                .iter()
                .map(|name| format!("{name}"))
                .collect();
            self.print(&format!("taskId={}: {}", task.id, names.join(" ")))?;
        }
        Ok(0)
    }

    fn act_on_task(&mut self, verb: &str, id: i32) -> Result<i32> {
        let done = self.service.update(|manager| match verb {
            "focus" => manager.move_task_to_front(self.caller, id),
            "remove" => manager.remove_task(self.caller, id),
            _ => manager.lock_task(self.caller, Some(id)),
        });
        if done {
            Ok(0)
        } else {
            self.fail(&format!("There is no task {id}, or a task is locked"))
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
        self.print(&format!("config: {shape}-{dpi}dpi-{width}x{height}"))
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
            _ => other(option, arguments),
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
