//! The border between an app's library and the runtime in zygote. Android: JNI, and the NDK.
//!
//! The two are compiled apart, perhaps years apart, so no Rust type crosses. Each has its own copy
//! of this crate.
//!
//! ```text
//!  runtime (in zygote)                             libmain.so (SDK and app)
//!      │ ── morula_main(&TABLE) ───────────────────────▶ │
//!      │ ◀───────────────────────────────── ILibrary ─── │
//!      │ ── ILibrary, IActivity, IService ─────────────▶ │   binder objects, over `bridge`
//!      │ ◀── IRuntime, IPhoneWindow, any system service ─ │
//!      │ ◀── memory, threads, loopers, files, logs ────── │   the functions of `Table`
//! ```
//!
//! # The promise
//! An app keeps running on every later system. So [`Table`], the bridge's table and each AIDL
//! interface grow only at their end, and each release that adds to them raises [`VERSION`].

#![cfg_attr(not(test), no_std)]

extern crate alloc;

mod bridge;
pub mod library;
mod main_thread;
pub mod sync;
mod table;
mod values;
pub mod view;

pub use main_thread::MainThread;
pub use table::{MAIN_LOOPER, Metadata, Table, Ticket, install, open_flags, table};
pub use values::{Bytes, Closure, Sink, Slice, Text};

/// The version of the ABI that this crate describes.
pub const VERSION: u32 = 3;

include!(concat!(env!("OUT_DIR"), "/aidl.rs"));

mod parcelables {
    pub use content::{ApplicationInfo, Bundle, ComponentName, Intent, ProviderInfo};
    pub use interfaces::{Broadcast, Configuration, LayoutParams, ResultInfo};
}
