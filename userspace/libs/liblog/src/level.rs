//! The properties that keep lines out of the log. Android: `__android_log_is_loggable`.
//!
//! `setprop log.tag.Lab W` drops what Lab logs below a warning, in the writer's own process.
//! `logcat`'s [filters](crate::filter) only hide what has been stored.

use crate::Priority;
use alloc::string::String;
use core::fmt::Write;
use sys::io::StackText;

/// Whether a line of this priority and tag is to be written.
pub fn is_loggable(priority: Priority, tag: &str) -> bool {
    priority >= lowest(tag, properties::get)
}

/// A tag's own level comes before that of all tags, and each before its `persist.` twin.
fn lowest(tag: &str, property: impl Fn(&str) -> Option<String>) -> Priority {
    let level = |dot: &str, tag: &str| {
        let mut name = StackText::<128>::new();
        let _ = write!(name, "persist.log.tag{dot}{tag}");
        let value = property(&name["persist.".len()..]).or_else(|| property(&name))?;
        match value.to_ascii_uppercase().as_str() {
            "FALSE" => Some(Priority::Silent),
            assert if assert.starts_with('A') => Some(Priority::Fatal),
            other => Priority::from_name(other),
        }
    };
    let level = level(".", tag).or_else(|| level("", ""));
    level.unwrap_or(Priority::Verbose)
}

#[test]
fn the_most_particular_property_sets_the_level() {
    let lowest = |set: &[(&str, &str)]| {
        let property = |name: &str| Some(set.iter().find(|pair| pair.0 == name)?.1.into());
        lowest("Trial", property).letter()
    };
    assert_eq!(lowest(&[("log.tag.Other", "E")]), 'V');
    assert_eq!(lowest(&[("log.tag.Trial", "error")]), 'E');
    assert_eq!(lowest(&[("persist.log.tag", "ASSERT")]), 'F');
    assert_eq!(lowest(&[("log.tag.Trial", "SUPPRESS")]), 'S');
    let kept = ("persist.log.tag.Trial", "D");
    assert_eq!(lowest(&[kept, ("log.tag", "W")]), 'D');
    assert_eq!(lowest(&[kept, ("log.tag.Trial", "I")]), 'I');
    assert_eq!(lowest(&[("log.tag.Trial", "?"), ("log.tag", "W")]), 'W');
}
