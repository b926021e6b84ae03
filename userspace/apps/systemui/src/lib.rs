//! All that is on the screen and belongs to no app. Android: SystemUI.
//!
//! It is an app too, with permissions that only the system's own get. It is persistent, so
//! system_server starts it before Home, and brings it back whenever it dies.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod alerts;
mod application;
mod navigation_bar;
mod quick_settings;
mod recents;
mod shade;
mod status_bar;
mod volume;

/// SystemUI's classes.
pub fn components() -> sdk::Components {
    sdk::Components::new()
        .application::<application::SystemUi>()
        .activity::<recents::RecentsActivity>(".RecentsActivity")
}
