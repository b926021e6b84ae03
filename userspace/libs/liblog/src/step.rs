//! Names each step of the boot and of a launch as it happens. Not in Android.
//!
//! With `steps` on the kernel's command line, the log shows which process and thread runs which of
//! AOSP's functions, so that it can be read beside AOSP's source.

use crate::trace::Slice;
use crate::{Buffer, Priority};
use alloc::format;

/// Set by init when the kernel's command line has `steps`.
pub const PROPERTY: &str = "ro.boot.steps";

/// Which step of `docs/tour.md` each name belongs to. The build writes it, from the `AOSP:` lines
/// in the comments of the functions.
const NUMBERS: &str = "/system/etc/steps";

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

/// The message for a step, if steps are shown: `24 system_server/Binder:42_1: NAME`.
pub fn line(name: &str) -> Option<alloc::string::String> {
    properties::get_bool(PROPERTY)?.then(|| {
        let (process, thread) = (sys::env::program_name(), sys::thread::name());
        let is_main = sys::thread::id() == sys::process::id();
        let thread = if is_main { "main" } else { &thread };
        let numbers = sys::fs::read_to_string(NUMBERS).unwrap_or_default();
        let number = number_of(name, &numbers).unwrap_or("--");
        format!("{number:>2} {process}/{thread}: {name}")
    })
}

fn number_of<'a>(name: &str, numbers: &'a str) -> Option<&'a str> {
    let function = name.split('(').next()?;
    numbers.lines().find_map(|line| {
        let mut words = line.split_whitespace();
        let number = words.next()?;
        words.any(|word| word == function).then_some(number)
    })
}

#[test]
fn a_name_is_numbered_without_its_argument() {
    let number = |name| number_of(name, "7 Service.Start\n23 A.main A.attach\n");
    assert_eq!(number("Service.Start(main)"), Some("7"));
    assert_eq!(number("A.attach"), Some("23"));
    assert_eq!(number("B.main"), None);
}
