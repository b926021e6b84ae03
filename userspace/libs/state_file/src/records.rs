//! The text of a state file: a record on each line, with tabs between the fields.
//!
//! ```text
//! version  1
//! KIND     FIELD  FIELD...
//! end
//! ```
//!
//! The last line shows that nothing is missing. In a field, `\\`, `\t`, `\n` and `\r` stand for a
//! backslash, a tab and the line breaks, so no text can end a field or begin a record.

use alloc::{format, string::String, string::ToString, vec::Vec};
use core::fmt::Display;

const END: &str = "end";
const ESCAPES: [(char, char); 4] = [('\\', '\\'), ('\t', 't'), ('\n', 'n'), ('\r', 'r')];

/// A text that is being written.
pub struct Writer(String);

impl Writer {
    /// Begins a text of this version.
    pub fn new(version: u32) -> Self {
        Self(format!("version\t{version}\n"))
    }

    /// Adds a record.
    pub fn record(&mut self, fields: &[&dyn Display]) {
        for (index, field) in fields.iter().enumerate() {
            self.0.extend((index > 0).then_some('\t'));
            for letter in field.to_string().chars() {
                match ESCAPES.iter().find(|(plain, _)| *plain == letter) {
                    Some(&(_, code)) => self.0.extend(['\\', code]),
                    None => self.0.push(letter),
                }
            }
        }
        self.0.push('\n');
    }

    /// The whole text.
    pub fn finish(self) -> String {
        self.0 + END + "\n"
    }
}

/// The version that a text says it is of.
pub fn version(text: &str) -> Option<u32> {
    let first = text.trim_start_matches('\u{feff}').lines().next()?;
    first.strip_prefix("version\t")?.parse().ok()
}

/// Hands each record to `take`, which answers `None` to one that makes no sense. Returns what is
/// wrong with the text. One of another version yields no records.
pub fn read(text: &str, version: u32, mut take: impl FnMut(&[&str]) -> Option<()>) -> Vec<String> {
    let mut lines = text.trim_start_matches('\u{feff}').lines();
    if lines.next() != Some(&format!("version\t{version}")) {
        return Vec::from([format!("line 1: it is not of version {version}")]);
    }
    let (mut problems, mut has_end) = (Vec::new(), false);
    for (line, number) in lines.zip(2..).filter(|(line, _)| !line.is_empty()) {
        let fields = Vec::from_iter(line.split('\t').map(unescape));
        if line == END {
            has_end = true;
        } else if take(&Vec::from_iter(fields.iter().map(String::as_str))).is_none() {
            problems.push(format!("line {number} is damaged"));
        }
    }
    problems.extend((!has_end).then(|| "its end is missing".into()));
    problems
}

fn unescape(field: &str) -> String {
    let (mut text, mut letters) = (String::new(), field.chars().peekable());
    while let Some(letter) = letters.next() {
        let next = letters.peek().filter(|_| letter == '\\');
        match ESCAPES.iter().find(|(_, code)| Some(code) == next) {
            Some(&(plain, _)) => text.extend(letters.next().map(|_| plain)),
            None => text.push(letter),
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pairs(text: &str) -> (Vec<String>, Vec<String>) {
        let mut values = Vec::new();
        let problems = read(text, 1, |fields| match fields {
            ["pair", value] => Some(value.to_string()).map(|value| values.push(value)),
            _ => None,
        });
        (values, problems)
    }

    #[test]
    fn any_text_comes_back_also_after_windows_has_saved_the_file() {
        let values = ["", "a\tb", "\r\nend\n", "\\n", "\\\n", "\\\\r\\", " é "];
        let mut writer = Writer::new(1);
        for value in values {
            writer.record(&[&"pair", &value]);
        }
        let text = writer.finish();
        assert_eq!(pairs(&text), (values.map(String::from).into(), vec![]));
        let saved = format!("\u{feff}{}\r\n", text.replace('\n', "\r\n"));
        assert_eq!(pairs(&saved), pairs(&text));
    }

    #[test]
    fn a_bad_line_costs_only_itself_and_no_cut_goes_unnoticed() {
        let (values, problems) = pairs("version\t1\nrubbish\npair\ta\nend\n");
        assert_eq!([values, problems], [["a"], ["line 2 is damaged"]]);
        let text = "version\t1\npair\ta\nend";
        assert!((0..text.len()).all(|length| !pairs(&text[..length]).1.is_empty()));
        assert_eq!(pairs(&text.replace('1', "2")).0, [""; 0]);
    }
}
