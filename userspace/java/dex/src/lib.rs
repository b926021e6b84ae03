//! Reads DEX files, versions 035 to 039, where they lie. Android: `libdexfile`.
//!
//! ```text
//! | header | strings | types | prototypes | fields | methods | classes | data |
//! ```
//!
//! All the classes of a file share its six tables. Each is sorted and has rows of one size, so an
//! instruction names a string or a method by a small index. A row points into the data for the
//! rest: a string's text, a class's members, a method's code.
//!
//! Differs from Android, which verifies a whole file when it is installed: opening one checks only
//! its header. All else is checked as it is read, and a method's code by [`check::check_method`].
//! No content makes this crate panic.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod access;
pub mod annotations;
pub mod check;
pub mod class;
pub mod code;
pub mod descriptor;
mod file;
pub mod mutf8;
pub mod opcodes;
mod reader;
pub mod value;

pub use file::{DexFile, FieldId, Header, MethodId, NO_INDEX, ProtoId, Section, Signature};
pub use mutf8::Mutf8;

/// What is wrong with a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Damage(pub &'static str);

impl core::fmt::Display for Damage {
    fn fmt(&self, out: &mut core::fmt::Formatter) -> core::fmt::Result {
        out.write_str(self.0)
    }
}

impl core::error::Error for Damage {}

/// What was read, unless the file is damaged there.
pub type Result<T> = core::result::Result<T, Damage>;
