//! What each command of an action does. Android: `builtins.cpp`.

use crate::event_loop::Hold;
use crate::rc::{self, Command, Definition, Keyword, Limit};
use crate::service::{Service, spawn::write_file};
use crate::{Init, fs_mgr};
use alloc::{format, string::String, string::ToString, vec::Vec};
use sys::time::{Duration, Instant};
use sys::{Errno, fs};

const DEFAULT_WAIT_SECONDS: i32 = 5;

/// Why a command did not do its work.
enum Failure {
    /// What it names is not on this machine. That is only a warning: rc files get shared.
    Absent(String),
    Error(String),
}

type Outcome<T = ()> = Result<T, Failure>;

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Error(message)
    }
}

impl From<Errno> for Failure {
    fn from(error: Errno) -> Self {
        match error {
            Errno::ENOENT | Errno::ENODEV => Self::Absent(error.to_string()),
            _ => Self::Error(error.to_string()),
        }
    }
}

impl Init {
    /// Runs a command. A failure is logged, and stops nothing.
    pub(crate) fn execute(&mut self, command: &Command) {
        let expand = |word: &String| rc::expand(word, properties::get).map_err(Failure::from);
        let arguments = Outcome::<Vec<_>>::from_iter(command.words[1..].iter().map(expand));
        let outcome = arguments.and_then(|words| self.builtin(command.keyword, &words));
        let (level, why) = match outcome {
            Ok(()) => return,
            Err(Failure::Absent(why)) => (log::Level::Warn, why),
            Err(Failure::Error(why)) => (log::Level::Error, why),
        };
        let (text, origin) = (command.words.join(" "), &command.origin);
        log::log!(level, "Command '{text}' ({origin}) failed: {why}");
    }

    /// The parser has checked the number of `words`.
    fn builtin(&mut self, keyword: Keyword, words: &[String]) -> Outcome {
        let [first, last] =
            [words.first(), words.last()].map(|word| word.map_or("", String::as_str));
        match keyword {
            Keyword::Start => self.start_service(self.service(first)?),
            Keyword::Stop => self.stop_service(self.service(first)?),
            Keyword::Restart => self.restart_service(self.service(first)?),
            Keyword::Enable => self.enable(self.service(first)?),
            Keyword::ClassStart => self.for_class(first, Self::start_unless_disabled),
            Keyword::ClassStop => self.for_class(first, Self::stop_service),
            Keyword::ClassReset => self.for_class(first, Self::reset_service),
            Keyword::ClassRestart => self.for_class(first, Self::restart_if_running),
            Keyword::Exec => self.hold = self.exec(words)?,
            Keyword::ExecBackground => drop(self.exec(words)?),
            Keyword::ExecStart => self.hold = self.start_once(self.service(first)?),

            Keyword::Trigger => self.actions.trigger(first),
            Keyword::Setprop => self.set_property(first, last).map_err(refused)?,
            Keyword::LoadPersistProps => self.load_persist_props(),
            Keyword::LoadSystemProps => self.load_system_props(),
            Keyword::WaitForProp => self.wait_for_property(first, last)?,
            Keyword::Wait => self.hold = Some(wait_for_file(words)?),

            Keyword::Export => drop(self.environment.insert(first.into(), last.into())),
            Keyword::Setrlimit => {
                let limit = Limit::parse(words)?;
                sys::process::set_limit(limit.resource, limit.soft, limit.hard)?;
            }
            Keyword::Loglevel => set_log_level(rc::number(first, 0..=7)?),

            Keyword::Write => write(first, last)?,
            Keyword::Copy => write_file(last, &rc::read_file(first)?)?,
            Keyword::Mkdir => mkdir(first, &words[1..])?,
            Keyword::Chmod => fs::set_permissions(last, rc::mode(first)?)?,
            Keyword::Chown => chown(last, &words[..words.len() - 1])?,
            Keyword::Symlink => unless_there(fs::symlink(first, last))?,
            Keyword::Rm => fs::remove_file(first)?,
            Keyword::Rmdir => fs::remove_dir(first)?,
            Keyword::Mount => mount(words)?,
            Keyword::MountAll => self.mount_all(first, &words[1..])?,
            Keyword::Umount => fs::unmount(first)?,
            Keyword::Insmod => insmod(words)?,
        }
        Ok(())
    }

    fn service(&self, name: &str) -> Outcome<usize> {
        let absent = || Failure::Absent(format!("service {name} not found"));
        self.find_service(name).ok_or_else(absent)
    }

    fn for_class(&mut self, class: &str, act: fn(&mut Self, usize)) {
        let is_member =
            |service: &Service| service.definition.classes.iter().any(|name| name == class);
        for index in self.services_that(is_member) {
            act(self, index);
        }
    }

