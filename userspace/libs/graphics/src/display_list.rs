//! A frame as a list of things to draw. Android: a `RenderNode`'s display list.
//!
//! Differs from Android: comparing two lists gives the damage, so no view has to say which of its
//! pixels changed.

use alloc::{string::String, sync::Arc, vec::Vec};

use crate::{Argb, Bitmap, Canvas, Fonts, Rect, TextStyle};

/// A bitmap that equals only itself, so that comparing frames compares no pixels.
pub struct SharedBitmap(pub Arc<Bitmap>);

impl PartialEq for SharedBitmap {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// What an [`Item`] draws. All but a box start at the top left corner of its bounds.
#[derive(PartialEq)]
pub enum Op {
    /// Fills the bounds.
    Box {
        /// Of the corners.
        radius: i32,
        /// The colour of the first row.
        top: Argb,
        /// The colour that it fades to.
        bottom: Argb,
    },
    /// One line of text.
    Text {
        /// Its characters.
        line: String,
        /// Their size and weight.
        style: TextStyle,
        /// Their colour.
        color: Argb,
    },
    /// A bitmap, at its own size.
    Image(SharedBitmap),
    /// An outline. One that has a mistake, or is larger than a bitmap may be, draws nothing.
    Path {
        /// SVG path data.
        data: String,
        /// Pixels to its unit.
        scale: f32,
        /// The width of a round pen in pixels, or 0 to fill the outline.
        pen: f32,
        /// Its colour.
        color: Argb,
    },
}

impl Op {
    /// A box of one colour.
    pub fn solid(radius: i32, color: Argb) -> Self {
        Self::Box {
            radius,
            top: color,
            bottom: color,
        }
    }
}

/// One thing to draw.
#[derive(PartialEq)]
pub struct Item {
    /// What.
    pub op: Op,
    /// Where.
    pub bounds: Rect,
    /// The only pixels that it may touch.
    pub clip: Rect,
}

impl Item {
    fn is_opaque_over(&self, area: Rect) -> bool {
        let Op::Box {
            radius: 0,
            top,
            bottom,
        } = self.op
        else {
            return false;
        };
        (top & bottom) >> 24 == 0xff && self.clip.covers(area) && self.bounds.covers(area)
    }
}

/// All that one frame shows, from back to front.
#[derive(Default)]
pub struct DisplayList(Vec<Item>);

impl DisplayList {
    /// Adds an item in front of the others.
    #[inline]
    pub fn push(&mut self, item: Item) {
        self.0.push(item);
    }

    /// Whether it hides all that is behind `area`.
    pub fn is_opaque_over(&self, area: Rect) -> bool {
        self.0.iter().any(|item| item.is_opaque_over(area))
    }

    /// A rectangle outside which this frame looks the same as an earlier one.
    pub fn damage_since(&self, earlier: &Self) -> Rect {
        let (old, new) = (&earlier.0, &self.0);
        // An item that comes or goes shifts all after it, so the common end is set aside first.
        let from_the_end = old.iter().rev().zip(new.iter().rev());
        let tail = from_the_end.take_while(|(old, new)| old == new).count();
        let (old, new) = (&old[..old.len() - tail], &new[..new.len() - tail]);
        let pairs = (0..old.len().max(new.len())).map(|at| [old.get(at), new.get(at)]);
        let changed = pairs.filter(|[old, new]| old != new).flatten().flatten();
        changed.fold(Rect::default(), |area, item| area.union(item.clip))
    }

    /// Draws the part of the frame that is in `area`, replacing what the canvas held there.
    pub fn replay(&self, canvas: &mut Canvas, area: Rect, fonts: &mut Fonts) {
        // Nothing behind an opaque item need be drawn.
        let backmost = self.0.iter().rposition(|item| item.is_opaque_over(area));
        if backmost.is_none() {
            canvas.set_clip(area);
            canvas.clear();
        }
        for Item { op, bounds, clip } in &self.0[backmost.unwrap_or(0)..] {
            if clip.intersect(area).is_empty() {
                continue;
            }
            canvas.set_clip(clip.intersect(area));
            let (x, y) = (bounds.left, bounds.top);
            match op {
                &Op::Box {
                    radius,
                    top,
                    bottom,
                } => canvas.fill_round_rect(*bounds, radius, top, bottom),
                Op::Text { line, style, color } => fonts.draw(canvas, (x, y), line, *style, *color),
                Op::Image(bitmap) => canvas.draw_bitmap(&bitmap.0, x, y),
                Op::Path {
                    data,
                    scale,
                    pen,
                    color,
                } => canvas.draw_mask(fonts.paths.mask(data, *scale, *pen), x, y, *color),
            }
        }
    }
}
