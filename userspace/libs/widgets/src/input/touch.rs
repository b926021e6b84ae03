//! One finger's gesture. Android: `dispatchTouchEvent` and `onInterceptTouchEvent`.
//!
//! The frontmost view that reacts to touch gets the finger. Once the finger has moved further
//! than the slop, the nearest view round it that scrolls that way takes over.

use app_abi::view::{EventKind, Kind, ViewId};
use window::Motion;

use crate::Widgets;
use crate::paint::KNOB;
use crate::tree::{Index, View};

/// How far a finger may wander and still be pressing, in dp (Android's `TOUCH_SLOP`).
const SLOP: i32 = 8;
/// Android 9's `DEFAULT_LONG_PRESS_TIMEOUT`, in milliseconds.
const LONG_PRESS: u64 = 500;
/// A finger that rested this many milliseconds before it lifted throws nothing.
const REST: u64 = 150;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// Nothing is decided: lifting the finger would click.
    Pressing { long_press_at: Option<u64> },
    /// The view follows the finger itself: a slider, or a listener for raw touches.
    Tracking,
    /// The view scrolls, and was at `from` when the finger took hold.
    Scrolling { from: i32 },
    /// The view is being pulled off to one side.
    Swiping,
    /// After a long press. The finger is over this view that takes drops.
    Dragging { over: Option<ViewId> },
    /// The finger moved, and no view wanted that.
    Ignored,
}

#[derive(Clone, Copy)]
pub(crate) struct Gesture {
    view: ViewId,
    phase: Phase,
    start: (i32, i32),
    at: (i32, i32),
    moved_at: u64,
    /// In pixels a second.
    velocity: (i32, i32),
}

impl Gesture {
    pub fn pressed(&self) -> Option<ViewId> {
        matches!(self.phase, Phase::Pressing { .. }).then_some(self.view)
    }

    pub fn scrolled(&self) -> Option<ViewId> {
        matches!(self.phase, Phase::Scrolling { .. }).then_some(self.view)
    }

    pub fn long_press_due(&self) -> Option<u64> {
        match self.phase {
            Phase::Pressing { long_press_at } => long_press_at,
            _ => None,
        }
    }

    fn travel(&self) -> (i32, i32) {
        (self.at.0 - self.start.0, self.at.1 - self.start.1)
    }

    fn follow(&mut self, to: (i32, i32), now: u64) {
        let elapsed = now.saturating_sub(self.moved_at);
        if to != self.at {
            let speed = |distance: i32| distance * 1000 / elapsed.clamp(4, 1000) as i32;
            let (x, y) = (speed(to.0 - self.at.0), speed(to.1 - self.at.1));
            self.velocity = ((self.velocity.0 + x) / 2, (self.velocity.1 + y) / 2);
            self.at = to;
            self.moved_at = now;
        } else if elapsed > REST {
            self.velocity = (0, 0);
        }
    }
}

impl View {
    pub(crate) fn is_clickable(&self) -> bool {
        self.node.listens_for(EventKind::Click)
            || matches!(self.node.kind, Kind::Switch | Kind::TextField)
    }

    fn tracks(&self) -> bool {
        self.node.kind == Kind::Slider || self.node.listens_for(EventKind::TouchDown)
    }

    fn takes_touch(&self) -> bool {
        let listens = [EventKind::LongClick, EventKind::SwipeAway];
        self.is_clickable()
            || self.tracks()
            || self.scrolls()
            || listens.iter().any(|&kind| self.node.listens_for(kind))
    }
}

impl Widgets {
    /// Takes what a finger or the wheel did, in pixels from the window's corner.
    pub fn motion(&mut self, action: Motion, (x, y): (i32, i32), now: u64) {
        match action {
            Motion::Scroll(notches) => self.wheel(x, y, notches),
            Motion::Outside => {}
            _ => self.touch(action, x, y, now),
        }
    }

    pub(super) fn touch(&mut self, action: Motion, x: i32, y: i32, now: u64) {
        let at = (x.clamp(-0x8000, 0x8000), y.clamp(-0x8000, 0x8000));
        // A busy main thread may come to the finger's next move before it comes to its timer.
        self.check_long_press(now);
        let Some(mut gesture) = self.gesture.take() else {
            if action == Motion::Down {
                self.finger_down(at, now);
            }
            return;
        };
        if matches!(action, Motion::Move | Motion::Up) {
            gesture.follow(at, now);
            self.finger_moved(&mut gesture);
        }
        match action {
            Motion::Move => self.gesture = Some(gesture),
            _ => self.finger_gone(gesture, action == Motion::Up),
        }
        if action == Motion::Down {
            self.finger_down(at, now);
        }
    }

    fn finger_down(&mut self, at: (i32, i32), now: u64) {
        let Some(index) = self.tree.hit(at.0, at.1, View::takes_touch) else {
            return;
        };
        let view = &self.tree.views[index];
        let can_long_press = view.node.listens_for(EventKind::LongClick);
        let long_press_at = can_long_press.then_some(now + LONG_PRESS);
        let phase = if view.tracks() {
            Phase::Tracking
        } else {
            Phase::Pressing { long_press_at }
        };
        let view = view.node.id;
        self.gesture = Some(Gesture {
            view,
            phase,
            start: at,
            at,
            moved_at: now,
            velocity: (0, 0),
        });
        if phase == Phase::Tracking {
            self.track(index, EventKind::TouchDown, at);
        }
    }

