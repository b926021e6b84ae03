//! The toolkit as a window sees it. Android: `DecorView`, which also stands between a window's
//! views and its `Window.Callback`.
//!
//! Invariant: neither the widgets nor the fonts are borrowed while the callback runs. So events
//! wait in a queue until the widgets have done their work.

use alloc::{boxed::Box, rc::Rc, vec::Vec};
use app_abi::view::{Event, Node};
use core::cell::RefCell;
use graphics::{DisplayList, with_fonts};
use interfaces::ViewNode;
use window::{InputEvent, Motion, ViewHierarchy, ViewParent, WindowMetrics};

use crate::{Key, Widgets};

/// What the owner of a [`DecorView`] hears of. It may use or drop the view and its window
/// meanwhile. Android: `Window.Callback`.
pub trait WindowCallback {
    /// Something happened to a view.
    fn on_view_event(&self, event: Event);

    /// A key was pressed that no view used.
    fn on_key_down(&self, _key_code: i32) {}

    /// A finger went down outside this window, which is a dialog.
    fn on_touch_outside(&self) {}

    /// The window's limits have changed.
    fn on_resized(&self) {}
}

/// Widgets that can fill a [`Window`](window::Window).
pub struct DecorView {
    widgets: RefCell<Widgets>,
    parent: RefCell<ViewParent>,
    callback: Box<dyn WindowCallback>,
}

impl DecorView {
    /// An empty one.
    pub fn new(callback: impl WindowCallback + 'static) -> Rc<Self> {
        Rc::new(Self {
            widgets: RefCell::default(),
            parent: RefCell::default(),
            callback: Box::new(callback),
        })
    }

    /// Shows a new description, in the next frame.
    pub fn set_content(&self, content: Node) {
        self.widgets.borrow_mut().set_content(content);
        self.parent.borrow().request_layout();
    }

    /// Says whether there were any.
    fn deliver_view_events(&self) -> bool {
        let events = self.widgets.borrow_mut().take_events();
        let any = !events.is_empty();
        for mut event in events {
            // The answer to an earlier event may have been to close the window.
            let Some(limits) = self.parent.borrow().limits() else {
                break;
            };
            event.bounds = event.bounds.offset(limits.left, limits.top);
            self.callback.on_view_event(event);
        }
        any
    }
}

impl ViewHierarchy for DecorView {
    fn measure(&self, room: WindowMetrics) -> WindowMetrics {
        with_fonts(|fonts| self.widgets.borrow().measure(room, fonts))
    }

    fn record(&self, metrics: WindowMetrics, list: &mut DisplayList) {
        with_fonts(|fonts| self.widgets.borrow_mut().record(metrics, fonts, list));
        // A list has asked for the rows that came into sight: the frame should wait for them.
        if self.deliver_view_events() {
            self.parent.borrow().request_layout();
        }
    }

    fn input(&self, event: InputEvent) {
        match event {
            InputEvent::Motion {
                action: Motion::Outside,
                ..
            } => self.callback.on_touch_outside(),
            InputEvent::Motion { action, at, time } => {
                self.widgets.borrow_mut().motion(action, at, time);
            }
            InputEvent::Key { code, character } => {
                let key = character.map(Key::Character).or(Key::for_editing(code));
                let is_used = key.is_some_and(|key| self.widgets.borrow_mut().key(key));
                if !is_used {
                    self.callback.on_key_down(code);
                }
            }
        }
        self.deliver_view_events();
    }

    fn describe(&self) -> Vec<ViewNode> {
        self.widgets.borrow().describe()
    }

    fn locate(&self, text: &str) -> Option<ViewNode> {
        self.widgets.borrow_mut().locate(text)
    }

    fn next_tick(&self, now: u64) -> Option<u64> {
        self.widgets.borrow().next_tick(now)
    }

    fn tick(&self, now: u64) {
        self.widgets.borrow_mut().tick(now);
        self.deliver_view_events();
    }

    fn on_attached(&self, parent: ViewParent) {
        self.parent.replace(parent);
    }

    fn on_resized(&self) {
        self.callback.on_resized();
    }

    fn on_hidden(&self) {
        self.widgets.borrow_mut().cancel_input();
    }
}
