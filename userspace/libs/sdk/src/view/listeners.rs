//! What a view does when it is used. Android: `View.setOn…Listener`.
//!
//! A listener runs on the main thread, and the screen is described again after it.

use alloc::{boxed::Box, string::String};
use app_abi::view::{Event, EventKind};
use content::Rect;

use super::View;
use crate::Context;

/// Where a finger is, in dp from the top left corner of the view that listens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Point {
    /// To the right.
    pub x: i32,
    /// Down.
    pub y: i32,
}

fn point(event: &Event) -> Point {
    let Event { x, y, .. } = *event;
    Point { x, y }
}

fn bounds(event: &Event) -> Rect {
    Rect {
        left: event.bounds.left,
        top: event.bounds.top,
        right: event.bounds.right,
        bottom: event.bounds.bottom,
    }
}

/// Declares each method that sets a listener, with what the listener is told of the event.
macro_rules! listeners {
    ($($(#[$doc:meta])* $method:ident: $kind:ident $(, $type:ty = $from:expr)?;)*) => {
        impl<A> View<A> {$(
            $(#[$doc])*
            pub fn $method(
                mut self,
                listener: impl Fn(&mut A, &Context<A> $(, $type)?) + 'static,
            ) -> Self {
                let listener = move |state: &mut A, context: &Context<A>, _event: &Event| {
                    listener(state, context $(, ($from as fn(&Event) -> $type)(_event))?)
                };
                self.0.node.listens |= EventKind::$kind.bit();
                self.0.listeners.push((EventKind::$kind, Box::new(listener)));
                self
            }
        )*}
    };
}

listeners! {
    /// It was tapped.
    on_click: Click;
    /// It was tapped, and has these bounds on the screen, in pixels.
    on_click_at: Click, Rect = bounds;
    /// A finger stayed on it. The rest of that gesture is a drag.
    on_long_click: LongClick;
    /// The user wants a switch on or off.
    on_toggle: Change, bool = |event| event.value != 0;
    /// The user wants a slider at another value, or a pager at another page.
    on_value: Change, i32 = |event| event.value;
    /// The user wants other text in a text field.
    on_text: Change, String = |event| event.text.clone();
    /// Enter was pressed in a text field.
    on_submit: Submit;
    /// It was swiped off to one side.
    on_swipe_away: SwipeAway;
    /// A drag has moved, anywhere in the window.
    on_drag_move: DragMove, Point = point;
    /// A drag has come onto it.
    on_drag_enter: DragEnter;
    /// A drag was let go on it.
    on_drop: Drop, Point = point;
    /// A drag is over, anywhere in the window. This follows any drop.
    on_drag_end: DragEnd;
    /// A finger went down on it. It then has that gesture to itself.
    on_touch_down: TouchDown, Point = point;
    /// That finger moved.
    on_touch_move: TouchMove, Point = point;
    /// That finger is gone.
    on_touch_up: TouchUp, Point = point;
}
