//! All that the rules need of the world around them.

use crate::am::model::{Anr, ErrorDialog, settings::Setting};
use crate::pm::internal::PackageManagerInternal;
use crate::wm::internal::{Alert, AppToken};
use alloc::string::String;
use content::{ApplicationInfo, ComponentName};
use core::time::Duration;
use interfaces::{Configuration, IIntentSender, Notification};
use liblog::events::{Field, Tag};
use parcel::{Binder, DeathLink, Result, Strong};
use sys::process::Pid;

/// The clock, the kernel, zygote and the other services. No method may call the manager back.
pub trait System: Send + Sync {
    /// The time since the boot.
    fn uptime(&self) -> Duration;

    /// A time-out, stretched for a slow machine.
    fn scale(&self, timeout: Duration) -> Duration;

    /// The package manager.
    fn packages(&self) -> &dyn PackageManagerInternal;

    /// Whether `uid` holds `permission`.
    fn check_permission(&self, permission: &str, uid: u32) -> bool;

    /// Has zygote fork a process, which will attach with `start_seq`.
    fn fork(&self, process_name: &str, app: &ApplicationInfo, start_seq: i64) -> sys::Result<Pid>;

    /// Arranges for [`app_died`](crate::am::model::ActivityManager::app_died) to be called.
    fn link_to_death(&self, thread: &Binder, pid: Pid, start_seq: i64) -> Result<DeathLink>;

    /// Sends SIGKILL.
    fn kill(&self, pid: Pid);

    /// The last process of an app's uid is gone: kills whatever they have forked.
    fn kill_strays(&self, uid: u32);

    /// Says how readily a process may be killed for its memory.
    fn set_oom_adj(&self, pid: Pid, uid: u32, adj: i32);

    /// The size of the machine's memory, in bytes.
    fn total_memory(&self) -> usize;

    /// `MemAvailable`, if it can be read.
    fn available_memory_kb(&self) -> Option<u64>;

    /// Tells the window manager of all activities, from the bottom to the top.
    fn set_app_tokens(&self, tokens: &[AppToken]);

    /// The topmost opaque activity wants this `SCREEN_ORIENTATION_*`. Returns the screen as it then
    /// is.
    fn request_orientation(&self, orientation: i32) -> Configuration;

    /// An object whose `send` calls
    /// [`send_pending_intent`](crate::am::model::ActivityManager::send_pending_intent) with `id`.
    fn new_intent_sender(&self, id: u32) -> Strong<dyn IIntentSender>;

    /// Writes to the event log.
    fn event(&self, tag: Tag, fields: &[&dyn Field]);

    /// Passes news on, later and in order.
    fn notify(&self, notice: Notice);

    /// Changes the notification of one of the foreground services in `pid`, later and in order. If
    /// it cannot be posted, that goes to
    /// [`bad_notification`](crate::am::model::ActivityManager::bad_notification).
    fn change_notification(&self, pid: Pid, app: &ApplicationInfo, id: i32, to: NotificationChange);

    /// A setting of the user in front, if it is set to a number.
    fn setting(&self, setting: Setting) -> Option<i32>;

    /// Tells the user of a crash or an ANR. The answer goes to
    /// [`answer_error_dialog`](crate::am::model::ActivityManager::answer_error_dialog).
    fn show_error_dialog(&self, dialog: ErrorDialog) -> Alert;
}

/// What is to become of a foreground service's notification.
#[derive(Clone, Debug)]
pub enum NotificationChange {
    /// It shows, and only the service can take it away.
    Post(Notification),
    /// It stays, as an ordinary one.
    Release,
    /// It goes.
    Cancel,
}

/// News for the rest of system_server.
#[derive(Clone, Debug, PartialEq)]
pub enum Notice {
    /// Home is on the screen. The answer is
    /// [`boot_completed`](crate::am::model::ActivityManager::boot_completed).
    FinishBooting,
    /// This activity of this user is resumed, or none is.
    Resumed(Option<ComponentName>, i32),
    /// The tasks have changed.
    TasksChanged,
    /// This package has been force-stopped for this user.
    ForceStopped(String, i32),
    /// The process with this pid and uid is gone.
    ProcessDied(Pid, u32),
    /// A process is stuck. Once its stacks are taken, the answer is
    /// [`finish_anr`](crate::am::model::ActivityManager::finish_anr).
    NotResponding(Anr),
    /// This user has come to the front.
    UserSwitched(i32),
}