    /// AOSP: `Service.StartIfNotDisabled`, `do_class_start`, `service_start_if_not_disabled` (2.3).
    #[inline(never)]
    fn start_unless_disabled(&mut self, index: usize) {
        if self.services[index].disabled {
            self.services[index].was_skipped = true;
        } else {
            self.start_service(index);
        }
    }

    fn restart_if_running(&mut self, index: usize) {
        if self.services[index].pid().is_some() {
            self.restart_service(index);
        }
    }

    fn enable(&mut self, index: usize) {
        let service = &mut self.services[index];
        service.disabled = false;
        service.definition.disabled = false;
        if service.was_skipped {
            self.start_service(index);
        }
    }

    /// Starts a service that is not to be restarted, and returns the wait for its end.
    fn start_once(&mut self, index: usize) -> Option<Hold> {
        self.services[index].definition.oneshot = true;
        self.start_service(index);
        self.services[index].pid().map(Hold::Process)
    }

    fn exec(&mut self, words: &[String]) -> Outcome<Option<Hold>> {
        // A service's arguments are expanded when it starts, and these have been already.
        let words = Vec::from_iter(words.iter().map(|word| word.replace('$', "$$")));
        let mut service = Service::new(Definition::for_exec(&words)?);
        service.is_temporary = true;
        self.services.push(service);
        let hold = self.start_once(self.services.len() - 1);
        self.services.pop_if(|_| hold.is_none());
        Ok(hold)
    }

    fn wait_for_property(&mut self, name: &str, value: &str) -> Outcome {
        properties::check(name, value).map_err(refused)?;
        if properties::get(name).unwrap_or_default() != value {
            let (name, value) = (name.into(), value.into());
            self.hold = Some(Hold::Property { name, value });
        }
        Ok(())
    }
}

fn refused(error: properties::Error) -> Failure {
    Failure::Error(error.to_string())
}

fn write(path: &str, text: &str) -> Outcome {
    match write_file(path, text.as_bytes()) {
        // A file of `/sys` answers so to a mode that the machine lacks, such as a state of sleep.
        Err(Errno::EINVAL) if path.starts_with("/sys/") => {
            Err(Failure::Absent(format!("the kernel has no '{text}'")))
        }
        written => Ok(written?),
    }
}

fn wait_for_file(words: &[String]) -> Outcome<Hold> {
    let seconds = words.get(1).map(|text| rc::number(text, 0..=i32::MAX));
    let patience = Duration::from_secs(seconds.unwrap_or(Ok(DEFAULT_WAIT_SECONDS))? as u64);
    let (path, deadline) = (words[0].clone(), Instant::now() + patience);
    Ok(Hold::File { path, deadline })
}

/// Takes the kernel's levels.
fn set_log_level(level: i32) {
    log::set_max_level(match level {
        ..=3 => log::LevelFilter::Error,
        4 => log::LevelFilter::Warn,
        5 | 6 => log::LevelFilter::Info,
        _ => log::LevelFilter::Debug,
    });
}

fn unless_there(made: sys::Result<()>) -> sys::Result<()> {
    made.or_else(|error| (error == Errno::EEXIST).then_some(()).ok_or(error))
}

/// `settings` are `[MODE [OWNER [GROUP]]]`. A folder that exists gets them too.
fn mkdir(path: &str, settings: &[String]) -> Outcome {
    let mode = settings.first().map_or(Ok(0o755), |text| rc::mode(text))?;
    unless_there(fs::create_dir(path, mode))?;
    if let [_, owners @ ..] = settings {
        chown(path, owners)?;
    }
    Ok(fs::set_permissions(path, mode)?)
}

/// `owners` are `[OWNER [GROUP]]`.
fn chown(path: &str, owners: &[String]) -> Outcome {
    let id = |index: usize| match owners.get(index) {
        Some(name) => rc::user(name),
        None => Ok(u32::MAX),
    };
    Ok(fs::chown(path, id(0)?, id(1)?)?)
}

/// `TYPE DEVICE FOLDER [FLAG...] [OPTIONS]`
fn mount(words: &[String]) -> Outcome {
    let (mut flags, mut options) = (0, "");
    for (index, word) in words.iter().enumerate().skip(3) {
        match fs_mgr::mount_flag(word) {
            Some(flag) => flags |= flag,
            None if index == words.len() - 1 => options = word,
            None => return Err(format!("unknown flag '{word}'").into()),
        }
    }
    Ok(fs::mount(&words[1], &words[2], &words[0], flags, options)?)
}

/// `[-f] PATH [OPTION...]`
fn insmod(words: &[String]) -> Outcome {
    let is_forced = words[0] == "-f";
    let Some((path, options)) = words[usize::from(is_forced)..].split_first() else {
        return Err(String::from("no module is named").into());
    };
    if is_forced {
        log::warn!("'insmod -f' has no effect on Morula: the version of {path} is checked");
    }
    Ok(sys::system::load_module(
        *fs::File::open(path)?,
        &options.join(" "),
    )?)
}
