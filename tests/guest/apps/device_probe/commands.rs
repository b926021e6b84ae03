//! One command for each call of the SDK. Numbers are passed on unchecked.

use core::fmt::Debug;
use sdk::interfaces::{BatteryState, Location, SettingsTable};
use sdk::{device::Held, prelude::*};

use crate::Probe;

fn show<T: Debug>(result: Result<T>) -> Result<String> {
    result.map(|value| format!("{value:?}"))
}

fn place(fix: Location) -> String {
    format!(
        "{:.4} {:.4} within {}",
        fix.latitude, fix.longitude, fix.accuracy
    )
}

pub fn run(probe: &mut Probe, cx: &Context<Probe>, words: &[&str]) -> Result<String> {
    let int = |index: usize| words[index].parse::<i32>().unwrap();
    let uri = || Uri::parse(&format!("content://settings/{}", words[1]));
    let mut hold = |held: Result<Held>| show(held.map(|held| probe.held.push(held)));
    match words[0] {
        "wake-lock" => hold(cx.acquire_wake_lock(int(1), words[2])),
        "backlight" => hold(cx.override_backlight(int(1))),
        "sensor" => hold(cx.listen_to_sensor(int(1), |_, _, event| {
            log::info!("sensor {:?}", event.values)
        })),
        "display" => hold(cx.listen_to_display(|_, _, display| {
            log::info!(
                "display {}x{}/{} on={}",
                display.width,
                display.height,
                display.density_dpi,
                display.is_on
            );
        })),
        "updates" => {
            let (time, metres) = (Duration::from_millis(int(1) as u64), int(2) as f32);
            hold(cx.request_location_updates(time, metres, |_, _, location| {
                log::info!("fix {}", place(location))
            }))
        }
        "phone" => hold(cx.listen_to_phone(|_, _, phone| {
            log::info!(
                "phone signal={} call={} from=<{}>",
                phone.signal_level,
                phone.call_state,
                phone.number
            );
        })),
        "focus" => {
            match cx
                .request_audio_focus(int(1), int(2), |_, _, change| log::info!("focus {change}"))?
            {
                Some(held) => hold(Ok(held)),
                None => Ok("not now".into()),
            }
        }
        "panel" => hold(cx.control_volume_panel(|_, _, _| ())),
        "observe" => hold(cx.observe_settings(|_, _, setting| log::info!("changed {setting:?}"))),
        "release" => {
            probe.held.clear();
            show(Ok(()))
        }
        "until-refused" => {
            let mut count = 0;
            loop {
                match run(probe, cx, &words[1..]) {
                    Ok(_) => count += 1,
                    Err(error) => return Ok(format!("{count}, then {error:?}")),
                }
            }
        }
        "sleep" => show(cx.power_manager()?.go_to_sleep()),
        "shutdown" => show(cx.power_manager()?.shutdown("probe")),
        "density" => show(cx.display_manager()?.set_forced_density(int(1))),
        "sensors" => show(cx.sensor_manager()?.get_sensor_list().map(|all| all.len())),
        "inject" => show(cx.sensor_manager()?.inject_sensor_data(int(1), &[1.0])),
        "battery" => show(cx.battery_manager()?.set_state(&BatteryState::default())),
        "is-low" => show(cx.storage_monitor()?.get_state().map(|room| room.is_low)),
        "clear-caches" => show(cx.storage_monitor()?.clear_caches()),
        "cache" => {
            let path = format!("{}/cache/blob", cx.data_dir());
            show(sdk::os::fs::write(&path, vec![1; int(1) as usize]))
        }
        "last-fix" => Ok(cx
            .location_manager()?
            .get_last_location()?
            .map_or("none".into(), place)),
        "mock-fix" => show(cx.location_manager()?.set_test_provider_location(0.0, 0.0)),
        "volume" => show(cx.audio_manager()?.set_stream_volume(int(1), int(2), 0)),
        "signal" => show(cx.telephony_manager()?.notify_signal_strength(int(1))),
        "put" => show(
            cx.settings()?
                .put(SettingsTable::System, words[1], Some(words[2])),
        ),
        "insert" => {
            let row = Bundle::new().with("name", words[2]).with("value", words[3]);
            Ok(cx
                .content_resolver()
                .insert(&uri(), &row)?
                .unwrap()
                .to_string())
        }
        "query" => {
            let rows = cx.content_resolver().query(&uri(), &Bundle::new())?;
            Ok(Vec::from_iter(rows.iter().filter_map(|row| row.get_string("value"))).join(","))
        }
        other => panic!("no command {other}"),
    }
}
