//! What an activity shows. Android: `android.view` and `android.widget`, used as Jetpack Compose
//! is: an activity describes its whole screen from its state, a listener changes that state, and
//! the activity is asked for its description again.
//!
//! ```
//! use sdk::view::{View, button, page, text, theme};
//!
//! struct Counter {
//!     taps: u32,
//! }
//!
//! fn screen(counter: &Counter) -> View<Counter> {
//!     page("Counter")
//!         .child(text(format!("{} taps", counter.taps)).text_size(theme::TITLE))
//!         .child(button("Tap").on_click(|counter: &mut Counter, _| counter.taps += 1))
//! }
//! ```
//!
//! Lengths are in dp; the default screen leaves an activity 384 by 568 of them. Layout, drawing and
//! gestures are the work of the toolkit in zygote, so none of that code is in an app.

mod builder;
pub mod icons;
mod listeners;
mod patterns;
mod tree;
mod widgets;

pub use app_abi::view::{Align, Color, Insets, Size, theme};
pub use builder::View;
pub use listeners::Point;
pub use patterns::*;
pub use tree::{RemoteViews, ViewTree};
pub use widgets::*;
