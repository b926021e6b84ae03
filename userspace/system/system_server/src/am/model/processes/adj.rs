//! The values of `oom_score_adj`: the higher, the sooner a process is killed for its memory.
//! Android: `ProcessList`.

use alloc::{format, string::String};

/// system_server.
pub const SYSTEM: i32 = -900;
/// A persistent app.
pub const PERSISTENT: i32 = -800;
/// A service that a persistent process has bound with BIND_IMPORTANT or BIND_ABOVE_CLIENT.
pub const PERSISTENT_SERVICE: i32 = -700;
/// It has the top activity, or is in a receiver's or a service's callback.
pub const FOREGROUND: i32 = 0;
/// It has an activity that shows.
pub const VISIBLE: i32 = 100;
/// It has an activity that has not saved its state yet, or a foreground service.
pub const PERCEPTIBLE: i32 = 200;
/// It has a started service, and has never shown an activity.
pub const SERVICE: i32 = 500;
/// It has Home.
pub const HOME: i32 = 600;
/// It has the activity that the user was in before.
pub const PREVIOUS: i32 = 700;
/// It has a started service, but so have many that were used more recently.
pub const SERVICE_B: i32 = 800;
/// Nothing in it is needed, and it is the most recently used of those.
pub const CACHED_MIN: i32 = 900;
/// The same, and among the least recently used.
pub const CACHED_MAX: i32 = 906;
/// It has not been scored yet.
pub const UNKNOWN: i32 = 1001;

/// Each class of scores, with Android's name for it and its tag in a dump.
pub const CLASSES: [(i32, &str, &str); 11] = [
    (SYSTEM, "SYSTEM_ADJ", "sys  "),
    (PERSISTENT, "PERSISTENT_PROC_ADJ", "pers "),
    (PERSISTENT_SERVICE, "PERSISTENT_SERVICE_ADJ", "psvc "),
    (FOREGROUND, "FOREGROUND_APP_ADJ", "fore "),
    (VISIBLE, "VISIBLE_APP_ADJ", "vis  "),
    (PERCEPTIBLE, "PERCEPTIBLE_APP_ADJ", "prcp "),
    (SERVICE, "SERVICE_ADJ", "svc  "),
    (HOME, "HOME_APP_ADJ", "home "),
    (PREVIOUS, "PREVIOUS_APP_ADJ", "prev "),
    (SERVICE_B, "SERVICE_B_ADJ", "svcb "),
    (CACHED_MIN, "CACHED_APP_MIN_ADJ", "cch  "),
];

/// Where in [`CLASSES`] a score belongs.
pub fn class_of(adj: i32) -> usize {
    let class = CLASSES.iter().rposition(|class| class.0 <= adj);
    class.unwrap_or(0)
}

/// A score as dumps show it, such as `cch+2`. Android: `makeOomAdjString`.
pub fn make_oom_adj_string(adj: i32) -> String {
    match CLASSES[class_of(adj)] {
        (base, _, tag) if base == adj => tag.into(),
        (CACHED_MIN, ..) => format!("cch+{}", adj - CACHED_MIN),
        (base, _, tag) => format!("{tag}+{}", adj - base),
    }
}
