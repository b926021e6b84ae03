//! The well-known actions, categories, extras and flags, with the values of Android's `Intent`.

use crate::Intent;

/// Actions.
#[allow(missing_docs)]
impl Intent {
    pub const ACTION_MAIN: &str = "android.intent.action.MAIN";
    pub const ACTION_VIEW: &str = "android.intent.action.VIEW";
    pub const ACTION_EDIT: &str = "android.intent.action.EDIT";
    pub const ACTION_PICK: &str = "android.intent.action.PICK";
    pub const ACTION_SEND: &str = "android.intent.action.SEND";
    pub const ACTION_DELETE: &str = "android.intent.action.DELETE";
    pub const ACTION_FACTORY_TEST: &str = "android.intent.action.FACTORY_TEST";
    pub const ACTION_BOOT_COMPLETED: &str = "android.intent.action.BOOT_COMPLETED";
    pub const ACTION_CLOSE_SYSTEM_DIALOGS: &str = "android.intent.action.CLOSE_SYSTEM_DIALOGS";
    pub const ACTION_CONFIGURATION_CHANGED: &str = "android.intent.action.CONFIGURATION_CHANGED";
    pub const ACTION_USER_ADDED: &str = "android.intent.action.USER_ADDED";
    pub const ACTION_USER_REMOVED: &str = "android.intent.action.USER_REMOVED";
    pub const ACTION_USER_SWITCHED: &str = "android.intent.action.USER_SWITCHED";
    pub const ACTION_PACKAGE_ADDED: &str = "android.intent.action.PACKAGE_ADDED";
    pub const ACTION_PACKAGE_CHANGED: &str = "android.intent.action.PACKAGE_CHANGED";
    pub const ACTION_PACKAGE_DATA_CLEARED: &str = "android.intent.action.PACKAGE_DATA_CLEARED";
    pub const ACTION_PACKAGE_FULLY_REMOVED: &str = "android.intent.action.PACKAGE_FULLY_REMOVED";
    pub const ACTION_PACKAGE_REMOVED: &str = "android.intent.action.PACKAGE_REMOVED";
    pub const ACTION_PACKAGE_REPLACED: &str = "android.intent.action.PACKAGE_REPLACED";
    pub const ACTION_PACKAGE_RESTARTED: &str = "android.intent.action.PACKAGE_RESTARTED";
    pub const ACTION_MY_PACKAGE_REPLACED: &str = "android.intent.action.MY_PACKAGE_REPLACED";
}

/// Categories.
#[allow(missing_docs)]
impl Intent {
    pub const CATEGORY_DEFAULT: &str = "android.intent.category.DEFAULT";
    pub const CATEGORY_BROWSABLE: &str = "android.intent.category.BROWSABLE";
    pub const CATEGORY_HOME: &str = "android.intent.category.HOME";
    pub const CATEGORY_INFO: &str = "android.intent.category.INFO";
    pub const CATEGORY_LAUNCHER: &str = "android.intent.category.LAUNCHER";
}

/// Names of extras.
#[allow(missing_docs)]
impl Intent {
    pub const EXTRA_DATA_REMOVED: &str = "android.intent.extra.DATA_REMOVED";
    pub const EXTRA_DONT_KILL_APP: &str = "android.intent.extra.DONT_KILL_APP";
    pub const EXTRA_INTENT: &str = "android.intent.extra.INTENT";
    pub const EXTRA_REPLACING: &str = "android.intent.extra.REPLACING";
    pub const EXTRA_STREAM: &str = "android.intent.extra.STREAM";
    pub const EXTRA_TEXT: &str = "android.intent.extra.TEXT";
    pub const EXTRA_TITLE: &str = "android.intent.extra.TITLE";
    pub const EXTRA_UID: &str = "android.intent.extra.UID";
    pub const EXTRA_CHANGED_COMPONENT_NAME_LIST: &str =
        "android.intent.extra.changed_component_name_list";
    pub const EXTRA_USER_HANDLE: &str = "android.intent.extra.user_handle";
}

