//! The time and the state of the device. Android: `PhoneStatusBarView`.

use sdk::os::current_time;
use sdk::prelude::*;

use crate::application::SystemUi;
use crate::shade;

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

pub fn view(system_ui: &SystemUi, _: &Context<SystemUi>) -> View<SystemUi> {
    let time = text(time())
        .text_size(theme::LABEL)
        .medium()
        .color(Color::WHITE);
    row()
        .fill()
        .background(theme::NIGHT)
        .padding((16, 0))
        .gap(6)
        .description("Status bar")
        .on_touch_down(|_, _, _| ())
        .on_touch_up(|system_ui, cx, _| shade::open(system_ui, cx))
        .child(time)
        .child(shade::status_icons(system_ui))
}
