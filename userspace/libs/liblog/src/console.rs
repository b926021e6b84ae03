//! The log on the serial console. A phone keeps its log to itself; here it tells the boot's story.

use crate::filter::Filter;
use crate::{Entry, Priority};

/// The property that holds the console's [`Filter`]. Without it, `*:I` applies.
pub const FILTER_PROPERTY: &str = "log.console";

/// Whether the console shows `entry` when [`FILTER_PROPERTY`] holds `rules`.
pub fn shows(entry: &Entry, rules: &str) -> bool {
    let mut filter = Filter::new(Priority::Info);
    let _ = filter.add(rules);
    filter.allows(entry)
}
