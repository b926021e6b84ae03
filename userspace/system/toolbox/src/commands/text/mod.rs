//! The commands that print and filter text.

pub mod filters;
pub mod grep;
pub mod print;
