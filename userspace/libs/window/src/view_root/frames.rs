//! Making frames. Android: `scheduleTraversals` and `performTraversals`, with `Choreographer`.
//!
//! Whatever changes in one turn of the looper ends up in one frame, and a window in which nothing
//! changes sets no timer. Differs from Android: there is no vsync, so a frame is drawn at once.

use alloc::rc::Rc;
use core::cell::Cell;
use graphics::{Density, DisplayList};
use sys::looper::MessageId;

use super::ViewRootImpl;
use crate::WindowMetrics;

/// How often in a row the views may have a frame thrown away, by asking for a layout during it.
const MAX_EXTRA_PASSES: u32 = 2;

#[derive(Default)]
pub(super) struct Frames {
    scheduled: Cell<Option<MessageId>>,
    tick: Cell<Option<MessageId>>,
    /// How many have begun, so that one can tell that another ran inside it.
    begun: Cell<u64>,
    /// Whether a layout was asked for since the last frame began.
    layout_requested: Cell<bool>,
    extra_passes: Cell<u32>,
}

impl Frames {
    pub fn is_scheduled(&self) -> bool {
        self.scheduled.get().is_some()
    }
}

/// A frame that is ready to be drawn.
struct Recorded {
    metrics: WindowMetrics,
    list: DisplayList,
}

impl ViewRootImpl {
    pub(super) fn request_layout(self: &Rc<Self>) {
        self.frames.layout_requested.set(true);
        self.schedule_traversals();
    }

    /// Has a frame made, unless one is on its way.
    ///
    /// AOSP: `ViewRootImpl.scheduleTraversals`.
    #[inline(never)]
    pub(super) fn schedule_traversals(self: &Rc<Self>) {
        if !self.frames.is_scheduled() {
            self.schedule_traversals_last();
        }
    }

    /// Has a frame made after all that is now in the queue, such as the app's answer to an event.
    pub(super) fn schedule_traversals_last(self: &Rc<Self>) {
        let message = self.post(0, Self::do_frame);
        if let Some(earlier) = self.frames.scheduled.replace(Some(message)) {
            self.outside.unpost(earlier);
        }
    }

    /// AOSP: `Choreographer.doFrame`.
    #[inline(never)]
    fn do_frame(self: &Rc<Self>) {
        let frames = &self.frames;
        let number = frames.begun.get() + 1;
        frames.begun.set(number);
        frames.scheduled.set(None);
        frames.layout_requested.set(false);

        let recorded = self.perform_traversals();
        if frames.begun.get() != number {
            // The views ran the looper, and it made a newer frame than this one.
            return;
        }
        if let Some(Recorded { metrics, list }) = recorded {
            if frames.layout_requested.get() && frames.extra_passes.get() < MAX_EXTRA_PASSES {
                // The views are about to change, so this frame would only flicker.
                frames.extra_passes.update(|passes| passes + 1);
                return self.schedule_traversals_last();
            }
            self.outside.show_frame(metrics, list);
        }
        frames.extra_passes.set(0);

        // Those who waited for this frame may go on.
        if let count @ 1.. = self.unfinished.take() {
            self.outside.finish_events(count);
        }
        if self.watched.take() {
            self.outside.report_views_changed();
        }
        if self.is_visible() {
            self.schedule_tick();
        }
    }

    /// Gives nothing if the window is hidden, as it may be after any call to the views.
    ///
    /// AOSP: `ViewRootImpl.performTraversals`, `ViewRoot.performTraversals` (2.3).
    #[inline(never)]
    fn perform_traversals(&self) -> Option<Recorded> {
        let limits = self.limits();
        let mut metrics = WindowMetrics {
            width: limits.width,
            height: limits.height,
            density: Density::new(limits.density),
        };
        if self.wraps_content && self.is_visible() {
            metrics = self.views.measure(metrics);
        }
        // No surface can be empty.
        metrics.width = metrics.width.max(1);
        metrics.height = metrics.height.max(1);
        let mut list = DisplayList::default();
        if self.is_visible() {
            self.views.record(metrics, &mut list);
        }
        self.is_visible().then_some(Recorded { metrics, list })
    }

    /// Sets the timer for the next step of an animation, or for a long press.
    fn schedule_tick(self: &Rc<Self>) {
        let now = self.outside.now();
        let due = self.views.next_tick(now);
        let message = due.map(|due| self.post(due.saturating_sub(now), Self::tick));
        if let Some(earlier) = self.frames.tick.replace(message) {
            self.outside.unpost(earlier);
        }
    }

    fn tick(self: &Rc<Self>) {
        // A finger that has lifted in the meantime made no long press.
        self.consume_input();
        if !self.is_removed() {
            self.views.tick(self.outside.now());
            self.schedule_traversals_last();
        }
    }
}
