//! Finds the word that Tab is to complete, and what to add to it.

use alloc::string::String;

/// The words after which a command's name comes.
const BEFORE_COMMAND: [&str; 13] = [
    "if", "then", "elif", "else", "while", "until", "do", "{", "!", "time", "exec", "help", "which",
];

/// The unfinished word before the cursor.
#[derive(Debug, Default, PartialEq)]
pub struct Stem {
    /// Its text, without quotes.
    pub text: String,
    /// Whether it stands where a command's name does.
    pub is_command: bool,
    pub(super) open_quote: Option<char>,
}

impl Stem {
    pub(super) fn at_end_of(line: &[char]) -> Self {
        let mut stem = Self {
            is_command: true,
            ..Self::default()
        };
        let mut rest = line.iter().copied();
        while let Some(c) = rest.next() {
            match (c, stem.open_quote) {
                _ if stem.open_quote == Some(c) => stem.open_quote = None,
                ('\\', None | Some('"')) => stem.text.extend(rest.next()),
                (_, Some(_)) => stem.text.push(c),
                ('\'' | '"', None) => stem.open_quote = Some(c),
                (' ' | '\t', None) if stem.text.is_empty() => {}
                (' ' | '\t', None) => {
                    stem.is_command &= BEFORE_COMMAND.contains(&stem.text.as_str());
                    stem.text.clear();
                }
                (';' | '&' | '|' | '(' | '`' | '<' | '>', None) => {
                    stem.is_command = !matches!(c, '<' | '>');
                    stem.text.clear();
                }
                _ => stem.text.push(c),
            }
        }
        stem
    }

    /// What to type so that the stem grows as far as all `candidates` agree.
    pub(super) fn addition(&self, candidates: &[String]) -> String {
        let mut addition = String::new();
        let Some(first) = candidates.first() else {
            return addition;
        };
        for (at, c) in first.char_indices().skip(self.text.chars().count()) {
            let so_far = &first[..at + c.len_utf8()];
            if !candidates.iter().all(|other| other.starts_with(so_far)) {
                break;
            }
            match self.open_quote {
                Some('\'') if c == '\'' => addition += r"'\'",
                Some('"') if "\"\\$`".contains(c) => addition.push('\\'),
                None if " \t\"'\\$`;&|<>()*?[#~".contains(c) => addition.push('\\'),
                _ => {}
            }
            addition.push(c);
        }
        if candidates.len() == 1 && !first.ends_with('/') {
            addition.extend(self.open_quote);
            addition.push(' ');
        }
        addition
    }
}
