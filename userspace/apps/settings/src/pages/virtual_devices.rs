//! Stands in for the world outside the phone. Android: the emulator's "Extended controls".

use sdk::interfaces::battery_state::PLUGGED_AC;
use sdk::interfaces::phone_state::*;
use sdk::interfaces::sensor::{TYPE_ACCELEROMETER, TYPE_LIGHT};
use sdk::{interfaces::BatteryState, prelude::*};

use crate::controls::*;
use crate::{Cx, Settings};

const GRAVITY: f32 = 9.81;
const HOLDS: [(&str, [f32; 3]); 3] = [
    ("Upright", [0.0, GRAVITY, 0.0]),
    ("Turn left", [GRAVITY, 0.0, 0.0]),
    ("Turn right", [-GRAVITY, 0.0, 0.0]),
];
const LIGHTS: [(&str, f32); 4] = [
    ("Night", 0.0),
    ("Dusk", 50.0),
    ("Office", 400.0),
    ("Sun", 30_000.0),
];
const PLACES: [(&str, (f64, f64)); 3] = [
    ("Greenwich", (51.4779, -0.0015)),
    ("Nairobi", (-1.2864, 36.8172)),
    ("Tokyo", (35.6812, 139.7671)),
];
/// From a range that is set aside for fiction.
const CALLER: &str = "555-0100";

pub fn controls(this: &Settings, cx: &Cx) -> Result<Screen> {
    let surroundings = card()
        .child(choice("Hold the phone", &HOLDS, None, |cx, gravity| {
            cx.sensor_manager()?
                .inject_sensor_data(TYPE_ACCELEROMETER, &gravity)
        }))
        .child(choice("Light", &LIGHTS, Some(this.lux), |cx, lux| {
            cx.sensor_manager()?.inject_sensor_data(TYPE_LIGHT, &[lux])
        }))
        .child(choice("Go to", &PLACES, None, |cx, (north, east)| {
            cx.location_manager()?
                .set_test_provider_location(north, east)?;
            cx.toast(format!("Now at {north}, {east}"));
            Ok(())
        }));
    Ok(sections([battery(cx)?, modem(cx)?, surroundings]))
}

fn battery(cx: &Cx) -> Result<Screen> {
    let now = cx.battery_manager()?.get_state()?;
    // The slider stops at 1, since 0 would turn the device off under the finger.
    let level = range(
        ("Battery level", format!("{}%", now.level)),
        [1, now.level.max(1), 100],
        {
            move |cx, level| {
                cx.battery_manager()?
                    .set_state(&BatteryState { level, ..now })
            }
        },
    );
    let charger = toggle("Charger", "", now.chargers != 0, move |cx, is_on| {
        let chargers = if is_on { PLUGGED_AC } else { 0 };
        cx.battery_manager()?
            .set_state(&BatteryState { chargers, ..now })
    });
    Ok(card().children([level, charger]))
}

fn modem(cx: &Cx) -> Result<Screen> {
    let now = cx.telephony_manager()?.get_phone_state()?;
    let figure = format!("{} of {SIGNAL_STRENGTH_GREAT}", now.signal_level);
    let signal = range(
        ("Signal", figure),
        [0, now.signal_level, SIGNAL_STRENGTH_GREAT],
        |cx, level| cx.telephony_manager()?.notify_signal_strength(level),
    );
    let (label, next) = match now.call_state {
        CALL_STATE_IDLE => ("Ring the phone", CALL_STATE_RINGING),
        _ => ("End the call", CALL_STATE_IDLE),
    };
    let call = tap(
        item(None, label, "").child(icon(icons::PHONE).color(theme::PRIMARY)),
        move |cx| cx.telephony_manager()?.notify_call_state(next, CALLER),
    );
    Ok(card().children([signal, call]))
}
