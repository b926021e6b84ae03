//! What is on the screen, as plain data. Android: `RootWindowContainer` and `DisplayContent`.
//!
//! Nothing here does I/O or reads the clock.

pub mod layout;
mod placement;
#[cfg(test)]
mod tests;
mod transition;

pub use layout::{app_area, limits};
pub use placement::{Layer, Placement};

use crate::input::dispatcher::WindowId;
use crate::wm::internal::{AppToken, DisplayInfo};
use alloc::{collections::BTreeMap, string::String, vec::Vec};
use interfaces::{IGraphicBufferProducer, ISurfaceComposerClient, IWindow, WindowType};
use parcel::{Binder, DeathLink, Strong};
use sys::process::Pid;
use sys::sync::Arc;

use transition::Transition;

/// One of the compositor's surfaces, destroyed with the last reference. So a window's last picture
/// can outlive the window, and its process. Android: `SurfaceControl`.
pub struct SurfaceControl {
    pub owner: Strong<dyn ISurfaceComposerClient>,
    pub producer: Strong<dyn IGraphicBufferProducer>,
    pub size: (i32, i32),
}

impl SurfaceControl {
    pub fn new(
        owner: &Strong<dyn ISurfaceComposerClient>,
        (width, height): (i32, i32),
    ) -> parcel::Result<Arc<Self>> {
        let producer = owner.create_surface(width, height)?;
        Ok(Arc::new(Self {
            owner: owner.clone(),
            producer,
            size: (width, height),
        }))
    }
}

impl Drop for SurfaceControl {
    fn drop(&mut self) {
        let _ = self.owner.destroy_surface(&self.producer);
    }
}

/// Android: `WindowState`.
pub struct Window {
    pub client: Strong<dyn IWindow>,
    pub pid: Pid,
    pub uid: u32,
    pub kind: WindowType,
    pub title: String,
    pub token: Option<Binder>,
    pub flags: i32,
    /// What it shows, and since when.
    pub drawn: Option<(Arc<SurfaceControl>, u64)>,
    /// A new surface that has no frame yet.
    pub pending: Option<Arc<SurfaceControl>>,
    /// It has asked for an input channel, and has not closed it.
    pub has_channel: bool,
    /// Counts the times that its views changed after a tool had seen them.
    pub generation: u64,
    pub _death: Option<DeathLink>,
}

/// An activity. Android: `AppWindowToken`.
pub struct Activity {
    pub token: AppToken,
    /// It became visible with no process, and has not drawn since: it has a starting window.
    pub starting: bool,
    /// The label on that starting window.
    pub starting_label: Option<Arc<SurfaceControl>>,
    /// The activity manager has heard that it has drawn, since it last became visible.
    reported_drawn: bool,
}

pub struct Model {
    pub display: DisplayInfo,
    pub screen_on: bool,
    /// From the bottom to the top.
    pub activities: Vec<Activity>,
    /// In the order added.
    pub windows: BTreeMap<WindowId, Window>,
    /// How long the old picture stays for an activity that does not draw, in milliseconds.
    pub patience: u64,
    /// The activities' layers as they are now shown.
    picture: Vec<Layer>,
    /// The top activity in that picture.
    front: Option<AppToken>,
    waiting_since: Option<u64>,
    transition: Option<Transition>,
}

impl Model {
    pub fn new(display: DisplayInfo, patience: u64) -> Self {
        Self {
            display,
            screen_on: true,
            activities: Vec::new(),
            windows: BTreeMap::new(),
            patience,
            picture: Vec::new(),
            front: None,
            waiting_since: None,
            transition: None,
        }
    }

    /// Takes the activity manager's new list. Gives the windows whose activity is no longer in it.
    #[must_use]
    pub fn set_app_tokens(&mut self, tokens: &[AppToken]) -> Vec<WindowId> {
        // Most changes are at the top. The hidden activities below them stay as they are.
        let pairs = self.activities.iter().zip(tokens);
        let unchanged = pairs
            .take_while(|(old, new)| !new.visible && old.token == **new)
            .count();
        let changed = self.activities.drain(unchanged..);
        let known = changed.map(|activity| (activity.token.token.clone(), activity));
        let mut known: BTreeMap<_, _> = known.collect();
        let update = |token: &AppToken| {
            let old = known.remove(&token.token).filter(|_| token.visible);
            let is_cold = token.pid.is_none() && token.visible;
            let may_start = !token.label.is_empty() && !token.translucent && !token.is_home;
            Activity {
                token: token.clone(),
                starting: is_cold && may_start || old.as_ref().is_some_and(|old| old.starting),
                reported_drawn: old
                    .as_ref()
                    .is_some_and(|old| old.reported_drawn && !is_cold),
                starting_label: old.and_then(|old| old.starting_label),
            }
        };
        self.activities
            .extend(tokens[unchanged..].iter().map(update));
        let is_orphan = |window: &Window| {
            window
                .token
                .as_ref()
                .is_some_and(|token| known.contains_key(token))
        };
        let orphans = self.windows.iter().filter(|(_, window)| is_orphan(window));
        orphans.map(|(&id, _)| id).collect()
    }

    pub fn activity(&mut self, token: &Binder) -> Option<&mut Activity> {
        self.activities
            .iter_mut()
            .find(|activity| activity.token.token == *token)
    }

    /// The surface that now shows a task's top activity, if the task is on the screen.
    pub fn surface_of_task(&self, task_id: i32) -> Option<Arc<SurfaceControl>> {
        placement::surface_of_task(&self.picture, task_id)
    }
}
