//! Reads a time back from any of the forms in which `logcat` prints one.

use alloc::vec::Vec;
use sys::time::{DateTime, Duration, since_epoch};

pub struct Moment<'a> {
    /// Since 1970.
    pub time: Duration,
    /// What its last digit counts.
    pub precision: Duration,
    /// The text after it.
    pub rest: &'a str,
}

pub fn this_year() -> u64 {
    DateTime::from_epoch(since_epoch().as_secs()).year
}

/// `[YYYY-]MM-DD hh:mm:ss[.FRACTION]` or `SECONDS.FRACTION`, at the start of `text`.
pub fn parse(text: &str, this_year: u64) -> Option<Moment<'_>> {
    let text = text.trim_start();
    let (first, rest) = run_of(text, "-");
    let (seconds, rest) = if first.contains('-') {
        let (clock, rest) = run_of(rest.strip_prefix(' ')?, ":");
        let (year, month, day) = match numbers(first, '-')?[..] {
            [month, day] => (this_year, month, day),
            [year, month, day] => (year, month, day),
            _ => return None,
        };
        let [hour, minute, second] = numbers(clock, ':')?.try_into().ok()?;
        let date = DateTime {
            year,
            month,
            day,
            weekday: 0,
            hour,
            minute,
            second,
        };
        (date.to_epoch()?, rest)
    } else {
        (first.parse().ok().filter(|_| rest.starts_with('.'))?, rest)
    };
    let (fraction, rest) = rest
        .strip_prefix('.')
        .map_or(("", rest), |it| run_of(it, ""));
    let fraction = &fraction[..fraction.len().min(9)];
    let precision = Duration::from_nanos(10_u64.pow(9 - fraction.len() as u32));
    // logd counts seconds in 32 bits.
    let whole = Duration::from_secs(seconds.min(u32::MAX.into()));
    let time = whole + precision * fraction.parse().unwrap_or(0);
    Some(Moment {
        time,
        precision,
        rest,
    })
}

/// Splits off the leading digits, and the `marks` among them.
fn run_of<'a>(text: &'a str, marks: &str) -> (&'a str, &'a str) {
    let end = text.find(|letter: char| !letter.is_ascii_digit() && !marks.contains(letter));
    text.split_at(end.unwrap_or(text.len()))
}

fn numbers(text: &str, mark: char) -> Option<Vec<u64>> {
    text.split(mark).map(|part| part.parse().ok()).collect()
}

#[test]
fn each_of_androids_forms_is_read() {
    let read = |text| parse(text, 2018).map(|moment| (moment.time.as_micros(), moment.rest));
    let noon = 1_533_556_800_000_000;
    assert_eq!(read("08-06 12:00:00.000"), Some((noon, "")));
    assert_eq!(
        read("2018-08-06 12:00:00.5  12 I"),
        Some((noon + 500_000, "  12 I"))
    );
    assert_eq!(read("   1533556800.000001"), Some((noon + 1, "")));
    assert_eq!(read("08-06 12:00:00"), Some((noon, "")));
    for bad in [
        "",
        "12",
        "02-30 12:00:00.0",
        "08-06",
        "08-06 12:00",
        "--------- beginning",
    ] {
        assert_eq!(read(bad), None, "{bad}");
    }
}
