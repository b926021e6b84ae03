//! The arithmetic of pixels, which are premultiplied `0xAARRGGBB`. Android: Skia's `SkPMColor`.

use alloc::vec::Vec;

use crate::Rect;

/// A colour, as `0xAARRGGBB` and not premultiplied. Android: `@ColorInt`.
pub type Argb = u32;

/// How much of each pixel an outline covers, from 0 to 255, row by row.
#[derive(Default)]
pub(crate) struct Mask {
    /// Where those pixels are, from the origin that the outline is drawn at.
    pub bounds: Rect,
    pub coverage: Vec<u8>,
}

/// Multiplies all four channels of a pixel by `amount / 255`, two at a time.
#[inline(always)]
pub(crate) fn scale(pixel: u32, amount: u32) -> u32 {
    let amount = amount + (amount >> 7);
    let red_blue = ((pixel & 0x00ff_00ff) * amount) >> 8;
    let alpha_green = (pixel >> 8 & 0x00ff_00ff) * amount;
    red_blue & 0x00ff_00ff | alpha_green & 0xff00_ff00
}

/// The pixel that is `amount / 255` of the way from one to the other.
#[inline(always)]
pub(crate) fn mix(from: u32, to: u32, amount: u32) -> u32 {
    // Subtracting keeps a channel that is equal in both exactly as it is.
    from - scale(from, amount) + scale(to, amount)
}

/// A colour as a pixel: its channels multiplied by its alpha.
pub(crate) fn premultiply(color: Argb) -> u32 {
    color & 0xff00_0000 | scale(color & 0x00ff_ffff, color >> 24)
}