/// Flags for any intent.
#[allow(missing_docs)]
impl Intent {
    pub const FLAG_GRANT_READ_URI_PERMISSION: u32 = 0x0000_0001;
    pub const FLAG_GRANT_WRITE_URI_PERMISSION: u32 = 0x0000_0002;
    pub const FLAG_FROM_BACKGROUND: u32 = 0x0000_0004;
    pub const FLAG_DEBUG_LOG_RESOLUTION: u32 = 0x0000_0008;
    pub const FLAG_EXCLUDE_STOPPED_PACKAGES: u32 = 0x0000_0010;
    pub const FLAG_INCLUDE_STOPPED_PACKAGES: u32 = 0x0000_0020;
    pub const FLAG_GRANT_PERSISTABLE_URI_PERMISSION: u32 = 0x0000_0040;
    pub const FLAG_GRANT_PREFIX_URI_PERMISSION: u32 = 0x0000_0080;
}

/// Flags for starting an activity.
#[allow(missing_docs)]
impl Intent {
    pub const FLAG_ACTIVITY_NO_HISTORY: u32 = 0x4000_0000;
    pub const FLAG_ACTIVITY_SINGLE_TOP: u32 = 0x2000_0000;
    pub const FLAG_ACTIVITY_NEW_TASK: u32 = 0x1000_0000;
    pub const FLAG_ACTIVITY_CLEAR_WHEN_TASK_RESET: u32 = 0x0008_0000;
    pub const FLAG_ACTIVITY_MATCH_EXTERNAL: u32 = 0x0000_0800;
    pub const FLAG_ACTIVITY_MULTIPLE_TASK: u32 = 0x0800_0000;
    pub const FLAG_ACTIVITY_CLEAR_TOP: u32 = 0x0400_0000;
    pub const FLAG_ACTIVITY_FORWARD_RESULT: u32 = 0x0200_0000;
    pub const FLAG_ACTIVITY_PREVIOUS_IS_TOP: u32 = 0x0100_0000;
    pub const FLAG_ACTIVITY_EXCLUDE_FROM_RECENTS: u32 = 0x0080_0000;
    pub const FLAG_ACTIVITY_BROUGHT_TO_FRONT: u32 = 0x0040_0000;
    pub const FLAG_ACTIVITY_RESET_TASK_IF_NEEDED: u32 = 0x0020_0000;
    pub const FLAG_ACTIVITY_LAUNCHED_FROM_HISTORY: u32 = 0x0010_0000;
    pub const FLAG_ACTIVITY_NEW_DOCUMENT: u32 = 0x0008_0000;
    pub const FLAG_ACTIVITY_NO_USER_ACTION: u32 = 0x0004_0000;
    pub const FLAG_ACTIVITY_REORDER_TO_FRONT: u32 = 0x0002_0000;
    pub const FLAG_ACTIVITY_NO_ANIMATION: u32 = 0x0001_0000;
    pub const FLAG_ACTIVITY_CLEAR_TASK: u32 = 0x0000_8000;
    pub const FLAG_ACTIVITY_TASK_ON_HOME: u32 = 0x0000_4000;
    pub const FLAG_ACTIVITY_RETAIN_IN_RECENTS: u32 = 0x0000_2000;
}

/// Flags for a broadcast. They reuse the bits of those for an activity.
#[allow(missing_docs)]
impl Intent {
    pub const FLAG_RECEIVER_REGISTERED_ONLY: u32 = 0x4000_0000;
    pub const FLAG_RECEIVER_REPLACE_PENDING: u32 = 0x2000_0000;
    pub const FLAG_RECEIVER_FOREGROUND: u32 = 0x1000_0000;
    pub const FLAG_RECEIVER_NO_ABORT: u32 = 0x0800_0000;
    pub const FLAG_RECEIVER_INCLUDE_BACKGROUND: u32 = 0x0100_0000;
    pub const FLAG_RECEIVER_EXCLUDE_BACKGROUND: u32 = 0x0080_0000;
    pub const FLAG_RECEIVER_FROM_SHELL: u32 = 0x0040_0000;
}
