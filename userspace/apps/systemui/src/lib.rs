//! All that is on the screen and belongs to no app. Android: SystemUI.
//!
//! It is an app too, with permissions that only the system's own get. system_server starts its
//! service, and the activity manager brings a persistent app back whenever it dies.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod navigation_bar;
mod recents;
mod service;
mod status_bar;

/// SystemUI's classes.
pub fn components() -> sdk::Components {
    sdk::Components::new()
        .service::<service::SystemUi>(".SystemUIService")
        .activity::<recents::RecentsActivity>(".RecentsActivity")
}
