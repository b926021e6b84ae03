//! Checks of the values that callers pass. Android: `Preconditions`.

use alloc::format;
use core::{fmt::Display, ops::RangeInclusive, str::FromStr};
use parcel::{Error, Result};

/// Reads a word as a number.
pub fn number<T: FromStr>(word: &str) -> Result<T> {
    let bad = |_| Error::IllegalArgument(format!("bad number: {word}"));
    word.parse().map_err(bad)
}

/// Refuses a value that is out of its range, as NaN is of any.
pub fn in_range<T: PartialOrd + Display>(
    what: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<T> {
    if range.contains(&value) {
        return Ok(value);
    }
    let (low, high) = range.into_inner();
    let why = format!("{what} must be from {low} to {high}, not {value}");
    Err(Error::IllegalArgument(why))
}

/// Refuses a name that would not fit on one line of the log.
pub fn short_text<'a>(what: &str, text: &'a str, most: usize) -> Result<&'a str> {
    if text.len() <= most && !text.contains(char::is_control) {
        return Ok(text);
    }
    let why = format!("{what} must be one line of at most {most} bytes");
    Err(Error::IllegalArgument(why))
}

#[test]
fn a_refusal_names_the_range_and_nan_is_in_none() {
    let why = "level must be from 0 to 100, not 101";
    assert_eq!(
        in_range("level", 101, 0..=100),
        Err(Error::IllegalArgument(why.into()))
    );
    assert_eq!(in_range("level", 100, 0..=100), Ok(100));
    assert!(in_range("lux", f32::NAN, 0.0..=1.0).is_err());
    assert!(short_text("tag", "two\nlines", 64).is_err());
}
