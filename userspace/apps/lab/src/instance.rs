//! Names each instance of a component, and logs its callbacks.

use alloc::collections::BTreeMap;
use core::fmt;
use sdk::os::{self, Mutex};
use sdk::prelude::*;

/// How many instances of each class this process has made.
static COUNTS: Mutex<BTreeMap<String, u32>> = Mutex::new(BTreeMap::new());

/// Displays as `Standard#2`.
#[derive(Clone)]
pub struct Instance {
    name: String,
    /// The callbacks that the extras `crash-in` and `hang-in` have named.
    crash_in: Option<String>,
    hang_in: Option<String>,
}

impl Instance {
    pub fn new(cx: &BaseContext) -> Self {
        let component = cx.component_name();
        let mut counts = COUNTS.lock();
        let count = counts.entry(component.class.clone()).or_default();
        *count += 1;
        let name = format!("{}#{count}", component.simple_class_name());
        Self {
            name,
            crash_in: None,
            hang_in: None,
        }
    }

    /// Takes the faults that an intent asks for.
    pub fn obey(&mut self, intent: &Intent) {
        let named = |key| intent.extras.get_string(key).map(String::from);
        self.crash_in = named("crash-in").or(self.crash_in.take());
        self.hang_in = named("hang-in").or(self.hang_in.take());
    }

    pub fn log(&self, callback: &str) {
        log::info!(target: "Lab", "{self} {callback}");
        if self.crash_in.as_deref() == Some(callback) {
            self.crash();
        } else if self.hang_in.as_deref() == Some(callback) {
            self.hang();
        }
    }

    /// Logs what a callback was given or what a command found, under a tag of its own.
    pub fn note(&self, detail: impl fmt::Display) {
        log::info!(target: "LabNote", "{self}: {detail}");
    }

    pub fn log_trim(&self, level: i32) {
        self.log("onTrimMemory");
        self.note(format_args!("trim level {level}"));
    }

    pub fn crash(&self) -> ! {
        panic!("{self} was asked to crash")
    }

    /// Keeps the main thread busy for good.
    #[inline(never)]
    pub fn spin(&self) -> ! {
        self.note("spins");
        loop {
            core::hint::spin_loop();
        }
    }

    #[inline(never)]
    pub fn hang(&self) {
        self.note("hangs");
        os::sleep(Duration::MAX);
    }
}

impl fmt::Display for Instance {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.name)
    }
}
