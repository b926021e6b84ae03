//! The service `location`: one virtual provider, for the apps that the user allows. Android:
//! `LocationManagerService`, with the emulator's `geo fix`.

mod geography;

use crate::common::checks::{in_range, number};
use crate::common::{Listeners, SystemService, local, permission, stub, unknown_command};
use crate::settings::SettingsProvider;
use alloc::{format, string::String};
use content::permission::{ACCESS_COARSE_LOCATION, ACCESS_FINE_LOCATION, ACCESS_MOCK_LOCATION};
use content::user_handle;
use core::fmt::Write;
use interfaces::i_settings_provider::LOCATION_MODE;
use interfaces::{ILocationListener, ILocationManager, Location};
use parcel::{Binder, Error, Interface, Result, Strong};
use sys::sync::{Arc, Mutex};

/// What the virtual provider claims, in metres.
const ACCURACY: f32 = 5.0;

/// The service `location`.
#[derive(Default)]
pub struct LocationManagerService {
    last_fix: Mutex<Option<Location>>,
    requests: Listeners<dyn ILocationListener, Arc<Request>>,
}

/// Android: `UpdateRecord`.
struct Request {
    uid: u32,
    min_time_ms: i64,
    min_distance: f32,
    last_sent: Mutex<Option<Location>>,
}

impl Request {
    /// Whether a fix is far enough from the last one. If so, it becomes the last one.
    fn takes(&self, fix: Location) -> bool {
        let mut last_sent = self.last_sent.lock();
        let is_due = last_sent.is_none_or(|last| {
            fix.elapsed_realtime - last.elapsed_realtime >= self.min_time_ms
                && geography::distance(&last, &fix) >= self.min_distance.into()
        });
        if is_due {
            *last_sent = Some(fix);
        }
        is_due
    }
}

fn enforce_either_permission(action: &str) -> Result<()> {
    if permission::check_calling(ACCESS_COARSE_LOCATION) {
        return Ok(());
    }
    permission::enforce_calling(ACCESS_FINE_LOCATION, action).map_err(|error| match error {
        Error::Security(why) => Error::Security(format!("{why} or {ACCESS_COARSE_LOCATION}")),
        other => other,
    })
}

fn is_enabled_for(uid: u32) -> bool {
    local::get::<SettingsProvider>().int_for_user(LOCATION_MODE, user_handle::user_id(uid)) != 0
}

/// As much of a fix as `uid` may know just now.
fn as_seen_by(uid: u32, fix: Location) -> Option<Location> {
    if !is_enabled_for(uid) {
        None
    } else if permission::check(ACCESS_FINE_LOCATION, uid) {
        Some(fix)
    } else {
        permission::check(ACCESS_COARSE_LOCATION, uid).then(|| geography::blur(&fix))
    }
}

impl ILocationManager for LocationManagerService {
    fn get_last_location(&self) -> Result<Option<Location>> {
        enforce_either_permission("getLastLocation()")?;
        let fix = *self.last_fix.lock();
        Ok(fix.and_then(|fix| as_seen_by(binder::calling_uid(), fix)))
    }

    fn request_location_updates(
        &self,
        listener: &Strong<dyn ILocationListener>,
        min_time_ms: i64,
        min_distance: f32,
    ) -> Result<()> {
        enforce_either_permission("requestLocationUpdates()")?;
        let request = Request {
            uid: binder::calling_uid(),
            min_time_ms: in_range("minTimeMs", min_time_ms, 0..=i64::MAX)?,
            min_distance: in_range("minDistance", min_distance, 0.0..=40_000_000.0)?,
            last_sent: Mutex::default(),
        };
        self.requests
            .register(listener, request.uid, Arc::new(request))
    }

    fn remove_updates(&self, listener: &Strong<dyn ILocationListener>) -> Result<()> {
        self.requests.unregister(listener.as_binder());
        Ok(())
    }

    fn is_location_enabled(&self) -> Result<bool> {
        Ok(is_enabled_for(binder::calling_uid()))
    }

    fn set_test_provider_location(&self, latitude: f64, longitude: f64) -> Result<()> {
        permission::enforce_calling(ACCESS_MOCK_LOCATION, "setTestProviderLocation()")?;
        let mut last_fix = self.last_fix.lock();
        let fix = *last_fix.insert(Location {
            latitude: in_range("the latitude", latitude, -90.0..=90.0)?,
            longitude: in_range("the longitude", longitude, -180.0..=180.0)?,
            accuracy: ACCURACY,
            elapsed_realtime: sys::time::uptime_millis() as i64,
        });
        self.requests.broadcast(|listener, request| {
            let due = as_seen_by(request.uid, fix).filter(|&seen| request.takes(seen));
            due.map_or(Ok(()), |seen| listener.on_location_changed(&seen))
        });
        Ok(())
    }
}

impl Interface for LocationManagerService {}

impl SystemService for LocationManagerService {
    const NAME: &str = "location";
    const USAGE: &str = "\
Virtual location (location) commands:
  fix LATITUDE LONGITUDE    in degrees north and east
  is-location-enabled
  set-location-enabled true|false";

    fn new() -> Self {
        Self::default()
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn ILocationManager>(self)
    }

    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        writeln!(
            out,
            "Location enabled: {}",
            local::get::<SettingsProvider>().int(LOCATION_MODE) != 0
        )?;
        match *self.last_fix.lock() {
            Some(fix) => writeln!(out, "Last fix: {:.6},{:.6}", fix.latitude, fix.longitude)?,
            None => writeln!(out, "Last fix: none")?,
        }
        self.requests.dump(out, "Listeners", |request| {
            format!(
                "minTime={}ms minDistance={}m",
                request.min_time_ms, request.min_distance
            )
        })
    }

    fn run_command(&self, words: &[&str], out: &mut String) -> Result<()> {
        let settings = local::get::<SettingsProvider>();
        match words {
            ["fix", north, east] => self.set_test_provider_location(number(north)?, number(east)?),
            ["is-location-enabled"] => Ok(writeln!(out, "{}", settings.int(LOCATION_MODE) != 0)?),
            ["set-location-enabled", "true"] => settings.set_int(LOCATION_MODE, 3),
            ["set-location-enabled", "false"] => settings.set_int(LOCATION_MODE, 0),
            _ => unknown_command::<Self>(words),
        }
    }
}
