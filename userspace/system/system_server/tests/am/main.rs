//! The activity manager's rules, tried against fake apps.

mod broadcasts;
mod dumps;
mod errors;
mod fake;
mod lifecycle;
mod placement;
mod processes;
mod providers;
mod random;
mod recents;
mod services;
mod starting;
mod sums;
mod tasks;
