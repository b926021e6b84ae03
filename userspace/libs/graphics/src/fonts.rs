//! The fonts, and the cache of their glyphs. Android: `FontCollection` and Skia's glyph cache.
//!
//! Zygote fills the cache with ASCII in the theme's sizes, so every app starts with it warm, in
//! pages that it shares. Differs from Android: one glyph per character, left to right.

use alloc::{collections::BTreeMap, vec::Vec};

use crate::path_cache::PathCache;
use crate::pixel::Mask;
use crate::typeface::{Glyph, Typeface};
use crate::{Argb, Canvas, Rect};

/// The cache starts again when it holds this many glyphs.
const MAX_GLYPHS: usize = 4096;

/// How text is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TextStyle {
    /// Pixels to the em.
    pub size: i32,
    /// Whether it has the heavier of the two weights.
    pub medium: bool,
}

impl TextStyle {
    /// The distance from one line to the next.
    pub fn line_height(self) -> i32 {
        self.size * 4 / 3
    }

    /// How far the baseline is below the top of a line.
    fn baseline(self) -> i32 {
        self.size
    }
}

/// The system's fonts. With none at all, each character is a box.
#[derive(Default)]
pub struct Fonts {
    regular: Option<Typeface>,
    medium: Option<Typeface>,
    fallbacks: Vec<Typeface>,
    glyphs: BTreeMap<(TextStyle, char), Glyph>,
    /// Icons are cached beside the glyphs, for all the windows of a process.
    pub(crate) paths: PathCache,
}

impl Fonts {
    /// Takes the fonts of the two weights. Either stands in for the other.
    pub fn new(regular: Option<Typeface>, medium: Option<Typeface>) -> Self {
        Self {
            regular,
            medium,
            ..Self::default()
        }
    }

    /// Adds a font for the characters that those before it lack.
    pub fn add_fallback(&mut self, font: Typeface) {
        self.fallbacks.push(font);
        self.glyphs.clear();
    }

    /// Draws ASCII in these styles ahead of need, and says how many glyphs the cache holds.
    pub fn warm(&mut self, styles: &[TextStyle]) -> usize {
        for &style in styles {
            (' '..='~').for_each(|character| _ = self.glyph(style, character));
        }
        self.glyphs.len()
    }

    fn glyph(&mut self, style: TextStyle, character: char) -> &Glyph {
        if self.glyphs.len() >= MAX_GLYPHS {
            self.glyphs.clear();
        }
        self.glyphs.entry((style, character)).or_insert_with(|| {
            let (regular, medium) = (self.regular.as_ref(), self.medium.as_ref());
            let preferred = if style.medium {
                medium.or(regular)
            } else {
                regular.or(medium)
            };
            let mut fonts = preferred.into_iter().chain(&self.fallbacks);
            let is_blank = character.is_control();
            let character = if is_blank { ' ' } else { character };
            let drawn = fonts.find_map(|font| font.draw(character, style.size));
            drawn.unwrap_or_else(|| missing(style.size))
        })
    }

    /// How far a character moves the pen, in 64ths of a pixel.
    pub(crate) fn advance(&mut self, style: TextStyle, character: char) -> i32 {
        self.glyph(style, character).advance
    }

    /// The width of one line, in pixels.
    pub fn measure(&mut self, style: TextStyle, text: &str) -> i32 {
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
        color: Argb,
    ) {
        let mut pen = 32_i32;
        for character in text.chars() {
            let glyph = self.glyph(style, character);
            canvas.draw_mask(&glyph.mask, x + pen / 64, y + style.baseline(), color);
            pen = pen.saturating_add(glyph.advance);
        }
    }
}

/// The box that stands for a character that no font has.
fn missing(size: i32) -> Glyph {
    let (width, height, pen) = (size / 2, size * 3 / 4, 1 + size / 24);
    let hollow = Rect::at(0, 0, width, height).inset(pen.into());
    let pixel = |at| {
        let is_hollow = hollow.contains(at % width, at / width);
        if is_hollow { 0 } else { 0xff }
    };
    let coverage = (0..width * height).map(pixel).collect();
    let bounds = Rect::at(size / 10, -height, width, height);
    Glyph {
        advance: (width + size / 5) * 64,
        mask: Mask { bounds, coverage },
    }
}
