//! What the shell can ask of the window manager: `wm`, `ui`, `uiautomator` and `dumpsys window`.

mod dump;
mod print;
mod query;
mod ui;
pub mod wm;

pub use dump::dump;
pub use query::Request;

use alloc::{string::String, vec::Vec};
use core::fmt::Write;
use parcel::{Result, Shell};

use crate::wm::WindowManagerService;

/// What to print, or why the command failed.
type Outcome = core::result::Result<String, String>;

pub fn run(service: &WindowManagerService, shell: &mut Shell, args: &[String]) -> Result<i32> {
    let words: Vec<_> = args.iter().map(String::as_str).collect();
    let (name, outcome) = match &words[..] {
        ["ui", words @ ..] => ("ui", ui::run(service, words)),
        ["uiautomator"] => ("uiautomator", ui::hierarchy(service)),
        words => ("Error", wm::run(service, words)),
    };
    match outcome {
        Ok(text) => shell.out.write_str(&text).map(|()| 0),
        Err(why) => writeln!(shell.err, "{name}: {why}").map(|()| 1),
    }
    .map_err(Into::into)
}
