//! The service `battery`: a virtual battery, and its broadcasts. Android: `BatteryService`.
//!
//! It neither drains nor charges by itself.

use crate::am::activity_manager;
use crate::am::internal::for_registered;
use crate::common::checks::{in_range, number};
use crate::common::{BootPhase, SystemService, local, permission, stub, unknown_command};
use crate::power::{PowerManagerService, shutdown};
use alloc::{string::String, vec::Vec};
use content::{Intent, permission::DEVICE_POWER};
use core::fmt::Write;
use interfaces::battery_state::{PLUGGED_AC, PLUGGED_USB, PLUGGED_WIRELESS};
use interfaces::i_battery_service::*;
use interfaces::{BatteryState, IBatteryService};
use parcel::{Binder, Interface, Result};
use sys::sync::{Arc, Mutex};

const TAG: &str = "BatteryService";
/// The gap above [`LOW_LEVEL`] keeps a wavering level from warning again and again.
const OKAY_LEVEL: i32 = LOW_LEVEL + 5;
const AT_BOOT: BatteryState = BatteryState {
    level: 100,
    chargers: PLUGGED_AC,
};

/// One way to be plugged in.
struct Charger {
    /// What `cmd battery` calls it.
    word: &'static str,
    /// What the dump calls it.
    name: &'static str,
    bit: i32,
}

const fn charger(word: &'static str, name: &'static str, bit: i32) -> Charger {
    Charger { word, name, bit }
}

const CHARGERS: [Charger; 3] = [
    charger("ac", "AC", PLUGGED_AC),
    charger("usb", "USB", PLUGGED_USB),
    charger("wireless", "Wireless", PLUGGED_WIRELESS),
];

/// The service `battery`.
#[derive(Default)]
pub struct BatteryService(Mutex<Battery>);

struct Battery {
    state: BatteryState,
    /// BATTERY_LOW has been sent, and BATTERY_OKAY has not followed yet.
    has_warned: bool,
}

impl Default for Battery {
    fn default() -> Self {
        Self {
            state: AT_BOOT,
            has_warned: false,
        }
    }
}

impl Battery {
    /// Takes a new state, and gives the actions to broadcast besides BATTERY_CHANGED.
    fn change_to(&mut self, new: BatteryState) -> Vec<&'static str> {
        let old = core::mem::replace(&mut self.state, new);
        let is_low = |state: BatteryState| state.chargers == 0 && state.level <= LOW_LEVEL;
        let must_warn = is_low(new) && (old.chargers != 0 || !self.has_warned);
        let is_okay_again = self.has_warned && new.level >= OKAY_LEVEL;
        self.has_warned = must_warn || (self.has_warned && !is_okay_again);
        let (was_plugged, is_plugged) = (old.chargers != 0, new.chargers != 0);
        let news = [
            (is_plugged && !was_plugged).then_some(ACTION_POWER_CONNECTED),
            (was_plugged && !is_plugged).then_some(ACTION_POWER_DISCONNECTED),
            must_warn.then_some(ACTION_BATTERY_LOW),
            is_okay_again.then_some(ACTION_BATTERY_OKAY),
        ];
        news.into_iter().flatten().collect()
    }
}

fn status(state: BatteryState) -> i32 {
    match (state.chargers, state.level) {
        (0, _) => STATUS_DISCHARGING,
        (_, 100) => STATUS_FULL,
        _ => STATUS_CHARGING,
    }
}

fn send_battery_changed(state: BatteryState) {
    let mut bits = CHARGERS.iter().map(|charger| charger.bit);
    let best_charger = bits.find(|bit| state.chargers & bit != 0);
    let intent = for_registered(ACTION_BATTERY_CHANGED)
        .with_extra("level", state.level)
        .with_extra("scale", 100)
        .with_extra("plugged", best_charger.unwrap_or(0))
        .with_extra("status", status(state))
        .with_extra("present", true);
    activity_manager().broadcast_sticky(&intent);
}

impl BatteryService {
    pub(crate) fn chargers(&self) -> i32 {
        self.0.lock().state.chargers
    }

