//! Breaking text into lines. Android: `StaticLayout`, with `TruncateAt.END`.

use alloc::{string::String, vec::Vec};

use unicode_linebreak::linebreaks;

use crate::{Fonts, TextStyle};

/// The usual space, and the one that is as wide as a Chinese character.
const SPACES: [char; 2] = [' ', '\u{3000}'];

/// One line of a text.
pub struct Line {
    /// Its characters.
    pub text: String,
    /// In pixels.
    pub width: i32,
}

/// Breaks `text` into lines of at most `width` pixels. If it needs more than `max_lines`, the
/// last one ends in an ellipsis.
pub fn break_lines(
    fonts: &mut Fonts,
    style: TextStyle,
    mut text: &str,
    width: i32,
    max_lines: usize,
) -> Vec<Line> {
    let mut lines = Vec::new();
    loop {
        let fits = fitting(fonts, style, text, width);
        let done = fits == text.len();
        let is_last = lines.len() + 1 >= max_lines;
        let line = if done {
            text.into()
        } else if is_last {
            let room = width - fonts.measure(style, "…");
            String::from(text[..fitting(fonts, style, text, room)].trim_end()) + "…"
        } else {
            let (line, rest) = split(text, fits);
            text = rest;
            line.into()
        };
        lines.push(Line {
            width: fonts.measure(style, &line),
            text: line,
        });
        if done || is_last {
            return lines;
        }
    }
}

/// How many bytes of the first paragraph fit in `width`.
fn fitting(fonts: &mut Fonts, style: TextStyle, text: &str, width: i32) -> usize {
    let mut room = i64::from(width) * 64;
    let overflow = text.char_indices().find(|&(_, character)| {
        room -= i64::from(fonts.advance(style, character));
        character == '\n' || room < 0
    });
    overflow.map_or(text.len(), |(at, _)| at)
}

/// Splits at the last place up to byte `fits` where Unicode's rules (UAX #14) let a line end, or
/// else inside the word. Those places are after a space or a hyphen, and between Chinese
/// characters, though never before `，` or after `《`.
fn split(text: &str, fits: usize) -> (&str, &str) {
    // Spaces and the newline at the end of a line take no room.
    let rest = text[fits..].trim_start_matches(SPACES);
    let limit = text.len() - rest.strip_prefix('\n').unwrap_or(rest).len();
    // One more character decides whether the line may end at the limit itself.
    let places = linebreaks(&text[..text.ceil_char_boundary(limit + 1)]);
    match places.map(|(at, _)| at).filter(|&at| at <= limit).last() {
        Some(at) => {
            let line = text[..at].trim_end_matches('\n');
            (line.trim_end_matches(SPACES), &text[at..])
        }
        None => text.split_at(fits.max(text.ceil_char_boundary(1))),
    }
}
