//! The activity manager's rules, tried against fake apps.

mod broadcasts;
mod fake;
mod lifecycle;
mod placement;
mod processes;
mod providers;
mod random;
mod services;
mod starting;
mod sums;
