//! The value of a variable, which a loop may read, shorten or lengthen a great many times.

use alloc::{rc::Rc, string::String};
use core::ops::{Deref, Range};

/// A string whose copies and longer parts share their bytes.
#[derive(Clone, Debug)]
pub struct Text {
    shared: Rc<String>,
    /// The bytes of `shared` that are ours.
    range: Range<usize>,
    /// Then each character is one byte, and can be found without counting.
    is_ascii: bool,
}

impl Text {
    /// Adds to the end. That copies what was there only if another `Text` shares it.
    pub fn append(&mut self, more: &str) {
        let string = Rc::make_mut(&mut self.shared);
        string.truncate(self.range.end);
        string.push_str(more);
        self.range.end = string.len();
        self.is_ascii &= more.is_ascii();
    }

    /// How many characters it has.
    pub fn count(&self) -> usize {
        if self.is_ascii {
            self.len()
        } else {
            self.chars().count()
        }
    }

    /// Some of its bytes. A short part is copied, so that it does not keep a long string alive.
    pub fn part(&self, bytes: Range<usize>) -> Self {
        if bytes.len() < self.shared.len() / 2 {
            return self[bytes].into();
        }
        Self {
            range: self.range.start + bytes.start..self.range.start + bytes.end,
            ..self.clone()
        }
    }

    /// Its characters from `start` to before `end`, as far as it has them.
    pub fn slice(&self, start: usize, end: usize) -> Self {
        let offset = |index: usize| {
            if self.is_ascii {
                return index.min(self.len());
            }
            let found = self.char_indices().nth(index);
            found.map_or(self.len(), |(offset, _)| offset)
        };
        self.part(offset(start.min(end))..offset(end))
    }
}

impl<T: Into<String>> From<T> for Text {
    fn from(string: T) -> Self {
        let string: String = string.into();
        Self {
            range: 0..string.len(),
            is_ascii: string.is_ascii(),
            shared: Rc::new(string),
        }
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.shared[self.range.clone()]
    }
}
