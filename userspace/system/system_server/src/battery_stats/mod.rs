//! The service `batterystats`: who has spent the battery. Android: `BatteryStatsService`.
//!
//! Differs from Android: it also counts while charging, and estimates no milliampere-hours. CPU
//! time is sampled from `/proc`, when asked for and soon after each change of activity, so what a
//! process spends between the last sample and its death is lost.

mod ledger;

use crate::common::local::{self, ActivityObserver, BatteryStatsInternal};
use crate::common::permission::enforce_calling;
use crate::common::{Handler, MessageId, SystemService, process_stats};
use alloc::{format, string::String, vec::Vec};
use content::ComponentName;
use content::permission::{BATTERY_STATS, DUMP};
use core::fmt::Write;
use interfaces::{IBatteryStats, UidStats};
use parcel::{Error, Interface, Result, Strong};
use sys::sync::{Arc, Mutex, Weak};
use sys::time::{Duration, uptime};

use ledger::Ledger;

/// A sample waits this long after a change of activity, to keep out of a launch's way.
const SAMPLE_DELAY: Duration = Duration::from_secs(3);

/// The keeper of the counts. It calls no other service while it holds a lock.
pub struct BatteryStatsService {
    this: Weak<Self>,
    ledger: Mutex<Ledger>,
    next_sample: Mutex<Option<MessageId>>,
}

impl SystemService for BatteryStatsService {}

impl BatteryStatsService {
    /// Publishes the service.
    pub fn start() -> Arc<Self> {
        let service = Arc::new_cyclic(|this| Self {
            this: this.clone(),
            ledger: Mutex::default(),
            next_sample: Mutex::default(),
        });
        local::ACTIVITY.get().add_observer(service.clone());
        local::BATTERY_STATS.add(service.clone());
        let binder = Strong::<dyn IBatteryStats>::new(service.clone());
        crate::common::publish("batterystats", binder.as_binder());
        service
    }

    fn sample(&self) -> Vec<UidStats> {
        let mut ledger = self.ledger.lock();
        ledger.note_cpu(&process_stats::all());
        ledger.statistics(uptime())
    }
}

impl ActivityObserver for BatteryStatsService {
    fn on_resumed_activity(&self, _activity: Option<&ComponentName>, _user_id: i32) {
        let (this, handler) = (self.this.clone(), Handler::foreground());
        let sample = move || drop(this.upgrade().map(|this| this.sample()));
        let message = handler.post_delayed(SAMPLE_DELAY, sample);
        (self.next_sample.lock().replace(message)).inspect(|&earlier| handler.cancel(earlier));
    }
}

impl BatteryStatsInternal for BatteryStatsService {
    fn note_start_wake_lock(&self, uid: u32) {
        self.ledger.lock().note_wake_lock(uid, 1, uptime());
    }

    fn note_stop_wake_lock(&self, uid: u32) {
        self.ledger.lock().note_wake_lock(uid, -1, uptime());
    }
}

impl Interface for BatteryStatsService {
    fn dump(&self, out: &mut String, args: &[String]) -> Result<()> {
        enforce_calling(DUMP, "dumping batterystats")?;
        let statistics = self.sample();
        match args.first().map(String::as_str) {
            None | Some("-a") => {}
            Some("--reset") => {
                self.ledger.lock().reset(uptime());
                return Ok(writeln!(out, "Battery stats reset.")?);
            }
            Some(other) => {
                return Err(Error::IllegalArgument(format!(
                    "Unknown option: {other}. Try --reset."
                )));
            }
        }
        let span = uptime() - self.ledger.lock().since;
        writeln!(out, "Statistics of the last {}ms:", span.as_millis())?;
        for UidStats {
            uid,
            user_time_millis,
            system_time_millis,
            wake_lock_millis,
        } in statistics
        {
            let packages = local::PACKAGE.get().packages_for_uid(uid as u32).join(",");
            let name = format!("{} {packages}", sys::users::name(uid as u32));
            let cpu = format!("u={user_time_millis}ms s={system_time_millis}ms");
            writeln!(
                out,
                "  {}: cpu {cpu}, wake locks {wake_lock_millis}ms",
                name.trim_end()
            )?;
        }
        Ok(())
    }
}

impl IBatteryStats for BatteryStatsService {
    fn get_statistics(&self) -> Result<Vec<UidStats>> {
        enforce_calling(BATTERY_STATS, "getStatistics()")?;
        Ok(self.sample())
    }
}
