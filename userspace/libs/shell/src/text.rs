//! The value of a variable, which a loop may read or lengthen a great many times.

use alloc::{rc::Rc, string::String};
use core::ops::Deref;

/// A string whose copies share their bytes.
#[derive(Clone, Debug)]
pub struct Text {
    string: Rc<String>,
    /// Then each character is one byte, and can be found without counting.
    is_ascii: bool,
}

impl Text {
    /// Adds to the end. That copies what was there only if another `Text` shares it.
    pub fn append(&mut self, more: &str) {
        Rc::make_mut(&mut self.string).push_str(more);
        self.is_ascii &= more.is_ascii();
    }

    /// How many characters it has.
    pub fn count(&self) -> usize {
        match self.is_ascii {
            true => self.len(),
            false => self.chars().count(),
        }
    }

    /// Its characters from `start` to before `end`, as far as it has them.
    pub fn slice(&self, start: usize, end: usize) -> &str {
        let offset = |index: usize| match self.is_ascii {
            true => index.min(self.len()),
            false => (self.char_indices().nth(index)).map_or(self.len(), |(offset, _)| offset),
        };
        &self[offset(start.min(end))..offset(end)]
    }
}

impl<T: Into<String>> From<T> for Text {
    fn from(string: T) -> Self {
        let string: Rc<String> = Rc::new(string.into());
        let is_ascii = string.is_ascii();
        Self { string, is_ascii }
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.string
    }
}
