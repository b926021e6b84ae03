//! The wallpaper: a few cells, rising into the dusk. It is drawn, so it takes no memory.

use sdk::prelude::*;

const DUSK: Color = Color::rgb(0x8a3f9e);

/// Each cell's middle and radius, in hundredths of the width, the height and the shorter side.
const CELLS: [(i32, i32, i32, Color, u8); 5] = [
    (104, 50, 34, theme::ACCENT, 0x70),
    (62, 64, 21, theme::TONAL, 0x28),
    (-6, 80, 36, theme::PRIMARY, 0x90),
    (84, 98, 33, theme::ACCENT, 0x58),
    (30, 49, 6, theme::ACCENT, 0x60),
];

pub fn wallpaper<A>((width, height): (i32, i32)) -> View<A> {
    let cell = |(x, y, radius, color, alpha): (i32, i32, i32, Color, u8)| {
        let radius = width.min(height) * radius / 100;
        let cell = stack().size(2 * radius).round();
        cell.offset(width * x / 100 - radius, height * y / 100 - radius)
            .gradient(color.with_alpha(alpha), color.with_alpha(alpha / 8))
    };
    stack()
        .fill()
        .gradient(theme::NIGHT, DUSK)
        .children(CELLS.map(cell))
}
