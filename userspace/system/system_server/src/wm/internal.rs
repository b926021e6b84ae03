//! What other services ask of the window manager. Android: `WindowManagerInternal`, and the
//! `*WindowContainerController` classes.

use alloc::{boxed::Box, string::String, sync::Arc, vec::Vec};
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
    pub component: Arc<ComponentName>,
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
    pub label: Arc<str>,
    /// The source bounds of the latest intent that brought it up. Its window grows from there.
    pub source_bounds: Option<Rect>,
    /// That intent had FLAG_ACTIVITY_NO_ANIMATION.
    pub no_animation: bool,
    /// It is in Home's task.
    pub is_home: bool,
}

/// A dialog of the system's, which goes away when this is dropped.
pub type Alert = Box<dyn Send>;

/// What such a dialog shows.
pub struct AlertContent {
    /// Its window's name.
    pub window_title: String,
    /// What it says.
    pub title: String,
    /// Their labels.
    pub buttons: Vec<&'static str>,
    /// The button that Back, or a touch outside, stands for. With none, those do nothing.
    pub on_cancel: Option<usize>,
}

/// The screen, as windows are laid out on it. Android: `DisplayInfo`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DisplayInfo {
    /// In pixels, after rotation.
    pub width: i32,
    /// In pixels, after rotation.
    pub height: i32,
    /// In dots per inch.
    pub density: i32,
    /// Android's `Surface.ROTATION_*`: the picture's quarter turns clockwise, from 0 to 3.
    pub rotation: i32,
}

/// Only `set_forced_density` calls the activity manager, which may hold its lock across the others.
pub(crate) trait WindowManagerInternal: Send + Sync {
    /// All activities, from the bottom to the top, after each change. A token is listed before its
    /// app hears of it. The windows of one that is no longer listed are to be removed.
    ///
    /// Each time that a token has become visible and its window has drawn, the answer is
    /// [`on_windows_drawn`](crate::am::internal::ActivityManagerInternal::on_windows_drawn).
    fn set_app_tokens(&self, tokens: &[AppToken]);

    /// Home has drawn: ends the boot animation. Android: `enableScreenAfterBoot`.
    fn enable_screen(&self);

    /// The screen as activities should see it.
    fn configuration(&self) -> Configuration;

    /// Shows a dialog in front of all apps. If a button is pressed, the dialog goes away, and
    /// `on_choice` gets that button's index, with no lock held.
    fn show_alert(&self, content: AlertContent, on_choice: Box<dyn FnOnce(usize) + Send>) -> Alert;

    /// The screen's size, density and rotation.
    fn display_info(&self) -> DisplayInfo;

    /// Turns the picture and the touches. The activity manager is for the caller to tell.
    fn set_rotation(&self, rotation: i32);

    /// The density that the panel has of itself.
    fn physical_density(&self) -> i32;

    /// Does what `wm density` does, or says why it cannot.
    fn set_forced_density(&self, density: Option<i32>) -> Result<(), String>;

    /// Has `listener` run after each change of size or density.
    fn on_display_changed(&self, listener: fn());

    /// Sets the backlight, from 0 to 255.
    fn set_brightness(&self, brightness: u8);

    /// While the screen is off it is black, and only intercepted keys have any effect.
    fn set_screen_on(&self, on: bool);

    /// Whether a window with FLAG_KEEP_SCREEN_ON is showing.
    fn keeps_screen_on(&self) -> bool;
}

/// The package of the status bar, the navigation bar and Recents.
pub const SYSTEM_UI: &str = "org.morula.systemui";
/// Android: `config_recentsComponentName`.
pub const RECENTS: (&str, &str) = (SYSTEM_UI, "org.morula.systemui.RecentsActivity");
