//! The service `input`. Android: `InputManagerService`, over `InputReader` and `InputDispatcher`.
//!
//! ```text
//! /dev/input ─▶ reader ─┐                              ┌─ where the windows are ─ window manager
//!                       ├─▶ intercepted keys ─▶ dispatcher ─▶ a window's input channel
//! `input`, `monkey` ────┘
//! ```
//!
//! Nothing here calls out with its lock held.

mod connection;
pub mod dispatcher;
mod gestures;
mod keymap;
mod reader;
mod service;
mod shell;

pub use service::InputManagerService;
