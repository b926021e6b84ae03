//! Writes, reads and formats logs, and reports crashes. Android: `liblog`.
//!
//! ```text
//! log::info!, event! ─ /dev/socket/logdw ─▶ logd ─ /dev/socket/logdr ─▶ logcat
//! ```
//!
//! A program calls [`init`] and then uses the `log` crate's macros, whose `target:` is the tag.
//! The console shows priority `Info` and above; `Debug` is for what only `logcat` should show.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod console;
pub mod crash;
mod entry;
mod event_fields;
pub mod events;
pub mod filter;
pub mod format;
mod level;
pub mod reader;
pub mod step;
pub mod trace;
mod writer;

pub use entry::{Buffer, Entry, MAX_PAYLOAD, Priority};
pub use level::is_loggable;
pub use writer::{close, connect, write};

use core::fmt::Write;
use sys::io::StackText;
use sys::sync::Mutex;

/// Sends the `log` macros to the main buffer, and crashes to the crash buffer.
///
/// `tag` is for lines that name no `target:`. A forked child may call this again to change it.
pub fn init(tag: &'static str) {
    install(Buffer::Main, tag);
}

/// Like [`init`], with the system buffer in place of the main one. Android: `Slog`.
pub fn init_system(tag: &'static str) {
    install(Buffer::System, tag);
}

fn install(buffer: Buffer, tag: &'static str) {
    *LOGGER.defaults.lock() = (buffer, tag);
    if log::set_logger(&LOGGER).is_ok() {
        log::set_max_level(log::LevelFilter::Trace);
        crash::install();
    }
}

struct Logger {
    defaults: Mutex<(Buffer, &'static str)>,
}

static LOGGER: Logger = Logger {
    defaults: Mutex::new((Buffer::Main, "")),
};

impl log::Log for Logger {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, record: &log::Record) {
        let (buffer, default_tag) = *self.defaults.lock();
        // With no `target:`, the macros put the module's path there.
        let is_untagged = record.module_path() == Some(record.target());
        let tag = if is_untagged {
            default_tag
        } else {
            record.target()
        };
        let mut message = StackText::<MAX_PAYLOAD>::new();
        let _ = message.write_fmt(*record.args());
        write(buffer, record.level().into(), tag, &message);
    }

    fn flush(&self) {}
}
