//! Decides when a window's views are called. Android: `ViewRootImpl`.
//!
//! Invariant: all state is in `Cell`s, so nothing is borrowed while the views run. They may have
//! done anything by the time that a call returns, so the state is read again after each.
//!
//! All I/O is behind [`Outside`].

mod frames;
mod input;
#[cfg(test)]
mod tests;

use alloc::rc::{Rc, Weak};
use alloc::{boxed::Box, string::String, vec::Vec};
use core::cell::Cell;
use graphics::DisplayList;
use interfaces::{ViewNode, WindowFrame};
use sys::looper::MessageId;

use crate::{InputEvent, ViewHierarchy, WindowMetrics};
use frames::Frames;

/// The looper and the other processes. No method calls back before it returns.
pub(crate) trait Outside {
    /// Milliseconds since the boot.
    fn now(&self) -> u64;
    fn post(&self, delay_millis: u64, work: Box<dyn FnOnce()>) -> MessageId;
    fn unpost(&self, message: MessageId);
    /// The next event, if one is waiting.
    fn next_event(&self) -> Option<InputEvent>;
    fn finish_events(&self, count: u32);
    fn show_frame(&self, metrics: WindowMetrics, list: DisplayList);
    /// Answers the window manager's `findViews`.
    fn report_views(&self, request: i32, views: Vec<ViewNode>);
    /// There has been a frame since the last such answer.
    fn report_views_changed(&self);
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Hidden,
    Visible,
    Removed,
}

pub(crate) struct ViewRootImpl {
    views: Rc<dyn ViewHierarchy>,
    outside: Rc<dyn Outside>,
    wraps_content: bool,
    limits: Cell<WindowFrame>,
    state: Cell<State>,
    frames: Frames,
    /// Input events that count as finished once the next frame is out.
    unfinished: Cell<u32>,
    /// A tool has seen the views, and may be waiting for them to change.
    watched: Cell<bool>,
}

impl ViewRootImpl {
    /// A hidden one.
    pub fn new(
        views: Rc<dyn ViewHierarchy>,
        outside: Rc<dyn Outside>,
        limits: WindowFrame,
        wraps_content: bool,
    ) -> Rc<Self> {
        Rc::new(Self {
            views,
            outside,
            wraps_content,
            limits: Cell::new(limits),
            state: Cell::new(State::Hidden),
            frames: Frames::default(),
            unfinished: Cell::new(0),
            watched: Cell::new(false),
        })
    }

    /// Tells the views whose they are.
    pub fn attach(self: &Rc<Self>) {
        self.views.on_attached(ViewParent(Rc::downgrade(self)));
    }

    pub fn limits(&self) -> WindowFrame {
        self.limits.get()
    }

    pub fn is_visible(&self) -> bool {
        self.state.get() == State::Visible
    }

    fn is_removed(&self) -> bool {
        self.state.get() == State::Removed
    }

    pub fn show(self: &Rc<Self>) {
        if self.state.replace(State::Visible) == State::Hidden {
            self.schedule_traversals();
        }
    }

    pub fn hide(&self) {
        // A hidden window has no channel, and no answer is owed on one that has ended.
        self.unfinished.set(0);
        if self.state.replace(State::Hidden) == State::Visible {
            self.views.on_hidden();
        }
    }

    /// This may still be on the stack, below the call that dropped its window.
    pub fn remove(&self) {
        self.state.set(State::Removed);
    }

    pub fn resized(self: &Rc<Self>, limits: WindowFrame) {
        self.limits.set(limits);
        self.request_layout();
        self.views.on_resized();
        self.schedule_traversals_last();
    }

    /// Answers `findViews`, after the frame that is on its way if there is one.
    pub fn find_views(self: &Rc<Self>, request: i32, text: Option<String>) {
        if self.frames.is_scheduled() {
            self.post(0, move |root| root.report_views(request, text));
        } else {
            self.report_views(request, text);
        }
    }

    fn report_views(self: &Rc<Self>, request: i32, text: Option<String>) {
        let found = match &text {
            Some(text) => Vec::from_iter(self.views.locate(text)),
            None => self.views.describe(),
        };
        if text.is_some() && !found.is_empty() {
            // It may have been scrolled into sight.
            self.schedule_traversals();
        }
        self.watched.set(true);
        self.outside.report_views(request, found);
    }

    /// Has `work` done later, unless the window has gone by then.
    fn post(self: &Rc<Self>, delay: u64, work: impl FnOnce(&Rc<Self>) + 'static) -> MessageId {
        let parent = ViewParent(Rc::downgrade(self));
        let message = move || {
            if let Some(root) = parent.root() {
                work(&root);
            }
        };
        self.outside.post(delay, Box::new(message))
    }
}

/// The way from views back to their window. It does nothing once that is dropped, and none of its
/// methods calls the views before it returns. Android: `ViewParent`.
#[derive(Clone, Default)]
pub struct ViewParent(Weak<ViewRootImpl>);

impl ViewParent {
    /// Asks for a frame. One that is being recorded is shown first.
    pub fn invalidate(&self) {
        if let Some(root) = self.root() {
            root.schedule_traversals();
        }
    }

    /// Asks for a frame. One that is being recorded is thrown away, but only twice in a row.
    pub fn request_layout(&self) {
        if let Some(root) = self.root() {
            root.request_layout();
        }
    }

    /// The most room that the window can have, and where that is on the screen.
    pub fn limits(&self) -> Option<WindowFrame> {
        self.root().map(|root| root.limits())
    }

    fn root(&self) -> Option<Rc<ViewRootImpl>> {
        self.0.upgrade().filter(|root| !root.is_removed())
    }
}
