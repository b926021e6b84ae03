//! Making frames. Android: `ViewRootImpl.performTraversals`, and `Choreographer`.
//!
//! Whatever changes in one turn of the looper ends up in one frame, and a window in which nothing
//! changes sets no timer. Differs from Android: there is no vsync, so a frame is drawn at once.

use alloc::rc::Rc;
use app_abi::view::Rect;
use core::mem;
use parcel::Result;
use sys::looper::MessageId;
use sys::time::{Duration, uptime_millis};

use crate::window::{Inner, report};
use crate::{Surface, with_fonts};

/// How often one frame may wait for the app to describe the rows that have come into sight.
const MAX_PASSES: u32 = 2;

#[derive(Default)]
pub(crate) struct Frames {
    pub surface: Option<Surface>,
    /// Input events that count as finished once the next frame is out.
    pub unfinished: u32,
    /// A tool has seen the views, and may be waiting for them to change.
    pub watched: bool,
    pub scheduled: Option<MessageId>,
    tick: Option<MessageId>,
    damage: Rect,
    passes: u32,
}

impl Inner {
    /// Has a frame made, unless one is on its way.
    pub(crate) fn schedule_traversals(self: &Rc<Self>) {
        if self.frames.borrow().scheduled.is_none() {
            self.schedule_traversals_last();
        }
    }

    /// Has a frame made after all that is now in the queue, such as the app's answer to an event.
    pub(crate) fn schedule_traversals_last(self: &Rc<Self>) {
        let window = Rc::downgrade(self);
        let id = self.looper.post(move || {
            if let Some(window) = window.upgrade() {
                window.do_frame();
            }
        });
        if let Some(earlier) = self.frames.borrow_mut().scheduled.replace(id) {
            self.looper.remove(earlier);
        }
    }

    fn do_frame(self: &Rc<Self>) {
        self.frames.borrow_mut().scheduled = None;
        if self.visible.get() {
            self.perform_traversals();
            if self.deliver_view_events() && self.frames.borrow().passes < MAX_PASSES {
                self.frames.borrow_mut().passes += 1;
                return self.schedule_traversals_last();
            }
        }
        if self.visible.get() {
            report(self.perform_draw());
            self.schedule_tick();
        }
        let mut frames = self.frames.borrow_mut();
        frames.passes = 0;
        if let (count @ 1.., Some(channel)) =
            (mem::take(&mut frames.unfinished), &*self.channel.borrow())
        {
            // This fails only for a window that has been taken away.
            let _ = channel.send_finished(count);
        }
        if mem::take(&mut frames.watched) {
            report(self.session.views_changed(&self.client));
        }
    }

    #[inline(never)]
    fn perform_traversals(&self) {
        let (mut views, limits) = (self.views.borrow_mut(), self.limits.get());
        let damage = with_fonts(|fonts| {
            let (mut width, mut height) = (limits.width, limits.height);
            if self.wraps_content {
                (width, height) = views.measure(fonts, width, height);
            }
            views.resize(width.max(1), height.max(1), limits.density);
            views.perform_traversals(fonts)
        });
        let mut frames = self.frames.borrow_mut();
        frames.damage = frames.damage.union(damage);
    }

    #[inline(never)]
    fn perform_draw(&self) -> Result<()> {
        let (views, frames) = (self.views.borrow(), &mut *self.frames.borrow_mut());
        let (width, height) = views.size();
        let mut damage = mem::take(&mut frames.damage);
        // A surface on which a frame fails is given up, and the next frame asks for another.
        let kept = (frames.surface.take()).filter(|surface| surface.size() == (width, height));
        let is_first = kept.is_none();
        let mut surface = match kept {
            Some(surface) => surface,
            None => {
                damage = Rect::at(0, 0, width, height);
                let producer = self.session.relayout(&self.client, width, height)?;
                Surface::new(producer, width, height)
            }
        };
        if !damage.is_empty() {
            surface.post(damage, views.is_opaque(), |canvas, area| {
                with_fonts(|fonts| views.draw(canvas, area, fonts));
            })?;
        }
        frames.surface = Some(surface);
        if is_first {
            self.session.finish_drawing(&self.client)?;
        }
        Ok(())
    }

    /// Sets the timer for the next step of a glide, or for a long press.
    fn schedule_tick(self: &Rc<Self>) {
        let (now, window) = (uptime_millis(), Rc::downgrade(self));
        let tick = move || {
            if let Some(window) = window.upgrade() {
                // A finger that has lifted in the meantime made no long press.
                window.consume_input();
                window.views.borrow_mut().tick(uptime_millis());
                window.deliver_view_events();
                window.schedule_traversals_last();
            }
        };
        let delay = (self.views.borrow().next_tick(now)).map(|due| due.saturating_sub(now));
        let next = delay.map(|delay| self.looper.post_delayed(Duration::from_millis(delay), tick));
        if let Some(earlier) = mem::replace(&mut self.frames.borrow_mut().tick, next) {
            self.looper.remove(earlier);
        }
    }
}
