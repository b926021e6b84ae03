//! One window's widgets, as plain state: it does no I/O, is told the time, and calls no app.

use alloc::{collections::BTreeMap, sync::Arc, vec::Vec};
use app_abi::view::{Event, EventKind, Kind, Node, Rect, ViewId};
use core::mem;
use graphics::{Bitmap, Density, DisplayList, Fonts};
use window::WindowMetrics;

use crate::bitmaps;
use crate::input::Gesture;
use crate::layout::Layout;
use crate::paint::{Painter, Scaled};
use crate::tree::{Index, Tree};

/// A description, laid out, with what the user is doing to it.
///
/// Each turn of the main loop goes: give it content, input or the time; hand
/// [`take_events`](Self::take_events) to the app; and [`record`](Self::record) a frame.
#[derive(Default)]
pub struct Widgets {
    content: Node,
    images: BTreeMap<i32, Arc<Bitmap>>,
    scaled: Scaled,
    /// What the tree was laid out for. `None` if the content is newer than the tree.
    laid_out: Option<WindowMetrics>,
    events: Vec<Event>,
    pub(crate) window: Rect,
    pub(crate) density: Density,
    pub(crate) tree: Tree,
    pub(crate) gesture: Option<Gesture>,
    pub(crate) focused: Option<ViewId>,
    /// When gliding views last moved, if any is gliding.
    pub(crate) last_step: Option<u64>,
}

impl Widgets {
    /// Takes a new description, and holds on to the bitmaps that it names.
    pub fn set_content(&mut self, content: Node) {
        self.images.clear();
        let mut nodes = alloc::vec![&content];
        while let Some(node) = nodes.pop() {
            nodes.extend(&node.children);
            if node.kind == Kind::Image {
                let found = bitmaps::find(node.image);
                self.images.extend(found.map(|bitmap| (node.image, bitmap)));
            }
        }
        self.content = content;
        self.laid_out = None;
    }

    /// How much of `room` the content wants, for a window that wraps it.
    pub fn measure(&self, room: WindowMetrics, fonts: &mut Fonts) -> WindowMetrics {
        let tree = &mut Tree::default();
        tree.rebuild(self.content.clone(), room.density);
        let mut layout = Layout {
            tree,
            fonts,
            images: &self.images,
            density: room.density,
        };
        let [width, height] = layout.measure(0, [room.width, room.height]);
        WindowMetrics {
            width,
            height,
            ..room
        }
    }

    /// Lays the views out if that is needed, and adds what they look like to `list`.
    pub fn record(&mut self, metrics: WindowMetrics, fonts: &mut Fonts, list: &mut DisplayList) {
        if self.laid_out != Some(metrics) {
            self.lay_out(metrics, fonts);
        }
        self.tree.position(self.window);
        self.report_rows_in_sight();
        let painter = Painter {
            fonts,
            images: &self.images,
            scaled_before: mem::take(&mut self.scaled),
            scaled: &mut self.scaled,
            density: self.density,
            pressed: self.gesture.as_ref().and_then(Gesture::pressed),
            focused: self.focused,
            list,
        };
        painter.record(&self.tree);
    }

    fn lay_out(&mut self, metrics: WindowMetrics, fonts: &mut Fonts) {
        self.laid_out = Some(metrics);
        self.window = metrics.bounds();
        self.density = metrics.density;
        self.tree.rebuild(self.content.clone(), self.density);
        let mut layout = Layout {
            tree: &mut self.tree,
            fonts,
            images: &self.images,
            density: self.density,
        };
        layout.run(self.window);
        self.focused = self.focused.filter(|&id| self.tree.find(id).is_some());
        self.settle_scrolling();
    }

    /// What has happened to the views since this was last called.
    pub fn take_events(&mut self) -> Vec<Event> {
        mem::take(&mut self.events)
    }

    /// Queues an event of a view, if the app listens for it, and lends it to be filled in.
    pub(crate) fn emit(&mut self, index: Index, kind: EventKind) -> Option<&mut Event> {
        let view = &self.tree.views[index];
        if !view.node.listens_for(kind) {
            return None;
        }
        Some(self.events.push_mut(Event {
            kind,
            view: view.node.id,
            bounds: view.bounds,
            ..Event::default()
        }))
    }

    /// The user asks for another value.
    pub(crate) fn emit_change(&mut self, index: Index, value: i32) {
        if let Some(event) = self.emit(index, EventKind::Change) {
            event.value = value;
        }
    }
}
