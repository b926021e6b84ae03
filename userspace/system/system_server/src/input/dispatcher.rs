//! Decides which window gets an event. Android: `InputDispatcher`'s `findTouchedWindowTargets` and
//! `findFocusedWindowTargets`.
//!
//! A gesture belongs to the window that it began in. Keys go to the focus, and wait if an activity
//! is on its way there.

use alloc::{collections::VecDeque, vec::Vec};
use content::Rect;
use sys::process::Pid;
use window::{InputEvent, Motion};

/// Names a window. None is ever used again.
pub type WindowId = u64;

/// The most keys that wait for an activity's first window.
const MAX_WAITING_KEYS: usize = 256;

/// A window that takes touches. Android: `InputWindowHandle`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InputWindow {
    /// Which it is.
    pub id: WindowId,
    /// Where it is.
    pub frame: Rect,
    /// Where it keeps touches from the windows behind. For a dialog, that is more than its frame.
    pub region: Rect,
}

/// Where keys go.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Focus {
    /// Nowhere.
    #[default]
    None,
    /// To an activity that has no window yet, in this process if it has one.
    Awaited(Option<Pid>),
    /// To this window.
    Window(WindowId),
}

/// What the window manager tells the dispatcher. Android: `setInputWindows`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Targets {
    /// From front to back.
    pub windows: Vec<InputWindow>,
    /// Where keys go.
    pub focus: Focus,
    /// An activity is still on its way to the screen, or a transition is running.
    pub in_flux: bool,
}

impl Targets {
    /// The window that a touch at this point would reach.
    pub fn window_at(&self, (x, y): (i32, i32)) -> Option<InputWindow> {
        self.windows
            .iter()
            .copied()
            .find(|window| window.region.contains(x, y))
    }
}

/// Events, in their windows' own coordinates.
pub type Deliveries = Vec<(WindowId, InputEvent)>;

#[derive(Default)]
pub struct Dispatcher {
    pub targets: Targets,
    touched: Option<InputWindow>,
    /// Each with the time at which it came.
    waiting_keys: VecDeque<(InputEvent, u64)>,
}

impl Dispatcher {
    /// AOSP: `InputDispatcher.dispatchMotionLocked`,
    /// `InputDispatcher.findTouchedWindowTargetsLocked`.
    #[must_use]
    #[inline(never)]
    pub fn dispatch(&mut self, event: InputEvent, now: u64) -> Deliveries {
        let InputEvent::Motion { action, at, time } = event else {
            if self.waiting_keys.len() < MAX_WAITING_KEYS {
                self.waiting_keys.push_back((event, now));
            }
            return self.release_keys();
        };
        let mut deliveries = Vec::new();
        let (target, action) = match action {
            Motion::Down => {
                deliveries = self.cancel_touch(time);
                let hit = self.targets.window_at(at);
                self.touched = hit.filter(|window| window.frame.contains(at.0, at.1));
                (
                    hit,
                    if self.touched.is_some() {
                        action
                    } else {
                        Motion::Outside
                    },
                )
            }
            Motion::Move => (self.touched, action),
            Motion::Scroll(_) => (self.targets.window_at(at), action),
            _ => (self.touched.take(), action),
        };
        deliveries.extend(target.map(|InputWindow { id, frame, .. }| {
            let at = (
                at.0.saturating_sub(frame.left),
                at.1.saturating_sub(frame.top),
            );
            (id, InputEvent::Motion { action, at, time })
        }));
        deliveries
    }

    #[must_use]
    pub fn set_targets(&mut self, targets: Targets, now: u64) -> Deliveries {
        self.targets = targets;
        let mut deliveries = self.release_keys();
        let is_there =
            |touched: InputWindow| self.targets.windows.iter().any(|w| w.id == touched.id);
        if !self.touched.is_some_and(is_there) {
            deliveries.extend(self.cancel_touch(now));
        }
        deliveries
    }

