//! The app's half of a window: descriptions go out, and events find their listeners.

use alloc::{collections::BTreeMap, vec::Vec};
use app_abi::view::{Event, EventKind, Kind, Node, ViewId};
use core::hash::{Hash, Hasher};
use core::mem;

use super::builder::{Fnv, Listener, Parts, View};
use crate::{Bitmap, Context};

/// How much of a new list is described before the toolkit has said what is in sight, in dp.
const FIRST_SIGHT: i32 = 640;

/// The listeners and bitmaps of the views in one window. The SDK keeps one for each; an app needs
/// it only to look at its own screens in a test.
pub struct ViewTree<A> {
    listeners: BTreeMap<(ViewId, u64), Listener<A>>,
    /// The first row in sight of each list, and how many are.
    rows: BTreeMap<ViewId, (i32, i32)>,
    bitmaps: Vec<Bitmap>,
    /// Those of the last description, which the toolkit shows until it gets this one.
    old_bitmaps: Vec<Bitmap>,
}

impl<A> Default for ViewTree<A> {
    fn default() -> Self {
        Self::new()
    }
}

impl<A> ViewTree<A> {
    /// A window with no views.
    pub const fn new() -> Self {
        Self {
            listeners: BTreeMap::new(),
            rows: BTreeMap::new(),
            bitmaps: Vec::new(),
            old_bitmaps: Vec::new(),
        }
    }

    /// Takes over the listeners of `view`, and gives what the toolkit needs of it.
    pub fn update(&mut self, state: &A, view: View<A>) -> Node {
        self.listeners.clear();
        self.old_bitmaps = mem::take(&mut self.bitmaps);
        let rows = mem::take(&mut self.rows);
        self.add(state, view, (0, 0), &rows)
    }

    /// `place` is the parent's id and the view's number among its siblings.
    fn add(
        &mut self,
        state: &A,
        view: View<A>,
        place: (ViewId, usize),
        old_rows: &BTreeMap<ViewId, (i32, i32)>,
    ) -> Node {
        let Parts {
            mut node,
            key,
            mut children,
            listeners,
            adapter,
            bitmap,
        } = *view.0;
        let id = child_id(place.0, key.unwrap_or(place.1 as u64), node.kind);
        node.id = id;
        self.bitmaps.extend(bitmap);
        for (kind, listener) in listeners {
            self.listeners.insert((id, kind.bit()), listener);
        }
        for (number, foreign) in node.children.iter_mut().enumerate() {
            disarm(foreign, id, number);
        }
        let mut first = 0;
        if let Some(adapter) = adapter {
            let guess = (0, FIRST_SIGHT / node.row_height.max(1) + 2);
            let (from, count) = old_rows.get(&id).copied().unwrap_or(guess);
            self.rows.insert(id, (from, count));
            node.value = from.min(node.count - count).max(0);
            first = node.value as usize;
            let end = (node.value + count).min(node.count) as usize;
            children = (first..end).map(|row| adapter(state, row)).collect();
        }
        for (number, child) in (first..).zip(children) {
            let child = self.add(state, child, (id, number), old_rows);
            node.children.push(child);
        }
        node
    }

    /// Calls the listener that `event` is for, if its view is still there.
    pub fn dispatch(&mut self, state: &mut A, context: &Context<A>, event: &Event) {
        if event.kind == EventKind::RowsInSight {
            self.rows.insert(event.view, (event.value, event.count));
        } else if let Some(listener) = self.listeners.get(&(event.view, event.kind.bit())) {
            listener(state, context, event);
        }
    }
}

fn child_id(parent: ViewId, key: u64, kind: Kind) -> ViewId {
    let mut hasher = Fnv::default();
    (parent, key, kind as u8).hash(&mut hasher);
    hasher.finish()
}

