//! A frame as a list of things to draw. Android: a `RenderNode`'s display list.
//!
//! Comparing two lists gives the damage, so no view has to say that it changed.

use alloc::{string::String, sync::Arc};
use app_abi::view::{Color, Rect, Shape};

use crate::graphics::{Bitmap, Canvas, Fonts, TextStyle};

/// A bitmap that equals only itself, so that comparing frames compares no pixels.
pub(crate) struct Picture(pub Arc<Bitmap>);

impl PartialEq for Picture {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(PartialEq)]
pub(crate) enum Op {
    Box {
        radius: i32,
        top: Color,
        bottom: Color,
    },
    Text {
        line: String,
        style: TextStyle,
        color: Color,
    },
    Image(Picture),
    Shape {
        shape: Shape,
        scale: f32,
    },
}

#[derive(PartialEq)]
pub(crate) struct Item {
    pub op: Op,
    pub bounds: Rect,
    /// The only pixels that it may touch.
    pub clip: Rect,
}

impl Item {
    pub fn is_opaque_over(&self, area: Rect) -> bool {
        let Op::Box {
            radius: 0,
            top,
            bottom,
        } = self.op
        else {
            return false;
        };
        top.alpha() & bottom.alpha() == 0xff && self.clip.intersect(area) == area
    }
}

/// A rectangle outside which the two frames look the same.
pub(crate) fn damage(old: &[Item], new: &[Item]) -> Rect {
    let same = |(old, new): &(&Item, &Item)| old == new;
    let tail = old
        .iter()
        .rev()
        .zip(new.iter().rev())
        .take_while(same)
        .count();
    let (old, new) = (&old[..old.len() - tail], &new[..new.len() - tail]);
    let changed = (0..old.len().max(new.len())).map(|at| [old.get(at), new.get(at)]);
    let items = changed.filter(|[old, new]| old != new).flatten().flatten();
    items.fold(Rect::default(), |area, item| area.union(item.clip))
}

/// Draws the part of a frame that is in `area`.
pub(crate) fn replay(items: &[Item], area: Rect, canvas: &mut Canvas, fonts: &mut Fonts) {
    let backmost = items.iter().rposition(|item| item.is_opaque_over(area));
    if backmost.is_none() {
        canvas.set_clip(area);
        canvas.clear();
    }
    for Item { op, bounds, clip } in &items[backmost.unwrap_or(0)..] {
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
            Op::Image(picture) => canvas.draw_bitmap(&picture.0, x, y),
            Op::Shape { shape, scale } => fonts.paths.draw(canvas, (x, y), shape, *scale),
        }
    }
}
