//! The developer options that the rules follow. Each is off unless `settings put` turns it on.

use interfaces::SettingsTable::{self, Global, Secure};

use crate::am::model::ActivityManager;

/// A table, and a name in it.
pub type Setting = (SettingsTable, &'static str);

/// "Don't keep activities": each is destroyed as soon as it has stopped.
pub const ALWAYS_FINISH_ACTIVITIES: Setting = (Global, "always_finish_activities");
/// No crash and no ANR gets a dialog.
pub const HIDE_ERROR_DIALOGS: Setting = (Global, "hide_error_dialogs");
/// A crash gets a dialog even if it is the first in a minute.
pub const SHOW_FIRST_CRASH_DIALOG: Setting = (Global, "show_first_crash_dialog");
/// "Always show crash dialog": the same, for one user.
pub const ALWAYS_SHOW_CRASH_DIALOG: Setting = (Secure, "show_first_crash_dialog_dev_option");
/// A crash's dialog offers "Open app again".
pub const SHOW_RESTART_IN_CRASH_DIALOG: Setting = (Global, "show_restart_in_crash_dialog");
/// "Show background ANRs": what the user is not looking at gets a dialog too.
pub const ANR_SHOW_BACKGROUND: Setting = (Secure, "anr_show_background");

impl ActivityManager {
    pub(crate) fn is_on(&self, setting: Setting) -> bool {
        self.system.setting(setting).is_some_and(|value| value != 0)
    }
}
