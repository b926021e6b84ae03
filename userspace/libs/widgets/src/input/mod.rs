//! Turning touches, keys and the passing of time into [`app_abi::view::Event`]s.

mod keys;
mod scrolling;
mod touch;

pub use keys::Key;
pub(crate) use touch::Gesture;

use window::Motion;

use crate::Widgets;

/// The time between two frames of an animation, in milliseconds.
const FRAME: u64 = 16;

impl Widgets {
    /// Moves animations on and notices a long press. All times are milliseconds of one clock.
    pub fn tick(&mut self, now: u64) {
        self.check_long_press(now);
        self.glide(now);
    }

    /// Forgets the finger and the focus, and ends each glide, for a window that is being hidden.
    pub fn cancel_input(&mut self) {
        self.touch(Motion::Cancel, 0, 0, 0);
        self.focused = None;
        for state in self.tree.states.values_mut() {
            state.scroll = state.glide_to.take().unwrap_or(state.scroll);
        }
    }

    /// When [`tick`](Self::tick) should next be called. An idle window needs none.
    pub fn next_tick(&self, now: u64) -> Option<u64> {
        let mut states = self.tree.states.values();
        let gliding = states.any(|state| state.glide_to.is_some());
        let long_press = self.gesture.as_ref().and_then(Gesture::long_press_due);
        let step = gliding.then_some(now + FRAME);
        step.into_iter().chain(long_press).min()
    }
}