    /// Android: `processValuesLocked`.
    fn process_values(&self, change: impl FnOnce(&mut BatteryState)) -> Result<()> {
        let mut battery = self.0.lock();
        let mut state = battery.state;
        change(&mut state);
        in_range("the level", state.level, 0..=100)?;
        in_range(
            "the chargers",
            state.chargers,
            0..=PLUGGED_AC | PLUGGED_USB | PLUGGED_WIRELESS,
        )?;
        if state == battery.state {
            return Ok(());
        }
        local::get::<PowerManagerService>().set_chargers(state.chargers);
        send_battery_changed(state);
        for action in battery.change_to(state) {
            if action == ACTION_BATTERY_LOW {
                log::warn!(target: TAG, "The battery is low: {}%", state.level);
            }
            activity_manager().broadcast_to_all(&Intent::new(action));
        }
        if state.level == 0 && state.chargers == 0 {
            shutdown::begin("shutdown", "battery")?;
        }
        Ok(())
    }
}

impl IBatteryService for BatteryService {
    fn get_state(&self) -> Result<BatteryState> {
        Ok(self.0.lock().state)
    }

    fn set_state(&self, new: &BatteryState) -> Result<()> {
        permission::enforce_calling(DEVICE_POWER, "setState()")?;
        self.process_values(|state| *state = *new)
    }
}

impl Interface for BatteryService {}

impl SystemService for BatteryService {
    const NAME: &str = "battery";
    const USAGE: &str = "\
Virtual battery (battery) commands:
  get level|status|ac|usb|wireless
  set level 0..100           at 0 with no charger, the device shuts down
  set ac|usb|wireless 0|1
  unplug                     take every charger away
  reset                      full, and on AC";

    fn new() -> Self {
        Self::default()
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn IBatteryService>(self)
    }

    fn on_boot_phase(&'static self, phase: BootPhase) {
        if phase != BootPhase::ActivityManagerReady {
            return;
        }
        send_battery_changed(self.0.lock().state);
    }

    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        let state = self.0.lock().state;
        writeln!(out, "Current Battery Service state:")?;
        for Charger { name, bit, .. } in CHARGERS {
            writeln!(out, "  {name} powered: {}", state.chargers & bit != 0)?;
        }
        writeln!(out, "  status: {}\n  present: true", status(state))?;
        writeln!(out, "  level: {}\n  scale: 100", state.level)?;
        Ok(writeln!(out, "  technology: virtual")?)
    }

    fn run_command(&self, words: &[&str], out: &mut String) -> Result<()> {
        let state = self.get_state()?;
        let is_named = |charger: &&Charger| words.get(1) == Some(&charger.word);
        let charger = CHARGERS.iter().find(is_named);
        match (words, charger.map(|charger| charger.bit)) {
            (["get", "level"], _) => Ok(writeln!(out, "{}", state.level)?),
            (["get", "status"], _) => Ok(writeln!(out, "{}", status(state))?),
            (["get", _], Some(bit)) => Ok(writeln!(out, "{}", state.chargers & bit != 0)?),
            (["set", "level", level], _) => {
                let level = number(level)?;
                self.process_values(|state| state.level = level)
            }
            (["set", _, "0"], Some(bit)) => self.process_values(|state| state.chargers &= !bit),
            (["set", _, "1"], Some(bit)) => self.process_values(|state| state.chargers |= bit),
            (["unplug"], _) => self.process_values(|state| state.chargers = 0),
            (["reset"], _) => self.process_values(|state| *state = AT_BOOT),
            _ => unknown_command::<Self>(words),
        }
    }
}

#[test]
fn the_warning_comes_once_for_each_fall_and_each_unplugging() {
    let mut battery = Battery::default();
    let mut set = |level, chargers| battery.change_to(BatteryState { level, chargers });
    assert_eq!(set(10, PLUGGED_AC), [""; 0]);
    assert_eq!(set(16, 0), [ACTION_POWER_DISCONNECTED]);
    assert_eq!(set(15, 0), [ACTION_BATTERY_LOW]);
    assert_eq!([set(14, 0), set(19, 0), set(15, 0)].concat(), [""; 0]);
    assert_eq!(set(15, PLUGGED_USB), [ACTION_POWER_CONNECTED]);
    assert_eq!(set(15, 0), [ACTION_POWER_DISCONNECTED, ACTION_BATTERY_LOW]);
    assert_eq!(set(20, 0), [ACTION_BATTERY_OKAY]);
    assert_eq!(set(5, 0), [ACTION_BATTERY_LOW]);
}
