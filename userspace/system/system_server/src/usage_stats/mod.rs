//! The service `usagestats`. Android: `UsageStatsService`.
//!
//! It follows which activity is resumed. The Launcher asks it which apps to show first.
//!
//! Differs from Android: there is one total for each package, not one a day, and it is not saved.

mod tally;

use crate::am::activity_manager;
use crate::am::internal::ActivityObserver;
use crate::common::permission::enforce_calling;
use crate::common::{SystemService, stub};
use crate::pm::package_manager;
use alloc::{string::String, vec::Vec};
use content::{ComponentName, permission::PACKAGE_USAGE_STATS, user_handle};
use core::fmt::Write;
use interfaces::{IUsageStatsManager, UsageStats};
use parcel::{Binder, Interface, Result};
use sys::sync::{Arc, Mutex};
use sys::time::{since_epoch, uptime};
use tally::{Now, Tally};

/// The keeper of the counts.
#[derive(Default)]
pub struct UsageStatsService(Mutex<Tally>);

fn now() -> Now {
    Now {
        uptime: uptime(),
        wall: since_epoch(),
    }
}

impl ActivityObserver for UsageStatsService {
    fn on_resumed_activity(&self, activity: Option<&ComponentName>, user_id: i32) {
        let key = activity.map(|activity| (user_id, activity.package.clone()));
        self.0.lock().set_foreground(key, now());
    }

    fn on_force_stop(&self, package: &str, user_id: i32) {
        if package_manager()
            .application_info(package, user_id)
            .is_none()
        {
            self.0
                .lock()
                .forget(|key| *key == (user_id, package.into()));
        }
    }
}

impl Interface for UsageStatsService {}

impl SystemService for UsageStatsService {
    const NAME: &str = "usagestats";
    const DUMP_VERB: &str = "dumping";

    fn new() -> Self {
        Self::default()
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn IUsageStatsManager>(self)
    }

    fn on_start(&'static self) {
        activity_manager().add_observer(self);
    }

    fn on_remove_user(&self, user_id: i32) {
        self.0.lock().forget(|(user, _)| *user == user_id);
    }

    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        for (user_id, stats) in self.0.lock().most_used_first(now()) {
            write!(out, "user={user_id} package={}", stats.package_name)?;
            write!(out, " appLaunchCount={}", stats.launch_count)?;
            write!(out, " totalTime={}ms", stats.total_time_in_foreground)?;
            writeln!(out, " lastTime={}", stats.last_time_used)?;
        }
        Ok(())
    }
}

impl IUsageStatsManager for UsageStatsService {
    fn query_usage_stats(&self) -> Result<Vec<UsageStats>> {
        enforce_calling(PACKAGE_USAGE_STATS, "queryUsageStats()")?;
        let own = user_handle::user_id(binder::calling_uid());
        let all = self.0.lock().most_used_first(now()).into_iter();
        Ok(all
            .filter_map(|(user, stats)| (user == own).then_some(stats))
            .collect())
    }
}
