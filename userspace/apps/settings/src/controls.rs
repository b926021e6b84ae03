//! The rows that pages are made of. Android: `Preference` and its subclasses.

use alloc::rc::Rc;
use sdk::interfaces::SettingsTable;
use sdk::prelude::*;

use crate::{Cx, Settings};

pub type Screen = View<Settings>;

/// Cards, one below the other, that scroll.
pub fn sections(cards: impl IntoIterator<Item = Screen>) -> Screen {
    let all = column().fill_width().gap(theme::GAP).children(cards);
    scroll(all.padding((0, 0, 0, 2 * theme::GAP)))
}

/// Makes a view do something when it is tapped.
pub fn tap(view: Screen, action: impl Fn(&Cx) -> Result<()> + 'static) -> Screen {
    view.on_click(move |this, cx| this.attempt(cx, |_, cx| action(cx)))
}

/// Makes a view lead to another page. That changes nothing, so the monkey may do it too.
pub fn link(view: Screen, intent: impl Fn(&Cx) -> Intent + 'static) -> Screen {
    view.on_click(move |_, cx| {
        if let Err(error) = cx.start_activity(&intent(cx)) {
            cx.toast(error.to_string());
        }
    })
}

/// A row with a switch. A tap anywhere on it counts.
pub fn toggle(
    title: &str,
    summary: &str,
    is_on: bool,
    set: impl Fn(&Cx, bool) -> Result<()> + Clone + 'static,
) -> Screen {
    let by_switch = set.clone();
    let switch = switch(is_on)
        .on_toggle(move |this: &mut Settings, cx, on| this.attempt(cx, |_, cx| by_switch(cx, on)));
    tap(item(None, title, summary).child(switch), move |cx| {
        set(cx, !is_on)
    })
}

/// A slider from `low` to `high`, under its title and its `figure`.
pub fn range(
    (title, figure): (&str, String),
    [low, value, high]: [i32; 3],
    set: impl Fn(&Cx, i32) -> Result<()> + 'static,
) -> Screen {
    let slider = slider(value - low, high - low)
        .description(format!("{title} slider"))
        .on_value(move |this: &mut Settings, cx, at| this.attempt(cx, |_, cx| set(cx, low + at)));
    let words = row()
        .fill_width()
        .child(text(title).weight(1))
        .child(caption(figure));
    column()
        .fill_width()
        .padding((16, 10, 16, 4))
        .child(words)
        .child(slider)
}

/// A few values to choose from, under a title.
pub fn choice<T: Copy + PartialEq + 'static>(
    title: &str,
    options: &[(&str, T)],
    chosen: Option<T>,
    set: fn(&Cx, T) -> Result<()>,
) -> Screen {
    let chips = options
        .iter()
        .map(|&(label, value)| tap(chip(label, chosen == Some(value)), move |cx| set(cx, value)));
    let chips = row().gap(6).children(chips);
    column()
        .fill_width()
        .padding((16, 10))
        .gap(6)
        .child(text(title))
        .child(chips)
}

/// One big figure above a bar that is `part` of `whole` full.
pub fn gauge(figure: String, summary: String, part: u64, whole: u64) -> Screen {
    card()
        .padding(16)
        .gap(theme::GAP)
        .child(text(figure).text_size(32).color(theme::PRIMARY))
        .child(meter(part, whole))
        .child(caption(summary))
}

/// One of the system's settings, all of which are numbers.
#[derive(Clone, Copy)]
pub struct Setting(pub SettingsTable, pub &'static str);

impl Setting {
    pub fn get(self, cx: &Cx) -> Result<i32> {
        Ok(cx.int_setting(self.0, self.1)?.unwrap_or(0))
    }

    pub fn set(self, cx: &Cx, value: i32) -> Result<()> {
        cx.settings()?.put(self.0, self.1, Some(&value.to_string()))
    }

    /// A switch between 0 and `on`.
    pub fn toggle(self, cx: &Cx, title: &str, summary: &str, on: i32) -> Result<Screen> {
        let set = move |cx: &Cx, is_on| self.set(cx, if is_on { on } else { 0 });
        Ok(toggle(title, summary, self.get(cx)? != 0, set))
    }
}

/// Asks before something that cannot be undone.
#[derive(Clone)]
pub struct Question {
    title: String,
    warning: &'static str,
    action: Rc<Action>,
}

type Action = dyn Fn(&Cx) -> Result<()>;

/// Makes a view ask `title` when it is tapped, and act on OK.
pub fn confirm(
    view: Screen,
    (title, warning): (String, &'static str),
    action: impl Fn(&Cx) -> Result<()> + 'static,
) -> Screen {
    let question = Question {
        title,
        warning,
        action: Rc::new(action),
    };
    view.on_click(move |this, _| this.question = Some(question.clone()))
}

impl Question {
    pub fn view(&self) -> Screen {
        let cancel = text_button("Cancel").on_click(|this: &mut Settings, _| this.question = None);
        let ok = text_button("OK").on_click(|this: &mut Settings, cx| {
            if let Some(question) = this.question.take() {
                this.attempt(cx, |_, cx| (question.action)(cx));
            }
        });
        dialog(
            &self.title,
            text(self.warning).color(theme::MUTED),
            [cancel, ok],
        )
    }
}

/// Bytes, in megabytes.
pub fn megabytes(bytes: i64) -> String {
    let tenths = (bytes * 10) >> 20;
    format!("{}.{} MB", tenths / 10, tenths % 10)
}

/// Milliseconds, in seconds or minutes.
pub fn duration(millis: i64) -> String {
    match millis / 1000 {
        seconds @ ..60 => format!("{seconds}.{} s", millis % 1000 / 100),
        seconds => format!("{} min {} s", seconds / 60, seconds % 60),
    }
}
