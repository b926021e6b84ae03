//! What runs an app's components in its process. Android: `ActivityThread` and its helpers.
//!
//! ```text
//! system_server ═ binder ═▶ application_thread ─ post ─▶ activity_thread ─▶ loaded_apk
//!                           (a binder thread)            (the main thread)      │
//!                                                                               ▼
//!                                        the app's libmain.so ◀═ bridge ═▶ native
//! ```
//!
//! Each kind of app has a folder, and all else knows an app only as a `LoadedApk`. The one kind is
//! `native`, which reaches its app over an in-process binder, the bridge.
//!
//! Zygote holds this code and [`preload`]s it; a child enters [`main`]. No app is compiled in.

#![cfg_attr(not(test), no_std)]
#![deny(unsafe_code)]

extern crate alloc;

mod activity_thread;
mod application_thread;
mod crash;
mod loaded_apk;
mod native;

pub use activity_thread::main;

/// Does in zygote what every app would otherwise do for itself, and says how many glyphs it drew.
pub fn preload() -> usize {
    native::preload()
}
