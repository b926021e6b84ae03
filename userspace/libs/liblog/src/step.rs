//! Names each step of the boot and of a launch as it happens. Not in Android.
//!
//! With `steps` on the kernel's command line, the log shows which process and thread runs which of
//! AOSP's functions, so that it can be read beside AOSP's source.

use crate::trace::Slice;
use crate::{Buffer, Priority};
use alloc::format;

/// Set by init when the kernel's command line has `steps`.
pub const PROPERTY: &str = "ro.boot.steps";

/// Logs that this thread has reached a function, given by its name in AOSP. In a trace, the rest
/// of the enclosing block is a slice of that name.
///
/// ```
/// liblog::step!("ActivityStarter.startActivity");
/// ```
#[macro_export]
macro_rules! step {
    ($name:expr) => {
        let _slice = $crate::step::begin($name);
    };
}

/// What [`step!`](crate::step!) calls.
pub fn begin(name: &str) -> Option<Slice> {
    if let Some(line) = line(name) {
        crate::write(Buffer::Main, Priority::Info, "step", &line);
    }
    Slice::begin(|| name.into())
}

/// The message for a step, if steps are shown: `system_server/Binder:42_1: NAME`.
pub fn line(name: &str) -> Option<alloc::string::String> {
    properties::get_bool(PROPERTY)?.then(|| {
        let (process, thread) = (sys::env::program_name(), sys::thread::name());
        let is_main = sys::thread::id() == sys::process::id();
        let thread = if is_main { "main" } else { &thread };
        format!("{process}/{thread}: {name}")
    })
}
