//! The activity manager's rules. Android: `com.android.server.am`.
//!
//! [`ActivityManager`] is one state machine with no threads, locks or I/O. Calls from apps,
//! deaths and time-outs go in as methods. What comes out are one-way calls to each app's
//! `IApplicationThread` and requests to a [`System`], so it never waits for an app, and the host
//! tests run it against fakes of both. After each input, call [`ActivityManager::settle`].
//!
//! ```text
//! start_activity ─ place ─ resume_top_activity ─ start_pausing ┄▶ onPause
//! activity_paused ─ complete_pause ─ resume_top_activity ─ start_specific_activity
//!                                                             └ start_process ┄▶ zygote forks
//! attach_application ─ real_start_activity ┄▶ onCreate, onStart, onResume
//! activity_idle ─ stop_activity ┄▶ the old activity's onStop
//! ```
//!
//! Android's methods end in `Locked` because the caller holds the lock. Here `&mut self` says so.

/// Writes to the event log through the manager's [`System`].
macro_rules! event {
    ($manager:expr, $tag:ident $(, $field:expr)* $(,)?) => {
        $manager.system.event(liblog::events::tags::$tag, &[$(&$field),*])
    };
}

mod activities;
mod boot;
mod broadcasts;
mod caller;
mod dump;
pub mod limits;
mod pending_intents;
mod processes;
mod providers;
mod services;
pub mod settings;
mod system;
mod timeouts;
mod uri_grants;
mod users;

pub use activities::{LaunchState, LaunchTime, StartOptions};
pub use broadcasts::BroadcastOptions;
pub use caller::Caller;
pub use dump::{ClientName, ComponentDump, DumpOptions, Section, StackInfo};
pub use processes::{Anr, Choice, ErrorDialog, ProcessState, adj};
pub use providers::{Hold, ProviderLookup};
pub use services::{PendingNotifications, ServiceStart};
pub use system::{Notice, NotificationChange, System};

use alloc::{collections::BTreeMap, sync::Arc, vec::Vec};
use interfaces::{Configuration, i_activity_manager as am};

const TAG: &str = "ActivityManager";

/// All that the activity manager knows. Android: the fields of `ActivityManagerService`.
pub struct ActivityManager {
    system: Arc<dyn System>,
    boot: boot::Boot,
    stack: activities::Stack,
    supervisor: activities::Supervisor,
    processes: processes::ProcessList,
    errors: processes::AppErrors,
    services: BTreeMap<services::ServiceId, services::ServiceRecord>,
    broadcasts: broadcasts::Broadcasts,
    providers: Vec<providers::ProviderRecord>,
    uri_grants: Vec<uri_grants::UriGrant>,
    pending_intents: Vec<pending_intents::PendingIntentRecord>,
    users: users::Users,
    configuration: Configuration,
    timeouts: timeouts::Timeouts,
    last_id: u32,
}

impl ActivityManager {
    /// One that knows of no process yet, and starts nothing before
    /// [`system_ready`](Self::system_ready).
    pub fn new(system: Arc<dyn System>) -> Self {
        Self {
            system,
            boot: Default::default(),
            stack: Default::default(),
            supervisor: Default::default(),
            processes: Default::default(),
            errors: Default::default(),
            services: Default::default(),
            broadcasts: Default::default(),
            providers: Default::default(),
            uri_grants: Default::default(),
            pending_intents: Default::default(),
            users: Default::default(),
            configuration: Default::default(),
            timeouts: Default::default(),
            last_id: 0,
        }
    }

    /// Draws the consequences of the last input: who shows, who stops, and who is killed first.
    pub fn settle(&mut self) {
        self.stack.update_effective_intents();
        self.trim_inactive_recent_tasks();
        self.ensure_activities_visible();
        self.process_stopping_activities();
        self.destroy_unkept_activities();
        self.update_oom_adj();
        self.publish_activities();
        self.check_finish_booting();
    }

    /// A number that no record has had.
    fn next_id(&mut self) -> u32 {
        self.last_id += 1;
        self.last_id
    }
}
