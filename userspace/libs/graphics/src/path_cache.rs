//! Outlines that were drawn lately, so that scrolling a grid of icons only copies pixels.
//! Android: the bitmap that a `VectorDrawable` caches.

use alloc::{collections::BTreeMap, string::String};

use crate::path::rasterize;
use crate::pixel::Mask;

/// The cache starts again when it holds this many bytes.
const MAX_BYTES: usize = 384 * 1024;

#[derive(Default)]
pub(crate) struct PathCache {
    /// By the bits of the scale, those of the pen, and the path.
    masks: BTreeMap<(u32, u32, String), Mask>,
    bytes: usize,
}

impl PathCache {
    /// What [`rasterize`] gives, or else an empty mask.
    pub fn mask(&mut self, data: &str, scale: f32, pen: f32) -> &Mask {
        if self.bytes > MAX_BYTES {
            *self = Self::default();
        }
        let key = (scale.to_bits(), pen.to_bits(), data.into());
        self.masks.entry(key).or_insert_with(|| {
            let mask = rasterize(data, scale, pen).unwrap_or_default();
            self.bytes += mask.coverage.len() + data.len() + size_of::<Mask>();
            mask
        })
    }
}
