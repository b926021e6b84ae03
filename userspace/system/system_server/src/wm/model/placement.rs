//! Works out the whole screen. Android: `performSurfacePlacement`.
//!
//! The activities change as one: the old picture stays until every activity that should show has
//! drawn, or has a starting window. Meanwhile no app gets touches, and keys wait.

use crate::input::dispatcher::{Focus, InputWindow, Targets, WindowId};
use alloc::{format, string::String, vec, vec::Vec};
use app_abi::view::{Color, theme};
use content::Rect;
use core::mem;
use interfaces::WindowType;
use interfaces::layout_params::{FLAG_KEEP_SCREEN_ON, FLAG_NOT_FOCUSABLE, FLAG_NOT_TOUCHABLE};
use parcel::Binder;
use sys::sync::Arc;

use super::transition::Transition;
use super::{Activity, Model, SurfaceControl, Window, layout};

/// How dark it gets behind a dialog, of 255.
const DIM: u8 = 130;
/// No toast shows for longer, in milliseconds. Android: `hideTimeoutMilliseconds`.
const LONGEST_TOAST: u64 = 7000;
/// The time between two frames of a transition, in milliseconds.
const FRAME: u64 = 16;

#[derive(Clone)]
pub struct Layer {
    pub name: String,
    pub frame: Rect,
    pub alpha: u8,
    pub surface: Option<Arc<SurfaceControl>>,
    pub color: Color,
    /// The activity that it belongs to.
    pub activity: Option<Binder>,
    /// The task that it is a picture of, if it is the own window of an activity outside Home.
    pub task_id: Option<i32>,
}

impl Layer {
    fn plain(name: String, frame: Rect, color: Color, activity: Option<Binder>) -> Self {
        Self {
            name,
            frame,
            alpha: color.alpha(),
            surface: None,
            color,
            activity,
            task_id: None,
        }
    }
}

/// What the service should do.
#[derive(Default)]
pub struct Placement {
    /// From back to front.
    pub layers: Vec<Layer>,
    pub targets: Targets,
    /// The windows on the screen, from back to front.
    pub shown: Vec<(WindowId, Rect)>,
    pub keep_screen_on: bool,
    /// The activities that have just drawn.
    pub drawn: Vec<Binder>,
    /// A task that is leaving the screen, and its last picture.
    pub left: Option<(i32, Arc<SurfaceControl>)>,
    /// When to work it out again even if nothing changes.
    pub again_at: Option<u64>,
}

pub fn surface_of_task(picture: &[Layer], task_id: i32) -> Option<Arc<SurfaceControl>> {
    picture
        .iter()
        .rfind(|layer| layer.task_id == Some(task_id))?
        .surface
        .clone()
}

impl Model {
    pub fn place(&mut self, now: u64) -> Placement {
        let screen = layout::screen(self.display);
        let background = Layer::plain("Background".into(), screen, theme::NIGHT, None);
        let mut placement = Placement {
            layers: vec![background],
            ..Placement::default()
        };
        self.place_activities(&mut placement, now);
        self.place_system_windows(&mut placement, now);
        self.find_targets(&mut placement);
        placement
    }

    /// An activity's windows that have drawn, from back to front.
    fn windows_of(&self, activity: &Activity) -> Vec<WindowId> {
        let token = Some(&activity.token.token);
        self.drawn_windows(|window| window.token.as_ref() == token)
    }

    fn drawn_windows(&self, wanted: impl Fn(&Window) -> bool) -> Vec<WindowId> {
        let all = self.windows.iter();
        let windows = all.filter(|(_, window)| window.drawn.is_some() && wanted(window));
        let mut ids: Vec<_> = windows.map(|(&id, _)| id).collect();
        ids.sort_by_key(|id| layout::rank(self.windows[id].kind));
        ids
    }

