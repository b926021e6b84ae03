//! What a window needs of the views in it. Android: the calls that a window makes on its top
//! `View`.

use alloc::vec::Vec;
use graphics::{Density, DisplayList, Rect};
use interfaces::ViewNode;

use crate::{InputEvent, ViewParent};

/// The size of a window's content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WindowMetrics {
    /// In pixels.
    pub width: i32,
    /// In pixels.
    pub height: i32,
    /// How large a dp is.
    pub density: Density,
}

impl WindowMetrics {
    /// All of it, from its own corner.
    pub fn bounds(self) -> Rect {
        Rect::at(0, 0, self.width, self.height)
    }
}

/// All the views of one window, of whatever kind. Only a picture is required of them.
///
/// The window holds no borrow and no lock during any of these calls. So each may use its
/// [`ViewParent`], change or drop the [`Window`](crate::Window), or run the looper, from which the
/// window may call again before the first call has returned. Once the window is dropped, no call
/// begins.
///
/// Places are in pixels from the window's corner, and times in milliseconds since the boot.
pub trait ViewHierarchy {
    /// How much of `room` the views want. Only a window that wraps its content asks, before each
    /// [`record`](Self::record). Android: `measure`, with `AT_MOST`.
    fn measure(&self, room: WindowMetrics) -> WindowMetrics {
        room
    }

    /// Lays the views out at this size if that is needed, and adds all that they show to `list`.
    /// The window works out what has changed. Android: `layout` and `draw`.
    fn record(&self, metrics: WindowMetrics, list: &mut DisplayList);

    /// Takes a touch or a key. A frame follows. Android: `dispatchTouchEvent`, `dispatchKeyEvent`.
    fn input(&self, _event: InputEvent) {}

    /// The views on show, parents first, for `ui` and `uiautomator`.
    fn describe(&self) -> Vec<ViewNode> {
        Vec::new()
    }

    /// Scrolls the view that shows `text` into sight, and gives the part of it that is, for
    /// `ui tap`.
    fn locate(&self, _text: &str) -> Option<ViewNode> {
        None
    }

    /// When [`tick`](Self::tick) is next due, if ever. It is asked after each frame.
    fn next_tick(&self, _now: u64) -> Option<u64> {
        None
    }

    /// Moves animations on. A frame follows. Android: `Choreographer`'s animation callbacks.
    fn tick(&self, _now: u64) {}

    /// Always the first call. Android: `dispatchAttachedToWindow`.
    fn on_attached(&self, _parent: ViewParent) {}

    /// [`ViewParent::limits`] have changed. A frame follows.
    fn on_resized(&self) {}

    /// The window has left the screen, so the rest of a gesture will not come.
    fn on_hidden(&self) {}
}
