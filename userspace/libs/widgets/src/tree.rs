//! The views of one window, in the order that they are drawn. Android: `View` and `ViewGroup`.

use alloc::{collections::BTreeMap, vec::Vec};
use app_abi::view::{FontWeight, Insets, Kind, Node, Rect, Size, ViewId};
use core::{iter::successors, ops::Range};
use graphics::{Density, TextStyle};

const MAX_WEIGHT: i32 = 1 << 14;
const MAX_TEXT_SIZE: i32 = 256;
const MAX_LIST_HEIGHT: i32 = 1 << 29;

/// Turns every length of a node into pixels, and brings its numbers into range.
fn normalize(node: &mut Node, density: Density) {
    let Insets {
        left,
        top,
        right,
        bottom,
    } = &mut node.padding;
    let lengths = [
        &mut node.gap,
        &mut node.radius,
        &mut node.row_height,
        &mut node.text_size,
    ];
    for length in [left, top, right, bottom].into_iter().chain(lengths) {
        *length = density.to_pixels(*length).max(0);
    }
    for size in [&mut node.width, &mut node.height] {
        if let Size::Exact(length) = size {
            *length = density.to_pixels(*length);
        }
    }
    node.offset_x = density.to_pixels(node.offset_x);
    node.offset_y = density.to_pixels(node.offset_y);
    node.text_size = node.text_size.min(MAX_TEXT_SIZE);
    node.weight = node.weight.clamp(0, MAX_WEIGHT);
    node.row_height = node.row_height.max(1);
    node.count = match node.kind {
        Kind::List => node.count.clamp(0, MAX_LIST_HEIGHT / node.row_height),
        Kind::Grid => node.count.clamp(1, 64),
        _ => node.count.max(1),
    };
    node.value = match node.kind {
        Kind::Pager => node.value.min(node.children.len() as i32 - 1).max(0),
        _ => node.value.clamp(0, node.count),
    };
}

/// An index into [`Tree::views`].
pub(crate) type Index = usize;

pub(crate) struct View {
    /// Its description in pixels, without the children.
    pub node: Node,
    pub parent: Option<Index>,
    pub children: Vec<Index>,
    /// Where layout put it, from its parent's corner.
    pub frame: Rect,
    /// How far it can scroll.
    pub scroll_range: i32,
    /// Where it is in the window, after scrolling.
    pub bounds: Rect,
    /// The part of the window that its scrolling ancestors let it draw in.
    pub clip: Rect,
}

impl View {
    pub fn text_style(&self) -> TextStyle {
        TextStyle {
            size: self.node.text_size,
            medium: self.node.font_weight == FontWeight::Medium,
        }
    }

    pub fn content(&self) -> Rect {
        self.bounds.inset(self.node.padding)
    }

    pub fn in_sight(&self) -> Rect {
        self.bounds.intersect(self.clip)
    }

    pub fn scrolls(&self) -> bool {
        matches!(self.node.kind, Kind::Scroll | Kind::List | Kind::Pager)
    }
}

/// What a view remembers from one description to the next.
#[derive(Default)]
pub(crate) struct State {
    /// How far it is scrolled: sideways for a pager, down for the others.
    pub scroll: i32,
    /// The scroll position that it is gliding to.
    pub glide_to: Option<i32>,
    /// How far a finger has pulled it sideways.
    pub swipe: i32,
    /// The rows of a list that the app was last told are in sight.
    pub rows: Option<Range<i32>>,
    /// How many characters of a text field come after the cursor.
    pub after_cursor: usize,
}

#[derive(Default)]
pub(crate) struct Tree {
    pub views: Vec<View>,
    pub states: BTreeMap<ViewId, State>,
    by_id: BTreeMap<ViewId, Index>,
}

impl Tree {
    /// Replaces the views. Those that are still there keep their state.
    pub fn rebuild(&mut self, root: Node, density: Density) {
        self.views.clear();
        self.by_id.clear();
        self.add(root, None, density);
        self.states.retain(|id, _| self.by_id.contains_key(id));
    }

    fn add(&mut self, mut node: Node, parent: Option<Index>, density: Density) -> Index {
        normalize(&mut node, density);
        let (index, nowhere) = (self.views.len(), Rect::default());
        let children = core::mem::take(&mut node.children);
        self.by_id.insert(node.id, index);
        self.views.push(View {
            node,
            parent,
            children: Vec::new(),
            frame: nowhere,
            scroll_range: 0,
            bounds: nowhere,
            clip: nowhere,
        });
        let children = children
            .into_iter()
            .map(|child| self.add(child, Some(index), density));
        self.views[index].children = children.collect();
        index
    }

    pub fn find(&self, id: ViewId) -> Option<Index> {
        self.by_id.get(&id).copied()
    }

    pub fn state(&mut self, index: Index) -> &mut State {
        self.states.entry(self.views[index].node.id).or_default()
    }

    /// A view, then its parent, and so on up to the root.
    pub fn lineage(&self, index: Index) -> impl Iterator<Item = Index> {
        successors(Some(index), |&index| self.views[index].parent)
    }

    /// The frontmost view at a point that `wanted` accepts.
    pub fn hit(&self, x: i32, y: i32, wanted: impl Fn(&View) -> bool) -> Option<Index> {
        self.views
            .iter()
            .rposition(|view| view.in_sight().contains(x, y) && wanted(view))
    }

    /// Works out `bounds` and `clip` from the frames and the scroll positions.
    pub fn position(&mut self, window: Rect) {
        for index in 0..self.views.len() {
            let (mut x, mut y, mut clip) = (0, 0, window);
            if let Some(parent) = self.views[index].parent.map(|parent| &self.views[parent]) {
                let state = self.states.get(&parent.node.id);
                let scroll = state.map_or(0, |state| state.scroll);
                (x, y) = (parent.bounds.left, parent.bounds.top);
                if parent.node.kind == Kind::Pager {
                    x -= scroll;
                } else {
                    y -= scroll;
                }
                clip = if parent.scrolls() {
                    parent.in_sight()
                } else {
                    parent.clip
                };
            }
            let view = &mut self.views[index];
            let state = self.states.get(&view.node.id);
            x += view.node.offset_x + state.map_or(0, |state| state.swipe);
            y += view.node.offset_y;
            view.bounds = view.frame.offset(x, y);
            view.clip = if view.node.invisible {
                Rect::default()
            } else {
                clip
            };
        }
    }
}
