//! What other services ask of the activity manager. Android: `ActivityManagerInternal`.

use alloc::boxed::Box;
use content::{ComponentName, Intent, user_handle::USER_ALL};
use interfaces::IIntentSender;
use parcel::{Binder, Result, Strong};
use sys::{process::Pid, time::Duration};

/// Each call takes the activity manager's lock, so hold none of your own. They act as the system.
/// Where a call takes a `user_id`, USER_ALL stands for every user.
pub trait ActivityManagerInternal: Send + Sync {
    /// Sends a broadcast to the receivers that hold `permission`.
    fn broadcast(&self, intent: &Intent, permission: Option<&str>, user_id: i32);

    /// Sends a broadcast to the receivers of every user.
    fn broadcast_to_all(&self, intent: &Intent) {
        self.broadcast(intent, None, USER_ALL);
    }

    /// Sends a broadcast to one receiver after another, of every user. `done` runs after the last,
    /// under the activity manager's lock.
    fn broadcast_ordered(&self, intent: &Intent, done: Box<dyn Fn() + Send + Sync>);

    /// Sends a broadcast to every user, and keeps it for receivers that register later.
    fn broadcast_sticky(&self, intent: &Intent);

    /// Forgets the sticky broadcast of an action.
    fn remove_sticky(&self, action: &str);

    /// Starts an activity for the user in front, and returns a `START_*` code.
    fn start_activity(&self, intent: &Intent) -> Result<i32>;

    /// What the Home key does.
    fn start_home(&self);

    /// Kills a package's processes and removes its components. It is not marked as stopped, and a
    /// persistent app comes back. `reason` is for the log.
    fn kill_package(&self, package: &str, user_id: i32, reason: &str);

    /// Kills only its processes. Its activities come back with their saved state.
    fn kill_processes_of(&self, package: &str, user_id: i32, reason: &str);

    /// Like `am force-stop`: the package also loses its alarms, notifications and pending intents.
    fn force_stop_package(&self, package: &str, user_id: i32, reason: &str);

    /// An activity's window has drawn since its token became visible.
    fn on_windows_drawn(&self, token: &Binder);

    /// A process has left an input event unanswered: an ANR.
    fn input_dispatching_timed_out(&self, pid: Pid, reason: &str);

    /// While the device sleeps, no activity is resumed and all are stopped.
    fn set_sleeping(&self, sleeping: bool);

    /// Asks the window manager how the screen now is. If it has changed, tells the apps and
    /// re-creates the activities that do not handle that.
    fn update_configuration(&self);

    /// The user in front.
    fn current_user(&self) -> i32;

    /// Whether a user has been in front since the boot, and so may have processes.
    fn is_user_running(&self, user_id: i32) -> bool;

    /// Lets a user be switched to.
    fn add_user(&self, user_id: i32);

    /// Kills a user's processes and forgets their tasks. False for the user in front.
    fn remove_user(&self, user_id: i32) -> bool;

    /// The uid that made a pending intent, unless it is forged or cancelled.
    fn uid_of_intent_sender(&self, sender: &Strong<dyn IIntentSender>) -> Option<u32>;

    /// Lets a uid start services for a while, though it is in the background.
    fn temp_whitelist_uid(&self, uid: u32, duration: Duration);

    /// Has `observer` told of what happens from now on.
    fn add_observer(&self, observer: &'static dyn ActivityObserver);
}

/// An intent that starts no process, as befits a broadcast that comes often.
pub fn for_registered(action: &str) -> Intent {
    Intent::new(action).with_flags(Intent::FLAG_RECEIVER_REGISTERED_ONLY)
}

/// An intent that reaches the manifests even of apps whose background is limited.
pub fn for_any_app(action: &str) -> Intent {
    Intent::new(action).with_flags(Intent::FLAG_RECEIVER_INCLUDE_BACKGROUND)
}

/// Hears from the activity manager, in order, on its thread and with no lock held.
pub trait ActivityObserver: Send + Sync {
    /// Another activity is resumed, or none is.
    fn on_resumed_activity(&self, _activity: Option<&ComponentName>, _user_id: i32) {}

    /// A package has been force-stopped, which also precedes its removal.
    fn on_force_stop(&self, _package: &str, _user_id: i32) {}

    /// A process has died.
    fn on_process_died(&self, _pid: Pid, _uid: u32) {}
}
