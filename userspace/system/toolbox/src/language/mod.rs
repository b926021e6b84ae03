//! The parts of the shell that need no operating system.
//!
//! ```text
//! keys ─ editor ─▶ lines ─ parser ─▶ syntax ─ expand ─▶ arguments
//! ```
//!
//! `sh`, in the toolbox, feeds them and runs what comes out. Android's shell is mksh. This one
//! speaks POSIX's shell language and mksh's most used additions, without arrays and aliases.

pub mod arithmetic;
pub mod escapes;
pub mod expand;
pub mod parser;
pub mod pattern;
pub mod regex;
pub mod syntax;
mod text;

pub use text::Text;

/// How deeply commands, quotes, substitutions and parentheses may nest in one another.
pub const MAX_NESTING: usize = 100;
