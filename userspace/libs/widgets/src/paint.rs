//! What each kind of view looks like. Android: `onDraw` of each view class.

use alloc::{collections::BTreeMap, string::String, sync::Arc};
use app_abi::view::{Color, EventKind, Kind, Rect, ViewId, theme};
use graphics::{Bitmap, Density, DisplayList, Fonts, Item, Op, SharedBitmap};

use crate::layout::lines_of;
use crate::tree::{Tree, View};

/// The radius of a slider's knob, in dp.
pub(crate) const KNOB: i32 = 10;
/// Rounds the ends of a box completely.
const ROUND: i32 = i32::MAX;

/// Bitmaps at the sizes that they are shown in, by number, and by width, height and radius.
pub(crate) type Scaled = BTreeMap<(i32, [i32; 3]), Arc<Bitmap>>;

pub(crate) struct Painter<'a> {
    pub fonts: &'a mut Fonts,
    pub images: &'a BTreeMap<i32, Arc<Bitmap>>,
    /// From the last frame; only what this frame uses goes on into `scaled`.
    pub scaled_before: Scaled,
    pub scaled: &'a mut Scaled,
    pub density: Density,
    pub pressed: Option<ViewId>,
    pub focused: Option<ViewId>,
    pub list: &'a mut DisplayList,
}

