//! What the user did to a view. Android: the `View.On…Listener` interfaces.

use alloc::string::String;

use crate::view::wire::{numbered, record};
use crate::view::{Rect, ViewId};

numbered! {
    /// What happened.
    pub enum EventKind {
        /// A finger went down and up.
        #[default]
        Click = 0,
        /// A finger stayed down. The rest of the gesture is a drag.
        LongClick = 1,
        /// The user asks for another `value` or `text`.
        Change = 2,
        /// Enter was pressed in a text field.
        Submit = 3,
        /// A list's rows in or near sight are now `count` rows from row `value`.
        RowsInSight = 4,
        /// A drag is at `x`, `y`.
        DragMove = 5,
        /// A drag came onto the view.
        DragEnter = 6,
        /// A drag was let go on the view.
        Drop = 7,
        /// A drag is over, whether it was dropped on something or not.
        DragEnd = 8,
        /// The view was swiped off to one side.
        SwipeAway = 9,
        /// A finger went down at `x`, `y`. The view has the gesture to itself.
        TouchDown = 10,
        /// That finger is at `x`, `y`.
        TouchMove = 11,
        /// That finger is gone.
        TouchUp = 12,
    }
}

impl EventKind {
    /// Its bit in [`Node::listens`](crate::view::Node::listens).
    pub const fn bit(self) -> u64 {
        1 << self as u32
    }
}

record! {
    /// Something that happened to one view.
    pub struct Event {
        /// What happened.
        1 => kind: EventKind,
        /// The view that it happened to.
        2 => view: ViewId,
        /// Where that view is, in pixels. An app is told its place on the screen.
        3 => bounds: Rect,
        /// Where the finger is, in dp from the view's left edge.
        4 => x: i32,
        /// Where the finger is, in dp from the view's top edge.
        5 => y: i32,
        /// See [`EventKind`].
        6 => value: i32,
        /// See [`EventKind`].
        7 => count: i32,
        /// See [`EventKind`].
        8 => text: String,
    }
}
