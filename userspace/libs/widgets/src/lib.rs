//! The UI toolkit. Android: `android.view`, `android.widget` and `android.graphics`.
//!
//! A [`ViewRoot`] takes an app's description of a window and does the rest:
//!
//! ```text
//! app_abi::view::Node ─▶ tree ─▶ layout ─▶ display list ─▶ pixels of what changed
//!                         ▲
//!      touches, keys ─▶ input ─▶ app_abi::view::Event
//! ```
//!
//! It does no I/O and is told the time, so all of it runs on the host too.
//! Differs from Android: an app describes its whole window again after each change, as with
//! Jetpack Compose, and everything is drawn by the CPU.
#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod describe;
mod display_list;
mod graphics;
mod input;
mod layout;
mod paint;
mod root;
mod tree;

pub use describe::ViewInfo;
pub use graphics::{BadFont, Bitmap, Canvas, Fonts, Typeface};
pub use input::{Key, TouchAction};
pub use root::{DEFAULT_DENSITY, ViewRoot};
