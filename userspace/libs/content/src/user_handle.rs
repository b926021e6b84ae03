//! How a uid is made of a user and an app. Android: `UserHandle` and `Process`.
//!
//! A package has one app id, and for each user the uid `user * 100_000 + app id`.

/// The first user, who always exists.
pub const USER_SYSTEM: i32 = 0;
/// Stands for every user.
pub const USER_ALL: i32 = -1;
/// Stands for the user in front.
pub const USER_CURRENT: i32 = -2;
/// How many uids each user has.
pub const PER_USER_RANGE: u32 = 100_000;

/// The uid of init, zygote and installd.
pub const ROOT_UID: u32 = 0;
/// The uid of system_server.
pub const SYSTEM_UID: u32 = 1000;
/// The uid of `adb shell`.
pub const SHELL_UID: u32 = 2000;
/// The lowest app id that a package is given.
pub const FIRST_APPLICATION_UID: u32 = 10_000;
/// The highest.
pub const LAST_APPLICATION_UID: u32 = 19_999;
/// The lowest app id that an isolated process is given.
pub const FIRST_ISOLATED_UID: u32 = 99_000;
/// The highest.
pub const LAST_ISOLATED_UID: u32 = 99_999;

/// The uid that `app_id` has for `user_id`.
pub const fn uid(user_id: i32, app_id: u32) -> u32 {
    user_id as u32 * PER_USER_RANGE + app_id % PER_USER_RANGE
}

/// The user that `uid` belongs to.
pub const fn user_id(uid: u32) -> i32 {
    (uid / PER_USER_RANGE) as i32
}

/// `uid` without its user.
pub const fn app_id(uid: u32) -> u32 {
    uid % PER_USER_RANGE
}

/// Whether `uid` is that of an isolated process.
pub const fn is_isolated(uid: u32) -> bool {
    app_id(uid) >= FIRST_ISOLATED_UID
}
