//! Android: `UsageStatsManager` and `BatteryStatsManager`.

use alloc::vec::Vec;
use interfaces::{IBatteryStats, IUsageStatsManager, UidStats, UsageStats};

use crate::{BaseContext, Result, Strong};

/// Says how much each app has been used. It needs the permission PACKAGE_USAGE_STATS.
pub struct UsageStatsManager(Strong<dyn IUsageStatsManager>);

impl UsageStatsManager {
    /// Reaches the service `usagestats`.
    pub fn new(cx: &BaseContext) -> Result<Self> {
        cx.system_service("usagestats").map(Self)
    }

    /// Each package that this user has used, the most used first.
    pub fn query_usage_stats(&self) -> Result<Vec<UsageStats>> {
        self.0.query_usage_stats()
    }
}

/// Says who has spent the battery. It needs the permission BATTERY_STATS.
pub struct BatteryStatsManager(Strong<dyn IBatteryStats>);

impl BatteryStatsManager {
    /// Reaches the service `batterystats`.
    pub fn new(cx: &BaseContext) -> Result<Self> {
        cx.system_service("batterystats").map(Self)
    }

    /// The CPU and wake-lock time of each uid, the one with the most CPU time first.
    pub fn statistics(&self) -> Result<Vec<UidStats>> {
        self.0.get_statistics()
    }
}