    /// Whether an activity's backmost window has drawn, and at today's size.
    fn has_drawn(&self, activity: &Activity) -> bool {
        let area = layout::app_area(self.display);
        self.windows_of(activity)
            .first()
            .map(|id| &self.windows[id])
            .is_some_and(|window| {
                let size = window.drawn.as_ref().map(|drawn| drawn.0.size);
                window.kind != WindowType::Application
                    || size == Some((area.width(), area.height()))
            })
    }

    fn place_activities(&mut self, placement: &mut Placement, now: u64) {
        let visible: Vec<_> = (0..self.activities.len())
            .filter(|&at| self.activities[at].token.visible)
            .collect();
        let (mut ready, mut all_drawn) = (!visible.is_empty(), true);
        for &at in &visible {
            let has_drawn = self.has_drawn(&self.activities[at]);
            let activity = &mut self.activities[at];
            if has_drawn {
                activity.starting = false;
                activity.starting_label = None;
                if !mem::replace(&mut activity.reported_drawn, true) {
                    placement.drawn.push(activity.token.token.clone());
                }
            }
            ready &= has_drawn || activity.starting;
            all_drawn &= has_drawn;
        }
        let mut tokens = self.activities.iter().map(|activity| &activity.token);
        let resumed = tokens.any(|app| app.resumed && app.visible);
        let expects_one = self.screen_on && !self.activities.is_empty();
        placement.targets.in_flux = expects_one && !(all_drawn && resumed);

        self.waiting_since = (!ready && self.screen_on).then(|| self.waiting_since.unwrap_or(now));
        let give_up_at = self.waiting_since.map(|since| since + self.patience);
        if ready || give_up_at.is_some_and(|at| at <= now) {
            self.present(&visible, placement, now);
        } else {
            placement.again_at = give_up_at;
        }
        self.transition
            .take_if(|transition| transition.is_over(now));
        match &self.transition {
            Some(transition) => {
                placement
                    .layers
                    .extend(transition.frame(&self.picture, now));
                placement.again_at = Some(now + FRAME);
                placement.targets.in_flux = true;
            }
            None => placement.layers.extend(self.picture.iter().cloned()),
        }
    }

    /// Replaces the picture with that of the visible activities.
    fn present(&mut self, visible: &[usize], placement: &mut Placement, now: u64) {
        let mut picture = Vec::new();
        for activity in visible.iter().map(|&at| &self.activities[at]) {
            if activity.starting {
                self.add_starting_window(activity, &mut picture);
            }
            for id in self.windows_of(activity) {
                placement
                    .shown
                    .push((id, self.add_window(id, &mut picture)));
                let is_own = self.windows[&id].kind == WindowType::Application;
                let stands_for_task =
                    is_own && !activity.token.is_home && !activity.token.translucent;
                if let Some(layer) = picture.last_mut().filter(|_| stands_for_task) {
                    layer.task_id = Some(activity.token.task_id);
                }
            }
        }
        let old = mem::replace(&mut self.picture, picture);
        let front = visible.last().map(|&at| self.activities[at].token.clone());
        let (Some(from), Some(to)) = (mem::replace(&mut self.front, front), &self.front) else {
            return;
        };
        if from.task_id != to.task_id {
            placement.left =
                surface_of_task(&old, from.task_id).map(|surface| (from.task_id, surface));
        }
        if from.token != to.token {
            let tokens = || self.activities.iter().map(|activity| &activity.token);
            let mut below = tokens().take_while(|app| app.token != to.token);
            let closes = to.is_home || !below.any(|app| app.token == from.token);
            let root = tokens()
                .find(|app| app.task_id == from.task_id)
                .unwrap_or(&from);
            let area = layout::app_area(self.display);
            self.transition = if closes {
                let icon = root.source_bounds.filter(|_| to.is_home);
                (!from.no_animation).then(|| Transition::close(old, area, icon, now))
            } else {
                let icon = to.source_bounds.filter(|_| from.is_home);
                (!to.no_animation).then(|| Transition::open(old, area, icon, now))
            };
        }
    }

