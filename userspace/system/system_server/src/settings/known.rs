//! The settings that the system acts on. Android: `SettingsValidators`, and the provider's
//! `defaults.xml`.

use core::ops::RangeInclusive;
use interfaces::SettingsTable::{self, Global, Secure, System};
use interfaces::i_settings_provider::*;

pub const VOLUME_VOICE: &str = "volume_voice";
pub const VOLUME_RING: &str = "volume_ring";
pub const VOLUME_MUSIC: &str = "volume_music";
pub const VOLUME_ALARM: &str = "volume_alarm";

/// A setting that always has a value, which is a number.
pub struct Known {
    pub table: SettingsTable,
    pub name: &'static str,
    pub range: RangeInclusive<i32>,
    pub default: i32,
}

const fn row(
    table: SettingsTable,
    name: &'static str,
    range: RangeInclusive<i32>,
    default: i32,
) -> Known {
    Known {
        table,
        name,
        range,
        default,
    }
}

pub static ALL: [Known; 11] = [
    row(System, ACCELEROMETER_ROTATION, 0..=1, 1),
    row(System, SCREEN_BRIGHTNESS, 10..=255, 255),
    row(System, SCREEN_BRIGHTNESS_MODE, 0..=1, 0),
    row(System, SCREEN_OFF_TIMEOUT, 1000..=i32::MAX, 60_000),
    row(System, USER_ROTATION, 0..=3, 0),
    row(System, VOLUME_ALARM, 1..=7, 6),
    row(System, VOLUME_MUSIC, 0..=15, 5),
    row(System, VOLUME_RING, 0..=7, 5),
    row(System, VOLUME_VOICE, 1..=5, 4),
    row(Secure, LOCATION_MODE, 0..=3, 3),
    row(Global, STAY_ON_WHILE_PLUGGED_IN, 0..=7, 7),
];

/// The row of a setting, if it has one.
pub fn find(table: SettingsTable, name: &str) -> Option<&'static Known> {
    ALL.iter()
        .find(|known| known.table == table && known.name == name)
}

/// The row of one of the system's own constants.
pub fn named(name: &str) -> &'static Known {
    ALL.iter()
        .find(|known| known.name == name)
        .expect("the setting has a row")
}
