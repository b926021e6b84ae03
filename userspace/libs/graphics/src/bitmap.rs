//! Pictures in memory. Android: `Bitmap` and `BitmapFactory`, for PNG alone.

use alloc::{format, string::String, vec::Vec};
use zune_png::PngDecoder;
use zune_png::zune_core::{bytestream::ZCursor, options::DecoderOptions};

use crate::pixel::{mix, premultiply, scale};
use crate::{Canvas, Rect};

/// A picture, in the pixel format of [`Canvas`].
#[derive(Debug)]
pub struct Bitmap {
    width: i32,
    height: i32,
    pixels: Vec<u32>,
}

impl Bitmap {
    /// The most pixels that a bitmap may have on a side.
    pub const MAX_SIDE: i32 = 2048;

    /// A bitmap of these pixels, row by row.
    pub fn new(width: i32, height: i32, mut pixels: Vec<u32>) -> Result<Self, String> {
        let sides = 1..=Self::MAX_SIDE;
        if !sides.contains(&width) || !sides.contains(&height) {
            let most = Self::MAX_SIDE;
            return Err(format!("{width}x{height} is not within 1 to {most} a side"));
        }
        if pixels.len() != (width * height) as usize {
            let count = pixels.len();
            return Err(format!("{count} pixels do not make {width}x{height}"));
        }
        // Blending would overflow on a channel that is brighter than its alpha allows.
        for pixel in &mut pixels {
            let channels = pixel.to_be_bytes();
            *pixel = u32::from_be_bytes(channels.map(|channel| channel.min(channels[0])));
        }
        Ok(Self {
            width,
            height,
            pixels,
        })
    }

    /// Decodes a PNG file.
    pub fn decode(png: &[u8]) -> Result<Self, String> {
        let options = DecoderOptions::default()
            .set_max_width(Self::MAX_SIDE as usize)
            .set_max_height(Self::MAX_SIDE as usize)
            .png_set_strip_to_8bit(true);
        let mut decoder = PngDecoder::new_with_options(ZCursor::new(png), options);
        let bytes = decoder
            .decode_raw()
            .map_err(|error| format!("bad PNG: {error:?}"))?;
        let (width, height) = decoder.dimensions().unwrap_or_default();
        let channels = decoder
            .colorspace()
            .map_or(4, |space| space.num_components());
        let pixels = bytes.chunks_exact(channels).map(|pixel| {
            premultiply(u32::from_be_bytes(match *pixel {
                [grey] => [0xff, grey, grey, grey],
                [grey, alpha] => [alpha, grey, grey, grey],
                [red, green, blue] => [0xff, red, green, blue],
                [red, green, blue, alpha] => [alpha, red, green, blue],
                _ => [0; 4],
            }))
        });
        Self::new(width as i32, height as i32, pixels.collect())
    }

    /// The number of columns.
    pub fn width(&self) -> i32 {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> i32 {
        self.height
    }

    /// Its pixels, row by row.
    pub fn pixels(&self) -> &[u32] {
        &self.pixels
    }

    /// A smooth copy at another size.
    pub fn scaled(&self, width: i32, height: i32) -> Self {
        let [width, height] = [width, height].map(|side| side.clamp(1, Self::MAX_SIDE));
        // A sample looks at four pixels, so shrinking by more than half would skip some.
        if self.width > width * 2 && self.height > height * 2 {
            return self
                .resample(self.width / 2, self.height / 2)
                .scaled(width, height);
        }
        self.resample(width, height)
    }

    /// The same picture, with its corners cut round.
    pub fn rounded(mut self, radius: i32) -> Self {
        if radius > 0 {
            let mut shape = alloc::vec![0; self.pixels.len()];
            let (bounds, white) = (Rect::at(0, 0, self.width, self.height), 0xffff_ffff);
            Canvas::new(&mut shape, self.width as usize)
                .fill_round_rect(bounds, radius, white, white);
            let pairs = self.pixels.iter_mut().zip(shape);
            pairs.for_each(|(pixel, cover)| *pixel = scale(*pixel, cover >> 24));
        }
        self
    }

    fn resample(&self, width: i32, height: i32) -> Self {
        // The two source pixels round the middle of target pixel `at`, and the second's share.
        let neighbours = |at: i32, target: i32, source: i32| {
            let place = (((2 * at + 1) * 128) as i64 * source as i64 / target as i64 - 128).max(0);
            let first = (place >> 8) as usize;
            let second = (first + 1).min(source as usize - 1);
            (first, second, place as u32 & 0xff)
        };
        let columns: Vec<_> = (0..width)
            .map(|x| neighbours(x, width, self.width))
            .collect();
        let mut pixels = Vec::with_capacity((width * height) as usize);
        for y in 0..height {
            let (above, below, down) = neighbours(y, height, self.height);
            let [above, below] = [above, below].map(|y| &self.pixels[y * self.width as usize..]);
            pixels.extend(columns.iter().map(|&(left, right, across)| {
                let sample = |row: &[u32]| mix(row[left], row[right], across);
                mix(sample(above), sample(below), down)
            }));
        }
        Self::new(width, height, pixels).expect("`scaled` keeps the size within bounds")
    }
}
