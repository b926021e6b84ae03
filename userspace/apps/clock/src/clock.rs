//! The activity, with one tab for each thing that it does.

use sdk::os::{self, Message};
use sdk::prelude::*;

use crate::face::face;
use crate::stopwatch::{Stopwatch, reading};
use crate::{alarms::Alarms, alarms_tab, time};

#[derive(Clone, Copy, PartialEq)]
enum Tab {
    Time,
    Alarms,
    Stopwatch,
}

const TABS: [(Tab, &str); 3] = [
    (Tab::Time, "Time"),
    (Tab::Alarms, "Alarms"),
    (Tab::Stopwatch, "Stopwatch"),
];

pub struct Clock {
    tab: Tab,
    stopwatch: Stopwatch,
    pub alarms: Alarms,
    /// The minute of the day that the picker shows, while it is open.
    pub new_alarm: Option<i32>,
    next_tick: Option<Message>,
}

fn now() -> i64 {
    os::uptime().as_millis() as i64
}

impl Activity for Clock {
    fn on_create(cx: &Context<Self>, saved: Option<&Bundle>) -> Self {
        let alarms = Alarms::load(cx);
        alarms.schedule_all(cx);
        let tab = saved.and_then(|saved| TABS.get(saved.get_int("tab")? as usize));
        Self {
            tab: tab.map_or(Tab::Time, |tab| tab.0),
            stopwatch: saved.map(Stopwatch::restore).unwrap_or_default(),
            alarms,
            new_alarm: None,
            next_tick: None,
        }
    }

    fn on_start(&mut self, cx: &Context<Self>) {
        self.tick(cx);
    }

    fn on_stop(&mut self, _: &Context<Self>) {
        self.next_tick.take().map(Message::cancel);
    }

    fn on_save_instance_state(&mut self, _: &Context<Self>, state: &mut Bundle) {
        state.put("tab", self.tab as i32);
        self.stopwatch.save(state);
    }

    fn view(&self, cx: &Context<Self>) -> View<Self> {
        let tab = |(tab, name): (Tab, &'static str)| {
            chip(name, self.tab == tab).on_click(move |this: &mut Self, cx| {
                this.tab = tab;
                this.tick(cx);
            })
        };
        let body = match self.tab {
            Tab::Time => time_view(cx.window_size().1),
            Tab::Alarms => alarms_tab::view(self),
            Tab::Stopwatch => self.stopwatch_view(),
        };
        let page = screen()
            .child(title_bar("Clock").children(TABS.map(tab)))
            .child(body.weight(1));
        stack()
            .fill()
            .child(page)
            .children(self.new_alarm.map(alarms_tab::picker))
    }

    fn on_back_pressed(&mut self, cx: &Context<Self>) {
        if self.new_alarm.take().is_none() {
            cx.finish();
        }
    }
}

impl Clock {
    /// Wakes only when something on the screen is about to change.
    fn tick(&mut self, cx: &Context<Self>) {
        self.next_tick.take().map(Message::cancel);
        let millis = match self.tab {
            Tab::Time => 1000 - os::current_time().subsec_millis(),
            Tab::Stopwatch if self.stopwatch.is_running() => 100,
            _ => return,
        };
        self.next_tick = Some(cx.post_delayed(Duration::from_millis(millis.into()), Self::tick));
    }

    fn stopwatch_view(&self) -> View<Self> {
        let watch = &self.stopwatch;
        let (first, second) = if watch.is_running() {
            ("Pause", "Lap")
        } else {
            ("Start", "Reset")
        };
        let first = button(first).width(112).on_click(|this: &mut Self, cx| {
            this.stopwatch.start_or_pause(now());
            this.tick(cx);
        });
        let second = tonal_button(second).width(112);
        let second = second.on_click(|this: &mut Self, _| this.stopwatch.lap_or_reset(now()));
        column()
            .fill()
            .align(Align::Center, Align::Start)
            .gap(20)
            .padding((0, 32, 0, 0))
            .child(text(reading(watch.elapsed(now()))).text_size(theme::DISPLAY))
            .child(row().gap(12).child(first).child(second))
            .child(list(watch.laps.len(), 36, Self::lap_row).weight(1))
    }

    /// The latest lap comes first.
    fn lap_row(&self, index: usize) -> View<Self> {
        let laps = &self.stopwatch.laps;
        let (earlier, end) = (
            &laps[..laps.len() - 1 - index],
            laps[laps.len() - 1 - index],
        );
        let cell = |words: String| text(words).weight(1).center();
        row()
            .fill()
            .child(cell(format!("Lap {}", earlier.len() + 1)).color(theme::MUTED))
            .child(cell(reading(end - earlier.last().unwrap_or(&0))))
            .child(cell(reading(end)).color(theme::MUTED))
    }
}

fn time_view(room: i32) -> View<Clock> {
    let seconds = os::current_time().as_secs();
    column()
        .fill()
        .center()
        .padding((0, 0, 0, 24))
        .child(face(seconds).size((room - 200).clamp(48, 260)))
        .child(
            text(time::hours_and_minutes(seconds))
                .text_size(theme::DISPLAY)
                .padding((0, 16, 0, 0)),
        )
        .child(text(format!("{} · UTC", time::date(seconds))).color(theme::MUTED))
}
