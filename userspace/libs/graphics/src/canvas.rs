//! Drawing into a buffer of pixels. Android: `Canvas`.

use libm::{ceilf, sqrtf};

use crate::pixel::{Mask, mix, premultiply, scale};
use crate::{Argb, Bitmap, Rect};

/// A buffer to draw in. A pixel is premultiplied `0xAARRGGBB`: B, G, R, A in memory.
pub struct Canvas<'a> {
    pixels: &'a mut [u32],
    width: usize,
    clip: Rect,
}

/// Porter and Duff's "source over".
#[inline(always)]
fn over(source: u32, below: u32) -> u32 {
    source + scale(below, 0xff - (source >> 24))
}

impl<'a> Canvas<'a> {
    /// A canvas over rows of `width` pixels.
    pub fn new(pixels: &'a mut [u32], width: usize) -> Self {
        let mut canvas = Self {
            pixels,
            width,
            clip: Rect::default(),
        };
        canvas.clip = canvas.bounds();
        canvas
    }

    fn bounds(&self) -> Rect {
        let height = self.pixels.len().checked_div(self.width).unwrap_or(0);
        Rect::at(0, 0, self.width as i32, height as i32)
    }

    /// From now on, touches no pixel outside `clip`.
    pub fn set_clip(&mut self, clip: Rect) {
        self.clip = clip.intersect(self.bounds());
    }

    /// The part of row `y` from `left` to `right` that is inside the clip.
    fn span(&mut self, y: i32, left: i32, right: i32) -> &mut [u32] {
        let span = Rect {
            left,
            top: y,
            right,
            bottom: y + 1,
        }
        .intersect(self.clip);
        if span.is_empty() {
            return &mut [];
        }
        &mut self.pixels[y as usize * self.width..][span.left as usize..span.right as usize]
    }

    fn fill_span(&mut self, y: i32, left: i32, right: i32, pixel: u32) {
        let span = self.span(y, left, right);
        if pixel >> 24 == 0xff {
            span.fill(pixel);
        } else {
            // With no branch in it, this loop does four pixels at a time.
            span.iter_mut()
                .for_each(|below| *below = over(pixel, *below));
        }
    }

    /// Makes all of the clip transparent.
    pub fn clear(&mut self) {
        for y in self.clip.top..self.clip.bottom {
            self.span(y, self.clip.left, self.clip.right).fill(0);
        }
    }

    /// Fills a rectangle with rounded corners, in a colour that fades from `top` to `bottom`.
    pub fn fill_round_rect(&mut self, rect: Rect, radius: i32, top: Argb, bottom: Argb) {
        let radius = radius.min(rect.width() / 2).min(rect.height() / 2);
        let (top, bottom) = (premultiply(top), premultiply(bottom));
        let rows = rect.intersect(self.clip);
        for y in rows.top..rows.bottom {
            let along = i64::from(y - rect.top) * 255 / i64::from(rect.height());
            let pixel = mix(top, bottom, along as u32);
            let from_edge = (y - rect.top).min(rect.bottom - 1 - y);
            let inset = if from_edge < radius {
                self.corners(rect, radius, y, from_edge, pixel)
            } else {
                0
            };
            self.fill_span(y, rect.left + inset, rect.right - inset, pixel);
        }
    }

    /// Draws the soft ends of one row, and says how far in its solid part begins.
    fn corners(&mut self, rect: Rect, radius: i32, y: i32, from_edge: i32, pixel: u32) -> i32 {
        let radius = radius as f32;
        let dy = radius - from_edge as f32 - 0.5;
        let reach = |radius: f32| sqrtf((radius * radius - dy * dy).max(0.0));
        let first = (radius - reach(radius + 0.5)).max(0.0) as i32;
        let solid = ceilf(radius - reach(radius - 0.5)) as i32;
        for inset in first..solid {
            let dx = radius - inset as f32 - 0.5;
            let coverage = (radius + 0.5 - sqrtf(dx * dx + dy * dy)).clamp(0.0, 1.0);
            let soft = scale(pixel, (coverage * 255.0) as u32);
            for x in [rect.left + inset, rect.right - 1 - inset] {
                self.fill_span(y, x, x + 1, soft);
            }
        }
        solid
    }

    /// Lays `source`, which has the size of `bounds`, over the canvas.
    fn compose<T: Copy>(&mut self, bounds: Rect, source: &[T], to_pixel: impl Fn(T) -> u32) {
        let area = bounds.intersect(self.clip);
        if area.is_empty() {
            return;
        }
        for y in area.top..area.bottom {
            let start = (y - bounds.top) * bounds.width() + area.left - bounds.left;
            let row = self.span(y, area.left, area.right);
            for (below, &value) in row.iter_mut().zip(&source[start as usize..]) {
                *below = over(to_pixel(value), *below);
            }
        }
    }

    /// Draws a bitmap with its top left corner at `x`, `y`.
    pub fn draw_bitmap(&mut self, bitmap: &Bitmap, x: i32, y: i32) {
        let bounds = Rect::at(x, y, bitmap.width(), bitmap.height());
        self.compose(bounds, bitmap.pixels(), |pixel| pixel);
    }

    pub(crate) fn draw_mask(&mut self, mask: &Mask, x: i32, y: i32, color: Argb) {
        let pixel = premultiply(color);
        self.compose(mask.bounds.offset(x, y), &mask.coverage, |part| {
            scale(pixel, part.into())
        });
    }
}
