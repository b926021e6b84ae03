//! What other services ask of the storage monitor. Android: `DeviceStorageMonitorInternal`.

/// This calls the activity manager, so hold neither its lock nor the package manager's.
pub trait DeviceStorageMonitorInternal: Send + Sync {
    /// Looks at `/data` now, clears caches if that is called for, and says whether room is low.
    fn check_low(&self) -> bool;
}
