//! The tiles and the brightness slider at the top of the shade. Android: `QSPanel`.

use sdk::interfaces::SettingsTable::{self, Secure, System};
use sdk::interfaces::i_settings_provider::{ACCELEROMETER_ROTATION, LOCATION_MODE};
use sdk::interfaces::i_settings_provider::{SCREEN_BRIGHTNESS, SCREEN_BRIGHTNESS_MODE};
use sdk::prelude::*;

use crate::application::{SystemUi, report};

const DIMMEST: i32 = 10;
const LOCATION_MODE_HIGH_ACCURACY: i32 = 3;
const GLASS: Color = Color::WHITE.with_alpha(0x24);

/// The settings as they were last read.
#[derive(Clone, Copy, Default)]
pub struct QuickSettings {
    brightness: i32,
    rotates: bool,
    locates: bool,
}

impl QuickSettings {
    pub fn read(cx: &BaseContext) -> Self {
        let get = |table, name| cx.int_setting(table, name).ok().flatten().unwrap_or(0);
        Self {
            brightness: get(System, SCREEN_BRIGHTNESS),
            rotates: get(System, ACCELEROMETER_ROTATION) != 0,
            locates: get(Secure, LOCATION_MODE) != 0,
        }
    }
}

fn put(this: &mut SystemUi, cx: &BaseContext, table: SettingsTable, name: &str, value: i32) {
    report(
        cx.settings()
            .and_then(|settings| settings.put(table, name, Some(&value.to_string()))),
    );
    this.shade.settings = QuickSettings::read(cx);
}

fn tile(symbol: icons::Icon, label: &str, is_on: bool) -> View<SystemUi> {
    let (ground, ink) = if is_on {
        (theme::TONAL, theme::NIGHT)
    } else {
        (GLASS, Color::WHITE)
    };
    let tile = column()
        .weight(1)
        .height(64)
        .center()
        .gap(4)
        .radius(20)
        .background(ground)
        .color(ink);
    tile.child(icon(symbol).size(22).color(ink))
        .child(caption(label).color(ink))
}

pub fn view(
    QuickSettings {
        brightness,
        rotates,
        locates,
    }: QuickSettings,
) -> View<SystemUi> {
    let location_mode = if locates {
        0
    } else {
        LOCATION_MODE_HIGH_ACCURACY
    };
    let rotation = tile(icons::ROTATE, "Auto-rotate", rotates)
        .on_click(move |this, cx| put(this, cx, System, ACCELEROMETER_ROTATION, (!rotates).into()));
    let location = tile(icons::LOCATION, "Location", locates)
        .on_click(move |this, cx| put(this, cx, Secure, LOCATION_MODE, location_mode));
    let settings = tile(icons::SETTINGS, "Settings", false).on_click(|this, cx| {
        this.shade.close();
        let intent = Intent::new("android.settings.SETTINGS");
        report(cx.start_activity(&intent.with_flags(Intent::FLAG_ACTIVITY_NEW_TASK)));
    });
    let slider = slider(brightness - DIMMEST, 255 - DIMMEST)
        .description("Brightness")
        .weight(1);
    let slider = slider.on_value(|this: &mut SystemUi, cx, value| {
        put(this, cx, System, SCREEN_BRIGHTNESS_MODE, 0);
        put(this, cx, System, SCREEN_BRIGHTNESS, DIMMEST + value);
    });
    let light = row()
        .fill_width()
        .height(44)
        .padding((16, 0, 10, 0))
        .gap(6)
        .round()
        .background(theme::TONAL);
    column()
        .fill_width()
        .gap(theme::GAP)
        .padding((0, 0, 0, 4))
        .child(
            row()
                .fill_width()
                .gap(theme::GAP)
                .children([rotation, location, settings]),
        )
        .child(
            light
                .child(icon(icons::BRIGHTNESS).size(22).color(theme::NIGHT))
                .child(slider),
        )
}
