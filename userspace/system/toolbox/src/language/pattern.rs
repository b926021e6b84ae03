//! Wildcards: `*`, `?` and `[…]`, for file names, `case` and `${NAME#PATTERN}`.
//!
//! All the ways in which a pattern could match advance together, one character at a time, so no
//! pattern costs more than its length times that of the text. Most have only a way or two.

use alloc::{string::String, vec, vec::Vec};
use core::ops::Range;

/// A bracket expression such as `[a-z]` or `[![:digit:]]`.
#[derive(Debug, Clone)]
pub struct CharSet {
    negated: bool,
    ranges: Vec<(char, char)>,
}

/// The ranges of a class such as `alpha`, each as its first and its last character.
pub fn class_ranges(name: &str) -> Option<impl Iterator<Item = (char, char)> + use<>> {
    let bounds: &[u8] = match name {
        "alnum" => b"09AZaz",
        "alpha" => b"AZaz",
        "blank" => b"\t\t  ",
        "cntrl" => b"\0\x1f\x7f\x7f",
        "digit" => b"09",
        "graph" => b"!~",
        "lower" => b"az",
        "print" => b" ~",
        "punct" => b"!/:@[`{~",
        "space" => b"\t\r  ",
        "upper" => b"AZ",
        "xdigit" => b"09AFaf",
        _ => return None,
    };
    Some(bounds.chunks(2).map(|b| (b[0].into(), b[1].into())))
}

impl CharSet {
    /// Parses what follows a `[`, and returns the text after the `]`. A `wildcard` differs from a
    /// regular expression in that `!` negates too, and a backslash quotes.
    pub fn parse(text: &str, wildcard: bool) -> Option<(Self, &str)> {
        let negated = text.starts_with('^') || (wildcard && text.starts_with('!'));
        let mut rest = text[usize::from(negated)..].chars();
        let mut ranges = Vec::new();
        let member = |rest: &mut core::str::Chars| match rest.next()? {
            '\\' if wildcard => rest.next(),
            c => Some(c),
        };
        loop {
            let text = rest.as_str();
            if let Some(after) = text.strip_prefix(']').filter(|_| !ranges.is_empty()) {
                return Some((Self { negated, ranges }, after));
            }
            if let Some((name, after)) = text.strip_prefix("[:").and_then(|t| t.split_once(":]")) {
                ranges.extend(class_ranges(name)?);
                rest = after.chars();
                continue;
            }
            let first = member(&mut rest)?;
            let mut last = first;
            if rest.as_str().starts_with('-') && !rest.as_str().starts_with("-]") {
                rest.next();
                last = member(&mut rest)?;
            }
            ranges.push((first, last));
        }
    }

    /// Whether the set takes a character, given as each of its acceptable `spellings`.
    pub fn accepts(&self, spellings: &[char]) -> bool {
        let listed = |c| self.ranges.iter().any(|(a, z)| (a..=z).contains(&c));
        spellings.iter().any(listed) != self.negated
    }
}

#[derive(Debug, Clone)]
enum Token {
    Literal(char),
    One,
    Many,
    Set(CharSet),
}

/// A compiled wildcard pattern.
#[derive(Debug)]
pub struct Pattern(Vec<Token>);

impl Pattern {
    /// Compiles `text`, in which a backslash quotes. A `[` that is never closed stands for itself.
    pub fn new(text: &str) -> Self {
        let mut tokens = Vec::new();
        let mut rest = text.chars();
        let mut closable = true;
        while let Some(c) = rest.next() {
            tokens.push(match c {
                '*' => Token::Many,
                '?' => Token::One,
                '\\' => Token::Literal(rest.next().unwrap_or(c)),
                '[' if closable => match CharSet::parse(rest.as_str(), true) {
                    Some((set, after)) => {
                        rest = after.chars();
                        Token::Set(set)
                    }
                    None => {
                        closable = false;
                        Token::Literal(c)
                    }
                },
                _ => Token::Literal(c),
            });
        }
        Self(tokens)
    }

    /// The only text that matches, if the pattern has no wildcard.
    pub fn literal(&self) -> Option<String> {
        let literal = |token: &Token| match token {
            Token::Literal(c) => Some(*c),
            _ => None,
        };
        self.0.iter().map(literal).collect()
    }

