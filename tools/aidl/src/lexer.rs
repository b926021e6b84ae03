//! Splits AIDL text into tokens, and steps through them.

use crate::ast::Name;
use crate::{Error, Result};

struct Token<'a> {
    /// Empty at the end of the file.
    text: &'a str,
    /// The `/** comment */` before it.
    doc: &'a str,
    line: usize,
}

pub struct Tokens<'a> {
    tokens: Vec<Token<'a>>,
    next: usize,
}

/// Dots belong to a word, so a qualified name is one token.
fn in_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '.')
}

/// The length of the string literal that opens `text`.
fn string_length(text: &str) -> Option<usize> {
    let mut escaped = false;
    for (index, character) in text.char_indices().skip(1) {
        match character {
            '\n' => break,
            '"' if !escaped => return Some(index + 1),
            _ => escaped = !escaped && character == '\\',
        }
    }
    None
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a str) -> Result<Self> {
        let mut rest = source.trim_start_matches('\u{feff}');
        let (mut tokens, mut doc, mut line) = (Vec::new(), "", 1);
        while let Some(first) = rest.chars().next() {
            let length = if rest.starts_with("//") {
                rest.find('\n').unwrap_or(rest.len())
            } else if let Some(comment) = rest.strip_prefix("/*") {
                let end = comment.find("*/");
                let end = end.ok_or_else(|| Error::at(line, "this comment is never closed"))?;
                doc = comment[..end].strip_prefix('*').unwrap_or(doc);
                end + 4
            } else if first.is_whitespace() {
                first.len_utf8()
            } else {
                let length = match first {
                    '"' => string_length(rest)
                        .ok_or_else(|| Error::at(line, "this string is never closed"))?,
                    _ if in_word(first) => rest.find(|c| !in_word(c)).unwrap_or(rest.len()),
                    _ => first.len_utf8(),
                };
                let (text, doc) = (&rest[..length], std::mem::take(&mut doc));
                tokens.push(Token { text, doc, line });
                length
            };
            line += rest[..length].matches('\n').count();
            rest = &rest[length..];
        }
        let text = "";
        tokens.push(Token { text, doc, line });
        Ok(Self { tokens, next: 0 })
    }

    pub fn peek(&self) -> &'a str {
        self.tokens[self.next].text
    }

    pub fn line(&self) -> usize {
        self.tokens[self.next].line
    }

    /// The comment before the next token, without its stars and margins.
    pub fn doc(&self) -> String {
        let lines = self.tokens[self.next].doc.lines().map(|line| {
            let line = line.trim().trim_start_matches('*');
            line.strip_prefix(' ').unwrap_or(line)
        });
        lines.collect::<Vec<_>>().join("\n").trim().into()
    }

    pub fn advance(&mut self) -> &'a str {
        let text = self.peek();
        self.next = (self.next + 1).min(self.tokens.len() - 1);
        text
    }

    /// Steps over the next token if it is `text`.
    pub fn accept(&mut self, text: &str) -> bool {
        let found = self.peek() == text;
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.accept(text) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{text}`")))
        }
    }

    /// A name that may have dots in it.
    pub fn word(&mut self) -> Result<&'a str> {
        let starts_name = |c: char| c.is_ascii_alphabetic() || c == '_';
        let mut parts = self.peek().split('.');
        if parts.all(|part| part.starts_with(starts_name)) {
            Ok(self.advance())
        } else {
            Err(self.expected("a name"))
        }
    }

    /// A name without its package.
    pub fn simple_name(&mut self) -> Result<String> {
        Ok(self.word()?.rsplit('.').next().unwrap_or_default().into())
    }

    /// The name that a declaration gives, whose comment was `doc`.
    pub fn name(&mut self, doc: String) -> Result<Name> {
        let line = self.line();
        let text = self.simple_name()?;
        Ok(Name { text, doc, line })
    }

    pub fn expected(&self, what: &str) -> Error {
        match self.peek() {
            "" => self.error(format!("expected {what}, but the file ends")),
            found => self.error(format!("expected {what}, found `{found}`")),
        }
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::at(self.line(), message)
    }
}
