//! Fonts, and the cache of glyphs drawn from them. Android: `Typeface` and Skia's glyph cache.
//!
//! Zygote fills the cache with ASCII in the theme's sizes, so every app starts with it warm, in
//! pages that it shares. Differs from Android: one glyph per character, left to right.

use ab_glyph::{Font, FontVec, InvalidFont, PxScale, ScaleFont};
use alloc::{collections::BTreeMap, vec, vec::Vec};
use view::{Color, FontWeight, Rect, theme};

use super::{Canvas, Mask, PathCache};
use crate::tree::Density;

/// The cache starts again when it holds this many glyphs.
const MAX_GLYPHS: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TextStyle {
    /// Pixels to the em.
    pub size: i32,
    pub weight: FontWeight,
}

impl TextStyle {
    pub fn line_height(self) -> i32 {
        self.size * 4 / 3
    }

    /// How far the baseline is below the top of a line.
    pub fn baseline(self) -> i32 {
        self.size
    }
}

struct Glyph {
    /// In 64ths of a pixel, so that rounding does not add up along a line.
    advance: i32,
    mask: Mask,
}

/// The system's fonts.
pub struct Fonts {
    regular: FontVec,
    medium: FontVec,
    fallbacks: Vec<FontVec>,
    glyphs: BTreeMap<(TextStyle, char), Glyph>,
    /// Icons are cached beside the glyphs, for all the windows of a process.
    pub(crate) paths: PathCache,
}

impl Fonts {
    /// Takes the contents of the font files for the two weights.
    pub fn new(regular: Vec<u8>, medium: Vec<u8>) -> Result<Self, InvalidFont> {
        Ok(Self {
            regular: FontVec::try_from_vec(regular)?,
            medium: FontVec::try_from_vec(medium)?,
            fallbacks: Vec::new(),
            glyphs: BTreeMap::new(),
            paths: PathCache::default(),
        })
    }

    /// Adds a font for the characters that those before it lack.
    pub fn add_fallback(&mut self, file: Vec<u8>) -> Result<(), InvalidFont> {
        self.fallbacks.push(FontVec::try_from_vec(file)?);
        self.glyphs.clear();
        Ok(())
    }

    /// Draws the glyphs that nearly every screen needs, and says how many there are.
    pub fn warm(&mut self, density: i32) -> usize {
        use FontWeight::{Medium, Regular};
        let styles = [
            (theme::CAPTION, Regular),
            (theme::LABEL, Medium),
            (theme::BODY, Regular),
        ];
        for (size, weight) in styles {
            let style = TextStyle {
                size: Density(density).to_pixels(size),
                weight,
            };
            (' '..='~').for_each(|character| _ = self.glyph(style, character));
        }
        self.glyphs.len()
    }

    fn glyph(&mut self, style: TextStyle, character: char) -> &Glyph {
        if self.glyphs.len() >= MAX_GLYPHS {
            self.glyphs.clear();
        }
        self.glyphs.entry((style, character)).or_insert_with(|| {
            let preferred = match style.weight {
                FontWeight::Medium => &self.medium,
                _ => &self.regular,
            };
            let mut fonts = [preferred].into_iter().chain(&self.fallbacks);
            let character = if character.is_control() {
                ' '
            } else {
                character
            };
            match fonts.find(|font| font.glyph_id(character).0 != 0) {
                Some(font) => outline(font, character, style.size),
                None => missing(style.size),
            }
        })
    }

    /// How far a character moves the pen, in 64ths of a pixel.
    pub(crate) fn advance(&mut self, style: TextStyle, character: char) -> i32 {
        self.glyph(style, character).advance
    }

    /// The width of one line, in pixels.
    pub(crate) fn measure(&mut self, style: TextStyle, text: &str) -> i32 {
        let advances = text.chars().map(|character| self.advance(style, character));
        advances.fold(63, i32::saturating_add) / 64
    }

    /// Draws one line whose top left corner is at `x`, `y`.
    pub(crate) fn draw(
        &mut self,
        canvas: &mut Canvas,
        (x, y): (i32, i32),
        text: &str,
        style: TextStyle,
        color: Color,
    ) {
        let mut pen = 32_i32;
        for character in text.chars() {
            let glyph = self.glyph(style, character);
            canvas.draw_mask(&glyph.mask, x + pen / 64, y + style.baseline(), color);
            pen = pen.saturating_add(glyph.advance);
        }
    }
}

fn outline(font: &FontVec, character: char, size: i32) -> Glyph {
    // ab_glyph scales by a line's height, and Android by the em.
    let em = font.units_per_em().unwrap_or(1000.0);
    let font = font.as_scaled(PxScale::from(size as f32 * font.height_unscaled() / em));
    let glyph = font.scaled_glyph(character);
    let advance = (font.h_advance(glyph.id) * 64.0) as i32;
    let Some(outline) = font.outline_glyph(glyph) else {
        return Glyph {
            advance,
            mask: Mask::default(),
        };
    };
    let area = outline.px_bounds();
    let (width, height) = (area.width() as u32, area.height() as u32);
    let mut coverage = vec![0; (width * height) as usize];
    outline.draw(|x, y, part| coverage[(y * width + x) as usize] = (part * 255.0 + 0.5) as u8);
    let bounds = Rect::at(
        area.min.x as i32,
        area.min.y as i32,
        width as i32,
        height as i32,
    );
    Glyph {
        advance,
        mask: Mask { bounds, coverage },
    }
}

/// The box that stands for a character that no font has.
fn missing(size: i32) -> Glyph {
    let (width, height, pen) = (size / 2, size * 3 / 4, 1 + size / 24);
    let hollow = Rect::at(0, 0, width, height).inset(pen.into());
    let pixel = |at| {
        if hollow.contains(at % width, at / width) {
            0
        } else {
            0xff
        }
    };
    let coverage = (0..width * height).map(pixel).collect();
    let bounds = Rect::at(size / 10, -height, width, height);
    Glyph {
        advance: (width + size / 5) * 64,
        mask: Mask { bounds, coverage },
    }
}
