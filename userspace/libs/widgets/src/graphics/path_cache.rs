//! Outlines that were drawn lately, so that scrolling a grid of icons only copies pixels.
//! Android: the bitmap that a `VectorDrawable` caches.

use alloc::{collections::BTreeMap, string::String};
use app_abi::view::Shape;

use super::{Canvas, Mask, rasterize};

/// The cache starts again when it holds this many bytes.
const MAX_BYTES: usize = 384 * 1024;

#[derive(Default)]
pub(crate) struct PathCache {
    /// By the bits of the scale, the pen and the path.
    masks: BTreeMap<(u32, i32, String), Mask>,
    bytes: usize,
}

impl PathCache {
    /// Draws `shape` with its origin at `x`, `y`, at `scale` pixels to the unit.
    pub fn draw(&mut self, canvas: &mut Canvas, (x, y): (i32, i32), shape: &Shape, scale: f32) {
        if self.bytes > MAX_BYTES {
            *self = Self::default();
        }
        let key = (scale.to_bits(), shape.stroke, shape.path.clone());
        let mask = self.masks.entry(key).or_insert_with(|| {
            let mask = rasterize(shape, scale).unwrap_or_default();
            self.bytes += mask.coverage.len() + shape.path.len() + size_of::<Mask>();
            mask
        });
        canvas.draw_mask(mask, x, y, shape.color);
    }
}
