//! A window's own side, in the process that draws it. Android: the part of `android.view` that is
//! below the views.
//!
//! ```text
//!                                                   ┌─ add, relayout ─▶ window manager
//! ViewHierarchy ◀─ record, input ─ ViewRootImpl ─ Connection ─ pixels ─▶ surfaceflinger
//!       └─ ViewParent::invalidate ─────▲            └◀─ input channel ─ input dispatcher
//! ```
//!
//! A [`Window`] lives on one looper's thread, and shows any [`ViewHierarchy`]: it knows no
//! toolkit. `view_root` decides when to call the views, and is tested on the host. `connection`
//! does the talking to other processes.
#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod connection;
mod hierarchy;
mod input_channel;
pub mod keycode;
mod remote;
mod surface;
mod view_root;
mod window;

pub use hierarchy::{ViewHierarchy, WindowMetrics};
pub use input_channel::{InputChannel, InputEvent, Motion};
pub use surface::Surface;
pub use view_root::ViewParent;
pub use window::Window;
