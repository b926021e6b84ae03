//! From the input channel to the views, and on to the app. Android: `WindowInputEventReceiver`.
//!
//! An event is finished only when the frame that shows its effect is out. So whoever injected it
//! finds the screen up to date, and a main thread that hangs is noticed.

use crate::{InputChannel, InputEvent, Motion, keycode};
use alloc::rc::Rc;
use parcel::ParcelFileDescriptor;
use sys::Errno;
use sys::poll::READABLE;
use widgets::{Key, TouchAction};

use crate::window::Inner;

/// What a window's owner hears of. It may use or drop the window meanwhile.
/// Android: `Window.Callback`.
pub trait WindowCallback {
    /// Something happened to a view.
    fn on_view_event(&self, event: app_abi::view::Event);

    /// A key was pressed that no view used.
    fn on_key_down(&self, _key_code: i32) {}

    /// A finger went down outside this window, which is a dialog.
    fn on_touch_outside(&self) {}

    /// The window's limits have changed.
    fn on_resized(&self) {}
}

impl Inner {
    pub(crate) fn listen(self: &Rc<Self>, channel: &ParcelFileDescriptor) -> sys::Result<()> {
        let channel = InputChannel::new(binder::file::borrow(channel).try_clone()?)?;
        let window = Rc::downgrade(self);
        let watch = self.looper.add_fd(channel.fd(), READABLE, move |_| {
            if let Some(window) = window.upgrade() {
                window.consume_input();
            }
        })?;
        self.watch.replace(Some(watch));
        self.channel.replace(Some(channel));
        Ok(())
    }

    /// No answer is owed for the events of a channel that has ended.
    pub(crate) fn stop_listening(&self) {
        self.watch.take();
        self.channel.take();
        self.frames.borrow_mut().unfinished = 0;
    }

    /// Takes every move that is waiting, so that they cost one frame. Any other event ends the
    /// batch, because the next one has to meet the views as the app will have changed them.
    pub(crate) fn consume_input(self: &Rc<Self>) {
        if self.frames.borrow().unfinished > 0 {
            return self.schedule_traversals();
        }
        if self
            .consume_batch()
            .is_err_and(|error| error != Errno::EAGAIN)
        {
            self.watch.take();
        }
        if self.frames.borrow().unfinished > 0 {
            self.schedule_traversals_last();
        }
    }

    fn consume_batch(&self) -> sys::Result<()> {
        loop {
            let event = self.channel.borrow().as_ref().map(InputChannel::consume);
            let event = event.unwrap_or(Err(Errno::EAGAIN))?;
            self.frames.borrow_mut().unfinished += 1;
            if self.visible.get() {
                self.deliver_input_event(event);
            }
            if !matches!(
                event,
                InputEvent::Motion {
                    action: Motion::Move,
                    ..
                }
            ) {
                return Ok(());
            }
        }
    }

    #[inline(never)]
    fn deliver_input_event(&self, event: InputEvent) {
        match event {
            InputEvent::Motion { action, at, time } => self.dispatch_motion(action, at, time),
            InputEvent::Key { code, character } => {
                let key = character.map(Key::Character).or(editing_key(code));
                if !key.is_some_and(|key| self.views.borrow_mut().key(key)) {
                    self.callback.on_key_down(code);
                }
            }
        }
        self.deliver_view_events();
    }

    fn dispatch_motion(&self, action: Motion, (x, y): (i32, i32), time: u64) {
        let action = match action {
            Motion::Down => TouchAction::Down,
            Motion::Move => TouchAction::Move,
            Motion::Up => TouchAction::Up,
            Motion::Cancel => TouchAction::Cancel,
            Motion::Scroll(notches) => return self.views.borrow_mut().wheel(x, y, notches),
            Motion::Outside => return self.callback.on_touch_outside(),
        };
        self.views.borrow_mut().touch(action, x, y, time);
    }

    /// Says whether there were any.
    pub(crate) fn deliver_view_events(&self) -> bool {
        let events = self.views.borrow_mut().take_events();
        let any = !events.is_empty();
        for mut event in events {
            let limits = self.limits.get();
            event.bounds = event.bounds.offset(limits.left, limits.top);
            if !self.removed.get() {
                self.callback.on_view_event(event);
            }
        }
        any
    }
}

fn editing_key(code: i32) -> Option<Key> {
    Some(match code {
        keycode::DEL => Key::Backspace,
        keycode::FORWARD_DEL => Key::Delete,
        keycode::DPAD_LEFT => Key::Left,
        keycode::DPAD_RIGHT => Key::Right,
        keycode::MOVE_HOME => Key::Home,
        keycode::MOVE_END => Key::End,
        keycode::ENTER => Key::Enter,
        keycode::TAB => Key::Tab,
        _ => return None,
    })
}
