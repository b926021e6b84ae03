//! Morula's host tool, as a library: the `morula` command and the tests share this code.
//!
//! ```text
//! workspace ── builds ──▶ image ── boots in ──▶ qemu ◀── attaches ── gdb
//! ```
//!
//! Android: the build system's image packing, and the `emulator` command.

#![forbid(unsafe_code)]

pub mod adb;
pub mod app;
pub mod dist;
pub mod files;
pub mod gdb;
pub mod image;
pub mod installation;
pub mod linux;
pub mod names;
pub mod outlet;
pub mod qemu;
pub mod recording;
pub mod script;
pub mod signals;
pub mod trace;
pub mod workspace;

pub use packer as pack;
