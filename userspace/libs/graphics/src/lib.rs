//! Pixels, shapes and text. Android: `android.graphics`, over Skia, Minikin and `libhwui`.
//!
//! ```text
//! any kind of views ─ record ─▶ DisplayList ─ replay what changed ─▶ Canvas ─▶ pixels
//!                                    ▲
//!                          Fonts, Bitmap, SVG paths
//! ```
//!
//! It knows no view and no window, and only [`with_fonts`] does any I/O.
//! Differs from Android: everything is drawn by the CPU.
#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod bitmap;
mod canvas;
mod density;
mod display_list;
mod fonts;
mod path;
mod path_cache;
mod path_data;
mod pixel;
mod system_fonts;
mod text;
mod typeface;

pub use bitmap::Bitmap;
pub use canvas::Canvas;
pub use content::Rect;
pub use density::{DEFAULT_DENSITY, Density};
pub use display_list::{DisplayList, Item, Op, SharedBitmap};
pub use fonts::{Fonts, TextStyle};
pub use pixel::Argb;
pub use system_fonts::with_fonts;
pub use text::{Line, break_lines};
pub use typeface::{BadFont, Typeface};
