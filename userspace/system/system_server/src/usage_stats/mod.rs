//! The service `usagestats`. Android: `UsageStatsService`.
//!
//! It follows which activity is resumed. The Launcher asks it which apps to show first.
//!
//! Differs from Android: there is one total for each package, not one a day.

mod tally;

use crate::am::activity_manager;
use crate::am::internal::ActivityObserver;
use crate::common::permission::enforce_calling;
use crate::common::{SystemService, atomic_file, local, service_thread, stub, unknown_command};
use crate::pm::package_manager;
use alloc::{string::String, vec::Vec};
use content::{ComponentName, permission::PACKAGE_USAGE_STATS, user_handle};
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use core::{fmt::Write, time::Duration};
use interfaces::{IUsageStatsManager, UsageStats};
use parcel::{Binder, Interface, Result};
use state_file::StateFile;
use sys::sync::{Arc, Mutex};
use sys::time::{since_epoch, uptime};
use tally::{Now, Tally};

static FILE: StateFile = StateFile::new("/data/system/usagestats");
/// A launch should not wait for the disk, so the counts are saved this much later.
const SAVE_DELAY: Duration = Duration::from_secs(3);

/// The keeper of the counts.
pub struct UsageStatsService {
    tally: Mutex<Tally>,
    is_save_due: AtomicBool,
    /// Keeps an older text from being saved after a newer one.
    saving: Mutex<()>,
}

impl UsageStatsService {
    fn change(&self, change: impl FnOnce(&mut Tally)) {
        change(&mut self.tally.lock());
        if !self.is_save_due.swap(true, Relaxed) {
            service_thread::foreground().post_delayed(SAVE_DELAY, || {
                let service = local::get::<Self>();
                service.is_save_due.store(false, Relaxed);
                let _logged = service.save();
            });
        }
    }

    fn save(&self) -> Result<()> {
        let _saving = self.saving.lock();
        let text = self.tally.lock().text_at(now());
        Ok(atomic_file::write(&FILE, &text)?)
    }
}

fn now() -> Now {
    Now {
        uptime: uptime(),
        wall: since_epoch(),
    }
}

impl ActivityObserver for UsageStatsService {
    fn on_resumed_activity(&self, activity: Option<&ComponentName>, user_id: i32) {
        let key = activity.map(|activity| (user_id, activity.package.clone()));
        self.change(|tally| tally.set_foreground(key, now()));
    }

    fn on_force_stop(&self, package: &str, user_id: i32) {
        if package_manager()
            .application_info(package, user_id)
            .is_none()
        {
            self.change(|tally| tally.forget(|key| *key == (user_id, package.into())));
        }
    }
}

impl Interface for UsageStatsService {}

impl SystemService for UsageStatsService {
    const NAME: &str = "usagestats";
    const USAGE: &str = "\
Usage statistics (usagestats) commands:
  flush    save the statistics now";
    const DUMP_VERB: &str = "dumping";

    fn new() -> Self {
        let (mut tally, _) = FILE.load(Tally::parse);
        // A user or a package may have gone since the last save.
        tally.forget(|(user_id, package)| !package_manager().has_settings_for(package, *user_id));
        Self {
            tally: Mutex::new(tally),
            is_save_due: AtomicBool::new(false),
            saving: Mutex::new(()),
        }
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn IUsageStatsManager>(self)
    }

    fn on_start(&'static self) {
        activity_manager().add_observer(self);
    }

    fn on_remove_user(&self, user_id: i32) {
        self.change(|tally| tally.forget(|(user, _)| *user == user_id));
    }

    fn run_command(&self, words: &[&str], _out: &mut String) -> Result<()> {
        match words {
            ["flush"] => self.save(),
            _ => unknown_command::<Self>(words),
        }
    }

    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        for (user_id, stats) in self.tally.lock().most_used_first(now()) {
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
        let all = self.tally.lock().most_used_first(now()).into_iter();
        Ok(all
            .filter_map(|(user, stats)| (user == own).then_some(stats))
            .collect())
    }
}
