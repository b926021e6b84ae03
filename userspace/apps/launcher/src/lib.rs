//! Home. Android: Launcher3.
//!
//! It is an ordinary app. The system starts it only because its manifest takes MAIN + HOME.
//! `model` loads and keeps what there is, `launcher` holds what the user is doing, and `views`
//! describes the screen from those two.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod launcher;
mod model;
mod views;
mod widget;

/// The Launcher's classes.
pub fn components() -> sdk::Components {
    sdk::Components::new().activity::<launcher::Launcher>(".Launcher")
}
