//! The log on the serial console. A phone keeps its log to itself; here it tells the boot's story.

use crate::filter::Filter;
use crate::format::Format;
use crate::{Buffer, Entry, Priority};
use sys::abi::{O_APPEND, O_NOCTTY, O_WRONLY};
use sys::fs::File;

/// The property that holds the console's [`Filter`]. Without it, `*:I` applies.
pub const FILTER_PROPERTY: &str = "log.console";

/// The thread id with which init hands logd a line that it has had to print by itself.
pub const ALREADY_SHOWN: i32 = 0;

/// Opens the console for log lines. The kernel puts what is appended above the line being typed.
pub fn open() -> sys::Result<File> {
    File::open_with("/dev/console", O_WRONLY | O_APPEND | O_NOCTTY, 0)
}

/// Whether the console shows `entry`.
pub fn shows(entry: &Entry) -> bool {
    let mut filter = Filter::new(Priority::Info);
    let _ = filter.add(&properties::get(FILTER_PROPERTY).unwrap_or_default());
    entry.buffer != Buffer::Events && filter.allows(entry)
}

/// Prints `entry` on the `console`, in one piece.
pub fn print(console: &File, entry: &Entry) {
    let _ = console.write_all(Format::default().render(entry).as_bytes());
}
