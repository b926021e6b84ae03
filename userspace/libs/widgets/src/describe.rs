//! The views in words, for `ui` and `uiautomator`. Android: `AccessibilityNodeInfo`.

use alloc::vec::Vec;
use app_abi::view::Kind;
use interfaces::ViewNode;

use crate::Widgets;
use crate::tree::{Index, View};

impl Widgets {
    /// The views on show, parents first, with those that scrolling would bring into sight.
    /// An empty container, such as a spacer, is left out.
    pub fn describe(&self) -> Vec<ViewNode> {
        let views = &self.tree.views;
        let mut telling = alloc::vec![false; views.len()];
        for (index, view) in views.iter().enumerate().rev() {
            let container = matches!(view.node.kind, Kind::Stack | Kind::Row | Kind::Column);
            let speaks = !container || view.is_clickable() || !view.node.description.is_empty();
            telling[index] |= speaks && self.is_on_show(index);
            telling[view.parent.unwrap_or(0)] |= telling[index];
        }
        (0..views.len())
            .filter(|&index| telling[index])
            .map(|index| self.info(index))
            .collect()
    }

    fn info(&self, index: Index) -> ViewNode {
        let view @ View { node, .. } = &self.tree.views[index];
        ViewNode {
            depth: self.tree.lineage(index).count() as i32 - 1,
            class_name: node.kind.class_name().into(),
            text: node.text.clone(),
            description: node.description.clone(),
            bounds: view.bounds,
            clickable: view.is_clickable(),
            scrollable: view.scroll_range > 0,
            checked: node.kind == Kind::Switch && node.value != 0,
            focused: self.focused == Some(node.id),
        }
    }

    /// Whether a view is neither invisible nor on another page.
    fn is_on_show(&self, index: Index) -> bool {
        self.tree.lineage(index).all(|index| {
            let view = &self.tree.views[index];
            let pager = view.parent.map(|parent| &self.tree.views[parent]);
            let pager = pager.filter(|parent| parent.node.kind == Kind::Pager);
            let shown = |pager: &View| pager.children[pager.node.value as usize] == index;
            !view.node.invisible && pager.is_none_or(shown)
        })
    }

    /// Finds the view whose text or description is `text`, scrolls it into sight, and gives it,
    /// cut to its part in sight. Of several, one that can be clicked wins, then text, then the
    /// frontmost.
    pub fn locate(&mut self, text: &str) -> Option<ViewNode> {
        let views = &self.tree.views;
        let shows = |&index: &Index| {
            let node = &views[index].node;
            (node.text == text || node.description == text) && self.is_on_show(index)
        };
        let clickable =
            |&index: &Index| self.tree.lineage(index).any(|at| views[at].is_clickable());
        let index = (0..views.len())
            .filter(shows)
            .max_by_key(|index| (clickable(index), views[*index].node.text == text))?;
        for ancestor in self.tree.lineage(index).skip(1).collect::<Vec<_>>() {
            let target = self.tree.views[index].bounds;
            let port = self.tree.views[ancestor].bounds;
            if self.tree.views[ancestor].scrolls() {
                let state = self.tree.state(ancestor);
                let (scroll, glide_to) = (state.scroll, state.glide_to);
                let below = (target.bottom - port.bottom).max(0);
                let position = match self.tree.views[ancestor].node.kind {
                    Kind::Pager => glide_to.unwrap_or(scroll),
                    _ => scroll + below.min(target.top - port.top),
                };
                self.scroll_to(ancestor, position);
                self.tree.position(self.window);
            }
        }
        let bounds = self.tree.views[index].in_sight();
        (!bounds.is_empty()).then(|| ViewNode {
            bounds,
            ..self.info(index)
        })
    }
}
