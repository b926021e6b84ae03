//! The languages that `sh` reads: POSIX's shell language and the small ones inside it.
//!
//! The [`parser`] turns lines into [`syntax`], and [`expand`] turns its words into arguments, with
//! [`arithmetic`] and [`pattern`]. Other commands share some: `grep` reads [`regex`], and `echo`
//! [`escapes`]. Nothing here makes a system call, so it is all tested on the host.
//!
//! Differs from Android's mksh: it has the most used of its additions, but no arrays or aliases.

pub mod arithmetic;
pub mod escapes;
pub mod expand;
pub mod parser;
pub mod pattern;
pub mod regex;
pub mod rows;
pub mod syntax;
mod text;

pub use text::Text;

/// How deeply commands, quotes, substitutions and parentheses may nest in one another.
pub const MAX_NESTING: usize = 100;
