//! `sh`'s line editor: bytes from the terminal go in; lines, and text for the terminal, come out.
//!
//! Android: mksh's `edit.c`. This one makes no system call, so it is tested on the host.
//!
//! The shell feeds it one byte at a time and stops at the end of a line. So whatever else was
//! typed or pasted stays with the terminal, for the command or for the next prompt.

mod completion;
mod keys;
mod screen;

pub use completion::Stem;

use alloc::{collections::VecDeque, string::String, vec::Vec};
use keys::{Decoder, Key, Motion};
use screen::Screen;

/// How many lines the history keeps.
pub const HISTORY_LINES: usize = 500;

/// What Tab needs to know of the world.
pub trait Completer {
    /// The words that begin with the stem's text. A folder's name ends in `/`.
    fn candidates(&self, stem: &Stem) -> Vec<String>;
    /// Whether more input follows at once, as it does in pasted text.
    fn input_follows(&self) -> bool;
}

/// How the editing of a line ends.
#[derive(Debug, PartialEq)]
pub enum Outcome {
    /// Enter.
    Line(String),
    /// Ctrl-C.
    Cancelled,
    /// Ctrl-D on an empty line.
    EndOfInput,
}

/// The line being edited, and the lines before it.
#[derive(Default)]
pub struct Editor {
    decoder: Decoder,
    screen: Screen,
    line: Vec<char>,
    cursor: usize,
    history: VecDeque<String>,
    /// How many lines back in the history the user is, and the new line put aside meanwhile.
    age: usize,
    draft: Vec<char>,
}

impl Editor {
    /// Begins a line, on a terminal that has at least this many columns.
    pub fn begin(&mut self, prompt: &str, columns: usize) {
        self.line.clear();
        self.cursor = 0;
        self.age = 0;
        self.screen.begin(prompt, columns);
    }

    /// Takes one byte. Without a `completer`, Tab is a character like any other.
    pub fn feed(&mut self, byte: u8, completer: Option<&dyn Completer>) -> Option<Outcome> {
        match (self.decoder.feed(byte)?, completer) {
            (Key::Enter, _) => return Some(Outcome::Line(self.accept())),
            (Key::Cancel, _) => {
                self.screen.finish(&self.line, "^C\n");
                return Some(Outcome::Cancelled);
            }
            (Key::DeleteOrEnd, _) if self.line.is_empty() => {
                self.screen.finish(&self.line, "\n");
                return Some(Outcome::EndOfInput);
            }
            (Key::DeleteOrEnd, _) => self.delete(Motion::Right),
            (Key::Delete(motion), _) => self.delete(motion),
            (Key::Move(motion), _) => self.cursor = self.place(motion),
            (Key::Text(c), _) => self.insert(c),
            (Key::Tab, None) => self.insert('\t'),
            (Key::Tab, Some(completer)) => self.complete(completer),
            (Key::Older, _) => self.recall((self.age + 1).min(self.history.len())),
            (Key::Newer, _) => self.recall(self.age.saturating_sub(1)),
            (Key::ClearScreen, _) => self.screen.print("\x1b[H\x1b[2J"),
        }
        None
    }

    /// Brings the screen up to date. There is no need while more input is waiting.
    pub fn refresh(&mut self) {
        self.screen.show(&self.line, self.cursor);
    }

    /// What has to be sent to the terminal.
    pub fn take_output(&mut self) -> String {
        self.screen.take_output()
    }

    /// The lines entered so far, oldest first.
    pub fn history(&self) -> impl Iterator<Item = &String> {
        self.history.iter()
    }

    fn accept(&mut self) -> String {
        self.screen.finish(&self.line, "\n");
        let line: String = self.line.iter().collect();
        if !line.trim().is_empty() && self.history.back() != Some(&line) {
            if self.history.len() == HISTORY_LINES {
                self.history.pop_front();
            }
            self.history.push_back(line.clone());
        }
        line
    }

    fn insert(&mut self, c: char) {
        self.line.insert(self.cursor, c);
        self.cursor += 1;
    }

    fn delete(&mut self, motion: Motion) {
        let place = self.place(motion);
        let range = place.min(self.cursor)..place.max(self.cursor);
        self.cursor = range.start;
        self.line.drain(range);
    }

    fn place(&self, motion: Motion) -> usize {
        let (before, after) = self.line.split_at(self.cursor);
        match motion {
            Motion::Start => 0,
            Motion::End => self.line.len(),
            Motion::Left => self.cursor.saturating_sub(1),
            Motion::Right => self.line.len().min(self.cursor + 1),
            Motion::WordLeft => past_word(before.iter().rev()),
            Motion::WordRight => self.line.len() - past_word(after.iter()),
        }
    }

    fn recall(&mut self, age: usize) {
        if self.age == 0 {
            self.draft = self.line.clone();
        }
        self.age = age;
        self.line = match self.history.get(self.history.len() - age) {
            Some(line) => line.chars().collect(),
            None => self.draft.clone(),
        };
        self.cursor = self.line.len();
    }

    fn complete(&mut self, completer: &dyn Completer) {
        let stem = Stem::at_end_of(&self.line[..self.cursor]);
        if stem.is_command && stem.text.is_empty() {
            return self.insert('\t');
        }
        let mut candidates = completer.candidates(&stem);
        candidates.sort_unstable();
        candidates.dedup();
        // A tab with more input behind it was pasted, and is text. But it may have been typed
        // ahead, if it follows what can only be the start of one command or path.
        let names_one = candidates.len() == 1 && (stem.is_command || stem.text.contains('/'));
        let typed_ahead = names_one && stem.open_quote.is_none();
        if !typed_ahead && completer.input_follows() {
            return self.insert('\t');
        }
        let addition = stem.addition(&candidates);
        addition.chars().for_each(|c| self.insert(c));
        if addition.is_empty() && candidates.len() > 1 {
            let folder = stem.text.rfind('/').map_or(0, |slash| slash + 1);
            let names: Vec<&str> = candidates.iter().map(|path| &path[folder..]).collect();
            self.screen.finish(&self.line, "\n");
            self.screen.print_columns(&names);
        }
    }
}

/// How many characters are left after any spaces and the word behind them.
fn past_word<'a>(text: impl Iterator<Item = &'a char>) -> usize {
    let word = text.skip_while(|c| c.is_whitespace());
    word.skip_while(|c| !c.is_whitespace()).count()
}
