//! A whole device in one thread: the real manager between a fake system and fake apps.
//!
//! A name such as `A` means that class of the package `app`, and `other/B` one of another package.

mod app;
mod clients;
mod components;
mod packages;
mod system;

use std::collections::BTreeMap;
use std::sync::{Arc, MutexGuard};
use std::time::Duration;

use content::{ActivityInfo, ComponentName, Intent};
use parcel::{Binder, Result};
use sys::process::Pid;
use system_server::am::model::{ActivityManager, Caller, Section, StartOptions};

pub use app::{App, Stage};
pub use clients::{Connection, Receiver};
pub use packages::Packages;
pub use system::{Fake, LANDSCAPE, State, WANTS_LANDSCAPE, take_log};

pub const SHELL: Caller = Caller {
    pid: 9,
    uid: 2000,
    user_id: 0,
};

pub fn name(short: &str) -> ComponentName {
    let (package, class) = short.split_once('/').unwrap_or(("app", short));
    ComponentName::new(package, &format!("{package}.{class}"))
}

pub fn intent(short: &str, flags: u32) -> Intent {
    Intent::for_component(name(short)).with_flags(flags)
}

pub struct Device {
    pub manager: ActivityManager,
    pub fake: Arc<Fake>,
    pub apps: BTreeMap<Pid, App>,
    /// What the apps have been called with, such as `A.onPause`.
    calls: Vec<String>,
}

impl Device {
    /// One that has not booted.
    pub fn off(packages: Packages) -> Self {
        let fake = Fake::new(packages);
        Self {
            manager: ActivityManager::new(fake.clone()),
            fake,
            apps: BTreeMap::new(),
            calls: Vec::new(),
        }
    }

    /// One that shows Home, and has these packages besides.
    pub fn boot(packages: Packages) -> Self {
        let mut device = Self::off(packages.home());
        device.run(|manager| manager.system_ready(false));
        device.calls.clear();
        device
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.fake.state()
    }

    /// Gives the manager an input. The apps do not get to act on it yet.
    pub fn input<T>(&mut self, input: impl FnOnce(&mut ActivityManager) -> T) -> T {
        let result = input(&mut self.manager);
        self.manager.settle();
        result
    }

    /// Gives the manager an input, and lets all come to rest.
    pub fn run<T>(&mut self, input: impl FnOnce(&mut ActivityManager) -> T) -> T {
        let result = self.input(input);
        self.rest();
        result
    }

    pub fn rest(&mut self) {
        for _ in 0..100_000 {
            if !self.step(0) {
                return;
            }
        }
        panic!("the device never comes to rest");
    }

    /// Lets the `choice`th of the processes that have work do one thing.
    pub fn step(&mut self, choice: usize) -> bool {
        let Some((pid, work)) = self.state().next_message(choice) else {
            return false;
        };
        work(self, pid);
        self.manager.settle();
        true
    }

    /// Lets time pass, with each time-out at its own moment.
    pub fn wait(&mut self, millis: u64) {
        let end = self.state().now + Duration::from_millis(millis);
        while let Some(due) = self.manager.next_deadline().filter(|&due| due <= end) {
            self.state().now = due;
            self.run(ActivityManager::run_timeouts);
        }
        self.state().now = end;
    }

    /// The calls to apps since this was last asked.
    pub fn calls(&mut self) -> String {
        std::mem::take(&mut self.calls).join(" ")
    }

    /// The tasks, front first, each from its root to its top: `A B | Home`.
    pub fn tasks(&self) -> String {
        let tasks = self
            .manager
            .tasks(Caller::system(self.manager.current_user()));
        let describe = |task: interfaces::RunningTaskInfo| {
            let names = task.activities.iter().map(|name| name.simple_class_name());
            names.collect::<Vec<_>>().join(" ")
        };
        let tasks: Vec<_> = tasks.into_iter().map(describe).collect();
        tasks.join(" | ")
    }

