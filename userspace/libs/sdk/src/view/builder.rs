//! A view and its attributes. Android: `View`, and the attributes of a layout file.

use alloc::{boxed::Box, string::String, vec::Vec};
use app_abi::view::{Align, Color, Event, EventKind, FontWeight, Insets, Kind, Node, Size, theme};
use core::hash::{Hash, Hasher};

use crate::{Bitmap, Context};

pub(super) type Listener<A> = Box<dyn Fn(&mut A, &Context<A>, &Event)>;
pub(super) type Adapter<A> = Box<dyn Fn(&A, usize) -> View<A>>;

/// A view and all that is in it. Its listeners work on an `A`, which is usually the activity.
#[must_use]
pub struct View<A>(pub(super) Box<Parts<A>>);

pub(super) struct Parts<A> {
    pub node: Node,
    pub key: Option<u64>,
    pub children: Vec<View<A>>,
    pub listeners: Vec<(EventKind, Listener<A>)>,
    pub adapter: Option<Adapter<A>>,
    pub bitmap: Option<Bitmap>,
}

impl<A> View<A> {
    pub(super) fn new(kind: Kind) -> Self {
        Self(Box::new(Parts {
            node: Node {
                kind,
                color: theme::TEXT,
                ..Node::default()
            },
            key: None,
            children: Vec::new(),
            listeners: Vec::new(),
            adapter: None,
            bitmap: None,
        }))
    }

    #[inline]
    pub(super) fn with(mut self, change: impl FnOnce(&mut Node)) -> Self {
        change(&mut self.0.node);
        self
    }

    /// Adds a view inside this one.
    pub fn child(mut self, child: View<A>) -> Self {
        self.0.children.push(child);
        self
    }

    /// Adds several views, or an `Option` of one.
    pub fn children(mut self, children: impl IntoIterator<Item = View<A>>) -> Self {
        self.0.children.extend(children);
        self
    }

    /// Applies `change` only if `condition` holds.
    pub fn when(self, condition: bool, change: impl FnOnce(Self) -> Self) -> Self {
        if condition { change(self) } else { self }
    }

    /// Tells the view from its siblings. Without a key it is known by its place among them, so
    /// give one to a view that may move while it has a scroll position, the focus or a finger.
    pub fn key(mut self, key: impl Hash) -> Self {
        let mut hasher = Fnv::default();
        key.hash(&mut hasher);
        self.0.key = Some(hasher.finish());
        self
    }

    /// Words for a view that shows none, by which `ui tap` finds it.
    pub fn description(self, words: impl Into<String>) -> Self {
        self.with(|node| node.description = words.into())
    }

    /// A number of dp, or a [`Size`].
    pub fn width(self, width: impl Into<Size>) -> Self {
        self.with(|node| node.width = width.into())
    }

    /// A number of dp, or a [`Size`].
    pub fn height(self, height: impl Into<Size>) -> Self {
        self.with(|node| node.height = height.into())
    }

    /// Sets both the width and the height.
    pub fn size(self, side: impl Into<Size> + Copy) -> Self {
        self.width(side).height(side)
    }

    /// As wide as the parent allows.
    pub fn fill_width(self) -> Self {
        self.width(Size::Fill)
    }

    /// As wide and as high as the parent allows.
    pub fn fill(self) -> Self {
        self.size(Size::Fill)
    }

    /// Its share of the room that is left over in a row or a column.
    pub fn weight(self, weight: i32) -> Self {
        self.with(|node| node.weight = weight)
    }

    /// The space inside its edges: `all`, `(x, y)` or `(left, top, right, bottom)`.
    pub fn padding(self, padding: impl Into<Insets>) -> Self {
        self.with(|node| node.padding = padding.into())
    }

    /// The space between its children.
    pub fn gap(self, gap: i32) -> Self {
        self.with(|node| node.gap = gap)
    }

    /// Where its children or its text go: across, then down.
    pub fn align(self, x: Align, y: Align) -> Self {
        self.with(|node| (node.align_x, node.align_y) = (x, y))
    }

    /// Puts its children or its text in the middle.
    pub fn center(self) -> Self {
        self.align(Align::Center, Align::Center)
    }

    /// Moves it from where layout put it, without moving its neighbours.
    pub fn offset(self, x: i32, y: i32) -> Self {
        self.with(|node| (node.offset_x, node.offset_y) = (x, y))
    }

    /// Fills it with a colour.
    pub fn background(self, color: Color) -> Self {
        self.with(|node| node.background = color)
    }

    /// Fills it with a colour that fades into another at the bottom.
    pub fn gradient(self, top: Color, bottom: Color) -> Self {
        self.with(|node| (node.background, node.background_end) = (top, bottom))
    }

    /// Draws a thin line round a view that has an opaque background.
    pub fn outline(self, color: Color) -> Self {
        self.with(|node| node.outline = color)
    }

    /// Rounds its corners.
    pub fn radius(self, radius: i32) -> Self {
        self.with(|node| node.radius = radius)
    }

    /// Rounds its ends completely, into a pill or a circle.
    pub fn round(self) -> Self {
        self.radius(1000)
    }

    /// The colour of its text or its drawing, and of its highlight while it is pressed.
    pub fn color(mut self, color: Color) -> Self {
        let node = &mut self.0.node;
        node.color = color;
        node.shapes.iter_mut().for_each(|shape| shape.color = color);
        self
    }

    /// The size of its text. [`theme`] has the usual ones.
    pub fn text_size(self, size: i32) -> Self {
        self.with(|node| node.text_size = size)
    }

    /// Makes its text heavier.
    pub fn medium(self) -> Self {
        self.with(|node| node.font_weight = FontWeight::Medium)
    }

    /// Cuts its text with an ellipsis after this many lines.
    pub fn max_lines(self, lines: i32) -> Self {
        self.with(|node| node.max_lines = lines)
    }

    /// Whether it is shown. It takes its room either way.
    pub fn visible(self, visible: bool) -> Self {
        self.with(|node| node.invisible = !visible)
    }
}

/// The FNV-1a hash, which makes view ids.
pub(super) struct Fnv(pub u64);

impl Default for Fnv {
    fn default() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }
}

impl Hasher for Fnv {
    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
