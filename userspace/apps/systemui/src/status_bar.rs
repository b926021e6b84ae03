//! The time and the state of the device. Android: `PhoneStatusBarView`.

use sdk::os::current_time;
use sdk::prelude::*;

use crate::application::SystemUi;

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

pub fn view(_: &SystemUi, _: &Context<SystemUi>) -> View<SystemUi> {
    let time = text(time())
        .text_size(theme::LABEL)
        .medium()
        .color(Color::WHITE);
    row()
        .fill()
        .background(theme::NIGHT)
        .padding((16, 0))
        .gap(6)
        .child(time)
}
