//! The names of the platform's permissions. Android: `Manifest.permission`.
//!
//! `userspace/framework-res/AndroidManifest.xml` declares them, with their protection levels.

#![allow(missing_docs)]

pub const ACCESS_COARSE_LOCATION: &str = "android.permission.ACCESS_COARSE_LOCATION";
pub const ACCESS_CONTENT_PROVIDERS_EXTERNALLY: &str =
    "android.permission.ACCESS_CONTENT_PROVIDERS_EXTERNALLY";
pub const ACCESS_FINE_LOCATION: &str = "android.permission.ACCESS_FINE_LOCATION";
pub const ACCESS_MOCK_LOCATION: &str = "android.permission.ACCESS_MOCK_LOCATION";
pub const BATTERY_STATS: &str = "android.permission.BATTERY_STATS";
pub const BROADCAST_STICKY: &str = "android.permission.BROADCAST_STICKY";
pub const CHANGE_COMPONENT_ENABLED_STATE: &str =
    "android.permission.CHANGE_COMPONENT_ENABLED_STATE";
pub const CHANGE_CONFIGURATION: &str = "android.permission.CHANGE_CONFIGURATION";
pub const CLEAR_APP_CACHE: &str = "android.permission.CLEAR_APP_CACHE";
pub const CLEAR_APP_USER_DATA: &str = "android.permission.CLEAR_APP_USER_DATA";
pub const CONTROL_DEVICE_LIGHTS: &str = "android.permission.CONTROL_DEVICE_LIGHTS";
pub const DELETE_PACKAGES: &str = "android.permission.DELETE_PACKAGES";
pub const DEVICE_POWER: &str = "android.permission.DEVICE_POWER";
pub const DUMP: &str = "android.permission.DUMP";
pub const FORCE_STOP_PACKAGES: &str = "android.permission.FORCE_STOP_PACKAGES";
pub const FOREGROUND_SERVICE: &str = "android.permission.FOREGROUND_SERVICE";
pub const GRANT_RUNTIME_PERMISSIONS: &str = "android.permission.GRANT_RUNTIME_PERMISSIONS";
pub const INJECT_EVENTS: &str = "android.permission.INJECT_EVENTS";
pub const INSTALL_PACKAGES: &str = "android.permission.INSTALL_PACKAGES";
pub const INTERACT_ACROSS_USERS: &str = "android.permission.INTERACT_ACROSS_USERS";
pub const INTERNAL_SYSTEM_WINDOW: &str = "android.permission.INTERNAL_SYSTEM_WINDOW";
pub const KILL_BACKGROUND_PROCESSES: &str = "android.permission.KILL_BACKGROUND_PROCESSES";
pub const LOCATION_HARDWARE: &str = "android.permission.LOCATION_HARDWARE";
pub const MANAGE_USERS: &str = "android.permission.MANAGE_USERS";
pub const MODIFY_AUDIO_SETTINGS: &str = "android.permission.MODIFY_AUDIO_SETTINGS";
pub const MODIFY_PHONE_STATE: &str = "android.permission.MODIFY_PHONE_STATE";
pub const PACKAGE_USAGE_STATS: &str = "android.permission.PACKAGE_USAGE_STATS";
pub const READ_FRAME_BUFFER: &str = "android.permission.READ_FRAME_BUFFER";
pub const READ_PHONE_STATE: &str = "android.permission.READ_PHONE_STATE";
pub const REAL_GET_TASKS: &str = "android.permission.REAL_GET_TASKS";
pub const REBOOT: &str = "android.permission.REBOOT";
pub const RECEIVE_BOOT_COMPLETED: &str = "android.permission.RECEIVE_BOOT_COMPLETED";
pub const REMOVE_TASKS: &str = "android.permission.REMOVE_TASKS";
pub const REORDER_TASKS: &str = "android.permission.REORDER_TASKS";
pub const REVOKE_RUNTIME_PERMISSIONS: &str = "android.permission.REVOKE_RUNTIME_PERMISSIONS";
pub const SET_ACTIVITY_WATCHER: &str = "android.permission.SET_ACTIVITY_WATCHER";
pub const SET_PREFERRED_APPLICATIONS: &str = "android.permission.SET_PREFERRED_APPLICATIONS";
pub const STATUS_BAR_SERVICE: &str = "android.permission.STATUS_BAR_SERVICE";
pub const STOP_APP_SWITCHES: &str = "android.permission.STOP_APP_SWITCHES";
pub const WAKE_LOCK: &str = "android.permission.WAKE_LOCK";
pub const WRITE_SECURE_SETTINGS: &str = "android.permission.WRITE_SECURE_SETTINGS";
pub const WRITE_SETTINGS: &str = "android.permission.WRITE_SETTINGS";