    /// AOSP: `ActivityRecord.showStartingWindow`, `PhoneWindowManager.addSplashScreen`,
    /// `WindowManagerService.setAppStartingWindow` (2.3). It runs for each frame that has the
    /// starting window.
    #[inline(never)]
    fn add_starting_window(&self, activity: &Activity, layers: &mut Vec<Layer>) {
        let name = format!("Splash Screen {}", activity.token.component.package);
        let (area, token) = (
            layout::app_area(self.display),
            Some(activity.token.token.clone()),
        );
        let plain = Layer::plain(name, area, theme::BACKGROUND, token);
        layers.push(plain.clone());
        layers.extend(activity.starting_label.clone().map(|label| Layer {
            frame: layout::frame(self.display, WindowType::Dialog, label.size),
            surface: Some(label),
            ..plain
        }));
    }

    /// Adds the layers of a window that has drawn, and gives its frame.
    fn add_window(&self, id: WindowId, layers: &mut Vec<Layer>) -> Rect {
        let Window {
            kind,
            title,
            token,
            drawn,
            ..
        } = &self.windows[&id];
        let surface = drawn.as_ref().map(|drawn| drawn.0.clone());
        let size = surface.as_ref().map_or((0, 0), |surface| surface.size);
        if is_modal(*kind) {
            let (name, dark) = (
                format!("Dim Layer for {title}"),
                theme::NIGHT.with_alpha(DIM),
            );
            layers.push(Layer::plain(
                name,
                layout::app_area(self.display),
                dark,
                token.clone(),
            ));
        }
        let frame = layout::frame(self.display, *kind, size);
        let layer = Layer::plain(title.clone(), frame, Color::BLACK, token.clone());
        layers.push(Layer { surface, ..layer });
        frame
    }

    fn place_system_windows(&self, placement: &mut Placement, now: u64) {
        let ids = self.drawn_windows(|window| window.token.is_none());
        let is_toast = |id: &WindowId| self.windows[id].kind == WindowType::Toast;
        let newest_toast = ids.iter().copied().rfind(is_toast);
        for id in ids {
            if is_toast(&id) {
                let since = self.windows[&id].drawn.as_ref().map_or(0, |drawn| drawn.1);
                let until = since + LONGEST_TOAST;
                if until <= now || Some(id) != newest_toast {
                    continue;
                }
                placement.again_at = Some(placement.again_at.map_or(until, |at| at.min(until)));
            }
            let frame = self.add_window(id, &mut placement.layers);
            placement.shown.push((id, frame));
        }
    }

    fn find_targets(&self, placement: &mut Placement) {
        let mut tokens = self.activities.iter().map(|activity| &activity.token);
        let top = tokens.rfind(|app| app.visible);
        let resumed = top.filter(|top| top.resumed).map(|top| &top.token);
        let mut focus = None;
        for &(id, frame) in placement.shown.iter().rev() {
            let Window {
                kind, flags, token, ..
            } = &self.windows[&id];
            placement.keep_screen_on |= flags & FLAG_KEEP_SCREEN_ON != 0;
            let is_behind = token.is_some() && token.as_ref() != top.map(|top| &top.token);
            if flags & FLAG_NOT_TOUCHABLE == 0 && *kind != WindowType::Toast && !is_behind {
                let region = if is_modal(*kind) {
                    layout::app_area(self.display)
                } else {
                    frame
                };
                placement
                    .targets
                    .windows
                    .push(InputWindow { id, frame, region });
            }
            let takes_keys = match kind {
                WindowType::Application | WindowType::Dialog => token.as_ref() == resumed,
                kind => matches!(kind, WindowType::SystemAlert | WindowType::Panel),
            };
            if takes_keys && flags & FLAG_NOT_FOCUSABLE == 0 {
                focus.get_or_insert(Focus::Window(id));
            }
        }
        let pid = top.and_then(|top| top.pid);
        let awaited = placement.targets.in_flux.then_some(Focus::Awaited(pid));
        placement.targets.focus = focus.or(awaited).unwrap_or_default();
    }
}

fn is_modal(kind: WindowType) -> bool {
    matches!(kind, WindowType::Dialog | WindowType::SystemAlert)
}
