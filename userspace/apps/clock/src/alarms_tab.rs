//! The tab of the alarms and the timer.

use sdk::{os, prelude::*};

use crate::alarms::{self, label};
use crate::clock::Clock;
use crate::time::SECONDS_A_DAY;

const TIMERS: [(&str, u64); 4] = [("3 s", 3), ("1 min", 60), ("5 min", 300), ("10 min", 600)];

pub fn view(clock: &Clock) -> View<Clock> {
    let timer = |(name, seconds): (&'static str, u64)| {
        tonal_button(name)
            .fill_width()
            .padding(0)
            .on_click(move |_, cx: &Context<Clock>| {
                cx.toast(match alarms::start_timer(cx, seconds) {
                    Ok(()) => format!("The timer rings in {name}"),
                    Err(error) => error.to_string(),
                });
            })
    };
    let add = button("Add alarm")
        .fill_width()
        .on_click(|clock: &mut Clock, _| {
            clock.new_alarm =
                Some(((os::current_time().as_secs() + 60) % SECONDS_A_DAY / 60) as i32);
        });
    let list = if clock.alarms.0.is_empty() {
        empty_view(icons::ALARM, "No alarms")
    } else {
        scroll(
            column()
                .fill_width()
                .gap(theme::GAP)
                .children(clock.alarms.0.iter().map(alarm)),
        )
    };
    column()
        .fill()
        .gap(theme::GAP)
        .padding((0, 0, 0, 16))
        .child(heading("Timer"))
        .child(grid(4).gap(theme::GAP).children(TIMERS.map(timer)))
        .child(heading("Every day"))
        .child(list.weight(1))
        .child(add)
}

fn set(clock: &mut Clock, cx: &BaseContext, minute: i32, state: Option<bool>) {
    _ = clock
        .alarms
        .set(cx, minute, state)
        .inspect_err(|error| cx.toast(error.to_string()));
}

fn alarm((&minute, &on): (&i32, &bool)) -> View<Clock> {
    let delete = icon_button(icons::DELETE, &format!("Delete {}", label(minute)));
    let time = text(label(minute))
        .text_size(32)
        .when(!on, |label| label.color(theme::MUTED));
    let line = row()
        .fill_width()
        .padding((20, 10, 8, 10))
        .gap(theme::GAP)
        .child(time.weight(1))
        .child(switch(on).on_toggle(move |clock, cx, on| set(clock, cx, minute, Some(on))))
        .child(
            delete
                .color(theme::MUTED)
                .on_click(move |clock, cx| set(clock, cx, minute, None)),
        );
    card().key(minute).child(line)
}

/// Asks for the time of a new alarm.
pub fn picker(time: i32) -> View<Clock> {
    let (hour, minute) = (time / 60, time % 60);
    let hours = slider(hour, 23)
        .on_value(move |clock: &mut Clock, _, hour| clock.new_alarm = Some(hour * 60 + minute));
    let minutes = slider(minute, 59)
        .on_value(move |clock: &mut Clock, _, minute| clock.new_alarm = Some(hour * 60 + minute));
    let body = column()
        .fill_width()
        .gap(4)
        .child(
            text(label(time))
                .text_size(theme::DISPLAY)
                .fill_width()
                .center(),
        )
        .children([caption("Hour"), hours, caption("Minute"), minutes]);
    let cancel = text_button("Cancel").on_click(|clock: &mut Clock, _| clock.new_alarm = None);
    let save = text_button("Save").on_click(move |clock: &mut Clock, cx| {
        clock.new_alarm = None;
        set(clock, cx, time, Some(true));
    });
    dialog("New alarm", body, [cancel, save])
}
