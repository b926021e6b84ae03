//! What the activity manager tells the window manager. Android: `WindowManagerInternal`, and the
//! `*WindowContainerController` classes.

use content::ComponentName;
use parcel::Binder;
use sys::process::Pid;

/// An activity, as the window manager sees it. Android: `AppWindowToken`.
#[derive(Clone, Debug, PartialEq)]
pub struct AppToken {
    /// What the app passes when it adds the activity's windows.
    pub token: Binder,
    /// The activity's name.
    pub component: ComponentName,
    /// Its task.
    pub task_id: i32,
    /// The uid of its app.
    pub uid: u32,
    /// Its process, if it runs.
    pub pid: Option<Pid>,
    /// Its windows should show: no opaque activity lies above it, and it is not finishing.
    pub visible: bool,
    /// What lies below it shows too.
    pub translucent: bool,
    /// It is resumed, and so gets the keys.
    pub resumed: bool,
    /// Its `screenOrientation`, or what it has asked for since.
    pub screen_orientation: i32,
}

/// The activity manager holds its lock across these calls.
pub trait WindowManagerInternal: Send + Sync {
    /// All activities, from the bottom to the top, after each change. A token is listed before its
    /// app hears of it. The windows of one that is no longer listed are to be removed.
    ///
    /// Each time that a token has become visible and its window has drawn, the answer is
    /// [`on_windows_drawn`](super::ActivityManagerInternal::on_windows_drawn).
    fn set_app_tokens(&self, tokens: &[AppToken]);
}
