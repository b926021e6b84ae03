//! The service `window`. Android: `WindowManagerService`.
//!
//! ```text
//! activity manager ─ tokens ─▶ ┐         ┌─ layers ─▶ surfaceflinger
//!                              ├─ model ─┤
//! apps ─ session ─ windows ──▶ ┘         └─ targets ─▶ input dispatcher
//! ```
//!
//! It never touches an app's pixels. After each change, `model` works out the whole screen again,
//! and the service sends on what differs. Its calls to apps are all one-way.

mod alert;
mod display;
pub mod internal;
mod keys;
mod model;
mod service;
mod session;
mod snapshots;
mod starting;
mod tools;

pub(crate) use service::WindowManagerService;

use crate::common::local;

/// The window manager, as the other services call it.
pub(crate) fn window_manager() -> &'static dyn internal::WindowManagerInternal {
    local::get::<WindowManagerService>()
}

const TAG: &str = "WindowManager";
