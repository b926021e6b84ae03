//! Blends layers into a picture. Android: `doComposeSurfaces`, on the CPU.
//!
//! Each row starts from the frontmost layer that hides all of it, so the usual frame is one copy.
//! Pixels are premultiplied. They come from apps, so sums wrap: a wrong one is only a wrong colour.

use content::Rect;

const OPAQUE: u32 = 0xff00_0000;

/// What a layer shows.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    Color(u32),
    Buffer {
        pixels: &'a [u32],
        width: i32,
        height: i32,
        opaque: bool,
    },
}

#[derive(Clone, Copy)]
pub struct Layer<'a> {
    pub frame: Rect,
    pub alpha: u8,
    pub source: Source<'a>,
}

/// Multiplies all four channels by `amount / 255`, two at a time.
#[inline(always)]
pub fn scale(pixel: u32, amount: u32) -> u32 {
    let amount = amount + (amount >> 7);
    let red_blue = ((pixel & 0x00ff_00ff) * amount) >> 8;
    red_blue & 0x00ff_00ff | ((pixel >> 8 & 0x00ff_00ff) * amount) & 0xff00_ff00
}

#[inline(always)]
fn over(source: u32, below: u32) -> u32 {
    source.wrapping_add(scale(below, 0xff - (source >> 24))) | OPAQUE
}

/// Redraws `area` of a picture that is `width` pixels wide. `layers` go from back to front.
pub fn compose(picture: &mut [u32], width: i32, layers: &[Layer], area: Rect) {
    for y in area.top..area.bottom {
        let span = Rect::at(area.left, y, area.width(), 1);
        let row = &mut picture[(y * width) as usize..][..width as usize];
        let hides_row = |layer: &Layer| layer.is_opaque() && layer.frame.covers(span);
        let backmost = layers.iter().rposition(hides_row);
        if backmost.is_none() {
            row[area.left as usize..area.right as usize].fill(OPAQUE);
        }
        for layer in &layers[backmost.unwrap_or(0)..] {
            let part = layer.frame.intersect(span);
            if !part.is_empty() {
                layer.draw(
                    &mut row[part.left as usize..part.right as usize],
                    part.left,
                    y,
                );
            }
        }
    }
}

impl Layer<'_> {
    fn is_opaque(&self) -> bool {
        self.alpha == 0xff && !matches!(self.source, Source::Buffer { opaque: false, .. })
    }

    /// Draws the part of one row that starts at `x`, `y` of the picture.
    fn draw(&self, span: &mut [u32], x: i32, y: i32) {
        let (frame, x) = (self.frame, (x - self.frame.left) as usize);
        match self.source {
            Source::Color(color) if self.is_opaque() => span.fill(color | OPAQUE),
            Source::Color(color) => self.blend(span, core::iter::repeat(color | OPAQUE)),
            Source::Buffer {
                pixels,
                width,
                height,
                ..
            } => {
                let y = (y - frame.top) * height / frame.height();
                let row = &pixels[(y * width) as usize..][..width as usize];
                if width != frame.width() {
                    let step = (row.len() << 16) / frame.width() as usize;
                    self.blend(span, (x..).map(|x| row[(x * step) >> 16]));
                } else if self.is_opaque() {
                    span.copy_from_slice(&row[x..][..span.len()]);
                } else {
                    self.blend(span, row[x..].iter().copied());
                }
            }
        }
    }

    #[inline(always)]
    fn blend(&self, span: &mut [u32], source: impl Iterator<Item = u32>) {
        let pairs = span.iter_mut().zip(source);
        match u32::from(self.alpha) {
            _ if self.is_opaque() => pairs.for_each(|(below, pixel)| *below = pixel),
            0xff => pairs.for_each(|(below, pixel)| *below = over(pixel, *below)),
            alpha => pairs.for_each(|(below, pixel)| *below = over(scale(pixel, alpha), *below)),
        }
    }
}

/// Each square of four pixels as one.
pub fn halve(pixels: &[u32], width: usize) -> impl Iterator<Item = u32> {
    let quarter = |pixel: &u32| pixel >> 2 & 0x3f3f_3f3f;
    pixels.chunks_exact(2 * width).flat_map(move |rows| {
        let (above, below) = rows.split_at(width);
        let squares = above.chunks_exact(2).zip(below.chunks_exact(2));
        squares.map(move |(above, below)| {
            let sum: u32 = above.iter().chain(below).map(quarter).sum();
            // The two bits that each quarter lost are taken from one of the four.
            sum + (above[0] & 0x0303_0303)
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: Rect = Rect::at(0, 0, 4, 1);

    fn layer(left: i32, width: i32, alpha: u8, source: Source) -> Layer {
        Layer {
            frame: Rect::at(left, 0, width, 1),
            alpha,
            source,
        }
    }

    fn buffer(pixels: &[u32]) -> Source<'_> {
        Source::Buffer {
            pixels,
            width: pixels.len() as i32,
            height: 1,
            opaque: false,
        }
    }

    fn composed(layers: &[Layer], area: Rect) -> [u32; 4] {
        let mut picture = [7; 4];
        compose(&mut picture, 4, layers, area);
        picture
    }

    #[test]
    fn layers_blend_from_back_to_front_over_black() {
        let white = layer(0, 3, 0xff, Source::Color(0xffffff));
        let glass = layer(1, 3, 0xff, buffer(&[0, 0x8080_0000, 0x8080_0000]));
        let expected = [0xffff_ffff, 0xffff_ffff, 0xfffe_7e7e, 0xff80_0000];
        assert_eq!(composed(&[white, glass], ALL), expected);
        let dim = layer(0, 4, 0x80, Source::Color(0));
        assert_eq!(composed(&[white, dim], ALL)[0], 0xff7e_7e7e);
    }

    #[test]
    fn only_the_damage_is_drawn() {
        let blue = layer(-9, 99, 0xff, Source::Color(0xff));
        assert_eq!(
            composed(&[blue], Rect::at(1, 0, 2, 1)),
            [7, 0xff00_00ff, 0xff00_00ff, 7]
        );
    }

    #[test]
    fn a_buffer_is_stretched_to_its_frame_and_cut_at_the_edge() {
        let [a, b] = [0xff00_0001, 0xff00_0002];
        assert_eq!(
            composed(&[layer(0, 4, 0xff, buffer(&[a, b]))], ALL),
            [a, a, b, b]
        );
        assert_eq!(
            composed(&[layer(-3, 8, 0xff, buffer(&[a, b]))], ALL),
            [a, b, b, b]
        );
    }

    #[test]
    fn pixels_that_are_not_premultiplied_spoil_only_themselves() {
        let white = layer(0, 4, 0xff, Source::Color(0xffffff));
        let picture = composed(&[white, layer(0, 1, 0xff, buffer(&[0x01ff_ffff]))], ALL);
        assert_eq!(picture[1..], [0xffff_ffff; 3]);
    }

    #[test]
    fn halving_keeps_a_plain_colour_exactly() {
        let halved: Vec<_> = halve(&[0xff7b_3fa1; 15], 5).collect();
        assert_eq!(halved, [0xff7b_3fa1; 2]);
    }
}
