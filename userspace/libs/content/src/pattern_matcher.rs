//! The patterns of a filter's paths. Android: `android.os.PatternMatcher`.

use alloc::string::String;
use core::fmt;

/// A test for a path or a scheme-specific part.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PatternMatcher {
    /// `android:path`: the whole text.
    Literal(String),
    /// `android:pathPrefix`: its beginning.
    Prefix(String),
    /// `android:pathPattern`: `.` is any character, `c*` a run of `c`, and `\` escapes.
    /// It never backtracks: `.*` stops at the first occurrence of the character after it,
    /// so `.*\.pdf` does not match `/a.b.pdf`.
    SimpleGlob(String),
}

impl PatternMatcher {
    /// Whether `text` passes.
    pub fn matches(&self, text: &str) -> bool {
        match self {
            Self::Literal(literal) => text == literal,
            Self::Prefix(prefix) => text.starts_with(prefix),
            Self::SimpleGlob(pattern) => match_glob(pattern, text),
        }
    }
}

fn match_glob(mut pattern: &str, mut text: &str) -> bool {
    while !text.is_empty() {
        let Some((wanted, escaped)) = take_character(&mut pattern) else {
            return false;
        };
        let Some(after_star) = pattern.strip_prefix('*') else {
            let mut characters = text.chars();
            // Android 9 takes even an escaped dot for a wildcard here.
            if characters.next() != Some(wanted) && wanted != '.' {
                return false;
            }
            text = characters.as_str();
            continue;
        };
        pattern = after_star;
        if wanted != '.' || escaped {
            text = text.trim_start_matches(wanted);
        } else if let Some((stop, _)) = take_character(&mut pattern) {
            let Some((_, rest)) = text.split_once(stop) else {
                return false;
            };
            text = rest;
        } else {
            return true;
        }
    }
    pattern.is_empty() || pattern == ".*"
}

/// Takes one character off `pattern`, and says whether it was escaped.
fn take_character(pattern: &mut &str) -> Option<(char, bool)> {
    let escaped = pattern.starts_with('\\');
    let mut characters = pattern.chars();
    let character = characters.nth(usize::from(escaped))?;
    *pattern = characters.as_str();
    Some((character, escaped))
}

impl fmt::Display for PatternMatcher {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (kind, pattern) = match self {
            Self::Literal(pattern) => ("LITERAL", pattern),
            Self::Prefix(pattern) => ("PREFIX", pattern),
            Self::SimpleGlob(pattern) => ("GLOB", pattern),
        };
        write!(f, "PatternMatcher{{{kind}: {pattern}}}")
    }
}
