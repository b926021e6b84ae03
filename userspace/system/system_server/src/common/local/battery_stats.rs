//! What the power manager reports of wake locks. Android: `BatteryStatsService.note*`.

/// It calls no other service, so a lock may be held.
pub trait BatteryStatsInternal: Send + Sync {
    /// `uid` has acquired a wake lock.
    fn note_start_wake_lock(&self, uid: u32);

    /// One of them has been released, or its holder has died.
    fn note_stop_wake_lock(&self, uid: u32);
}
