//! The pages for the screen, sound, the battery, storage and location.

use sdk::content::permission::{ACCESS_COARSE_LOCATION, ACCESS_FINE_LOCATION};
use sdk::interfaces::SettingsTable::{Global, Secure, System};
use sdk::interfaces::{IBatteryStats, i_audio_service::*, i_settings_provider::*};
use sdk::prelude::*;

use crate::controls::*;
use crate::{Cx, Settings};

const BRIGHTNESS: Setting = Setting(System, SCREEN_BRIGHTNESS);
const TIMEOUT: Setting = Setting(System, SCREEN_OFF_TIMEOUT);
const TIMEOUTS: [(&str, i32); 5] = [
    ("15 s", 15_000),
    ("30 s", 30_000),
    ("1 min", 60_000),
    ("5 min", 300_000),
    ("30 min", 1_800_000),
];
/// In percent of the panel's own density.
const SIZES: [(&str, i32); 3] = [("Small", 85), ("Default", 100), ("Large", 115)];
const ANY_CHARGER: i32 = 7;
const LOCATION_MODE_HIGH_ACCURACY: i32 = 3;

pub fn display(_: &Settings, cx: &Cx) -> Result<Screen> {
    let brightness = BRIGHTNESS.get(cx)?;
    let figure = format!("{}%", brightness * 100 / 255);
    let adaptive = Setting(System, SCREEN_BRIGHTNESS_MODE);
    let light = card()
        .child(range(
            ("Brightness", figure),
            [10, brightness, 255],
            |cx, to| BRIGHTNESS.set(cx, to),
        ))
        .child(adaptive.toggle(cx, "Adaptive brightness", "Follow the light sensor", 1)?);

    let stay_on = Setting(Global, STAY_ON_WHILE_PLUGGED_IN);
    let sleep = card()
        .child(choice(
            "Sleep after",
            &TIMEOUTS,
            Some(TIMEOUT.get(cx)?),
            |cx, to| TIMEOUT.set(cx, to),
        ))
        .child(stay_on.toggle(cx, "Stay awake", "Never sleep while charging", ANY_CHARGER)?);

    let screen = cx.display_manager()?.get_display_state()?;
    let is_now = |share: &i32| screen.physical_density_dpi * share / 100 == screen.density_dpi;
    let size = SIZES.iter().map(|size| size.1).find(is_now);
    let rotation = Setting(System, ACCELEROMETER_ROTATION);
    let picture = card()
        .child(rotation.toggle(cx, "Auto-rotate screen", "Follow the accelerometer", 1)?)
        .child(choice("Display size", &SIZES, size, set_size));
    Ok(sections([light, sleep, picture]))
}

fn set_size(cx: &Cx, share: i32) -> Result<()> {
    let manager = cx.display_manager()?;
    let physical = manager.get_display_state()?.physical_density_dpi;
    manager.set_forced_density(if share == 100 {
        0
    } else {
        physical * share / 100
    })
}

pub fn sound(_: &Settings, cx: &Cx) -> Result<Screen> {
    let mut volumes = card().padding((0, 4));
    for (title, stream) in [
        ("Media", STREAM_MUSIC),
        ("Calls", STREAM_VOICE_CALL),
        ("Ring and notifications", STREAM_RING),
        ("Alarms", STREAM_ALARM),
    ] {
        let now = cx.audio_manager()?.get_stream_volume(stream)?;
        let figure = format!("{} of {}", now.index, now.max_index);
        let set = move |cx: &Cx, index| cx.audio_manager()?.set_stream_volume(stream, index, 0);
        volumes = volumes.child(range(
            (title, figure),
            [now.min_index, now.index, now.max_index],
            set,
        ));
    }
    let note = caption("The volumes are kept and reported to apps, but there is no loudspeaker.");
    Ok(sections([volumes, note.padding((4, 0))]))
}

pub fn battery(this: &Settings, cx: &Cx) -> Result<Screen> {
    let state = cx.battery_manager()?.get_state()?;
    let status = match (state.chargers, state.level) {
        (0, _) => "Not charging",
        (_, 100) => "Full",
        _ => "Charging",
    };
    let statistics = cx
        .system_service::<dyn IBatteryStats>("batterystats")?
        .get_statistics()?;
    let users = statistics.iter().filter_map(|used| {
        let app = this
            .apps
            .iter()
            .find(|app| app.info.application.uid as i32 == used.uid)?;
        let cpu = duration(used.user_time_millis + used.system_time_millis);
        Some(app.row(&format!(
            "CPU {cpu} · wake locks {}",
            duration(used.wake_lock_millis)
        )))
    });
    let level = gauge(
        format!("{}%", state.level),
        status.into(),
        state.level as u64,
        100,
    );
    Ok(sections([
        level,
        heading("Use by app"),
        card().children(users),
    ]))
}

pub fn storage(_: &Settings, cx: &Cx) -> Result<Screen> {
    let room = cx.storage_monitor()?.get_state()?;
    let used = room.total_bytes - room.free_bytes;
    let summary = format!(
        "{} free of {}",
        megabytes(room.free_bytes),
        megabytes(room.total_bytes)
    );
    let gauge = gauge(
        megabytes(used) + " used",
        summary,
        used as u64,
        room.total_bytes as u64,
    );
    let warning = text("Too little is left to install apps").color(theme::ERROR);
    let clear = item(
        None,
        "Clear caches",
        "Apps make these files again when they need them",
    );
    let manage = item(None, "Manage apps", "Uninstall them, or clear their data");
    let actions = card()
        .child(tap(clear, |cx| cx.storage_monitor()?.clear_caches()))
        .child(tap(manage, |cx| cx.start_activity(&cx.intent_for(".Apps"))));
    Ok(sections([
        gauge.children(room.is_low.then_some(warning)),
        actions,
    ]))
}

pub fn location(this: &Settings, cx: &Cx) -> Result<Screen> {
    let mode = Setting(Secure, LOCATION_MODE);
    let summary = "While it is off, no app gets a fix";
    let switch = mode.toggle(cx, "Use location", summary, LOCATION_MODE_HIGH_ACCURACY)?;
    let mut askers = Vec::new();
    for app in &this.apps {
        if app.asks_for(ACCESS_FINE_LOCATION) || app.asks_for(ACCESS_COARSE_LOCATION) {
            let fine = app.holds(cx, ACCESS_FINE_LOCATION)?;
            askers.push(
                app.row(match (fine, app.holds(cx, ACCESS_COARSE_LOCATION)?) {
                    (true, _) => "Precise",
                    (_, true) => "Approximate",
                    _ => "Not allowed",
                }),
            );
        }
    }
    if askers.is_empty() {
        askers.push(caption("No app asks for your location").padding(16));
    }
    Ok(sections([
        card().child(switch),
        heading("Apps that ask"),
        card().children(askers),
    ]))
}
