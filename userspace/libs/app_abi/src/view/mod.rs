//! What an app and the UI toolkit say to each other: a tree of [`Node`]s goes one way, and
//! [`Event`]s come back.
//!
//! Android: the nearest things are a layout resource and `RemoteViews`. Both describe views
//! without being views, so they can cross a border. Here the border is the app ABI: the SDK
//! builds nodes inside the app's library, and the `widgets` crate, in zygote, shows them.
#![forbid(unsafe_code)]

mod event;
mod node;
mod style;
pub mod theme;
mod wire;

pub use content::{Insets, Rect};
pub use event::{Event, EventKind};
pub use node::{FontWeight, Kind, Node, Shape, ViewId};
pub use style::{Align, Color, Size};
pub use wire::{MAX_DEPTH, MAX_RECORDS, WireError};
