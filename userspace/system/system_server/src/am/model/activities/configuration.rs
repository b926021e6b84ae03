//! What a change of the screen does to activities. Android: `ensureActivityConfiguration`.
//!
//! Only those in sight hear of it at once. The others catch up when they next show.

use content::{ActivityInfo, Intent, user_handle::USER_ALL};
use interfaces::Configuration;
use parcel::Binder;

use super::{ActivityId, State};
use crate::am::model::timeouts::Timeout;
use crate::am::model::{ActivityManager, Caller, TAG};

/// The `CONFIG_*` bits in which two screens differ.
fn diff(old: &Configuration, new: &Configuration) -> u32 {
    let size = |config: &Configuration| (config.screen_width, config.screen_height);
    let smallest = |config: &Configuration| config.screen_width.min(config.screen_height);
    let changes = [
        (
            old.orientation != new.orientation,
            ActivityInfo::CONFIG_ORIENTATION,
        ),
        (size(old) != size(new), ActivityInfo::CONFIG_SCREEN_SIZE),
        (
            smallest(old) != smallest(new),
            ActivityInfo::CONFIG_SMALLEST_SCREEN_SIZE,
        ),
        (
            old.density_dpi != new.density_dpi,
            ActivityInfo::CONFIG_DENSITY,
        ),
    ];
    let changed = changes.iter().filter(|change| change.0);
    changed.map(|change| change.1).sum()
}

impl ActivityManager {
    /// The screen as activities see it.
    pub fn configuration(&self) -> Configuration {
        self.configuration
    }

    /// The screen has changed.
    pub fn update_configuration(&mut self, config: Configuration) {
        let changes = diff(&self.configuration, &config);
        self.configuration = config;
        if changes == 0 || !self.is_system_ready() {
            return;
        }
        let (width, height, dpi) = (
            config.screen_width,
            config.screen_height,
            config.density_dpi,
        );
        log::info!(target: TAG, "Config changes={changes:x} {{{width}x{height} {dpi}dpi}}");
        for process in self.processes.iter() {
            self.schedule(process.pid, |app| {
                app.schedule_configuration_changed(&config)
            });
        }
        let intent = Intent::new(Intent::ACTION_CONFIGURATION_CHANGED)
            .with_flags(Intent::FLAG_RECEIVER_REGISTERED_ONLY);
        self.enqueue_broadcast(Caller::system(USER_ALL), &intent, Default::default());
    }

    /// Turns the screen before an activity is created or resumed, so that it need not be made
    /// twice. Android: `ensureVisibilityAndConfig`.
    pub(super) fn update_orientation(&mut self) {
        let opaque = self
            .stack
            .all()
            .find(|record| record.visible && !record.info.translucent);
        if let Some(wish) = opaque.map(|record| record.info.screen_orientation)
            && self.supervisor.published_orientation.replace(wish) != Some(wish)
        {
            self.update_configuration(self.system.request_orientation(wish));
        }
    }

    /// Brings an instance that shows up to date. True if that meant making it anew.
    pub(super) fn ensure_activity_configuration(&mut self, id: ActivityId) -> bool {
        let config = self.configuration;
        let record = &mut self.stack[id];
        let changes = diff(
            &core::mem::replace(&mut record.configuration, config),
            &config,
        );
        if changes & !record.info.config_changes != 0 {
            return self.relaunch_activity(id);
        }
        if changes != 0 {
            self.schedule_for(&self.stack[id], |app, token| {
                app.schedule_activity_configuration_changed(token, &config)
            });
        }
        false
    }

    /// `Activity.recreate`, for an activity that is resumed or paused.
    pub fn request_relaunch(&mut self, caller: Caller, token: &Binder) {
        if let Some(id) = self.activity_of(caller, token)
            && matches!(self.stack[id].state(), State::Resumed | State::Paused)
            && !self.stack[id].finishing
        {
            self.relaunch_activity(id);
        }
    }

    fn relaunch_activity(&mut self, id: ActivityId) -> bool {
        let is_resumed = self.stack[id].state() == State::Resumed;
        if is_resumed {
            self.stack[id].idle = false;
            self.set_timeout(Timeout::Idle(id));
        }
        self.remove_connections(|connection| connection.activity == Some(id));
        self.schedule_for(&self.stack[id], |app, token| {
            app.schedule_relaunch_activity(token, !is_resumed)
        })
    }

    /// Replaces what the manifest gave as an activity's `screenOrientation`.
    pub fn set_requested_orientation(&mut self, caller: Caller, token: &Binder, orientation: i32) {
        if let Some(id) = self.activity_of(caller, token) {
            self.stack[id].info.screen_orientation = orientation;
        }
    }
}
