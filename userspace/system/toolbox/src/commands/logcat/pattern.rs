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
    let (mut members_start, mut has_dash) = (0, false);
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        let Some(escaped) = rest.chars().next().filter(|_| first == '\\') else {
            if first == ']' && core::mem::take(&mut has_dash) {
                posix.push('-');
            }
            posix.push(first);
            match first {
                '[' if !is_in_brackets => {
                    is_in_brackets = true;
                    members_start = posix.len() + usize::from(rest.starts_with('^'));
                }
                ']' => is_in_brackets = false,
                _ if is_in_brackets => {}
                // Neither what a group captures nor how greedy a repeat is decides a match.
                '(' => rest = rest.strip_prefix("?:").unwrap_or(rest),
                '*' | '+' | '?' | '}' => rest = rest.strip_prefix('?').unwrap_or(rest),
                _ => {}
            }
            continue;
        };
        rest = &rest[escaped.len_utf8()..];
        // POSIX has no escapes in brackets, so there a class is spelt as its ranges.
        match (escaped, is_in_brackets) {
            ('t', _) => posix.push('\t'),
            ('n', _) => posix.push('\n'),
            ('r', _) => posix.push('\r'),
            (_, false) => posix.extend([first, escaped]),
            ('d', _) => posix += "0-9",
            ('D', _) => posix += "\0-/:-\u{10ffff}",
            ('s', _) => posix += " \t-\r",
            ('S', _) => posix += "\0-\x08\x0e-\x1f!-\u{10ffff}",
            ('w', _) => posix += "_0-9A-Za-z",
            ('W', _) => posix += "\0-/:-@[-^`{-\u{10ffff}",
            // These two stand for themselves only at the start and at the end.
            (']', _) => posix.insert(members_start, ']'),
            ('-', _) => has_dash = true,
            _ => posix.push(escaped),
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

#[test]
fn an_escape_means_the_same_in_brackets() {
    let matches = |pattern: &str, text: &str| compile(pattern).unwrap().is_match(text);
    for class in [
        r"\d", r"\D", r"\s", r"\S", r"\w", r"\W", r"\t", r"\.", r"\]", r"\-",
    ] {
        for text in ('\x01'..='\x7f').map(String::from) {
            let outside = matches(class, &text);
            let inside = ["[", "[^"].map(|open| matches(&[open, class, "]"].concat(), &text));
            assert_eq!(inside, [outside, !outside], "{class} on {text:?}");
        }
    }
    assert!(matches(r"^[\s\S]*$", "a 世\n") && !matches(r"[a\-z]", "m"));
}