    fn finger_moved(&mut self, gesture: &mut Gesture) {
        if let Phase::Dragging { over } = &mut gesture.phase {
            return self.drag(gesture.at, over);
        }
        let Some(index) = self.tree.find(gesture.view) else {
            return;
        };
        let (dx, dy) = gesture.travel();
        match gesture.phase {
            Phase::Pressing { .. } if dx.abs().max(dy.abs()) > self.density.to_pixels(SLOP) => {
                self.intercept(gesture, index, dx.abs() > dy.abs());
                self.finger_moved(gesture);
            }
            Phase::Tracking => self.track(index, EventKind::TouchMove, gesture.at),
            Phase::Scrolling { from } => {
                let sideways = self.tree.views[index].node.kind == Kind::Pager;
                self.scroll_to(index, from - if sideways { dx } else { dy });
            }
            Phase::Swiping => self.tree.state(index).swipe = dx,
            _ => {}
        }
    }

    /// Hands a finger that has begun to move to the view that wants that direction.
    fn intercept(&mut self, gesture: &mut Gesture, pressed: Index, sideways: bool) {
        let wants = |view: &View| match view.node.kind {
            Kind::Pager => sideways,
            Kind::Scroll | Kind::List => !sideways && view.scroll_range > 0,
            _ => sideways && view.node.listens_for(EventKind::SwipeAway),
        };
        gesture.phase = Phase::Ignored;
        let tree = &self.tree;
        let taker = tree
            .lineage(pressed)
            .find(|&index| wants(&tree.views[index]));
        if let Some(index) = taker {
            let from = self.tree.state(index).scroll;
            let view = &self.tree.views[index];
            gesture.view = view.node.id;
            gesture.phase = if view.scrolls() {
                Phase::Scrolling { from }
            } else {
                Phase::Swiping
            };
        }
    }

    fn finger_gone(&mut self, gesture: Gesture, lifted: bool) {
        if let Phase::Dragging { over } = gesture.phase {
            if let Some(target) = over.filter(|_| lifted).and_then(|id| self.tree.find(id)) {
                self.emit_at(target, EventKind::Drop, gesture.at);
            }
            return self.tell_drag_listeners(EventKind::DragEnd, gesture.at);
        }
        let Some(index) = self.tree.find(gesture.view) else {
            return;
        };
        match gesture.phase {
            Phase::Pressing { .. } if lifted => self.perform_click(index),
            Phase::Tracking => self.emit_at(index, EventKind::TouchUp, gesture.at),
            Phase::Scrolling { from } => self.fling(index, from, gesture.velocity),
            Phase::Swiping => {
                self.tree.state(index).swipe = 0;
                let thrown = gesture.travel().0 + gesture.velocity.0 / 8;
                if lifted && thrown.abs() > self.tree.views[index].bounds.width() / 3 {
                    self.emit(index, EventKind::SwipeAway);
                }
            }
            _ => {}
        }
    }

    fn perform_click(&mut self, index: Index) {
        let node = &self.tree.views[index].node;
        self.focused = (node.kind == Kind::TextField).then_some(node.id);
        if node.kind == Kind::Switch {
            let value = i32::from(node.value == 0);
            self.emit_change(index, value);
        }
        self.emit(index, EventKind::Click);
    }

    pub(super) fn check_long_press(&mut self, now: u64) {
        let Some(gesture) = &mut self.gesture else {
            return;
        };
        if gesture.long_press_due().is_some_and(|due| due <= now) {
            gesture.phase = Phase::Dragging { over: None };
            let Gesture { view, at, .. } = *gesture;
            if let Some(index) = self.tree.find(view) {
                self.emit_at(index, EventKind::LongClick, at);
            }
            self.tell_drag_listeners(EventKind::DragMove, at);
        }
    }

    fn drag(&mut self, at: (i32, i32), over: &mut Option<ViewId>) {
        self.tell_drag_listeners(EventKind::DragMove, at);
        let takes_drags = |view: &View| {
            view.node.listens_for(EventKind::Drop) || view.node.listens_for(EventKind::DragEnter)
        };
        let target = self.tree.hit(at.0, at.1, takes_drags);
        let before = core::mem::replace(over, target.map(|index| self.tree.views[index].node.id));
        if let Some(target) = target.filter(|_| before != *over) {
            self.emit_at(target, EventKind::DragEnter, at);
        }
    }

    fn tell_drag_listeners(&mut self, kind: EventKind, at: (i32, i32)) {
        (0..self.tree.views.len()).for_each(|index| self.emit_at(index, kind, at));
    }

    fn track(&mut self, index: Index, kind: EventKind, at: (i32, i32)) {
        self.emit_at(index, kind, at);
        let view = &self.tree.views[index];
        if view.node.kind == Kind::Slider {
            let knob = self.density.to_pixels(KNOB);
            let rail = view.content().inset((knob, 0).into());
            let width = i64::from(rail.width().max(1));
            let along = i64::from(at.0 - rail.left).clamp(0, width);
            let value = ((along * i64::from(view.node.count) + width / 2) / width) as i32;
            if value != view.node.value {
                self.emit_change(index, value);
            }
        }
    }

    fn emit_at(&mut self, index: Index, kind: EventKind, (x, y): (i32, i32)) {
        let bounds = self.tree.views[index].bounds;
        let [x, y] = [x - bounds.left, y - bounds.top].map(|pixels| self.density.to_dp(pixels));
        if let Some(event) = self.emit(index, kind) {
            event.x = x;
            event.y = y;
        }
    }
}
