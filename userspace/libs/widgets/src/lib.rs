//! The declarative toolkit, which shows what a native app describes. Android: `android.view` and
//! `android.widget`.
//!
//! ```text
//! app_abi::view::Node ─▶ tree ─▶ layout ─▶ paint ─▶ display list
//!                         ▲
//!      touches, keys ─▶ input ─▶ app_abi::view::Event
//! ```
//!
//! [`Widgets`] is all of that, as plain state that runs on the host too. A [`DecorView`] puts it
//! in a window, as one kind of [`window::ViewHierarchy`].
//!
//! Differs from Android: an app describes its whole window again after each change, as with
//! Jetpack Compose.
#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod bitmaps;
mod decor_view;
mod describe;
mod input;
mod layout;
mod paint;
mod root;
mod tree;

pub use bitmaps::{free_bitmap, register_bitmap};
pub use decor_view::{DecorView, WindowCallback};
pub use input::Key;
pub use root::Widgets;

use app_abi::view::theme;
use graphics::{Density, TextStyle};

/// For zygote: loads the fonts and draws the glyphs that nearly every screen needs, so that each
/// child starts with them. Says how many glyphs there are.
pub fn preload() -> usize {
    let style = |dp, medium| TextStyle {
        size: Density::default().to_pixels(dp),
        medium,
    };
    let styles = [
        style(theme::CAPTION, false),
        style(theme::CAPTION, true),
        style(theme::LABEL, true),
        style(theme::BODY, false),
    ];
    graphics::with_fonts(|fonts| fonts.warm(&styles))
}
