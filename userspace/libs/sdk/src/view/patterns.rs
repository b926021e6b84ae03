//! Arrangements of views that give Morula's screens one look. Each is a few lines of the plain
//! builders, and can be copied and changed.

use alloc::string::String;
use app_abi::view::{Align, Color, theme};

use super::icons::Icon;
use super::{View, column, icon, row, stack, text};

/// What dims the screen behind a dialog.
pub const SCRIM: Color = theme::NIGHT.with_alpha(0x99);

/// A whole screen: a column on the theme's background, with margins.
pub fn screen<A>() -> View<A> {
    column()
        .fill()
        .background(theme::BACKGROUND)
        .padding((2 * theme::GAP, 0))
        .gap(theme::GAP)
}

/// A [`screen`] that begins with a [`title_bar`].
pub fn page<A>(title: impl Into<String>) -> View<A> {
    screen().child(title_bar(title))
}

/// A row with a screen's title. Children added to it stand at the right.
pub fn title_bar<A>(title: impl Into<String>) -> View<A> {
    let title = text(title).text_size(theme::TITLE).medium().max_lines(1);
    let bar = row().fill_width().height(56).padding((4, 8, 0, 0));
    bar.gap(theme::GAP).child(title.weight(1))
}

/// Small, quiet text.
pub fn caption<A>(words: impl Into<String>) -> View<A> {
    text(words).text_size(theme::CAPTION).color(theme::MUTED)
}

/// The heading of a part of a screen.
pub fn heading<A>(words: impl Into<String>) -> View<A> {
    let heading = text(words).text_size(theme::LABEL).medium();
    heading.color(theme::PRIMARY).padding((4, 6, 0, 0))
}

/// A column on a white, rounded ground.
pub fn card<A>() -> View<A> {
    let card = column().fill_width().background(theme::SURFACE);
    card.radius(theme::RADIUS)
}

/// An icon on a tinted disc, as at the start of an [`item`].
pub fn badge<A>(symbol: Icon) -> View<A> {
    let disc = icon(symbol).size(40).padding(9).round();
    disc.background(theme::TONAL).color(theme::PRIMARY)
}

/// A row of a list: a picture, a title and, unless it is empty, a summary. Children added to it
/// stand at the right.
pub fn item<A>(picture: Option<View<A>>, title: &str, summary: &str) -> View<A> {
    let words = column()
        .weight(1)
        .child(text(title).max_lines(1))
        .children((!summary.is_empty()).then(|| caption(summary).max_lines(2)));
    row()
        .fill_width()
        .padding((16, 9))
        .gap(14)
        .radius(theme::RADIUS)
        .children(picture)
        .child(words)
}

/// A label that is chosen or not.
pub fn chip<A>(label: impl Into<String>, chosen: bool) -> View<A> {
    let chip = super::text_button(label).text_size(theme::CAPTION);
    let chip = chip.height(30).padding((10, 0)).radius(theme::GAP);
    if chosen {
        chip.background(theme::PRIMARY).color(Color::WHITE)
    } else {
        let chip = chip.background(theme::SURFACE).outline(theme::OUTLINE);
        chip.color(theme::MUTED)
    }
}

/// A bar that is `part` of `whole` full.
pub fn meter<A>(part: u64, whole: u64) -> View<A> {
    let filled = (part.min(whole) as u128 * 1000 / whole.max(1) as u128) as i32;
    let share = |weight| (weight > 0).then(|| stack().height(6).weight(weight));
    row()
        .fill_width()
        .background(theme::TONAL)
        .round()
        .children(share(filled).map(|bar| bar.background(theme::PRIMARY).round()))
        .children(share(1000 - filled))
}

/// What a screen shows in place of a list that is empty.
pub fn empty_view<A>(symbol: Icon, words: impl Into<String>) -> View<A> {
    column()
        .fill()
        .center()
        .gap(theme::GAP)
        .padding(32)
        .child(icon(symbol).size(48).color(theme::OUTLINE))
        .child(text(words).color(theme::MUTED).center().max_lines(3))
}

/// A dialog in the middle of a dimmed screen, with `buttons` at its bottom right. It keeps
/// touches from whatever is behind it.
pub fn dialog<A>(
    title: impl Into<String>,
    body: View<A>,
    buttons: impl IntoIterator<Item = View<A>>,
) -> View<A> {
    let buttons = row().fill_width().gap(4).children(buttons);
    let card = card()
        .radius(24)
        .padding((24, 22, 16, 12))
        .gap(12)
        .child(text(title).text_size(20).medium().max_lines(3))
        .child(body)
        .child(buttons.align(Align::End, Align::Center));
    let scrim = stack().fill().background(SCRIM).padding(28).center();
    scrim.on_touch_down(|_, _, _| ()).child(card)
}
