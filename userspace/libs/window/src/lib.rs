//! The app's side of a window. Android: `ViewRootImpl`, `WindowManagerGlobal` and `Surface`.
//!
//! ```text
//!                    ┌─ add, relayout ─▶ window manager ─ layers ─▶ surfaceflinger
//! description ─▶ Window ─ pixels, in shared memory ───────────────────────▲
//!                    └◀─ input channel ─ input dispatcher
//! ```
//!
//! A [`Window`] lives on one looper's thread. The `ui` crate lays it out and draws it; this crate
//! decides when, and talks to the other processes.
#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod bitmaps;
mod fonts;
mod input;
mod input_channel;
pub mod keycode;
mod remote;
mod surface;
mod traversal;
mod window;

pub use bitmaps::{free_bitmap, register_bitmap};
pub use fonts::{preload, with_fonts};
pub use input::WindowCallback;
pub use input_channel::{InputChannel, InputEvent, Motion};
pub use surface::Surface;
pub use widgets::Bitmap;
pub use window::Window;

const TAG: &str = "ViewRootImpl";