impl Painter<'_> {
    pub fn record(mut self, tree: &Tree) {
        for view in tree.views.iter().filter(|view| !view.in_sight().is_empty()) {
            self.background(view);
            match view.node.kind {
                Kind::Text | Kind::Button => self.text(view),
                Kind::Image => self.image(view),
                Kind::Drawing => self.drawing(view),
                Kind::Switch => self.switch(view),
                Kind::Slider => self.slider(view),
                Kind::TextField => {
                    let state = tree.states.get(&view.node.id);
                    self.text_field(view, state.map_or(0, |state| state.after_cursor));
                }
                _ => {}
            }
        }
    }

    fn push(&mut self, view: &View, bounds: Rect, op: Op) {
        let clip = bounds.intersect(view.in_sight());
        self.list.push(Item { op, bounds, clip });
    }

    fn fill(&mut self, view: &View, bounds: Rect, radius: i32, color: Color) {
        self.push(view, bounds, Op::solid(radius, color.0));
    }

    fn background(&mut self, view: &View) {
        let node = &view.node;
        let (mut bounds, mut radius) = (view.bounds, node.radius);
        let focused = self.focused == Some(node.id);
        let (outline, pen) = if focused {
            (theme::PRIMARY, 2)
        } else {
            (node.outline, 1)
        };
        if outline.alpha() > 0 {
            let pen = self.density.to_pixels(pen).max(1);
            self.fill(view, bounds, radius, outline);
            bounds = bounds.inset(pen.into());
            radius = (radius - pen).max(0);
        }
        let top = node.background;
        let bottom = if node.background_end.alpha() > 0 {
            node.background_end
        } else {
            top
        };
        if top.alpha() | bottom.alpha() > 0 {
            let fade = Op::Box {
                radius,
                top: top.0,
                bottom: bottom.0,
            };
            self.push(view, bounds, fade);
        }
        if self.pressed == Some(node.id) && node.listens_for(EventKind::Click) {
            self.fill(view, view.bounds, node.radius, node.color.with_alpha(0x30));
        }
    }

    fn line(&mut self, view: &View, bounds: Rect, line: String, color: Color, within: Rect) {
        // A glyph may lean out of its line.
        let lean = view.node.text_size / 4;
        let clip = bounds.inset((-lean).into()).intersect(within);
        let (style, color) = (view.text_style(), color.0);
        let op = Op::Text { line, style, color };
        self.list.push(Item { op, bounds, clip });
    }

    fn text(&mut self, view: &View) {
        let (content, height) = (view.content(), view.text_style().line_height());
        let lines = lines_of(view, self.fonts, content.width());
        let used = height.saturating_mul(lines.len() as i32);
        let spare = content.height().saturating_sub(used);
        let mut top = content.top + view.node.align_y.lead(spare.max(0));
        for line in lines {
            if top >= view.clip.bottom {
                break;
            }
            let left = content.left + view.node.align_x.lead(content.width() - line.width);
            let bounds = Rect::at(left, top, line.width, height);
            self.line(view, bounds, line.text, view.node.color, view.in_sight());
            top += height;
        }
    }

    fn text_field(&mut self, view: &View, after_cursor: usize) {
        let (node, content, style) = (&view.node, view.content(), view.text_style());
        let height = style.line_height();
        let top = content.top + (content.height() - height) / 2;
        let before_cursor = &node.text[..cursor_at(&node.text, after_cursor)];
        let cursor = self.fonts.measure(style, before_cursor);
        // Text that is too long slides left, to keep the cursor in sight.
        let left = content.left - (cursor + 2 - content.width()).max(0);
        let (text, color) = match node.text.as_str() {
            "" => (node.description.as_str(), theme::MUTED),
            text => (text, node.color),
        };
        let bounds = Rect::at(left, top, self.fonts.measure(style, text), height);
        let within = content.intersect(view.clip);
        self.line(view, bounds, text.into(), color, within);
        if self.focused == Some(node.id) {
            let bar = Rect::at(left + cursor, top, 2, height);
            self.fill(view, bar, 0, theme::PRIMARY);
        }
    }

    fn image(&mut self, view: &View) {
        let Some(bitmap) = self.images.get(&view.node.image) else {
            return;
        };
        let bounds = fit(view.content(), bitmap.width(), bitmap.height());
        let (width, height, radius) = (bounds.width(), bounds.height(), view.node.radius);
        let key = (view.node.image, [width, height, radius]);
        let scaled = self.scaled.entry(key).or_insert_with(|| {
            if key.1 == [bitmap.width(), bitmap.height(), 0] {
                return bitmap.clone();
            }
            let make = || bitmap.scaled(width, height).rounded(radius).into();
            self.scaled_before.remove(&key).unwrap_or_else(make)
        });
        let image = Op::Image(SharedBitmap(scaled.clone()));
        self.push(view, bounds, image);
    }

    fn drawing(&mut self, view: &View) {
        let bounds = fit(view.content(), 1, 1);
        let scale = bounds.width() as f32 / view.node.count as f32;
        for shape in &view.node.shapes {
            let path = Op::Path {
                data: shape.path.clone(),
                scale,
                pen: shape.stroke as f32 / 100.0 * scale,
                color: shape.color.0,
            };
            self.push(view, bounds, path);
        }
    }

    fn switch(&mut self, view: &View) {
        let (track, on) = (view.content(), view.node.value != 0);
        let color = if on { theme::PRIMARY } else { theme::OUTLINE };
        self.fill(view, track, ROUND, color);
        let side = track.height();
        let left = if on { track.right - side } else { track.left };
        let margin = self.density.to_pixels(3);
        let knob = Rect::at(left, track.top, side, side).inset(margin.into());
        self.fill(view, knob, ROUND, Color::WHITE);
    }

    fn slider(&mut self, view: &View) {
        let [knob, half] = [KNOB, 2].map(|dp| self.density.to_pixels(dp));
        let rail = view.content().inset((knob, 0).into());
        let track = Rect::at(rail.left, rail.center().1 - half, rail.width(), 2 * half);
        let along = i64::from(rail.width()) * i64::from(view.node.value);
        let x = rail.left + (along / i64::from(view.node.count)) as i32;
        self.fill(view, track, ROUND, theme::OUTLINE);
        self.fill(view, Rect { right: x, ..track }, ROUND, theme::PRIMARY);
        let knob = Rect::at(x - knob, rail.center().1 - knob, 2 * knob, 2 * knob);
        self.fill(view, knob, ROUND, theme::PRIMARY);
    }
}

/// The byte of `text` that has this many characters from it to the end.
pub(crate) fn cursor_at(text: &str, after_cursor: usize) -> usize {
    text.char_indices()
        .rev()
        .take(after_cursor)
        .last()
        .map_or(text.len(), |(at, _)| at)
}

/// The largest rectangle of these proportions in the middle of `room`.
fn fit(room: Rect, width: i32, height: i32) -> Rect {
    let tallest = i64::from(room.width()) * i64::from(height) / i64::from(width);
    let fitted_height = tallest.min(room.height().into());
    let fitted_width = fitted_height * i64::from(width) / i64::from(height);
    let (width, height) = (fitted_width as i32, fitted_height as i32);
    let (x, y) = room.center();
    Rect::at(x - width / 2, y - height / 2, width, height)
}
