//! The pattern of `logcat -e`. Android's is in Perl's syntax, whose most used additions to POSIX's
//! are spelt out here.

use crate::language::regex::{Dialect, Regex};
use alloc::string::String;

pub fn compile(pattern: &str) -> Result<Regex, String> {
    let plain = pattern.strip_prefix("(?i)");
    let mut regex = Regex::new(&to_posix(plain.unwrap_or(pattern)), Dialect::Extended)?;
    regex.ignores_case = plain.is_some();
    Ok(regex)
}

fn to_posix(mut rest: &str) -> String {
    let (mut posix, mut is_in_brackets) = (String::new(), false);
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        let Some(escaped) = rest.chars().next().filter(|_| first == '\\') else {
            posix.push(first);
            match first {
                '[' | ']' => is_in_brackets = first == '[',
                _ if is_in_brackets => {}
                // Neither what a group captures nor how greedy a repeat is decides a match.
                '(' => rest = rest.strip_prefix("?:").unwrap_or(rest),
                '*' | '+' | '?' | '}' => rest = rest.strip_prefix('?').unwrap_or(rest),
                _ => {}
            }
            continue;
        };
        rest = &rest[escaped.len_utf8()..];
        let class = match escaped.to_ascii_lowercase() {
            'd' => "0-9",
            's' => " \t\r\n",
            'w' => "0-9A-Za-z_",
            _ => "",
        };
        match (class, is_in_brackets) {
            ("", _) => posix.extend([first, escaped]),
            (_, true) => posix += class,
            _ if escaped.is_lowercase() => posix.extend(["[", class, "]"]),
            _ => posix.extend(["[^", class, "]"]),
        }
    }
    posix
}

#[test]
fn perls_classes_and_groups_match() {
    let matches = |pattern, text| compile(pattern).unwrap().is_match(text);
    assert!(matches(r"^pid=\d+\s\S[\w.]*?$", "pid=12 a.b_c") && !matches(r"pid=\d", "pid=d"));
    assert!(matches(r"(?i)(?:START|stop) u0\.", "Start U0.") && !matches(r"u0\.", "u0x"));
}
