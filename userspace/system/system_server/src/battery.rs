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
    gauge: Gauge,
}

/// The readings that nothing here acts on. They are for apps and scripts that do.
#[derive(Clone, Copy, PartialEq)]
struct Gauge {
    /// One that `cmd battery` has set, in place of what follows from the level and the chargers.
    status: Option<i32>,
    is_present: bool,
    /// In tenths of a degree Celsius.
    temperature: i32,
}

const GAUGE_AT_BOOT: Gauge = Gauge {
    status: None,
    is_present: true,
    temperature: 250,
};
const HEALTH_GOOD: i32 = 2;
const MILLIVOLTS: i32 = 4200;
/// What a hundredth of the battery holds, in µAh.
const CHARGE_OF_A_LEVEL: i32 = 30_000;
const TECHNOLOGY: &str = "virtual";

impl Default for Battery {
    fn default() -> Self {
        Self {
            state: AT_BOOT,
            has_warned: false,
            gauge: GAUGE_AT_BOOT,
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

fn status(state: BatteryState, gauge: Gauge) -> i32 {
    gauge.status.unwrap_or(match (state.chargers, state.level) {
        (0, _) => STATUS_DISCHARGING,
        (_, 100) => STATUS_FULL,
        _ => STATUS_CHARGING,
    })
}

fn send_battery_changed(state: BatteryState, gauge: Gauge) {
    let mut bits = CHARGERS.iter().map(|charger| charger.bit);
    let best_charger = bits.find(|bit| state.chargers & bit != 0);
    let intent = for_registered(ACTION_BATTERY_CHANGED)
        .with_extra("level", state.level)
        .with_extra("scale", 100)
        .with_extra("plugged", best_charger.unwrap_or(0))
        .with_extra("status", status(state, gauge))
        .with_extra("health", HEALTH_GOOD)
        .with_extra("voltage", MILLIVOLTS)
        .with_extra("temperature", gauge.temperature)
        .with_extra("technology", TECHNOLOGY)
        .with_extra("present", gauge.is_present);
    activity_manager().broadcast_sticky(&intent);
}

impl BatteryService {
    pub(crate) fn chargers(&self) -> i32 {
        self.0.lock().state.chargers
    }

    fn set_gauge(&self, change: impl FnOnce(&mut Gauge)) -> Result<()> {
        let mut battery = self.0.lock();
        let before = battery.gauge;
        change(&mut battery.gauge);
        if battery.gauge != before {
            send_battery_changed(battery.state, battery.gauge);
        }
        Ok(())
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
        send_battery_changed(state, battery.gauge);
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
  set ac|usb|wireless|present 0|1
  set status 1..5            unknown, charging, discharging, not charging, full
  set temp TENTHS            of a degree Celsius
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
        send_battery_changed(self.0.lock().state, GAUGE_AT_BOOT);
    }

    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        let Battery { state, gauge, .. } = *self.0.lock();
        writeln!(out, "Current Battery Service state:")?;
        for Charger { name, bit, .. } in CHARGERS {
            writeln!(out, "  {name} powered: {}", state.chargers & bit != 0)?;
        }
        writeln!(out, "  Charge counter: {}", state.level * CHARGE_OF_A_LEVEL)?;
        writeln!(out, "  status: {}", status(state, gauge))?;
        writeln!(
            out,
            "  health: {HEALTH_GOOD}\n  present: {}",
            gauge.is_present
        )?;
        writeln!(out, "  level: {}\n  scale: 100", state.level)?;
        writeln!(
            out,
            "  voltage: {MILLIVOLTS}\n  temperature: {}",
            gauge.temperature
        )?;
        Ok(writeln!(out, "  technology: {TECHNOLOGY}")?)
    }

    fn run_command(&self, words: &[&str], out: &mut String) -> Result<()> {
        let Battery { state, gauge, .. } = *self.0.lock();
        // Android's -f forces the broadcast that each change sends here anyway.
        let words = &Vec::from_iter(words.iter().copied().filter(|word| *word != "-f"))[..];
        let is_named = |charger: &&Charger| words.get(1) == Some(&charger.word);
        let charger = CHARGERS.iter().find(is_named);
        match (words, charger.map(|charger| charger.bit)) {
            (["get", "level"], _) => Ok(writeln!(out, "{}", state.level)?),
            (["get", "status"], _) => Ok(writeln!(out, "{}", status(state, gauge))?),
            (["get", _], Some(bit)) => Ok(writeln!(out, "{}", state.chargers & bit != 0)?),
            (["set", "level", level], _) => {
                let level = number(level)?;
                self.process_values(|state| state.level = level)
            }
            (["set", _, "0"], Some(bit)) => self.process_values(|state| state.chargers &= !bit),
            (["set", _, "1"], Some(bit)) => self.process_values(|state| state.chargers |= bit),
            (["set", "present", value @ ("0" | "1")], _) => {
                self.set_gauge(|gauge| gauge.is_present = *value == "1")
            }
            (["set", "status", status], _) => {
                let status = in_range("the status", number(status)?, 1..=5)?;
                self.set_gauge(|gauge| gauge.status = Some(status))
            }
            (["set", "temp", tenths], _) => {
                let tenths = number(tenths)?;
                self.set_gauge(|gauge| gauge.temperature = tenths)
            }
            (["unplug"], _) => self.process_values(|state| state.chargers = 0),
            (["reset"], _) => {
                self.set_gauge(|gauge| *gauge = GAUGE_AT_BOOT)?;
                self.process_values(|state| *state = AT_BOOT)
            }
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
