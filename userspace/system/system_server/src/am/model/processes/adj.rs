//! The values of `oom_score_adj`: the higher, the sooner a process is killed for its memory.
//! Android: `ProcessList`.

/// system_server.
pub const SYSTEM: i32 = -900;
/// A persistent app.
pub const PERSISTENT: i32 = -800;
/// A service that a persistent process has bound.
pub const PERSISTENT_SERVICE: i32 = -700;
/// It has the top activity, or is in a receiver's or a service's callback.
pub const FOREGROUND: i32 = 0;
/// It has an activity that shows.
pub const VISIBLE: i32 = 100;
/// It has an activity that has not saved its state yet.
pub const PERCEPTIBLE: i32 = 200;
/// It has a started service.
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
