//! What a process is doing for the user. Android: `ActivityManager.PROCESS_STATE_*`, and the
//! `SCHED_GROUP_*` of `ProcessList`.
//!
//! The score says who is killed first. The state says what a process may do: it decides whether a
//! uid is in the background, and who is asked to trim its memory.

/// The most important comes first. The numbers are Android's, with gaps for what Morula lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ProcessState {
    /// It is system_server, or a persistent app.
    Persistent = 0,
    /// The same, with an activity that shows.
    PersistentUi = 1,
    /// It has an activity that shows, or exists only to serve a process that has.
    Top = 2,
    /// It has a foreground service.
    ForegroundService = 3,
    /// It has work of its own, and serves the top process as well.
    BoundForegroundService = 4,
    /// It serves a persistent process, or a program that is no app.
    ImportantForeground = 5,
    /// It has been bound with BIND_NOT_FOREGROUND. From here on, all are in the background.
    TransientBackground = 7,
    /// It has a started service, or is in a service's callback.
    Service = 9,
    /// It is in a receiver's callback.
    Receiver = 10,
    /// It has the top activity, but the screen is off.
    TopSleeping = 11,
    /// It has Home.
    Home = 13,
    /// The user has only just left it, or a client has only just let go of its provider.
    LastActivity = 14,
    /// It has stopped activities.
    CachedActivity = 15,
    /// A process with stopped activities has bound it.
    CachedActivityClient = 16,
    /// It has nothing.
    CachedEmpty = 18,
}

impl ProcessState {
    /// Android: `isProcStateBackground`.
    pub fn is_background(self) -> bool {
        self >= Self::TransientBackground
    }

    /// The name of Android's constant, and its four letters in a dump.
    pub fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Persistent => ("PERSISTENT", "PER "),
            Self::PersistentUi => ("PERSISTENT_UI", "PERU"),
            Self::Top => ("TOP", "TOP "),
            Self::ForegroundService => ("FOREGROUND_SERVICE", "FGS "),
            Self::BoundForegroundService => ("BOUND_FOREGROUND_SERVICE", "BFGS"),
            Self::ImportantForeground => ("IMPORTANT_FOREGROUND", "IMPF"),
            Self::TransientBackground => ("TRANSIENT_BACKGROUND", "TRNB"),
            Self::Service => ("SERVICE", "SVC "),
            Self::Receiver => ("RECEIVER", "RCVR"),
            Self::TopSleeping => ("TOP_SLEEPING", "TPSL"),
            Self::Home => ("HOME", "HOME"),
            Self::LastActivity => ("LAST_ACTIVITY", "LAST"),
            Self::CachedActivity => ("CACHED_ACTIVITY", "CAC "),
            Self::CachedActivityClient => ("CACHED_ACTIVITY_CLIENT", "CACC"),
            Self::CachedEmpty => ("CACHED_EMPTY", "CEM "),
        }
    }

    /// The coarser scale that apps are shown. Android: `procStateToImportance`.
    pub(crate) fn importance(self) -> i32 {
        match self {
            Self::Persistent | Self::PersistentUi | Self::Top => 100,
            Self::ForegroundService | Self::BoundForegroundService => 125,
            Self::ImportantForeground => 200,
            Self::TransientBackground => 230,
            Self::Service | Self::Receiver => 300,
            Self::TopSleeping => 325,
            _ => 400,
        }
    }
}

/// Whether the user waits for a process's work.
///
/// Differs from Android: the kernel is not told, so all get the same share of the CPUs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SchedGroup {
    Background,
    Default,
    TopApp,
}
