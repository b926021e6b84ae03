//! What the activity manager tells the window manager. Android: `WindowManagerInternal`, and the
//! `*WindowContainerController` classes.

use alloc::{boxed::Box, string::String};
use content::{ComponentName, Rect};
use interfaces::Configuration;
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
    /// Its label, for the starting window. Empty for an activity that should have none.
    pub label: String,
    /// The source bounds of the latest intent that brought it up. Its window grows from there.
    pub source_bounds: Option<Rect>,
    /// That intent had FLAG_ACTIVITY_NO_ANIMATION.
    pub no_animation: bool,
}

/// A dialog of the system's, which goes away when this is dropped.
pub type Alert = Box<dyn Send>;

/// The activity manager holds its lock across these calls.
pub trait WindowManagerInternal: Send + Sync {
    /// All activities, from the bottom to the top, after each change. A token is listed before its
    /// app hears of it. The windows of one that is no longer listed are to be removed.
    ///
    /// Each time that a token has become visible and its window has drawn, the answer is
    /// [`on_windows_drawn`](super::ActivityManagerInternal::on_windows_drawn).
    fn set_app_tokens(&self, tokens: &[AppToken]);

    /// Home has drawn: ends the boot animation. Android: `enableScreenAfterBoot`.
    fn enable_screen(&self);

    /// The screen as activities should see it.
    fn configuration(&self) -> Configuration;

    /// Shows a dialog in front of all apps. If a button is pressed, the dialog goes away, and
    /// `on_choice` gets that button's index, with no lock held.
    fn show_alert(
        &self,
        title: &str,
        message: &str,
        buttons: &[&str],
        on_choice: Box<dyn FnOnce(usize) + Send>,
    ) -> Alert;
}
