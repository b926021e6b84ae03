//! The service `sensorservice`: a virtual accelerometer and light sensor. Android: the native
//! `SensorService`, which also runs inside system_server.
//!
//! Differs from Android: a sensor reports when it changes, and not at a sampling rate.

use crate::common::checks::{in_range, number};
use crate::common::{Listeners, SystemService, local, permission, stub, unknown_command};
use crate::display::DisplayManagerService;
use alloc::{format, string::String, vec::Vec};
use content::permission::LOCATION_HARDWARE;
use core::fmt::Write;
use interfaces::sensor::{TYPE_ACCELEROMETER, TYPE_LIGHT};
use interfaces::{ISensorEventListener, ISensorServer, Sensor, SensorEvent};
use parcel::{Binder, Error, Interface, Result, Strong};
use sys::sync::{Arc, Mutex};

const GRAVITY: f32 = 9.81;

struct Kind {
    sensor_type: i32,
    /// What the emulator's console calls it.
    word: &'static str,
    name: &'static str,
    range: (f32, f32),
    at_boot: &'static [f32],
}

/// At the boot, the phone stands upright in an office.
const KINDS: [Kind; 2] = [
    Kind {
        sensor_type: TYPE_ACCELEROMETER,
        word: "acceleration",
        name: "Virtual accelerometer",
        range: (-40.0, 40.0),
        at_boot: &[0.0, GRAVITY, 0.0],
    },
    Kind {
        sensor_type: TYPE_LIGHT,
        word: "light",
        name: "Virtual light sensor",
        range: (0.0, 40_000.0),
        at_boot: &[400.0],
    },
];

/// The service `sensorservice`.
pub struct SensorService {
    /// One for each of [`KINDS`].
    readings: Mutex<[SensorEvent; 2]>,
    /// Each with the type that it listens to.
    listeners: Listeners<dyn ISensorEventListener, i32>,
}

fn event(sensor_type: i32, values: &[f32]) -> SensorEvent {
    SensorEvent {
        sensor_type,
        timestamp: sys::time::uptime().as_nanos() as i64,
        values: values.into(),
    }
}

fn index_of(sensor_type: i32) -> Result<usize> {
    let index = KINDS
        .iter()
        .position(|kind| kind.sensor_type == sensor_type);
    index.ok_or_else(|| Error::IllegalArgument(format!("there is no sensor of type {sensor_type}")))
}

fn index_of_word(word: &str) -> Result<usize> {
    let why = || format!("there is no sensor {word}, only acceleration and light");
    let index = KINDS.iter().position(|kind| kind.word == word);
    index.ok_or_else(|| Error::IllegalArgument(why()))
}

fn show(values: &[f32]) -> String {
    Vec::from_iter(values.iter().map(|value| format!("{value}"))).join(" ")
}

/// What the sensors last said.
pub struct Readings {
    /// The acceleration along x, y and z.
    pub gravity: [f32; 3],
    pub lux: f32,
}

impl SensorService {
    /// For the display manager.
    pub(crate) fn readings(&self) -> Readings {
        let [acceleration, light] = &*self.readings.lock();
        Readings {
            gravity: [0, 1, 2].map(|axis| acceleration.values[axis]),
            lux: light.values[0],
        }
    }
}

impl ISensorServer for SensorService {
    fn get_sensor_list(&self) -> Result<Vec<Sensor>> {
        Ok(Vec::from(KINDS.map(|kind| Sensor {
            sensor_type: kind.sensor_type,
            name: kind.name.into(),
            max_range: kind.range.1,
        })))
    }

    fn register_listener(
        &self,
        listener: &Strong<dyn ISensorEventListener>,
        sensor_type: i32,
    ) -> Result<()> {
        let (index, readings) = (index_of(sensor_type)?, self.readings.lock());
        self.listeners
            .register(listener, binder::calling_uid(), sensor_type)?;
        listener.on_sensor_changed(&readings[index])
    }

    fn unregister_listener(&self, listener: &Strong<dyn ISensorEventListener>) -> Result<()> {
        self.listeners.unregister(listener.as_binder());
        Ok(())
    }

    fn inject_sensor_data(&self, sensor_type: i32, values: &[f32]) -> Result<()> {
        permission::enforce_calling(LOCATION_HARDWARE, "injectSensorData()")?;
        let index = index_of(sensor_type)?;
        let Kind { word, range, .. } = KINDS[index];
        let count = KINDS[index].at_boot.len();
        if values.len() != count {
            let why = format!("{word} has {count} values, not {}", values.len());
            return Err(Error::IllegalArgument(why));
        }
        for &value in values {
            in_range(word, value, range.0..=range.1)?;
        }
        let mut readings = self.readings.lock();
        readings[index] = event(sensor_type, values);
        self.listeners.broadcast_to(
            |&wanted| wanted == sensor_type,
            |listener| listener.on_sensor_changed(&readings[index]),
        );
        drop(readings);
        local::get::<DisplayManagerService>().update();
        Ok(())
    }
}

impl Interface for SensorService {}

impl SystemService for SensorService {
    const NAME: &str = "sensorservice";
    const USAGE: &str = "\
Virtual sensor (sensorservice) commands:
  get acceleration|light
  set acceleration X Y Z    in m/s^2; upright is 0 9.81 0
  set light LUX
  rotate 0|90|180|270       hold the phone turned anticlockwise by that many degrees";

    fn new() -> Self {
        Self {
            readings: Mutex::new(KINDS.map(|kind| event(kind.sensor_type, kind.at_boot))),
            listeners: Listeners::new(),
        }
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn ISensorServer>(self)
    }

    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        writeln!(out, "Sensor List:")?;
        for (kind, reading) in KINDS.iter().zip(&*self.readings.lock()) {
            let values = show(&reading.values);
            writeln!(
                out,
                "  {} | type: {} | {values}",
                kind.name, kind.sensor_type
            )?;
        }
        self.listeners
            .dump(out, "Listeners", |kind| format!("type={kind}"))
    }

    fn run_command(&self, words: &[&str], out: &mut String) -> Result<()> {
        let hold = |x, y| self.inject_sensor_data(TYPE_ACCELEROMETER, &[x, y, 0.0]);
        match words {
            ["get", word] => {
                let index = index_of_word(word)?;
                Ok(writeln!(
                    out,
                    "{}",
                    show(&self.readings.lock()[index].values)
                )?)
            }
            ["set", word, values @ ..] => {
                let values: Result<Vec<f32>> = values.iter().map(|value| number(value)).collect();
                self.inject_sensor_data(KINDS[index_of_word(word)?].sensor_type, &values?)
            }
            ["rotate", "0"] => hold(0.0, GRAVITY),
            ["rotate", "90"] => hold(GRAVITY, 0.0),
            ["rotate", "180"] => hold(0.0, -GRAVITY),
            ["rotate", "270"] => hold(-GRAVITY, 0.0),
            _ => unknown_command::<Self>(words),
        }
    }
}
