//! The time, the notifications' icons, the signal and the battery. Android: `PhoneStatusBarView`.

use alloc::collections::BTreeSet;
use sdk::interfaces::phone_state::CALL_STATE_IDLE;
use sdk::os::current_time;
use sdk::prelude::*;

use crate::application::{Battery, SystemUi};
use crate::shade;

const ICON: i32 = 16;
const MAX_ICONS: usize = 6;
const FAINT: Color = Color::WHITE.with_alpha(0x50);
/// Android: `config_lowBatteryWarningLevel`.
const LOW: i32 = sdk::interfaces::i_battery_service::LOW_LEVEL;

/// The time of day, in UTC.
pub fn time() -> String {
    let minutes = current_time().as_secs() / 60;
    format!("{:02}:{:02}", minutes / 60 % 24, minutes % 60)
}

/// Has the windows described again whenever the minute changes.
pub fn tick_each_minute(cx: &Context<SystemUi>) {
    let left = 60_000 - current_time().as_millis() as u64 % 60_000;
    cx.post_delayed(Duration::from_millis(left), |_, cx| tick_each_minute(cx));
}

pub fn view(this: &SystemUi, _: &Context<SystemUi>) -> View<SystemUi> {
    let time = text(time())
        .text_size(theme::LABEL)
        .medium()
        .color(Color::WHITE);
    // An app's notifications that have the same icon show it once.
    let mut seen = BTreeSet::new();
    let all = this.shade.notifications.iter();
    let kinds = all.filter(|posted| seen.insert((posted.uid, &posted.notification.icon)));
    let icons = kinds.take(MAX_ICONS).map(|posted| {
        let symbol = shade::icon_of(posted).size(ICON).color(Color::WHITE);
        symbol.description(format!("{} notification", posted.app_label))
    });
    let bar = row()
        .fill()
        .background(theme::NIGHT)
        .padding((16, 0))
        .gap(6);
    bar.description("Notifications")
        .child(time)
        .children(icons)
        .child(spacer())
        .child(system_icons(this))
        .on_touch_down(|_, _, _| ())
        .on_touch_move(|this, cx, at| {
            if at.y > 2 * ICON {
                this.shade.open(cx)
            }
        })
        .on_touch_up(|this, cx, _| this.shade.open(cx))
}

/// What stands at the right end.
pub fn system_icons(this: &SystemUi) -> View<SystemUi> {
    let in_call = this
        .phone
        .as_ref()
        .filter(|phone| phone.call_state != CALL_STATE_IDLE);
    let call = in_call.map(|_| {
        icon(icons::PHONE)
            .size(ICON)
            .color(theme::ACCENT)
            .description("In a call")
    });
    let signal = this.phone.as_ref().map(|phone| signal(phone.signal_level));
    row()
        .gap(6)
        .children(call)
        .children(signal)
        .children(this.battery.map(battery))
}

fn signal(level: i32) -> View<SystemUi> {
    let bar = |bars: View<SystemUi>, bar: i32| {
        let path = format!("M{} 19v-{}", 5 * bar - 1, 4 * bar - 2);
        bars.stroke_path(path, if bar <= level { Color::WHITE } else { FAINT }, 3.0)
    };
    (1..=4)
        .fold(drawing(24), bar)
        .size(ICON)
        .description(format!("Signal {level} bars"))
}

fn battery(Battery { level, is_plugged }: Battery) -> View<SystemUi> {
    let color = if level <= LOW && !is_plugged {
        theme::ACCENT
    } else {
        Color::WHITE
    };
    let charge = stack()
        .width((level * 22 / 100).max(2))
        .height(11)
        .radius(3)
        .background(color);
    let body = stack()
        .width(22)
        .height(11)
        .radius(3)
        .background(FAINT)
        .child(charge);
    let tip = stack().width(2).height(5).round().background(FAINT);
    let bolt = drawing(24)
        .fill_path(icons::BOLT.0, color)
        .size(13)
        .description("Charging");
    let percent = text(format!("{level}%"))
        .text_size(theme::CAPTION)
        .color(color)
        .padding((0, 0, 4, 0));
    let meter = row().gap(1).description(format!("Battery {level} percent"));
    meter
        .children(is_plugged.then_some(bolt))
        .child(percent)
        .child(body)
        .child(tip)
}
