//! The table of commands. A new one needs a function, a row here, and a link in `Cargo.toml`.

mod cmd;
mod dumpsys;
mod evdev;
pub mod files;
mod help;
mod logcat;
mod logs;
mod machine;
mod monkey;
mod process;
mod property;
mod provider;
mod screen;
mod service;
mod storage;
pub mod test;
mod text;
mod tohost;
mod trace;

use crate::failure::{Failure, Outcome};
use crate::{output, sh};
use alloc::string::String;
use files::{change, copy, find, ls};
use process::{debuggerd, kill, launch, ps, scheduling, top};
use sys::eprintln;
use sys::sync::Mutex;
use text::{filters, grep, print};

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
        row("content", provider::content, "call a content provider", provider::USAGE),
        row("service", service::service, "list and call binder services", service::USAGE),
        row("dumpsys", dumpsys::dumpsys, "print a service's state", dumpsys::USAGE),
        row("cmd", cmd::cmd, "run a service's command", "-l | SERVICE [ARGUMENT...]"),
    ]),
    ("The screen", &[
        row("ui", screen::ui, "print the views on the screen; `ui tap TEXT` taps one", ""),
        row("screencap", screen::screencap, "save a picture of the screen", screen::SCREENCAP),
        row("uiautomator", screen::uiautomator, "save the views as XML", screen::UIAUTOMATOR),
        row("input", |words| cmd::run("input", words), "touch the screen or press a key", ""),
        row("monkey", monkey::monkey, "send random touches, keys and starts", monkey::USAGE),
        row("wm", |words| cmd::run("window", words), "show or set the size and density", ""),
        row("getevent", evdev::getevent, "print the kernel's input events", evdev::GETEVENT),
        row("sendevent", evdev::sendevent, "add one such event", "DEVICE TYPE CODE VALUE"),
    ]),
    ("Properties, logs and power", &[
        row("getprop", property::getprop, "print properties", "[NAME [DEFAULT]]"),
        row("setprop", property::setprop, "set a property", "NAME VALUE"),
        row("start", property::start, "start services, or the framework", "[SERVICE...]"),
        row("stop", property::stop, "stop services, or the framework", "[SERVICE...]"),
        row("reboot", property::reboot, "restart the machine", "[-p] [REASON | factory_reset]"),
        row("poweroff", property::poweroff, "turn the machine off", " "),
        row("logcat", logcat::logcat, "print the log", logcat::USAGE),
        row("log", logs::log, "write to the log", "[-p PRIORITY] [-t TAG] [MESSAGE...]"),
        row("dmesg", logs::dmesg, "print the kernel's log", "[-w]"),
    ]),
    ("Processes", &[
        row("ps", ps::ps, "list processes", ps::USAGE),
        row("top", top::top, "show the busiest processes", "[-bH] [-d DELAY] [-m ROWS] [-n ROUNDS]"),
        row("pidof", kill::pidof, "print the pids that have a name", "[-s] NAME..."),
        row("kill", kill::kill, "send a signal", "-l | [-SIGNAL] PID..."),
        row("killall", kill::killall, "send a signal by name", "[-SIGNAL] NAME..."),
        row("pgrep", kill::pgrep, "print the pids whose names match", "[-fl] PATTERN"),
        row("pkill", kill::pkill, "send a signal to those", "[-SIGNAL] [-f] PATTERN"),
        row("id", launch::id, "print the user and groups", "[-ugGn]"),
        row("whoami", launch::whoami, "print the user", " "),
        row("su", launch::su, "run as another user", "[USER[,GROUP...]] [COMMAND... | -c SCRIPT]"),
        row("env", launch::env, "print or set variables", "[-i] [NAME=VALUE...] [COMMAND...]"),
        row("nice", scheduling::nice, "run with less or more of a CPU", scheduling::NICE),
        row("renice", scheduling::renice, "change that for running threads", scheduling::RENICE),
        row("taskset", scheduling::taskset, "keep a thread on some CPUs", scheduling::TASKSET),
        row("timeout", launch::timeout, "run for a time", "[-s SIGNAL] SECONDS COMMAND..."),
        row("xargs", launch::xargs, "run with the input as arguments", "[-n MAX] [COMMAND...]"),
    ]),
    ("Tracing", &[
        row("bindertrace", trace::bindertrace, "print calls as they happen", trace::BINDERTRACE),
        row("strace", trace::strace, "print a program's system calls", trace::STRACE),
        row("debuggerd", debuggerd::debuggerd, "print a process's stacks", debuggerd::USAGE),
        row("atrace", trace::atrace, "record a trace that Perfetto opens", trace::ATRACE),
    ]),
    ("The machine", &[
        row("free", machine::free, "show the use of memory", "[-bkmh]"),
        row("date", machine::date, "print the time", "[-d @SECONDS] [+FORMAT]"),
        row("uptime", machine::uptime, "print the time since boot, and the load", " "),
        row("sleep", machine::sleep, "wait", "SECONDS"),
        row("uname", machine::uname, "name the kernel", "[-asnrvm]"),
    ]),
    ("File systems", &[
        row("df", storage::df, "show the room in them", "[-h] [PATH...]"),
        row("mount", storage::mount, "list or add mounts", storage::MOUNT),
        row("umount", storage::umount, "remove a mount", "FOLDER"),
        row("sync", storage::sync, "wait until what was written is on the disk", "[PATH...]"),
        row("flock", storage::flock, "lock a file", storage::FLOCK),
    ]),
    ("Files", &[
        row("ls", ls::ls, "list files", "[-aAdhlnrRSt1] [PATH...]"),
        row("cp", copy::cp, "copy files", "[-apr] FROM... TO"),
        row("mv", copy::mv, "move files", "FROM... TO"),
        row("rm", change::rm, "remove files", "[-fr] PATH..."),
        row("ln", copy::ln, "make links", "[-fs] FROM... TO"),
        row("mkdir", change::mkdir, "make folders", "[-p] [-m MODE] PATH..."),
        row("rmdir", change::rmdir, "remove empty folders", "PATH..."),
        row("touch", change::touch, "make files, or renew their time", "PATH..."),
        row("chmod", change::chmod, "change permissions", "[-R] MODE PATH..."),
        row("chown", change::chown, "change owners", "[-R] [USER][:GROUP] PATH..."),
        row("find", find::find, "list a tree", "[PATH...] [-name GLOB] [-type fdl] [-maxdepth N]"),
        row("du", find::du, "sum the space that trees take", "[-h] [PATH...]"),
        row("stat", find::stat, "describe files", "[-c FORMAT] PATH..."),
        row("cmp", find::cmp, "compare two files", "FILE FILE"),
        row("readlink", find::readlink, "print a link's target", "LINK"),
        row("pwd", find::pwd, "print the working folder", " "),
        row("which", find::which, "find programs", "NAME..."),
    ]),
    ("Text", &[
        row("cat", filters::cat, "print files", "[FILE...]"),
        row("grep", grep::grep, "print the lines that match", grep::USAGE),
        row("head", filters::head, "print the start", "[-n LINES | -c BYTES] [FILE...]"),
        row("tail", filters::tail, "print the end", "[-n [+]LINES | -c [+]BYTES] [FILE...]"),
        row("wc", filters::wc, "count lines, words and bytes", "[-lwc] [FILE...]"),
        row("sort", filters::sort, "sort lines", "[-nru] [-k FIELD] [FILE...]"),
        row("uniq", filters::uniq, "drop repeated lines", "[-c] [FILE]"),
        row("cut", filters::cut, "print parts of lines", "-c LIST | -f LIST [-d MARK] [FILE...]"),
        row("tr", filters::tr, "replace or delete bytes", "[-ds] FROM [TO]"),
        row("tee", filters::tee, "copy the input to files too", "[-a] FILE..."),
        row("echo", print::echo, "print the arguments", "[-neE] [TEXT...]"),
        row("printf", print::printf, "print by a format", "FORMAT [VALUE...]"),
        row("seq", print::seq, "count", "[FIRST [STEP]] LAST"),
        row("yes", print::yes, "repeat a line for ever", "[TEXT]"),
        row("basename", print::basename, "print the end of a path", "PATH [SUFFIX]"),
        row("dirname", print::dirname, "print all but the end of a path", "PATH..."),
        row("clear", print::clear, "clear the terminal", " "),
    ]),
    ("Scripts", &[
        row("sh", sh::sh, "the shell", sh::USAGE),
        row("help", help::help, "show what to try first", "[COMMAND...]"),
        row("test", test::test, "check a condition", "EXPRESSION"),
        row("[", test::bracket, "check a condition", "EXPRESSION ]"),
        row("tohost", tohost::tohost, "run for `morula boot --run`", "COMMAND..."),
        row("true", |_| Ok(()), "succeed", " "),
        row("false", |_| Err(Failure::Status(1)), "fail", " "),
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

static RUNNING: Mutex<&str> = Mutex::new("");

/// The name of the command that is running, for its messages.
pub fn running() -> &'static str {
    *RUNNING.lock()
}

impl Command {
    /// Runs the command, reports its failure, and returns its status.
    pub fn run(&self, arguments: &[String]) -> i32 {
        let Self { name, usage, .. } = self;
        *RUNNING.lock() = name;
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