    /// Whether all of `text` matches.
    pub fn matches(&self, text: &str) -> bool {
        self.prefix(text, true) == Some(text.len())
    }

    /// As [`matches`](Self::matches), but no wildcard stands for a leading dot.
    pub fn matches_file(&self, name: &str) -> bool {
        let shows_hidden = matches!(self.0.first(), Some(Token::Literal('.')));
        (shows_hidden || !name.starts_with('.')) && self.matches(name)
    }

    /// The length in bytes of the shortest or longest start of `text` that matches.
    pub fn prefix(&self, text: &str, longest: bool) -> Option<usize> {
        Some(self.scan(&mut text.chars(), longest, false)?.end)
    }

    /// The length in bytes of the shortest or longest end of `text` that matches.
    pub fn suffix(&self, text: &str, longest: bool) -> Option<usize> {
        let reversed = Self(self.0.iter().rev().cloned().collect());
        Some(reversed.scan(&mut text.chars().rev(), longest, false)?.end)
    }

    /// The first part of `text` that matches, and of those the longest.
    pub fn find(&self, text: &str) -> Option<Range<usize>> {
        self.scan(&mut text.chars(), true, true)
    }

    fn scan(
        &self,
        text: &mut dyn Iterator<Item = char>,
        longest: bool,
        anywhere: bool,
    ) -> Option<Range<usize>> {
        // A way is the next token to match and the start of its match, the earliest start first.
        let (mut ways, mut next_ways) = (vec![(0, 0)], Vec::new());
        let mut reached_at = vec![usize::MAX; self.0.len() + 1];
        let (mut at, mut found) = (0, None::<Range<usize>>);
        loop {
            let c = text.next();
            for (mut place, start) in ways.drain(..) {
                // Two ways that meet go on alike, and the earlier counts.
                while found.as_ref().is_none_or(|found| start <= found.start)
                    && core::mem::replace(&mut reached_at[place], at) != at
                {
                    let takes = match self.0.get(place) {
                        None => {
                            found = Some(start..at);
                            false
                        }
                        // A star takes this character and stays, or else takes no more.
                        Some(Token::Many) => {
                            next_ways.push((place, start));
                            place += 1;
                            continue;
                        }
                        Some(Token::Literal(literal)) => c == Some(*literal),
                        Some(Token::One) => true,
                        Some(Token::Set(set)) => c.is_some_and(|c| set.accepts(&[c])),
                    };
                    next_ways.extend(takes.then_some((place + 1, start)));
                    break;
                }
            }
            let Some(c) = c.filter(|_| longest || found.is_none()) else {
                return found;
            };
            at += c.len_utf8();
            next_ways.extend((anywhere && found.is_none()).then_some((0, at)));
            if next_ways.is_empty() {
                return found;
            }
            core::mem::swap(&mut ways, &mut next_ways);
        }
    }
}

/// Lists a folder by its path, which is empty for the current one and otherwise ends in `/`.
/// `None` if there is no such folder.
pub type ListFolder<'a> = &'a dyn Fn(&str) -> Option<Vec<String>>;

/// The sorted paths that `pattern` matches. None, if it has no wildcard.
pub fn glob(pattern: &str, list: ListFolder) -> Vec<String> {
    let components: Vec<Pattern> = pattern.split('/').map(Pattern::new).collect();
    if components.iter().all(|part| part.literal().is_some()) {
        return Vec::new();
    }
    let mut paths = vec![String::new()];
    for (index, component) in components.iter().enumerate() {
        let last = index + 1 == components.len();
        let literal = component.literal();
        let names_in = |folder: &str| match literal.as_deref() {
            Some(name) if !last => Some(vec![name.into()]),
            Some(name @ ("" | "." | "..")) => list(folder).map(|_| vec![name.into()]),
            _ => list(folder).map(|mut names| {
                names.retain(|name| component.matches_file(name));
                names
            }),
        };
        for folder in core::mem::take(&mut paths) {
            for name in names_in(&folder).unwrap_or_default() {
                paths.push([&*folder, &name, if last { "" } else { "/" }].concat());
            }
        }
    }
    paths.sort_unstable();
    paths
}
