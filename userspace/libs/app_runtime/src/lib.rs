//! What runs an app's components in its process. Android: `ActivityThread` and its helpers.
//!
//! ```text
//! system_server ═ binder ═▶ application_thread ─ post ─▶ activity_thread ─▶ instrumentation
//!                           (a binder thread)            (the main thread)        │
//!                                                                                 ▼
//!                           table, phone_window ◀───────── the app's libmain.so ◀─ loader
//! ```
//!
//! Zygote holds this code and [`preload`]s it; a child enters [`main`]. No app is compiled in.

#![cfg_attr(not(test), no_std)]
#![deny(unsafe_code)]

extern crate alloc;

mod activity_thread;
mod application_thread;
mod crash;
mod instrumentation;
mod loaded_apk;
#[allow(unsafe_code)]
mod loader;
mod phone_window;
mod table;

pub use activity_thread::main;

/// Does in zygote what every app would otherwise do for itself, and says how many glyphs it drew.
pub fn preload() -> usize {
    window::preload()
}
