//! The init language. Android: `init/README.md` describes it, and `parser.cpp` reads it.
//!
//! ```text
//! import /init.more.rc
//!
//! on boot && property:a=b          an action: a trigger, and commands
//!     start hello
//!
//! service hello /system/bin/hello  a service: a program, and options
//!     user shell
//! ```

mod boot_scripts;
mod command;
mod expand;
mod idle;
mod options;
mod parser;
mod tokenizer;

pub use boot_scripts::read_boot_scripts;
pub use command::{Command, Keyword};
pub use expand::expand;
pub use options::{Definition, Limit, SocketOption, mode, number, user};
pub use parser::Parser;

use alloc::{format, rc::Rc, string::String, vec::Vec};
use core::fmt;

/// The largest rc or property file, in bytes.
pub const LARGEST_FILE: u64 = 1 << 20;

/// All that the rc files say.
#[derive(Debug, Default, PartialEq)]
pub struct Script {
    /// In the order in which they were read.
    pub actions: Vec<Action>,
    /// Likewise.
    pub services: Vec<Definition>,
    /// The lines that were left out, and why.
    pub problems: Vec<Problem>,
}

/// An `on` section.
#[derive(Debug, PartialEq)]
pub struct Action {
    /// The event that runs it. With none, a change of one of its properties does.
    pub event: Option<String>,
    /// The values that properties must have. `*` is any value.
    pub properties: Vec<(String, String)>,
    /// What it does.
    pub commands: Vec<Command>,
    /// Where it begins.
    pub origin: Origin,
}

impl Action {
    /// What follows `on`, as the log shows it.
    pub fn trigger(&self) -> String {
        let conditions = self.properties.iter();
        let conditions = conditions.map(|(name, value)| format!("{name}={value}"));
        Vec::from_iter(conditions.chain(self.event.clone())).join(" && ")
    }
}

/// A line of a file. It displays as `/init.rc:12`.
#[derive(Clone, Debug, PartialEq)]
pub struct Origin {
    /// The path.
    pub file: Rc<str>,
    /// From 1, or 0 for the file as a whole.
    pub line: usize,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// A mistake, or as a warning something that means nothing here.
#[derive(Debug, PartialEq)]
pub struct Problem {
    /// `Error` or `Warn`.
    pub level: log::Level,
    /// Where it is.
    pub origin: Origin,
    /// What it is.
    pub message: String,
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.origin.line {
            0 => write!(f, "{}: {}", self.origin.file, self.message),
            line => write!(f, "{}: {line}: {}", self.origin.file, self.message),
        }
    }
}

/// What a path holds.
pub enum Contents {
    /// A file's bytes.
    File(Vec<u8>),
    /// The sorted names of a folder's files.
    Folder(Vec<String>),
}

/// What the parser asks of the world.
pub trait World {
    /// Reads a file or a folder.
    fn read(&self, path: &str) -> sys::Result<Contents>;
    /// The value of a property.
    fn property(&self, name: &str) -> Option<String>;
}

/// The running system.
pub struct System;

impl World for System {
    fn read(&self, path: &str) -> sys::Result<Contents> {
        let is_file = |name: &String| {
            sys::fs::metadata(&format!("{path}/{name}")).is_ok_and(|found| found.is_file())
        };
        match sys::fs::read_dir(path) {
            Ok(names) => Ok(Contents::Folder(
                names.into_iter().filter(is_file).collect(),
            )),
            Err(_) => read_file(path).map(Contents::File),
        }
    }

    fn property(&self, name: &str) -> Option<String> {
        properties::get(name)
    }
}

/// A user or a group of the vendor's own, from lines such as `vendor_rfs::2951:2951::/:`.
fn vendor_id(name: &str) -> Option<u32> {
    name.strip_prefix("vendor_")?;
    ["/vendor/etc/passwd", "/vendor/etc/group"]
        .iter()
        .find_map(|path| {
            let text = sys::io::decode_text(&read_file(path).ok()?);
            let mut rests = text
                .lines()
                .filter_map(|line| line.strip_prefix(name)?.strip_prefix(':'));
            sys::users::id(rests.next()?.split(':').nth(1)?)
        })
}

/// Reads an rc or a property file.
pub fn read_file(path: &str) -> sys::Result<Vec<u8>> {
    read_regular_file(path, LARGEST_FILE)
}

/// Reads a file of at most `limit` bytes, but no pipe or device, which might never end.
pub fn read_regular_file(path: &str, limit: u64) -> sys::Result<Vec<u8>> {
    match sys::fs::metadata(path)? {
        found if !found.is_file() => Err(sys::Errno::EINVAL),
        found if found.size > limit => Err(sys::Errno::EFBIG),
        _ => sys::fs::read(path),
    }
}
