//! One font file, and the glyphs drawn from its outlines. Android: `SkTypeface`, over FreeType.
//!
//! The file may be damaged anywhere. What makes it useless is found at once, and a single glyph
//! that is absurd counts as one that the font lacks.

use ab_glyph::{Font, FontRef, GlyphId, PxScale, ScaleFont};
use alloc::vec;
use core::fmt;

use crate::Rect;
use crate::pixel::Mask;

/// No real glyph reaches further than this from its origin, in ems.
const MAX_REACH: f32 = 16.0;

/// A TrueType or OpenType font.
pub struct Typeface(FontRef<'static>);

/// Why a file is no use as a font. It reads as what follows the file's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BadFont {
    /// It has no bytes.
    Empty,
    /// Its headers are not those of a font.
    NotAFont,
    /// It has no outline for any character.
    NoGlyphs,
}

pub(crate) struct Glyph {
    /// In 64ths of a pixel, so that rounding does not add up along a line.
    pub advance: i32,
    pub mask: Mask,
}

impl Typeface {
    /// Takes the contents of a font file. Only its headers and one glyph are read now.
    pub fn parse(file: &'static [u8]) -> Result<Self, BadFont> {
        if file.is_empty() {
            return Err(BadFont::Empty);
        }
        let font = FontRef::try_from_slice(file).map_err(|_| BadFont::NotAFont)?;
        // The parser passes over tables that are cut off, and all text would then be invisible.
        let can_draw = |id: GlyphId| {
            id.0 != 0 && font.h_advance_unscaled(id) > 0.0 && font.outline(id).is_some()
        };
        // Listing all characters is slow, and nearly every font has one of these.
        let has_glyphs = ['a', '一']
            .iter()
            .any(|&common| can_draw(font.glyph_id(common)))
            || font.codepoint_ids().any(|(id, _)| can_draw(id));
        if !has_glyphs || font.height_unscaled() <= 0.0 {
            return Err(BadFont::NoGlyphs);
        }
        Ok(Self(font))
    }

    /// Draws a character with `size` pixels to the em, if this font has it.
    pub(crate) fn draw(&self, character: char, size: i32) -> Option<Glyph> {
        // ab_glyph scales by a line's height, and Android by the em.
        let em = self.0.units_per_em().unwrap_or(1000.0);
        let scale = PxScale::from(size as f32 * self.0.height_unscaled() / em);
        let font = self.0.as_scaled(scale);
        let glyph = font.scaled_glyph(character);
        if glyph.id.0 == 0 {
            return None;
        }
        let advance = (font.h_advance(glyph.id) * 64.0) as i32;
        let Some(outline) = font.outline_glyph(glyph) else {
            let mask = Mask::default();
            return Some(Glyph { advance, mask });
        };
        let area = outline.px_bounds();
        let edges = [area.min.x, area.min.y, area.max.x, area.max.y];
        if edges
            .iter()
            .any(|edge| edge.abs() > MAX_REACH * size as f32)
        {
            return None;
        }
        let (width, height) = (area.width() as u32, area.height() as u32);
        let mut coverage = vec![0; (width * height) as usize];
        outline.draw(|x, y, part| coverage[(y * width + x) as usize] = (part * 255.0 + 0.5) as u8);
        let (left, top) = (area.min.x as i32, area.min.y as i32);
        let bounds = Rect::at(left, top, width as i32, height as i32);
        let mask = Mask { bounds, coverage };
        Some(Glyph { advance, mask })
    }
}

impl fmt::Display for BadFont {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Empty => "is empty",
            Self::NotAFont => "is not a font",
            Self::NoGlyphs => "has no outlines: it is cut short, damaged or made of bitmaps",
        })
    }
}