    #[must_use]
    pub fn cancel_touch(&mut self, time: u64) -> Deliveries {
        let cancel = InputEvent::Motion {
            action: Motion::Cancel,
            at: (0, 0),
            time,
        };
        self.touched
            .take()
            .map(|window| (window.id, cancel))
            .into_iter()
            .collect()
    }

    fn release_keys(&mut self) -> Deliveries {
        match self.targets.focus {
            Focus::Awaited(_) => return Vec::new(),
            Focus::None => self.drop_waiting_keys(),
            Focus::Window(id) => {
                return self.waiting_keys.drain(..).map(|key| (id, key.0)).collect();
            }
        }
        Vec::new()
    }

    /// When the oldest key that has no window yet came.
    pub fn keys_waiting_since(&self) -> Option<u64> {
        self.waiting_keys.front().map(|key| key.1)
    }

    pub fn drop_waiting_keys(&mut self) {
        self.waiting_keys.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SCREEN: Rect = Rect::at(0, 0, 100, 100);
    const KEY: InputEvent = InputEvent::Key {
        code: 4,
        character: None,
    };

    fn motion(action: Motion, x: i32, y: i32) -> InputEvent {
        InputEvent::Motion {
            action,
            at: (x, y),
            time: 0,
        }
    }

    /// Window 2 lies over window 1.
    fn two_windows(modal: bool) -> Dispatcher {
        let frame = Rect::at(10, 10, 20, 20);
        let front = InputWindow {
            id: 2,
            frame,
            region: if modal { SCREEN } else { frame },
        };
        let windows = vec![
            front,
            InputWindow {
                id: 1,
                frame: SCREEN,
                region: SCREEN,
            },
        ];
        Dispatcher {
            targets: Targets {
                windows,
                ..Targets::default()
            },
            ..Dispatcher::default()
        }
    }

    #[test]
    fn a_gesture_stays_with_the_window_that_it_began_in() {
        let mut dispatcher = two_windows(false);
        let mut send = |action, x| dispatcher.dispatch(motion(action, x, 15), 0);
        assert_eq!(send(Motion::Down, 15), [(2, motion(Motion::Down, 5, 5))]);
        assert_eq!(send(Motion::Up, 90), [(2, motion(Motion::Up, 80, 5))]);
        assert_eq!(send(Motion::Move, 15), []);
        assert_eq!(send(Motion::Down, 90), [(1, motion(Motion::Down, 90, 15))]);
    }

    #[test]
    fn a_dialog_keeps_touches_from_what_is_behind_it() {
        let mut dispatcher = two_windows(true);
        let mut send = |action| dispatcher.dispatch(motion(action, 90, 90), 0);
        assert_eq!(send(Motion::Down), [(2, motion(Motion::Outside, 80, 80))]);
        assert_eq!(send(Motion::Up), []);
    }

    #[test]
    fn a_window_that_leaves_the_screen_has_its_gesture_cancelled() {
        let mut dispatcher = two_windows(false);
        let _ = dispatcher.dispatch(motion(Motion::Down, 15, 15), 0);
        assert_eq!(
            dispatcher.set_targets(Targets::default(), 0),
            [(2, motion(Motion::Cancel, 0, 0))]
        );
    }

    #[test]
    fn keys_wait_for_an_activity_that_is_starting() {
        let mut dispatcher = Dispatcher::default();
        let focus = |focus| Targets {
            focus,
            ..Targets::default()
        };
        assert_eq!(dispatcher.dispatch(KEY, 1), []);
        assert_eq!(dispatcher.set_targets(focus(Focus::Awaited(None)), 2), []);
        assert_eq!(dispatcher.dispatch(KEY, 3), []);
        assert_eq!(dispatcher.keys_waiting_since(), Some(3));
        assert_eq!(
            dispatcher.set_targets(focus(Focus::Window(7)), 4),
            [(7, KEY)]
        );
    }
}
