//! The activity manager's rules, tried against fake apps.

mod background;
mod broadcasts;
mod dumps;
mod errors;
mod fake;
mod isolated;
mod lifecycle;
mod memory;
mod placement;
mod processes;
mod providers;
mod random;
mod recents;
mod restarts;
mod scores;
mod services;
mod starting;
mod sums;
mod tasks;
