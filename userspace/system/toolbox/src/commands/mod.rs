//! The table of commands. A new one needs a function, a row here, and a link in `Cargo.toml`.

mod cmd;
mod dumpsys;
mod property;
mod screen;
mod service;

use crate::failure::{Failure, Outcome};
use crate::output;
use alloc::string::String;
use sys::eprintln;

/// Takes the arguments that follow the command's name.
type Main = fn(&[String]) -> Outcome;

/// One row of the table.
pub struct Command {
    /// What the user types.
    pub name: &'static str,
    main: Main,
    /// Its arguments, and on further lines what they mean. Empty if it answers `--help` itself.
    pub usage: &'static str,
    /// What it does, in a few words.
    pub about: &'static str,
}

const fn row(name: &'static str, main: Main, about: &'static str, usage: &'static str) -> Command {
    Command {
        name,
        main,
        usage,
        about,
    }
}

/// The commands, under the headings of `help`.
#[rustfmt::skip]
pub const GROUPS: &[(&str, &[Command])] = &[
    ("Services and apps", &[
        row("am", |words| cmd::run("activity", words), "start and stop apps", ""),
        row("pm", |words| cmd::run("package", words), "list and install packages", ""),
        row("settings", |words| cmd::run("settings", words), "read and change settings", ""),
        row("service", service::service, "list and call binder services", service::USAGE),
        row("dumpsys", dumpsys::dumpsys, "print a service's state", dumpsys::USAGE),
        row("cmd", cmd::cmd, "run a service's command", "-l | SERVICE [ARGUMENT...]"),
    ]),
    ("The screen", &[
        row("ui", screen::ui, "print the views on the screen; `ui tap TEXT` taps one", ""),
        row("screencap", screen::screencap, "save a picture of the screen", screen::SCREENCAP),
        row("uiautomator", screen::uiautomator, "save the views as XML", screen::UIAUTOMATOR),
        row("input", |words| cmd::run("input", words), "touch the screen or press a key", ""),
        row("wm", |words| cmd::run("window", words), "show or change the screen's size and density", ""),
    ]),
    ("Properties, logs and power", &[
        row("getprop", property::getprop, "print properties", "[NAME [DEFAULT]]"),
        row("setprop", property::setprop, "set a property", "NAME VALUE"),
        row("start", property::start, "start services, or the framework", "[SERVICE...]"),
        row("stop", property::stop, "stop services, or the framework", "[SERVICE...]"),
        row("reboot", property::reboot, "restart the machine", "[-p] [REASON]"),
        row("poweroff", property::poweroff, "turn the machine off", " "),
    ]),
];

/// Every command.
pub fn all() -> impl Iterator<Item = &'static Command> {
    GROUPS.iter().flat_map(|group| group.1)
}

/// The command called `name`.
pub fn find(name: &str) -> Option<&'static Command> {
    all().find(|command| command.name == name)
}

impl Command {
    /// Runs the command, reports its failure, and returns its status.
    pub fn run(&self, arguments: &[String]) -> i32 {
        let Self { name, usage, .. } = self;
        let outcome = match arguments {
            [flag] if flag == "--help" && !usage.is_empty() => self.help(),
            _ => (self.main)(arguments),
        };
        let flushed = output::flush().map_err(Failure::from);
        match outcome.and(flushed) {
            Ok(()) => 0,
            Err(Failure::Status(status)) => status,
            Err(Failure::Message(message)) => {
                eprintln!("{name}: {message}");
                1
            }
            Err(Failure::Usage(message)) => {
                eprintln!("{name}: {message}");
                if !usage.is_empty() {
                    eprintln!("usage: {name} {usage}");
                }
                2
            }
        }
    }

    fn help(&self) -> Outcome {
        outln!(
            "{0}: {1}\nusage: {0} {2}",
            self.name,
            self.about,
            self.usage
        );
        Ok(())
    }
}
