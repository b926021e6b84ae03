//! Splits an rc file into statements, and those into words. Android: `tokenizer.cpp`.
//!
//! Differs from Android: an unclosed quote is reported, and costs only its own line.

use alloc::{string::String, vec::Vec};

/// The statements of a text whose lines end in `\n`, each with the number of its first line.
pub struct Statements<'a> {
    rest: &'a str,
    line: usize,
}

/// A statement that has a quote with no end.
#[derive(Debug, PartialEq)]
pub struct UnclosedQuote;

impl<'a> Statements<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            rest: text,
            line: 1,
        }
    }

    fn take(&mut self) -> Option<char> {
        let next = self.rest.chars().next()?;
        self.rest = &self.rest[next.len_utf8()..];
        self.line += usize::from(next == '\n');
        Some(next)
    }

    fn skip_to_end_of_line(&mut self) {
        self.rest = &self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..];
    }

    fn statement(&mut self) -> Result<Vec<String>, UnclosedQuote> {
        let (mut words, mut word) = (Vec::new(), None::<String>);
        while let Some(next) = self.take().filter(|&next| next != '\n') {
            match next {
                // Text copied from a web page has no-break spaces.
                ' ' | '\t' | '\u{a0}' => words.extend(word.take()),
                '#' if word.is_none() => self.skip_to_end_of_line(),
                '"' => *word.get_or_insert_default() += self.quoted()?,
                '\\' => match self.escaped() {
                    Some(meant) => word.get_or_insert_default().push(meant),
                    None => self.rest = self.rest.trim_start_matches([' ', '\t']),
                },
                _ => word.get_or_insert_default().push(next),
            }
        }
        words.extend(word);
        Ok(words)
    }

    /// A quote may span lines. One that would then end where a word begins is taken to be
    /// unclosed, since that mark opens another statement's quote.
    fn quoted(&mut self) -> Result<&'a str, UnclosedQuote> {
        let closed = self.rest.split_once('"').filter(|(inside, after)| {
            let ends_word = after.chars().next().is_none_or(char::is_whitespace);
            !inside.contains('\n') || ends_word || !inside.ends_with([' ', '\t'])
        });
        let Some((inside, after)) = closed else {
            self.skip_to_end_of_line();
            return Err(UnclosedQuote);
        };
        self.line += inside.matches('\n').count();
        self.rest = after;
        Ok(inside)
    }

    /// What a backslash and the next character stand for: nothing, at the end of a line.
    fn escaped(&mut self) -> Option<char> {
        let blanks = self.rest.trim_start_matches([' ', '\t']);
        if blanks.starts_with('\n') {
            self.rest = blanks;
        }
        match self.take()? {
            '\n' => None,
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            other => Some(other),
        }
    }
}

impl Iterator for Statements<'_> {
    type Item = (usize, Result<Vec<String>, UnclosedQuote>);

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let (line, statement) = (self.line, self.statement());
            if !statement.as_ref().is_ok_and(Vec::is_empty) {
                return Some((line, statement));
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(text: &str) -> Vec<String> {
        let show = |(line, words): <Statements as Iterator>::Item| match words {
            Ok(words) => format!("{line}:{}", words.join("|")),
            Err(UnclosedQuote) => format!("{line}!"),
        };
        Statements::new(text).map(show).collect()
    }

    #[test]
    fn words_follow_androids_rules() {
        assert_eq!(split("a#b \t c # d\n\n# e\nf"), ["1:a#b|c", "4:f"]);
        assert_eq!(split(r#"a"b c"d "" "\n""#), [r"1:ab cd||\n"]);
        assert_eq!(split(r"a\ b \n\q\\"), ["1:a b|\nq\\"]);
        assert_eq!(split("a\\\n    b \\\n c\nd"), ["1:ab|c", "4:d"]);
        assert_eq!(split("a \"b\n\"\nc"), ["1:a|b\n", "3:c"]);
    }

    #[test]
    fn an_unclosed_quote_costs_only_its_line() {
        assert_eq!(split("a \"b\nc d"), ["1!", "2:c|d"]);
        assert_eq!(split("a \"b\nc \"d e\"\nf"), ["1!", "2:c|d e", "3:f"]);
    }
}