    pub fn dump(&self, section: &str) -> String {
        let mut text = String::new();
        let section = Section::ALL.iter().find(|known| known.name == section);
        section
            .unwrap()
            .dump(&self.manager, &mut text, &Default::default())
            .unwrap();
        text
    }

    /// The process with this name, as a caller.
    pub fn process(&self, name: &str) -> Caller {
        self.find_process(name).expect("the process runs")
    }

    pub fn find_process(&self, name: &str) -> Option<Caller> {
        let processes = self.manager.running_app_processes(Caller::system(0));
        let process = processes
            .iter()
            .find(|process| process.process_name == name)?;
        Some(Caller::new(process.pid, process.uid as u32))
    }

    pub fn adj(&self, process: &str) -> i32 {
        self.state().adj[&self.process(process).pid]
    }

    /// The topmost instance of a class.
    pub fn activity(&self, class: &str) -> (Caller, Binder) {
        let state = self.state();
        let is_it = |name: &ComponentName| name.simple_class_name() == class;
        let token = state
            .tokens
            .iter()
            .rfind(|token| is_it(&token.component))
            .expect("it exists");
        (
            Caller::new(token.pid.unwrap(), token.uid),
            token.token.clone(),
        )
    }

    /// The resumed activity.
    pub fn top(&self) -> (Caller, Binder) {
        let state = self.state();
        let token = state
            .tokens
            .iter()
            .find(|token| token.resumed)
            .expect("one is resumed");
        (
            Caller::new(token.pid.unwrap(), token.uid),
            token.token.clone(),
        )
    }

    /// Has the resumed activity start another.
    pub fn try_start(&mut self, intent: &Intent, request_code: Option<i32>) -> Result<i32> {
        let (caller, token) = self.top();
        let options = StartOptions {
            source: Some(token),
            request_code,
            ..Default::default()
        };
        self.run(|manager| manager.start_activity(caller, intent, options))
    }

    pub fn start(&mut self, class: &str, flags: u32) -> i32 {
        self.try_start(&intent(class, flags), None).unwrap()
    }

    pub fn start_for_result(&mut self, class: &str, flags: u32) -> i32 {
        self.try_start(&intent(class, flags), Some(7)).unwrap()
    }

    /// Presses Home and taps an icon, as a launcher's user does.
    pub fn launch(&mut self, class: &str) -> i32 {
        self.home();
        let intent = Intent::make_main_activity(name(class)).with_flags(0x1020_0000);
        self.try_start(&intent, None).unwrap()
    }

    /// Launches the first, and has each start the next.
    pub fn open(&mut self, classes: &str) {
        let mut classes = classes.split(' ');
        self.launch(classes.next().unwrap());
        classes.for_each(|class| assert_eq!(self.start(class, 0), 0));
        self.calls.clear();
        take_log();
    }

    pub fn home(&mut self) {
        if !self.tasks().starts_with("Home") {
            self.run(ActivityManager::go_home);
        }
    }

    /// Finishes the resumed activity.
    pub fn finish(&mut self, result: i32) {
        let (caller, token) = self.top();
        let finish = |manager: &mut ActivityManager| {
            manager.finish_activity(caller, &token, (result, None), false)
        };
        assert_eq!(self.run(finish), Ok(true));
    }

    pub fn kill(&mut self, process: &str) {
        let pid = self.process(process).pid;
        self.state().kill(pid);
        self.rest();
    }

    pub fn crash(&mut self, process: &str) {
        let caller = self.process(process);
        self.run(|manager| manager.handle_application_crash(caller, "oops", ("main.rs", 1)));
    }

    /// From now on the process takes no more messages.
    pub fn hang(&mut self, process: &str) {
        let pid = self.process(process).pid;
        self.state().hung.insert(pid);
    }
}

/// Changes nothing in an activity's declaration.
pub fn plain(_: &mut ActivityInfo) {}

/// Fails unless a line of the log since it was last taken holds `text`.
#[track_caller]
pub fn assert_logged(text: &str) {
    let log = take_log();
    assert!(log.contains(text), "no {text:?} in:\n{log}");
}