/// Leaves another app's views only their looks: no ids, events or bitmaps of this window.
fn disarm(node: &mut Node, parent: ViewId, number: usize) {
    if !matches!(
        node.kind,
        Kind::Column | Kind::Row | Kind::Grid | Kind::Text | Kind::Drawing
    ) {
        node.kind = Kind::Stack;
    }
    node.id = child_id(parent, number as u64, node.kind);
    node.listens = 0;
    node.offset_x = 0;
    node.offset_y = 0;
    for (number, child) in node.children.iter_mut().enumerate() {
        disarm(child, node.id, number);
    }
}

/// Views that one process describes and another shows, as a widget's are. Android: `RemoteViews`.
///
/// Only containers, text and drawings make the trip, and no listeners.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RemoteViews(Node);

impl RemoteViews {
    /// The most bytes that the views may take.
    pub const MAX_BYTES: usize = 16 * 1024;
    /// How deep they may nest.
    pub const MAX_DEPTH: usize = 12;

    /// Describes `view` for another process.
    pub fn new(view: View<()>) -> Self {
        Self(ViewTree::new().update(&(), view))
    }

    /// The form in which they travel.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    /// The reverse of [`to_bytes`](Self::to_bytes), unless they are damaged or over a limit.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        fn depth(node: &Node) -> usize {
            1 + node.children.iter().map(depth).max().unwrap_or(0)
        }
        let node = (bytes.len() <= Self::MAX_BYTES).then(|| Node::from_bytes(bytes).ok())??;
        (depth(&node) <= Self::MAX_DEPTH).then_some(Self(node))
    }

    /// The views, to put among the host's own. They are cut off at the edges of the result.
    pub fn apply<A>(&self) -> View<A> {
        // A pager gives its one page exactly its own size, and clips.
        View::new(Kind::Pager).with(|node| node.children.push(self.0.clone()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::view::{button, column, list, text};

    fn describe(view: View<()>) -> Node {
        ViewTree::new().update(&(), view)
    }

    #[test]
    fn a_view_with_a_key_keeps_its_id_when_it_moves() {
        let before = describe(column().child(text("a").key("a")).child(text("b")));
        let after = describe(column().child(text("b")).child(text("a").key("a")));
        assert_eq!(before.children[0].id, after.children[1].id);
        assert_ne!(before.children[1].id, after.children[0].id);
    }

    #[test]
    fn a_list_describes_only_the_rows_in_sight() {
        let rows = |count| list(count, 64, |_, row| text(row.to_string()));
        let mut tree = ViewTree::new();
        let top = tree.update(&(), rows(100_000));
        assert_eq!(top.children.len(), 12);

        tree.rows.insert(top.id, (500, 3));
        let texts = |node: Node| Vec::from_iter(node.children.into_iter().map(|row| row.text));
        assert_eq!(
            texts(tree.update(&(), rows(100_000))),
            ["500", "501", "502"]
        );
        assert_eq!(texts(tree.update(&(), rows(2))), ["0", "1"]);
    }

    #[test]
    fn remote_views_lose_their_listeners_and_keep_their_text() {
        let sent = column()
            .child(text("12:00"))
            .child(button("x").on_click(|_, _| ()));
        let received = RemoteViews::from_bytes(&RemoteViews::new(sent).to_bytes()).unwrap();
        let shown = &describe(received.apply()).children[0];
        assert_eq!(shown.children[0].text, "12:00");
        assert_eq!(shown.children[1].listens, 0);
    }

    #[test]
    fn remote_views_that_are_damaged_deep_or_large_are_refused() {
        let deep = (0..RemoteViews::MAX_DEPTH).fold(text("x"), |inner, _| column().child(inner));
        let large = text("x".repeat(RemoteViews::MAX_BYTES));
        for view in [deep, large] {
            assert_eq!(
                RemoteViews::from_bytes(&RemoteViews::new(view).to_bytes()),
                None
            );
        }
        assert_eq!(RemoteViews::from_bytes(&[3, 9]), None);
    }
}
