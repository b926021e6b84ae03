//! What other services ask of the power manager. Android: `PowerManagerInternal`.

/// This calls the activity and window managers, so hold neither's lock.
pub trait PowerManagerInternal: Send + Sync {
    /// Turns the screen on, or starts its time-out afresh. `reason` is for the log.
    fn wake_up(&self, reason: &str);
}
