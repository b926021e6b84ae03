//! Home. Android: Launcher3.
//!
//! It is an ordinary app. The system starts it only because its manifest takes MAIN + HOME.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod launcher;
mod model;

/// The Launcher's classes.
pub fn components() -> sdk::Components {
    sdk::Components::new().activity::<launcher::Launcher>(".Launcher")
}
