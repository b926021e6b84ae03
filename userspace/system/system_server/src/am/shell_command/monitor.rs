//! `am monitor`. Android: `MyActivityController`.
//!
//! Differs from Android: it only reports. It does not hold a crash or an ANR up to ask what to do.

use alloc::{format, string::String};
use content::Intent;
use core::fmt::Write;
use interfaces::IActivityController;
use parcel::{Error, Interface, Result, Strong};
use sys::poll::READABLE;
use sys::sync::{Arc, Condvar, Mutex, Weak};
use sys::time::Duration;

use super::Command;

/// How often standard input is looked at.
const INPUT_INTERVAL: Duration = Duration::from_millis(200);
/// What a reader has left unread grows no further than this.
const MAX_BYTES: usize = 64 * 1024;

/// The command's thread prints these, since the activity manager must not wait for a full pipe.
#[derive(Default)]
struct Reports {
    text: Mutex<String>,
    arrived: Condvar,
}

/// Once the command has ended it counts as dead, and the activity manager forgets it.
struct Monitor(Weak<Reports>);

impl Monitor {
    fn report<T>(&self, lines: &str, answer: T) -> Result<T> {
        let reports = self.0.upgrade().ok_or(Error::DeadObject)?;
        let mut text = reports.text.lock();
        if text.len() < MAX_BYTES {
            writeln!(text, "** {lines}")?;
        }
        reports.arrived.notify_one();
        Ok(answer)
    }
}

impl Interface for Monitor {}

impl IActivityController for Monitor {
    fn activity_starting(&self, _: &Intent, package: &str) -> Result<bool> {
        self.report(&format!("Activity starting: {package}"), true)
    }

    fn app_crashed(&self, name: &str, pid: i32, message: &str) -> Result<bool> {
        let details = format!("processName: {name}\nprocessPid: {pid}\nshortMsg: {message}");
        self.report(&format!("ERROR: PROCESS CRASHED\n{details}\n#"), true)
    }

    fn app_not_responding(&self, name: &str, pid: i32, reason: &str) -> Result<i32> {
        let details = format!("processName: {name}\nprocessPid: {pid}\nannotation: {reason}");
        self.report(&format!("ERROR: PROCESS NOT RESPONDING\n{details}\n#"), 0)
    }
}

impl Command<'_> {
    pub(super) fn monitor(&mut self) -> Result<i32> {
        let reports = Arc::new(Reports::default());
        let monitor = Arc::new(Monitor(Arc::downgrade(&reports)));
        let controller = Strong::<dyn IActivityController>::new(monitor);
        (self.service).update(|manager| manager.set_activity_controller(Some(controller)));
        self.print(
            "Monitoring activity manager...  available commands:\n(q)uit: finish monitoring",
        )?;
        let (input, mut typed) = (binder::file::borrow(&self.shell.input), [0; 64]);
        loop {
            let is_empty = |text: &mut String| text.is_empty();
            let text = reports.text.lock();
            let text =
                binder::caller::wait_while(&reports.arrived, text, Some(INPUT_INTERVAL), is_empty);
            let text = core::mem::take(&mut *text?);
            self.shell.out.write_str(&text)?;
            if input.wait_for(READABLE, Some(Duration::ZERO)) == Ok(true)
                && input
                    .read(&mut typed)
                    .is_ok_and(|length| typed[..length].contains(&b'q'))
            {
                return Ok(0);
            }
        }
    }
}
