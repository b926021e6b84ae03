//! A dial with hands.

use core::f32::consts::{PI, TAU};
use sdk::prelude::*;

/// The dial at `seconds` since 1970.
pub fn face<A>(seconds: u64) -> View<A> {
    let turn = |period: u64| (seconds % period) as f32 / period as f32;
    let marks = String::from_iter((0..12).map(|hour| ray(hour as f32 / 12.0, 41.0, 44.0)));
    let hand = |period, length| ray(turn(period), 0.0, length);
    let layer = || drawing(100).fill();
    // Apart, so that only what has moved is drawn again.
    stack()
        .round()
        .background(theme::TONAL)
        .child(layer().stroke_path(marks, theme::PRIMARY, 1.2))
        .child(layer().stroke_path(hand(12 * 3600, 22.0), theme::NIGHT, 4.0))
        .child(layer().stroke_path(hand(3600, 34.0), theme::PRIMARY, 2.6))
        .child(layer().stroke_path(ray(turn(60), -7.0, 37.0), theme::ACCENT, 1.0))
        .child(layer().stroke_path("M50 50h.01", theme::ACCENT, 4.5))
}

/// A line that points away from the middle, `turn` of the way round from twelve o'clock.
fn ray(turn: f32, from: f32, to: f32) -> String {
    let (x, y) = (sine(turn), -sine(turn + 0.25));
    let point = |distance: f32| format!("{:.2} {:.2}", 50.0 + x * distance, 50.0 + y * distance);
    format!("M{}L{}", point(from), point(to))
}

/// Bhaskara's approximation, since `core` has no sine. It is off by less than 0.002.
fn sine(turn: f32) -> f32 {
    let angle = turn % 0.5 * TAU;
    let product = angle * (PI - angle);
    let size = 16.0 * product / (5.0 * PI * PI - 4.0 * product);
    if turn % 1.0 < 0.5 { size } else { -size }
}

#[test]
fn the_sine_is_close_enough_for_a_dial() {
    let mut turns = (0..125).map(|step| step as f32 / 100.0);
    assert!(turns.all(|turn| (sine(turn) - (turn * TAU).sin()).abs() < 0.002));
}
