//! One function for each kind of view. Android: the classes of `android.widget`.

use alloc::{boxed::Box, string::String};
use app_abi::view::{Align, Color, EventKind, Kind, Shape, theme};

use super::View;
use super::icons::Icon;
use crate::Bitmap;

/// Children from top to bottom.
pub fn column<A>() -> View<A> {
    View::new(Kind::Column)
}

/// Children from left to right, level with each other's middles.
pub fn row<A>() -> View<A> {
    View::new(Kind::Row).align(Align::Start, Align::Center)
}

/// Children on top of each other, the last in front. With none, it is a plain box.
pub fn stack<A>() -> View<A> {
    View::new(Kind::Stack)
}

/// Children in rows of this many equal columns.
pub fn grid<A>(columns: usize) -> View<A> {
    let grid = View::new(Kind::Grid).fill_width();
    grid.with(|node| node.count = columns as i32)
}

/// Takes up the room that is left in a row or a column.
pub fn spacer<A>() -> View<A> {
    stack().weight(1)
}

/// Lets `content` be higher than the room that there is.
pub fn scroll<A>(content: View<A>) -> View<A> {
    View::new(Kind::Scroll).fill().child(content)
}

/// A scrolling list of `count` rows of one height. `adapter` is asked only for those in sight, so
/// a long list costs no more than a short one.
pub fn list<A>(
    count: usize,
    row_height: i32,
    adapter: impl Fn(&A, usize) -> View<A> + 'static,
) -> View<A> {
    let mut list = View::new(Kind::List).fill().with(|node| {
        node.count = count.min(i32::MAX as usize / 2) as i32;
        node.row_height = row_height;
        node.listens = EventKind::RowsInSight.bit();
    });
    list.0.adapter = Some(Box::new(adapter));
    list
}

/// Children as pages side by side, showing number `page`. A swipe comes to [`View::on_value`].
pub fn pager<A>(page: usize) -> View<A> {
    let pager = View::new(Kind::Pager).fill();
    pager.with(|node| node.value = page as i32)
}

/// Text, which wraps.
pub fn text<A>(text: impl Into<String>) -> View<A> {
    let view = View::new(Kind::Text).text_size(theme::BODY);
    view.with(|node| node.text = text.into())
}

/// A button for the main thing to do on a screen.
pub fn button<A>(label: impl Into<String>) -> View<A> {
    text_button(label)
        .padding((20, 0))
        .background(theme::PRIMARY)
        .color(Color::WHITE)
}

/// A quieter button, for one of several equal things to do.
pub fn tonal_button<A>(label: impl Into<String>) -> View<A> {
    text_button(label).padding((16, 0)).background(theme::TONAL)
}

/// A button that is only its label, as in a dialog.
pub fn text_button<A>(label: impl Into<String>) -> View<A> {
    View::new(Kind::Button)
        .with(|node| node.text = label.into())
        .text_size(theme::LABEL)
        .medium()
        .max_lines(1)
        .color(theme::PRIMARY)
        .height(40)
        .padding((12, 0))
        .center()
        .round()
}

/// A round button with an icon, which `ui tap` knows by `description`.
pub fn icon_button<A>(symbol: Icon, description: &str) -> View<A> {
    let button = icon(symbol).size(40).padding(9).round();
    button.description(description)
}

/// One line that the user edits. Its new text comes to [`View::on_text`].
pub fn text_field<A>(text: impl Into<String>, hint: &str) -> View<A> {
    View::new(Kind::TextField)
        .with(|node| node.text = text.into())
        .description(hint)
        .text_size(theme::BODY)
        .fill_width()
        .height(44)
        .padding((18, 0))
        .background(theme::SURFACE)
        .outline(theme::OUTLINE)
        .round()
}

/// A switch. A tap comes to [`View::on_toggle`].
pub fn switch<A>(on: bool) -> View<A> {
    View::new(Kind::Switch).with(|node| node.value = on.into())
}

/// A slider from 0 to `max`. A move comes to [`View::on_value`].
pub fn slider<A>(value: i32, max: i32) -> View<A> {
    let slider = View::new(Kind::Slider).fill_width();
    slider.with(|node| (node.value, node.count) = (value, max))
}

/// A bitmap, scaled to fit.
pub fn image<A>(bitmap: &Bitmap) -> View<A> {
    let mut image = View::new(Kind::Image).with(|node| node.image = bitmap.id());
    image.0.bitmap = Some(bitmap.clone());
    image
}

/// An empty square canvas of this many units a side, scaled to fit, for [`View::fill_path`] and
/// [`View::stroke_path`]. Android: a vector drawable.
pub fn drawing<A>(units: i32) -> View<A> {
    View::new(Kind::Drawing).with(|node| node.count = units)
}

/// One of the [`icons`](super::icons), 24 dp a side. [`View::color`] tints it.
pub fn icon<A>(icon: Icon) -> View<A> {
    drawing(24).stroke_path(icon.0, theme::TEXT, 2.0)
}

impl<A> View<A> {
    /// Adds a filled outline to a [`drawing`]. `path` is SVG path data.
    pub fn fill_path(self, path: impl Into<String>, color: Color) -> Self {
        self.stroke_path(path, color, 0.0)
    }

    /// Adds a line to a [`drawing`], made with a round pen `width` units wide.
    pub fn stroke_path(self, path: impl Into<String>, color: Color, width: f32) -> Self {
        let shape = Shape {
            path: path.into(),
            color,
            stroke: (width * 100.0) as i32,
        };
        self.with(|node| node.shapes.push(shape))
    }
}
