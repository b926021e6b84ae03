//! Draws the line being edited.
//!
//! It keeps to one row, and scrolls sideways as in mksh. That needs no more than a lower bound on
//! the terminal's width, which a serial line does not tell. And as every full redraw begins with
//! a carriage return, the console can repeat the row after it has printed a log line over it.

use alloc::{format, string::String, vec::Vec};
use unicode_width::UnicodeWidthChar;

/// A prompt is never so long that less than this is left for the text.
const LEAST_ROOM: usize = 20;

#[derive(Default)]
pub(super) struct Screen {
    prompt: String,
    columns: usize,
    /// The index of the first character in view.
    scroll: usize,
    /// The row as it was last drawn, and how far the cursor stands from its end.
    drawn: (String, usize),
    output: String,
}

/// What is drawn for `c`. A tab takes one column, so that widths add up.
fn glyph(c: char) -> char {
    if c.is_control() { ' ' } else { c }
}

fn width(text: &[char]) -> usize {
    text.iter().filter_map(|&c| glyph(c).width()).sum()
}

/// How many of `text`'s first characters fit in `room` columns.
fn fitting<'a>(text: impl Iterator<Item = &'a char>, room: usize) -> usize {
    let mut used = 0;
    let fits = |c: &&char| {
        used += width(&[**c]);
        used <= room
    };
    text.take_while(fits).count()
}

impl Screen {
    pub(super) fn begin(&mut self, prompt: &str, columns: usize) {
        let (above, prompt) = prompt.split_at(prompt.rfind('\n').map_or(0, |end| end + 1));
        self.print(above);
        self.columns = columns.max(2 * LEAST_ROOM);
        let excess = (prompt.chars().count() + LEAST_ROOM).saturating_sub(self.columns);
        self.prompt = prompt.chars().skip(excess).collect();
        self.scroll = 0;
        self.draw(&[], 0);
    }

    /// Shows the part of `line` that is around the cursor.
    pub(super) fn show(&mut self, line: &[char], cursor: usize) {
        // The last column stays free, since terminals disagree on what happens there.
        let prompt: Vec<char> = self.prompt.chars().collect();
        let room = self.columns.saturating_sub(width(&prompt) + 1);
        let before_cursor = |room| cursor - fitting(line[..cursor].iter().rev(), room);
        if fitting(line.iter(), room) == line.len() {
            self.scroll = 0;
        } else if self.scroll >= cursor || self.scroll < before_cursor(room) {
            self.scroll = before_cursor(room / 2);
        }
        let end = self.scroll + fitting(line[self.scroll..].iter(), room);
        self.draw(&line[self.scroll..end], width(&line[cursor..end]));
    }

    /// Shows all of `line`, wrapped by the terminal, and leaves it behind.
    pub(super) fn finish(&mut self, line: &[char], ending: &str) {
        self.draw(line, 0);
        self.print(ending);
    }

    /// Prints text that leaves the cursor at the start of an empty row.
    pub(super) fn print(&mut self, text: &str) {
        self.output += text;
        self.drawn = Default::default();
    }

    pub(super) fn print_columns(&mut self, names: &[&str]) {
        let width = names.iter().map(|name| name.chars().count()).max();
        let width = width.unwrap_or(0) + 2;
        for row in names.chunks((self.columns / width).max(1)) {
            let cells: Vec<String> = row.iter().map(|name| format!("{name:width$}")).collect();
            self.print(cells.concat().trim_end());
            self.print("\n");
        }
    }

    pub(super) fn take_output(&mut self) -> String {
        core::mem::take(&mut self.output)
    }

    fn draw(&mut self, text: &[char], back: usize) {
        let mut row = self.prompt.clone();
        row.extend(text.iter().copied().map(glyph));
        match row.strip_prefix(&self.drawn.0) {
            Some("") if back == self.drawn.1 => return,
            Some(added) if self.drawn.1 == 0 => self.output += added,
            _ => self.output += &format!("\r\x1b[K{row}"),
        }
        if back > 0 {
            self.output += &format!("\x1b[{back}D");
        }
        self.drawn = (row, back);
    }
}
