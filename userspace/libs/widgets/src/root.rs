//! The top of a window's views. Android: `ViewRootImpl`, without its calls to other processes.

use alloc::{collections::BTreeMap, sync::Arc, vec::Vec};
use app_abi::view::{Event, EventKind, Kind, Node, Rect, ViewId};
use core::mem;

use crate::display_list::{self, Item};
use crate::graphics::{Bitmap, Canvas, Fonts};
use crate::input::Gesture;
use crate::layout::Layout;
use crate::paint::{Painter, Scaled};
use crate::tree::{Density, Index, Tree};

/// The dots per inch at which a screen of 480×800 pixels is 384×640 dp.
pub const DEFAULT_DENSITY: i32 = 200;

/// One window's views.
///
/// Each turn of the main loop goes: give it content, input or the time; hand
/// [`take_events`](Self::take_events) to the app; [`perform_traversals`](Self::perform_traversals);
/// and [`draw`](Self::draw) the damage, if there is any.
pub struct ViewRoot {
    content: Node,
    images: BTreeMap<i32, Arc<Bitmap>>,
    scaled: Scaled,
    frame: Vec<Item>,
    needs_layout: bool,
    /// Damage that comparing frames would not show.
    invalid: Rect,
    events: Vec<Event>,
    pub(crate) window: Rect,
    pub(crate) density: Density,
    pub(crate) tree: Tree,
    pub(crate) gesture: Option<Gesture>,
    pub(crate) focused: Option<ViewId>,
    /// When gliding views last moved, if any is gliding.
    pub(crate) last_step: Option<u64>,
}

impl ViewRoot {
    /// An empty window of this many pixels, at `density` dots per inch.
    pub fn new(width: i32, height: i32, density: i32) -> Self {
        let window = Rect::at(0, 0, width, height);
        Self {
            content: Node::default(),
            images: BTreeMap::new(),
            scaled: Scaled::new(),
            frame: Vec::new(),
            needs_layout: true,
            invalid: window,
            events: Vec::new(),
            window,
            density: Density::new(density),
            tree: Tree::default(),
            gesture: None,
            focused: None,
            last_step: None,
        }
    }

    /// Its width and height, in pixels.
    pub fn size(&self) -> (i32, i32) {
        (self.window.width(), self.window.height())
    }

    /// Sets the window's size and density. If they are new, all of it is damaged.
    pub fn resize(&mut self, width: i32, height: i32, density: i32) {
        let (window, density) = (Rect::at(0, 0, width, height), Density::new(density));
        if (window, density) != (self.window, self.density) {
            (self.window, self.density, self.invalid) = (window, density, window);
            self.needs_layout = true;
        }
    }

    /// Shows a new description. `image` finds the bitmaps that it names.
    pub fn set_content(&mut self, content: Node, image: impl Fn(i32) -> Option<Arc<Bitmap>>) {
        self.images.clear();
        let mut nodes = alloc::vec![&content];
        while let Some(node) = nodes.pop() {
            nodes.extend(&node.children);
            if node.kind == Kind::Image {
                self.images
                    .extend(image(node.image).map(|bitmap| (node.image, bitmap)));
            }
        }
        self.content = content;
        self.needs_layout = true;
    }

    /// The width and height that the content wants, for a window that wraps it.
    pub fn measure(&mut self, fonts: &mut Fonts, max_width: i32, max_height: i32) -> (i32, i32) {
        let tree = &mut Tree::default();
        tree.rebuild(self.content.clone(), self.density);
        let mut layout = Layout {
            tree,
            fonts,
            images: &self.images,
            density: self.density,
        };
        layout.measure(0, [max_width, max_height]).into()
    }

    /// Lays the views out if that is needed, and records the next frame. Gives the part of the
    /// window that differs from the last frame, which may be empty.
    pub fn perform_traversals(&mut self, fonts: &mut Fonts) -> Rect {
        let density = self.density;
        if mem::take(&mut self.needs_layout) {
            self.tree.rebuild(self.content.clone(), density);
            Layout {
                tree: &mut self.tree,
                fonts,
                images: &self.images,
                density,
            }
            .run(self.window);
            self.focused = self.focused.filter(|&id| self.tree.find(id).is_some());
            self.settle_scrolling();
        }
        self.tree.position(self.window);
        self.report_rows_in_sight();
        let painter = Painter {
            fonts,
            images: &self.images,
            scaled_before: mem::take(&mut self.scaled),
            scaled: &mut self.scaled,
            density,
            pressed: self.gesture.as_ref().and_then(Gesture::pressed),
            focused: self.focused,
            items: Vec::new(),
        };
        let before = mem::replace(&mut self.frame, painter.record(&self.tree));
        display_list::damage(&before, &self.frame).union(mem::take(&mut self.invalid))
    }

    /// Whether the recorded frame hides all that is behind the window.
    pub fn is_opaque(&self) -> bool {
        (self.frame.iter()).any(|item| item.is_opaque_over(self.window))
    }

    /// Draws `area` of the recorded frame, replacing what the canvas held there.
    pub fn draw(&self, canvas: &mut Canvas, area: Rect, fonts: &mut Fonts) {
        display_list::replay(&self.frame, area.intersect(self.window), canvas, fonts);
    }

    /// What has happened to the views since this was last called.
    pub fn take_events(&mut self) -> Vec<Event> {
        mem::take(&mut self.events)
    }

    /// Tells the app of `event` on a view, if it listens for that.
    pub(crate) fn emit(&mut self, index: Index, kind: EventKind, event: Event) {
        let view = &self.tree.views[index];
        if view.node.listens_for(kind) {
            self.events.push(Event {
                kind,
                view: view.node.id,
                bounds: view.bounds,
                ..event
            });
        }
    }
}
