//! Clock: the time, a stopwatch and alarms. Android: DeskClock.
//!
//! There are no time zones, so every time is UTC.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod alarms;
mod alarms_tab;
mod clock;
mod face;
mod stopwatch;
mod time;
mod widget;

/// The app's classes.
pub fn components() -> sdk::Components {
    sdk::Components::new()
        .activity::<clock::Clock>(".Clock")
        .receiver(".Ring", alarms::on_ring)
        .receiver(".Boot", alarms::on_boot)
        .service::<widget::Widget>(".Widget")
}
