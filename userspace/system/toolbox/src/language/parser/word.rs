//! The grammar of words: quotes, and all that begins with `$`.

use super::{DELIMITERS, Parser, Result, SyntaxError};
use crate::language::escapes;
use crate::language::syntax::{Modifier, Part, Word, name_length};
use alloc::{boxed::Box, format, string::String, vec::Vec};

/// The parameters whose name is one sign.
const SPECIAL: &str = "@*#?-$!";

/// Where a word stands, which decides what ends it and what quotes mean in it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    Command,
    DoubleQuotes,
    HereDocument,
    Arithmetic,
    /// In `${…}`, up to one of `ends`. `quoted` if the whole stands in double quotes.
    Braces {
        ends: &'static str,
        quoted: bool,
    },
}

impl Place {
    fn is_quoted(self) -> bool {
        !matches!(self, Self::Command | Self::Braces { quoted: false, .. })
    }

    fn ends(self) -> &'static str {
        match self {
            Self::Command => DELIMITERS,
            Self::DoubleQuotes => "\"",
            Self::HereDocument => "",
            Self::Arithmetic => ")",
            Self::Braces { ends, .. } => ends,
        }
    }

    /// Whether a backslash before `c` quotes it, rather than standing for itself.
    fn escapes(self, c: char) -> bool {
        let closes = self.ends().contains(c) || (c == '"' && self != Self::HereDocument);
        !self.is_quoted() || closes || "$`\\".contains(c)
    }
}

