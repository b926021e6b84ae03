//! Keeps the monkey inside the packages of `-p`. Android: `Monkey.ActivityController`.

use alloc::{format, string::String, vec::Vec};
use content::Intent;
use interfaces::IActivityController;
use parcel::{Interface, Result};
use sys::sync::Mutex;

pub struct Controller {
    allowed: Vec<String>,
    /// The main thread prints these, since the activity manager must not wait for a full pipe.
    verdicts: Mutex<Vec<String>>,
}

impl Controller {
    pub fn new(allowed: Vec<String>) -> Self {
        let verdicts = Mutex::default();
        Self { allowed, verdicts }
    }

    pub fn take_verdicts(&self) -> Vec<String> {
        core::mem::take(&mut *self.verdicts.lock())
    }
}

impl Interface for Controller {}

impl IActivityController for Controller {
    fn activity_starting(&self, intent: &Intent, package: &str) -> Result<bool> {
        // Without Home, there would be nothing to show once the last activity has ended.
        let is_allowed = intent.has_category(Intent::CATEGORY_HOME)
            || self.allowed.iter().any(|allowed| allowed == package);
        let verb = if is_allowed { "Allowing" } else { "Rejecting" };
        let verdict = format!("    // {verb} start of {intent} in package {package}");
        self.verdicts.lock().push(verdict);
        Ok(is_allowed)
    }

    /// No dialog is to get in the monkey's way.
    fn app_crashed(&self, _process: &str, _pid: i32, _message: &str) -> Result<bool> {
        Ok(false)
    }
}
