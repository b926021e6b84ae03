//! The service `batterystats`: who has spent the battery. Android: `BatteryStatsService`.
//!
//! Differs from Android: it also counts while charging, and estimates no milliampere-hours. CPU
//! time is sampled from `/proc`, when asked for and soon after each change of activity, so what a
//! process spends between the last sample and its death is lost.

mod ledger;

use crate::am::activity_manager;
use crate::am::internal::ActivityObserver;
use crate::common::permission::enforce_calling;
use crate::common::{SystemService, local, process_stats, service_thread, stub};
use crate::pm::package_manager;
use alloc::{format, string::String, vec::Vec};
use content::{ComponentName, permission::BATTERY_STATS};
use core::fmt::Write;
use interfaces::{IBatteryStats, UidStats};
use ledger::Ledger;
use parcel::{Binder, Error, Interface, Result};
use sys::looper::MessageId;
use sys::sync::{Arc, Mutex};
use sys::time::{Duration, uptime};

/// A sample waits this long after a change of activity, to keep out of a launch's way.
const SAMPLE_DELAY: Duration = Duration::from_secs(3);

/// The keeper of the counts. It calls no other service while it holds a lock.
#[derive(Default)]
pub struct BatteryStatsService {
    ledger: Mutex<Ledger>,
    next_sample: Mutex<Option<MessageId>>,
}

impl BatteryStatsService {
    /// For the power manager, which may hold its lock: `uid` has acquired a wake lock.
    pub fn note_start_wake_lock(&self, uid: u32) {
        self.ledger.lock().note_wake_lock(uid, 1, uptime());
    }

    /// One of them has been released, or its holder has died.
    pub fn note_stop_wake_lock(&self, uid: u32) {
        self.ledger.lock().note_wake_lock(uid, -1, uptime());
    }

    fn sample(&self) -> Vec<UidStats> {
        let mut ledger = self.ledger.lock();
        ledger.note_cpu(&process_stats::all());
        ledger.statistics(uptime())
    }
}

impl ActivityObserver for BatteryStatsService {
    fn on_resumed_activity(&self, _activity: Option<&ComponentName>, _user_id: i32) {
        let handler = service_thread::foreground();
        let message = handler.post_delayed(SAMPLE_DELAY, || drop(local::get::<Self>().sample()));
        if let Some(earlier) = self.next_sample.lock().replace(message) {
            handler.remove(earlier);
        }
    }
}

/// One uid's rows in the form that programs read: `9,UID,SPAN,SECTION,FIELDS`.
fn checkin(out: &mut String, stats: &UidStats) -> core::fmt::Result {
    let (uid, user, system) = (stats.uid, stats.user_time_millis, stats.system_time_millis);
    for package in package_manager().packages_for_uid(uid as u32) {
        writeln!(out, "9,0,i,uid,{uid},{package}")?;
    }
    writeln!(out, "9,{uid},l,cpu,{user},{system},0")
}

impl Interface for BatteryStatsService {}

impl SystemService for BatteryStatsService {
    const NAME: &str = "batterystats";
    const DUMP_VERB: &str = "dumping";

    fn new() -> Self {
        Self::default()
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn IBatteryStats>(self)
    }

    fn on_start(&'static self) {
        activity_manager().add_observer(self);
    }

    fn dump(&self, out: &mut String, args: &[String]) -> Result<()> {
        let (mut statistics, mut is_checkin) = (self.sample(), false);
        for word in args.iter().map(String::as_str) {
            match word {
                // There is one span of time: the one since the last reset.
                "-a" | "--charged" => {}
                "-c" | "--checkin" => is_checkin = true,
                "--reset" => {
                    self.ledger.lock().reset(uptime());
                    return Ok(writeln!(out, "Battery stats reset.")?);
                }
                _ if word.starts_with('-') => {
                    let why = format!("Unknown option: {word}. Try --reset, -c or a package.");
                    return Err(Error::IllegalArgument(why));
                }
                _ => {
                    let mut users = package_manager().known_users().into_iter();
                    if !users.any(|id| package_manager().application_info(word, id).is_some()) {
                        return Err(Error::IllegalArgument(format!("Unknown package: {word}")));
                    }
                    statistics.retain(|stats| {
                        let packages = package_manager().packages_for_uid(stats.uid as u32);
                        packages.iter().any(|package| package == word)
                    });
                }
            }
        }
        if is_checkin {
            return Ok(statistics
                .iter()
                .try_for_each(|stats| checkin(out, stats))?);
        }
        let span = uptime() - self.ledger.lock().since;
        writeln!(out, "Statistics of the last {}ms:", span.as_millis())?;
        for stats in statistics {
            let uid = stats.uid as u32;
            let packages = package_manager().packages_for_uid(uid).join(",");
            let name = format!("{} {packages}", sys::users::name(uid));
            let (user, system) = (stats.user_time_millis, stats.system_time_millis);
            write!(out, "  {}: cpu u={user}ms s={system}ms", name.trim_end())?;
            writeln!(out, ", wake locks {}ms", stats.wake_lock_millis)?;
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
