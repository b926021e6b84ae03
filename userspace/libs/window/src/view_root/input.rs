//! From the input channel to the views. Android: `WindowInputEventReceiver`.
//!
//! An event is finished only when the frame that shows its effect is out. So whoever injected it
//! finds the screen up to date, and a main thread that hangs is noticed.

use alloc::rc::Rc;

use super::ViewRootImpl;
use crate::{InputEvent, Motion};

impl ViewRootImpl {
    /// Takes every move that is waiting, so that they cost one frame. Any other event ends the
    /// batch, because the next one has to meet the views as the app will have changed them.
    pub fn consume_input(self: &Rc<Self>) {
        if self.unfinished.get() > 0 {
            // The last batch still waits for its frame. If the views are running the looper from
            // inside that batch, this is what gets it one, so that input flows again.
            return self.schedule_traversals();
        }
        let mut took_any = false;
        while let Some(event) = self.outside.next_event() {
            took_any = true;
            self.unfinished.update(|count| count + 1);
            self.deliver_input_event(event);
            if !matches!(event, InputEvent::Motion { action, .. } if action == Motion::Move) {
                break;
            }
        }
        if took_any {
            self.schedule_traversals_last();
        }
    }

    /// AOSP: `ViewRootImpl.deliverInputEvent`.
    #[inline(never)]
    fn deliver_input_event(&self, event: InputEvent) {
        if self.is_visible() {
            self.views.input(event);
        }
    }
}