impl Parser<'_> {
    /// The word that begins right here, if one does.
    pub(super) fn word(&mut self) -> Result<Option<Word>> {
        let mut word = Word::new();
        if (self.rest().starts_with("~/") || self.at_lone_tilde()) && self.eat("~") {
            word.push(Part::Home);
        }
        word.extend(self.parts(Place::Command)?);
        Ok((!word.is_empty()).then_some(word))
    }

    fn at_lone_tilde(&mut self) -> bool {
        let after = self.rest().strip_prefix('~');
        after.is_some_and(|rest| rest.starts_with(|c| DELIMITERS.contains(c)))
    }

    pub(super) fn required_word(&mut self) -> Result<Word> {
        self.skip_blanks();
        self.word()?.ok_or_else(|| self.unexpected())
    }

    /// Reads up to whatever ends a word in this place, and leaves that unread.
    pub(super) fn parts(&mut self, place: Place) -> Result<Word> {
        let quoted = place.is_quoted();
        let mut word = Word::new();
        let mut open_parentheses = 0;
        while let Some(c) = self.peek() {
            if open_parentheses == 0 && place.ends().contains(c) {
                break;
            }
            self.advance();
            match c {
                '\\' => match self.peek() {
                    Some('\n') => self.position += 1,
                    Some(next) if place.escapes(next) => {
                        self.advance();
                        push(&mut word, next, true);
                    }
                    _ => push(&mut word, c, true),
                },
                '\'' if !quoted => word.push(Part::Quoted(self.raw_until('\'', None)?)),
                '"' if place != Place::HereDocument => word.push(self.double_quoted()?),
                '`' => word.push(self.backquoted(place)?),
                '$' => match self.dollar(quoted)? {
                    Some(part) => word.push(part),
                    None => push(&mut word, c, quoted),
                },
                '(' | ')' if place == Place::Arithmetic => {
                    open_parentheses += if c == '(' { 1 } else { -1 };
                    push(&mut word, c, quoted);
                }
                _ => push(&mut word, c, quoted),
            }
        }
        Ok(word)
    }

    fn unclosed(line: usize, closer: &str) -> SyntaxError {
        let message = format!("no closing {closer}");
        SyntaxError { line, message }
    }

    /// The parts up to and including `closer`. A missing one is blamed on the opening line.
    fn enclosed(&mut self, place: Place, closer: &str) -> Result<Word> {
        let line = self.line;
        let word = self.nested(|parser| parser.parts(place))?;
        let closed = self.eat(closer).then_some(word);
        closed.ok_or_else(|| Self::unclosed(line, closer))
    }

    /// The text up to `closer`. With `unescape`, a backslash hides the character after it, and is
    /// itself dropped if that is one of those given.
    fn raw_until(&mut self, closer: char, unescape: Option<&str>) -> Result<String> {
        let line = self.line;
        let mut text = String::new();
        while let Some(c) = self.advance() {
            match (c, unescape) {
                _ if c == closer => return Ok(text),
                ('\\', Some(unescape)) => {
                    let next = self.advance();
                    if !next.is_some_and(|next| unescape.contains(next)) {
                        text.push(c);
                    }
                    text.extend(next);
                }
                _ => text.push(c),
            }
        }
        Err(Self::unclosed(line, closer.encode_utf8(&mut [0; 4])))
    }

    fn double_quoted(&mut self) -> Result<Part> {
        let word = self.enclosed(Place::DoubleQuotes, "\"")?;
        Ok(Part::DoubleQuoted(word))
    }

    fn backquoted(&mut self, place: Place) -> Result<Part> {
        let line = self.line;
        let unescape = match place {
            Place::DoubleQuotes => "$`\\\"",
            _ => "$`\\",
        };
        let text = self.raw_until('`', Some(unescape))?;
        let list = self.parse_apart(&text, line, |inner| inner.all_commands())?;
        Ok(Part::Command(list))
    }

    /// What follows `((`.
    pub(super) fn arithmetic(&mut self) -> Result<Word> {
        self.enclosed(Place::Arithmetic, "))")
    }

    /// What follows a `$`, unless that is just a dollar sign.
    fn dollar(&mut self, quoted: bool) -> Result<Option<Part>> {
        Ok(Some(if self.eat("((") {
            Part::Arithmetic(self.arithmetic()?)
        } else if self.eat("(") {
            // Here-documents announced outside begin after the outer line.
            let outer = core::mem::take(&mut self.here_documents);
            let list = self.list()?;
            self.expect(")")?;
            self.here_documents.splice(..0, outer);
            Part::Command(list)
        } else if self.eat("{") {
            self.braces(quoted)?
        } else if !quoted && self.eat("'") {
            let mut bytes = Vec::new();
            escapes::unescape(&self.raw_until('\'', Some("'"))?, &mut bytes);
            Part::Quoted(String::from_utf8_lossy(&bytes).into())
        } else {
            match self.parameter_name(1) {
                name if name.is_empty() => return Ok(None),
                name => Part::Parameter(name, Box::new(Modifier::None)),
            }
        }))
    }

    fn parameter_name(&mut self, max_digits: usize) -> String {
        let rest = self.rest();
        let digits = rest.bytes().take(max_digits).take_while(u8::is_ascii_digit);
        let special = usize::from(rest.starts_with(|c| SPECIAL.contains(c)));
        let length = name_length(rest).max(digits.count()).max(special);
        self.take(length)
    }

    /// What follows `${`.
    fn braces(&mut self, quoted: bool) -> Result<Part> {
        let length = !self.rest().starts_with("#}") && self.eat("#");
        let name = self.parameter_name(usize::MAX);
        let modifier = match (name.is_empty(), self.eat("}"), length) {
            (false, true, true) => Some(Modifier::Length),
            (false, true, false) => Some(Modifier::None),
            (false, false, false) => self.modifier(quoted)?,
            _ => None,
        };
        let modifier = modifier.ok_or_else(|| self.error("bad substitution".into()))?;
        Ok(Part::Parameter(name, Box::new(modifier)))
    }

    fn modifier(&mut self, quoted: bool) -> Result<Option<Modifier>> {
        let colon = self.eat(":");
        if colon && !self.rest().starts_with(['-', '=', '?', '+']) {
            let (start, length) = self.two_operands(":}")?;
            return Ok(Some(Modifier::Slice(start, length)));
        }
        Ok(Some(match self.advance() {
            Some(operator @ ('-' | '=' | '?' | '+')) => Modifier::IfUnset {
                operator,
                or_empty: colon,
                word: self.last_operand(quoted)?,
            },
            Some(sign @ ('#' | '%')) => Modifier::Trim {
                suffix: sign == '%',
                longest: self.eat(sign.encode_utf8(&mut [0; 4])),
                pattern: self.last_operand(false)?,
            },
            Some('/') => {
                let all = self.eat("/");
                let (pattern, with) = self.two_operands("/}")?;
                let with = with.unwrap_or_default();
                Modifier::Replace { all, pattern, with }
            }
            _ => return Ok(None),
        }))
    }

    fn last_operand(&mut self, quoted: bool) -> Result<Word> {
        self.enclosed(Place::Braces { ends: "}", quoted }, "}")
    }

    /// `FIRST}` or `FIRST/SECOND}`, where `ends` is the separator and the brace.
    fn two_operands(&mut self, ends: &'static str) -> Result<(Word, Option<Word>)> {
        let quoted = false;
        let first = self.nested(|parser| parser.parts(Place::Braces { ends, quoted }))?;
        let has_second = self.eat(&ends[..1]);
        let second = self.last_operand(quoted)?;
        Ok((first, has_second.then_some(second)))
    }
}

fn push(word: &mut Word, c: char, quoted: bool) {
    match (word.last_mut(), quoted) {
        (Some(Part::Quoted(text)), true) | (Some(Part::Bare(text)), false) => text.push(c),
        (_, true) => word.push(Part::Quoted(c.into())),
        (_, false) => word.push(Part::Bare(c.into())),
    }
}
