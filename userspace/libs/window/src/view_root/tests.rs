//! A hierarchy that is no toolkit's, and that calls back from inside every call.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};

use super::*;
use crate::Motion;

type Hook = Box<dyn FnOnce(&Rig)>;

/// Plays both the views and the outside, and notes all that the root asks of either.
#[derive(Default)]
struct Rig {
    parent: RefCell<ViewParent>,
    /// Each is run once, from inside the next call of this name.
    hooks: RefCell<Vec<(&'static str, Hook)>>,
    /// What the views show is their width.
    width: Cell<i32>,
    queue: RefCell<BTreeMap<MessageId, Box<dyn FnOnce()>>>,
    posted: Cell<u64>,
    events: RefCell<VecDeque<InputEvent>>,
    notes: RefCell<Vec<String>>,
}

impl Rig {
    fn root(&self) -> Rc<ViewRootImpl> {
        self.parent.borrow().0.upgrade().unwrap()
    }

    fn inside(&self, call: &'static str, hook: impl FnOnce(&Self) + 'static) {
        self.hooks.borrow_mut().push((call, Box::new(hook)));
    }

    fn note(&self, call: &str) {
        self.notes.borrow_mut().push(call.into());
        let found = self.hooks.borrow().iter().position(|hook| hook.0 == call);
        if let Some(at) = found {
            let (_, hook) = self.hooks.borrow_mut().remove(at);
            hook(self);
        }
    }

    fn send(&self, actions: &[Motion]) {
        let (at, time) = ((0, 0), 0);
        let event = |&action| InputEvent::Motion { action, at, time };
        self.events.borrow_mut().extend(actions.iter().map(event));
    }

    /// The looper, until it has nothing to do.
    fn run(&self) {
        loop {
            if !self.events.borrow().is_empty() {
                self.root().consume_input();
            }
            let Some((_, message)) = self.queue.borrow_mut().pop_first() else {
                return;
            };
            message();
        }
    }
}

impl ViewHierarchy for Rig {
    fn measure(&self, room: WindowMetrics) -> WindowMetrics {
        let width = self.width.get();
        self.note("measure");
        WindowMetrics { width, ..room }
    }

    fn record(&self, _: WindowMetrics, _: &mut DisplayList) {
        self.note("record");
    }

    fn input(&self, _: InputEvent) {
        self.note("input");
    }

    fn on_attached(&self, parent: ViewParent) {
        self.parent.replace(parent);
    }

    fn on_hidden(&self) {
        self.note("hidden");
    }
}

impl Outside for Rig {
    fn now(&self) -> u64 {
        0
    }

    fn post(&self, delay: u64, work: Box<dyn FnOnce()>) -> MessageId {
        self.posted.update(|count| count + 1);
        let message = MessageId::from_bits([delay, self.posted.get()]);
        self.queue.borrow_mut().insert(message, work);
        message
    }

    fn unpost(&self, message: MessageId) {
        self.queue.borrow_mut().remove(&message);
    }

    fn next_event(&self) -> Option<InputEvent> {
        self.events.borrow_mut().pop_front()
    }

    fn finish_events(&self, count: u32) {
        self.note(&format!("finish({count})"));
    }

    fn show_frame(&self, metrics: WindowMetrics, _: DisplayList) {
        self.note(&format!("show({})", metrics.width));
    }

    fn report_views(&self, _: i32, _: Vec<ViewNode>) {
        self.note("report");
    }

    fn report_views_changed(&self) {
        self.note("changed");
    }
}

/// What happens to a dialog that is 10 pixels wide, once `set_up` has run and it is shown.
fn story(set_up: impl FnOnce(&Rig)) -> String {
    let rig = Rc::new(Rig::default());
    let limits = WindowFrame {
        width: 100,
        height: 100,
        density: 160,
        left: 0,
        top: 0,
    };
    rig.width.set(10);
    let root = ViewRootImpl::new(rig.clone(), rig.clone(), limits, true);
    root.attach();
    set_up(&rig);
    root.show();
    rig.run();
    let notes = rig.notes.take().join(" ");
    notes.replace("measure record", "pass")
}

fn grow(rig: &Rig) {
    rig.width.update(|width| width + 10);
    rig.parent.borrow().request_layout();
}

#[test]
fn moves_share_a_frame_and_are_finished_after_it() {
    use Motion::{Down, Move, Up};
    assert_eq!(
        story(|rig| rig.send(&[Down, Move, Move, Up])),
        "input pass show(10) finish(1) input input input pass show(10) finish(3)"
    );
}

#[test]
fn views_that_want_no_room_get_a_pixel() {
    assert_eq!(story(|rig| rig.width.set(0)), "pass show(1)");
}

#[test]
fn invalidating_inside_a_frame_brings_one_more() {
    let story = story(|rig| rig.inside("record", |rig| rig.parent.borrow().invalidate()));
    assert_eq!(story, "pass show(10) pass show(10)");
}

#[test]
fn a_layout_request_inside_a_frame_replaces_it_but_not_for_ever() {
    assert_eq!(
        story(|rig| rig.inside("record", grow)),
        "pass pass show(20)"
    );
    let restless = story(|rig| (0..4).for_each(|_| rig.inside("record", grow)));
    assert_eq!(restless, "pass pass pass show(30) pass pass show(50)");
}

#[test]
fn views_that_close_their_window_hear_no_more() {
    let cases = [
        ("input", "input"),
        ("measure", "input input measure finish(2)"),
        ("record", "input input pass finish(2)"),
    ];
    for (call, expected) in cases {
        let story = story(|rig| {
            rig.send(&[Motion::Move, Motion::Move]);
            rig.inside(call, |rig| rig.root().remove());
        });
        assert_eq!(story, expected);
    }
}

#[test]
fn views_may_hide_and_show_their_window_from_inside_input() {
    let story = story(|rig| {
        rig.send(&[Motion::Down]);
        rig.inside("input", |rig| rig.root().hide());
        rig.inside("hidden", |rig| rig.root().show());
    });
    assert_eq!(story, "input hidden pass show(10)");
}

#[test]
fn a_loop_inside_input_gets_frames_and_input_and_each_event_is_finished_once() {
    let story = story(|rig| {
        rig.send(&[Motion::Down, Motion::Up]);
        rig.inside("input", |rig| {
            rig.run();
            rig.width.set(20);
        });
    });
    let nested = "pass show(10) finish(1) input pass show(10) finish(1)";
    assert_eq!(story, format!("input {nested} pass show(20)"));
}

#[test]
fn a_frame_is_not_shown_over_a_newer_one_from_a_loop_inside_it() {
    let story = story(|rig| {
        rig.inside("record", |rig| {
            grow(rig);
            rig.run();
        });
    });
    assert_eq!(story, "pass pass show(20)");
}

#[test]
fn a_tool_is_answered_after_the_pending_frame_and_told_of_the_next() {
    let story = story(|rig| {
        grow(rig);
        rig.root().find_views(1, None);
        rig.inside("report", grow);
    });
    assert_eq!(story, "pass show(20) report pass show(30) changed");
}
